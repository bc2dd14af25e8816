//! Writes each row of a directory as the text of a contact, a cell a line.
//!
//! What a column's heading says, or what the parser makes of most of its cells, becomes a hint on
//! every cell of it. Hints are evidence: a cell that is plainly something else is read as that.

use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use super::Entry;
use super::roles::{Directory, Role, sample};
use crate::contact::{Cell, Draft, LABELS, Label, Parser, Pin, Reader, Row};
use crate::segment::names::{Likeness, Name, is_company, is_department, is_place};
use crate::tables::{Content, GridCell, TableRow};

/// How many rows are parsed to see what their columns agree on.
const VOTERS: usize = 16;
/// How many hints a whole cell gets when it is to follow its column.
const FIRMLY: usize = 2;
/// A line with more words is a remark, and names no department.
const MOST_SECTION_WORDS: usize = 8;
/// A longer line is not repeated in each row as its section.
const LONGEST_SECTION: usize = 120;

/// An entry for each row. `section` is a header for all of them.
pub fn entries(directory: &Directory, section: Option<&str>, parser: &Parser) -> Vec<Entry> {
    let rows = completed_rows(directory, section);
    let name = directory.column(Role::Name);
    let orders: Vec<isize> =
        name.iter().flat_map(|&at| directory.cells(at)).map(|it| Name::of(it).order()).collect();
    let mut writer = Writer {
        directory,
        agreed: vec![None; directory.roles.len()],
        is_surname_first: orders.iter().filter(|&&order| order < 0).count() * 3 > orders.len() * 2,
        table: identity(&rows),
    };
    if directory.roles.iter().any(|role| matches!(role, Role::Unknown | Role::Phone)) {
        writer.agreed = writer.vote(&rows, parser);
    }
    let headings = writer.aside_headings();
    let asides = |row: &TableRow| {
        headings.iter().map(|(at, heading)| (heading.clone(), row.text(*at).into())).collect()
    };
    rows.iter()
        .map(|row| (writer.draft(row), asides(row)))
        .filter(|entry| !entry.0.text.is_empty())
        .collect()
}

fn identity(rows: &[TableRow]) -> u64 {
    let mut hasher = FxBuildHasher.build_hasher();
    for row in rows {
        row.line.hash(&mut hasher);
        row.cells.iter().for_each(|cell| cell.text.hash(&mut hasher));
    }
    hasher.finish()
}

/// The rows with what they leave unsaid: their section, ditto marks, and a group named only once.
/// A name alone on its line, which looks like a section header, becomes a row or starts the next.
fn completed_rows(directory: &Directory, title: Option<&str>) -> Vec<TableRow> {
    let name = directory.roles.iter().position(|role| role.is_name()).unwrap_or(0);
    let is_grouped = name > 0
        && matches!(
            directory.roles[0],
            Role::Field(Label::Department | Label::Company) | Role::Unknown
        )
        && {
            let mut groups: Vec<&str> =
                directory.table.rows.iter().map(|row| row.text(0)).collect();
            let is_opened = !groups[0].is_empty();
            groups.retain(|group| !group.is_empty());
            is_opened
                && groups.len() * 3 <= directory.table.rows.len() * 2
                && groups.windows(2).all(|pair| pair[0] != pair[1])
        };
    let (mut rows, mut last) = (Vec::<TableRow>::new(), &[][..]);
    let mut sections: Vec<Arc<str>> = Vec::new();
    for written in &directory.table.rows {
        let mut row = written.clone();
        let is_person = |text: &&Arc<str>| {
            name == 0 && Name::of(text).likeness() == Likeness::Known && !is_department(text)
        };
        if written.sections != last {
            let (people, others): (Vec<_>, Vec<_>) = written.sections.iter().partition(is_person);
            if people.is_empty() || !others.is_empty() {
                sections = others.into_iter().cloned().collect();
            }
            for person in people.into_iter().filter(|person| !last.contains(person)) {
                let cell = GridCell { columns: 0..1, text: person.to_string() };
                match row.text(0) {
                    "" => row.cells.insert(0, cell),
                    below
                        if Name::of(below).likeness() == Likeness::Unlike
                            && row.cells.len() > 1
                            && below.contains(' ') =>
                    {
                        row.cells[0].text.insert_str(0, &format!("{person}\n"));
                    }
                    _ => rows.push(TableRow {
                        cells: vec![cell],
                        sections: sections.clone(),
                        ..TableRow::default()
                    }),
                }
            }
            last = &written.sections;
        }
        if let Some(above) = rows.last() {
            for cell in
                row.cells.iter_mut().filter(|it| matches!(&*it.text, "\"" | "''" | "〃" | "ditto"))
            {
                cell.text = above.text(cell.columns.start).chars().take(LONGEST_SECTION).collect();
            }
            if is_grouped && row.text(0).is_empty() && above.text(0).len() <= LONGEST_SECTION {
                row.cells.insert(0, GridCell { columns: 0..1, text: above.text(0).into() });
            }
        }
        row.sections = sections.clone();
        rows.push(row);
    }
    // One heading over all the rows is the list's title, unless it names a unit or a firm.
    if rows.iter().all(|row| row.sections == sections) {
        sections.retain(|section| is_department(section) || is_company(section));
        rows.iter_mut().for_each(|row| row.sections = sections.clone());
    }
    let title = title.map(Arc::<str>::from);
    for row in &mut rows {
        row.sections.splice(..0, title.clone());
        row.sections.retain(|it| it.split(' ').count() <= MOST_SECTION_WORDS);
        // A letter heads part of an alphabetical list.
        row.sections.retain(|it| {
            it.len() <= LONGEST_SECTION
                && it.split(['-', '–', ' ']).any(|word| word.chars().count() > 1)
        });
    }
    rows
}

