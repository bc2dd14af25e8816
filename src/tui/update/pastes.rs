//! The queue: taking pastes in, moving between contacts, and mending where they were cut.

use std::rc::Rc;

use cardfill::unstable::contact::Draft;
use cardfill::unstable::intake::drafts_from_paste;

use super::counted;
use crate::tui::action::Action;
use crate::tui::history::History;
use crate::tui::queue::{Card, Status};
use crate::tui::review::name_of;
use crate::tui::state::{App, Notice};
use crate::tui::surgery::{join, length, lines_around, take_lines};

/// The most bytes that are worth showing as one contact when none is found in them.
pub const LONGEST_WHOLE: usize = 100_000;

/// `text` with a line feed for each line end. Terminals paste them as CR, and CRLF as CR CR.
pub fn with_line_feeds(text: &str) -> String {
    let is_doubled = !text.contains('\n') && !text.replace("\r\r", "").contains('\r');
    text.replace(if is_doubled { "\r\r" } else { "\r\n" }, "\n").replace('\r', "\n")
}

impl App {
    pub(super) fn paste(&mut self, text: &str) {
        let whole: Rc<str> = with_line_feeds(text).trim_end().trim_start_matches('\n').into();
        if whole.trim().is_empty() {
            self.notice =
                Notice::trouble("The paste was empty. Copy a signature, then paste again.");
            return;
        }
        let same = |card: &Rc<Card>| card.is_unsaved() && card.paste.as_ref() == Some(&whole);
        if let Some(at) = self.queue.cards.iter().position(same) {
            self.queue.at = at;
            self.show_card();
            self.notice = Notice::info("That paste is here already, and is not saved yet.");
            return;
        }
        let (drafts, remark) = match drafts_from_paste(&whole) {
            Ok(found) if !found.is_empty() => (found, None),
            failed => {
                let cause = failed
                    .map_or_else(|error| error.to_string(), |_| "no signature stood out.".into());
                if whole.len() > LONGEST_WHOLE {
                    self.notice = Notice::trouble(format!(
                        "That long paste gave no contact: {cause} Paste just the contact's lines."
                    ));
                    return;
                }
                (
                    vec![Draft::new(&*whole)],
                    Some(format!("This is the whole paste (x skips it): {cause}")),
                )
            }
        };
        let letters = |text: &str| text.chars().filter(|c| c.is_alphanumeric()).count();
        let remark = remark.or(match drafts.as_slice() {
            [one] if letters(&one.text) >= letters(&whole) => None,
            [_] => Some("Found this contact in the paste. w takes the whole paste instead.".into()),
            several => Some(format!(
                "Found {} contacts. If the cuts are wrong: + joins, | splits, w takes the paste whole.",
                several.len()
            )),
        });
        let waiting = self.queue.unsaved().count();
        let remark = remark.or_else(|| {
            (waiting > 0).then(|| {
                format!("{} from before will come next.", counted(waiting, "unsaved contact"))
            })
        });
        self.enqueue(
            drafts.into_iter().map(|draft| Card { paste: Some(whole.clone()), ..Card::new(draft) }),
        );
        self.notice = remark.and_then(Notice::info);
    }

    /// Adds cards to the queue and shows the first.
    pub fn enqueue(&mut self, cards: impl IntoIterator<Item = Card>) {
        // An earlier snapshot lacks the new cards, so undoing to it would lose them.
        self.history = History::default();
        self.queue.add(cards);
        self.show_card();
    }

    pub(super) fn skip(&mut self) {
        let name = name_of(&self.review.reading.record);
        self.history.record(self.queue.clone());
        if let Some(card) = self.queue.card_mut().filter(|card| card.is_unsaved()) {
            card.status = Status::Skipped;
            self.notice = Notice::info(format!("Skipped {name}. u brings it back."));
        }
        self.queue.advance();
        self.show_card();
    }

