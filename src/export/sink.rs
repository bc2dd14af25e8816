//! Where output goes: a stream, or files that appear only when they are complete.
//!
//! A file is written under a temporary name in its own folder, flushed to the disk, and renamed.
//! New files are private to the user, since they hold other people's details.

use std::fs::{self, DirBuilder, File, OpenOptions};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempDir};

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
    temporary: NamedTempFile,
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
            found => {
                let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
                let temporary = temporary_in(target.parent().unwrap_or(&target))?;
                if let Ok(replaced) = found {
                    temporary.as_file().set_permissions(replaced.permissions())?;
                }
                let sink = Sink::stream(temporary.as_file().try_clone()?);
                Ok(Sink { pending: Some(PendingFile { temporary, target, overwrite }), ..sink })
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
    fn commit(self) -> io::Result<()> {
        self.temporary.as_file().sync_all()?;
        match self.overwrite {
            Overwrite::Yes => self.temporary.persist(&self.target)?,
            // The file may have appeared while this one was being written.
            Overwrite::No => self.temporary.persist_noclobber(&self.target)?,
        };
        sync_folder(self.target.parent().unwrap_or(&self.target));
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

/// Many files for one folder. None appears until all are written and none is in the way.
pub struct Folder {
    path: PathBuf,
    staging: TempDir,
    overwrite: Overwrite,
}

impl Folder {
    pub fn new(path: &Path, overwrite: Overwrite) -> io::Result<Folder> {
        let stage = || {
            if path.is_file() {
                return Err(ErrorKind::NotADirectory.into());
            }
            create_private_folder(path)?;
            tempfile::Builder::new().prefix(TEMPORARY_PREFIX).tempdir_in(path)
        };
        let staging = stage().map_err(|cause| explain_write(path, cause))?;
        Ok(Folder { path: path.into(), staging, overwrite })
    }

    pub fn add(&mut self, name: &str, content: &[u8]) -> io::Result<()> {
        let target = self.path.join(name);
        let stage = || {
            if self.overwrite == Overwrite::No && target.symlink_metadata().is_ok() {
                return Err(ErrorKind::AlreadyExists.into());
            }
            let staged = self.staging.path().join(name);
            let mut file = private_file().create(true).truncate(true).open(staged)?;
            file.write_all(content)?;
            file.sync_all()
        };
        stage().map_err(|cause| explain_write(&target, cause))
    }

    pub fn finish(self) -> io::Result<()> {
        for file in fs::read_dir(self.staging.path())? {
            let file = file?;
            let target = self.path.join(file.file_name());
            let moved = match self.overwrite {
                Overwrite::No if target.symlink_metadata().is_ok() => {
                    Err(ErrorKind::AlreadyExists.into())
                }
                _ => fs::rename(file.path(), &target),
            };
            moved.map_err(|cause| explain_write(&target, cause))?;
        }
        sync_folder(&self.path);
        Ok(())
    }
}

/// Opens the file itself, because `tempfile` would put the temporary name into its errors.
fn temporary_in(folder: &Path) -> io::Result<NamedTempFile> {
    let create = |path: &Path| private_file().create_new(true).open(path);
    tempfile::Builder::new().prefix(TEMPORARY_PREFIX).make_in(folder, create)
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
