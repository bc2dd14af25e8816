//! Where output goes: a stream, or files that appear only when they are complete.
//!
//! A file is written in its own folder without a name, so that no signal can leave a part of it
//! behind. Once it is on the disk, it gets a temporary name and is at once renamed.
//! New files are private to the user, since they hold other people's details.

use std::fs::{self, DirBuilder, File, OpenOptions};
use std::io::{self, BufWriter, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use tempfile::TempPath;

use super::spool::Spool;

const TEMPORARY_PREFIX: &str = ".cardfill-";

/// Whether the user has agreed to replace what is there. If not, the error is `AlreadyExists`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Overwrite {
    No,
    Yes,
}

/// Buffered output. A file that is dropped before [`Sink::finish`] leaves no trace.
pub struct Sink {
    out: BufWriter<Box<dyn Write>>,
    /// For messages.
    name: PathBuf,
    pending: Option<PendingFile>,
}

struct PendingFile {
    unnamed: File,
    target: PathBuf,
    overwrite: Overwrite,
}

impl Sink {
    pub fn stream(out: impl Write + 'static) -> Sink {
        Sink { out: BufWriter::new(Box::new(out)), name: "the output".into(), pending: None }
    }

    /// Follows a link, and writes straight to a device or a pipe, so as not to replace either.
    pub fn file(path: &Path, overwrite: Overwrite) -> io::Result<Sink> {
        let open = || match fs::metadata(path) {
            Ok(found) if found.is_dir() => Err(ErrorKind::IsADirectory.into()),
            Ok(found) if !found.is_file() => {
                Ok(Sink::stream(OpenOptions::new().write(true).open(path)?))
            }
            Ok(_) if overwrite == Overwrite::No => Err(ErrorKind::AlreadyExists.into()),
            _ => {
                let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
                let unnamed = unnamed_file(target.parent().unwrap_or(&target))?;
                let sink = Sink::stream(unnamed.try_clone()?);
                Ok(Sink { pending: Some(PendingFile { unnamed, target, overwrite }), ..sink })
            }
        };
        let sink = open().map_err(|cause| explain_write(path, cause))?;
        Ok(Sink { name: path.into(), ..sink })
    }

    /// Only a file gets a byte-order mark: in a pipe it would stick to the first heading.
    pub(super) fn is_file(&self) -> bool {
        self.pending.is_some()
    }

    /// Flushes a stream, or puts a file in its place.
    pub fn finish(mut self) -> io::Result<()> {
        self.flush()?;
        let Sink { out, name, pending } = self;
        drop(out);
        pending.map_or(Ok(()), PendingFile::commit).map_err(|cause| explain_write(&name, cause))
    }
}

impl PendingFile {
    fn commit(mut self) -> io::Result<()> {
        let folder = self.target.parent().unwrap_or(&self.target);
        self.unnamed.sync_all()?;
        let temporary = link(&self.unnamed, folder).or_else(|_| copy(&mut self.unnamed, folder))?;
        if let Ok(replaced) = fs::metadata(&self.target) {
            fs::set_permissions(&temporary, replaced.permissions())?;
        }
        match self.overwrite {
            Overwrite::Yes => temporary.persist(&self.target)?,
            // The file may have appeared while this one was being written.
            Overwrite::No => temporary.persist_noclobber(&self.target)?,
        }
        sync_folder(folder);
        Ok(())
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes).map_err(|cause| explain_write(&self.name, cause))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush().map_err(|cause| explain_write(&self.name, cause))
    }
}

/// Writes a whole file atomically.
pub fn write_file(path: &Path, overwrite: Overwrite, content: &[u8]) -> io::Result<()> {
    let mut sink = Sink::file(path, overwrite)?;
    sink.write_all(content)?;
    sink.finish()
}

/// Many files for one folder. None appears until all are known and none is in the way.
pub struct Folder {
    path: PathBuf,
    files: Spool<(String, String)>,
    /// The checksums of the contents that were added under each stem.
    contents: FxHashMap<String, Vec<u32>>,
    overwrite: Overwrite,
}

impl Folder {
    pub fn new(path: &Path, overwrite: Overwrite) -> io::Result<Folder> {
        let created = match path.is_file() {
            true => Err(ErrorKind::NotADirectory.into()),
            false => create_private_folder(path),
        };
        created.map_err(|cause| explain_write(path, cause))?;
        let (files, contents) = (Spool::new(), FxHashMap::default());
        Ok(Folder { path: path.into(), files, contents, overwrite })
    }

