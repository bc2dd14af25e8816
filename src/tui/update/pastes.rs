//! The queue: taking pastes in, and moving between contacts.

use std::rc::Rc;

use cardfill::unstable::contact::Draft;
use cardfill::unstable::segment::{PasteContents, read_paste};
use cardfill::unstable::text::with_line_feeds;

use crate::tui::dropped;
use crate::tui::effect::Effect;
use crate::tui::notice::Notice;
use crate::tui::queue::QueueItem;
use crate::tui::state::App;
use crate::tui::wording::{counted, first_of};

/// The most bytes that are worth showing as one contact when none is found in them.
pub const MAX_WHOLE_PASTE_BYTES: usize = 100_000;

impl App {
    /// Takes in a paste, which may be the paths of files that were dropped on the terminal.
    pub(super) fn paste(&mut self, text: &str) -> Option<Effect> {
        let paths = dropped::readings(&with_line_feeds(text));
        if !paths.is_empty() {
            return Some(Effect::Open { paste: text.into(), paths });
        }
        self.paste_text(text);
        None
    }

    pub(super) fn paste_text(&mut self, text: &str) {
        let whole: Rc<str> = with_line_feeds(text).trim_end().trim_start_matches('\n').into();
        if whole.trim().is_empty() {
            self.notice = Notice::error("The paste was empty. Copy a signature, then paste again.");
            return;
        }
        let same = |item: &Rc<QueueItem>| item.is_unsaved() && item.paste.as_ref() == Some(&whole);
        if let Some(at) = self.queue.items.iter().position(same) {
            self.queue.at = at;
            self.show_current();
            self.notice = Notice::info("That paste is here already, and is not saved yet.");
            return;
        }
        let letters = |text: &str| text.chars().filter(|c| c.is_alphanumeric()).count();
        let (contents, remark) = match read_paste(&whole) {
            Ok(contents)
                if contents.drafts.iter().any(|it| it.text.len() <= MAX_WHOLE_PASTE_BYTES) =>
            {
                let remark = match contents.drafts.as_slice() {
                    // What a card or a sheet has besides its values is not worth pointing to.
                    [one] if letters(&one.text) >= letters(&whole) || !one.stated.is_empty() => {
                        None
                    }
                    [_] => Some(
                        "Found this contact in the paste. w takes the whole paste instead.".into(),
                    ),
                    several => Some(format!(
                        "Found {} contacts. = lists them. If the cuts are wrong, + joins and | splits.",
                        several.len()
                    )),
                };
                (contents, remark)
            }
            failed => {
                let cause = failed
                    .map_or_else(|error| error.to_string(), |_| "no signature stood out.".into());
                if whole.len() > MAX_WHOLE_PASTE_BYTES {
                    self.notice = Notice::error(format!(
                        "That long paste gave no contact: {cause} Paste just the contact's lines."
                    ));
                    return;
                }
                let contents =
                    PasteContents { drafts: vec![Draft::new(&*whole)], ..PasteContents::default() };
                (contents, Some(format!("This is the whole paste (x skips it): {cause}")))
            }
        };
        self.take_in(contents, Some(&whole), remark);
    }

    /// Takes in the contacts of dropped files.
    pub(super) fn opened(&mut self, contents: PasteContents) {
        match contents.drafts.len() {
            0 if contents.leftovers.is_empty() => {
                self.notice = Notice::error(
                    first_of(&contents.remarks).unwrap_or("That file has no contact.".into()),
                )
            }
            1 => self.take_in(contents, None, Some("Opened the file.".into())),
            count => self.take_in(
                contents,
                None,
                Some(format!("Opened {count} contacts. = lists them.")),
            ),
        }
    }

    fn take_in(
        &mut self,
        mut contents: PasteContents,
        whole: Option<&str>,
        remark: Option<String>,
    ) {
        self.record_named("Took in a paste.", None);
        let waiting = self.queue.unsaved().count();
        if waiting == 0 {
            // They came up when the last contact was done, and the user has moved on.
            self.queue.leftovers.clear();
        }
        self.queue.leftovers.append(&mut contents.leftovers);
        self.enqueue(self.new_items(contents.drafts, whole));
        let reminder = (waiting > 0).then(|| {
            format!("{} from before will come next.", counted(waiting, "unsaved contact"))
        });
        self.notice = first_of(&contents.remarks).or(remark).or(reminder).and_then(Notice::info);
    }

    /// Items for drafts that were cut from the text `whole`.
    pub fn new_items(&self, drafts: Vec<Draft>, whole: Option<&str>) -> Vec<QueueItem> {
        let paste: Option<Rc<str>> = whole.map(Into::into);
        let item = |draft| QueueItem {
            paste: paste.clone(),
            ..QueueItem::new(Draft { mends_case: self.mends_case, ..draft })
        };
        drafts.into_iter().map(item).collect()
    }

    /// Adds items to the queue and shows the first.
    pub fn enqueue(&mut self, items: impl IntoIterator<Item = QueueItem>) {
        self.queue.add(items);
        self.show_current();
    }

    pub(super) fn go_to_neighbour(&mut self, forward: bool) {
        let (at, count) = (self.queue.at, self.queue.items.len());
        match if forward { Some(at + 1).filter(|&next| next < count) } else { at.checked_sub(1) } {
            Some(other) => self.queue.at = other,
            None if forward && self.queue.current().is_some_and(|item| !item.is_unsaved()) => {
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
