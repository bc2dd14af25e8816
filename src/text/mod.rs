//! Text as the parsers see it.
//!
//! [`tokenize`] cuts a text into [`Token`]s that remember their offsets, their line and the white
//! space before them. [`fold`] gives the spelling under which words are compared, and [`tidy`] the
//! spelling under which a value is stored. Offsets count Unicode code points, end exclusive.

mod fold;
mod lines;
mod phone;
mod tidy;
mod token;

use std::ops::Range;

pub use fold::{fold, fold_into};
pub use lines::{Line, lines_of, text_of, with_line_feeds, without_colours};
pub use phone::{PHONE_DIGITS, digit_runs, digits_in, holds_phone, is_phone, is_year};
pub use tidy::{is_invisible, printable, tidy, without_ligatures};
pub use token::{Gap, Kind, Token, addresses, tokenize, tokenize_with_cuts};

/// The part of `text` between two code point offsets, which are clamped to its length.
pub fn slice(text: &str, start: usize, end: usize) -> &str {
    let byte_at =
        |text: &str, offset| text.char_indices().nth(offset).map_or(text.len(), |(byte, _)| byte);
    let rest = &text[byte_at(text, start)..];
    &rest[..byte_at(rest, end.saturating_sub(start))]
}

/// Whether two ranges have an offset in common.
pub fn overlap(a: &Range<usize>, b: &Range<usize>) -> bool {
    a.start < b.end && b.start < a.end
}
