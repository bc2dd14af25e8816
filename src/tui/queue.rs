//! The contacts that wait for review, and those just dealt with.

use std::rc::Rc;

use cardfill::unstable::book::Entry;
use cardfill::unstable::contact::Draft;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Status {
    #[default]
    Unsaved,
    Saved,
    Skipped,
}

/// One contact in the queue.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct QueueItem {
    pub draft: Draft,
    pub status: Status,
    /// Its place in the book, once it has one. Saving again then updates that contact.
    pub entry: Option<Entry>,
    /// The paste that it was cut from, shared with the other contacts of that paste.
    pub paste: Option<Rc<str>>,
}

impl QueueItem {
    pub fn new(draft: Draft) -> QueueItem {
        QueueItem { draft, ..QueueItem::default() }
    }

    pub fn is_of(&self, entry: &Entry) -> bool {
        self.entry.as_ref().is_some_and(|own| own.uid == entry.uid)
    }

    pub fn is_unsaved(&self) -> bool {
        self.status == Status::Unsaved
    }
}

/// Items are shared, so a snapshot for undo is cheap even of a whole mailbox.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Queue {
    pub items: Vec<Rc<QueueItem>>,
    /// The item on the screen. Between contacts it is one past the last.
    pub at: usize,
}

impl Queue {
    pub fn current(&self) -> Option<&QueueItem> {
        self.items.get(self.at).map(Rc::as_ref)
    }

    pub fn current_mut(&mut self) -> Option<&mut QueueItem> {
        self.items.get_mut(self.at).map(Rc::make_mut)
    }

    /// The draft of item `at`, for a change that will need saving.
    pub fn draft_mut(&mut self, at: usize) -> &mut Draft {
        let item = Rc::make_mut(&mut self.items[at]);
        item.status = Status::Unsaved;
        &mut item.draft
    }

    pub fn unsaved(&self) -> impl Iterator<Item = &Rc<QueueItem>> {
        self.items.iter().filter(|item| item.is_unsaved() && !item.draft.text.trim().is_empty())
    }

    /// Adds items and goes to the first of them. A queue that was all done starts afresh.
    pub fn add(&mut self, items: impl IntoIterator<Item = QueueItem>) {
        if self.unsaved().next().is_none() {
            self.items.clear();
        }
        self.at = self.items.len();
        self.items.extend(items.into_iter().map(Rc::new));
    }

    /// Goes to the next unsaved item, going round, or else past the end.
    pub fn advance(&mut self) {
        let mut order = (self.at..self.items.len()).chain(0..self.at.min(self.items.len()));
        self.at = order.find(|&at| self.items[at].is_unsaved()).unwrap_or(self.items.len());
    }
}
