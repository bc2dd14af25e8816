//! Reads many entries, a batch at a time. Reading the whole book goes on past any that are damaged.

use super::entry::{Entry, Id};
use super::rows::select;
use super::store::Book;
use crate::{ErrorKind, Result};

/// How many entries are read under one lock.
const BATCH: i64 = 256;
/// How many numbers in a row are tried before the rest of the table counts as lost. A failed try
/// takes microseconds.
const MAX_TRIES: Id = 100_000;

impl Book {
    /// Every readable entry, in the order of first saving. If any of the book is damaged, the last
    /// item is that error.
    pub fn entries(&self) -> impl Iterator<Item = Result<Entry>> {
        let (mut after, mut size, mut damage) = (Some(0), BATCH, self.damage.clone());
        let batches = std::iter::from_fn(move || {
            let start = after.take()?;
            size = BATCH.min(2 * size);
            let batch = match self.entries_after(start, size) {
                Err(error) if error.kind() == ErrorKind::InvalidInput => {
                    damage.get_or_insert(error);
                    // The damage may lie further on, and a long batch would fail on it again.
                    size = 1;
                    Vec::from_iter(self.next_readable(start))
                }
                Err(error) => return Some(vec![Err(error)]),
                Ok(batch) => batch,
            };
            after = batch.last().map(|entry| entry.id).filter(|&last| last > start);
            let last = damage.take_if(|_| after.is_none());
            Some(batch.into_iter().map(Ok).chain(last.map(Err)).collect())
        });
        batches.flatten()
    }

    /// The entries with these numbers, read a few at a time.
    pub fn each(&self, ids: &[Id]) -> impl Iterator<Item = Result<Entry>> {
        ids.chunks(BATCH as usize).flat_map(|ids| match self.get(ids) {
            Ok(entries) => entries.into_iter().map(Ok).collect(),
            Err(error) => vec![Err(error)],
        })
    }

    fn entries_after(&self, id: Id, count: i64) -> Result<Vec<Entry>> {
        self.read(|database| select(database, "id > ? ORDER BY id LIMIT ?", [id, count]))
    }

    /// Looks each number up on its own, which goes round a lost page where a scan would stop at it.
    fn next_readable(&self, after: Id) -> Option<Entry> {
        let highest = self.read(|database| {
            Ok(database.query_row("SELECT revision FROM clock", [], |row| row.get(0))?)
        });
        let limit = after.saturating_add(MAX_TRIES);
        let mut ids = after + 1..=highest.unwrap_or(limit).min(limit);
        ids.find_map(|id| self.get(&[id]).ok()?.pop())
    }
}
