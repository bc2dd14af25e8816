//! A table that has been read: its cells, and the headers of each.

use std::ops::Range;
use std::sync::Arc;

use serde::Serialize;

use super::GridCell;
use super::grid::cell_in;

/// A table with at least two columns and one row.
#[derive(Debug, Clone, Default)]
pub struct Table {
    /// The lines of its title.
    pub title: Vec<String>,
    pub columns: Vec<Column>,
    pub rows: Vec<TableRow>,
    pub footnotes: Vec<String>,
    pub captions: Vec<String>,
    /// The lines of the text from its title to its notes, counted from 0. HTML and CSV have none.
    pub lines: Option<Range<usize>>,
    /// Whether it is as regular as a program prints it, so that its rows are beyond doubt.
    pub is_printed: bool,
}

#[derive(Debug, Clone, Default, Serialize)]
pub struct Column {
    /// From the top.
    pub super_headers: Vec<String>,
    /// Empty if it has none.
    pub header: String,
}

#[derive(Debug, Clone, Default)]
pub struct TableRow {
    /// The line on which it starts, counted from 0.
    pub line: Option<usize>,
    /// How many more lines it takes.
    pub further_lines: usize,
    /// The section headers over it, the outermost first.
    pub sections: Vec<Arc<str>>,
    pub cells: Vec<GridCell>,
    /// The last sub-headers above it.
    pub sub_headers: Arc<[GridCell]>,
}

/// All that says what one cell means.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Headers<'a> {
    pub title: &'a [String],
    pub super_headers: &'a [String],
    pub column_header: &'a str,
    pub sub_header: &'a str,
    pub section_headers: Vec<&'a str>,
    pub row_header: &'a str,
}

impl TableRow {
    /// The text of a cell, which may be empty.
    pub fn text(&self, column: usize) -> &str {
        cell_in(&self.cells, column).map_or("", |cell| &cell.text)
    }

    pub fn sub_header(&self, column: usize) -> &str {
        let over = self.sub_headers.iter().find(|cell| cell.columns.contains(&column));
        over.map_or("", |cell| &cell.text)
    }
}

impl Table {
    /// The headers of the cell in a column of one of its rows.
    ///
    /// # Panics
    ///
    /// If there is no such column.
    pub fn headers<'a>(&'a self, row: &'a TableRow, column: usize) -> Headers<'a> {
        Headers {
            title: &self.title,
            super_headers: &self.columns[column].super_headers,
            column_header: &self.columns[column].header,
            sub_header: row.sub_header(column),
            section_headers: row.sections.iter().map(|section| &**section).collect(),
            row_header: row.text(0),
        }
    }
}
