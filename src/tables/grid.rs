//! A table as labelled rows of cells, before the cells are tied to their headers.

use std::ops::Range;

use super::LineLabel::{self, *};
use super::content::{Content, cue_of};
use crate::text::tidy;

/// What lies beyond this many columns is joined to the last.
pub const MOST_COLUMNS: usize = 256;
/// How many rows are looked at to tell whether the first is a header.
const SAMPLE: usize = 20;

/// A cell that is not empty. Line feeds part the values of a cell that has several.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct GridCell {
    pub columns: Range<usize>,
    pub text: String,
}

#[derive(Debug, Clone)]
pub struct GridRow {
    pub label: LineLabel,
    /// The lines of the text that it came from, counted from 0.
    pub line: Option<Range<usize>>,
    pub indent: usize,
    /// From the left.
    pub cells: Vec<GridCell>,
}

/// The rows of one table, with its titles and notes as rows of one cell.
#[derive(Debug, Clone, Default)]
pub struct Grid {
    pub rows: Vec<GridRow>,
}

impl GridRow {
    pub fn new(label: LineLabel) -> GridRow {
        GridRow { label, line: None, indent: 0, cells: Vec::new() }
    }

    /// Adds a cell on the right, or more words to the last if it starts in the same column.
    pub fn add(&mut self, columns: Range<usize>, text: &str) {
        self.add_tidy(columns, tidy(text));
    }

    /// Like [`GridRow::add`], but keeps the lines of `text` apart.
    pub fn add_lines(&mut self, columns: Range<usize>, text: &str) {
        let lines: Vec<String> = text.lines().map(tidy).filter(|line| !line.is_empty()).collect();
        self.add_tidy(columns, lines.join("\n"));
    }

    fn add_tidy(&mut self, columns: Range<usize>, text: String) {
        let columns = columns.start.min(MOST_COLUMNS - 1)..columns.end.min(MOST_COLUMNS);
        match self.cells.last_mut() {
            _ if text.is_empty() => {}
            Some(last) if last.columns.start >= columns.start => last.text.extend([" ", &text]),
            _ => self.cells.push(GridCell { columns, text }),
        }
    }

    pub fn cell(&self, column: usize) -> Option<&GridCell> {
        cell_in(&self.cells, column)
    }

    fn contents(&self) -> impl Iterator<Item = Content> {
        self.cells.iter().map(|cell| Content::of(&cell.text))
    }
}

/// The one of a row's cells that starts in a column.
pub(super) fn cell_in(cells: &[GridCell], column: usize) -> Option<&GridCell> {
    cells.binary_search_by_key(&column, |cell| cell.columns.start).ok().map(|at| &cells[at])
}

impl Grid {
    /// Labels the rows of a table whose cells are marked up, by how they are filled. A row comes as
    /// a [`DataRow`] unless its markup says what it is.
    pub fn of_marked(mut rows: Vec<GridRow>) -> Grid {
        rows.retain(|row| !row.cells.is_empty());
        let is_full = |row: &GridRow| row.cells.len() > 1;
        let first = rows.iter().position(is_full).unwrap_or(rows.len());
        let last = rows.iter().rposition(is_full).unwrap_or(0);
        let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let mut has_data = false;
        for (at, row) in rows.iter_mut().enumerate() {
            let (span, is_marked) = (&row.cells[0].columns, row.label == TableHeader);
            let stands_alone =
                !is_full(row) && (is_marked || span.len() > 1 || span.start == 0 && width > 2);
            row.label = match row.label {
                DataRow | TableHeader if at < first && span.start == 0 => Title,
                DataRow if stands_alone && at > last && span.len() > 1 => TableCaption,
                DataRow | TableHeader if stands_alone && at < last && at > first => SectionHeader,
                TableHeader if has_data => DataRow,
                label => label,
            };
            has_data |= row.label == DataRow;
        }
        let mut grid = Grid { rows };
        grid.mend_headers();
        let is_headed = grid.rows.iter().any(|row| row.label == TableHeader);
        if !is_headed && first > 0 && grid.rows.iter().any(|row| row.label == SectionHeader) {
            grid.rows[first - 1].label = SectionHeader;
        }
        let mut in_section = false;
        for row in &mut grid.rows {
            in_section |= row.label == SectionHeader;
            if in_section && row.label == DataRow {
                row.label = SectionDataRow;
            }
        }
        grid
    }

    /// Corrects the labels that the cells contradict: no header holds a phone number, a first row
    /// of headings is a header, and a header that is repeated among the rows is not data.
    pub(super) fn mend_headers(&mut self) {
        for row in self.rows.iter_mut().filter(|row| row.label.is_header()) {
            if row.contents().any(Content::is_channel) {
                row.label = DataRow;
            }
        }
        let Some(first) = self.rows.iter().position(|row| row.label.is_data()) else { return };
        let header = self.rows[..first].iter().rposition(|row| row.label == TableHeader);
        let Some(header) = header.or_else(|| self.reads_as_header(first).then_some(first)) else {
            return;
        };
        self.rows[header].label = TableHeader;
        let header = self.rows[header].clone();
        self.rows.retain(|row| !row.label.is_data() || row.cells != header.cells);
    }

    fn reads_as_header(&self, first: usize) -> bool {
        let row = &self.rows[first];
        let below = || self.rows[first + 1..].iter().filter(|row| row.label.is_data()).take(SAMPLE);
        let is_cue = |cell: &&GridCell| {
            cue_of(&cell.text).is_some() && !cell.text.contains(|c: char| c.is_ascii_digit())
        };
        let heads_values = |cell: &GridCell| {
            let values = below().filter_map(|row| row.cell(cell.columns.start));
            let contents: Vec<Content> = values.map(|value| Content::of(&value.text)).collect();
            let is_value =
                |content: &&Content| content.is_channel() || **content == Content::Number;
            Content::of(&cell.text) != Content::Mark
                && contents.iter().filter(is_value).count() * 5 > contents.len() * 4
        };
        let cues = row.cells.iter().filter(is_cue).count();
        let valued = row.cells.iter().filter(|cell| heads_values(cell)).count();
        row.cells.len() > 1
            && below().count() > 0
            && row.contents().all(|content| !content.is_channel() && content != Content::Number)
            && (cues > 1 && cues * 2 >= row.cells.len()
                || valued > 0 && (cues > 0 || valued > 1 || row.cells.len() == 2))
    }
}
