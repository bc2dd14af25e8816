//! Reads a sheet whose headings say what its columns hold. Each row is one contact or none.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use super::header::{Header, Layout, known_headings};
use super::headings::{Role, is_total};
use super::row::RowReader;
use super::{Cells, SAMPLE_ROWS, Sheet, TITLE_ROWS, distinct_headings, values};
use crate::contact::{Extra, Label};
use crate::input::stated::StatedContact;
use crate::tables::Content;

/// A lone cell with more words than this, below a wide table, is a footnote.
const MAX_NAME_WORDS: usize = 6;

/// A sheet with a header of known headings.
pub struct KnownSheet<'a> {
    header: Header,
    header_row: &'a Cells,
    /// A heading for every column, and all differ.
    headings: Vec<String>,
    /// The columns that fill no field.
    passed: Vec<usize>,
    /// Pairs of columns such as `Relation 1 - Label` and `Relation 1 - Value`.
    named_values: Vec<(usize, usize)>,
    /// The rows above the header.
    pub titles: &'a [Cells],
    pub rows: &'a [Cells],
    /// The same for all its rows, and for no other sheet's.
    pub id: u64,
}

/// What a row gives.
pub struct KnownRow<'a> {
    /// It has no values if the row is no contact.
    pub contact: StatedContact,
    /// The cell that holds the contact's whole text, if the sheet has such a column.
    pub text: &'a str,
    pub warnings: Vec<String>,
}

impl Sheet {
    /// The sheet with its columns as rows, if its headings run down the side.
    pub fn transposed(&self) -> Option<Sheet> {
        let rows = Some(&self.rows).filter(|rows| rows.len() <= SAMPLE_ROWS)?;
        let column = |at: usize| rows.iter().map(|row| row.get(at).to_string()).collect::<Vec<_>>();
        let known = known_headings(&column(0));
        let is_sideways =
            known > 2 && known * 2 > rows.len() && known > known_headings(&rows[0].values);
        let width = rows.iter().map(|row| row.values.len()).max().filter(|_| is_sideways)?;
        let row = |at: usize| Cells { line: rows[0].line, number: at + 1, values: column(at) };
        Some(Sheet { rows: (0..width).map(row).filter(|row| row.filled() > 0).collect() })
    }

    /// The sheet with the meanings of its columns, if one of its first rows has known headings.
    pub fn known(&self) -> Option<KnownSheet<'_>> {
        let width = self.rows.iter().take(SAMPLE_ROWS).map(Cells::filled).max()?;
        let is_header = |row: &Cells| {
            !row.values.iter().any(|cell| Content::of(cell).is_channel())
                && row.filled() >= width.min(2)
        };
        let known = |(at, row): (usize, &Cells)| {
            // One known word among values, such as the surname Street, makes no header.
            let count = if is_header(row) { known_headings(&row.values) } else { 0 };
            (count > 2
                || count > 0
                    && self.rows[..at].iter().all(|title| title.filled() < row.filled())
                    && (count > 1 || at == 0 || row.filled() <= 2))
                .then_some((count, std::cmp::Reverse(at)))
        };
        let (_, std::cmp::Reverse(at)) =
            self.rows.iter().take(TITLE_ROWS).enumerate().filter_map(known).max()?;
        let (titles, header_row, rows) = (&self.rows[..at], &self.rows[at], &self.rows[at + 1..]);
        let header = Header::new(&header_row.values, rows);
        // A sheet of addresses alone is read as such, but a stray "Country" does not make a known sheet.
        let identifies = |role: Role| {
            role.is_detail()
                && !matches!(
                    role,
                    Role::Field(Label::Country | Label::State | Label::City | Label::Title)
                )
        };
        if !header.has(identifies) {
            return None;
        }
        let width = rows.iter().chain([header_row]).map(|row| row.values.len()).max()?;
        let headings = distinct_headings(Some(header_row), width);
        let is_free = |column: usize| {
            // Beside a column of whole texts, the others pass through even if they fill a field.
            let is_detail =
                header.columns.iter().any(|it| it.index == column && it.role.is_detail());
            let is_consumed = header.is_consumed.get(column) == Some(&true);
            header.text != Some(column) && (!is_consumed || header.text.is_some() && is_detail)
        };
        let name_of = |value: usize| {
            let group = headings[value].strip_suffix(" - Value").filter(|_| is_free(value))?;
            let is_name =
                |it: &String| matches!(it.strip_prefix(group), Some(" - Label" | " - Type"));
            Some((headings.iter().position(is_name)?, value))
        };
        let named_values: Vec<(usize, usize)> = (0..width).filter_map(name_of).collect();
        let is_passed = |&column: &usize| {
            is_free(column)
                && named_values.iter().all(|&(name, value)| column != name && column != value)
        };
        let passed = (0..width).filter(is_passed).collect();
        let id = FxBuildHasher.hash_one(&self.rows);
        Some(KnownSheet { header, header_row, headings, passed, named_values, titles, rows, id })
    }
}

