//! `cardfill tables`: the tables of a document, or the label of each line.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use cardfill::unstable::export::Sink;
use cardfill::unstable::export::table::{Cell, Dialect, Table as Csv};
use cardfill::unstable::input::{Encoding, Format, Source};
use cardfill::unstable::tables::{GridCell, Table, TableModel, TableRow};
use cardfill::unstable::text::printable;
use clap::{Args, ValueEnum};
use serde_json::{Value, json};

use super::destination::{Destination, with_advice};
use super::input::{read_file, tell};
use super::models;

const DIALECT: Dialect = Dialect { delimiter: b',', bom: true, crlf: false };
/// What joins the levels of a header or of a section in one cell.
const LEVELS: &str = " / ";

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum To {
    /// Each table as rows and columns, with an empty row between tables
    Csv,
    /// CSV with a row for each cell and all its headers
    Cells,
    /// Every table with its title, notes and cells, each with its headers
    Json,
}

#[derive(Clone, Copy, ValueEnum)]
enum From {
    Auto,
    Text,
    Html,
    Csv,
}

#[derive(Args)]
pub struct Arguments {
    /// Plain text, Markdown, HTML or CSV [default: standard input]
    file: Option<PathBuf>,
    /// Print LABEL<TAB>line for each line instead
    #[arg(long, conflicts_with_all = ["to", "table"])]
    lines: bool,
    /// What to write [default: json if -o ends in .json, or else csv]
    #[arg(long, value_enum, value_name = "FORMAT")]
    to: Option<To>,
    /// Write only this table, counted from 1
    #[arg(long, value_name = "NUMBER")]
    table: Option<NonZeroUsize>,
    #[command(flatten)]
    destination: Destination,
    /// What the input is
    #[arg(long, value_enum, default_value = "auto", value_name = "KIND")]
    from: From,
    /// The input's encoding, such as windows-1252 [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,
    /// A model from `cardfill train tables` [default: the shipped one]
    #[arg(long, value_name = "PATH")]
    model: Option<PathBuf>,
}

impl Arguments {
    pub fn run(self) -> Result<ExitCode> {
        let model = models::table_model(self.model.as_deref())?;
        let path = self.file.as_deref().unwrap_or(Path::new("-"));
        let format = match self.from {
            From::Auto => None,
            From::Text => Some(Format::Text),
            From::Html => Some(Format::Html),
            From::Csv => Some(Format::Csv),
        };
        let file = read_file(path, format, self.encoding)?;
        let (name, format) = (&file.name, format.or_else(|| Format::of_path(path)));
        let source = Source::of(&file, format).context(name.clone())?;
        if self.lines {
            let mut sink = self.destination.sink()?;
            write_lines(&mut sink, &source, &model)?;
            return sink.finish().map(|()| ExitCode::SUCCESS).map_err(with_advice);
        }
        let mut tables: Vec<(usize, Table)> = (1..).zip(source.tables(&model)).collect();
        let is_json =
            self.destination.path().and_then(Path::extension).is_some_and(|it| it == "json");
        let to = self.to.unwrap_or(if is_json { To::Json } else { To::Csv });
        if tables.is_empty() {
            tell(&format!("{name}: no table was found. --lines shows how each line was read."));
        } else if let Some(wanted) = self.table.map(NonZeroUsize::get) {
            let count = tables.len();
            ensure!(
                wanted <= count,
                "{name} has no table {wanted}. Give --table a number up to {count}."
            );
            tables.retain(|(number, _)| *number == wanted);
        }
        match to {
            To::Json => write_json(self.destination.sink()?, &tables),
            _ if tables.is_empty() => Ok(()),
            To::Csv => write_grids(self.destination.sink()?, &tables),
            To::Cells => write_cells(self.destination.sink()?, &tables),
        }
        .map_err(with_advice)?;
        Ok(ExitCode::SUCCESS)
    }
}

/// A table that is marked up has rows for lines. Tabs and form feeds stay, since they are layout.
fn write_lines(out: &mut Sink, source: &Source, model: &TableModel) -> io::Result<()> {
    for row in source.grids.iter().flat_map(|grid| &grid.rows) {
        let width = row.cells.last().map_or(0, |cell| cell.columns.start + 1);
        let cell = |at| row.cell(at).map_or(String::new(), |cell| cell.text.replace('\n', " "));
        writeln!(out, "{}\t{}", row.label, (0..width).map(cell).collect::<Vec<_>>().join("\t"))?;
    }
    let lines = if source.grids.is_empty() { source.lines() } else { Vec::new() };
    for (line, label) in lines.iter().zip(model.label(&lines)) {
        write!(out, "{label}\t")?;
        for part in line.split_inclusive(['\t', '\u{c}']) {
            let text = part.trim_end_matches(['\t', '\u{c}']);
            write!(out, "{}{}", printable(text), &part[text.len()..])?;
        }
        writeln!(out)?;
    }
    Ok(())
}

fn joined<'a>(levels: impl IntoIterator<Item = &'a str>) -> String {
    levels.into_iter().filter(|level| !level.is_empty()).collect::<Vec<_>>().join(LEVELS)
}

