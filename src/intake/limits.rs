//! The limits on input. Each is far above real use, and bounds time and memory.

use crate::Error;

const MEGABYTE: usize = 1 << 20;

/// The most bytes in a file, a message of a mailbox or a line of JSON. A mailbox has no limit.
pub const MAX_ITEM_BYTES: usize = 64 * MEGABYTE;
/// The most bytes in a paste, a page or the text of a message.
pub const MAX_TEXT_BYTES: usize = 16 * MEGABYTE;
/// The most lines in such a text.
pub const MAX_LINES: usize = 200_000;
/// The most columns in a CSV file.
pub const MAX_COLUMNS: usize = 1000;
/// How deep HTML elements may nest. Browsers stop at the same depth.
pub const MAX_HTML_DEPTH: usize = 512;
/// The most elements and texts in a page.
pub const MAX_HTML_NODES: usize = 1_000_000;
/// The most multiparts and attached messages in one message, nested or not.
pub const MAX_MIME_CONTAINERS: usize = 1000;

/// The refusal of `what`, which has more than `limit` bytes.
pub fn too_large(what: &str, limit: usize) -> Error {
    Error::new(format!(
        "{what} is larger than the limit of {} MB. Split it, or give just the part with the contacts.",
        limit / MEGABYTE
    ))
}

/// Refuses a text that is over [`MAX_TEXT_BYTES`].
pub fn check_size(text: &str) -> crate::Result<()> {
    if text.len() > MAX_TEXT_BYTES { Err(too_large("the text", MAX_TEXT_BYTES)) } else { Ok(()) }
}
