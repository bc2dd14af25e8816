//! Settles what each column of a sheet holds, from all its headings and a sample of its cells.

use super::headings::{self, Heading, Role, Site};
use super::{Cells, SAMPLE_ROWS, promises_text};
use crate::contact::Label;
use crate::lexicon::{List, look_up};
use crate::tables::Content;
use crate::text::fold;

/// A cell with a detail and at least this many words is a contact's whole text.
const WORDS_OF_A_CONTACT: usize = 5;

/// The program that wrote a sheet, where that changes how its cells are read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    /// cardfill's plain CSV or workbook.
    Plain,
    /// cardfill's CSV for Outlook.
    OwnOutlook,
    Google,
    Other,
}

/// A column that fills something.
#[derive(Debug, Clone, Copy)]
pub struct Column {
    pub index: usize,
    pub role: Role,
    pub site: Option<Site>,
    /// For a part of an address, which of the sheet's addresses it is in.
    pub address: usize,
    /// The column that says what kind of phone this one holds.
    pub kind: Option<usize>,
}

pub struct Header {
    pub layout: Layout,
    pub columns: Vec<Column>,
    /// The columns that are used, or that only describe a used one. The others pass through.
    pub is_consumed: Vec<bool>,
    /// The column that holds each contact's whole text, if there is one.
    pub text: Option<usize>,
}

impl Role {
    /// Whether the column states a labelled value.
    pub fn is_detail(self) -> bool {
        !matches!(self, Role::Notes | Role::Tags | Role::Birthday | Role::Unspecific)
    }

    pub fn is_address(self) -> bool {
        matches!(self, Role::Address | Role::Formatted)
            || matches!(self, Role::Field(label) if label.is_address())
    }

    pub fn is_phone(self) -> bool {
        self == Role::Phone || matches!(self, Role::Field(label) if label.is_phone())
    }
}

/// How many cells of a row are the headings of details.
pub fn known_headings(cells: &[String]) -> usize {
    headings::read(cells).iter().flatten().filter(|heading| heading.role.is_detail()).count()
}

impl Header {
    pub fn new(cells: &[String], rows: &[Cells]) -> Header {
        let layout = layout_of(cells);
        let mut all = match layout {
            Layout::Plain => plain_headings(cells),
            _ => headings::read(cells),
        };
        let most = |column: usize, test: &dyn Fn(&str) -> bool| {
            let filled = rows.iter().map(|row| row.get(column)).filter(|cell| !cell.is_empty());
            let sample: Vec<&str> = filled.take(SAMPLE_ROWS).collect();
            sample.iter().filter(|cell| test(cell)).count() * 2 > sample.len()
        };
        let has_channel = all
            .iter()
            .flatten()
            .any(|it| it.role.is_phone() || it.role == Role::Field(Label::Email));
        let text = (0..cells.len()).find(|&column| {
            let is_open = all[column]
                .is_none_or(|it| matches!(it.role, Role::Unspecific | Role::Name | Role::Person));
            let is_signature = fold(&cells[column]).ends_with("signature");
            layout == Layout::Other
                && is_open
                && (is_signature || !has_channel)
                && most(column, &|cell| is_whole_contact(cell, promises_text(&cells[column])))
        });
        text.inspect(|&column| all[column] = None);
        for column in 0..all.len() {
            let has = |label| {
                all.iter().flatten().any(|it| it.role == Role::Field(label) && !it.is_fallback)
            };
            let is = |content| most(column, &|cell| Content::of(cell) == content);
            let role = match all[column].map(|heading| heading.role) {
                Some(Role::PrefixOrJob) if has(Label::JobTitle) || most(column, &is_honorific) => {
                    Role::Field(Label::Title)
                }
                Some(Role::PrefixOrJob) if most(column, &|_| true) => Role::Field(Label::JobTitle),
                Some(Role::PrefixOrJob) => Role::Field(Label::Title),
                Some(Role::Unspecific | Role::Address) if is(Content::Email) => {
                    Role::Field(Label::Email)
                }
                Some(Role::Unspecific) if is(Content::Phone) => Role::Phone,
                Some(Role::Unspecific) if is_contact(&cells[column]) && is(Content::Text) => {
                    Role::Person
                }
                _ => continue,
            };
            all[column].iter_mut().for_each(|heading| heading.role = role);
        }
        settle_names(&mut all);
        drop_fallbacks(&mut all);
        let (columns, mut is_consumed) = (columns_of(&all), vec![false; cells.len()]);
        for column in &columns {
            is_consumed[column.index] = true;
            column.kind.inspect(|&kind| is_consumed[kind] = true);
        }
        Header { layout, columns, is_consumed, text }
    }

    pub fn has(&self, test: impl Fn(Role) -> bool) -> bool {
        self.columns.iter().any(|column| test(column.role))
    }
}

fn layout_of(cells: &[String]) -> Layout {
    let has = |heading: &str| cells.iter().any(|cell| cell == heading);
    if cells
        .iter()
        .map(String::as_str)
        .take(Label::fields().count())
        .eq(Label::fields().map(Label::name))
    {
        Layout::Plain
    } else if cells.first().is_some_and(|first| first == "Title")
        && has("Given Yomi")
        && has("IMAddress")
    {
        Layout::OwnOutlook
    } else if cells
        .iter()
        .map(|cell| fold(cell))
        .any(|it| it == "groupmembership" || it.ends_with("1value"))
    {
        Layout::Google
    } else {
        Layout::Other
    }
}

