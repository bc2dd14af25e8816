//! Cuts an mbox into its messages, holding one at a time.
//!
//! The MIME crate's own splitter holds a message of any size, and cuts at every sentence that
//! starts with "From", which many programs do not escape.

use super::format::is_mbox_separator;
use super::limits::{MAX_ITEM_BYTES, too_large};
use super::stream::Stream;
use crate::Result;

/// A message, with the line of the mbox at which it starts and its number.
pub struct MboxMessage {
    pub bytes: Result<Vec<u8>>,
    pub line: usize,
    pub number: usize,
}

/// Splits a mailbox, and remembers its position between calls.
#[derive(Default)]
pub struct Mbox {
    messages: usize,
    /// The `From ` line of the next message, or 0 before the first.
    separator: usize,
    has_ended: bool,
}

impl Mbox {
    /// The next message, or `None` at the end.
    pub fn next(&mut self, stream: &mut Stream) -> Result<Option<MboxMessage>> {
        let (mut message, mut line) = (Vec::new(), Vec::new());
        let mut start = self.separator;
        while !self.has_ended {
            stream.read_line(&mut line)?;
            self.has_ended = line.is_empty();
            let text = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&line);
            if self.has_ended || is_mbox_separator(text) {
                self.separator = stream.lines_read;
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
