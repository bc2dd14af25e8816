//! Mends where a paste was cut into contacts: splitting, joining, and giving lines to another owner.

use std::ops::Range;
use std::rc::Rc;

use cardfill::unstable::contact::Draft;
use cardfill::unstable::text::tidy;
use cardfill::{Label, Span};

use crate::tui::action::Action;
use crate::tui::draft_edit::{join, length, lines_around, take_lines};
use crate::tui::notice::Notice;
use crate::tui::picker::{Choice, Picker};
use crate::tui::queue::{QueueItem, Status};
use crate::tui::state::{App, Mode};
use crate::tui::wording::quoted;

impl App {
    /// Splits, joins or moves lines, as one step that can be undone.
    pub(super) fn recut(&mut self, action: &Action) {
        let before = self.queue.clone();
        let outcome = match action {
            Action::JoinContacts => self.join_contacts(),
            Action::WholePaste => self.take_whole_paste(),
            _ => self.move_lines(action),
        };
        if outcome.is_ok() {
            self.record_from(before);
            self.show_current();
        }
        self.notice = Notice::info(outcome.unwrap_or_else(String::from));
    }

    fn join_contacts(&mut self) -> Result<String, &'static str> {
        let last_pair =
            self.queue.items.len().checked_sub(2).ok_or("There is no other contact to join.")?;
        let first = self.queue.at.min(last_pair);
        let side = if first == self.queue.at { "next" } else { "previous" };
        let second = Rc::unwrap_or_clone(self.queue.items.remove(first + 1));
        let draft = self.queue.draft_mut(first);
        *draft = join(std::mem::take(draft), second.draft);
        self.queue.at = first;
        let item = self.queue.item_mut(first);
        item.entry = item.entry.take().or(second.entry);
        Ok(format!("Joined with the {side} contact. u undoes it."))
    }

    fn take_whole_paste(&mut self) -> Result<String, &'static str> {
        let item = self.queue.current().cloned().unwrap_or_default();
        let paste = item.paste.clone().filter(|paste| **paste != item.draft.text);
        let paste =
            paste.ok_or("There is no more of this paste. + joins the next contact to it.")?;
        let is_sibling =
            |other: &QueueItem| other.status != Status::Saved && other.paste == item.paste;
        let mut later = self.queue.items.split_off(self.queue.at);
        later.remove(0);
        self.queue.items.retain(|other| !is_sibling(other));
        self.queue.at = self.queue.items.len();
        let Draft { additions, notes, tags, mends_case, .. } = item.draft.clone();
        let draft = Draft { additions, notes, tags, mends_case, ..Draft::new(&*paste) };
        self.queue.leftovers.retain(|leftover| !paste.contains(&leftover.value));
        self.queue.items.push(Rc::new(QueueItem {
            draft,
            status: Status::Unsaved,
            summary: Default::default(),
            ..item.clone()
        }));
        self.queue.items.extend(later.into_iter().filter(|other| !is_sibling(other)));
        Ok("The whole paste is now one contact. u undoes it.".into())
    }

    /// The selected lines, and with `to_end` all below them, if they are not the whole contact.
    fn movable_lines(&self, to_end: bool) -> Result<Range<usize>, &'static str> {
        let text = &self.review.draft.text;
        let cut = self.review.possible_cuts.first().filter(|_| to_end).map(|&cut| cut..cut + 1);
        let selected = self
            .selected()
            .or(cut)
            .ok_or("Select a word of the line first, with the arrows or a click.")?;
        let mut lines = lines_around(text, &selected);
        if to_end {
            lines = self.split_point(selected.start, lines.start)..length(text);
        }
        if self.review.words.within(&lines).len() == self.review.words.words.len() {
            return Err(
                "That would leave this contact empty. Select a later line, or join with +.",
            );
        }
        Ok(lines)
    }

    /// Where a split at the word `word` cuts: at the start of its line, unless the line's earlier
    /// words are another person's.
    fn split_point(&self, word: usize, line: usize) -> usize {
        let is_earlier_name =
            |span: &Span| span.label.is_name() && (line..word).contains(&span.start);
        let starts_name =
            matches!(self.review.label_of(&(word..word + 1)), Label::Title | Label::FirstName);
        let has_earlier_value =
            self.review.reading.spans.iter().any(|span| (line..word).contains(&span.start));
        let is_within_line = line == 0
            || has_earlier_value && self.review.possible_cuts.contains(&word)
            || starts_name && self.review.reading.spans.iter().any(is_earlier_name);
        if is_within_line { word } else { line }
    }

    /// Lists the other contacts by their first lines, from the next one round.
    pub(super) fn choose_owner(&mut self) {
        let (at, items) = (self.queue.at, &self.queue.items);
        let choice = |other: usize| {
            let lines = items[other].draft.text.lines().map(tidy).filter(|line| !line.is_empty());
            Choice::plain(other, lines.take(2).collect::<Vec<_>>().join(" · "))
        };
        let others: Vec<_> = (at + 1..items.len()).chain(0..at).map(choice).collect();
        match self.movable_lines(false) {
            Err(reason) => self.notice = Notice::info(reason),
            Ok(_) if others.is_empty() => {
                self.notice = Notice::info("There is no other contact. > starts one with the line.")
            }
            Ok(lines) => self.mode = Mode::Moving { lines, owners: Picker::new(others) },
        }
    }

    pub(super) fn in_moving(
        &mut self,
        lines: Range<usize>,
        mut owners: Picker<usize>,
        action: &Action,
    ) {
        owners.apply(action);
        match (action, owners.chosen()) {
            (Action::Back, _) => {}
            (Action::Accept | Action::ClickRow(_), Some(owner)) => {
                let done =
                    format!("Moved {} to {}.", self.review.quote(&lines), quoted(&owner.caption));
                self.record_step();
                let moved = take_lines(self.queue.draft_mut(self.queue.at), lines);
                let draft = self.queue.draft_mut(owner.value);
                *draft = join(std::mem::take(draft), moved);
                self.show_current();
                self.notice = Notice::info(done);
            }
            _ => self.mode = Mode::Moving { lines, owners },
        }
    }

    fn move_lines(&mut self, action: &Action) -> Result<String, &'static str> {
        let lines = self.movable_lines(*action == Action::SplitContact)?;
        let (at, quoted) = (self.queue.at, self.review.quote(&lines));
        let moved = take_lines(self.queue.draft_mut(at), lines);
        let (place, neighbour, side) = match action {
            Action::LineToPrevious => (at, at.checked_sub(1), "previous"),
            Action::LineToNext => {
                (at + 1, Some(at + 1).filter(|&next| next < self.queue.items.len()), "next")
            }
            _ => (at + 1, None, "next"),
        };
        let Some(neighbour) = neighbour else {
            let item =
                QueueItem { paste: self.queue.items[at].paste.clone(), ..QueueItem::new(moved) };
            self.queue.items.insert(place, Rc::new(item));
            self.queue.at += usize::from(place == at);
            return Ok(format!("{quoted} starts a contact of its own, the {side} one."));
        };
        let draft = self.queue.draft_mut(neighbour);
        let own = std::mem::take(draft);
        *draft = if neighbour < at { join(own, moved) } else { join(moved, own) };
        Ok(format!("Moved {quoted} to the {side} contact."))
    }
}
