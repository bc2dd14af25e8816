//! Joins the lines of a row that did not fit on one.
//!
//! A line continues the row above if it lacks the cell that names a row, or all of the values that
//! rows have. Where blank lines or rules part the records, each group of lines is one row.

use unicode_width::UnicodeWidthStr;

use super::content::Content;
use super::{Grid, GridCell, GridRow, LineLabel, MOST_COLUMNS};

/// A record between blank lines or rules has at most this many lines.
const LONGEST_RECORD: usize = 5;

/// What is usual among a table's lines of data.
struct RowPattern {
    /// Whether each column holds numbers or phones or e-mail addresses, which do not wrap as text does.
    holds_values: Vec<bool>,
    widths: Vec<usize>,
    /// The column that names a row. A column of groups before it is often left empty.
    key: usize,
    cells: usize,
}

pub fn join_wrapped(grid: &mut Grid) {
    adopt_second_lines(&mut grid.rows);
    let pattern = RowPattern::of(&grid.rows);
    let are_records = are_records(&grid.rows);
    let are_pairs = are_pairs(&grid.rows);
    let continues: Vec<bool> = (0..grid.rows.len())
        .map(|at| {
            let Some([above, row]) = grid.rows[..=at].last_chunk() else { return false };
            touches(above, row)
                && (are_records
                    || are_pairs && row.cells.len() == 1
                    || pattern.continues(above, row))
        })
        .collect();
    // A column in which nearly every row has a second line holds two values, not one long one.
    let (mut continued, mut had_room) = ([0; MOST_COLUMNS], [false; MOST_COLUMNS]);
    had_room[pattern.key] = true;
    for at in (1..continues.len()).filter(|&at| continues[at] && !continues[at - 1]) {
        for cell in &grid.rows[at].cells {
            continued[cell.columns.start] += 1;
            had_room[cell.columns.start] |= !pattern.overflowed(&grid.rows[at - 1], cell);
        }
    }
    let records = grid
        .rows
        .iter()
        .zip(&continues)
        .filter(|(row, more)| row.label.is_data() && !**more)
        .count();
    let mut rows: Vec<GridRow> = Vec::new();
    for (row, continues) in grid.rows.drain(..).zip(continues) {
        match rows.last_mut().filter(|_| continues) {
            Some(above) => append(above, row, |column| {
                records > 1 && had_room[column] && continued[column] * 5 >= records * 4
            }),
            None => rows.push(row),
        }
    }
    grid.rows = rows;
}

/// Whether every row has one more line with a single cell, as a job title under each name.
fn are_pairs(rows: &[GridRow]) -> bool {
    let in_body = |row: &&GridRow| row.label.is_data() || row.label == LineLabel::SectionHeader;
    let body: Vec<&GridRow> = rows.iter().filter(in_body).collect();
    let is_pair = |pair: &[&GridRow]| matches!(pair, [row, more] if row.cells.len() > 1 && more.cells.len() == 1 && is_next(row, more));
    body.len() >= 4 && body.chunks(2).all(is_pair)
}

/// A lone cell heads no section if it hangs from the row above and nothing follows it closely.
fn adopt_second_lines(rows: &mut [GridRow]) {
    let are_pairs = are_pairs(rows);
    for at in 1..rows.len() {
        let (above, row) = (&rows[at - 1], &rows[at]);
        let is_last =
            rows.get(at + 1).is_none_or(|next| !is_next(row, next) && next.indent <= row.indent);
        if row.label == LineLabel::SectionHeader
            && above.label.is_data()
            && is_next(above, row)
            && (are_pairs || is_last && !row.cells.iter().any(|it| it.text.ends_with(':')))
        {
            rows[at].label = LineLabel::DataRow;
        }
    }
}

fn is_next(above: &GridRow, row: &GridRow) -> bool {
    above.line.as_ref().zip(row.line.as_ref()).is_some_and(|(it, next)| it.end == next.start)
}

/// Whether `row` is data, or a lone cell, on the line after a line of data.
fn touches(above: &GridRow, row: &GridRow) -> bool {
    let is_stray = |row: &GridRow| {
        row.label == LineLabel::SubHeader && row.cells.len() == 1 && row.cells[0].columns.len() == 1
    };
    is_next(above, row) && above.label.is_data() && (row.label.is_data() || is_stray(row))
}

fn are_records(rows: &[GridRow]) -> bool {
    let groups: Vec<&[GridRow]> =
        rows.chunk_by(touches).filter(|it| it[0].label.is_data()).collect();
    let is_record = |group: &&[GridRow]| {
        let values = |row: &GridRow| -> Vec<(usize, Content)> {
            let contents = row.cells.iter().map(|it| (it.columns.start, Content::of(&it.text)));
            contents.filter(|(_, content)| content.is_channel() || content.is_figure()).collect()
        };
        let first = values(&group[0]);
        let repeats = |row: &GridRow| {
            let own = values(row);
            let has_same_values = !first.is_empty() && first.iter().all(|it| own.contains(it));
            row.cell(0).is_some() && (has_same_values || row.cells.len() >= group[0].cells.len())
        };
        group.len() <= LONGEST_RECORD && !group[1..].iter().any(repeats)
    };
    groups.len() > 1 && groups.iter().all(is_record)
}

