//! Tells what each column of a table holds.
//!
//! A heading is believed unless the cells contradict it. Without one, the cells decide.

use std::ops::Range;
use std::sync::Arc;

use crate::contact::Label;
use crate::lexicon::{Cue, List};
use crate::segment::names::{
    Likeness, Name, entry_of, givenness, is_department, is_job, is_name_part, is_place,
};
use crate::tables::{Column, Content, GridCell, Table, TableRow, cue_of};
use crate::text::{fold, holds_phone};

/// How many rows are looked at, spread over the table.
const SAMPLE: usize = 60;

/// What a column holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// A person's whole name.
    Name,
    Field(Label),
    /// Phone numbers of no stated kind.
    Phone,
    Extension,
    /// Rooms or desks, which need their heading to be understood.
    Room,
    /// No detail of a contact: a row's number, a date, a manager's name.
    Aside,
    Unknown,
}

impl Role {
    pub fn is_name(self) -> bool {
        self == Role::Name || matches!(self, Role::Field(label) if label.is_name())
    }

    pub fn is_phone(self) -> bool {
        self == Role::Phone || matches!(self, Role::Field(label) if label.is_phone())
    }

    pub fn is_channel(self) -> bool {
        self.is_phone() || matches!(self, Role::Extension | Role::Field(Label::Email))
    }
}

/// A table with a column of names or of details, whose rows may be contacts.
pub struct Directory {
    pub table: Table,
    pub roles: Vec<Role>,
}

/// Some of a table's rows, spread evenly.
pub fn sample(rows: &[TableRow], most: usize) -> impl Iterator<Item = &TableRow> + Clone {
    rows.iter().step_by(rows.len().div_ceil(most).max(1))
}

impl Directory {
    pub fn of(mut table: Table) -> Option<Directory> {
        restore_first_row(&mut table);
        table.rows.iter_mut().flat_map(|row| &mut row.cells).for_each(drop_bullet);
        let mut directory = Directory { roles: Vec::new(), table };
        directory.roles =
            (0..directory.table.columns.len()).map(|at| directory.role_of(at)).collect();
        if !directory.settle_names() {
            directory.find_names();
        }
        directory.find_sections();
        Some(directory).filter(|it| it.roles.iter().any(|role| role.is_name() || role.is_channel()))
    }

    pub fn column(&self, role: Role) -> Option<usize> {
        self.roles.iter().position(|&it| it == role)
    }

