//! Typing tags or a note: for one contact, for the whole queue, or for a selection in the book.

use crate::tui::action::Action;
use crate::tui::effect::{BookEdit, Effect};
use crate::tui::notes::{Kind, NoteEdit};
use crate::tui::notice::Notice;
use crate::tui::review::name_of;
use crate::tui::state::{App, Mode, Prompt, Tab, Targets};
use crate::tui::typing::Input;
use crate::tui::wording::counted;

impl App {
    pub(super) fn open_prompt(&mut self, action: &Action) {
        let kind = if *action == Action::Tags { Kind::Tags } else { Kind::Note };
        let (count, targets, only) = match self.tab {
            Tab::Book => {
                let ids = self.browser.targets();
                let only = self.browser.entry(self.browser.row).filter(|entry| ids == [entry.id]);
                (ids.len(), Targets::Entries(ids), only.map(|it| (&it.card.draft, &it.card.record)))
            }
            Tab::Queue => {
                let places: Vec<usize> = self.queue.unsaved_places().collect();
                (places.len(), Targets::Items(places), None)
            }
            Tab::Contact => {
                let only =
                    self.queue.current().map(|item| (&item.draft, &self.review.reading.record));
                (only.iter().count(), Targets::Items(vec![self.queue.at]), only)
            }
        };
        let (line, whom) = match only {
            Some((draft, record)) => (kind.line_of(draft), name_of(record)),
            None => (String::new(), counted(count, "contact")),
        };
        if count > 0 {
            self.mode = Mode::Notes(Prompt {
                kind,
                input: Input::new(line),
                targets,
                whom,
                is_shared: only.is_none(),
            });
        }
    }

    pub(super) fn in_prompt(&mut self, mut prompt: Prompt, action: &Action) -> Option<Effect> {
        if *action != Action::Accept {
            if *action != Action::Back {
                prompt.input.apply(action);
                self.mode = Mode::Notes(prompt);
            }
            return None;
        }
        let Prompt { kind, input, targets, whom, is_shared } = prompt;
        let report =
            format!("Changed the {} of {whom}.", if kind == Kind::Tags { "tags" } else { "note" });
        let edit = NoteEdit { kind, line: input.text, is_shared };
        match targets {
            Targets::Entries(ids) => {
                return Some(Effect::Edit(BookEdit::Notes(ids, edit).into(), report));
            }
            Targets::Items(places) => {
                self.record_named(&report, None);
                places.into_iter().for_each(|at| edit.apply(self.queue.draft_mut(at)));
                self.show_current();
                self.notice = Notice::info(report);
            }
        }
        None
    }
}
