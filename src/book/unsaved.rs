//! Keeps the pastes that are not saved yet, so that a crash loses none.
//!
//! Each running copy writes its queue to a file of its own in the folder `BOOK.unsaved`, and holds
//! a lock on a second file beside it. The system drops the lock when the process ends in any way,
//! so a queue whose lock is free has no owner. None of this touches the book: it works even when
//! the book is damaged or locked.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::contact::Draft;
use crate::export::{Overwrite, create_private_folder, explain_write, private_file, write_file};
use crate::{Error, Result};

const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Queue<Drafts> {
    version: u32,
    drafts: Drafts,
}

/// What earlier runs left unsaved.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Recovered {
    /// Oldest first. They are now in this copy's queue, until [`Unsaved::keep`] replaces it.
    pub drafts: Vec<Draft>,
    /// A message for each queue that could not be taken over. Its file stays as it is.
    pub problems: Vec<Error>,
}

/// This copy's queue of unsaved drafts. Dropping it leaves the queue for the next run.
#[derive(Debug)]
pub struct Unsaved {
    folder: PathBuf,
    lock: Option<QueueLock>,
    kept: Vec<Draft>,
}

impl Unsaved {
    /// An empty queue for the book at `book`. Nothing is created until there is a draft to keep.
    pub fn new(book: &Path) -> Unsaved {
        let mut folder = book.as_os_str().to_owned();
        folder.push(".unsaved");
        Unsaved { folder: folder.into(), lock: None, kept: Vec::new() }
    }

    /// Replaces the queue on the disk. It costs nothing if the drafts have not changed, so call it
    /// after every action. Empty drafts are left out, and an empty queue leaves no file.
    pub fn keep<'a>(&mut self, drafts: impl IntoIterator<Item = &'a Draft>) -> Result<()> {
        let has_work =
            |draft: &&Draft| !draft.text.trim().is_empty() || !draft.additions.is_empty();
        let drafts: Vec<&Draft> = drafts.into_iter().filter(has_work).collect();
        if drafts.iter().copied().eq(&self.kept) {
            return Ok(());
        }
        self.store(&drafts).map_err(|cause| {
            Error::of_kind(
                crate::ErrorKind::Io,
                format!("unsaved work will not survive a crash: {cause}"),
            )
        })?;
        self.kept = drafts.into_iter().cloned().collect();
        Ok(())
    }

    fn store(&mut self, drafts: &[&Draft]) -> io::Result<()> {
        if drafts.is_empty() {
            self.lock.as_ref().map_or(Ok(()), QueueLock::erase)?;
            self.lock = None;
            return Ok(());
        }
        let unwritable = |cause| explain_write(&self.folder, cause);
        create_private_folder(&self.folder).map_err(unwritable)?;
        let lock = match &mut self.lock {
            Some(lock) => lock,
            vacant => {
                let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_micros();
                let name = format!("{now:020}-{}.json", Uuid::new_v4().simple());
                let lock = QueueLock::take(self.folder.join(name)).map_err(unwritable)?;
                vacant.insert(lock.ok_or(ErrorKind::WouldBlock)?)
            }
        };
        let json = serde_json::to_vec(&Queue { version: FORMAT, drafts })?;
        write_file(&lock.queue, Overwrite::Yes, &json)
    }

    /// Takes over the queues of copies that are no longer running.
    pub fn recover(&mut self) -> Recovered {
        let files = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        let mut queues: Vec<PathBuf> = files.map(|file| file.path()).collect();
        queues.retain(|path| path.extension().is_some_and(|extension| extension == "json"));
        queues.sort();
        let mut recovered = Recovered::default();
        for queue in queues {
            match self.adopt(&queue) {
                Ok(drafts) => recovered.drafts.extend(drafts),
                Err(cause) => recovered.problems.push(Error::of_kind(crate::ErrorKind::Io, format!(
                    "cannot recover unsaved work: {cause}. Copy what you need from {}, and delete it.",
                    queue.display()
                ))),
            }
        }
        recovered
    }

    fn adopt(&mut self, queue: &Path) -> io::Result<Vec<Draft>> {
        let Some(orphan) = QueueLock::take(queue.into())? else { return Ok(Vec::new()) };
        let json = match fs::read(queue) {
            // Its owner emptied it, or another copy was quicker.
            Err(cause) if cause.kind() == ErrorKind::NotFound => {
                return orphan.erase().map(|()| Vec::new());
            }
            read => read?,
        };
        let Queue::<serde_json::Value> { version, drafts } = serde_json::from_slice(&json)?;
        if version > FORMAT {
            return Err(io::Error::other("it is from a newer cardfill"));
        }
        let mut drafts: Vec<Draft> = serde_json::from_value(drafts)?;
        // A crash between the next two steps leaves a draft in two queues, but never in none.
        drafts.retain(|draft| !self.kept.contains(draft));
        let all = [&self.kept[..], &drafts].concat();
        self.store(&all.iter().collect::<Vec<_>>())?;
        self.kept = all;
        orphan.erase()?;
        Ok(drafts)
    }
}

/// The sole right to a queue's file. The lock is on another file, because each write replaces this.
#[derive(Debug)]
struct QueueLock {
    queue: PathBuf,
    _lock: File,
}

impl QueueLock {
    /// Nothing, if a running copy has it.
    fn take(queue: PathBuf) -> io::Result<Option<QueueLock>> {
        let lock = private_file().create(true).open(queue.with_extension("lock"))?;
        match lock.try_lock() {
            Ok(()) => Ok(Some(QueueLock { queue, _lock: lock })),
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(cause)) => Err(cause),
        }
    }

    /// The queue goes first, so that nobody can claim it through a new lock file.
    fn erase(&self) -> io::Result<()> {
        let remove = |path: &Path| match fs::remove_file(path) {
            Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(()),
            removed => removed,
        };
        remove(&self.queue)?;
        remove(&self.queue.with_extension("lock"))
    }
}
