//! Reads sheets: CSV files, pasted rows, and the sheets of a workbook.
//!
//! | job | module |
//! | --- | --- |
//! | cut CSV into cells | `delimited` |
//! | tell what a heading means, and then what each column holds | `headings`, `header` |
//! | read the rows below known headings | `known`, `row`, `values` |
//! | find the column of whole texts in any other sheet | `text_column` |

mod delimited;
mod header;
mod headings;
mod known;
mod row;
mod text_column;
mod values;

use rustc_hash::FxHashSet;

pub use known::{KnownRow, KnownSheet};
pub use text_column::promises_text;

use super::limits::MAX_COLUMNS;
use crate::tables::{Grid, GridRow, LineLabel, is_fence};
use crate::text::fold;
use crate::{Error, ErrorKind, Result};

/// How many rows are looked at to find the delimiter, the header and what a column holds.
const SAMPLE_ROWS: usize = 200;
/// The header is among this many rows at the top.
pub const TITLE_ROWS: usize = 8;

/// The rows of a sheet that are not empty.
#[derive(Debug, Default)]
pub struct Sheet {
    pub rows: Vec<Cells>,
}

/// One row. Its cells are trimmed.
#[derive(Debug, Hash)]
pub struct Cells {
    /// The line of the file on which it starts, from 1.
    pub line: usize,
    /// Its number as a spreadsheet shows it.
    pub number: usize,
    pub values: Vec<String>,
}

impl Cells {
    /// How many of its cells are not empty.
    pub fn filled(&self) -> usize {
        self.values.iter().filter(|value| !value.is_empty()).count()
    }

    fn get(&self, column: usize) -> &str {
        self.values.get(column).map_or("", String::as_str)
    }
}

impl Sheet {
    /// The rows as CSV.
    pub fn to_csv(&self) -> String {
        let line = |row: &Cells| {
            let cells = row.values.iter().map(|cell| format!("\"{}\"", cell.replace('"', "\"\"")));
            cells.collect::<Vec<_>>().join(",") + "\n"
        };
        self.rows.iter().map(line).collect()
    }
}

pub fn too_many_columns() -> Error {
    Error::of_kind(
        ErrorKind::TooLarge,
        format!(
            "the sheet has more columns than the limit of {MAX_COLUMNS}. Delete those that you do not need."
        ),
    )
}

/// A heading for each of `width` columns. An empty or repeated one gets its column's number.
fn distinct_headings(header: Option<&Cells>, width: usize) -> Vec<String> {
    let mut taken = FxHashSet::default();
    let heading = |column: usize| match header.map_or("", |header| header.get(column)) {
        "" => format!("column_{}", column + 1),
        heading if taken.insert(heading) => heading.to_string(),
        repeated => format!("{repeated}_{}", column + 1),
    };
    (0..width).map(heading).collect()
}

/// A sheet as a table, for one whose columns each hold a detail.
pub fn grid(text: &str) -> Result<Grid> {
    let row = |cells: &Cells| {
        let line = Some(cells.line - 1..cells.line);
        let mut row = GridRow { line, ..GridRow::new(LineLabel::DataRow) };
        cells.values.iter().enumerate().for_each(|(at, value)| row.add_lines(at..at + 1, value));
        row
    };
    let all = Sheet::of_csv(text)?.rows;
    Ok(Grid::of_marked(all.iter().map(row).collect()))
}

/// Whether a text can only be read as a sheet: it starts with headings between commas or
/// semicolons, or a spreadsheet has put quotes around a cell of several lines.
pub fn is_pasted(text: &str) -> bool {
    let first = text.trim_start().lines().find(|line| !is_fence(line)).unwrap_or_default();
    let is_cue = |cell: &&str| crate::lexicon::look_up(&fold(cell)).cue().is_some();
    let is_header = |delimiter: char| {
        let cells = first.split(delimiter).take(MAX_COLUMNS);
        cells.clone().filter(is_cue).count() * 2 >= cells.count().max(3)
    };
    let opens_cell = |line: &str| line.contains("\t\"") && line.matches('"').count() % 2 == 1;
    !first.contains(['\t', '|']) && [',', ';'].into_iter().any(is_header)
        || first.contains('\t') && text.lines().any(opens_cell)
}
