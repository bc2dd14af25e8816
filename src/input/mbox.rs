//! Cuts an mbox into its messages, holding one at a time.
//!
//! The MIME crate's own splitter holds a message of any size, and cuts at every sentence that
//! starts with "From", which many programs do not escape.

use super::format::{Separator, has_header_line, mbox_separator};
use super::limits::{MAX_ITEM_BYTES, too_large};
use super::stream::Stream;
use crate::Result;
use crate::lexicon::{Cue, look_up};
use crate::text::fold;

/// A message, with the line of the mbox at which it starts and its number.
pub struct MboxMessage {
    pub bytes: Result<Vec<u8>>,
    pub line: usize,
    pub number: usize,
}

/// Whether a line that looks like a header is more likely a signature's, as `Tel: 555-0100` is.
fn is_contact_line(line: &[u8]) -> bool {
    let name = String::from_utf8_lossy(line.split(|&byte| byte == b':').next().unwrap_or_default());
    look_up(&fold(&name)).cue().is_some_and(|cue| !matches!(cue, Cue::Header | Cue::Other))
}

/// Splits a mailbox, and remembers its position between calls.
#[derive(Default)]
pub struct Mbox {
    messages: usize,
    /// The `From ` line of the next message, or 0 before the first.
    separator: usize,
    has_ended: bool,
    /// The line after a doubtful separator, which was read to judge it.
    ahead: Option<Vec<u8>>,
}

impl Mbox {
    /// The next message, or `None` at the end.
    pub fn next(&mut self, stream: &mut Stream) -> Result<Option<MboxMessage>> {
        let (mut message, mut line) = (Vec::new(), Vec::new());
        let mut start = self.separator;
        while !self.has_ended {
            match self.ahead.take() {
                Some(ahead) => line = ahead,
                None => stream.read_line(&mut line)?,
            }
            let number = stream.lines_read;
            self.has_ended = line.is_empty();
            let text = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&line);
            let separates = match mbox_separator(text) {
                Some(Separator::BeforeHeader) => {
                    let ahead = self.ahead.insert(Vec::new());
                    stream.read_line(ahead)?;
                    has_header_line(ahead) && !is_contact_line(ahead)
                }
                found => found.is_some(),
            };
            if self.has_ended || separates {
                self.separator = number;
                // An empty message is an error to report, except before the first separator.
                if start > 0 || !message.trim_ascii().is_empty() {
                    self.messages += 1;
                    let bytes = Some(message).filter(|message| message.len() <= MAX_ITEM_BYTES);
                    let bytes = bytes.ok_or_else(|| too_large("the message", MAX_ITEM_BYTES));
                    return Ok(Some(MboxMessage {
                        bytes,
                        line: start.max(1),
                        number: self.messages,
                    }));
                }
                start = self.separator;
            } else if message.len() <= MAX_ITEM_BYTES {
                let marks = text.iter().take_while(|&&byte| byte == b'>').count();
                let is_escaped = marks > 0 && text[marks..].starts_with(b"From ");
                message.extend(&text[usize::from(is_escaped)..]);
            }
        }
        Ok(None)
    }
}