struct Writer<'a> {
    directory: &'a Directory,
    /// The label that the parser gives most cells of each column.
    agreed: Vec<Option<Label>>,
    is_surname_first: bool,
    table: u64,
}

/// A draft under way.
#[derive(Default)]
struct Text {
    draft: Draft,
    cells: Vec<Cell>,
    length: usize,
}

impl Text {
    /// Appends a cell, and the hints on ranges of its bytes.
    fn add(&mut self, before: &str, column: usize, cell: &str, hints: Vec<(Range<usize>, Label)>) {
        let before = if self.length == 0 { before.trim_start() } else { before };
        let start = self.length + before.chars().count();
        let offset = |byte: usize| start + cell[..byte].chars().count();
        let pins = hints.into_iter().map(|(bytes, label)| Pin {
            start: offset(bytes.start),
            end: offset(bytes.end),
            label,
        });
        self.draft.hints.extend(pins);
        self.length = offset(cell.len());
        self.cells.push(Cell { column, start, end: self.length });
        self.draft.text.extend([before, cell]);
    }
}

/// A hint for each word, so that a long value is held as firmly as a short one.
fn on_each_word(text: &str, label: Label) -> Vec<(Range<usize>, Label)> {
    let mut at = 0;
    let word = |word: &str| {
        at += word.len() + 1;
        (at - word.len() - 1..at - 1, label)
    };
    text.split([' ', '\n']).take(40).map(word).collect()
}