    pub(super) fn turn(&mut self, forward: bool) {
        let (at, count) = (self.queue.at, self.queue.cards.len());
        match if forward { Some(at + 1).filter(|&next| next < count) } else { at.checked_sub(1) } {
            Some(other) => self.queue.at = other,
            None if forward && self.queue.card().is_some_and(|card| !card.is_unsaved()) => {
                self.queue.advance()
            }
            None => {
                let side = if forward { "after" } else { "before" };
                self.notice =
                    Notice::info(format!("No contact comes {side} this one. b opens the book."));
                return;
            }
        }
        self.show_card();
    }

    /// Splits, joins or moves lines, as one step that can be undone.
    pub(super) fn recut(&mut self, action: &Action) {
        let before = self.queue.clone();
        let outcome = match action {
            Action::JoinContacts => self.join_contacts(),
            Action::WholePaste => self.take_whole_paste(),
            _ => self.move_lines(action),
        };
        if outcome.is_ok() {
            self.history.record(before);
            self.show_card();
        }
        self.notice = Notice::info(outcome.unwrap_or_else(String::from));
    }

    fn join_contacts(&mut self) -> Result<String, &'static str> {
        let last_pair =
            self.queue.cards.len().checked_sub(2).ok_or("There is no other contact to join.")?;
        let first = self.queue.at.min(last_pair);
        let side = if first == self.queue.at { "next" } else { "previous" };
        let second = Rc::unwrap_or_clone(self.queue.cards.remove(first + 1));
        let draft = self.queue.draft_mut(first);
        *draft = join(std::mem::take(draft), second.draft);
        self.queue.at = first;
        if let Some(card) = self.queue.card_mut() {
            card.entry = card.entry.take().or(second.entry);
        }
        Ok(format!("Joined with the {side} contact. u undoes it."))
    }

    fn take_whole_paste(&mut self) -> Result<String, &'static str> {
        let card = self.queue.card().cloned().unwrap_or_default();
        let paste = card.paste.clone().filter(|paste| **paste != card.draft.text);
        let paste =
            paste.ok_or("There is no more of this paste. + joins the next contact to it.")?;
        let is_sibling = |other: &Card| other.status != Status::Saved && other.paste == card.paste;
        let mut later = self.queue.cards.split_off(self.queue.at);
        later.remove(0);
        self.queue.cards.retain(|other| !is_sibling(other));
        self.queue.at = self.queue.cards.len();
        let draft = Draft { additions: card.draft.additions.clone(), ..Draft::new(&*paste) };
        self.queue.cards.push(Rc::new(Card { draft, status: Status::Unsaved, ..card.clone() }));
        self.queue.cards.extend(later.into_iter().filter(|other| !is_sibling(other)));
        Ok("The whole paste is now one contact. u undoes it.".into())
    }

    fn move_lines(&mut self, action: &Action) -> Result<String, &'static str> {
        let text = &self.review.draft.text;
        let selected = self
            .selected()
            .ok_or("Select a word of the line first, with the arrows or a click.")?;
        let mut lines = lines_around(text, &selected);
        if *action == Action::SplitContact {
            lines.end = length(text);
        }
        if self.review.words.within(&lines).len() == self.review.words.words.len() {
            return Err(
                "That would leave this contact empty. Select a later line, or join with +.",
            );
        }
        let (at, quoted) = (self.queue.at, self.review.quote(&lines));
        let moved = take_lines(self.queue.draft_mut(at), lines);
        let (place, neighbour, side) = match action {
            Action::LineToPrevious => (at, at.checked_sub(1), "previous"),
            Action::LineToNext => {
                (at + 1, Some(at + 1).filter(|&next| next < self.queue.cards.len()), "next")
            }
            _ => (at + 1, None, "next"),
        };
        let Some(neighbour) = neighbour else {
            let card = Card { paste: self.queue.cards[at].paste.clone(), ..Card::new(moved) };
            self.queue.cards.insert(place, Rc::new(card));
            self.queue.at += usize::from(place == at);
            return Ok(format!("{quoted} starts a contact of its own, the {side} one."));
        };
        let draft = self.queue.draft_mut(neighbour);
        let own = std::mem::take(draft);
        *draft = if neighbour < at { join(own, moved) } else { join(moved, own) };
        Ok(format!("Moved {quoted} to the {side} contact."))
    }
}
