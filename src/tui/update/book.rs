//! Saving and merging, and the book's screen: searching, reopening and deleting.

use std::rc::Rc;

use cardfill::unstable::book::{self, Entry, Likeness, Merge, SearchResults, Side};
use cardfill::unstable::contact::{Draft, Example};
use cardfill::unstable::eval::contacts::wrong_fields;

use crate::tui::action::Action;
use crate::tui::effect::{Effect, SaveRequest};
use crate::tui::history::History;
use crate::tui::notice::Notice;
use crate::tui::picker::step;
use crate::tui::queue::{QueueItem, Status};
use crate::tui::review::name_of;
use crate::tui::state::{App, Browser, MergeOffer, Mode};
use crate::tui::wording::counted;

/// How many matches are at hand on each side of the highlighted one: more than a screen shows.
const MARGIN: usize = 150;

impl App {
    pub(super) fn confirmed_card(&self) -> book::Card {
        book::Card::new(&self.review.draft, &self.review.reading)
    }

    pub(super) fn save(&mut self) -> Option<Effect> {
        if self.review.reading.record.is_empty() {
            self.notice =
                Notice::error("There is no field to save. Label some words, or skip this with x.");
            return None;
        }
        let request = match self.queue.current()?.entry.clone() {
            Some(entry) => SaveRequest::Over(entry, self.confirmed_card()),
            None => SaveRequest::Checked(self.confirmed_card()),
        };
        Some(Effect::Save(request.into()))
    }

    pub(super) fn saved(&mut self, entry: Entry, verb: &str) {
        let name = name_of(&entry.card.record);
        if let Some(card) = self.queue.current_mut() {
            (card.draft, card.status) = (entry.card.draft.clone(), Status::Saved);
            card.entry = Some(entry.clone());
        }
        self.saved.retain(|earlier| earlier.uid != entry.uid);
        self.saved.push(entry);
        // Undo does not reach into the book. Its one step leads back to the saved contact.
        self.history = History::default();
        self.history.record(self.queue.clone());
        self.queue.advance();
        self.show_current();
        self.mode = Mode::Main;
        self.notice = Notice::success(match self.queue.unsaved().count() {
            0 => format!("{verb} {name}."),
            left => format!("{verb} {name}. {} to go.", counted(left, "contact")),
        });
    }

    pub(super) fn offer_merge(&mut self, merge: Merge, likeness: Likeness) {
        self.mode = Mode::Merge(Box::new(MergeOffer { merge, likeness, row: 0 }));
    }

    pub(super) fn in_merge(
        &mut self,
        mut offer: Box<MergeOffer>,
        action: &Action,
    ) -> Option<Effect> {
        let differences = &mut offer.merge.differences;
        offer.row = step(offer.row, differences.len(), action).unwrap_or(offer.row);
        let request = match action {
            Action::Back => return None,
            Action::Skip => {
                self.skip();
                return None;
            }
            Action::Accept => SaveRequest::Merged(offer.merge),
            Action::KeepBoth => SaveRequest::New(self.confirmed_card()),
            Action::Replace => {
                differences.iter_mut().for_each(|value| value.keep = value.side == Side::New);
                SaveRequest::Merged(offer.merge)
            }
            _ => {
                differences[offer.row].keep ^=
                    matches!(action, Action::Confirm | Action::ClickRow(_));
                self.mode = Mode::Merge(offer);
                return None;
            }
        };
        Some(Effect::Save(request.into()))
    }

    /// The screen opens when the first matches arrive, so not at all if the book cannot be read.
    pub(super) fn open_book(&mut self) -> Option<Effect> {
        Some(Effect::Search { query: String::new(), rows: 0..2 * MARGIN })
    }

    fn search(&self) -> Option<Effect> {
        let browser = self.browser.as_ref()?;
        let rows = browser.row.saturating_sub(2 * MARGIN)..browser.row + 2 * MARGIN;
        Some(Effect::Search { query: browser.query.text.clone(), rows })
    }