impl Writer<'_> {
    fn draft(&self, row: &TableRow) -> Draft {
        let roles = &self.directory.roles;
        let mut cells: Vec<&GridCell> =
            row.cells.iter().filter(|it| Content::of(&it.text) != Content::Mark).collect();
        // The parts of a name go on the first line, in the order in which they are spoken.
        cells.sort_by_key(|cell| match roles[cell.columns.start] {
            Role::Field(label) if label.is_name() => label as usize,
            Role::Name => Label::LastName as usize,
            Role::Aside => LABELS + 1,
            _ => LABELS,
        });
        let details = cells.iter().position(|it| {
            roles[it.columns.start].is_channel() || roles[it.columns.start] == Role::Aside
        });
        let (who, how) = cells.split_at(details.unwrap_or(cells.len()));
        let (mut text, mut last) = (Text::default(), Role::Unknown);
        who.iter().for_each(|cell| last = self.add_cell(&mut text, cell, last));
        for (depth, section) in row.sections.iter().enumerate() {
            let has_department = roles.contains(&Role::Field(Label::Department));
            let hints = match () {
                _ if is_company(section) => on_each_word(section, Label::Company),
                _ if is_place(section) && !is_department(section) || has_department => Vec::new(),
                _ => on_each_word(section, Label::Department),
            };
            text.add("\n", roles.len() + depth, section, hints);
        }
        how.iter().for_each(|cell| last = self.add_cell(&mut text, cell, last));
        Draft { row: Some(Row { table: self.table, cells: text.cells }), ..text.draft }
    }

    /// Appends a cell after one with the role `last`, and returns its own.
    fn add_cell(&self, text: &mut Text, cell: &GridCell, last: Role) -> Role {
        let (column, content) = (cell.columns.start, Content::of(&cell.text));
        let (role, header) =
            (self.directory.roles[column], &self.directory.table.columns[column].header);
        let value = match role {
            Role::Extension if cell.text.parse::<u32>().is_ok() => format!("x{}", cell.text),
            Role::Room if cell.text.len() < 9 && !cell.text.contains(' ') => {
                format!("{header} {}", cell.text)
            }
            _ => cell.text.clone(),
        };
        let first_line = value.lines().next().unwrap_or_default();
        let is_number = |line: &str| {
            !line
                .to_lowercase()
                .replace("ext", "")
                .contains(|c: char| c.is_alphabetic() && c != 'x')
        };
        let phones = |label| {
            if is_number(first_line) {
                vec![(0..first_line.len(), label); FIRMLY]
            } else {
                Vec::new()
            }
        };
        let follows_phone = role == Role::Extension && last.is_phone();
        let hints = match (role, self.agreed[column]) {
            (Role::Aside, _) => on_each_word(&value, Label::None),
            (Role::Field(label), _) if label.is_phone() => phones(label),
            (Role::Phone, Some(Label::HomePhone)) => phones(Label::HomePhone),
            (Role::Extension, _) if follows_phone => {
                let label =
                    text.draft.hints.last().map(|hint| hint.label).filter(|it| it.is_phone());
                label.map_or(Vec::new(), phones)
            }
            (Role::Phone | Role::Extension, _) => phones(Label::WorkPhone),
            (Role::Name, _) => {
                let name = Name::of(&value);
                let is_trusted = name.likeness() > Likeness::Unlike;
                if is_trusted { name.parts(self.is_surname_first) } else { Vec::new() }
            }
            (Role::Field(Label::Email), _) if content == Content::Email => {
                let mut words = on_each_word(&value, Label::Email);
                words.retain(|word| value[word.0.clone()].contains('@'));
                let bare = |(bytes, label): (Range<usize>, Label)| {
                    let word = &value[bytes.clone()];
                    let start = bytes.end - word.trim_start_matches(['<', '(', '[']).len();
                    (
                        start
                            ..bytes.start
                                + word.trim_end_matches(['>', ')', ']', ',', ';', '.']).len(),
                        label,
                    )
                };
                words.into_iter().map(bare).collect()
            }
            (Role::Field(Label::Email), _) => Vec::new(),
            (Role::Field(Label::PostalCode | Label::Im), _) if let Role::Field(label) = role => {
                on_each_word(first_line, label)
            }
            _ if Content::of(first_line).is_channel() => Vec::new(),
            (Role::Room, _) => on_each_word(first_line, Label::Street),
            (Role::Field(label), _) => on_each_word(first_line, label),
            (Role::Unknown, Some(label)) => vec![(0..first_line.len(), label); FIRMLY],
            (Role::Unknown, None) => Vec::new(),
        };
        let shares_line = follows_phone || role.is_name() && last.is_name();
        let before = match role {
            _ if shares_line => " ".into(),
            // Nothing else in the text would show a reader what kind of number it is.
            Role::Field(label) if label.is_phone() && is_number(first_line) => {
                format!("\n{}: ", label.caption())
            }
            _ => "\n".into(),
        };
        text.add(&before, column, &value, hints);
        role
    }

    /// For each column, the label that half or more of its cells have from end to end.
    fn vote(&self, rows: &[TableRow], parser: &Parser) -> Vec<Option<Label>> {
        let mut reader = Reader::new(parser.clone());
        let (mut votes, mut voters) =
            (vec![[0; LABELS]; self.agreed.len()], vec![0; self.agreed.len()]);
        for mut draft in sample(rows, VOTERS).map(|row| self.draft(row)) {
            let cells = draft.row.take().map_or(Vec::new(), |row| row.cells);
            // Whether unmarked numbers are for work or home is one of the questions.
            let is_open = |hint: &Pin| {
                let mut phones = cells
                    .iter()
                    .filter(|it| self.directory.roles.get(it.column) == Some(&Role::Phone));
                phones.any(|cell| (cell.start..cell.end).contains(&hint.start))
            };
            draft.hints.retain(|hint| !is_open(hint));
            let Ok(reading) = reader.read(&draft) else { continue };
            for cell in cells.iter().filter(|cell| cell.column < self.agreed.len()) {
                let inside = reading
                    .spans
                    .iter()
                    .filter(|span| span.start < cell.end && cell.start < span.end);
                let mut labels: Vec<Label> = inside.map(|span| span.label).collect();
                labels.dedup();
                voters[cell.column] += 1;
                if let [label] = labels[..] {
                    votes[cell.column][label as usize] += 1;
                }
            }
        }
        let winner = |(votes, &voters): (&[usize; LABELS], &usize)| {
            let best = Label::fields()
                .filter(|it| !it.is_name())
                .max_by_key(|&label| votes[label as usize]);
            best.filter(|&label| votes[label as usize] * 2 >= voters.max(3))
        };
        votes.iter().zip(&voters).map(winner).collect()
    }

    /// The columns that may hold no detail of a contact, with headings that all differ.
    fn aside_headings(&self) -> Vec<(usize, String)> {
        let mut headings: Vec<(usize, String)> = Vec::new();
        for (at, column) in self.directory.table.columns.iter().enumerate() {
            let is_unknown = self.directory.roles[at] == Role::Unknown && !column.header.is_empty();
            if self.directory.roles[at] == Role::Aside || is_unknown {
                let is_taken = headings.iter().any(|(_, heading)| *heading == column.header);
                headings.push((
                    at,
                    match column.header.as_str() {
                        "" => format!("column_{}", at + 1),
                        repeated if is_taken => format!("{repeated}_{}", at + 1),
                        heading => heading.into(),
                    },
                ));
            }
        }
        headings
    }
}