fn append(row: &mut GridRow, more: GridRow, is_stacked: impl Fn(usize) -> bool) {
    row.line = row.line.take().zip(more.line).map(|(first, last)| first.start..last.end);
    for cell in more.cells {
        match row.cells.binary_search_by_key(&cell.columns.start, |it| it.columns.start) {
            Err(at) => row.cells.insert(at, cell),
            Ok(at) => {
                let text = &mut row.cells[at].text;
                let tail = &text[text.floor_char_boundary(text.len().saturating_sub(60))..];
                let is_address = tail.contains('@') && !cell.text.contains(['@', ' ']);
                let is_channel = |text: &str| Content::of(text).is_channel();
                *text += match () {
                    _ if tail.ends_with(['-', '@']) && !tail.ends_with(" -") => "",
                    _ if is_address && (tail.ends_with('.') || cell.text.starts_with('.')) => "",
                    _ if cell.text.starts_with('@') => "",
                    _ if tail.ends_with(',') && !is_channel(tail) => " ",
                    _ if is_channel(tail)
                        || is_channel(&cell.text)
                        || is_stacked(cell.columns.start) =>
                    {
                        "\n"
                    }
                    _ => " ",
                };
                *text += &cell.text;
            }
        }
    }
}

impl RowPattern {
    fn of(rows: &[GridRow]) -> RowPattern {
        let rows: Vec<&GridRow> = rows.iter().filter(|row| row.label.is_data()).collect();
        let (mut balance, mut widths) = (vec![0_isize; MOST_COLUMNS], vec![0; MOST_COLUMNS]);
        for cell in rows.iter().flat_map(|row| &row.cells) {
            let column = cell.columns.start;
            balance[column] += if Content::of(&cell.text) == Content::Text { -1 } else { 1 };
            widths[column] = widths[column].max(cell.text.width());
        }
        let holds_values = balance.iter().map(|&balance| balance > 0).collect();
        let mut pattern = RowPattern { holds_values, widths, key: 0, cells: 0 };
        let mut whole: Vec<&GridRow> =
            rows.iter().copied().filter(|row| pattern.has_value(row)).collect();
        if whole.is_empty() {
            whole = rows.iter().copied().filter(|row| row.cell(0).is_some()).collect();
        }
        let fill = |column: usize| whole.iter().filter(|row| row.cell(column).is_some()).count();
        pattern.key = usize::from(!pattern.holds_values[1] && fill(0) * 4 < fill(1) * 3);
        let mut counts: Vec<usize> = whole.iter().map(|row| row.cells.len()).collect();
        counts.sort_unstable();
        pattern.cells = counts.get(counts.len() * 3 / 4).copied().unwrap_or(0);
        pattern
    }

    fn has_value(&self, row: &GridRow) -> bool {
        row.cells.iter().any(|cell| self.holds_values[cell.columns.start])
    }

    /// Whether a cell's first word would not have fitted on the line above.
    fn overflowed(&self, above: &GridRow, cell: &GridCell) -> bool {
        let (column, word) = (cell.columns.start, cell.text.split(' ').next().unwrap_or_default());
        above
            .cell(column)
            .is_some_and(|it| it.text.width() + 1 + word.width() > self.widths[column])
    }

    fn continues(&self, above: &GridRow, row: &GridRow) -> bool {
        let over = |cell: &GridCell| above.cell(cell.columns.start).map(|it| it.text.as_str());
        let is_broken = |cell: &GridCell| {
            over(cell).is_some_and(|text| {
                text.len() > 1 && text.ends_with(['-', ',', '&']) && text != "--"
            })
        };
        let Some(name) = row.cell(self.key) else {
            let is_figures =
                row.cells.iter().any(|cell| Content::of(&cell.text) == Content::Number);
            let is_sparse =
                row.cells.len() * 2 <= self.cells || !is_figures && row.cells.len() < self.cells;
            return is_sparse || !self.has_value(row) || row.cells.iter().all(is_broken);
        };
        let is_fragment = !name.text.contains(' ')
            || name.text.starts_with(|c: char| c.is_lowercase() || c == '(');
        !self.has_value(row)
            && row.cells.len() < self.cells
            && (row.indent > above.indent && self.key == 0
                || is_broken(name)
                || is_fragment && row.cells.iter().all(|cell| self.overflowed(above, cell)))
    }
}
