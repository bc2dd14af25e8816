//! Undo and redo. One history covers corrections, pastes and every change to the book.

use std::rc::Rc;

use cardfill::unstable::book::Change;

use crate::tui::action::Action;
use crate::tui::effect::Effect;
use crate::tui::history::step_notice;
use crate::tui::notice::Notice;
use crate::tui::queue::Queue;
use crate::tui::selection::Selection;
use crate::tui::state::{App, Step, Tab};
use crate::tui::wording::counted;

impl App {
    /// Remembers the queue before it is changed.
    pub(super) fn record_step(&mut self) {
        self.record_from(self.queue.clone());
    }

    /// Remembers the queue as it was before a change that has been made.
    pub(super) fn record_from(&mut self, queue: Queue) {
        self.history.record(Step { queue, tab: self.tab, ..Step::default() });
    }

    /// Like [`App::record_step`], for a step that undo should name, and that may have changed the book.
    pub(super) fn record_named(&mut self, report: &str, change: Option<Change>) {
        let (change, report) = (change.map(Rc::new), Some(report.into()));
        self.history.record(Step { queue: self.queue.clone(), change, tab: self.tab, report });
    }

    /// The book goes first. If that fails, the step stays where it is.
    pub(super) fn undo_or_redo(&mut self, action: &Action) -> Option<Effect> {
        match self.history.next(action).and_then(|step| step.change.clone()) {
            Some(change) if !change.is_empty() => Some(Effect::Revert(change, action.clone())),
            _ => self.take_step(action, None),
        }
    }

    /// Moves through the history. `reverted` is what that has just done to the book.
    pub(super) fn take_step(
        &mut self,
        action: &Action,
        reverted: Option<Change>,
    ) -> Option<Effect> {
        self.notice = step_notice(action, false);
        let Step { change, tab, report, .. } = self.history.next(action)?.clone();
        let count = |change: Option<&Change>| change.map_or(0, Change::len);
        let spared = count(change.as_deref()) - count(reverted.as_ref());
        let queue = std::mem::take(&mut self.queue);
        let mut step = Step { queue, change: reverted.map(Rc::new), tab, report: report.clone() };
        self.history.step(&mut step, action);
        self.queue = step.queue;
        self.notice = match (report, *action == Action::Undo) {
            _ if spared > 0 => Notice::error(format!(
                "Another cardfill has since changed {}, which stayed as it is.",
                counted(spared, "contact")
            )),
            (Some(report), true) => Notice::info(format!("Undone: {report} U redoes it.")),
            (Some(report), false) => Notice::info(format!("Redone: {report}")),
            (None, _) => step_notice(action, true),
        };

        let (earlier, selected, row) =
            (std::mem::take(&mut self.review), self.selected(), self.form_row);
        self.show_current();
        if earlier.draft.text == self.review.draft.text {
            self.review = std::mem::take(&mut self.review).compared_with(&earlier, &(0..0));
            self.selection = selected.and_then(|range| Selection::of(&self.review.words, &range));
            self.form_row = row.map(|row| row.min(self.review.rows(true).len() - 1));
        }
        self.tab =
            if tab == Tab::Queue && self.queue.current().is_none() { Tab::Contact } else { tab };
        self.search().filter(|_| tab == Tab::Book)
    }
}
