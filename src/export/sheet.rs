//! A table with fixed columns, followed by those that only some contacts have.
//!
//! The heading is known only when every contact has been seen, so until then the rows are spooled.

use std::io;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::spool::Spool;
use super::table::{Cell, Dialect, Table};
use super::{Sink, xlsx};

/// A column that is written only if some row has a cell for it. Own columns come first.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Column {
    /// An index into the sheet's optional headings.
    Own(usize),
    /// A column that is passed through from the input.
    Extra(String),
}

/// The cells of the fixed columns, and then the others.
#[derive(Default, Serialize, Deserialize)]
pub struct Row {
    pub fixed: Vec<Cell>,
    pub optional: Vec<(Column, Cell)>,
}

/// The headings that a format defines.
pub struct Headings {
    pub fixed: Vec<String>,
    pub optional: &'static [&'static str],
}

pub struct Sheet {
    headings: Headings,
    /// Each optional column that is in use, with its place among them.
    columns: FxHashMap<Column, usize>,
    /// `None` is a workbook.
    dialect: Option<Dialect>,
    waiting: Option<(Sink, Spool<Row>)>,
    started: Option<Table>,
}

impl Sheet {
    /// A CSV file, or without a dialect a workbook. The `extra` columns are written even if empty.
    pub fn new(
        sink: Sink,
        dialect: Option<Dialect>,
        headings: Headings,
        extra: &[String],
    ) -> Sheet {
        let (columns, waiting) = (FxHashMap::default(), Some((sink, Spool::new())));
        let mut sheet = Sheet { headings, columns, dialect, waiting, started: None };
        extra.iter().for_each(|name| sheet.add_column(&Column::Extra(name.clone())));
        sheet
    }

    fn add_column(&mut self, column: &Column) {
        if !self.columns.contains_key(column) {
            self.columns.insert(column.clone(), self.columns.len());
        }
    }

    /// Returns how many cells were left out because the heading had already been written.
    pub fn write(&mut self, row: Row) -> io::Result<usize> {
        if let Some(table) = &mut self.started {
            let left_out = row.optional.iter().filter(|it| !self.columns.contains_key(&it.0));
            let left_out = left_out.count();
            return table.write(&cells(row, &self.columns)).map(|()| left_out);
        }
        row.optional.iter().for_each(|(column, _)| self.add_column(column));
        self.waiting.iter_mut().try_for_each(|(_, spool)| spool.push(&row)).map(|()| 0)
    }

    /// Puts the optional columns in their final order, and gives all the headings.
    fn settle_columns(&mut self) -> Vec<String> {
        let mut columns: Vec<(Column, usize)> = self.columns.drain().collect();
        columns.sort_by_key(|(column, first_seen)| match column {
            Column::Own(index) => (false, *index),
            Column::Extra(_) => (true, *first_seen),
        });
        let Headings { fixed, optional } = &self.headings;
        let mut headings = fixed.clone();
        for (place, (column, _)) in columns.into_iter().enumerate() {
            headings.push(match &column {
                Column::Own(index) => optional[*index].into(),
                Column::Extra(name) => {
                    let mut heading = name.clone();
                    let taken =
                        || headings.iter().map(String::as_str).chain(optional.iter().copied());
                    while taken().any(|known| known.eq_ignore_ascii_case(&heading)) {
                        heading.insert_str(0, "input_");
                    }
                    heading
                }
            });
            self.columns.insert(column, place);
        }
        headings
    }

    /// Writes the heading and the rows so far of a CSV file. No column can be added afterwards.
    pub fn flush(&mut self) -> io::Result<()> {
        if let Some(dialect) = self.dialect
            && let Some((sink, spool)) = self.waiting.take()
        {
            let mut table =
                Table::new(sink, dialect, self.settle_columns().iter().map(String::as_str))?;
            spool.into_rows()?.try_for_each(|row| table.write(&cells(row?, &self.columns)))?;
            self.started = Some(table);
        }
        self.started.iter_mut().try_for_each(Table::flush)
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.flush()?;
        if let Some((sink, spool)) = self.waiting.take() {
            let headings = self.settle_columns();
            let rows = spool.into_rows()?.map(|row| Ok(cells(row?, &self.columns)));
            return xlsx::write(sink, &headings, rows);
        }
        self.started.map_or(Ok(()), Table::finish)
    }
}

fn cells(row: Row, columns: &FxHashMap<Column, usize>) -> Vec<Cell> {
    let (fixed, mut cells) = (row.fixed.len(), row.fixed);
    cells.resize(fixed + columns.len(), Cell::default());
    for (column, cell) in row.optional {
        if let Some(place) = columns.get(&column) {
            cells[fixed + place] = cell;
        }
    }
    cells
}
