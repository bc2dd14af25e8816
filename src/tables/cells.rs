//! Cuts the lines of one table into cells.

use super::LineLabel::{self, *};
use super::columns::Columns;
use super::crowding::part_crowded;
use super::delimited::{Delimiter, is_markdown_rule};
use super::line::{Line, evident_label, is_bar};
use super::locate::Region;
use super::spans::headings;
use super::wrapping::join_wrapped;
use super::{Grid, GridRow};

/// The cells of a table's lines, with wrapped rows joined.
pub fn grid_of(region: &Region, texts: &[&str]) -> Grid {
    let mut lines: Vec<Line> = region.iter().map(|&(at, _)| Line::new(texts[at])).collect();
    let lowest = region.iter().rfind(|line| line.1 == TableHeader).map(|line| line.0);
    let header = lowest.map(|at| Line::new(texts[at]));
    let rows = lines.iter_mut().zip(region).filter(|(_, place)| place.1.is_data());
    part_crowded(&mut rows.map(|(line, _)| line).collect::<Vec<_>>(), header.as_ref());
    let with = |test: fn(LineLabel) -> bool| {
        region.iter().zip(&lines).filter(move |(place, _)| test(place.1)).map(|(_, line)| line)
    };
    let rule_below = |at: usize| {
        texts.get(at + 1).copied().filter(|next| evident_label(next) == Some(Separator))
    };
    let is_markdown = |&(at, label): &(usize, LineLabel)| {
        label == TableHeader && rule_below(at).is_some_and(is_markdown_rule)
    };
    let headers = with(LineLabel::is_header).count();
    let is_markdown = headers == 1 && region.iter().any(is_markdown);
    let cut: Vec<&str> = with(|it| it.is_data() || it.is_header()).map(|line| line.text).collect();
    let delimiter = Delimiter::of(&cut, is_markdown);
    let rows: Vec<&Line> = with(LineLabel::is_data).collect();
    let columns = match delimiter {
        Some(_) => Columns(Vec::new()),
        None => Columns::find(&rows, header.as_ref()),
    };

    let mut grid = Grid::default();
    for (&(at, label), line) in region.iter().zip(&lines) {
        if label == Title || label.is_note() {
            grid.rows.push(whole_line(at, label, line.text));
            continue;
        }
        let mut row =
            GridRow { line: Some(at..at + 1), indent: line.indent(), ..GridRow::new(label) };
        match delimiter {
            Some(delimiter) => cut_delimited(&mut row, line, delimiter),
            None if columns.0.is_empty() => row.add(0..1, line.text),
            None if label.is_data() => {
                for (column, piece) in columns.assign(line) {
                    row.add(column..column + 1, line.text_of(&piece));
                }
            }
            None => {
                let label = if label == SectionHeader { SubHeader } else { label };
                for (span, piece) in headings(
                    line,
                    label,
                    lowest.is_none_or(|lowest| at >= lowest),
                    rule_below(at),
                    &columns,
                ) {
                    row.add(span, line.text_of(&piece));
                }
            }
        }
        grid.rows.push(row);
    }
    grid.mend_headers();
    if !is_markdown && !matches!(delimiter, Some(Delimiter::Tab(_))) {
        join_wrapped(&mut grid);
    }
    grid
}

fn cut_delimited(row: &mut GridRow, line: &Line, delimiter: Delimiter) {
    let cells = match delimiter.split(line.text) {
        // A section header may lack the tabs that indent the rows.
        cells if cells.iter().all(|cell| cell.trim().is_empty()) => vec![line.text],
        cells => cells,
    };
    let filled: Vec<usize> = (0..cells.len()).filter(|&at| !cells[at].trim().is_empty()).collect();
    for (at, &column) in filled.iter().enumerate() {
        // A spreadsheet copies a merged cell as its text and then empty ones.
        let spans = matches!(row.label, SuperHeader | SubHeader) && column > 0;
        let end =
            if spans { filled.get(at + 1).copied().unwrap_or(cells.len()) } else { column + 1 };
        row.add_lines(column..end, &delimiter.unmarked(cells[column]));
    }
}

/// A title or a note, without the bars of a box or the marks of a Markdown heading.
pub fn whole_line(at: usize, label: LineLabel, text: &str) -> GridRow {
    let text = text.trim_matches(|c: char| c.is_whitespace() || is_bar(c));
    let mut row = GridRow { line: Some(at..at + 1), ..GridRow::new(label) };
    row.add(
        0..1,
        Some(text.trim_start_matches('#')).filter(|it| it.starts_with(' ')).unwrap_or(text),
    );
    row
}
