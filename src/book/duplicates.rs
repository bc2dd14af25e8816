//! Finds entries that are the same person. `segment::identity` decides who is; this finds the
//! candidates without reading the whole book.

use std::collections::{BTreeMap, BTreeSet};

use rusqlite::Connection;

use super::entry::{Card, Entry, Id};
use super::error::BookResult;
use super::store::Book;
use super::{index, rows};
use crate::Result;
use crate::segment::identity;

/// How many holders of one key are compared, so that a very common name cannot slow the book down.
const MAX_CANDIDATES: usize = 32;

/// An entry that may be the same person as some card.
#[derive(Debug, Clone, PartialEq)]
pub struct Duplicate {
    pub entry: Entry,
    /// Whether the two may be merged unasked.
    pub is_certain: bool,
    /// A few words to show, such as `same e-mail`.
    pub reason: &'static str,
}

impl Book {
    /// The entries that seem to be the person of `card`, likeliest first.
    pub fn same_person(&self, card: &Card) -> Result<Vec<Duplicate>> {
        Ok(among(self.read(|database| candidates(database, card))?, card))
    }

    /// The groups of entries that are likely to be one person, in the order in which `ids` has a
    /// member of each. Within a group the oldest comes first.
    pub fn duplicates(&self, ids: &[Id]) -> Result<Vec<Vec<Id>>> {
        self.read(|database| {
            let mut statement = database.prepare(
                "SELECT json_group_array(id) FROM identities GROUP BY key HAVING count(*) > 1",
            )?;
            let (mut holders, mut rows) = (BTreeSet::<Vec<Id>>::new(), statement.query([])?);
            while let Some(row) = rows.next()? {
                holders.insert(serde_json::from_str(&row.get::<_, String>(0)?)?);
            }
            let mut groups = Groups::default();
            for holders in holders {
                let entries = holders.iter().filter_map(|&id| rows::get(database, id).transpose());
                let entries: Vec<Entry> = entries.collect::<BookResult<_>>()?;
                for (at, entry) in entries.iter().enumerate() {
                    let is_alike = |other: &&Entry| {
                        identity::compare(&entry.card.record, &other.card.record).is_some()
                    };
                    if let Some(other) =
                        entries[..at].iter().rev().take(MAX_CANDIDATES).find(is_alike)
                    {
                        groups.join(entry.id, other.id);
                    }
                }
            }
            let mut lists = groups.lists();
            Ok(ids.iter().filter_map(|&id| lists.remove(&groups.root(id))).collect())
        })
    }
}

/// The entries that share a key with `card`, oldest first.
pub fn candidates(database: &Connection, card: &Card) -> BookResult<Vec<Entry>> {
    let mut holders =
        database.prepare_cached("SELECT id FROM identities WHERE key = ? ORDER BY id DESC")?;
    let mut ids = BTreeSet::<Id>::new();
    for key in identity::keys(&card.record).into_iter().chain(index::source_keys(&card.draft)) {
        for id in holders.query_map([key], |row| row.get(0))?.take(MAX_CANDIDATES) {
            ids.insert(id?);
        }
    }
    if let Some(uid) = &card.draft.uid {
        ids.extend(rows::select(database, "uid = ?", [uid])?.iter().map(|entry| entry.id));
    }
    ids.into_iter().filter_map(|id| rows::get(database, id).transpose()).collect()
}

/// Those of `candidates` that seem to be the person of `card`, likeliest first.
///
/// A shared UID settles a likely match. Alone it is only a reason to ask, since some programs
/// number their cards from 1.
pub fn among(candidates: Vec<Entry>, card: &Card) -> Vec<Duplicate> {
    let grade = |entry: Entry| {
        let has_uid = card.draft.uid.as_ref().is_some_and(|uid| {
            *uid == entry.uid || entry.versions().any(|old| old.draft.uid.as_ref() == Some(uid))
        });
        let found = identity::compare(&card.record, &entry.card.record);
        let (is_certain, reason) = match (found, has_uid) {
            (_, true) => (found.is_some(), "same UID"),
            (Some(found), false) => (found.is_certain, found.reason),
            (None, false) => return None,
        };
        Some(((!is_certain, !has_uid, found), Duplicate { entry, is_certain, reason }))
    };
    let mut graded: Vec<_> = candidates.into_iter().filter_map(grade).collect();
    graded.sort_by_key(|(rank, _)| *rank);
    graded.into_iter().map(|(_, duplicate)| duplicate).collect()
}

/// A union-find structure, in which each entry points to an older one of its group.
#[derive(Default)]
struct Groups(BTreeMap<Id, Id>);

impl Groups {
    fn root(&self, id: Id) -> Id {
        std::iter::successors(Some(id), |id| self.0.get(id).copied()).last().unwrap_or(id)
    }

    fn join(&mut self, a: Id, b: Id) {
        let (a, b) = (self.root(a), self.root(b));
        if a != b {
            self.0.insert(a.max(b), a.min(b));
        }
    }

    /// The members of each group, by its root.
    fn lists(&self) -> BTreeMap<Id, Vec<Id>> {
        let mut lists = BTreeMap::<Id, Vec<Id>>::new();
        for &id in self.0.keys() {
            let root = self.root(id);
            lists.entry(root).or_insert_with(|| vec![root]).push(id);
        }
        lists
    }
}
