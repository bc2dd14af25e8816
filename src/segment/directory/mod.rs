//! Turns a table of people into a draft for each row.
//!
//! | step | module |
//! | --- | --- |
//! | find the tables and cut their cells | [`crate::tables`] |
//! | tell what each column holds, and whether the rows are contacts | `roles`, `names` |
//! | write each row as a contact's text, with hints | `rows` |
//! | read a file for `cardfill tables` | `source` |
//!
//! This has the first look at every text, so it must leave alone whatever only resembles a
//! directory: a signature in two columns, or a message with a table of figures.

mod roles;
mod rows;

use rustc_hash::FxHashSet;

use super::method::Finder;
use super::names;
use super::outline::Outline;
use super::people::each_person_once;
use crate::Result;
use crate::contact::{Draft, Label, Sender};
use crate::input::{html, sheet};
use crate::tables::{Table, TableModel, has_cells};
use crate::text::{Line, lines_of, tidy, with_line_feeds, without_colours};
use roles::Directory;

/// A draft, with the cells of its row that are no contact details under their headings.
pub type Entry = (Draft, Vec<(String, String)>);

impl Finder {
    /// The rows of a text's tables of people, after any signature beside them. None if it has no
    /// such table.
    pub fn in_directory(&self, text: &str) -> Result<Option<Vec<Draft>>> {
        Ok(self.in_directory_from(text, None))
    }

    /// The same for the body of a message.
    pub(super) fn in_directory_from(
        &self,
        text: &str,
        sender: Option<&Sender>,
    ) -> Option<Vec<Draft>> {
        let text = without_colours(text);
        let text = with_line_feeds(&text);
        if let Some(entries) =
            sheet::is_pasted(&text).then(|| self.in_sheet_directory(&text)).flatten()
        {
            return Some(entries.into_iter().map(|entry| entry.0).collect());
        }
        text.split('\n').filter(|line| has_cells(line)).nth(1)?;
        // Cleaning would move the columns, so only quoted lines get it.
        let (mut written, cleaned) = (text.split('\n').collect::<Vec<_>>(), lines_of(&text));
        written
            .iter_mut()
            .filter(|line| line.trim_start().starts_with('>'))
            .for_each(|line| *line = "");
        cleaned
            .iter()
            .filter(|line| line.depth > 0)
            .for_each(|line| written[line.number] = &line.text);
        let directories = directories(TableModel::shipped().tables(&written))?;
        for rows in directories.iter().filter_map(|directory| directory.table.lines.clone()) {
            written[rows].fill("");
        }
        let rest =
            cleaned.iter().filter(|line| !written[line.number].is_empty()).cloned().collect();
        Some(self.drafts_beside(&directories, rest, sender))
    }

    /// Like [`Finder::in_directory`], for the `<table>` elements of a page.
    pub fn in_html_directory(&self, markup: &str) -> Result<Option<Vec<Draft>>> {
        let tables = html::tables_of(markup)?.into_iter().filter_map(Table::of);
        let Some(directories) = directories(tables.collect()) else { return Ok(None) };
        let rows = directories.iter().flat_map(|directory| &directory.table.rows);
        let taken: FxHashSet<&str> =
            rows.flat_map(|row| &row.cells).flat_map(|it| it.text.lines()).collect();
        let mut rest = lines_of(&html::text_of(markup)?);
        rest.retain(|line| !taken.contains(tidy(&line.text).as_str()));
        Ok(Some(self.drafts_beside(&directories, rest, None)))
    }

    /// The rows of a CSV file that has a column for each detail, and none with whole contacts.
    pub(super) fn in_sheet_directory(&self, text: &str) -> Option<Vec<Entry>> {
        let table = Table::of(sheet::grid(&without_colours(text)).ok()?)?;
        let is_text =
            |heading: &str| sheet::promises_text(heading) && !names::is_contact_heading(heading);
        if table.columns.iter().any(|column| is_text(&column.header)) {
            return None;
        }
        let directory = Directory::of(table).filter(|directory| !directory.has_whole_contacts())?;
        Some(rows::entries(&directory, None, &self.parser))
    }

    /// The signatures among the lines around some directories, and then their rows.
    fn drafts_beside(
        &self,
        directories: &[Directory],
        mut rest: Vec<Line>,
        sender: Option<&Sender>,
    ) -> Vec<Draft> {
        for at in 1..rest.len() {
            rest[at].blanks_before =
                rest[at].blanks_before.max((rest[at].number - rest[at - 1].number - 1).min(2));
        }
        let mut drafts = Outline::new(&rest, &self.mail).drafts(sender, &self.parser);
        drafts.retain(|draft| draft.sender.is_some() || self.is_signature(draft));
        drafts = each_person_once(drafts, |draft| draft, |_| 0, &self.parser);
        // Where each department has a table of its own, the titles are their section headers.
        let titles = directories.iter().filter_map(|directory| directory.table.title.last());
        let are_sections = directories.len() > 1
            && titles.filter(|title| names::is_department(title)).count() * 2 >= directories.len();
        for directory in directories {
            let section = directory.table.title.last().filter(|_| are_sections);
            let entries = rows::entries(
                directory,
                section.map(|title| title.trim_end_matches(':')),
                &self.parser,
            );
            drafts.extend(entries.into_iter().map(|entry| entry.0));
        }
        drafts
    }

    /// Whether a block is a person's details, and not a title or a sentence with a number in it.
    fn is_signature(&self, draft: &Draft) -> bool {
        let Ok(parse) = self.parser.parse(&draft.text) else { return false };
        let has = |test: fn(Label) -> bool| parse.spans.iter().any(|span| test(span.label));
        let in_fields: usize = parse.spans.iter().map(|span| span.end - span.start).sum();
        draft.text.contains('\n')
            && has(Label::is_name)
            && has(|label| label.is_phone() || matches!(label, Label::Email | Label::Company))
            && in_fields * 2 > tidy(&draft.text).chars().count()
    }
}

/// The tables whose rows are contacts, if there are any.
fn directories(tables: Vec<Table>) -> Option<Vec<Directory>> {
    Some(tables.into_iter().filter_map(Directory::of).collect::<Vec<_>>())
        .filter(|all| !all.is_empty())
}
