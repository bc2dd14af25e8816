//! Changes the state. Nothing here touches a file, the clipboard or the terminal: it returns an
//! [`Effect`] instead, and later hears its [`Outcome`].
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

pub use pastes::{LONGEST_WHOLE, with_line_feeds};

use super::action::Action;
use super::effect::{Effect, Outcome};
use super::keys::Context;
use super::picker::step;
use super::review::Review;
use super::selection::Selection;
use super::state::{App, Mode, Notice};

/// `1 contact`, `2 contacts`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl App {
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
            Mode::Giving(row) => self.in_giving(row, &action),
            Mode::Value { row, input } => self.in_value(row, input, &action),
            Mode::Splitting { cut } => self.in_splitting(cut, &action),
            Mode::Editor(editor) => self.in_editor(editor, &action),
            Mode::Search => return self.in_search(&action),
            Mode::Merge(offer) => return self.in_merge(offer, &action),
            Mode::Export => return self.in_export(&action),
            Mode::Overwrite(free) => return self.in_overwrite(free, &action),
            Mode::Help { .. } if action == Action::Back => {}
            Mode::Help { top } => {
                self.mode = Mode::Help { top: step(top, 1000, &action).unwrap_or(top) }
            }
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
            Undo | Redo => self.travel(*action == Undo),
            PreviousContact | NextContact => self.turn(*action == NextContact),
            _ if self.queue.card().is_none() => {}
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

    /// Takes in what came of an effect.
    pub fn hear(&mut self, outcome: Outcome) -> Option<Effect> {
        match outcome {
            Outcome::Saved { entry, verb } => {
                self.reader.learn(&entry.card.draft, &entry.card.spans);
                self.saved(*entry, verb);
            }
            Outcome::Alike(merge, likeness) => self.offer_merge(*merge, likeness),
            Outcome::Found { first, page } => self.found(first, page),
            Outcome::Deleted(entry) => return self.deleted(entry.map(|entry| *entry)),
            Outcome::Undeleted(entry) => return self.undeleted(&entry),
            Outcome::Exported(summary, path) => self.exported(summary, &path),
            Outcome::InTheWay(free) => self.mode = Mode::Overwrite(free),
            Outcome::Pasted(text) => return self.update(Action::Paste(text)),
            Outcome::Copied { is_certain: true } => {
                self.notice = Notice::success("Copied as a row. Paste it into a spreadsheet.")
            }
            Outcome::Copied { .. } => {
                self.notice =
                    Notice::success("Sent a spreadsheet row to your terminal's clipboard.")
            }
            Outcome::Failed(message) => self.notice = Notice::trouble(message),
        }
        None
    }

    /// Parses the queue's current card, and shows it with nothing selected.
    fn show_card(&mut self) {
        self.review = match self.queue.card() {
            Some(card) => Review::new(&mut self.reader, card.draft.clone()),
            None => Review::default(),
        };
        (self.selection, self.form_row) = (None, None);
    }

    fn travel(&mut self, is_back: bool) {
        let moved = if is_back {
            self.history.undo(&mut self.queue)
        } else {
            self.history.redo(&mut self.queue)
        };
        if !moved {
            self.notice =
                Notice::info(if is_back { "Nothing to undo." } else { "Nothing to redo." });
            return;
        }
        let (earlier, selected, row) =
            (std::mem::take(&mut self.review), self.selected(), self.form_row);
        self.show_card();
        if earlier.draft.text == self.review.draft.text {
            self.review = std::mem::take(&mut self.review).compared_with(&earlier, &(0..0));
            self.selection = selected.and_then(|range| Selection::of(&self.review.words, &range));
            self.form_row = row.map(|row| row.min(self.review.rows(true).len() - 1));
        } else if self.queue.card().is_some_and(|card| !card.is_unsaved()) {
            self.notice =
                Notice::info("This one is in the book. Correct it, and s updates it there.");
            return;
        }
        self.notice = Notice::info(if is_back { "Undone. U redoes it." } else { "Redone." });
    }

    fn copy_row(&mut self) -> Option<Effect> {
        let record = match (&self.browser, self.queue.card()) {
            (Some(browser), _) => browser.entry(browser.row).map(|entry| &entry.card.record),
            (None, Some(_)) => Some(&self.review.reading.record),
            (None, None) => self.saved.last().map(|entry| &entry.card.record),
        };
        self.notice = Notice::info("There is no contact to copy.");
        record.filter(|record| !record.is_empty()).cloned().map(Effect::Copy)
    }
}
