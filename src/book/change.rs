//! Changes to the book, and undoing them.
//!
//! A [`Writer`] notes each entry as it was before and after. The resulting [`Change`] lives only in
//! memory, so a deleted contact is gone for good once that is dropped.

use std::collections::BTreeMap;
use std::sync::Arc;

use rusqlite::Connection;
use uuid::Uuid;

use super::entry::{Card, Entry, Id};
use super::error::BookResult;
use super::merge::Merge;
use super::rows;
use super::store::Book;
use crate::Result;
use crate::contact::Draft;

/// What one transaction did.
#[derive(Debug, Clone, Default)]
pub struct Change {
    /// Each entry before and after. Nothing stands for one that is not in the book.
    pub(super) entries: BTreeMap<Id, [Option<Arc<Entry>>; 2]>,
}

impl Change {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// What became of an entry: nothing if it was not touched, and `Some(None)` if it was deleted.
    pub fn outcome_for(&self, id: Id) -> Option<Option<&Arc<Entry>>> {
        self.entries.get(&id).map(|[_, after]| after.as_ref())
    }
}

/// A transaction in progress.
pub struct Writer<'a> {
    pub(super) book: &'a Book,
    pub(super) database: &'a Connection,
    pub(super) change: Change,
}

impl Book {
    /// Makes all of `job`'s changes or, on an error, none.
    pub fn change<T>(&self, job: impl FnOnce(&mut Writer) -> Result<T>) -> Result<(T, Change)> {
        self.transact(true, job)
    }

    /// Runs `job` and then undoes it, to see what it would do.
    pub fn dry_run<T>(&self, job: impl FnOnce(&mut Writer) -> Result<T>) -> Result<(T, Change)> {
        self.transact(false, job)
    }

    fn transact<T>(
        &self,
        commits: bool,
        job: impl FnOnce(&mut Writer) -> Result<T>,
    ) -> Result<(T, Change)> {
        let transaction = self.begin()?;
        let mut writer = Writer { book: self, database: &transaction, change: Change::default() };
        let (outcome, change) = (job(&mut writer)?, writer.change);
        if commits {
            self.with_advice(transaction.commit())?;
        }
        Ok((outcome, change))
    }

    /// Adds one contact, without looking for duplicates.
    pub fn save(&self, card: &Card) -> Result<Entry> {
        self.change(|writer| Ok(Entry::clone(&*writer.add(card.clone())?))).map(|done| done.0)
    }

    /// Adds all of `cards` or none, without looking for duplicates.
    pub fn save_all(&self, cards: &[Card]) -> Result<Vec<Entry>> {
        let add = |writer: &mut Writer, card: &Card| Ok(Entry::clone(&*writer.add(card.clone())?));
        self.change(|writer| cards.iter().map(|card| add(writer, card)).collect())
            .map(|done| done.0)
    }

    /// Undoes `change`, and returns the change that redoes it. An entry that another copy has
    /// changed since is left as it is, and is missing from the result.
    pub fn revert(&self, change: &Change) -> Result<Change> {
        let revert = |writer: &mut Writer| {
            change.entries.iter().try_for_each(|(&id, [before, after])| {
                writer.restore(id, after.as_ref().map(|entry| entry.revision), before.clone())
            })
        };
        self.change(revert).map(|done| done.1)
    }
}

