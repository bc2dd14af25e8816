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
mod leftovers;
mod list;
mod notes;
mod pastes;
mod recut;
mod save;
mod undo;

pub use pastes::MAX_WHOLE_PASTE_BYTES;

use cardfill::Record;

use super::action::Action;
use super::effect::{Effect, Outcome};
use super::keys::Context;
use super::notice::Notice;
use super::picker::scrolled;
use super::review::Review;
use super::state::{App, Mode, Tab};

impl App {
    /// Applies an action, and returns the effect that it needs, if any.
    pub fn update(&mut self, action: Action) -> Option<Effect> {
        let effect = self.apply(action);
        self.summarise_list();
        effect
    }

    fn apply(&mut self, action: Action) -> Option<Effect> {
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
                (self.mode, self.tab) = (Mode::Main, Tab::Contact);
                if matches!(action, Action::Paste(_)) {
                    return self.paste(text);
                }
                self.type_new(text);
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
            Mode::Editor(editor) => return self.in_editor(editor, &action),
            Mode::Notes(prompt) => return self.in_prompt(prompt, &action),
            Mode::Leftovers(row) => return self.in_leftovers(row, &action),
            Mode::Versions(entry, row) => return self.in_versions(entry, row, &action),
            Mode::QrCode(_) => {}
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
            CopyRow => return self.record_in_view().map(Effect::Copy),
            // Between contacts it may be the start of `Quentin` or `Ursula`.
            QrCode | Redo if self.context() == Context::Ready && self.has_no_use_for(action) => {
                self.type_new(if *action == Redo { "U" } else { "Q" })
            }
            QrCode => self.mode = Mode::QrCode(self.record_in_view()?),
            Undo | Redo => return self.undo_or_redo(action),
            Tags | Note => self.open_prompt(action),
            _ if self.tab == Tab::Book => return self.in_book(action),
            Book => return self.open_book(),
            Leftovers => self.open_leftovers(),
            PreviousContact | NextContact => self.go_to_neighbour(*action == NextContact),
            _ if self.queue.current().is_none() => {}
            Save => return self.save(),
            Skip => return self.skip(),
            _ if self.tab == Tab::Queue => return self.in_list(action),
            Back if self.selection.is_none()
                && self.form_row.is_none()
                && self
                    .queue
                    .current()
                    .is_some_and(|item| item.is_from_book && !item.is_unsaved()) =>
            {
                return self.skip();
            }
            ListQueue => self.tab = Tab::Queue,
            MendCase => self.toggle_case(),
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
        let effect = self.apply_outcome(outcome);
        self.summarise_list();
        effect
    }

    fn apply_outcome(&mut self, outcome: Outcome) -> Option<Effect> {
        match outcome {
            Outcome::Saved { entry, verb, change } => return self.saved(entry, verb, change),
            Outcome::SavedAll { saved, merged, conflicts, change } => {
                self.saved_all(saved, merged, &conflicts, change)
            }
            Outcome::PossibleDuplicate(offer) => self.mode = Mode::Merge(offer),
            Outcome::Edited(change, report) => return self.edited(change, report),
            Outcome::Reverted(change, action) => return self.take_step(&action, Some(change)),
            Outcome::Found(matches, groups) => return self.found(matches, groups),
            Outcome::Loaded(entries) => {
                self.browser.loaded = entries.into_iter().map(|entry| (entry.id, entry)).collect()
            }
            Outcome::Opened(contents) => self.opened(contents),
            Outcome::NotAFile(text) => self.paste_text(&text),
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

    /// Parses the queue's current item, and shows it with nothing selected.
    fn show_current(&mut self) {
        self.review = match self.queue.current() {
            Some(item) => Review::new(&mut self.reader, item.draft.clone()),
            None => Review::default(),
        };
        (self.selection, self.form_row) = (None, None);
    }

    /// The contact that is highlighted, under review or just saved. If there is none, this says so.
    fn record_in_view(&mut self) -> Option<Record> {
        let record = match (self.tab, self.queue.current()) {
            (Tab::Book, _) => self.browser.entry(self.browser.row).map(|entry| &entry.card.record),
            (_, Some(_)) => Some(&self.review.reading.record),
            (_, None) => self.queue.saved.last().map(|entry| &entry.card.record),
        };
        let record = record.filter(|record| !record.is_empty()).cloned();
        self.notice = Notice::info("There is no contact here yet.").filter(|_| record.is_none());
        record
    }

    fn has_no_use_for(&self, action: &Action) -> bool {
        if *action == Action::Redo {
            self.history.next(action).is_none()
        } else {
            self.queue.saved.is_empty()
        }
    }
}
