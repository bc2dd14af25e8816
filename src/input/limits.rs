//! The limits on input. Each is far above real use, and bounds time and memory.

use crate::text::{Line, lines_of, with_line_feeds};
use crate::{Error, ErrorKind};

const MEGABYTE: usize = 1 << 20;

/// The most bytes in a file, a message of a mailbox or a line of JSON. A mailbox has no limit.
pub const MAX_ITEM_BYTES: usize = 64 * MEGABYTE;
/// The most bytes in a file of vCards, LDIF or exported JSON, which photos make large.
pub const MAX_ADDRESS_BOOK_BYTES: usize = 512 * MEGABYTE;
/// The most bytes that a document, a workbook or an Outlook file may unpack to.
pub const MAX_UNPACKED_BYTES: usize = 256 * MEGABYTE;
/// The most cells in a workbook, with the empty ones before a row's last.
pub const MAX_CELLS: usize = 20_000_000;
/// The most time that `pdftotext` or `tesseract` gets for one file.
pub const MAX_CONVERSION_SECONDS: u64 = 60;
/// The most bytes in a paste, a page or the text of a message.
pub const MAX_TEXT_BYTES: usize = 16 * MEGABYTE;
/// The most lines in such a text.
pub const MAX_LINES: usize = 200_000;
/// The most columns in a sheet.
pub const MAX_COLUMNS: usize = 1000;
/// How deep HTML elements may nest. Browsers stop at the same depth.
pub const MAX_HTML_DEPTH: usize = 512;
/// The most elements and texts in a page.
pub const MAX_HTML_NODES: usize = 1_000_000;
/// The most multiparts and attached messages in one message, nested or not.
pub const MAX_MIME_CONTAINERS: usize = 1000;

/// The refusal of `what`, which has more than `limit` bytes.
pub fn too_large(what: &str, limit: usize) -> Error {
    Error::of_kind(
        ErrorKind::TooLarge,
        format!(
            "{what} is larger than the limit of {} MB. Split it, or give just the part with the contacts.",
            limit / MEGABYTE
        ),
    )
}

/// Refuses a text that is over [`MAX_TEXT_BYTES`].
pub fn check_size(text: &str) -> crate::Result<()> {
    if text.len() > MAX_TEXT_BYTES { Err(too_large("the text", MAX_TEXT_BYTES)) } else { Ok(()) }
}

/// The cleaned lines of a text that is within the limits.
pub fn checked_lines(text: &str) -> crate::Result<Vec<Line>> {
    check_size(text)?;
    let text = with_line_feeds(text);
    if text.split('\n').filter(|line| !line.is_empty()).count() > MAX_LINES {
        return Err(Error::of_kind(
            ErrorKind::TooLarge,
            format!(
                "the text has more lines than the limit of {MAX_LINES}. Split it into several files."
            ),
        ));
    }
    Ok(lines_of(&text))
}
