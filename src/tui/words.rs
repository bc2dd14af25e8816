//! What the selection moves over.
//!
//! Tokens are too fine for a person: a phone number has six. A word is a run of glued tokens within
//! one field, and a piece is a field or a stretch of a line between fields. Both are ranges of
//! offsets, so a selection outlives a re-parse. Nothing here knows what the labels are.

use std::ops::Range;

use cardfill::unstable::text::{Gap, Kind, Token, overlap};

#[derive(Debug, Clone, Default)]
pub struct Words {
    pub words: Vec<Selectable>,
    pub pieces: Vec<Selectable>,
}

/// Something to select.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Selectable {
    pub range: Range<usize>,
    pub line: usize,
    /// Which of the fields it lies in.
    pub field: Option<usize>,
}

impl Words {
    /// `cuts` are offsets at which a word must end.
    pub fn new(text: &str, tokens: &[Token], fields: &[Range<usize>], cuts: &[usize]) -> Words {
        let field_of =
            |token: &Token| fields.iter().position(|field| token.overlaps(field.start, field.end));
        let is_one_of = |token: &Token, marks: &str| {
            token.kind == Kind::Mark && token.text(text).starts_with(|c| marks.contains(c))
        };
        let divides =
            |token: &Token| token.kind == Kind::Syllable || is_one_of(token, ":;,|/<>：，、।॥،؛۔");
        let holds_together = |a: &Token, b: &Token| {
            b.gap == Gap::Glued
                && field_of(a) == field_of(b)
                && !(divides(a) || divides(b) || cuts.contains(&b.start))
        };
        let mut words = Vec::new();
        for run in tokens.chunk_by(holds_together) {
            let is_text = |token: &Token| token.kind != Kind::Mark;
            let field = field_of(&run[0]);
            let (Some(mut first), Some(mut last)) =
                (run.iter().position(is_text), run.iter().rposition(is_text))
            else {
                continue;
            };
            // These marks belong to a value: `+44`, `(503)`, `@ann`, `Dr.`
            let is_number = run[first].kind == Kind::Number;
            while first > 0 && is_one_of(&run[first - 1], if is_number { "+(#" } else { "@" }) {
                first -= 1;
            }
            let closers = if is_number { ")" } else { "." };
            last += usize::from(run.get(last + 1).is_some_and(|next| is_one_of(next, closers)));
            words.push(Selectable {
                range: run[first].start..run[last].end,
                line: run[0].line,
                field,
            });
        }
        for (index, field) in fields.iter().enumerate() {
            let first = tokens.iter().find(|token| token.overlaps(field.start, field.end));
            if let Some(first) =
                first.filter(|_| words.iter().all(|word| word.field != Some(index)))
            {
                words.push(Selectable {
                    range: field.clone(),
                    line: first.line,
                    field: Some(index),
                });
            }
        }
        words.sort_by_key(|word| word.range.start);
        let piece = |run: &[Selectable]| Selectable {
            range: run[0].field.map_or(run[0].range.start..run[run.len() - 1].range.end, |field| {
                fields[field].clone()
            }),
            ..run[0].clone()
        };
        let pieces = words.chunk_by(|a, b| (a.field, a.line) == (b.field, b.line)).map(piece);
        Words { pieces: pieces.collect(), words }
    }

    /// The words that `range` touches.
    pub fn within(&self, range: &Range<usize>) -> &[Selectable] {
        let first = self.words.partition_point(|word| word.range.end <= range.start);
        let count = self.words[first..].iter().take_while(|word| overlap(&word.range, range));
        &self.words[first..first + count.count()]
    }

    /// The word at `offset`, or the nearest one.
    pub fn nearest(&self, offset: usize) -> Option<Range<usize>> {
        let distance = |word: &&Selectable| {
            word.range.start.saturating_sub(offset) + (offset + 1).saturating_sub(word.range.end)
        };
        self.words.iter().min_by_key(distance).map(|word| word.range.clone())
    }

    /// The word beside `range`.
    pub fn beside(&self, range: &Range<usize>, forward: bool) -> Option<Range<usize>> {
        let found = if forward {
            self.words.iter().find(|word| word.range.start >= range.end)
        } else {
            self.words.iter().rfind(|word| word.range.end <= range.start)
        };
        found.map(|word| word.range.clone())
    }

    /// The first field of the line below or above `range`, or the line's words if it has no field.
    pub fn across(&self, range: &Range<usize>, down: bool) -> Option<Range<usize>> {
        let here = self.within(range);
        let line = if down {
            let line = here.last()?.line;
            self.pieces.iter().find(|piece| piece.line > line)?.line
        } else {
            let line = here.first()?.line;
            self.pieces.iter().rfind(|piece| piece.line < line)?.line
        };
        let on_line = self.pieces.iter().filter(|piece| piece.line == line);
        on_line.min_by_key(|piece| piece.field.is_none()).map(|piece| piece.range.clone())
    }
}

/// The first of `ranges` after `from`, or the last before it, going round at the ends.
pub fn cycle(
    ranges: &[Range<usize>],
    from: Option<&Range<usize>>,
    forward: bool,
) -> Option<Range<usize>> {
    let found = if forward {
        let is_after = |range: &&Range<usize>| {
            from.is_none_or(|from| (range.start, range.end) > (from.start, from.end))
        };
        ranges.iter().find(is_after).or(ranges.first())
    } else {
        let is_before = |range: &&Range<usize>| from.is_none_or(|from| range.start < from.start);
        ranges.iter().rfind(is_before).or(ranges.last())
    };
    found.cloned()
}

#[cfg(test)]
mod tests {
    use cardfill::unstable::text::{slice, tokenize};

    use super::*;

    #[test]
    fn words_keep_the_marks_of_a_value_and_drop_separators() {
        let text = "Dr. \"Bo\" | Tel:+1 (503) 555-0100/@bo";
        let words = Words::new(text, &tokenize(text), &[], &[]).words;
        let words: Vec<_> =
            words.iter().map(|word| slice(text, word.range.start, word.range.end)).collect();
        assert_eq!(words, ["Dr.", "Bo", "Tel", "+1", "(503)", "555-0100", "@bo"]);
    }
}
