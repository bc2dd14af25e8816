//! `cardfill export`: writes the book, or the contacts that match a query.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, bail, ensure};
use cardfill::unstable::book::{Book, Entry, Id, Order};
use clap::Args;

use super::book::{Filter, existing_book};
use super::destination::with_advice;
use super::input::tell;
use super::output::{Output, To, formats};
use crate::settings::Settings;
use crate::tui::counted;

#[derive(Args)]
#[command(mut_arg("to", |to| to.value_parser(formats(false))))]
pub struct Arguments {
    #[command(flatten)]
    filter: Filter,
    #[command(flatten)]
    output: Output,
}

impl Arguments {
    pub fn run(mut self, book: Option<PathBuf>) -> Result<ExitCode> {
        let settings = Settings::load()?;
        self.output.set_defaults(settings.format(), settings.assumed_country()?);
        let To::Format(format) = self.output.to() else { bail!("only `parse` draws trees.") };
        let book = existing_book(book)?;
        if let Some(path) = self.output.destination.path() {
            // An empty export must not replace a good one because the book's path was mistyped.
            let Some(book) = &book else { bail!("nothing was written to {}.", path.display()) };
            Book::protect(book.path(), path)?;
        }
        let ids = book
            .as_ref()
            .filter(|_| !self.filter.is_empty())
            .map(|book| self.matches(book))
            .transpose()?;
        let entries: Box<dyn Iterator<Item = cardfill::Result<Entry>>> = match (&book, &ids) {
            (Some(book), Some(ids)) => Box::new(book.each(ids)),
            _ => Box::new(book.iter().flat_map(Book::entries)),
        };
        let replaces_file = self.output.destination.path().is_some_and(Path::is_file);
        let (mut exporter, mut count) = (self.output.exporter(format, Vec::new())?, 0);
        for entry in entries {
            match entry {
                Ok(entry) => exporter.write(&entry.item()).map_err(with_advice)?,
                // Part of a damaged book must not replace an earlier export of all of it.
                Err(error) if count == 0 || replaces_file => return Err(error.into()),
                Err(error) => {
                    self.output.finish(exporter)?;
                    bail!(
                        "wrote the {} that could be read; some may be missing: {error}",
                        counted(count, "contact")
                    );
                }
            }
            count += 1;
        }
        self.output.finish(exporter)?;
        Ok(ExitCode::SUCCESS)
    }

    /// The exact matches, in the order of first saving. Near ones would be exported unseen.
    fn matches(&self, book: &Book) -> Result<Vec<Id>> {
        let matches = self.filter.search(book, Order::Newest)?;
        if matches.exact == 0 {
            let near =
                if matches.ids.is_empty() { "" } else { " `cardfill list` shows near matches." };
            let message = format!("no contact matches {}.{near}", self.filter.quoted());
            ensure!(self.output.destination.path().is_none(), "{message} Nothing was written.");
            tell(&message);
        }
        Ok(matches.ids[..matches.exact].iter().rev().copied().collect())
    }
}