    pub(super) fn found(&mut self, first: usize, results: SearchResults) {
        let browser = self.browser.get_or_insert_with(Browser::default);
        if browser.query.text.is_empty() {
            self.book_size = Some(results.total);
        }
        browser.row = browser.row.min(results.total.saturating_sub(1));
        (browser.first, browser.results) = (first, results);
    }

    pub(super) fn in_book(&mut self, action: &Action) -> Option<Effect> {
        let browser = self.browser.as_mut()?;
        let entry = browser.entry(browser.row).cloned();
        match action {
            Action::Search => self.mode = Mode::Search,
            Action::Back if browser.query.text.is_empty() => self.browser = None,
            Action::Back => return self.in_search(action),
            Action::Accept => self.reopen(entry?),
            Action::ClickRow(row) if *row == browser.row => self.reopen(entry?),
            Action::Remove => return Some(Effect::Delete { uid: entry?.uid }),
            Action::Undo => {
                self.notice = Notice::info("No deletion to undo.");
                return Some(Effect::Undelete(self.deleted.last()?.clone().into()));
            }
            _ => {
                browser.row = step(browser.row, browser.results.total, action)?;
                let last = (browser.row + MARGIN).min(browser.results.total.checked_sub(1)?);
                let is_at_hand = |row| browser.entry(row).is_some();
                if !(is_at_hand(browser.row.saturating_sub(MARGIN)) && is_at_hand(last)) {
                    return self.search();
                }
            }
        }
        None
    }

    pub(super) fn in_search(&mut self, action: &Action) -> Option<Effect> {
        let browser = self.browser.as_mut()?;
        match action {
            Action::Accept => return None,
            Action::Back => *browser = Browser::default(),
            Action::ClickRow(_) => return self.in_book(action),
            _ => {
                self.mode = Mode::Search;
                if !browser.query.apply(action) {
                    return self.in_book(action);
                }
                browser.row = 0;
            }
        }
        self.search()
    }

    pub(super) fn deleted(&mut self, entry: Option<Entry>) -> Option<Effect> {
        if let Some(entry) = entry {
            self.notice =
                Notice::info(format!("Deleted {}. u brings it back.", name_of(&entry.card.record)));
            self.saved.retain(|saved| saved.uid != entry.uid);
            for card in
                self.queue.items.iter_mut().filter(|card| card.is_of(&entry) && !card.is_unsaved())
            {
                Rc::make_mut(card).status = Status::Skipped;
            }
            self.deleted.push(entry);
        }
        self.search()
    }

    pub(super) fn undeleted(&mut self, entry: &Entry) -> Option<Effect> {
        self.deleted.pop();
        self.notice = Notice::success(format!("{} is back.", name_of(&entry.card.record)));
        self.search()
    }

    fn reopen(&mut self, entry: Entry) {
        self.browser = None;
        if let Some(at) =
            self.queue.items.iter().position(|card| card.is_of(&entry) && card.is_unsaved())
        {
            self.queue.at = at;
            return self.show_current();
        }
        let draft = self.as_it_was_saved(&entry.card);
        self.enqueue([QueueItem { draft, status: Status::Saved, entry: Some(entry), paste: None }]);
        self.notice =
            Notice::info("Reopened with its pins. s saves your changes, and x closes it.");
    }

    /// The card's draft, pinned wherever today's model would read it otherwise than it was saved.
    fn as_it_was_saved(&mut self, card: &book::Card) -> Draft {
        let saved = Example {
            text: card.draft.text.clone(),
            spans: card.spans.clone(),
            ..Example::default()
        };
        let mut draft = card.draft.clone();
        for _ in 0..=2 * saved.spans.len() {
            let Ok(reading) = self.reader.read(&draft) else { break };
            match wrong_fields(&saved, &reading.spans).as_slice() {
                [] => break,
                pins => draft.pins.extend(pins),
            }
        }
        draft
    }
}
