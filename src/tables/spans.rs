//! Tells which columns each piece of a header line stands for.
//!
//! Bars around a heading or a rule under it say so. Without them, a heading of several columns is
//! taken to be centred over them.

use std::ops::Range;

use super::LineLabel;
use super::columns::{Columns, Extent};
use super::content::Content;
use super::line::{Line, Stretch};

/// How far, in display columns, a centred heading may be from the middle.
const SLACK: usize = 3;

/// Each heading of a line, with its columns. `is_lowest` says that no line of column headers
/// follows, and `below` is the next line if that is a rule.
pub fn headings(
    line: &Line,
    label: LineLabel,
    is_lowest: bool,
    below: Option<&str>,
    columns: &Columns,
) -> Vec<(Range<usize>, Stretch)> {
    let is_rule = |piece: &Stretch| piece.content == Content::Mark && piece.end - piece.start > 3;
    let pieces: Vec<Stretch> = line.pieces.iter().filter(|it| !is_rule(it)).cloned().collect();
    let fit = |extent: &Extent, piece: &Stretch| {
        let overlap = extent.overlap(piece);
        if overlap > 0.0 {
            0.3 + overlap / (piece.end - piece.start) as f32
        } else {
            overlap / 16.0
        }
    };
    let nearest = match pieces.len() == columns.0.len() {
        true => (0..pieces.len()).collect(),
        false => columns.align(&pieces, fit),
    };
    let under = |from: usize, to: usize| {
        let before = |at: usize| columns.0.iter().take_while(|it| it.middle() < at).count();
        Some(before(from)..before(to)).filter(|range| !range.is_empty())
    };
    let rules = below.map(rule_segments).unwrap_or_default();
    let mut headings = Vec::new();
    for (at, (piece, &nearest)) in pieces.iter().zip(&nearest).enumerate() {
        let own = nearest..nearest + 1;
        let is_stub = nearest == 0 && under(piece.start, piece.end).is_none_or(|it| it.end == 1);
        if pieces.len() == columns.0.len() || is_stub {
            headings.push((own, piece.clone()));
            continue;
        }
        let neighbours = (at.checked_sub(1).map(|at| &pieces[at]), pieces.get(at + 1));
        let marked = between_bars(line, piece, neighbours).or_else(|| {
            let rule = rules.get(rules.partition_point(|rule| rule.end <= piece.start))?;
            let is_own = rule.start < piece.end
                && neighbours.0.is_none_or(|left| left.end <= rule.start)
                && neighbours.1.is_none_or(|right| right.start >= rule.end);
            (is_own && rule.start > columns.0[0].middle()).then(|| rule.clone())
        });
        // One of a few headings that lies over a gap is a super-header, whatever its line's label.
        let is_inside = |it: &Extent| it.start <= piece.start + 1 && piece.end <= it.end + 1;
        let is_flush = |it: &Extent| it.start == piece.start || it.end == piece.end;
        let straddles = !is_lowest
            && pieces.len() * 2 < columns.0.len()
            && !columns.0.iter().any(|it| is_inside(it) || is_flush(it));
        let span = match marked {
            Some(marked) => under(marked.start, marked.end),
            None if label == LineLabel::TableHeader && !straddles => under(piece.start, piece.end),
            None if label == LineLabel::SubHeader
                && pieces.len() - usize::from(pieces[0].start < columns.0[0].end) <= 1 =>
            {
                Some(1..columns.0.len())
            }
            None => {
                let reach = centred(piece, neighbours, columns);
                under(reach.start, reach.end)
            }
        };
        let (span, words) = (span.unwrap_or(own), line.words_of(piece));
        if label == LineLabel::TableHeader
            && span.len() > 1
            && (words.len() > 2 && words.len() == span.len() || stand_over(words, columns))
        {
            let placed = columns.align(words, |extent, word| 2.0 * fit(extent, word));
            headings.extend(placed.into_iter().map(|at| at..at + 1).zip(words.iter().cloned()));
        } else {
            headings.push((span, piece.clone()));
        }
    }
    headings
}

/// Whether words with single spaces between them are the headings of narrow columns.
fn stand_over(words: &[Stretch], columns: &Columns) -> bool {
    let is_flush = |word: &&Stretch| {
        columns.0.iter().any(|it| it.end.abs_diff(word.end) <= 1 || it.start == word.start)
    };
    words.len() > 1 && words.iter().filter(is_flush).count() * 3 >= words.len() * 2
}

fn rule_segments(rule: &str) -> Vec<Range<usize>> {
    let rule = rule.replace([':', '+'], " ");
    Line::new(&rule).words.iter().map(|word| word.start..word.end).collect()
}

type Neighbours<'a> = (Option<&'a Stretch>, Option<&'a Stretch>);

/// From the bar before a piece to the next one or the edge, if no other piece is in there.
fn between_bars(line: &Line, piece: &Stretch, (left, right): Neighbours) -> Option<Range<usize>> {
    let after = line.bars.partition_point(|&bar| bar < piece.start);
    let (from, to) =
        (line.bars[after.checked_sub(1)?], line.bars.get(after).copied().unwrap_or(usize::MAX));
    (left.is_none_or(|it| it.end <= from) && right.is_none_or(|it| it.start >= to))
        .then_some(from..to)
}

/// The widest stretch around a piece's middle that leaves its neighbours their halves.
fn centred(piece: &Stretch, (left, right): Neighbours, columns: &Columns) -> Range<usize> {
    let middle = |piece: &Stretch| piece.start.midpoint(piece.end);
    let (stub, last) = (&columns.0[0], &columns.0[columns.0.len() - 1]);
    let left = left.filter(|left| left.start >= stub.end);
    let from = left.map_or(stub.end, |left| middle(left).midpoint(middle(piece)));
    let to = right.map_or(last.end, |right| middle(right).midpoint(middle(piece)));
    let reach = middle(piece).saturating_sub(from).min(to.saturating_sub(middle(piece))) + SLACK;
    middle(piece).saturating_sub(reach).max(from).min(piece.start)
        ..(middle(piece) + reach).min(to).max(piece.end)
}
