//! Finds the columns of a fixed-width table, and puts each piece of a row in one.
//!
//! Every gap in a row asks for a border somewhere inside it. Borders are placed greedily, each where
//! it answers the most open gaps less the pieces that it would cut. If the rows are too ragged for
//! that, but most have the same number of pieces, their order decides.

use super::MOST_COLUMNS;
use super::content::Content;
use super::line::{Line, Stretch};

/// The gain for a border in a gap, and the costs of one at a single space and inside a word.
const GAP: i64 = 4;
const CUT_AT_SPACE: i64 = 2;
const CUT_IN_WORD: i64 = 4;

/// Where a column's cells stand, and what they hold.
#[derive(Debug, Clone)]
pub struct Extent {
    pub start: usize,
    pub end: usize,
    /// Where its middle cell starts and ends.
    usual: (usize, usize),
    /// The share of its cells with each kind of content.
    contents: [f32; Content::COUNT],
}

impl Extent {
    fn of(pieces: &[&Stretch]) -> Extent {
        let sorted = |edge: fn(&Stretch) -> usize| {
            let mut edges: Vec<usize> = pieces.iter().map(|piece| edge(piece)).collect();
            edges.sort_unstable();
            edges
        };
        let (starts, ends, count) = (sorted(|it| it.start), sorted(|it| it.end), pieces.len());
        let mut contents = [0.0; Content::COUNT];
        pieces.iter().for_each(|piece| contents[piece.content as usize] += 1.0 / count as f32);
        // The extent leaves out the widest tenth of the cells.
        let (start, end) = (starts[count / 10], ends[count - 1 - count / 10]);
        Extent { start, end, usual: (starts[count / 2], ends[count / 2]), contents }
    }

    pub fn middle(&self) -> usize {
        self.start.midpoint(self.end)
    }

    /// How many display columns it shares with a piece, or less than none if they are apart.
    pub fn overlap(&self, piece: &Stretch) -> f32 {
        self.end.min(piece.end) as f32 - self.start.max(piece.start) as f32
    }

    fn fit(&self, piece: &Stretch) -> f32 {
        let overlap = self.overlap(piece);
        let narrower = (piece.end - piece.start).min(self.end.saturating_sub(self.start)).max(1);
        let place = if overlap > 0.0 { overlap / narrower as f32 } else { overlap / 24.0 };
        let is_flush = piece.start == self.usual.0 || piece.end == self.usual.1;
        let weight = if piece.content.is_channel() { 2.0 } else { 0.5 };
        place + weight * self.contents[piece.content as usize] + if is_flush { 0.5 } else { 0.0 }
    }
}

/// The columns of one table, from the left.
#[derive(Debug, Clone)]
pub struct Columns(pub Vec<Extent>);

impl Columns {
    /// `header` is the lowest line of headings. It shows the columns that no row fills.
    pub fn find(rows: &[&Line], header: Option<&Line>) -> Columns {
        let mut rows: Vec<&Line> =
            rows.iter().copied().filter(|row| row.pieces.len() > 1).collect();
        let mut borders = borders(&rows);
        if let Some(header) = header.filter(|header| header.pieces.len() > borders.len() + 1) {
            rows.push(header);
            borders = self::borders(&rows);
        }
        let column_at = |at: usize| borders.partition_point(|&border| border <= at);
        let mut counts = [0; MOST_COLUMNS + 1];
        rows.iter().for_each(|row| counts[row.pieces.len().min(MOST_COLUMNS)] += 1);
        let usual = (2..MOST_COLUMNS).max_by_key(|&pieces| counts[pieces]).unwrap_or(2);
        let is_clean = |row: &&&Line| {
            row.pieces
                .iter()
                .all(|it| column_at(it.start) == column_at(it.end.max(it.start + 1) - 1))
                && row.pieces.windows(2).all(|it| column_at(it[0].start) < column_at(it[1].start))
        };
        let clean = rows.iter().filter(is_clean).count();
        let is_uniform = counts[usual] * 10 >= rows.len() * 9
            && counts[usual + 1..].iter().all(|&count| count == 0)
            && (header.is_some() || are_alike(&rows, usual));
        let mut members: Vec<Vec<&Stretch>> = vec![Vec::new(); MOST_COLUMNS];
        for row in &rows {
            for (at, piece) in row.pieces.iter().enumerate() {
                if counts[usual] <= clean && !is_uniform {
                    members[column_at(piece.start.midpoint(piece.end).min(piece.start + 3))]
                        .push(piece);
                } else if row.pieces.len() == usual {
                    members[at].push(piece);
                }
            }
        }
        // One row that is out of line makes no column of its own, if the header has room for it.
        if let Some(header) = header.filter(|it| {
            rows.len() > 3 && rows.iter().all(|row| row.pieces.len() <= it.pieces.len())
        }) {
            let is_headed = |piece: &Stretch| {
                header.pieces.iter().any(|it| it.start < piece.end && piece.start < it.end)
            };
            if members.iter().filter(|it| !it.is_empty()).count() > header.pieces.len() {
                members.retain(|it| it.len() > 1 || it.iter().any(|piece| is_headed(piece)));
            }
        }
        Columns(members.iter().filter(|it| !it.is_empty()).map(|it| Extent::of(it)).collect())
    }

