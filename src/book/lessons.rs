//! The personal layer, as the book keeps it.
//!
//! Nothing is stored for it: it is learned anew from the corrected entries whenever it is wanted.
//! So deleting a contact deletes its lessons, and resetting only moves a mark past all entries.

use super::rows::select;
use super::store::Book;
use crate::Result;
use crate::contact::Lessons;

/// Only the latest so many corrected entries are read, which keeps the form's start quick.
const MAX_LESSON_ENTRIES: i64 = 1000;

impl Book {
    /// What the corrections that were saved since the last reset teach.
    pub fn lessons(&self) -> Result<Lessons> {
        let condition =
            "has_pins AND revision > (SELECT forgotten FROM clock) ORDER BY revision DESC LIMIT ?";
        let entries = self.read(|database| select(database, condition, [MAX_LESSON_ENTRIES]))?;
        let mut lessons = Lessons::default();
        for card in
            entries.iter().rev().flat_map(|entry| entry.earlier_texts().chain([&entry.card]))
        {
            lessons.learn(&card.draft, &card.spans);
        }
        Ok(lessons)
    }

    /// Stops learning from the entries saved so far. They keep their pins.
    pub fn forget_lessons(&self) -> Result<()> {
        self.write(|database| Ok(database.execute_batch("UPDATE clock SET forgotten = revision")?))
    }
}
