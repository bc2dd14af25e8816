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
pub struct Card {
    pub draft: Draft,
    pub status: Status,
    /// Its place in the book, once it has one. Saving again then updates that contact.
    pub entry: Option<Entry>,
    /// The paste that it was cut from, shared with the other contacts of that paste.
    pub paste: Option<Rc<str>>,
}

impl Card {
    pub fn new(draft: Draft) -> Card {
        Card { draft, ..Card::default() }
    }

    pub fn is_of(&self, entry: &Entry) -> bool {
        self.entry.as_ref().is_some_and(|own| own.uid == entry.uid)
    }

    pub fn is_unsaved(&self) -> bool {
        self.status == Status::Unsaved
    }
}

/// Cards are shared, so a snapshot for undo is cheap even of a whole mailbox.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Queue {
    pub cards: Vec<Rc<Card>>,
    /// The card on the screen. Between contacts it is one past the last.
    pub at: usize,
}

impl Queue {
    pub fn card(&self) -> Option<&Card> {
        self.cards.get(self.at).map(Rc::as_ref)
    }

    pub fn card_mut(&mut self) -> Option<&mut Card> {
        self.cards.get_mut(self.at).map(Rc::make_mut)
    }

    /// The draft of card `at`, for a change that will need saving.
    pub fn draft_mut(&mut self, at: usize) -> &mut Draft {
        let card = Rc::make_mut(&mut self.cards[at]);
        card.status = Status::Unsaved;
        &mut card.draft
    }

    pub fn unsaved(&self) -> impl Iterator<Item = &Rc<Card>> {
        self.cards.iter().filter(|card| card.is_unsaved() && !card.draft.text.trim().is_empty())
    }

    /// Adds cards and goes to the first of them. A queue that was all done starts afresh.
    pub fn add(&mut self, cards: impl IntoIterator<Item = Card>) {
        if self.unsaved().next().is_none() {
            self.cards.clear();
        }
        self.at = self.cards.len();
        self.cards.extend(cards.into_iter().map(Rc::new));
    }

    /// Goes to the next unsaved card, going round, or else past the end.
    pub fn advance(&mut self) {
        let mut order = (self.at..self.cards.len()).chain(0..self.at.min(self.cards.len()));
        self.at = order.find(|&at| self.cards[at].is_unsaved()).unwrap_or(self.cards.len());
    }
}
