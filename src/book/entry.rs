//! What the book keeps of a contact.

use serde::{Deserialize, Serialize};

use crate::contact::{Draft, Reading, Record, Span};
use crate::export::{Item, Paste};
use crate::text::tidy;

/// The number of an entry in its book. Later entries have higher ones.
pub type Id = i64;

/// One version of a contact: a draft as it stood when it was saved. Its JSON is part of the book's format.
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
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    /// The UID of the card that it came from, or else a new UUID. It never changes, so
    /// an address book knows the contact in a second export.
    pub uid: String,
    pub card: Card,
    /// The versions that edits and merges replaced, oldest first.
    pub earlier: Vec<Card>,
    /// Names this state of the entry: no other state in the book has the same number.
    pub revision: i64,
    /// The revision at which it was first saved, which is its place in exports.
    pub id: Id,
}

impl Entry {
    /// Every version, the present one first.
    pub fn versions(&self) -> impl Iterator<Item = &Card> {
        std::iter::once(&self.card).chain(self.earlier.iter().rev())
    }

    /// The last version of each earlier text, oldest first. Its labels overrule those before it.
    pub(super) fn earlier_texts(&self) -> impl Iterator<Item = &Card> {
        let is_last = |&(at, card): &(usize, &Card)| {
            let mut later = self.earlier[at + 1..].iter().chain([&self.card]);
            later.all(|other| other.draft.text != card.draft.text)
        };
        self.earlier.iter().enumerate().filter(is_last).map(|(_, card)| card)
    }

    /// The entry as an exporter takes it.
    pub fn item(&self) -> Item<'_> {
        let Card { draft, spans, record } = &self.card;
        // The entry's own UID is unique in the book, which that of a card need not be.
        let mut item =
            Item { uid: Some(&self.uid), source_uid: None, ..Item::of_draft(draft, record, spans) };
        item.pastes.extend(self.earlier_texts().map(|card| Paste {
            text: &card.draft.text,
            pins: &card.draft.pins,
            spans: &card.spans,
        }));
        item
    }
}

/// A tag as it is compared: in small letters, with `_` for a space. `C++` and `C#` stay apart.
pub(super) fn tag_key(tag: &str) -> String {
    tidy(tag).to_lowercase().replace(' ', "_")
}

/// Whether `tag` is among `tags`, whatever its case.
pub fn has_tag(tags: &[String], tag: &str) -> bool {
    tags.iter().any(|known| tag_key(known) == tag_key(tag))
}

/// Adds those of `more` that are new.
pub fn add_tags(tags: &mut Vec<String>, more: &[String]) {
    for tag in more.iter().map(|tag| tidy(tag)).filter(|tag| !tag.is_empty()) {
        if !has_tag(tags, &tag) {
            tags.push(tag);
        }
    }
}
