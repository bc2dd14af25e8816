//! What the subcommands that read the book share: opening it, and choosing contacts.

use std::path::PathBuf;

use anyhow::Result;
use cardfill::unstable::book::{Book, Matches, Order, Query, default_path};
use cardfill::unstable::text::printable;
use clap::Args;

#[derive(Args)]
pub struct Filter {
    /// Parts of any values or notes, or a phone number. Case and accents do not matter
    query: Vec<String>,
    /// Only contacts with this tag; repeat it to ask for several
    #[arg(long, value_name = "TAG")]
    tag: Vec<String>,
}

impl Filter {
    pub fn is_empty(&self) -> bool {
        self.query.is_empty() && self.tag.is_empty()
    }

    pub fn search(&self, book: &Book, order: Order) -> Result<Matches> {
        Ok(book.search(&Query::new(&self.query.join(" ")).with_tags(&self.tag), order)?)
    }

    /// What was asked for, in quotes.
    pub fn quoted(&self) -> String {
        let tags = self.tag.iter().map(|tag| format!("#{tag}"));
        format!("{:?}", self.query.iter().cloned().chain(tags).collect::<Vec<_>>().join(" "))
    }
}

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
