//! A caret in a text, for the editor and for every one-line input.

use std::ops::Range;

use cardfill::unstable::text::slice;
use unicode_segmentation::UnicodeSegmentation;

use super::action::Action;
use super::draft_edit::{length, lines_around};

/// The offsets at which a caret may stand, from 0 to the text's length.
pub fn stops(text: &str) -> impl Iterator<Item = usize> {
    let ends = text.graphemes(true).scan(0, |offset, grapheme| {
        *offset += length(grapheme);
        Some(*offset)
    });
    std::iter::once(0).chain(ends)
}

/// Moves the caret, and returns the range to replace and its replacement if the text changes.
pub fn edit<'a>(
    text: &str,
    caret: &mut usize,
    action: &'a Action,
) -> Option<(Range<usize>, &'a str)> {
    let at = *caret;
    let left = || stops(text).take_while(|&stop| stop < at).last().unwrap_or(0);
    let right = || stops(text).find(|&stop| stop > at).unwrap_or(at);
    let line = lines_around(text, &(at..at));
    let same_column = |inside: usize| {
        let other = lines_around(text, &(inside..inside));
        let goal = (other.start + at - line.start).min(other.end);
        stops(text).take_while(|&stop| stop <= goal).last().unwrap_or(0)
    };
    let change = match action {
        Action::Type(typed) => (at..at, typed.as_str()),
        Action::NewLine => (at..at, "\n"),
        Action::EraseLeft => (left()..at, ""),
        Action::EraseRight => (at..right(), ""),
        Action::EraseLine => (line.start..at, ""),
        Action::EraseWord => {
            let word = slice(text, 0, at).trim_end();
            (length(word.trim_end_matches(|c: char| !c.is_whitespace()))..at, "")
        }
        _ => {
            *caret = match action {
                Action::Left => left(),
                Action::Right => right(),
                Action::First => line.start,
                Action::Last => line.end,
                Action::Up if line.start > 0 => same_column(line.start - 1),
                Action::Down if line.end < length(text) => same_column(line.end + 1),
                Action::Point(offset) => (*offset).min(length(text)),
                _ => at,
            };
            return None;
        }
    };
    *caret = change.0.start + length(change.1);
    Some(change)
}

/// One line that is being typed.
#[derive(Debug, Clone, Default)]
pub struct Input {
    pub text: String,
    pub caret: usize,
}

impl Input {
    pub fn new(text: impl Into<String>) -> Input {
        let text = text.into();
        Input { caret: length(&text), text }
    }

    /// Applies an editing action, and says whether the text changed.
    pub fn apply(&mut self, action: &Action) -> bool {
        let Some((range, insert)) = edit(&self.text, &mut self.caret, action) else { return false };
        let insert = insert.replace(char::is_control, " ");
        let (before, after) =
            (slice(&self.text, 0, range.start), slice(&self.text, range.end, usize::MAX));
        self.text = format!("{before}{insert}{after}");
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_caret_steps_over_whole_graphemes() {
        let mut input = Input::new("Jose\u{301} 👩‍💻");
        for action in [Action::Left, Action::Left, Action::EraseLeft, Action::Type("h".into())] {
            input.apply(&action);
        }
        assert_eq!(input.text, "Josh 👩‍💻");
    }
}
