//! Reads the sources that state each value's label. Nothing that they state is guessed.
//!
//! Each reader gives a [`StatedContact`], which becomes an exact [`Draft`]. Only a value that holds
//! several fields, a full name or a one-line address, goes to the grammar, confined to their labels.
//!
//! | source | module |
//! | --- | --- |
//! | vCard 2.1, 3.0 and 4.0 | [`vcard`], `vcard_lines` |
//! | LDIF | [`ldif`] |
//! | cardfill's own JSON | [`json`] |
//!
//! Sheets and Outlook's contacts are read into the same type by `sheet` and `office`.

pub mod json;
pub mod ldif;
mod split;
pub mod vcard;
mod vcard_lines;

use std::sync::LazyLock;

use regex::Regex;

use crate::Result;
use crate::contact::{Cell, Doubt, Draft, Extra, Field, Label, Parser, Row, record_of};
use crate::text::{fold, tidy};

/// What a source says that a value is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Field(Label),
    /// A number of no stated kind.
    Phone,
    /// A person's name in one piece.
    Person,
    /// The name under which a contact is listed.
    PersonOrCompany,
    /// An address in one piece.
    Address,
}

#[derive(Debug, Clone)]
pub struct Value {
    pub kind: Kind,
    pub text: String,
    /// The parts of one address share this number.
    pub address: usize,
    /// Its column, if it is from a sheet.
    pub column: Option<usize>,
    /// Whether it is for home or for work, if the source says.
    pub is_home: Option<bool>,
}

/// A contact as its source states it.
#[derive(Debug, Clone, Default)]
pub struct StatedContact {
    pub values: Vec<Value>,
    pub notes: String,
    pub tags: Vec<String>,
    pub uid: Option<String>,
    pub extras: Vec<Extra>,
    /// Why all its values are in doubt, if they are.
    pub doubt: Option<&'static str>,
}

impl StatedContact {
    pub fn add(&mut self, kind: Kind, text: &str) {
        self.add_to_address(0, kind, text);
    }

    /// Adds a part of an address. Each line of a street is a value.
    pub fn add_to_address(&mut self, address: usize, kind: Kind, text: &str) {
        let lines = text.split(|c| c == '\n' && kind == Kind::Field(Label::Street));
        let lines = lines.map(str::trim).filter(|line| !line.is_empty());
        self.values.extend(lines.map(|line| Value {
            kind,
            text: line.into(),
            address,
            column: None,
            is_home: None,
        }));
    }

    /// Says of the values from this index on whether they are for home.
    pub fn set_site(&mut self, first: usize, is_home: Option<bool>) {
        self.values.iter_mut().skip(first).for_each(|value| value.is_home = is_home);
    }

    pub fn add_note(&mut self, note: &str) {
        let note = note.replace("\r\n", "\n");
        if !note.trim().is_empty() && self.notes != note.trim() {
            self.notes.extend([if self.notes.is_empty() { "" } else { "\n" }, note.trim()]);
        }
    }

    /// Google puts a star before its own groups, and has every contact in `myContacts`.
    pub fn add_tag(&mut self, tag: &str) {
        let tag = tidy(tag.trim().trim_start_matches("* "));
        if !tag.is_empty() && fold(&tag) != "mycontacts" && !self.tags.contains(&tag) {
            self.tags.push(tag);
        }
    }

    fn has(&self, label: Label) -> bool {
        self.values.iter().any(|value| value.kind == Kind::Field(label))
    }

    /// Whether vCard and Google's CSV have room for only one value of a label, or none.
    pub fn has_one_slot(label: Label) -> bool {
        matches!(
            label,
            Label::FirstName | Label::LastName | Label::Nickname | Label::Company | Label::Im
        )
    }

    /// Takes back the values that an export put at the end of the notes, for want of a slot.
    pub fn restore_from_notes(&mut self, may_overflow: fn(Label) -> bool) {
        let notes = std::mem::take(&mut self.notes);
        let kind_of = |line: &str| {
            let (caption, _) = line.split_once(": ")?;
            if caption == "Address" {
                return may_overflow(Label::Street).then_some(Kind::Address);
            }
            // A value overflows only when its slot is full. Some labels have no slot at all.
            let has_no_room = |label: Label| {
                self.has(label)
                    || label.is_address()
                    || matches!(label, Label::Im | Label::DirectPhone | Label::WorkPhone)
            };
            let label = Label::fields().find(|label| label.caption() == caption)?;
            (may_overflow(label) && has_no_room(label)).then_some(Kind::Field(label))
        };
        let mut lines: Vec<&str> = notes.lines().collect();
        let kinds: Vec<Kind> = lines.iter().rev().map_while(|line| kind_of(line)).collect();
        let restored = lines.split_off(lines.len() - kinds.len());
        for (line, kind) in restored.into_iter().zip(kinds.into_iter().rev()) {
            let text = line.split_once(": ").map_or("", |(_, text)| text);
            if kind == Kind::Field(Label::DirectPhone) {
                let slot = self.values.iter().position(|it| {
                    it.kind == Kind::Field(Label::WorkPhone)
                        && it.column.is_some()
                        && it.text == text
                });
                slot.map(|slot| self.values.remove(slot));
            }
            let address = self.values.iter().map(|value| value.address + 1).max().unwrap_or(0);
            self.add_to_address(address, kind, text);
        }
        self.notes = lines.join("\n");
    }

