//! Keeps the pastes that are not saved yet, so that a crash loses none.
//!
//! Each running copy writes its queue to a file of its own in the folder `BOOK.unsaved`, and holds
//! a lock on a second file beside it. The system drops the lock when the process ends in any way,
//! so a queue whose lock is free has no owner. None of this touches the book: it works even when
//! the book is damaged or locked.
//!
//! A queue's file is JSON Lines. The first line is the whole queue, and each further line replaces a
//! stretch of it, so saving one contact of 50,000 writes a few bytes. Version 1 had the first line only.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::file::{beside, remove_if_present};
use super::merge::adds_notes_or_extras;
use crate::contact::Draft;
use crate::export::{Overwrite, create_private_folder, explain_write, private_file, write_file};
use crate::input::Leftover;
use crate::{Error, Result};

const FORMAT: u32 = 2;
/// A queue this short is written whole, which costs little and leaves no trace of what has left it.
const MAX_REWRITTEN: usize = 50;

/// The first line of a queue's file.
#[derive(Serialize, Deserialize)]
struct Snapshot<Drafts, Leftovers> {
    version: u32,
    drafts: Drafts,
    #[serde(default)]
    leftovers: Leftovers,
}

/// A later line: `remove` drafts from number `at` on give way to those in `insert`.
#[derive(Serialize, Deserialize)]
struct Splice<Drafts> {
    at: usize,
    remove: usize,
    insert: Drafts,
}

/// What earlier runs left unsaved.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Recovered {
    /// Oldest first. They are now in this copy's queue, until [`Unsaved::keep`] replaces it.
    pub drafts: Vec<Draft>,
    pub leftovers: Vec<Leftover>,
    /// A message for each queue that could not be taken over. Its file stays as it is.
    pub problems: Vec<Error>,
}

/// This copy's queue of unsaved drafts. Dropping it leaves the queue for the next run.
#[derive(Debug)]
pub struct Unsaved {
    folder: PathBuf,
    lock: Option<QueueLock>,
    drafts: Vec<Draft>,
    leftovers: Vec<Leftover>,
    /// How many drafts the file holds that are no longer in the queue. Nothing if a write failed,
    /// which may have left half a line.
    stale: Option<usize>,
}

impl Unsaved {
    /// An empty queue for the book at `book`. Nothing is created until there is a draft to keep.
    pub fn new(book: &Path) -> Unsaved {
        Unsaved {
            folder: beside(book, ".unsaved"),
            lock: None,
            drafts: Vec::new(),
            leftovers: Vec::new(),
            stale: Some(0),
        }
    }

    /// Brings the queue on the disk up to date, writing only what has changed. Blank drafts are left
    /// out. A queue without drafts leaves no file, and so keeps no leftovers.
    pub fn keep<'a>(
        &mut self,
        drafts: impl IntoIterator<Item = &'a Draft>,
        leftovers: &[Leftover],
    ) -> Result<()> {
        let drafts: Vec<&Draft> =
            drafts.into_iter().filter(|draft| !Unsaved::is_blank(draft)).collect();
        self.store(&drafts, leftovers).map_err(|cause| {
            Error::of_kind(
                crate::ErrorKind::Io,
                format!("unsaved work will not survive a crash: {cause}"),
            )
        })
    }

    /// Whether a draft holds nothing worth keeping.
    pub fn is_blank(draft: &Draft) -> bool {
        draft.text.trim().is_empty() && draft.additions.is_empty() && draft.sender.is_none()
    }

    fn store(&mut self, drafts: &[&Draft], leftovers: &[Leftover]) -> io::Result<()> {
        let is_same = |(new, old): &(&&Draft, &Draft)| **new == *old;
        let at = drafts.iter().zip(&self.drafts).take_while(is_same).count();
        let same_end = drafts[at..]
            .iter()
            .rev()
            .zip(self.drafts[at..].iter().rev())
            .take_while(is_same)
            .count();
        let splice = Splice {
            at,
            remove: self.drafts.len() - at - same_end,
            insert: &drafts[at..drafts.len() - same_end],
        };
        let has_same_leftovers = leftovers == self.leftovers;
        if splice.remove == 0
            && splice.insert.is_empty()
            && has_same_leftovers
            && self.stale.is_some()
        {
            return Ok(());
        }
        let stale = self.stale.take().map(|stale| stale + splice.remove);
        self.stale = match (&self.lock, stale) {
            // Rewriting once half the file is stale keeps the total work linear.
            (Some(lock), Some(stale))
                if has_same_leftovers && drafts.len() > stale.max(MAX_REWRITTEN) =>
            {
                append(&lock.queue, &splice).map_err(|cause| explain_write(&lock.queue, cause))?;
                Some(stale)
            }
            _ => self.rewrite(drafts, leftovers).map(|()| Some(0))?,
        };
        self.drafts
            .splice(at..at + splice.remove, splice.insert.iter().map(|&draft| draft.clone()));
        self.leftovers = leftovers.to_vec();
        Ok(())
    }

    fn rewrite(&mut self, drafts: &[&Draft], leftovers: &[Leftover]) -> io::Result<()> {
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
        write_file(
            &lock.queue,
            Overwrite::Yes,
            &line(&Snapshot { version: FORMAT, drafts, leftovers })?,
        )
    }

    /// Erases from the file the drafts that have left the queue. If that fails, the file is still right.
    pub fn compact(&mut self) {
        if self.stale != Some(0) {
            let (drafts, leftovers) = (std::mem::take(&mut self.drafts), self.leftovers.clone());
            self.stale =
                self.rewrite(&drafts.iter().collect::<Vec<_>>(), &leftovers).ok().map(|()| 0);
            self.drafts = drafts;
        }
    }

    /// The drafts of every readable queue, whether or not its copy is running. It takes none over.
    pub fn waiting(&self) -> Vec<Draft> {
        self.queues().iter().flat_map(|queue| read(queue)).flat_map(|queue| queue.drafts).collect()
    }

    /// Takes over the queues of copies that are no longer running.
    pub fn recover(&mut self) -> Recovered {
        let mut recovered = Recovered::default();
        for queue in self.queues() {
            if let Err(cause) = self.adopt(&queue) {
                let advice = format!("Copy what you need from {}, and delete it.", queue.display());
                let kind = match cause.kind() {
                    ErrorKind::Unsupported => crate::ErrorKind::NewerVersion,
                    _ => crate::ErrorKind::Io,
                };
                recovered.problems.push(Error::of_kind(
                    kind,
                    format!("cannot recover unsaved work: {cause}. {advice}"),
                ));
            }
        }
        Recovered { drafts: self.drafts.clone(), leftovers: self.leftovers.clone(), ..recovered }
    }

    /// The queues' files, oldest first.
    fn queues(&self) -> Vec<PathBuf> {
        let files = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        let mut queues: Vec<PathBuf> = files.map(|file| file.path()).collect();
        queues.retain(|path| path.extension().is_some_and(|extension| extension == "json"));
        queues.sort();
        queues
    }

    fn adopt(&mut self, queue: &Path) -> io::Result<()> {
        let Some(orphan) = QueueLock::take(queue.into())? else { return Ok(()) };
        let Snapshot { drafts, mut leftovers, .. } = match read(queue) {
            // Its owner emptied it, or another copy was quicker.
            Err(cause) if cause.kind() == ErrorKind::NotFound => return orphan.erase(),
            read => read?,
        };
        // A crash between storing and erasing leaves a draft in two queues, but never in none.
        let own = self.drafts.clone();
        let known = DraftSet::new(&own);
        let all: Vec<&Draft> =
            own.iter().chain(drafts.iter().filter(|draft| !known.contains(draft))).collect();
        leftovers.retain(|leftover| !self.leftovers.contains(leftover));
        self.store(&all, &[self.leftovers.clone(), leftovers].concat())?;
        orphan.erase()
    }
}

