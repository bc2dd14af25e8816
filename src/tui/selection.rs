//! The selected words, and where each movement takes them.

use std::ops::Range;

use super::action::Action;
use super::words::{Words, cycle};

/// How far a page key moves: the labelled lines that fit a screen of 24 rows.
const PAGE_LINES: usize = 8;

/// Everything from the word where selecting began to the word where it stands.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Selection {
    anchor: Range<usize>,
    head: Range<usize>,
}

impl Selection {
    /// The words that `range` touches.
    pub fn of(words: &Words, range: &Range<usize>) -> Option<Selection> {
        let within = words.within(range);
        let (first, last) = (&within.first()?.range, &within.last()?.range);
        Some(Selection {
            anchor: first.start.min(range.start)..first.end,
            head: last.start..last.end.max(range.end),
        })
    }

    pub fn range(&self) -> Range<usize> {
        self.anchor.start.min(self.head.start)..self.anchor.end.max(self.head.end)
    }
}

/// Where `action` leads, or nothing if it is no movement or has nowhere to go.
pub fn moved(
    words: &Words,
    doubts: &[Range<usize>],
    from: Option<&Selection>,
    action: &Action,
) -> Option<Selection> {
    use Action::*;
    let fields = || -> Vec<Range<usize>> {
        let fields = words.pieces.iter().filter(|piece| piece.field.is_some());
        fields.map(|piece| piece.range.clone()).collect()
    };
    let range = from.map(Selection::range);
    let top = || words.pieces.first().map(|piece| piece.range.clone());
    let bottom = || words.pieces.last().map(|piece| piece.range.clone());
    let target = match (action, from.zip(range.as_ref())) {
        (NextDoubt | PreviousDoubt, _) => {
            let step = if *action == NextDoubt { 1 } else { doubts.len().checked_sub(1)? };
            let here = doubts.iter().position(|doubt| Some(doubt) == range.as_ref());
            doubts.get(here.map_or(0, |here| (here + step) % doubts.len())).cloned()
        }
        (NextField | PreviousField, _) => cycle(&fields(), range.as_ref(), *action == NextField),
        (Point(offset), _) | (DragTo(offset), None) => words.nearest(*offset),
        (Select(range), _) => Some(range.clone()),
        (Top, _) | (Down | PageDown | SelectLine | ExtendDown, None) => top(),
        (Bottom, _) | (Up | PageUp | ExtendUp, None) => bottom(),
        (Right | ExtendRight, None) => words.nearest(0),
        (Left | ExtendLeft, None) => words.words.last().map(|word| word.range.clone()),
        (Left | Right, Some((_, range))) => match (words.within(range), action) {
            ([first, _, ..], Left) => Some(first.range.clone()),
            ([.., _, last], Right) => Some(last.range.clone()),
            _ => words.beside(range, *action == Right),
        },
        (Up | Down, Some((_, range))) => words.across(range, *action == Down),
        (PageUp | PageDown, Some((_, range))) => {
            let lines = |range: &Range<usize>| words.across(range, *action == PageDown);
            std::iter::successors(lines(range), lines).take(PAGE_LINES).last()
        }
        (SelectLine, Some((from, _))) => line_of(words, &from.head),
        (_, Some((from, _))) => {
            let head = match action {
                ExtendLeft | ExtendRight => words.beside(&from.head, *action == ExtendRight)?,
                ExtendUp => {
                    words.nearest(line_of(words, &words.across(&from.head, false)?)?.start)?
                }
                ExtendDown => {
                    words.nearest(line_of(words, &words.across(&from.head, true)?)?.end - 1)?
                }
                DragTo(offset) => words.nearest(*offset)?,
                _ => return None,
            };
            return Some(Selection { head, ..from.clone() });
        }
        _ => None,
    };
    Selection::of(words, &target?)
}

fn line_of(words: &Words, range: &Range<usize>) -> Option<Range<usize>> {
    let line = words.within(range).first()?.line;
    let first = words.words.iter().find(|word| word.line == line)?;
    let last = words.words.iter().rfind(|word| word.line == line)?;
    Some(first.range.start..last.range.end)
}
