//! The editor, for typed text and for changing a contact's text.
//!
//! It works on an item of the queue, so what is typed is kept like any other unsaved contact.

use cardfill::unstable::export::Format;
use cardfill::unstable::text::with_line_feeds;

use crate::tui::action::Action;
use crate::tui::draft_edit::{length, splice};
use crate::tui::effect::Effect;
use crate::tui::history::History;
use crate::tui::notice::Notice;
use crate::tui::queue::QueueItem;
use crate::tui::state::{App, Editor, Mode};
use crate::tui::typing::edit;

/// New text as short as this is a slip of the finger, such as a second `s`.
const MAX_ACCIDENTAL_BYTES: usize = 2;

/// `leads.csv` for `eleads.csv`: the export key and a file's name, typed so quickly that they were
/// taken for a word.
fn export_name(text: &str) -> Option<&str> {
    text.strip_prefix('e')
        .filter(|name| !name.contains(['\n', ' ', '@']) && Format::of_path(name.as_ref()).is_some())
}

impl App {
    pub(super) fn edit_text(&mut self) {
        let caret = self.selected().map_or(length(&self.review.draft.text), |range| range.end);
        let before = self.queue.clone();
        self.mode =
            Mode::Editor(Editor { caret, is_new: false, before, steps: History::default() });
    }

    pub(super) fn type_new(&mut self, text: &str) {
        let before = self.queue.clone();
        self.queue.add([QueueItem::default()]);
        self.show_current();
        let editor = Editor { caret: 0, is_new: true, before, steps: History::default() };
        self.in_editor(editor, &Action::Type(text.into()));
    }

    pub(super) fn in_editor(&mut self, mut editor: Editor, action: &Action) -> Option<Effect> {
        let mut step = (self.review.draft.clone(), editor.caret);
        let is_accidental =
            editor.is_new && self.review.draft.text.trim().len() <= MAX_ACCIDENTAL_BYTES;
        match action {
            Action::Accept | Action::Paste(_) | Action::Quit if is_accidental => {
                self.queue = editor.before;
                self.show_current();
                return if let Action::Paste(text) = action { self.paste(text) } else { None };
            }
            Action::NewLine
                if editor.is_new
                    && let Some(name) = export_name(&step.0.text) =>
            {
                self.queue = editor.before;
                self.show_current();
                return self.export_to(name);
            }
            Action::Accept if editor.is_new => {
                self.queue = editor.before;
                self.show_current();
                return self.paste(&step.0.text);
            }
            Action::Accept => {
                if !editor.before.is_identical(&self.queue) {
                    self.record_from(editor.before);
                    self.notice =
                        Notice::info("The text is changed, and its pins are kept. u undoes it.");
                }
                self.show_current();
                return None;
            }
            Action::Undo | Action::Redo => drop(editor.steps.step(&mut step, action)),
            _ => {
                let action = match action {
                    Action::Paste(text) | Action::Type(text) => {
                        &Action::Type(with_line_feeds(text).into())
                    }
                    _ => action,
                };
                if let Some((range, insert)) = edit(&step.0.text, &mut step.1, action) {
                    editor.steps.record((step.0.clone(), editor.caret));
                    splice(&mut step.0, range, insert);
                }
            }
        }
        editor.caret = step.1;
        if step.0 != self.review.draft {
            *self.queue.draft_mut(self.queue.at) = step.0;
            self.show_current();
        }
        self.mode = Mode::Editor(editor);
        None
    }
}