/// In cardfill's own layout, a column after the labels' was passed through, and is so again.
fn plain_headings(cells: &[String]) -> Vec<Option<Heading>> {
    let heading =
        |role| Heading { role, site: None, is_kind: false, is_fallback: false, number: None };
    let mut all = headings::read(cells);
    for (cell, known) in cells.iter().zip(&mut all) {
        let is_kept = matches!(cell.as_str(), "notes" | "tags")
            || known.is_some_and(|it| it.role == Role::Birthday);
        *known = known.filter(|_| is_kept);
    }
    Label::fields()
        .zip(&mut all)
        .for_each(|(label, known)| *known = Some(heading(Role::Field(label))));
    all
}

fn is_contact(heading: &str) -> bool {
    ["contact", "kontakt", "contacto"].iter().any(|word| fold(heading).ends_with(word))
}

fn is_whole_contact(cell: &str, is_promised: bool) -> bool {
    let has_detail = cell
        .lines()
        .flat_map(|line| line.split([',', '|']))
        .any(|part| Content::of(part).is_channel());
    let has_words =
        cell.split_whitespace().filter(|word| word.starts_with(char::is_alphabetic)).count() > 2;
    cell.split_whitespace().count() >= WORDS_OF_A_CONTACT && has_words && has_detail
        || is_promised && cell.contains('\n')
}

fn is_honorific(cell: &str) -> bool {
    cell.split_whitespace().all(|word| look_up(&fold(word)).band(List::Honorifics) > 0)
}

/// `Name` is the family name beside `Vorname`, the given name beside `Apellidos`, and the firm
/// beside `Contact person`.
fn settle_names(all: &mut [Option<Heading>]) {
    let has = |role| all.iter().flatten().any(|it| it.role == role && !it.is_fallback);
    let [first, last, company] =
        [Label::FirstName, Label::LastName, Label::Company].map(Role::Field);
    let role = match (has(first), has(last)) {
        (true, false) => last,
        (false, true) => first,
        (false, false) if has(Role::Person) && !has(company) => company,
        _ => return,
    };
    if let Some(name) = all.iter_mut().flatten().find(|it| it.role == Role::Name && !it.is_fallback)
    {
        name.role = role;
    }
}

fn drop_fallbacks(all: &mut [Option<Heading>]) {
    let is_name = |role| {
        matches!(role, Role::Name | Role::Person | Role::Field(Label::FirstName | Label::LastName))
    };
    for column in 0..all.len() {
        let Some(heading) = all[column] else { continue };
        let overrules = |(at, other): (usize, &Option<Heading>)| {
            let Some(other) = other.filter(|other| at != column && !other.is_kind) else {
                return false;
            };
            let is_stronger = !other.is_fallback || at < column && other.site == heading.site;
            is_stronger
                && match heading.role {
                    // A display name stands in for a row's missing first and last name.
                    Role::Name => matches!(other.role, Role::Name | Role::Person),
                    Role::Person => is_name(other.role),
                    Role::Address => other.role.is_address(),
                    Role::Field(Label::Street) => false,
                    role if role.is_address() => {
                        (role, heading.site, heading.number)
                            == (other.role, other.site, other.number)
                    }
                    role => role == other.role,
                }
        };
        let is_overruled = heading.is_fallback && all.iter().enumerate().any(overrules);
        // Outlook has a "Location" beside its addresses, which in German is "Ort", as a city is.
        let has_site = |it: &Heading| it.role == Role::Field(Label::City) && it.site.is_some();
        let is_unsited = |it: &&Heading| it.role.is_address() && it.site.is_none();
        let is_lone_city = heading.role == Role::Field(Label::City)
            && heading.site.is_none()
            && all.iter().flatten().any(has_site)
            && all.iter().flatten().filter(is_unsited).count() == 1;
        if is_overruled || is_lone_city || heading.role == Role::Unspecific {
            all[column] = None;
        }
    }
}

fn columns_of(all: &[Option<Heading>]) -> Vec<Column> {
    let known = || all.iter().enumerate().filter_map(|(index, heading)| Some((index, (*heading)?)));
    let is_line = |role| matches!(role, Role::Address | Role::Field(Label::Street));
    let number = |heading: &Heading| heading.number.map_or(1, |(number, _)| number);
    // `Street 2` is a second line, unless there is also a `City 2`.
    let address_of = |heading: &Heading| {
        let is_own = |(_, other): (usize, Heading)| {
            other.role.is_address() && !is_line(other.role) && other.number == heading.number
        };
        let is_line_number =
            heading.number.is_some_and(|(_, is_last)| is_last) && !known().any(is_own);
        (heading.site, if is_line_number { 1 } else { number(heading) })
    };
    let parts = || known().map(|(_, it)| it).filter(|it| it.role.is_address() && !it.is_kind);
    // In `Mailing Address, City, Zip` the site is said only once.
    let has_unsited_line = parts().any(|it| it.site.is_none() && is_line(it.role));
    let is_only_lines = |key| parts().all(|it| address_of(&it) != key || is_line(it.role));
    let adopted =
        parts().map(|it| address_of(&it)).find(|&key| !has_unsited_line && is_only_lines(key));
    let mut addresses = Vec::new();
    let column = |(index, heading): (usize, Heading)| {
        let key =
            Some(address_of(&heading)).filter(|&key| Some(key) != adopted).unwrap_or((None, 1));
        if heading.role.is_address() && !addresses.contains(&key) {
            addresses.push(key);
        }
        let describes = |(_, kind): &(usize, Heading)| {
            let is_alike =
                kind.role == heading.role || kind.role.is_address() && heading.role.is_address();
            kind.is_kind
                && is_alike
                && kind.site == heading.site
                && number(kind) == number(&heading)
        };
        Column {
            index,
            role: heading.role,
            site: heading.site,
            address: addresses.iter().position(|known| *known == key).unwrap_or(0),
            kind: known().find(describes).map(|(kind, _)| kind),
        }
    };
    known().filter(|(_, heading)| !heading.is_kind).map(column).collect()
}
