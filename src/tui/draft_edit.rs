//! Changes to a draft's text that carry its corrections along: editing, cutting out and joining.

use std::ops::Range;

use cardfill::unstable::book::add_tags;
use cardfill::unstable::contact::Draft;
use cardfill::unstable::text::slice;
use cardfill::{Label, Pin};

/// The length of `text` in the unit of all offsets.
pub fn length(text: &str) -> usize {
    text.chars().count()
}

/// The whole lines that `range` touches, without the last line end.
pub fn lines_around(text: &str, range: &Range<usize>) -> Range<usize> {
    let before = slice(text, 0, range.start).chars().rev().take_while(|&c| c != '\n').count();
    let after = text.chars().skip(range.end).take_while(|&c| c != '\n').count();
    range.start - before..range.end + after
}

/// Replaces `range` of the text with `insert`.
///
/// A pin, a stated label, a hint or a cell keeps what is left of its text, and grows over letters
/// typed against its end: an edge left inside a word would split the word. A respelling of changed
/// text is dropped.
pub fn splice(draft: &mut Draft, range: Range<usize>, insert: &str) {
    let (before, after) =
        (slice(&draft.text, 0, range.start), slice(&draft.text, range.end, usize::MAX));
    let inserted_end = range.start + length(insert);
    let shifted = |offset: usize| offset - range.end + inserted_end;
    let leading = insert.chars().take_while(|c| c.is_alphanumeric()).count();

    let follow = |start: &mut usize, end: &mut usize| {
        *start = match *start {
            start if start >= range.end => shifted(start),
            start if start >= range.start => inserted_end,
            start => start,
        };
        *end = match *end {
            end if end == range.start => end + leading,
            end if end < range.start => end,
            end if end <= range.end => range.start,
            end => shifted(end),
        };
        start < end
    };
    draft.pins.retain_mut(|pin| follow(&mut pin.start, &mut pin.end));
    draft.stated.retain_mut(|stated| follow(&mut stated.start, &mut stated.end));
    draft.hints.retain_mut(|hint| follow(&mut hint.start, &mut hint.end));
    if let Some(row) = &mut draft.row {
        row.cells.retain_mut(|cell| follow(&mut cell.start, &mut cell.end));
    }
    draft.cuts.retain(|&cut| cut < range.start || cut > range.end);
    draft.cuts.iter_mut().filter(|cut| **cut > range.end).for_each(|cut| *cut = shifted(*cut));
    draft.doubtful_cuts.retain(|&cut| cut < range.start || cut >= range.end);
    draft
        .doubtful_cuts
        .iter_mut()
        .filter(|cut| **cut >= range.end)
        .for_each(|cut| *cut = shifted(*cut));
    draft.respellings.retain(|value| value.end <= range.start || value.start >= range.end);
    for value in draft.respellings.iter_mut().filter(|value| value.start >= range.end) {
        (value.start, value.end) = (shifted(value.start), shifted(value.end));
    }
    draft.text = format!("{before}{insert}{after}");
}

/// Removes `lines`, or the text from a word to the end, and returns that with its corrections as a
/// draft of its own. What belongs to the whole contact stays, and tags go to both.
pub fn take_lines(draft: &mut Draft, lines: Range<usize>) -> Draft {
    let (additions, sender, row, notes, uid, extras) = Default::default();
    let mut taken = Draft { additions, sender, row, notes, uid, extras, ..draft.clone() };
    splice(&mut taken, lines.end..length(&draft.text), "");
    splice(&mut taken, 0..lines.start, "");
    splice(draft, lines.start..(lines.end + 1).min(length(&draft.text)), "");
    trim(&mut taken);
    trim(draft);
    taken
}