/// Drafts that can be looked up by their text.
#[derive(Debug, Default)]
pub struct DraftSet<'a>(rustc_hash::FxHashMap<&'a str, Vec<&'a Draft>>);

impl<'a> DraftSet<'a> {
    pub fn new(drafts: impl IntoIterator<Item = &'a Draft>) -> DraftSet<'a> {
        let mut set = DraftSet::default();
        drafts.into_iter().for_each(|draft| set.insert(draft));
        set
    }

    pub fn insert(&mut self, draft: &'a Draft) {
        self.0.entry(&draft.text).or_default().push(draft);
    }

    pub fn contains(&self, draft: &Draft) -> bool {
        self.with_text(&draft.text).contains(&draft)
    }

    /// Whether it has a draft from the same source, which may have been corrected or tagged since.
    pub fn has_source_of(&self, draft: &Draft) -> bool {
        let mut same_text = self.with_text(&draft.text).iter();
        same_text.any(|known| known.sender == draft.sender && !adds_notes_or_extras(known, draft))
    }

    fn with_text(&self, text: &str) -> &[&'a Draft] {
        self.0.get(text).map_or(&[], Vec::as_slice)
    }
}

fn line(value: &impl Serialize) -> io::Result<Vec<u8>> {
    let mut line = serde_json::to_vec(value)?;
    line.push(b'\n');
    Ok(line)
}

fn append(queue: &Path, splice: &Splice<&[&Draft]>) -> io::Result<()> {
    let mut file = private_file().append(true).open(queue)?;
    file.write_all(&line(splice)?)?;
    file.sync_data()
}

/// A queue's file with its splices applied. Half a last line, which a crash may leave, is ignored.
fn read(queue: &Path) -> io::Result<Snapshot<Vec<Draft>, Vec<Leftover>>> {
    use serde::de::IgnoredAny;
    let bytes = fs::read(queue)?;
    let mut lines = bytes.split_inclusive(|&byte| byte == b'\n');
    let first = lines.next().unwrap_or_default();
    if serde_json::from_slice::<Snapshot<IgnoredAny, IgnoredAny>>(first)?.version > FORMAT {
        return Err(io::Error::new(ErrorKind::Unsupported, "it is from a newer cardfill"));
    }
    let mut snapshot: Snapshot<Vec<Draft>, _> = serde_json::from_slice(first)?;
    for line in lines.filter(|line| line.ends_with(b"\n")) {
        let Splice::<Vec<Draft>> { at, remove, insert } = serde_json::from_slice(line)?;
        let end = at.checked_add(remove).filter(|&end| end <= snapshot.drafts.len());
        snapshot.drafts.splice(at..end.ok_or(ErrorKind::InvalidData)?, insert);
    }
    Ok(snapshot)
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
        remove_if_present(&self.queue)?;
        remove_if_present(&self.queue.with_extension("lock"))
    }
}