    /// Adds a file. If an earlier one has this stem and another content, the name gets a number.
    pub fn add(&mut self, stem: String, extension: &str, content: String) -> io::Result<()> {
        let checksum = crc32fast::hash(content.as_bytes());
        let earlier = self.contents.entry(stem.to_lowercase()).or_default();
        if earlier.contains(&checksum) {
            return Ok(());
        }
        earlier.push(checksum);
        let name = match earlier.len() {
            1 => format!("{stem}.{extension}"),
            number => format!("{stem}_{number}.{extension}"),
        };
        let target = self.path.join(&name);
        if self.overwrite == Overwrite::No && target.symlink_metadata().is_ok() {
            return Err(explain_write(&target, ErrorKind::AlreadyExists.into()));
        }
        self.files.push(&(name, content))
    }

    /// Writes each file atomically. After a failure, those that were new are removed again.
    pub fn finish(self) -> io::Result<()> {
        let mut created = Vec::new();
        let written = self.files.into_rows()?.try_for_each(|file| {
            let (name, content) = file?;
            let target = self.path.join(name);
            let is_new = target.symlink_metadata().is_err();
            write_file(&target, self.overwrite, content.as_bytes())?;
            created.extend(is_new.then_some(target));
            Ok(())
        });
        written.inspect_err(|_| created.iter().for_each(|path| drop(fs::remove_file(path))))
    }
}

/// A private file that the system deletes when it is closed.
fn unnamed_file(folder: &Path) -> io::Result<File> {
    // The crate's error would name a temporary file that the user never asked for.
    let file = tempfile::tempfile_in(folder).map_err(|cause| io::Error::from(cause.kind()))?;
    // Some file systems have no modes.
    #[cfg(unix)]
    let _ = file.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o600));
    Ok(file)
}

/// Gives an unnamed file a temporary name, which only Linux can do.
#[cfg(target_os = "linux")]
fn link(unnamed: &File, folder: &Path) -> io::Result<TempPath> {
    use rustix::fs::{AtFlags, CWD, linkat};
    let source = format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(unnamed));
    let link = |path: &Path| Ok(linkat(CWD, &source, CWD, path, AtFlags::SYMLINK_FOLLOW)?);
    Ok(tempfile::Builder::new().prefix(TEMPORARY_PREFIX).make_in(folder, link)?.into_temp_path())
}

#[cfg(not(target_os = "linux"))]
fn link(_: &File, _: &Path) -> io::Result<TempPath> {
    Err(ErrorKind::Unsupported.into())
}

/// Copies an unnamed file to one with a temporary name.
fn copy(unnamed: &mut File, folder: &Path) -> io::Result<TempPath> {
    // It is opened here, because `tempfile` would put the temporary name into its errors.
    let create = |path: &Path| private_file().create_new(true).open(path);
    let mut named = tempfile::Builder::new().prefix(TEMPORARY_PREFIX).make_in(folder, create)?;
    unnamed.rewind()?;
    io::copy(unnamed, named.as_file_mut())?;
    named.as_file().sync_all()?;
    Ok(named.into_temp_path())
}

/// Makes a rename durable where the system allows it. Not all can open or flush a folder.
fn sync_folder(folder: &Path) {
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
}

/// Options to write a file that, if it is new, only its owner can read.
pub fn private_file() -> OpenOptions {
    let mut options = OpenOptions::new();
    options.write(true);
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options
}

/// Creates whatever is missing of `path`, for its owner alone.
pub fn create_private_folder(path: &Path) -> io::Result<()> {
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(path)
}

/// The same kind of error, with a text that names the file and the next step.
pub fn explain_write(path: &Path, cause: io::Error) -> io::Error {
    let advice = match cause.kind() {
        ErrorKind::AlreadyExists => "it exists already".into(),
        ErrorKind::NotFound => "its folder does not exist. Create it, or choose another.".into(),
        ErrorKind::IsADirectory => "it is a folder. Give the name of a file.".into(),
        ErrorKind::NotADirectory => "a file is where a folder should be. Choose another.".into(),
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
            format!("{cause}. Free some space and try again.")
        }
        _ => format!("{cause}. Check the path and its permissions."),
    };
    io::Error::new(cause.kind(), format!("cannot write {}: {advice}", path.display()))
}
