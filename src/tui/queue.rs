//! The contacts that wait for review, and those just dealt with.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use cardfill::unstable::book::{Change, Entry, Unsaved};
use cardfill::unstable::contact::Draft;
use cardfill::unstable::input::Leftover;
use rustc_hash::FxHashSet;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Status {
    #[default]
    Unsaved,
    Saved,
    Skipped,
}

/// One contact in the queue.
#[derive(Debug, Clone, Default)]
pub struct QueueItem {
    pub draft: Draft,
    pub status: Status,
    /// Its place in the book, once it has one. Saving again then updates that contact.
    pub entry: Option<Arc<Entry>>,
    /// The paste that it was cut from, shared with the other contacts of that paste.
    pub paste: Option<Rc<str>>,
    /// Whether it was opened from the book's screen, which comes back when it is done.
    pub is_from_book: bool,
    /// Its row in the queue's list, once that has been needed.
    pub summary: OnceCell<Summary>,
}

#[derive(Debug, Clone, Default)]
pub struct Summary {
    pub name: String,
    /// The company or the e-mail address, which tells namesakes apart.
    pub detail: String,
    /// What is in doubt, in a few words. Empty if nothing is.
    pub doubts: String,
}

impl QueueItem {
    pub fn new(draft: Draft) -> QueueItem {
        QueueItem { draft, ..QueueItem::default() }
    }

    /// Whether it is unsaved and holds something to save.
    fn is_waiting(&self) -> bool {
        self.is_unsaved() && !Unsaved::is_blank(&self.draft)
    }

    pub fn is_unsaved(&self) -> bool {
        self.status == Status::Unsaved
    }
}

/// All that undo restores. Items are shared, so a snapshot is cheap even of a whole mailbox.
#[derive(Debug, Clone, Default)]
pub struct Queue {
    pub items: Vec<Rc<QueueItem>>,
    /// The item on the screen. Between contacts it is one past the last.
    pub at: usize,
    /// Phones and e-mail addresses of the pastes that are in no contact.
    pub leftovers: Vec<Leftover>,
    /// What was saved since the form opened, oldest first.
    pub saved: Vec<Arc<Entry>>,
}

impl Queue {
    pub fn current(&self) -> Option<&QueueItem> {
        self.items.get(self.at).map(Rc::as_ref)
    }

    /// Item `at`, for a change.
    pub fn item_mut(&mut self, at: usize) -> &mut QueueItem {
        let item = Rc::make_mut(&mut self.items[at]);
        item.summary.take();
        item
    }

    /// The draft of item `at`, for a change that will need saving.
    pub fn draft_mut(&mut self, at: usize) -> &mut Draft {
        let item = self.item_mut(at);
        item.status = Status::Unsaved;
        &mut item.draft
    }

    /// The places of the items that still need saving.
    pub fn unsaved_places(&self) -> impl Iterator<Item = usize> {
        (0..self.items.len()).filter(|&at| self.items[at].is_waiting())
    }

    pub fn unsaved(&self) -> impl Iterator<Item = &Rc<QueueItem>> {
        self.unsaved_places().map(|at| &self.items[at])
    }

    /// Whether `other` has the very same items and leftovers. It compares no draft, so it is quick.
    pub fn is_identical(&self, other: &Queue) -> bool {
        self.leftovers == other.leftovers
            && self.items.iter().map(Rc::as_ptr).eq(other.items.iter().map(Rc::as_ptr))
    }

    /// Adds items and goes to the first of them. Those that are done leave the queue, except the
    /// rows of an unfinished table, since a fix to a column may still reach them.
    pub fn add(&mut self, items: impl IntoIterator<Item = QueueItem>) {
        let table_of = |item: &QueueItem| item.draft.row.as_ref().map(|row| row.table);
        let unfinished: FxHashSet<u64> = self.unsaved().filter_map(|item| table_of(item)).collect();
        self.items.retain(|item| {
            item.is_waiting() || table_of(item).is_some_and(|it| unfinished.contains(&it))
        });
        self.at = self.items.len();
        self.items.extend(items.into_iter().map(Rc::new));
    }

    /// Goes to the next unsaved item, going round, or else past the end.
    pub fn advance(&mut self) {
        let mut order = (self.at..self.items.len()).chain(0..self.at.min(self.items.len()));
        self.at = order.find(|&at| self.items[at].is_unsaved()).unwrap_or(self.items.len());
    }

    /// Notes that items have been saved as these entries.
    pub fn mark_saved(&mut self, entries: Vec<(usize, Arc<Entry>)>, change: &Change) {
        for (at, entry) in &entries {
            let item = self.item_mut(*at);
            (item.draft, item.status) = (entry.card.draft.clone(), Status::Saved);
            item.entry = Some(entry.clone());
        }
        self.saved.extend(entries.into_iter().map(|(_, entry)| entry));
        let mut seen = FxHashSet::default();
        self.saved = self.saved.drain(..).rev().filter(|entry| seen.insert(entry.id)).collect();
        self.saved.reverse();
        self.follow(change);
    }

    /// Brings the saved items up to date with a change to the book.
    pub fn follow(&mut self, change: &Change) {
        let latest =
            |entry: Arc<Entry>| change.outcome_for(entry.id).map_or(Some(entry), |it| it.cloned());
        self.saved = self.saved.drain(..).filter_map(latest).collect();
        for at in 0..self.items.len() {
            let entry =
                self.items[at].entry.as_ref().filter(|_| self.items[at].status == Status::Saved);
            let Some(outcome) = entry.and_then(|entry| change.outcome_for(entry.id)) else {
                continue;
            };
            let item = self.item_mut(at);
            item.entry = outcome.cloned();
            match outcome {
                Some(entry) => item.draft = entry.card.draft.clone(),
                None => item.status = Status::Skipped,
            }
        }
    }
}