    /// The exact draft, or `None` if no value has a label. `table` ties the rows of a sheet together.
    pub fn into_draft(mut self, parser: &Parser, table: Option<u64>) -> Result<Option<Draft>> {
        self.values.retain(|value| !tidy(&value.text).is_empty());
        let (mut fields, mut doubts) = (Vec::new(), Vec::new());
        for value in &self.values {
            let own = split::fields(value, &self, parser, &mut doubts)?;
            fields.extend(own.into_iter().map(|field| (field, value)));
        }
        let has = |labels: &[Label]| fields.iter().any(|(field, _)| labels.contains(&field.label));
        let is_private = has(&[Label::FirstName, Label::LastName])
            && !has(&[Label::JobTitle, Label::Department, Label::Company]);
        for (field, _) in
            fields.iter_mut().filter(|(field, _)| field.label == split::UNMARKED_PHONE)
        {
            field.label = if is_private { Label::HomePhone } else { Label::WorkPhone };
        }
        fields.sort_by_key(|(Field { label, address, .. }, _)| {
            (label.is_address().then_some(*address), *label)
        });
        let (fields, sources): (Vec<Field>, Vec<&Value>) = fields.into_iter().unzip();
        let sites = sites(&fields, &sources);
        if let Some(reason) = self.doubt {
            doubts = fields
                .iter()
                .map(|it| Doubt { value: tidy(&it.value), reason: reason.into() })
                .collect();
        }
        let draft = Draft::of_fields(&fields);
        let mut cells: Vec<Cell> = Vec::new();
        for (range, source) in draft.stated.iter().zip(sources) {
            match (cells.last_mut(), source.column) {
                (Some(cell), Some(column)) if cell.column == column => cell.end = range.end,
                (_, Some(column)) => {
                    cells.push(Cell { column, start: range.start, end: range.end })
                }
                (_, None) => {}
            }
        }
        let StatedContact { notes, tags, uid, mut extras, .. } = self;
        extras.extend(sites);
        let row = table.map(|table| Row { table, cells });
        Ok((!fields.is_empty()).then_some(Draft { row, doubts, notes, tags, uid, extras, ..draft }))
    }
}

/// What the source says of home and work, where an export would otherwise assume the opposite.
fn sites(fields: &[Field], sources: &[&Value]) -> Vec<Extra> {
    let (assumed, mut address) = (record_of(fields.iter().cloned()).is_private(), None);
    let site = |(field, source): (&Field, &&Value)| {
        let has_site = match field.label {
            label if label.is_address() => address.replace(field.address) != Some(field.address),
            label => matches!(label, Label::Email | Label::Fax),
        };
        Some(Extra::site(
            &tidy(&field.value),
            source.is_home.filter(|&is_home| has_site && is_home != assumed)?,
        ))
    };
    fields.iter().zip(sources).filter_map(site).collect()
}

/// Whether a type such as `HOME` or `Work Fax` is for home, or for work, if it says either.
pub fn is_home(types: &str) -> Option<bool> {
    match phone_kind(&fold(types).replace("fax", ""))? {
        Kind::Field(Label::HomePhone) => Some(true),
        Kind::Field(Label::WorkPhone) => Some(false),
        _ => None,
    }
}

/// The kind of number that a type such as `CELL` or `Work Fax` names. It is `None` for a number
/// that is someone else's.
pub fn phone_kind(types: &str) -> Option<Kind> {
    const WORDS: [(&[&str], Label); 6] = [
        (&["fax", "telecopie"], Label::Fax),
        (&["pager"], Label::Pager),
        (
            &["cell", "mobil", "movil", "iphone", "handy", "portable", "celular", "whatsapp"],
            Label::Mobile,
        ),
        (&["direct", "durchwahl"], Label::DirectPhone),
        (
            &[
                "work", "business", "office", "main", "company", "arbeit", "geschaft", "travail",
                "bureau", "trabajo",
            ],
            Label::WorkPhone,
        ),
        (&["home", "privat", "personal", "domicile", "casa"], Label::HomePhone),
    ];
    let types = fold(types);
    let names = |words: &[&str]| words.iter().any(|word| types.contains(word));
    let label = WORDS.iter().find(|(words, _)| names(words)).map(|(_, label)| *label);
    (!names(&["assistant", "assistent", "secretar"]))
        .then(|| label.map_or(Kind::Phone, Kind::Field))
}

/// A birthday as it was written, with its vCard property if the date is beyond doubt.
pub fn birthday(name: &str, written: &str) -> Extra {
    Extra {
        vcard: iso_date(written).map(|date| format!("BDAY:{date}")),
        ..Extra::new(name, written)
    }
}

/// `1981-04-09`, or `--04-09` without a year. `4/9/1981` has two readings, and gives `None`.
fn iso_date(written: &str) -> Option<String> {
    static DATE: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"^(?:([0-9]{4}|-)[-/]?([0-9]{2})[-/]?([0-9]{2})(?:[T ]00:?00.*)?|([0-9]{1,2})([./])([0-9]{1,2})[./]([0-9]{4}))$")
            .expect("it is valid")
    });
    let found = DATE.captures(written)?;
    let parts: Vec<&str> = found.iter().skip(1).flatten().map(|part| part.as_str()).collect();
    let number = |digits: &str| digits.parse::<u8>().unwrap_or(0);
    let (year, month, day) = match parts[..] {
        [year, month, day] => (year, month, day),
        [day, separator, month, year] if separator == "." || number(day) > 12 || day == month => {
            (year, month, day)
        }
        [month, _, day, year] if number(day) > 12 => (year, month, day),
        _ => return None,
    };
    let (month, day) = (number(month), number(day));
    ((1..=12).contains(&month) && (1..=31).contains(&day))
        .then(|| format!("{year}-{month:02}-{day:02}"))
}