impl Writer<'_> {
    /// Adds a contact. It keeps the UID of its card, unless another entry has that.
    pub fn add(&mut self, card: Card) -> Result<Arc<Entry>> {
        let revision = self.run(rows::next_revision)?;
        let uid = match &card.draft.uid {
            Some(uid) if self.with_uid(uid)?.is_none() => uid.clone(),
            _ => Uuid::new_v4().to_string(),
        };
        self.put(None, Entry { uid, card, earlier: Vec::new(), revision, id: revision })
    }

    /// Gives `seen`, an entry as it was read from the book, a new version.
    ///
    /// If another copy has changed the entry since, the two cards are merged with all their values.
    /// If it has deleted the entry, that comes back.
    pub fn update(&mut self, seen: &Entry, card: Card) -> Result<Arc<Entry>> {
        self.replace(seen, card, &[])
    }

    /// Saves the outcome of `merge` in place of its entry, and deletes the entries that it absorbs.
    pub fn merge(&mut self, merge: &Merge) -> Result<Arc<Entry>> {
        let mut versions = Vec::new();
        for other in &merge.absorbed {
            if let Some(entry) = self.delete(other.id)? {
                versions.extend(entry.earlier.iter().chain([&entry.card]).cloned());
            }
        }
        self.replace(merge.entry(), merge.card(), &versions)
    }

    /// Changes the notes or tags of an entry, if it is still there.
    pub fn edit_notes(&mut self, id: Id, edit: impl FnOnce(&mut Draft)) -> Result<()> {
        let Some(entry) = self.get(id)? else { return Ok(()) };
        let mut card = entry.card.clone();
        edit(&mut card.draft);
        self.update(&entry, card).map(drop)
    }

    /// Erases an entry from the file, with all its versions. Returns it if it was there.
    pub fn delete(&mut self, id: Id) -> Result<Option<Arc<Entry>>> {
        let Some(entry) = self.get(id)?.map(Arc::new) else { return Ok(None) };
        self.set(id, Some(entry.clone()), None)?;
        Ok(Some(entry))
    }

    fn replace(&mut self, seen: &Entry, mut card: Card, absorbed: &[Card]) -> Result<Arc<Entry>> {
        let current = self.get(seen.id)?;
        let latest = current.as_ref().unwrap_or(seen);
        if latest.card != seen.card {
            card = Merge::keeping_all(latest, &card).card();
        }
        if current.is_some() && latest.card == card && absorbed.is_empty() {
            return Ok(latest.clone().into());
        }
        let mut earlier = latest.earlier.clone();
        earlier.retain(|old| !is_same_version(old, &card));
        for old in [&latest.card].into_iter().chain(absorbed) {
            if !earlier.iter().chain([&card]).any(|kept| is_same_version(kept, old)) {
                earlier.push(old.clone());
            }
        }
        let revision = self.run(rows::next_revision)?;
        self.put(current, Entry { uid: seen.uid.clone(), card, earlier, revision, id: seen.id })
    }

    /// Puts `wanted` in the place of entry `id`, provided that it is still at the revision `expected`.
    pub(super) fn restore(
        &mut self,
        id: Id,
        expected: Option<i64>,
        wanted: Option<Arc<Entry>>,
    ) -> Result<()> {
        let current = self.get(id)?;
        let holder = wanted.as_ref().map(|entry| self.with_uid(&entry.uid)).transpose()?.flatten();
        if current.as_ref().map(|entry| entry.revision) == expected
            && holder.is_none_or(|entry| entry.id == id)
        {
            self.set(id, current.map(Arc::new), wanted)?;
        }
        Ok(())
    }

    fn put(&mut self, current: Option<Entry>, entry: Entry) -> Result<Arc<Entry>> {
        let entry = Arc::new(entry);
        self.set(entry.id, current.map(Arc::new), Some(entry.clone()))?;
        Ok(entry)
    }

    /// The one place where an entry is written or erased.
    fn set(&mut self, id: Id, current: Option<Arc<Entry>>, new: Option<Arc<Entry>>) -> Result<()> {
        self.run(|database| {
            if current.is_some() {
                rows::remove(database, id)?;
            }
            match &new {
                Some(entry) => rows::insert(database, entry),
                // The record of an import may hold a copy of the entry.
                None => Ok(database
                    .prepare_cached("DELETE FROM imports WHERE id = ?")?
                    .execute([id])
                    .map(drop)?),
            }
        })?;
        self.change.entries.entry(id).or_insert([current, None])[1] = new;
        Ok(())
    }

    fn get(&self, id: Id) -> Result<Option<Entry>> {
        self.run(|database| rows::get(database, id))
    }

    fn with_uid(&self, uid: &str) -> Result<Option<Entry>> {
        Ok(self.run(|database| rows::select(database, "uid = ?", [uid]))?.pop())
    }

    pub(super) fn run<T>(&self, job: impl FnOnce(&Connection) -> BookResult<T>) -> Result<T> {
        self.book.with_advice(job(self.database))
    }
}

/// Tagging makes no new version, or tagging a whole book would double its size.
fn is_same_version(a: &Card, b: &Card) -> bool {
    a.record == b.record && Draft { tags: b.draft.tags.clone(), ..a.draft.clone() } == b.draft
}