    /// A row's pieces, each with its column. Several may share one.
    pub fn assign(&self, row: &Line) -> Vec<(usize, Stretch)> {
        let mut pieces = row.pieces.clone();
        if pieces.len() < self.0.len() {
            pieces = (0..pieces.len()).flat_map(|at| self.parted(row, at)).collect();
        }
        self.align(&pieces, Extent::fit).into_iter().zip(pieces).collect()
    }

    /// A piece, cut where a full cell has left only one space before the next.
    fn parted(&self, row: &Line, at: usize) -> Vec<Stretch> {
        let (words, next) = (row.words_of(&row.pieces[at]), row.pieces.get(at + 1));
        let (mut parts, mut from) = (Vec::new(), 0);
        for column in self.0.iter().filter(|column| column.usual.0 > row.pieces[at].start + 2) {
            let is_taken = next.is_some_and(|next| {
                next.start <= column.usual.0.max(words[words.len() - 1].end) + 1
                    && column.overlap(next) > 0.0
            });
            if is_taken || column.start > words[words.len() - 1].end {
                break;
            }
            let opens = |word: usize| match &words[word] {
                it if column.contents[Content::Phone as usize] > 0.5 => {
                    row.text_of(it).starts_with(|c: char| c.is_ascii_digit() || "+(".contains(c))
                        && it.start + 2 >= column.start
                        && words.len() - word < 10
                        && row.joined(&words[word..]).content == Content::Phone
                }
                it => {
                    it.start == column.usual.0 || it.content.is_figure() && it.end == column.usual.1
                }
            };
            if let Some(word) = (from + 1..words.len()).find(|&word| opens(word)) {
                parts.push(row.joined(&words[from..word]));
                from = word;
            }
        }
        parts.push(row.joined(&words[from..]));
        parts
    }

    /// The best column for each piece that keeps them in order. Sharing a column costs one.
    pub fn align(&self, pieces: &[Stretch], fit: impl Fn(&Extent, &Stretch) -> f32) -> Vec<usize> {
        let width = self.0.len();
        let (mut scores, mut sources) =
            (vec![0.0; width], Vec::with_capacity(pieces.len() * width));
        for (at, piece) in pieces.iter().enumerate() {
            let mut left = (if at == 0 { 0.0 } else { f32::MIN }, 0);
            for (column, extent) in self.0.iter().enumerate() {
                let stayed = scores[column];
                let best = if stayed - 1.0 > left.0 { (stayed - 1.0, column) } else { left };
                if stayed > left.0 {
                    left = (stayed, column);
                }
                scores[column] = best.0 + fit(extent, piece);
                sources.push(best.1 as u8);
            }
        }
        let mut column =
            (0..width).rev().max_by(|&a, &b| scores[a].total_cmp(&scores[b])).unwrap_or(0);
        let mut path = vec![0; pieces.len()];
        for (at, sources) in sources.chunks_exact(width.max(1)).enumerate().rev() {
            (path[at], column) = (column, sources[column].into());
        }
        path
    }
}