    /// The filled cells of a column in the sampled rows.
    pub fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        let cells = sample(&self.table.rows, SAMPLE).map(move |row| row.text(column));
        cells.filter(|cell| Content::of(cell) != Content::Mark)
    }

    /// The share of a column's filled cells that pass a test.
    fn share(&self, column: usize, test: impl Fn(&str) -> bool) -> f32 {
        let (passed, all) = self
            .cells(column)
            .fold((0, 0), |(passed, all), cell| (passed + usize::from(test(cell)), all + 1));
        passed as f32 / all.max(1) as f32
    }

    fn share_of_rows(&self, test: impl Fn(&TableRow) -> bool) -> f32 {
        let rows = sample(&self.table.rows, SAMPLE);
        rows.clone().filter(|row| test(row)).count() as f32 / rows.count() as f32
    }

    /// Whether a column has names and ways to reach them together in its cells.
    pub fn has_whole_contacts(&self) -> bool {
        let is_whole = |cell: &str| {
            let words = cell.split_whitespace().filter(|word| Content::of(word) == Content::Text);
            words.count() > 3 && (cell.contains('@') || holds_phone(cell))
        };
        (0..self.roles.len()).any(|column| self.share(column, is_whole) >= 0.5)
    }

    fn role_of(&self, column: usize) -> Role {
        let Column { super_headers, header } = &self.table.columns[column];
        let cue = cue_of(header).or_else(|| cue_of(super_headers.last()?));
        let holds = |content| self.share(column, |cell| Content::of(cell) == content);
        let phone = match cue {
            Some(Cue::Work) => Some(Label::WorkPhone),
            Some(Cue::Direct) => Some(Label::DirectPhone),
            Some(Cue::Home) => Some(Label::HomePhone),
            Some(Cue::Mobile) => Some(Label::Mobile),
            Some(Cue::Fax) => Some(Label::Fax),
            Some(Cue::Pager) => Some(Label::Pager),
            _ => None,
        };
        let digits = |cell: &str| cell.chars().filter(char::is_ascii_digit).count();
        let is_dialled = phone.is_some() || matches!(cue, Some(Cue::Phone | Cue::Extension));
        let is_extension = |cell: &str| {
            let rest = cell.trim_end_matches(|c: char| c.is_ascii_digit());
            (2..=6).contains(&(cell.len() - rest.len()))
                && entry_of(rest).cue() == Some(Cue::Extension)
        };
        let is_numbered = |cell: &str| digits(cell) > 0 && cell.len() < 10;
        let is_room = cue == Some(Cue::Work) || entry_of(header).band(List::UnitWords) > 0;
        let is_label = |label: &Label| *label != Label::Title && fold(label.name()) == fold(header);
        match cue {
            Some(Cue::Other) => Role::Aside,
            Some(Cue::Im) => Role::Field(Label::Im),
            _ if self.share(column, |it| {
                Content::of(it) == Content::Email && !it.contains(' ')
                    || it.starts_with('<') && it.contains('@')
            }) >= 0.5 =>
            {
                Role::Field(Label::Email)
            }
            _ if is_dialled
                && self.share(column, |cell| digits(cell) >= 6 && !is_amount(cell)) >= 0.5 =>
            {
                phone.map_or(Role::Phone, Role::Field)
            }
            None | Some(Cue::Name) if holds(Content::Phone) >= 0.5 && !is_identifier(header) => {
                Role::Phone
            }
            Some(Cue::Extension) => Role::Extension,
            _ if self.share(column, is_extension) >= 0.5 => Role::Extension,
            Some(Cue::Phone | Cue::Direct)
                if self.share(column, |cell| cell.replace('-', "").parse::<u32>().is_ok())
                    >= 0.5 =>
            {
                Role::Extension
            }
            Some(Cue::JobTitle) | None
                if self.share(column, |it| {
                    entry_of(it).band(List::Honorifics) >= 4 && it.len() < 10
                }) > 0.7 =>
            {
                Role::Field(Label::Title)
            }
            _ if let Some(label) = Label::fields().find(is_label) => Role::Field(label),
            _ if matches!(&*fold(header), "middle" | "mi" | "middleinitial") => {
                Role::Field(Label::MiddleName)
            }
            Some(Cue::Name) => Role::Name,
            Some(Cue::Email)
                if self.share(column, |it| it.contains('@') || is_disguised(it)) < 0.5 =>
            {
                Role::Unknown
            }
            Some(cue) if let Some(label) = label_of(cue) => Role::Field(label),
            _ if is_room && self.share(column, is_numbered) > 0.5 => Role::Room,
            None if holds(Content::Number) + holds(Content::Year) > 0.8
                && (column == 0 || !header.is_empty()) =>
            {
                Role::Aside
            }
            None if !header.is_empty() && self.share(column, is_numbered) > 0.8 => Role::Aside,
            None if is_identifier(header) || self.share(column, is_code) > 0.8 => Role::Aside,
            _ => Role::Unknown,
        }
    }

    /// Makes the headed columns of names agree with each other, and says whether there are any.
    fn settle_names(&mut self) -> bool {
        let [first, last] = [Label::FirstName, Label::LastName].map(Role::Field);
        let mut whole: Vec<usize> =
            (0..self.roles.len()).filter(|&at| self.roles[at] == Role::Name).collect();
        // `User name` and `Emergency contact` are not the name.
        whole.sort_by_key(|&at| {
            (
                self.share(at, is_name) < 0.5,
                entry_of(&self.table.columns[at].header).cue().is_none(),
            )
        });
        whole.iter().skip(1).for_each(|&at| self.roles[at] = Role::Aside);
        if let Some(&at) = whole.first() {
            self.roles[at] = match (self.column(first), self.column(last)) {
                (Some(_), Some(_)) => Role::Aside,
                // `Name` beside `Vorname`, and `Nombre` beside `Apellido`.
                (Some(_), None) => last,
                (None, Some(_)) => first,
                (None, None) => Role::Name,
            };
        }
        let is_headed = self.roles.iter().any(|role| [Role::Name, first, last].contains(role));
        for at in (0..self.roles.len()).filter(|_| is_headed) {
            let header = &self.table.columns[at].header;
            if self.roles[at] == Role::Unknown
                && cue_of(header).is_none()
                && self.share(at, |it| Name::of(it).likeness() == Likeness::Known) > 0.7
            {
                self.roles[at] = Role::Aside;
            }
        }
        is_headed
    }

    /// Looks among the columns of unknown role for whole names, or else for their two parts.
    fn find_names(&mut self) {
        let open: Vec<usize> =
            (0..self.roles.len()).filter(|&at| self.roles[at] == Role::Unknown).collect();
        let email = self.column(Role::Field(Label::Email));
        let known = |column: usize| {
            self.share_of_rows(|row| {
                let name = Name::of(row.text(column));
                match name.likeness() {
                    Likeness::Possible => email.is_some_and(|email| name.is_in(row.text(email))),
                    likeness => likeness == Likeness::Known,
                }
            })
        };
        let least = if self.table.rows.len() <= 3 { 0.99 } else { 0.6 };
        let whole =
            open.iter().filter(|&&at| self.share(at, is_name) >= least).map(|&at| (known(at), at));
        let whole = whole.rev().max_by(|a, b| a.0.total_cmp(&b.0)).filter(|best| best.0 >= 0.4);
        let is_pair = |pair: &&[usize]| {
            pair[0] + 1 == pair[1]
                && pair.iter().all(|&at| self.share(at, |it| !it.contains(' ')) >= 0.5)
        };
        let parts = open.windows(2).filter(is_pair).map(|pair| {
            let lean = |at: usize| self.cells(at).map(givenness).sum::<isize>();
            let (first, last) = if lean(pair[0]) >= lean(pair[1]) {
                (pair[0], pair[1])
            } else {
                (pair[1], pair[0])
            };
            let shares = [(first, List::GivenNames), (last, List::Surnames)]
                .map(|(at, list)| self.share(at, |it| is_name_part(it, list)));
            (shares[0].min(shares[1] + 0.25), first, last)
        });
        match (whole, parts.rev().max_by(|a, b| a.0.total_cmp(&b.0)).filter(|best| best.0 >= 0.6)) {
            (whole, Some((share, first, last)))
                if whole.is_none_or(|whole| whole.0 < share && first < whole.1) =>
            {
                self.roles[first] = Role::Field(Label::FirstName);
                self.roles[last] = Role::Field(Label::LastName);
            }
            (Some((_, at)), _) => self.roles[at] = Role::Name,
            _ => {}
        }
    }

    /// A line with nothing but a department or a place in the column of names heads the rows below it.
    fn find_sections(&mut self) {
        let rows = std::mem::take(&mut self.table.rows);
        let is_section = |row: &TableRow| {
            let text = row.text(0);
            row.cells.len() == 1
                && self.roles[0].is_name()
                && Name::of(text).likeness() < Likeness::Known
                && (is_department(text) || is_place(text) || text.ends_with(':') || text.len() == 1)
        };
        let (mut rows, mut section) = (rows.into_iter().peekable(), None);
        while let Some(mut row) = rows.next() {
            if is_section(&row) && rows.peek().is_some() {
                section = Some(Arc::from(row.text(0).trim_end_matches(':')));
            } else {
                row.sections.extend(section.clone());
                self.table.rows.push(row);
            }
        }
    }

    /// The lines of each row, where the table knows them.
    pub fn row_lines(&self) -> impl DoubleEndedIterator<Item = Range<usize>> {
        self.table.rows.iter().filter_map(|row| Some(row.line?..row.line? + row.further_lines + 1))
    }

    /// The lines from its first row to its last.
    pub fn lines(&self) -> Range<usize> {
        let ends = self.row_lines().next().zip(self.row_lines().next_back());
        ends.map_or(0..0, |(first, last)| first.start..last.end.max(first.end))
    }

    /// Whether it says itself that each row is a person. It has known names under a heading for them,
    /// and is a printed table or has a heading for phones or e-mail addresses too.
    pub fn is_stated(&self) -> bool {
        let has_people = |at: usize| {
            let is_known = |cell: &str| match self.roles[at] {
                Role::Name => Name::of(cell).likeness() == Likeness::Known,
                Role::Field(Label::FirstName) => is_name_part(cell, List::GivenNames),
                _ => false,
            };
            cue_of(&self.table.columns[at].header).is_some() && self.share(at, is_known) >= 0.5
        };
        let has_details = |at: usize| {
            self.roles[at].is_channel() && cue_of(&self.table.columns[at].header).is_some()
        };
        let columns = || 0..self.roles.len();
        columns().any(has_people)
            && (self.table.is_printed || self.table.rows.len() > 2 && columns().any(has_details))
    }

    /// How plainly its columns say that its rows are contacts, from 0 to 6: by a column of names, by
    /// one of details, and by headings over either.
    pub fn evidence(&self) -> usize {
        let is_headed = |at: usize| cue_of(&self.table.columns[at].header).is_some();
        let grade = |test: fn(Role) -> bool| {
            let columns = (0..self.roles.len()).filter(|&at| test(self.roles[at]));
            columns.map(|at| 1 + usize::from(is_headed(at))).max().unwrap_or(0)
        };
        let (names, details) = (grade(Role::is_name), grade(Role::is_channel));
        (2 * names + details).saturating_sub(usize::from(names == 0))
    }
}

