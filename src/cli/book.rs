//! Opens the book for the subcommands that only read it.

use std::path::PathBuf;

use anyhow::Result;
use cardfill::unstable::book::{Book, default_path};
use cardfill::unstable::text::printable;

/// The book that `--book` names, or the default one. If there is none, this says how to start it.
pub fn existing_book(path: Option<PathBuf>) -> Result<Option<Book>> {
    let path = path.map_or_else(default_path, Ok)?;
    let book = Book::open_existing(&path)?;
    if book.is_none() {
        eprintln!(
            "There is no contact book at {} yet. Run `cardfill`, paste a signature and press s; or name another book with --book.",
            printable(&path.display().to_string())
        );
    }
    Ok(book)
}