/// Whether the rows with `count` pieces mostly hold the same kinds of content in the same order.
fn are_alike(rows: &[&Line], count: usize) -> bool {
    let rows: Vec<_> = rows.iter().filter(|row| row.pieces.len() == count).collect();
    let kinds = |at: usize| rows[at].pieces.iter().map(|piece| piece.content);
    let has_figures =
        rows.iter().any(|row| row.pieces.iter().skip(1).all(|it| it.content.is_figure()));
    !has_figures
        && (1..rows.len()).filter(|&at| !kinds(at).eq(kinds(at - 1))).count() * 5 < rows.len()
}

/// The display columns at which the second and later columns begin.
fn borders(rows: &[&Line]) -> Vec<usize> {
    let width = rows.iter().map(|row| row.end()).max().unwrap_or(0) + 2;
    // Each entry is the change from the one before, so that a range is added in two steps.
    let add = |changes: &mut [i64], (from, to): (usize, usize), amount: i64| {
        if from <= to {
            changes[from] += amount;
            changes[to + 1] -= amount;
        }
    };
    let (mut gains, mut ink, mut gaps) = (vec![0; width], vec![0; width], Vec::new());
    for row in rows {
        for piece in &row.pieces {
            let inside = (piece.start + 1, piece.end.saturating_sub(1));
            add(&mut gains, inside, -CUT_IN_WORD);
            add(&mut ink, (piece.start, piece.end), 1);
            for pair in row.words_of(piece).windows(2) {
                add(&mut gains, (pair[0].end, pair[1].start), CUT_IN_WORD - CUT_AT_SPACE);
            }
        }
        gaps.extend(row.pieces.windows(2).map(|pair| (pair[0].end, pair[1].start)));
    }
    gaps.iter().for_each(|&gap| add(&mut gains, gap, GAP));
    let totals = |changes: &[i64]| -> Vec<i64> {
        changes
            .iter()
            .scan(0, |total, change| Some(*total + change).inspect(|sum| *total = *sum))
            .collect()
    };
    let mut borders = Vec::new();
    while borders.len() + 1 < MOST_COLUMNS {
        let best = totals(&gains).into_iter().enumerate().max_by_key(|(_, gain)| *gain);
        let Some((border, _)) = best.filter(|(_, gain)| *gain > 0) else { break };
        borders.push(border);
        let answered = gaps.extract_if(.., |gap| (gap.0..=gap.1).contains(&border));
        answered.for_each(|gap| add(&mut gains, gap, -GAP));
    }
    borders.sort_unstable();

    // No gap asks for a border between two columns that no row fills both of.
    let (ink, mut rivers) = (totals(&ink), Vec::new());
    for (at, &from) in borders.iter().enumerate() {
        let span = from..borders.get(at + 1).map_or(width, |next| *next);
        let starts = span.filter(|&at| ink[at] > 0 && (at == from || ink[at - 1] == 0));
        rivers.extend(starts.skip(1));
    }
    borders.extend(rivers.into_iter().take(MOST_COLUMNS - 1 - borders.len()));
    borders.sort_unstable();
    borders
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_alignment_is_the_best_that_enumeration_finds() {
        let mut rng = fastrand::Rng::with_seed(5);
        let mut line = |pieces| -> String {
            (0..pieces)
                .map(|_| " ".repeat(rng.usize(2..9)) + &"x".repeat(rng.usize(1..9)))
                .collect()
        };
        for _ in 0..200 {
            let (model, row) = (line(4), line(3));
            let (columns, row) = (Columns::find(&[&Line::new(&model)], None), Line::new(&row));
            let score = |path: &[usize]| {
                let fits =
                    path.iter().zip(&row.pieces).map(|(&at, piece)| columns.0[at].fit(piece));
                fits.sum::<f32>() - path.windows(2).filter(|pair| pair[0] == pair[1]).count() as f32
            };
            let paths = (0..64).map(|n| [n % 4, n / 4 % 4, n / 16]).filter(|path| path.is_sorted());
            let best = paths.map(|path| score(&path)).fold(f32::MIN, f32::max);
            let found = columns.align(&row.pieces, Extent::fit);
            assert!(
                found.is_sorted() && (score(&found) - best).abs() < 1e-4,
                "{model}\n{}",
                row.text
            );
        }
    }
}
