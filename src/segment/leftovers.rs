//! Finds the phones and e-mail addresses of a text that reached no contact.

use rustc_hash::FxHashSet;

use super::details::{DetailKind, details_in, last_digits};
use crate::contact::{Label, Record};
use crate::input::Leftover;
use crate::text::{Line, digit_runs, tidy};

/// How many bytes on each side of a leftover are shown with it.
const CONTEXT_BYTES: usize = 60;

/// Each detail of `lines` that is in none of the records, once.
pub fn leftovers<'a>(lines: &[Line], records: impl Iterator<Item = &'a Record>) -> Vec<Leftover> {
    let mut placed = FxHashSet::default();
    for record in records {
        // The grammar may know digits for a postcode or a handle, which is a place too.
        for value in Label::fields().flat_map(|label| record.values(label)) {
            placed.extend(details_in(value, "").into_iter().map(|detail| detail.key));
            placed.extend(digit_runs(value).into_iter().map(|run| last_digits(&value[run])));
        }
    }
    let mut leftovers = Vec::new();
    for (at, line) in lines.iter().enumerate() {
        let (text, above) = (&line.text, lines[..at].last().map_or("", |above| &above.text));
        for detail in details_in(text, above) {
            let value = &text[detail.bytes.clone()];
            // A run may go on past the number, as in `555-0100 24 hours`.
            let mut beginnings =
                value.match_indices(' ').map(|(end, _)| last_digits(&value[..end]));
            let is_placed = beginnings.any(|key| placed.contains(&key));
            if detail.kind == DetailKind::Number || is_placed || !placed.insert(detail.key.clone())
            {
                continue;
            }
            let start = text.floor_char_boundary(detail.bytes.start.saturating_sub(CONTEXT_BYTES));
            let end = text.ceil_char_boundary(detail.bytes.end + CONTEXT_BYTES);
            let is_spelt_out = detail.kind == DetailKind::Email && !value.contains('@');
            leftovers.push(Leftover {
                label: detail.label(),
                value: if is_spelt_out { detail.key } else { tidy(value) },
                context: tidy(&text[start..end]),
            });
        }
    }
    leftovers
}
