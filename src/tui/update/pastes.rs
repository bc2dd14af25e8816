//! The queue: taking pastes in, and moving between contacts.

use std::rc::Rc;

use cardfill::unstable::contact::Draft;
use cardfill::unstable::segment::drafts_from_paste;

use crate::tui::history::History;
use crate::tui::notice::Notice;
use crate::tui::queue::{QueueItem, Status};
use crate::tui::review::name_of;
use crate::tui::state::App;
use crate::tui::wording::counted;

/// The most bytes that are worth showing as one contact when none is found in them.
pub const MAX_WHOLE_PASTE_BYTES: usize = 100_000;

/// `text` with a line feed for each line end. Terminals paste them as CR, and CRLF as CR CR.
pub fn with_line_feeds(text: &str) -> String {
    let is_doubled = !text.contains('\n') && !text.replace("\r\r", "").contains('\r');
    text.replace(if is_doubled { "\r\r" } else { "\r\n" }, "\n").replace('\r', "\n")
}

impl App {
    pub(super) fn paste(&mut self, text: &str) {
        let whole: Rc<str> = with_line_feeds(text).trim_end().trim_start_matches('\n').into();
        if whole.trim().is_empty() {
            self.notice = Notice::error("The paste was empty. Copy a signature, then paste again.");
            return;
        }
        let same = |card: &Rc<QueueItem>| card.is_unsaved() && card.paste.as_ref() == Some(&whole);
        if let Some(at) = self.queue.items.iter().position(same) {
            self.queue.at = at;
            self.show_current();
            self.notice = Notice::info("That paste is here already, and is not saved yet.");
            return;
        }
        let (drafts, remark) = match drafts_from_paste(&whole) {
            Ok(found) if !found.is_empty() => (found, None),
            failed => {
                let cause = failed
                    .map_or_else(|error| error.to_string(), |_| "no signature stood out.".into());
                if whole.len() > MAX_WHOLE_PASTE_BYTES {
                    self.notice = Notice::error(format!(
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
            drafts
                .into_iter()
                .map(|draft| QueueItem { paste: Some(whole.clone()), ..QueueItem::new(draft) }),
        );
        self.notice = remark.and_then(Notice::info);
    }

    /// Adds cards to the queue and shows the first.
    pub fn enqueue(&mut self, cards: impl IntoIterator<Item = QueueItem>) {
        // An earlier snapshot lacks the new cards, so undoing to it would lose them.
        self.history = History::default();
        self.queue.add(cards);
        self.show_current();
    }

    pub(super) fn skip(&mut self) {
        let name = name_of(&self.review.reading.record);
        self.history.record(self.queue.clone());
        if let Some(card) = self.queue.current_mut().filter(|card| card.is_unsaved()) {
            card.status = Status::Skipped;
            self.notice = Notice::info(format!("Skipped {name}. u brings it back."));
        }
        self.queue.advance();
        self.show_current();
    }

    pub(super) fn go_to_neighbour(&mut self, forward: bool) {
        let (at, count) = (self.queue.at, self.queue.items.len());
        match if forward { Some(at + 1).filter(|&next| next < count) } else { at.checked_sub(1) } {
            Some(other) => self.queue.at = other,
            None if forward && self.queue.current().is_some_and(|card| !card.is_unsaved()) => {
                self.queue.advance()
            }
            None => {
                let side = if forward { "after" } else { "before" };
                self.notice =
                    Notice::info(format!("No contact comes {side} this one. b opens the book."));
                return;
            }
        }
        self.show_current();
    }
}
