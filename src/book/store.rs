//! Saves and reads entries.
//!
//! Every change is one transaction, and is on the disk when its call returns. No lock outlives a
//! call, so an export into a stalled pipe never holds up another copy's save.

use std::path::{Path, PathBuf};

use rusqlite::{Connection, Params, Transaction, TransactionBehavior, params};
use uuid::Uuid;

use super::entry::{Card, Entry};
use super::error::BookResult;
use super::identity::{self, Likeness};
use super::merge::Merge;
use super::{file, listing};
use crate::Result;
use crate::contact::Record;

/// How many entries an iterator reads under one lock.
const BATCH: i64 = 256;

/// An entry to offer a merge with.
#[derive(Debug, Clone, PartialEq)]
pub struct Match {
    pub entry: Entry,
    pub likeness: Likeness,
}

/// An open contact book.
#[derive(Debug)]
pub struct Book {
    database: Connection,
    path: PathBuf,
}

impl Book {
    /// Opens the book at `path`, and creates it and its folder on first use.
    pub fn open(path: &Path) -> Result<Book> {
        let database = file::open_or_create(path).map_err(|error| error.with_advice(path))?;
        Ok(Book { database, path: path.into() })
    }

    /// Opens the book at `path` if there is one, and creates nothing.
    pub fn open_existing(path: &Path) -> Result<Option<Book>> {
        let database = file::open_existing(path).map_err(|error| error.with_advice(path))?;
        Ok(database.map(|database| Book { database, path: path.into() }))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Adds a contact. To find out first whether it is there already, see [`Book::same_person`].
    pub fn save(&self, card: &Card) -> Result<Entry> {
        self.write(|database| add(database, card))
    }

    /// Adds all of `cards` or, on an error, none.
    pub fn save_all(&self, cards: &[Card]) -> Result<Vec<Entry>> {
        self.write(|database| cards.iter().map(|card| add(database, card)).collect())
    }

    /// Replaces the card of `entry`, as it was read from the book.
    ///
    /// If another copy has changed the entry since, the two cards are merged with all their values,
    /// and the result's card differs from `card`. If it has deleted the entry, that comes back.
    pub fn update(&self, entry: &Entry, card: &Card) -> Result<Entry> {
        self.write(|database| replace(database, entry, card.clone(), entry.earlier.clone()))
    }

    /// Saves the outcome of `merge` in place of its entry, whose card joins the earlier ones.
    pub fn merge(&self, merge: &Merge) -> Result<Entry> {
        let (entry, card) = (merge.entry(), merge.card());
        let mut earlier = entry.earlier.clone();
        remember(&mut earlier, &entry.card, &card);
        self.write(|database| replace(database, entry, card, earlier))
    }

    /// Erases an entry from the file, and returns it for [`Book::undelete`] if it was there.
    pub fn delete(&self, uid: &str) -> Result<Option<Entry>> {
        self.write(|database| take(database, uid))
    }

    /// Puts back what [`Book::delete`] returned, with its UID and in its old place.
    pub fn undelete(&self, entry: &Entry) -> Result<Entry> {
        self.update(entry, &entry.card)
    }

    pub fn get(&self, uid: &str) -> Result<Option<Entry>> {
        self.read(|database| Ok(select(database, "uid = ?", [uid])?.pop()))
    }

    /// The entries that seem to be the person of `record`, likeliest first.
    pub fn same_person(&self, record: &Record) -> Result<Vec<Match>> {
        let mut matches = Vec::new();
        for key in identity::keys(record) {
            let condition = "id IN (SELECT id FROM identities WHERE key = ?)";
            for entry in self.read(|database| select(database, condition, [key]))? {
                let likeness = identity::likeness(record, &entry.card.record);
                matches.extend(likeness.map(|likeness| Match { entry, likeness }));
            }
        }
        // Colleagues may share a mailbox, so one who also has the name comes first.
        matches.sort_by_cached_key(|Match { entry, likeness }| {
            (!identity::share_name(record, &entry.card.record), *likeness, entry.id)
        });
        matches.dedup_by_key(|found| found.entry.id);
        Ok(matches)
    }

    pub fn count(&self) -> Result<usize> {
        self.read(|database| {
            let count: u32 =
                database.query_row("SELECT count(*) FROM contacts", [], |row| row.get(0))?;
            Ok(count as usize)
        })
    }

    /// Every entry, in the order of first saving. An error ends it.
    pub fn entries(&self) -> impl Iterator<Item = Result<Entry>> {
        let condition = "id > ? ORDER BY id LIMIT ?";
        let (mut after, mut size) = (Some(0), BATCH);

        let batches = std::iter::from_fn(move || {
            let start = after.take()?;
            let read = |size| self.read(|database| select(database, condition, [start, size]));
            // Going on one at a time yields every sound entry before a damaged one.
            let batch = read(size).or_else(|_| {
                size = 1;
                read(size)
            });
            Some(match batch {
                Ok(entries) => {
                    after = entries.last().map(|entry| entry.id);
                    entries.into_iter().map(Ok).collect()
                }
                Err(error) => vec![Err(error)],
            })
        });
        batches.flatten()
    }

    /// Runs `job` on one unchanging state of the book.
    pub(super) fn read<T>(&self, job: impl FnOnce(&Connection) -> BookResult<T>) -> Result<T> {
        self.transact(TransactionBehavior::Deferred, job)
    }

    /// Takes the write lock at once: SQLite cannot wait for it in the middle of a transaction.
    pub(super) fn write<T>(&self, job: impl FnOnce(&Connection) -> BookResult<T>) -> Result<T> {
        self.transact(TransactionBehavior::Immediate, job)
    }

    fn transact<T>(
        &self,
        behaviour: TransactionBehavior,
        job: impl FnOnce(&Connection) -> BookResult<T>,
    ) -> Result<T> {
        let attempt = || -> BookResult<T> {
            let transaction = Transaction::new_unchecked(&self.database, behaviour)?;
            file::check_format(&transaction)?;
            let outcome = job(&transaction)?;
            transaction.commit()?;
            Ok(outcome)
        };
        attempt().map_err(|error| error.with_advice(&self.path))
    }
}

/// The entries that meet an SQL `condition`. Values go in `values`, never in the condition.
pub(super) fn select(
    database: &Connection,
    condition: &'static str,
    values: impl Params,
) -> BookResult<Vec<Entry>> {
    let query = format!("SELECT id, uid, revision, card, earlier FROM contacts WHERE {condition}");
    let mut statement = database.prepare_cached(&query)?;
    let entries = statement.query_and_then(values, |row| {
        Ok(Entry {
            id: row.get(0)?,
            uid: row.get(1)?,
            revision: row.get(2)?,
            card: serde_json::from_str(&row.get::<_, String>(3)?)?,
            earlier: serde_json::from_str(&row.get::<_, String>(4)?)?,
        })
    })?;
    entries.collect()
}

fn next_revision(database: &Connection) -> BookResult<i64> {
    let mut tick =
        database.prepare_cached("UPDATE clock SET revision = revision + 1 RETURNING revision")?;
    Ok(tick.query_row([], |row| row.get(0))?)
}

fn add(database: &Connection, card: &Card) -> BookResult<Entry> {
    let (revision, uid) = (next_revision(database)?, Uuid::new_v4().to_string());
    insert(database, Entry { uid, card: card.clone(), earlier: Vec::new(), revision, id: revision })
}

fn replace(
    database: &Connection,
    seen: &Entry,
    mut card: Card,
    mut earlier: Vec<Card>,
) -> BookResult<Entry> {
    let current = take(database, &seen.uid)?;
    if let Some(current) = current.filter(|current| current.revision != seen.revision) {
        if current.card != seen.card {
            card = Merge::new(&current, &card).card();
            remember(&mut earlier, &current.card, &card);
        }
        current.earlier.iter().for_each(|old| remember(&mut earlier, old, &card));
    }
    let revision = next_revision(database)?;
    insert(database, Entry { uid: seen.uid.clone(), card, earlier, revision, id: seen.id })
}

/// Adds `old` to the earlier cards, unless its draft is kept already.
fn remember(earlier: &mut Vec<Card>, old: &Card, current: &Card) {
    if earlier.iter().chain([current]).all(|kept| kept.draft != old.draft) {
        earlier.push(old.clone());
    }
}

fn insert(database: &Connection, entry: Entry) -> BookResult<Entry> {
    let Entry { id, uid, revision, card, earlier } = &entry;
    let has_pins = earlier.iter().chain([card]).any(|card| !card.draft.pins.is_empty());
    let json = (serde_json::to_string(card)?, serde_json::to_string(earlier)?);
    database
        .prepare_cached("INSERT INTO contacts VALUES (?, ?, ?, ?, ?, ?)")?
        .execute(params![id, uid, revision, has_pins, json.0, json.1])?;
    database.prepare_cached("INSERT INTO listing VALUES (?, ?, ?)")?.execute(params![
        listing::sort_name(&card.record),
        id,
        listing::words(&card.record)
    ])?;
    let mut add_key = database.prepare_cached("INSERT OR IGNORE INTO identities VALUES (?, ?)")?;
    for key in identity::keys(&card.record) {
        add_key.execute(params![key, id])?;
    }
    Ok(entry)
}

/// Removes an entry and returns it. Deletes are rare enough to scan the derived tables, which
/// spares an index on each, and does not rely on keys being folded today as they were then.
fn take(database: &Connection, uid: &str) -> BookResult<Option<Entry>> {
    let Some(entry) = select(database, "uid = ?", [uid])?.pop() else { return Ok(None) };
    for table in ["contacts", "listing", "identities"] {
        database.execute(&format!("DELETE FROM {table} WHERE id = ?"), [entry.id])?;
    }
    Ok(Some(entry))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::contact::Draft;

    #[test]
    fn a_save_that_finds_no_room_says_so_and_works_once_there_is() {
        let folder = tempfile::tempdir().unwrap();
        let book = Book::open(&folder.path().join("book")).unwrap();
        let card = Card { draft: Draft::new("x".repeat(50_000)), ..Card::default() };
        book.database.pragma_update(None, "max_page_count", 1).unwrap();
        let error = book.save(&card).unwrap_err().to_string();
        assert!(error.contains("disk is full") && error.contains("free some space"), "{error}");
        book.database.pragma_update(None, "max_page_count", 1000).unwrap();
        book.save(&card).unwrap();
        assert_eq!(book.count(), Ok(1));
    }
}
