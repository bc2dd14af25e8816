//! A file as a source of tables.

use super::format::Format;
use super::limits::check_size;
use super::text_file::TextFile;
use super::{html, sheet};
use crate::Result;
use crate::tables::{Grid, LineLabel, Table, TableModel, are_headings, with_plain_spaces};
use crate::text::{with_line_feeds, without_colours};

/// A document: the tables that its markup shows, and the text in which others may be found.
#[derive(Debug, Default)]
pub struct Source {
    pub grids: Vec<Grid>,
    /// Its lines end in line feeds. A form feed ends none.
    pub text: String,
}

impl Source {
    /// Plain text, HTML or CSV. Without a `format`, the text itself must show which.
    pub fn of(file: &TextFile, format: Option<Format>) -> Result<Source> {
        check_size(&file.text)?;
        let text = without_colours(&file.text);
        let pages: Vec<_> = text.split('\u{c}').map(with_line_feeds).collect();
        let text = with_plain_spaces(&pages.join("\u{c}")).into_owned();
        // Filings mark their plain-text tables with `<TABLE>`, but have no cells.
        let has_markup = || {
            ["<td", "<pre", "<html", "</p>", "<div"]
                .iter()
                .any(|tag| text.to_ascii_lowercase().contains(tag))
        };
        let shown = || match Format::of_start(text.as_bytes()) {
            Format::Html if has_markup() => Format::Html,
            _ if sheet::is_pasted(&text) => Format::Csv,
            _ => Format::Text,
        };
        Ok(match format.unwrap_or_else(shown) {
            Format::Html => Source { grids: html::tables_of(&text)?, text: html::text_of(&text)? },
            Format::Csv => Source { grids: vec![sheet::grid(&text)?], text: String::new() },
            _ if let Some(grid) = format.is_none().then(|| printed_csv(&text)).flatten() => {
                Source { grids: vec![grid], text: String::new() }
            }
            _ => Source { grids: Vec::new(), text },
        })
    }

    pub fn lines(&self) -> Vec<&str> {
        self.text.split_terminator('\n').collect()
    }

    /// The tables that are marked up, and then those in the text.
    pub fn tables(&self, model: &TableModel) -> Vec<Table> {
        let marked = self.grids.iter().cloned().filter_map(Table::of);
        marked.chain(model.tables(&self.lines())).collect()
    }
}

/// The grid of a text that starts with headings between bare commas or semicolons, and has as many
/// cells in every row.
fn printed_csv(text: &str) -> Option<Grid> {
    let first = text.lines().next()?;
    let headings: Vec<&str> = first.split([',', ';']).map(|it| it.trim_matches('"')).collect();
    if first.contains(['\t', '|']) || first.contains("  ") || !are_headings(&headings) {
        return None;
    }
    let rows = sheet::Sheet::of_csv(text).ok()?.rows;
    let is_even = rows.len() > 1 && rows.iter().all(|row| row.values.len() == headings.len());
    let mut grid = sheet::grid(text).ok().filter(|_| is_even)?;
    grid.rows.first_mut()?.label = LineLabel::TableHeader;
    Some(grid)
}
