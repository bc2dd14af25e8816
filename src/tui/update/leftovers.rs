//! Phones and e-mail addresses that reached no contact: giving each to one, or dropping it.

use std::rc::Rc;

use cardfill::Pin;
use cardfill::unstable::contact::Draft;
use cardfill::unstable::input::Leftover;

use crate::tui::action::Action;
use crate::tui::draft_edit::{join, length};
use crate::tui::effect::Effect;
use crate::tui::notice::Notice;
use crate::tui::picker::step;
use crate::tui::queue::Status;
use crate::tui::review::name_of;
use crate::tui::state::{App, Mode, Tab};

impl App {
    /// Between contacts, the last contact is put on the screen to take them.
    pub(super) fn open_leftovers(&mut self) {
        if self.queue.leftovers.is_empty() {
            self.notice = Notice::info("Nothing is left over.");
            return;
        }
        if self.queue.current().is_none() {
            let last = self.queue.items.iter().rposition(|item| item.status != Status::Skipped);
            self.queue.at = last.unwrap_or(self.queue.at);
            self.show_current();
        }
        (self.tab, self.mode) = (Tab::Contact, Mode::Leftovers(0));
    }

    pub(super) fn in_leftovers(&mut self, row: usize, action: &Action) -> Option<Effect> {
        let leftover = self.queue.leftovers.get(row)?.clone();
        match action {
            Action::Back | Action::Export => {
                self.close_leftovers();
                if *action == Action::Export {
                    self.open_export();
                }
                return None;
            }
            Action::Undo => return self.undo_or_redo(action),
            Action::Accept if self.queue.current().is_none() => {
                self.notice = Notice::info("There is no contact to add it to. n starts one.");
            }
            Action::Accept => {
                self.take_leftover(
                    row,
                    format!(
                        "Added {} to {}.",
                        leftover.value,
                        name_of(&self.review.reading.record)
                    ),
                );
                let draft = self.queue.draft_mut(self.queue.at);
                *draft = join(std::mem::take(draft), draft_of(&leftover, &leftover.value));
                self.show_current();
            }
            Action::NewContact => {
                self.take_leftover(row, format!("Started a contact from {}.", leftover.value));
                let line =
                    Some(leftover.context.trim()).filter(|line| line.contains(&leftover.value));
                let items = self
                    .new_items(vec![draft_of(&leftover, line.unwrap_or(&leftover.value))], None);
                self.queue.at = self.queue.items.len();
                self.queue.items.extend(items.into_iter().map(Rc::new));
                self.show_current();
                return None;
            }
            Action::Remove => self.take_leftover(row, format!("Dropped {}.", leftover.value)),
            Action::DiscardAll => {
                self.take_leftover(row, "Dropped all that was left over.".into());
                self.queue.leftovers.clear();
            }
            Action::PreviousContact | Action::NextContact => {
                let other = if *action == Action::NextContact {
                    self.queue.at + 1
                } else {
                    self.queue.at.saturating_sub(1)
                };
                self.queue.at = other.min(self.queue.items.len().saturating_sub(1));
                self.show_current();
            }
            _ => {}
        }
        match self.queue.leftovers.len() {
            0 => self.close_leftovers(),
            count => {
                self.mode = Mode::Leftovers(step(row, count, action).unwrap_or(row.min(count - 1)))
            }
        }
        None
    }

    fn take_leftover(&mut self, row: usize, report: String) {
        self.record_named(&report, None);
        self.queue.leftovers.remove(row);
        self.notice = Notice::info(report);
    }

    fn close_leftovers(&mut self) {
        self.queue.advance();
        self.show_current();
    }
}

/// `text` with the leftover's value labelled as what it is.
fn draft_of(Leftover { label, value, .. }: &Leftover, text: &str) -> Draft {
    let start = text.find(value).filter(|_| !value.is_empty()).map(|at| length(&text[..at]));
    let stated = start.map(|start| Pin { start, end: start + length(value), label: *label });
    Draft { stated: stated.into_iter().collect(), ..Draft::new(text) }
}
