//! CSV in which no cell can run as a formula.
//!
//! Signatures are strangers' text, and any CSV ends up in a spreadsheet sooner or later. A [`Cell`]
//! can only be made by saying what it holds, which decides how it is guarded.

use std::io::{self, Write};

use super::{Sink, phone};

const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

/// The text of a cell, with any formula in it disabled.
#[derive(Debug, Clone, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Cell(String);

impl Cell {
    /// Puts an apostrophe before anything that starts as a formula does. That includes what
    /// follows a semicolon or a tab, where some spreadsheets split a line whatever the quotes say.
    pub fn text(text: &str) -> Cell {
        let mut guarded = String::with_capacity(text.len());
        if text
            .trim_start_matches(|c: char| c.is_whitespace() || c.is_control())
            .starts_with(FORMULA_STARTS)
        {
            guarded.push('\'');
        }
        let mut starts_cell = false;
        for c in text.chars().filter(|&c| !c.is_control() || matches!(c, '\n' | '\t')) {
            if starts_cell && FORMULA_STARTS.contains(&c) {
                guarded.push('\'');
            }
            starts_cell = matches!(c, ';' | '\t') || (starts_cell && c == '"');
            guarded.push(c);
        }
        Cell(guarded)
    }

    /// Leaves plain phone numbers unguarded for an importer, which would keep an apostrophe as part of the number.
    pub fn phones(text: &str) -> Cell {
        if text.split("; ").all(phone::is_plain) { Cell(text.into()) } else { Cell::text(text) }
    }

    /// Like [`Cell::phones`], and also leaves a date without a year, `--04-09`, unguarded.
    pub(super) fn date_or_phone(text: &str) -> Cell {
        let is_date = text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-');
        if is_date { Cell(text.into()) } else { Cell::phones(text) }
    }

    /// A cell of the user's own table, where a negative number should stay a number.
    pub fn passed_through(text: &str) -> Cell {
        let is_number = text.strip_prefix('-').is_some_and(|rest| {
            rest.starts_with(|c: char| c.is_ascii_digit())
                && rest.chars().all(|c| c.is_ascii_digit() || c == '.')
        });
        if is_number { Cell(text.into()) } else { Cell::text(text) }
    }

    /// A cell of a report, where a signed amount and a dash for a missing one should stay as they are.
    pub fn figure(text: &str) -> Cell {
        let amount = text.strip_prefix(['-', '+']).unwrap_or(text).trim_end_matches('%');
        let is_amount = amount.chars().all(|c| c.is_ascii_digit() || matches!(c, '.' | ','));
        if is_amount || text.chars().all(|c| c == '-') {
            Cell(text.into())
        } else {
            Cell::text(text)
        }
    }

    /// A cell for a workbook, where text never runs. Only control characters are removed.
    pub(super) fn unguarded(text: &str) -> Cell {
        Cell(text.replace(|c: char| c.is_control() && !matches!(c, '\n' | '\t'), ""))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

/// How a table's file is laid out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Dialect {
    pub delimiter: u8,
    /// Whether a file starts with a byte-order mark, without which Excel misreads UTF-8.
    pub bom: bool,
    pub crlf: bool,
}

/// A CSV writer that accepts only guarded cells.
pub struct Table(csv::Writer<Sink>);

impl Table {
    pub fn new<'a>(
        mut sink: Sink,
        dialect: Dialect,
        headings: impl IntoIterator<Item = &'a str>,
    ) -> io::Result<Table> {
        if dialect.bom && sink.is_file() {
            sink.write_all("\u{feff}".as_bytes())?;
        }
        let writer = csv::WriterBuilder::new()
            .delimiter(dialect.delimiter)
            .terminator(if dialect.crlf {
                csv::Terminator::CRLF
            } else {
                csv::Terminator::Any(b'\n')
            })
            // This only has cells with a semicolon quoted: LibreOffice splits at those too.
            .comment(Some(b';'))
            .from_writer(sink);
        let mut table = Table(writer);
        table.write(&headings.into_iter().map(Cell::text).collect::<Vec<_>>())?;
        Ok(table)
    }

    pub fn write(&mut self, row: &[Cell]) -> io::Result<()> {
        self.0.write_record(row.iter().map(Cell::as_str)).map_err(|error| match error.kind() {
            csv::ErrorKind::Io(cause) => io::Error::new(cause.kind(), cause.to_string()),
            _ => error.into(),
        })
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }

    pub fn finish(self) -> io::Result<()> {
        self.0.into_inner().map_err(|error| error.into_error())?.finish()
    }
}