fn is_name(cell: &str) -> bool {
    Name::of(cell).likeness() >= Likeness::Possible
}

/// Whether a cell may be an address such as `ann [at] example.org`.
fn is_disguised(cell: &str) -> bool {
    cell.split([' ', '[', ']', '(', ')']).skip(1).any(|word| word.eq_ignore_ascii_case("at"))
}

/// Whether a cell is a login, a flag of one letter, or a key in brackets.
fn is_code(cell: &str) -> bool {
    cell.len() == 1
        || cell.bytes().all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit())
            && cell.starts_with(char::is_alphabetic)
            && !is_job(cell)
        || cell.starts_with('[') && cell.ends_with(']')
}

fn is_amount(cell: &str) -> bool {
    Content::of(cell) == Content::Number && cell.contains([',', '$', '£', '€', '%'])
}

fn is_identifier(heading: &str) -> bool {
    heading.split([' ', '_']).any(|word| matches!(&*fold(word), "id" | "date" | "account"))
}

fn label_of(cue: Cue) -> Option<Label> {
    Some(match cue {
        Cue::Email => Label::Email,
        Cue::Web => Label::Web,
        Cue::FirstName => Label::FirstName,
        Cue::LastName => Label::LastName,
        Cue::Company => Label::Company,
        Cue::JobTitle => Label::JobTitle,
        Cue::Department => Label::Department,
        Cue::City => Label::City,
        Cue::State => Label::State,
        Cue::PostalCode => Label::PostalCode,
        Cue::Country => Label::Country,
        _ => return None,
    })
}

