//! Changes the state. Nothing here touches a file, the clipboard or the terminal: it returns an
//! [`Effect`] instead, and later receives its [`Outcome`].
//!
//! The mode is taken out of the state while it handles an action. A handler that does not put it
//! back has closed it.

mod book;
mod column;
mod correct;
mod editor;
mod export;
mod pastes;
mod recut;

pub use pastes::{MAX_WHOLE_PASTE_BYTES, with_line_feeds};

use super::action::Action;
use super::effect::{Effect, Outcome};
use super::history::step_notice;
use super::keys::Context;
use super::notice::Notice;
use super::picker::scrolled;
use super::review::Review;
use super::selection::Selection;
use super::state::{App, Mode};

impl App {
    /// Applies an action, and returns the effect that it needs, if any.
    pub fn update(&mut self, action: Action) -> Option<Effect> {
        self.notice = None;
        let context = self.context();
        let is_one_line = |text: &str| !text.trim().contains(['\r', '\n']);
        let action = match action {
            Action::Quit => {
                self.is_done = true;
                action
            }
            Action::ReadClipboard => return Some(Effect::ReadClipboard),
            Action::Paste(_) | Action::Type(_) if context == Context::Editor => action,
            Action::Paste(text)
                if context.takes_letters() && context != Context::Picker && is_one_line(&text) =>
            {
                Action::Type(text.trim().into())
            }
            Action::Type(ref text) if context.takes_letters() && is_one_line(text) => action,
            Action::Type(text) if text.trim().is_empty() => return None,
            Action::Paste(ref text) | Action::Type(ref text) => {
                (self.mode, self.browser) = (Mode::Main, None);
                if matches!(action, Action::Paste(_)) {
                    self.paste(text)
                } else {
                    self.type_new(text)
                }
                return None;
            }
            _ => action,
        };
        match std::mem::take(&mut self.mode) {
            Mode::Main => return self.in_main(&action),
            Mode::Picker(picking) => self.in_picker(picking, &action),
            Mode::Moving { lines, owners } => self.in_moving(lines, owners, &action),
            Mode::Assigning(row) => self.in_assigning(row, &action),
            Mode::Value { row, input } => self.in_value(row, input, &action),
            Mode::Splitting { cut } => self.in_splitting(cut, &action),
            Mode::Editor(editor) => self.in_editor(editor, &action),
            Mode::Search => return self.in_search(&action),
            Mode::Merge(offer) => return self.in_merge(offer, &action),
            Mode::Export => return self.in_export(&action),
            Mode::Help { .. } if action == Action::Back => {}
            Mode::Help { top } => self.mode = Mode::Help { top: scrolled(top, &action) },
        }
        None
    }

    fn in_main(&mut self, action: &Action) -> Option<Effect> {
        use Action::*;
        match action {
            Quit => {}
            Help => self.mode = Mode::Help { top: 0 },
            Export => self.open_export(),
            CopyRow => return self.copy_row(),
            _ if self.browser.is_some() => return self.in_book(action),
            Book => return self.open_book(),
            Undo | Redo => self.undo_or_redo(action),
            PreviousContact | NextContact => self.go_to_neighbour(*action == NextContact),
            _ if self.queue.current().is_none() => {}
            Save => return self.save(),
            Skip => self.skip(),
            MoveLine => self.choose_owner(),
            FixColumn => self.fix_column(),
            EditText => self.edit_text(),
            SplitContact | JoinContacts | LineToPrevious | LineToNext | WholePaste => {
                self.recut(action)
            }
            _ => match self.form_row {
                Some(row) => self.in_form(row, action),
                None => self.in_text(action),
            },
        }
        None
    }

    /// Applies the outcome of an effect, which may lead to another.
    pub fn on_outcome(&mut self, outcome: Outcome) -> Option<Effect> {
        match outcome {
            Outcome::Saved { entry, verb } => {
                self.reader.learn(&entry.card.draft, &entry.card.spans);
                self.saved(*entry, verb);
            }
            Outcome::PossibleDuplicate(merge, likeness) => self.offer_merge(*merge, likeness),
            Outcome::Found { first, results } => self.found(first, results),
            Outcome::Deleted(entry) => return self.deleted(entry.map(|entry| *entry)),
            Outcome::Undeleted(entry) => return self.undeleted(&entry),
            Outcome::Exported(summary, path) => self.exported(summary, &path),
            Outcome::FileExists(free) => self.export.file.free_name = Some(free),
            Outcome::Pasted(text) => return self.update(Action::Paste(text)),
            Outcome::Copied { is_certain: true } => {
                self.notice = Notice::success("Copied as a row. Paste it into a spreadsheet.")
            }
            Outcome::Copied { .. } => {
                self.notice =
                    Notice::success("Sent a spreadsheet row to your terminal's clipboard.")
            }
            Outcome::Failed(message) => self.notice = Notice::error(message),
        }
        None
    }

    /// Parses the queue's current card, and shows it with nothing selected.
    fn show_current(&mut self) {
        self.review = match self.queue.current() {
            Some(card) => Review::new(&mut self.reader, card.draft.clone()),
            None => Review::default(),
        };
        (self.selection, self.form_row) = (None, None);
    }

    fn undo_or_redo(&mut self, action: &Action) {
        let has_moved = self.history.step(&mut self.queue, action);
        self.notice = step_notice(action, has_moved);
        if !has_moved {
            return;
        }
        let (earlier, selected, row) =
            (std::mem::take(&mut self.review), self.selected(), self.form_row);
        self.show_current();
        if earlier.draft.text == self.review.draft.text {
            self.review = std::mem::take(&mut self.review).compared_with(&earlier, &(0..0));
            self.selection = selected.and_then(|range| Selection::of(&self.review.words, &range));
            self.form_row = row.map(|row| row.min(self.review.rows(true).len() - 1));
        } else if self.queue.current().is_some_and(|card| !card.is_unsaved()) {
            self.notice =
                Notice::info("This one is in the book. Correct it, and s updates it there.");
        }
    }

    fn copy_row(&mut self) -> Option<Effect> {
        let record = match (&self.browser, self.queue.current()) {
            (Some(browser), _) => browser.entry(browser.row).map(|entry| &entry.card.record),
            (None, Some(_)) => Some(&self.review.reading.record),
            (None, None) => self.saved.last().map(|entry| &entry.card.record),
        };
        self.notice = Notice::info("There is no contact to copy.");
        record.filter(|record| !record.is_empty()).cloned().map(Effect::Copy)
    }
}
