//! Lists the files to read: those named, and those in the folders and Maildirs named.

use std::io;
use std::path::{Path, PathBuf};

use super::event::unreadable;
use super::format::Format;
use crate::{Error, Result};

/// A file to read.
pub struct InputFile {
    pub path: PathBuf,
    /// What its name or its folder says that it is.
    pub format: Option<Format>,
    /// Its bytes, or 0 if that is unknown. For a folder, why it gave no file.
    pub size: Result<u64>,
}

/// The files under `paths`, those of a folder in the order of their names.
pub fn list(paths: &[PathBuf]) -> Vec<InputFile> {
    let mut files = Vec::new();
    for path in paths {
        let before = files.len();
        if path.is_dir() && path != Path::new("-") {
            add_folder(path, None, &mut files);
        } else {
            files.push(file(path.clone(), None));
        }
        if files.len() == before {
            let empty = Error::new("the folder holds no files. Give a folder of mail, or a file.");
            files.push(InputFile { path: path.clone(), format: None, size: Err(empty) });
        }
    }
    files
}

fn file(path: PathBuf, format: Option<Format>) -> InputFile {
    let size = path.metadata().map_or(0, |metadata| metadata.len());
    InputFile { format: format.or_else(|| Format::of_path(&path)), path, size: Ok(size) }
}

fn is_maildir(folder: &Path) -> bool {
    folder.join("cur").is_dir() || folder.join("new").is_dir() && folder.join("tmp").is_dir()
}

/// Hidden files are passed over, and so are links to folders, which could lead in a circle.
fn add_folder(folder: &Path, format: Option<Format>, files: &mut Vec<InputFile>) {
    let mut entries = match folder.read_dir().and_then(Iterator::collect::<io::Result<Vec<_>>>) {
        Ok(entries) => entries,
        Err(cause) => {
            return files.push(InputFile {
                path: folder.into(),
                format,
                size: Err(unreadable(&cause)),
            });
        }
    };
    entries.sort_by_cached_key(std::fs::DirEntry::file_name);
    let in_maildir = is_maildir(folder);
    for entry in entries {
        let (path, name) = (entry.path(), entry.file_name());
        let is_hidden = name.as_encoded_bytes().starts_with(b".");
        if !entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            // The loose files of a Maildir are a server's indexes, as .msf files are Thunderbird's.
            let is_index = in_maildir || path.extension().is_some_and(|ending| ending == "msf");
            files.extend((!is_hidden && !is_index && path.is_file()).then(|| file(path, format)));
        } else if in_maildir && (name == "cur" || name == "new") {
            add_folder(&path, Some(Format::Eml), files);
        } else if is_maildir(&path) || !(is_hidden || in_maildir && name == "tmp") {
            add_folder(&path, None, files);
        }
    }
}
