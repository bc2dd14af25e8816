//! `cardfill export`: writes the whole book.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, bail, ensure};
use cardfill::unstable::book::Book;
use clap::Args;

use super::book::existing_book;
use super::destination::with_advice;
use super::output::{Output, To, formats};

#[derive(Args)]
#[command(mut_arg("to", |to| to.value_parser(formats(false))))]
pub struct Arguments {
    #[command(flatten)]
    output: Output,
}

impl Arguments {
    pub fn run(self, book: Option<PathBuf>) -> Result<ExitCode> {
        let To::Format(format) = self.output.to() else { bail!("only `parse` draws trees.") };
        let book = existing_book(book)?;
        if let Some(path) = self.output.destination.path() {
            // An empty export must not replace a good one because the book's path was mistyped.
            let Some(book) = &book else { bail!("nothing was written to {}.", path.display()) };
            ensure!(
                !is_same_file(path, book.path()),
                "{} is the book itself. Choose another name.",
                path.display()
            );
        }
        let mut exporter = self.output.exporter(format, Vec::new())?;
        for entry in book.iter().flat_map(Book::entries) {
            exporter.write(&entry?.item()).map_err(with_advice)?;
        }
        self.output.finish(exporter)?;
        Ok(ExitCode::SUCCESS)
    }
}

fn is_same_file(a: &Path, b: &Path) -> bool {
    matches!((a.canonicalize(), b.canonicalize()), (Ok(a), Ok(b)) if a == b)
}
