//! Reads a file of any encoding, for the tables in it.

use std::path::Path;

use crate::Result;
use crate::intake::clean::with_line_feeds;
use crate::intake::limits::check_size;
use crate::intake::stream::Stream;
use crate::intake::{Decoded, Encoding, Format, decode, html, sheet};
use crate::tables::{Grid, Table, TableModel};

/// A document: the tables that its markup shows, and the text in which others may be found.
#[derive(Debug, Default)]
pub struct Source {
    pub grids: Vec<Grid>,
    /// Its lines end in line feeds. A form feed ends none.
    pub text: String,
    /// What to tell the user, if the encoding had to be guessed.
    pub doubt: Option<String>,
}

/// Reads plain text, HTML or CSV; `-` is standard input.
pub fn read_source(
    path: &Path,
    format: Option<Format>,
    encoding: Option<Encoding>,
) -> Result<Source> {
    let bytes = Stream::open(path)?.read_rest()?;
    let Decoded { text, doubt } =
        decode(&bytes, encoding.or_else(|| html::declared_encoding(&bytes)))?;
    check_size(&text)?;
    let pages: Vec<_> = text.split('\u{c}').map(with_line_feeds).collect();
    let text = pages.join("\u{c}");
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
    Ok(match format.or_else(|| Format::of_path(path)).unwrap_or_else(shown) {
        Format::Html => {
            Source { grids: html::tables_of(&text)?, text: html::text_of(&text)?, doubt }
        }
        Format::Csv => Source { grids: vec![sheet::grid(&text)?], text: String::new(), doubt },
        _ => Source { grids: Vec::new(), text, doubt },
    })
}

impl Source {
    pub fn lines(&self) -> Vec<&str> {
        self.text.split_terminator('\n').collect()
    }

    /// The tables that are marked up, and then those in the text.
    pub fn tables(&self, model: &TableModel) -> Vec<Table> {
        let marked = self.grids.iter().cloned().filter_map(Table::of);
        marked.chain(model.tables(&self.lines())).collect()
    }
}
