//! What the table CRF and a page's `<table>` elements propose: a contact for each row.
//!
//! | step | module |
//! | --- | --- |
//! | find the tables and cut their cells | [`crate::tables`] |
//! | tell what each column holds | `roles` |
//! | write each row as a contact's text, with hints | `rows` |

mod roles;
mod rows;

pub use roles::Directory;
pub use rows::entries;

use super::names::is_department;
use crate::contact::{Draft, Parser};
use crate::input::html::Rendering;
use crate::input::sheet;
use crate::tables::{Table, TableModel, has_cells, with_plain_spaces};
use crate::text::{Line, fold, with_line_feeds, without_colours};

/// A draft, with the cells of its row that are no contact details under their headings.
pub type Entry = (Draft, Vec<(String, String)>);

/// The tables of a text that have a column of names or details. `cleaned` are its lines.
pub fn directories_in_text(text: &str, cleaned: &[Line]) -> Vec<Directory> {
    let text = without_colours(text);
    let text = with_line_feeds(&text);
    let text = with_plain_spaces(&text);
    if text.split('\n').filter(|line| has_cells(line)).nth(1).is_none() {
        return Vec::new();
    }
    // Cleaning would move the columns, so only quoted lines get it.
    let unquoted = |line| if str::trim_start(line).starts_with('>') { "" } else { line };
    let mut written: Vec<&str> = text.split('\n').map(unquoted).collect();
    for line in cleaned.iter().filter(|line| line.depth > 0) {
        written.get_mut(line.number).into_iter().for_each(|it| *it = &line.text);
    }
    TableModel::shipped().tables(&written).into_iter().filter_map(Directory::of).collect()
}

/// The same for the `<table>` elements of a page.
pub fn directories_in_page(page: &Rendering) -> Vec<Directory> {
    page.grids.iter().cloned().filter_map(Table::of).filter_map(Directory::of).collect()
}

/// The rows of a CSV file that has a column for each detail, and none with whole contacts.
pub fn entries_of_sheet(text: &str, parser: &Parser) -> Option<Vec<Entry>> {
    let table = Table::of(sheet::grid(&without_colours(text)).ok()?)?;
    // `Contact` may head whole contacts, or only their names.
    let is_text =
        |heading: &str| sheet::promises_text(heading) && !fold(heading).starts_with("contact");
    if table.columns.iter().any(|column| is_text(&column.header)) {
        return None;
    }
    let directory =
        Directory::of(table).filter(|it| it.evidence() > 0 && !it.has_whole_contacts())?;
    Some(entries(&directory, None, parser))
}

/// The section that each table is, if each department has a table of its own under its name.
pub fn section_titles<'a>(directories: &[&'a Directory]) -> Vec<Option<&'a str>> {
    let titles =
        directories.iter().map(|it| it.table.title.last().map(|it| it.trim_end_matches(':')));
    let departments = titles.clone().flatten().filter(|title| is_department(title)).count();
    titles
        .map(|it| it.filter(|_| directories.len() > 1 && departments * 2 >= directories.len()))
        .collect()
}