/// Drops the mark or the number of an item in a list.
fn drop_bullet(cell: &mut GridCell) {
    let Some((mark, rest)) = cell.text.split_once(' ') else { return };
    let is_number = cell.columns.start == 0
        && mark.strip_suffix(['.', ')']).is_some_and(|it| it.parse::<u16>().is_ok());
    if (is_number || matches!(mark, "-" | "--" | "–" | "*" | "•"))
        && rest.starts_with(char::is_alphabetic)
    {
        cell.text = rest.into();
    }
}

/// A first row with nothing but words looks like a header. If it names someone, it is none.
fn restore_first_row(table: &mut Table) {
    let headings = || table.columns.iter().map(|column| column.header.as_str());
    let is_person = |heading: &str| {
        cue_of(heading).is_none() && Name::of(heading).likeness() == Likeness::Known
    };
    if headings().take(2).any(is_person)
        && headings().filter(|it| entry_of(it).cue().is_some()).count() < 2
    {
        let cell = |(at, column): (usize, &mut Column)| GridCell {
            columns: at..at + 1,
            text: std::mem::take(&mut column.header),
        };
        let cells = table
            .columns
            .iter_mut()
            .enumerate()
            .map(cell)
            .filter(|cell| !cell.text.is_empty())
            .collect();
        table.rows.insert(0, TableRow { cells, ..TableRow::default() });
    }
}
