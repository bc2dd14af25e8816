//! `cardfill list`: a line for each contact in the book, or for each that matches a query.

use std::io::{BufWriter, IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use cardfill::unstable::export::display_name;
use cardfill::unstable::text::printable;
use cardfill::{Label, Record};
use clap::Args;
use unicode_width::UnicodeWidthStr;

use super::book::existing_book;

/// How many entries are in memory at a time.
const BATCH: usize = 10_000;
/// A longer value sticks out of its column, rather than widen it for all.
const MAX_COLUMN_WIDTH: usize = 32;

type Cells = [String; 4];

#[derive(Args)]
pub struct Arguments {
    /// Parts of any values, or a phone number. Case and accents do not matter
    query: Vec<String>,
}

impl Arguments {
    pub fn run(self, book: Option<PathBuf>) -> Result<ExitCode> {
        let Some(book) = existing_book(book)? else { return Ok(ExitCode::SUCCESS) };
        let (query, mut rows) = (self.query.join(" "), Vec::new());
        loop {
            let page = book.search(&query, rows.len()..rows.len() + BATCH)?;
            rows.extend(page.entries.iter().map(|entry| cells(&entry.card.record)));
            if page.entries.len() < BATCH {
                break;
            }
        }
        if rows.is_empty() {
            match book.count()? {
                0 => eprintln!("The book is empty. Run `cardfill`, paste a signature and press s."),
                all => eprintln!("No contact matches {query:?}. The book has {all}."),
            }
        }
        let is_terminal = std::io::stdout().is_terminal();
        let widths = is_terminal.then(|| widths(&rows));
        let mut out = BufWriter::new(std::io::stdout().lock());
        for cells in &rows {
            writeln!(out, "{}", widths.map_or_else(|| cells.join("\t"), |it| aligned(cells, it)))?;
        }
        out.flush()?;
        Ok(ExitCode::SUCCESS)
    }
}

/// Name, company, e-mail address and phone.
fn cells(record: &Record) -> Cells {
    let first = |labels: &[Label]| {
        labels.iter().flat_map(|&label| record.values(label)).next().unwrap_or_default()
    };
    let phones = [Label::Mobile, Label::DirectPhone, Label::WorkPhone, Label::HomePhone];
    [&display_name(record), first(&[Label::Company]), first(&[Label::Email]), first(&phones)]
        .map(printable)
}

fn widths(rows: &[Cells]) -> [usize; 4] {
    std::array::from_fn(|at| {
        rows.iter().map(|cells| cells[at].width()).max().unwrap_or(0).min(MAX_COLUMN_WIDTH)
    })
}

fn aligned(cells: &Cells, widths: [usize; 4]) -> String {
    let padded = |(cell, width): (&String, usize)| {
        cell.clone() + &" ".repeat(width.saturating_sub(cell.width()) + 2)
    };
    cells.iter().zip(widths).map(padded).collect::<String>().trim_end().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_line_up_under_wide_characters() {
        let rows = [["山田花子", "Kita", "", "1"], ["Al Roe", "", "a@b", ""]];
        let rows = rows.map(|cells| cells.map(String::from));
        let lines = rows.each_ref().map(|cells| aligned(cells, widths(&rows)));
        assert_eq!(lines, ["山田花子  Kita       1", "Al Roe          a@b"]);
    }
}