impl<'a> KnownSheet<'a> {
    /// The headings of the columns that pass through. Those of an address book's export are left
    /// out, since most of them are always empty: they appear where a contact has a value.
    pub fn passed_headings(&self) -> Arc<[String]> {
        let has_heading = |&&column: &&usize| !self.header_row.get(column).is_empty();
        let passed = self.passed.iter().filter(has_heading);
        let passed = passed.filter(|_| matches!(self.header.layout, Layout::Other | Layout::Plain));
        passed.map(|&column| self.headings[column].clone()).collect()
    }

    /// What to tell the user about columns that were perhaps meant to fill a field.
    pub fn warnings(&self) -> Vec<String> {
        let is_name = |role| {
            matches!(
                role,
                Role::Name
                    | Role::Person
                    | Role::Field(Label::FirstName | Label::LastName | Label::Company)
            )
        };
        let cells = |column: usize| {
            self.rows.iter().map(move |row| row.get(column)).filter(|cell| !cell.is_empty())
        };
        let has_details = |&column: &usize| {
            let is_detail = |cell: &str| match Content::of(cell) {
                // A number without separators is more often an id.
                Content::Phone => !cell.bytes().all(|byte| byte.is_ascii_digit()),
                content => content == Content::Email && !cell.contains(' '),
            };
            cells(column).any(is_detail)
        };
        let is_unknown = |&column: &usize| self.header.is_consumed.get(column) != Some(&true);
        let listed = |test: &dyn Fn(&usize) -> bool| {
            let columns = self.passed.iter().copied().filter(is_unknown).filter(test);
            let names: Vec<String> =
                columns.map(|column| format!("{:?}", self.headings[column])).collect();
            Some(names.join(", "))
                .filter(|names| !names.is_empty() && self.header.layout != Layout::Plain)
        };
        let details = listed(&has_details).map(|names| format!(
            "the phone numbers or e-mail addresses under {names} fill no field, and are kept as they are. If they are the contacts' own, use a heading such as Phone or Email."
        ));
        let lacks_names = !self.header.has(is_name) && self.header.text.is_none();
        let names = listed(&|&column| lacks_names && cells(column).next().is_some()).map(|names| {
            format!("no column is headed as a name. If one of {names} is, head it Name or Company.")
        });
        details.into_iter().chain(names).collect()
    }

    /// The name of a row that has nothing else, in a sheet with no column for departments. It may
    /// be the heading of a section.
    pub fn lone_name<'r>(&self, row: &'r Cells) -> Option<&'r str> {
        let is_name =
            self.header.columns.first().is_some_and(|it| (it.index, it.role) == (0, Role::Name));
        let may_head = is_name
            && row.filled() == 1
            && !self.header.has(|role| role == Role::Field(Label::Department));
        may_head.then(|| row.get(0)).filter(|name| !name.is_empty() && self.header_row.filled() > 2)
    }

    /// The contact of one of its rows, with whatever passes through.
    pub fn read(&self, row: &'a Cells) -> KnownRow<'a> {
        let filled = || row.values.iter().filter(|cell| !cell.is_empty());
        let has_channel = || filled().any(|cell| Content::of(cell).is_channel());
        let mut words = filled().filter(|cell| cell.contains(char::is_alphabetic));
        let is_own = self.header.layout != Layout::Other;
        let is_total =
            !is_own && words.next().is_some_and(|cell| is_total(cell)) && words.next().is_none();
        let is_footnote = !is_own
            && self.header.text.is_none()
            && self.header_row.filled() > 2
            && row.filled() == 1
            && row.get(0).split_whitespace().count() > MAX_NAME_WORDS;
        let is_repeated_header = row.values == self.header_row.values;
        if is_repeated_header || (is_total || is_footnote) && !has_channel() {
            let warnings = filled().take(usize::from(!is_repeated_header));
            let warnings =
                warnings.map(|cell| format!("is no contact, and was skipped: {cell}")).collect();
            return KnownRow { contact: StatedContact::default(), text: "", warnings };
        }
        let RowReader { mut contact, mut warnings, .. } =
            RowReader::read(&self.header, &self.headings, row);
        let cell = |column: usize| values::unguarded(row.get(column)).into_owned();
        let passed =
            self.passed.iter().map(|&column| Extra::new(&self.headings[column], cell(column)));
        let named = self.named_values.iter().map(|&(name, value)| match row.get(name) {
            "" => Extra::new(&self.headings[value], cell(value)),
            _ => Extra::new(cell(name), cell(value)),
        });
        contact.extras.extend(passed.chain(named).filter(|extra| !extra.value.is_empty()));
        let width = self.header_row.values.len();
        if row.values.iter().skip(width).any(|cell| !cell.is_empty()) {
            warnings.push("has more cells than the header, so its values may be under the wrong headings. Put quotes around any cell that holds the delimiter.".into());
            contact.doubt = Some(
                "Its row has more cells than the header, so it may be under the wrong heading.",
            );
        }
        KnownRow { contact, text: self.header.text.map_or("", |column| row.get(column)), warnings }
    }
}
