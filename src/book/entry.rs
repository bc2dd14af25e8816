//! What the book keeps of a contact.

use serde::{Deserialize, Serialize};

use crate::contact::{Draft, Reading, Record, Span};
use crate::export::{Item, Paste};

/// A paste as it stood when it was saved. Its JSON is part of the book's format.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Card {
    pub draft: Draft,
    /// The spans that the person saw and confirmed. A later model may parse the draft otherwise.
    pub spans: Vec<Span>,
    pub record: Record,
}

impl Card {
    /// Confirms `reading`, which is the parse of `draft`.
    pub fn new(draft: &Draft, reading: &Reading) -> Card {
        Card { draft: draft.clone(), spans: reading.spans.clone(), record: reading.record.clone() }
    }
}

/// A contact in the book.
#[derive(Debug, Clone, PartialEq)]
pub struct Entry {
    /// A UUID that never changes, so an address book knows the contact in a second export.
    pub uid: String,
    pub card: Card,
    /// The cards that merges replaced, oldest first.
    pub earlier: Vec<Card>,
    /// Grows with every save or update in the book, and is never used twice.
    pub revision: i64,
    /// The revision at which it was first saved, which is its place in exports.
    pub(super) id: i64,
}

impl Entry {
    /// The entry as an exporter takes it.
    pub fn item(&self) -> Item<'_> {
        let cards = std::iter::once(&self.card).chain(&self.earlier);
        let pastes = cards.map(|card| Paste {
            text: &card.draft.text,
            pins: &card.draft.pins,
            spans: &card.spans,
        });
        Item { uid: Some(&self.uid), pastes: pastes.collect(), ..Item::new(&self.card.record) }
    }
}
