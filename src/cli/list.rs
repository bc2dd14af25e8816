//! `cardfill list`: a line for each contact in the book, or for each that matches a query.

use std::io::{BufWriter, IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use cardfill::unstable::book::{Book, Id, Order};
use cardfill::unstable::export::display_name;
use cardfill::unstable::text::printable;
use cardfill::{Label, Record};
use clap::{Args, ValueEnum};
use unicode_width::UnicodeWidthStr;

use super::book::{Filter, existing_book};

/// A longer value sticks out of its column, rather than widen it for all.
const MAX_COLUMN_WIDTH: usize = 32;

type Cells = [String; 4];

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    filter: Filter,
    /// The order of the contacts
    #[arg(long, value_enum, default_value = "name", value_name = "ORDER")]
    sort: Sort,
    /// List only likely duplicates, with a blank line between people
    #[arg(long)]
    duplicates: bool,
    /// Print a line for each e-mail address, for address completion in mutt and aerc
    #[arg(long, conflicts_with = "duplicates")]
    addresses: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Sort {
    Name,
    Company,
    Newest,
}

impl Arguments {
    pub fn run(self, book: Option<PathBuf>) -> Result<ExitCode> {
        let Some(book) = existing_book(book)? else { return Ok(ExitCode::SUCCESS) };
        let order = match self.sort {
            Sort::Name => Order::Name,
            Sort::Company => Order::Company,
            Sort::Newest => Order::Newest,
        };
        let matches = self.filter.search(&book, order)?;
        if self.addresses {
            return print_addresses(&book, matches.best());
        }
        let groups = if self.duplicates {
            book.duplicates(matches.best())?
        } else {
            vec![matches.best().to_vec()]
        };
        let mut rows = Vec::new();
        for group in &groups {
            rows.extend((!rows.is_empty()).then(Cells::default));
            for entry in book.each(group) {
                rows.push(cells(&entry?.card.record));
            }
        }
        let query = self.filter.quoted();
        match matches.ids.len() {
            0 if book.count()? == 0 => {
                eprintln!("The book is empty. Run `cardfill`, paste a signature and press s.")
            }
            0 => eprintln!("No contact matches {query}. The book has {}.", book.count()?),
            _ if rows.is_empty() => eprintln!("No two contacts look like one person."),
            _ if matches.exact == 0 => {
                eprintln!("No contact matches {query} exactly. These come close:")
            }
            _ => {}
        }
        let is_terminal = std::io::stdout().is_terminal();
        let widths = is_terminal.then(|| widths(&rows));
        let mut out = BufWriter::new(std::io::stdout().lock());
        for cells in &rows {
            let line = widths.map_or_else(|| cells.join("\t"), |widths| aligned(cells, widths));
            writeln!(out, "{}", if line.trim().is_empty() { "" } else { &line })?;
        }
        out.flush()?;
        Ok(ExitCode::SUCCESS)
    }
}

/// Prints address, name and company. mutt takes the first line for a message, and aerc skips it if
/// it is blank. Nothing goes to standard error, which would spoil their screens.
fn print_addresses(book: &Book, ids: &[Id]) -> Result<ExitCode> {
    let mut out = BufWriter::new(std::io::stdout().lock());
    writeln!(out)?;
    for entry in book.each(ids) {
        let record = entry?.card.record;
        let [name, company, ..] = cells(&record);
        for address in record.values(Label::Email) {
            writeln!(out, "{}\t{name}\t{company}", printable(address))?;
        }
    }
    out.flush()?;
    Ok(ExitCode::SUCCESS)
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