/// One draft with the lines of `second` below those of `first`.
pub fn join(mut first: Draft, mut second: Draft) -> Draft {
    if !first.text.is_empty() && !second.text.is_empty() {
        first.text.push('\n');
    }
    splice(&mut second, 0..0, &first.text);
    first.text = second.text;
    first.pins.append(&mut second.pins);
    first.stated.append(&mut second.stated);
    first.doubtful_cuts.append(&mut second.doubtful_cuts);
    first.doubts.append(&mut second.doubts);
    first.extras.append(&mut second.extras);
    first.notes = format!("{}\n{}", first.notes, second.notes).trim().into();
    add_tags(&mut first.tags, &second.tags);
    first.uid = first.uid.or(second.uid);
    first.hints.append(&mut second.hints);
    first.row = first.row.or(second.row);
    first.cuts.append(&mut second.cuts);
    first.respellings.append(&mut second.respellings);
    first.additions.append(&mut second.additions);
    first.sender = first.sender.or(second.sender);
    first
}

/// `draft` with `range` pinned to `label` and to nothing else.
pub fn pinned(draft: &Draft, range: &Range<usize>, label: Label) -> Draft {
    let mut draft = draft.clone();
    unpin(&mut draft, range);
    draft.pins.push(Pin { start: range.start, end: range.end, label });
    draft
}

/// Frees `range` of pins, keeping the parts of them that lie outside it.
pub fn unpin(draft: &mut Draft, range: &Range<usize>) {
    let outside = |pin: &Pin| {
        [
            Pin { end: pin.end.min(range.start), ..*pin },
            Pin { start: pin.start.max(range.end), ..*pin },
        ]
    };
    let holds_text = |pin: &Pin| !slice(&draft.text, pin.start, pin.end).trim().is_empty();
    draft.pins = draft.pins.iter().flat_map(outside).filter(holds_text).collect();
}

fn trim(draft: &mut Draft) {
    let (kept, all) = (length(draft.text.trim_end()), length(&draft.text));
    splice(draft, kept..all, "");
    let blank_lines = draft.text.chars().take_while(|&c| c == '\n').count();
    splice(draft, 0..blank_lines, "");
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_city(text: &str, start: usize, end: usize) -> Draft {
        Draft { pins: vec![Pin { start, end, label: Label::City }], ..Draft::new(text) }
    }

    fn pinned_text(draft: &Draft) -> Vec<&str> {
        draft.pins.iter().map(|pin| slice(&draft.text, pin.start, pin.end)).collect()
    }

    #[test]
    fn a_pin_follows_its_word_through_edits() {
        for (range, insert, expected) in [
            (0..0, "Åsa\n", vec!["Sale"]),
            (7..7, "m OR", vec!["Salem"]),
            (3..3, "Old ", vec!["Sale"]),
            (4..5, "ty", vec!["Style"]),
            (1..5, "", vec!["le"]),
            (2..8, "", vec![]),
        ] {
            let mut draft = with_city("in Sale now", 3, 7);
            splice(&mut draft, range, insert);
            assert_eq!(pinned_text(&draft), expected, "{:?}", draft.text);
        }
    }

    #[test]
    fn lines_take_their_pins_with_them() {
        let mut draft = with_city("Ann\nSalem\nBo", 4, 9);
        let taken = take_lines(&mut draft, 4..9);
        assert_eq!((draft.text.as_str(), draft.pins.len()), ("Ann\nBo", 0));
        let joined = join(draft, taken);
        assert_eq!((joined.text.as_str(), pinned_text(&joined)), ("Ann\nBo\nSalem", vec!["Salem"]));
    }

    #[test]
    fn hints_follow_their_lines_too() {
        let hints = with_city("", 4, 9).pins;
        let mut draft = Draft { hints, ..Draft::new("Ann\nSalem") };
        let joined = join(Draft::new("Robert"), take_lines(&mut draft, 4..9));
        assert_eq!((draft.hints, joined.hints), (vec![], with_city("", 7, 12).pins));
    }

    #[test]
    fn unpinning_a_word_leaves_its_neighbours_pinned() {
        let mut draft = with_city("New Salem Town", 0, 14);
        unpin(&mut draft, &(4..9));
        assert_eq!(pinned_text(&draft), ["New ", " Town"]);
    }
}
