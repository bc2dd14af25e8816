//! Saving or skipping the contact on the screen, and the offer to merge it.

use std::sync::Arc;

use cardfill::unstable::book::{Card, Change, Entry, Side};

use crate::tui::action::Action;
use crate::tui::effect::{BookEdit, Effect, SaveRequest};
use crate::tui::notice::Notice;
use crate::tui::picker::step;
use crate::tui::queue::Status;
use crate::tui::review::name_of;
use crate::tui::state::{App, MergeOffer, Mode, Tab};
use crate::tui::wording::counted;

impl App {
    fn confirmed_card(&self) -> Card {
        Card::new(&self.review.draft, &self.review.reading)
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

    pub(super) fn saved(
        &mut self,
        entry: Arc<Entry>,
        verb: &str,
        change: Change,
    ) -> Option<Effect> {
        self.reader.learn(&entry.card.draft, &entry.card.spans);
        let report = format!("{verb} {}.", name_of(&entry.card.record));
        self.record_named(&report, Some(change.clone()));
        self.queue.mark_saved(vec![(self.queue.at, entry)], &change);
        self.notice = Notice::success(match self.queue.unsaved().count() {
            0 => report,
            left => format!("{report} {} to go.", counted(left, "contact")),
        });
        self.move_on()
    }

    pub(super) fn skip(&mut self) -> Option<Effect> {
        if self.queue.current()?.is_unsaved() {
            let name = name_of(&self.review.reading.record);
            let report = match self.queue.current()?.entry {
                Some(_) => format!("Dropped the changes to {name}."),
                None => format!("Skipped {name}."),
            };
            self.record_named(&report, None);
            self.queue.item_mut(self.queue.at).status = Status::Skipped;
            self.notice = Notice::info(report + " u undoes it.");
        }
        self.move_on()
    }

    /// Leaves the current item: for the book if it came from there, or else for what is next.
    fn move_on(&mut self) -> Option<Effect> {
        let is_from_book = self.queue.current()?.is_from_book;
        if is_from_book {
            self.queue.items.remove(self.queue.at);
            self.queue.advance();
            self.show_current();
            return self.search();
        }
        if self.ends_paste_with_leftovers() {
            self.show_current();
            self.open_leftovers();
        } else {
            self.go_to_next_unsaved();
        }
        None
    }

    /// Whether the current item was saved as the last of its paste, and some of that is left over.
    /// Older contacts may be waiting, but it is this one that a leftover may belong to.
    fn ends_paste_with_leftovers(&self) -> bool {
        let saved = self.queue.current().filter(|item| item.status == Status::Saved);
        saved.and_then(|item| item.paste.as_ref()).is_some_and(|paste| {
            self.queue.leftovers.iter().any(|leftover| paste.contains(&leftover.value))
                && self.queue.unsaved().all(|item| item.paste.as_ref() != Some(paste))
        })
    }

    /// When the last contact is done, whatever is left over comes up by itself.
    pub(super) fn go_to_next_unsaved(&mut self) {
        self.queue.advance();
        self.show_current();
        if self.queue.current().is_none() {
            self.tab = Tab::Contact;
            if !self.queue.leftovers.is_empty() {
                self.open_leftovers();
            }
        }
    }

    pub(super) fn in_merge(
        &mut self,
        mut offer: Box<MergeOffer>,
        action: &Action,
    ) -> Option<Effect> {
        let is_within_book = self.tab == Tab::Book;
        let differences = &mut offer.merge.differences;
        offer.row = step(offer.row, differences.len(), action).unwrap_or(offer.row);
        match action {
            Action::Back => return None,
            Action::Skip | Action::KeepBoth if is_within_book => return None,
            Action::Skip => return self.skip(),
            Action::KeepBoth => {
                return Some(Effect::Save(SaveRequest::New(self.confirmed_card()).into()));
            }
            Action::Accept => {}
            Action::Replace => {
                differences.iter_mut().for_each(|value| value.keep = value.side == Side::New)
            }
            _ => {
                if let Some(difference) = differences.get_mut(offer.row) {
                    difference.keep ^= matches!(action, Action::Confirm | Action::ClickRow(_));
                }
                self.mode = Mode::Merge(offer);
                return None;
            }
        }
        Some(if is_within_book {
            let report = format!("Merged them as {}.", name_of(&offer.merge.card().record));
            Effect::Edit(BookEdit::Merge(offer.merge).into(), report)
        } else {
            Effect::Save(SaveRequest::Merged(offer.merge.into()).into())
        })
    }
}