fn sections(row: &TableRow) -> String {
    joined(row.sections.iter().map(|section| &**section))
}

/// The lines of a table's grid. A sub-header is in its column's heading, unless it changes on the
/// way down: then it has a column.
fn grid_lines(table: &Table) -> impl Iterator<Item = Vec<String>> {
    let (first, width) = (&table.rows[0], table.columns.len());
    let has_sections = table.rows.iter().any(|row| !row.sections.is_empty());
    let has_units = table.rows.iter().any(|row| row.sub_headers != first.sub_headers);
    let heading = move |at: usize| {
        let headers = table.headers(first, at);
        let own = [headers.column_header, if has_units { "" } else { headers.sub_header }];
        joined(headers.super_headers.iter().map(String::as_str).chain(own))
    };
    let line = move |section: String, cells: Vec<String>, units: String| -> Vec<String> {
        has_sections
            .then_some(section)
            .into_iter()
            .chain(cells)
            .chain(has_units.then_some(units))
            .collect()
    };
    let headings: Vec<String> = (0..width).map(heading).collect();
    let is_headed = headings.iter().any(|heading| !heading.is_empty());
    let header = is_headed.then(|| line("section".into(), headings, "sub_header".into()));
    header.into_iter().chain(table.rows.iter().map(move |row| {
        let units = joined(row.sub_headers.iter().map(|cell| cell.text.as_str()));
        line(sections(row), (0..width).map(|at| row.text(at).into()).collect(), units)
    }))
}

/// Every line is as wide as the widest table's, so that strict readers accept the file.
fn write_grids(sink: Sink, tables: &[(usize, Table)]) -> io::Result<()> {
    let width =
        tables.iter().filter_map(|it| grid_lines(&it.1).next()).map(|line| line.len()).max();
    let padded = |mut line: Vec<String>| {
        line.resize(width.unwrap_or(0), String::new());
        line
    };
    let parted = tables.iter().flat_map(|it| [Vec::new()].into_iter().chain(grid_lines(&it.1)));
    let mut lines = parted.skip(1).map(padded);
    let first = lines.next().unwrap_or_default();
    let mut csv = Csv::new(sink, DIALECT, first.iter().map(String::as_str))?;
    for line in lines {
        csv.write(&line.iter().map(|text| Cell::figure(text)).collect::<Vec<_>>())?;
    }
    csv.finish()
}

/// The cells that are data: all but the row's header, unless that is all there is.
fn data_cells(row: &TableRow) -> impl Iterator<Item = &GridCell> {
    row.cells.iter().filter(|cell| cell.columns.start > 0 || row.cells.len() == 1)
}

fn write_cells(sink: Sink, tables: &[(usize, Table)]) -> io::Result<()> {
    let headings = "table,row,column,title,super_header,column_header,sub_header,section_header,row_header,value";
    let mut csv = Csv::new(sink, DIALECT, headings.split(','))?;
    for (number, table) in tables {
        for (at, row) in table.rows.iter().enumerate() {
            for cell in data_cells(row) {
                let headers = table.headers(row, cell.columns.start);
                let place = [*number, at + 1, cell.columns.start + 1]
                    .map(|it| Cell::figure(&it.to_string()));
                let texts = [
                    &headers.title.join(" "),
                    &headers.super_headers.join(LEVELS),
                    headers.column_header,
                    headers.sub_header,
                    &sections(row),
                    headers.row_header,
                    &cell.text,
                ]
                .map(Cell::figure);
                csv.write(&[&place[..], &texts[..]].concat())?;
            }
        }
    }
    csv.finish()
}

fn row_json(table: &Table, row: &TableRow) -> Value {
    let cell = |cell: &GridCell| {
        let headers = table.headers(row, cell.columns.start);
        json!({
            "column": cell.columns.start + 1,
            "value": cell.text,
            "super_headers": headers.super_headers,
            "column_header": headers.column_header,
            "sub_header": headers.sub_header,
        })
    };
    json!({
        "line": row.line.map(|line| line + 1),
        "section_headers": table.headers(row, 0).section_headers,
        "row_header": row.text(0),
        "cells": row.cells.iter().filter(|cell| cell.columns.start > 0).map(cell).collect::<Vec<_>>(),
    })
}

/// One array, with a line for each row, so that a large table is never held twice.
fn write_json(mut out: Sink, tables: &[(usize, Table)]) -> io::Result<()> {
    write!(out, "[")?;
    for (at, (number, table)) in tables.iter().enumerate() {
        write!(out, "{}\n{{\"table\":{number}", if at > 0 { "," } else { "" })?;
        for (name, lines) in [
            ("title", &table.title),
            ("footnotes", &table.footnotes),
            ("captions", &table.captions),
        ] {
            write!(out, ",\"{name}\":{}", json!(lines))?;
        }
        write!(out, ",\"columns\":{},\"rows\":[", json!(table.columns))?;
        for (at, row) in table.rows.iter().enumerate() {
            write!(out, "{}\n{}", if at > 0 { "," } else { "" }, row_json(table, row))?;
        }
        write!(out, "]}}")?;
    }
    writeln!(out, "]")?;
    out.finish()
}
