//! Ties the rows of a grid to the titles, headers and sections above them.

use std::ops::Range;
use std::sync::Arc;

use super::LineLabel::*;
use super::{Column, Grid, GridCell, GridRow, Table, TableRow};

/// Sections nest no deeper than this.
const DEEPEST: usize = 8;

/// A section header that is open.
struct Section {
    text: Arc<str>,
    /// None if it is centred over the table, and so outside any that is not.
    indent: Option<usize>,
    line: Option<usize>,
    /// Whether its first row was indented under it, once it has one.
    indents: Option<bool>,
}

#[derive(Default)]
struct Builder {
    table: Table,
    /// The columns that the last heading of each column spans.
    spans: Vec<Range<usize>>,
    open: Vec<Section>,
    sub_headers: Arc<[GridCell]>,
    /// Where the leftmost row starts.
    margin: usize,
}

impl Table {
    /// The table that a grid holds, unless it is too small to be one.
    pub fn of(grid: Grid) -> Option<Table> {
        let data = || grid.rows.iter().filter(|row| row.label.is_data());
        let cut = grid.rows.iter().filter(|row| row.label.is_data() || row.label.is_header());
        let width = cut.flat_map(|row| &row.cells).map(|cell| cell.columns.start + 1).max()?;
        let is_headed = grid.rows.iter().any(|row| row.label.is_header());
        if width < 2 || data().count() < if is_headed { 1 } else { 2 } {
            return None;
        }
        let mut builder =
            Builder { margin: data().map(|row| row.indent).min()?, ..Builder::default() };
        let ends = grid.rows.first()?.line.as_ref().zip(grid.rows.last()?.line.as_ref());
        builder.table.lines = ends.map(|(first, last)| first.start..last.end);
        (builder.table.columns, builder.spans) =
            (vec![Column::default(); width], vec![0..0; width]);
        grid.rows.into_iter().filter(|row| !row.cells.is_empty()).for_each(|row| builder.add(row));
        builder.close_sections(|_| false);
        Some(builder.table).filter(|table| !table.rows.is_empty())
    }
}

fn whole_text(cells: &[GridCell]) -> String {
    cells.iter().map(|cell| cell.text.as_str()).collect::<Vec<_>>().join(" ").replace('\n', " ")
}

impl Builder {
    fn add(&mut self, row: GridRow) {
        match row.label {
            Title => self.table.title.push(whole_text(&row.cells)),
            TableFootnote => self.table.footnotes.push(whole_text(&row.cells)),
            TableCaption => self.table.captions.push(whole_text(&row.cells)),
            SuperHeader | TableHeader => row.cells.iter().for_each(|it| self.add_heading(it)),
            SubHeader | SectionHeader => self.add_divider(row),
            _ => self.add_row(row),
        }
    }

    fn add_heading(&mut self, cell: &GridCell) {
        let text = cell.text.replace('\n', " ");
        let columns = self.table.columns.iter_mut().zip(&mut self.spans);
        for (column, span) in columns.take(cell.columns.end).skip(cell.columns.start) {
            // Lines that span the same columns are one heading.
            let heading = match column.super_headers.last_mut() {
                _ if cell.columns.len() == 1 => &mut column.header,
                Some(last) if *span == cell.columns => last,
                _ => column.super_headers.push_mut(String::new()),
            };
            if !heading.is_empty() && !heading.ends_with('-') {
                heading.push(' ');
            }
            *heading += &text;
            *span = cell.columns.clone();
        }
    }

    /// A line between rows may have a section header on the left and units over the data.
    fn add_divider(&mut self, mut row: GridRow) {
        let has_stub = row.cells[0].columns.start == 0;
        let stub = usize::from(has_stub);
        let is_units = row.label == SubHeader
            || has_stub && row.cells.len() > 1 && row.indent <= self.margin + 8;
        if is_units && row.cells.len() > stub {
            self.sub_headers = row.cells.split_off(stub).into();
        }
        if row.cells.is_empty() {
            return;
        }
        let indent = Some(row.indent).filter(|&indent| has_stub && indent <= self.margin + 12);
        self.close_sections(|open| {
            open.indents.is_none() && open.indent <= indent || open.indent < indent
        });
        if self.open.len() == DEEPEST {
            self.close_sections(|_| false);
        }
        let text = whole_text(&row.cells);
        let bare = text.trim_matches(|c: char| c.is_whitespace() || "-=*#:_".contains(c));
        let line = row.line.map(|line| line.start);
        self.open.push(Section {
            text: if bare.is_empty() { &text } else { bare }.into(),
            indent,
            line,
            indents: None,
        });
    }

    /// Closes the sections that are not kept. One that has had no row becomes a row, to lose nothing.
    fn close_sections(&mut self, is_kept: impl Fn(&Section) -> bool) {
        for closed in self.open.extract_if(.., |open| !is_kept(open)) {
            if closed.indents.is_none() {
                let cells = vec![GridCell { columns: 0..1, text: closed.text.to_string() }];
                self.table.rows.push(TableRow { line: closed.line, cells, ..TableRow::default() });
            }
        }
    }

    fn add_row(&mut self, mut row: GridRow) {
        // A label that goes on in lower case began on the lines above.
        while row.cells[0].columns.start == 0
            && row.cells[0].text.starts_with(char::is_lowercase)
            && !row.cells[0].text.contains('@')
            && let Some(start) = self.open.pop_if(|open| {
                open.indents.is_none()
                    && open.indent.is_some_and(|indent| {
                        indent + 2 >= row.indent
                            || !self.table.rows.is_empty() && indent > self.margin
                    })
            })
        {
            row.cells[0].text.insert_str(0, &format!("{} ", start.text));
            row.indent = start.indent.unwrap_or(row.indent);
        }
        // Of two headers one above the other, the upper may go on after the lower one's rows end.
        if let [outer, inner, ..] = &mut self.open[..]
            && outer.indents.is_none()
            && outer.indent == inner.indent
            && !outer.text.contains(char::is_lowercase)
        {
            outer.indents = Some(false);
        }
        let is_under = |open: &Section| match (open.indents, open.indent) {
            (None, _) | (_, None) => true,
            (Some(true), Some(indent)) => row.indent > indent,
            // Only the label tells where a section ends whose rows are not indented.
            (Some(false), Some(_)) => row.label == SectionDataRow,
        };
        self.close_sections(is_under);
        for open in &mut self.open {
            open.indents.get_or_insert(open.indent.is_some_and(|indent| row.indent > indent));
        }
        self.table.rows.push(TableRow {
            further_lines: row.line.as_ref().map_or(0, |line| line.len().saturating_sub(1)),
            line: row.line.map(|line| line.start),
            sections: self.open.iter().map(|open| open.text.clone()).collect(),
            cells: row.cells,
            sub_headers: self.sub_headers.clone(),
        });
    }
}
