//! Adds contacts without asking, wherever that is safe, and undoes an import.

use std::sync::Arc;

use rusqlite::params;

use super::change::Writer;
use super::duplicates::{among, candidates};
use super::entry::{Card, Entry, Id, add_tags};
use super::merge::{Merge, adds_notes_or_extras, adds_to};
use super::store::Book;
use crate::Result;

/// A contact to put into the book.
#[derive(Debug, Clone)]
pub struct Incoming {
    pub card: Card,
    /// Whether its parse needs a person's look.
    pub is_doubtful: bool,
}

/// What became of an [`Incoming`] contact.
#[derive(Debug, Clone, PartialEq)]
pub enum Filed {
    Added(Arc<Entry>),
    Merged(Arc<Entry>),
    /// The book had all of it. The entry has gained its tags, at most.
    Known(Arc<Entry>),
    /// It was left out, because its parse is in doubt.
    Doubtful,
    /// It was left out, because it may or may not be someone in the book.
    Conflict,
}

impl Writer<'_> {
    /// Adds or merges a contact, unless that needs a person's decision. Filing the same contacts
    /// again changes nothing.
    pub fn file(&mut self, Incoming { card, is_doubtful }: &Incoming) -> Result<Filed> {
        let candidates = self.run(|database| candidates(database, card))?;
        let has_same_source = |old: &Card| {
            (&old.draft.text, &old.draft.sender) == (&card.draft.text, &card.draft.sender)
                && !adds_notes_or_extras(&old.draft, &card.draft)
        };
        if let Some(entry) = candidates.iter().find(|entry| entry.versions().any(has_same_source)) {
            return self.add_tags_of(entry, card).map(Filed::Known);
        }
        let duplicates = among(candidates, card);
        // Namesakes within one batch are different people, as their source says.
        let is_from_before =
            |id: Id| self.change.entries.get(&id).is_none_or(|[before, _]| before.is_some());
        let has_namesake = duplicates.iter().any(|found| is_from_before(found.entry.id));
        Ok(match duplicates.first().filter(|found| found.is_certain).map(|found| &found.entry) {
            // An old export must not bring back a job that has since been replaced.
            Some(entry) if entry.versions().any(|old| !adds_to(old, card)) => {
                Filed::Known(self.add_tags_of(entry, card)?)
            }
            _ if *is_doubtful => Filed::Doubtful,
            Some(entry) => Filed::Merged(self.merge(&Merge::new(entry, card))?),
            None if has_namesake => Filed::Conflict,
            None => Filed::Added(self.add(card.clone())?),
        })
    }

    /// Gives `entry` the tags of `card`, and nothing else of it.
    pub fn add_tags_of(&mut self, entry: &Entry, card: &Card) -> Result<Arc<Entry>> {
        let mut tagged = entry.card.clone();
        add_tags(&mut tagged.draft.tags, &card.draft.tags);
        self.update(entry, tagged)
    }

    /// Stores this transaction's changes so far, for [`Book::undo_import`].
    pub fn record_import(&self) -> Result<()> {
        self.run(|database| {
            let import: i64 =
                database.query_row("SELECT revision FROM clock", [], |row| row.get(0))?;
            let mut insert = database.prepare("INSERT INTO imports VALUES (?, ?, ?, ?)")?;
            for (id, [before, after]) in &self.change.entries {
                let Some(after) = after else { continue };
                let before = before.as_deref().map(serde_json::to_string).transpose()?;
                insert.execute(params![id, import, after.revision, before])?;
            }
            Ok(())
        })
    }
}

impl Book {
    /// Undoes the latest import that has not been undone. Returns how many entries it put back as
    /// they were, and how many it left alone because they have been changed since.
    pub fn undo_import(&self) -> Result<(usize, usize)> {
        let (all, change) = self.change(|writer| {
            let steps: Vec<(Id, i64, Option<Entry>)> = writer.run(|database| {
                let mut take = database.prepare(
                    "DELETE FROM imports WHERE import = (SELECT max(import) FROM imports)
                     RETURNING id, revision, before",
                )?;
                let steps = take.query_and_then([], |row| {
                    let before = row.get::<_, Option<String>>(2)?;
                    Ok((
                        row.get(0)?,
                        row.get(1)?,
                        before.as_deref().map(serde_json::from_str).transpose()?,
                    ))
                })?;
                steps.collect()
            })?;
            let all = steps.len();
            for (id, revision, before) in steps {
                writer.restore(id, Some(revision), before.map(Arc::new))?;
            }
            Ok(all)
        })?;
        Ok((change.len(), all - change.len()))
    }
}
