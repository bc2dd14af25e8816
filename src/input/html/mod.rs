//! Reads HTML as a browser shows it. Nothing is ever fetched.
//!
//! [`parse`] gives the document's tree, within the limits. [`Visibility`] tells which elements a
//! reader would see, and [`text_of`] lays those out as lines. [`render`] adds the structure of
//! those lines (`structure`), what hCard and schema.org markup state (`semantic`), and the tables (`grid`).

mod grid;
mod layout;
mod leaves;
mod semantic;
mod structure;
mod visibility;

use std::sync::LazyLock;

use html5ever::tendril::TendrilSink;
use regex::bytes::Regex;
use scraper::{Html, HtmlTreeSink};

pub use grid::tables_of;
pub use layout::{copy_of, outline_of, render, text_of};
pub use leaves::leaves_of;
pub use semantic::Property;
pub use structure::{LineStyle, Rendering};

use super::decode::Encoding;
use super::limits::{MAX_HTML_DEPTH, MAX_HTML_NODES, check_size};
use crate::{Error, Result};

/// The limits are checked after each piece of this size, because the standard's algorithm takes
/// time that grows with the square of the depth.
const PIECE: usize = 2048;

/// The tree of a page or a fragment. It is no deeper than [`MAX_HTML_DEPTH`], so it may be walked
/// by recursion.
pub fn parse(markup: &str) -> Result<Html> {
    check_size(markup)?;
    let sink = HtmlTreeSink::new(Html::new_document());
    let mut options = html5ever::ParseOpts::default();
    // No script runs here, so `<noscript>` is shown.
    options.tree_builder.scripting_enabled = false;
    let mut parser = html5ever::parse_document(sink, options);
    let mut rest = markup;
    while !rest.is_empty() {
        let piece;
        (piece, rest) = rest.split_at(rest.floor_char_boundary(PIECE));
        parser.process(piece.into());
        let page = parser.tokenizer.sink.sink.0.borrow();
        let newest = page.tree.nodes().next_back();
        check(page.tree.nodes().len(), newest.map_or(0, |node| node.ancestors().count()))?;
    }
    let page = parser.finish();
    let mut unvisited = vec![(page.tree.root(), 0)];
    while let Some((node, depth)) = unvisited.pop() {
        check(0, depth)?;
        unvisited.extend(node.children().map(|child| (child, depth + 1)));
    }
    Ok(page)
}

/// The encoding that a page declares, unless it has been saved as UTF-8 since or cannot be that.
pub(crate) fn declared_encoding(bytes: &[u8]) -> Option<Encoding> {
    static META: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r#"(?i-u)<meta[^>]+charset\s*=\s*["']?([\w-]+)"#).expect("the pattern is valid")
    });
    let start = Some(&bytes[..bytes.len().min(4096)]).filter(|_| str::from_utf8(bytes).is_err())?;
    let name = String::from_utf8_lossy(&META.captures(start)?[1]).to_lowercase();
    name.parse().ok().filter(|_| !name.starts_with("utf") && name != "unicode")
}

fn check(nodes: usize, depth: usize) -> Result<()> {
    let excess = match () {
        _ if depth > MAX_HTML_DEPTH => format!("nests deeper than the limit of {MAX_HTML_DEPTH}"),
        _ if nodes > MAX_HTML_NODES => format!("has more than the limit of {MAX_HTML_NODES}"),
        _ => return Ok(()),
    };
    Err(Error::new(format!("the HTML {excess} elements. Copy its text from a browser instead.")))
}
