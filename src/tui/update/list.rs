//! The list of the queue: saving all contacts that are sure, and discarding all.

use std::sync::Arc;

use cardfill::unstable::ParallelMap;
use cardfill::unstable::book::{Card, Change, Entry};

use crate::tui::action::Action;
use crate::tui::effect::{Effect, ItemToSave};
use crate::tui::notice::Notice;
use crate::tui::picker::step;
use crate::tui::queue::{Status, Summary};
use crate::tui::review::Review;
use crate::tui::state::{App, Tab};
use crate::tui::wording::counted;

/// How many items on each side of the highlighted one are parsed for the list. That takes well under
/// a second, and covers the whole of most queues.
const MARGIN: usize = 300;

impl App {
    /// Parses the items at `places` on all cores, and keeps what `take` makes of each.
    pub(super) fn review_each<T: Send>(
        &self,
        places: &[usize],
        take: impl Fn(Review) -> T + Sync,
    ) -> Vec<T> {
        let (reader, drafts) = (&self.reader, places.iter().map(|&at| &self.queue.items[at].draft));
        drafts.par_map(|draft| take(Review::new(&mut reader.clone(), draft.clone()))).collect()
    }

    /// While the list is shown, works out the rows that it may need.
    pub(super) fn summarise_list(&mut self) {
        if self.tab != Tab::Queue {
            return;
        }
        let (items, at) = (&self.queue.items, self.queue.at);
        let near = at.saturating_sub(MARGIN)..items.len().min(at + MARGIN);
        let missing: Vec<usize> = near.filter(|&at| items[at].summary.get().is_none()).collect();
        for (&at, summary) in
            missing.iter().zip(self.review_each(&missing, |review| review.summary()))
        {
            items[at].summary.get_or_init(|| summary);
        }
    }

    pub(super) fn in_list(&mut self, action: &Action) -> Option<Effect> {
        match action {
            Action::Accept => self.tab = Tab::Contact,
            Action::ClickRow(row) if *row == self.queue.at => self.tab = Tab::Contact,
            Action::SaveAll => return self.save_all(),
            Action::DiscardAll => self.discard_all(),
            _ => {
                self.queue.at = step(self.queue.at, self.queue.items.len(), action)?;
                self.show_current();
            }
        }
        None
    }

    fn save_all(&mut self) -> Option<Effect> {
        let places: Vec<usize> = self.queue.unsaved_places().collect();
        let cards = self.review_each(&places, |review| {
            review.is_sure().then(|| Card::new(&review.draft, &review.reading))
        });
        let to_save = |(at, card): (usize, Option<Card>)| {
            Some(ItemToSave { at, entry: self.queue.items[at].entry.clone(), card: card? })
        };
        let items: Vec<ItemToSave> = places.into_iter().zip(cards).filter_map(to_save).collect();
        if items.is_empty() {
            self.notice = Notice::info("None is sure. Enter opens one, and s saves it as it is.");
            return None;
        }
        Some(Effect::SaveAll(items))
    }

    pub(super) fn saved_all(
        &mut self,
        saved: Vec<(usize, Arc<Entry>)>,
        merged: usize,
        conflicts: &[usize],
        change: Change,
    ) {
        let mut report = format!("Saved {}", counted(saved.len(), "contact"));
        report += &if merged > 0 {
            format!("; {merged} merged with someone in the book.")
        } else {
            ".".into()
        };
        saved.iter().for_each(|(_, entry)| self.reader.learn(&entry.card.draft, &entry.card.spans));
        self.record_named(&report, Some(change.clone()));
        self.queue.mark_saved(saved, &change);
        for (&at, summary) in
            conflicts.iter().zip(self.review_each(conflicts, |review| review.summary()))
        {
            self.queue.item_mut(at).summary =
                Summary { doubts: "may be in the book".into(), ..summary }.into();
        }
        self.notice = Notice::success(match self.queue.unsaved().count() {
            0 => report,
            left => format!("{report} {left} to review."),
        });
        (self.queue.at, self.tab) = (0, Tab::Contact);
        self.go_to_next_unsaved();
    }

    fn discard_all(&mut self) {
        let places: Vec<usize> = self.queue.unsaved_places().collect();
        let report = format!("Discarded {}.", counted(places.len(), "unsaved contact"));
        self.record_named(&report, None);
        places.into_iter().for_each(|at| self.queue.item_mut(at).status = Status::Skipped);
        self.queue.leftovers.clear();
        self.go_to_next_unsaved();
        self.notice = Notice::info(report + " u undoes it.");
    }
}
