//! Hands out a record's values to the slots of a format, and the rest to its notes.
//!
//! A format takes what it has room for and never has to list what it lacks, so it cannot lose a
//! value by oversight.

use super::table::Cell;
use crate::contact::{Extra, Field, Label, Record, fields_of};

/// The values of one record, each of which can be taken once.
pub struct Slots {
    /// Each value, and whether a slot holds it.
    fields: Vec<(Field, bool)>,
}

impl Slots {
    pub fn new(record: &Record) -> Slots {
        Slots { fields: fields_of(record).into_iter().map(|field| (field, false)).collect() }
    }

    fn take(&mut self, most: usize, is_wanted: impl Fn(&Field) -> bool) -> Vec<String> {
        let free = self.fields.iter_mut().filter(|(field, taken)| !taken && is_wanted(field));
        let take = |(field, taken): &mut (Field, bool)| {
            *taken = true;
            field.value.clone()
        };
        free.take(most).map(take).collect()
    }

    /// The next value of `label`, or an empty string.
    pub fn one(&mut self, label: Label) -> String {
        self.take(1, |field| field.label == label).concat()
    }

    /// Every remaining value of `label`.
    pub fn all(&mut self, label: Label) -> Vec<String> {
        self.take(usize::MAX, |field| field.label == label)
    }

    /// What goes in a format's only slot for a part of the name or the role. Two suffixes or job
    /// titles read well together, but two surnames or companies are alternatives.
    pub fn single(&mut self, label: Label) -> String {
        match label {
            Label::Title | Label::MiddleName => self.all(label).join(" "),
            Label::Suffix => self.all(label).join(", "),
            // One title often has a comma in it.
            Label::JobTitle | Label::Department => self.all(label).join("; "),
            _ => self.one(label),
        }
    }

    /// One part of the address with this number.
    pub fn address_part(&mut self, address: usize, part: Label) -> Vec<String> {
        self.take(usize::MAX, |field| (field.label, field.address) == (part, address))
    }

    /// Counts a value as placed, for a format that may use it more than once.
    pub fn mark(&mut self, label: Label, address: usize, value: &str) {
        self.take(1, |it| (it.label, it.address, &*it.value) == (label, address, value));
    }

    /// Has the notes list the values of `label`, even those that a slot holds.
    pub fn release(&mut self, label: Label) {
        self.fields.iter_mut().filter(|it| it.0.label == label).for_each(|it| it.1 = false);
    }

    /// How many values no slot holds.
    pub fn left_over(&self) -> usize {
        self.fields.iter().filter(|(_, taken)| !taken).count()
    }

    /// The contact's own notes, then a line for each of the `extras`, and last a line for each value
    /// or address that no slot holds.
    pub fn notes<'a>(&self, own: &str, extras: impl Iterator<Item = &'a Extra>) -> String {
        let left: Vec<&Field> = self.fields.iter().filter(|it| !it.1).map(|it| &it.0).collect();
        let one_address = |a: &&Field, b: &&Field| {
            a.label.is_address() && b.label.is_address() && a.address == b.address
        };
        let line = |group: &[&Field]| {
            let caption = if group.len() > 1 { "Address" } else { group[0].label.caption() };
            let values: Vec<&str> = group.iter().map(|field| field.value.as_str()).collect();
            format!("{caption}: {}", values.join(", "))
        };
        let extras = extras.filter(|extra| is_worth_noting(extra));
        let extras = extras.map(|extra| format!("{}: {}", extra.name, extra.value));
        let own = Some(own.to_string()).filter(|own| !own.is_empty());
        let lines = own.into_iter().chain(extras).chain(left.chunk_by(one_address).map(line));
        lines.collect::<Vec<_>>().join("\n")
    }
}

/// Whether an extra says anything. Outlook fills some columns of every row with a default.
pub fn is_worth_noting(extra: &Extra) -> bool {
    let Extra { name, value, .. } = extra;
    let is_no_date = value.len() > 4 && value.chars().all(|c| matches!(c, '0' | '/' | '.' | '-'));
    let is_default = match value.as_str() {
        "SMTP" | "Unspecified" => true,
        "Normal" => matches!(name.as_str(), "Priority" | "Sensitivity"),
        "False" | "FALSE" => name == "Private",
        _ => name.starts_with("E-mail") && name.ends_with("Display Name"),
    };
    !(value.trim().is_empty() || is_no_date || is_default)
}

/// Puts each extra into the empty cell whose heading is its name, and returns the others. Only
/// the headings for which `is_free` holds take one.
pub fn place_extras<'a>(
    extras: &'a [Extra],
    headings: &[&str],
    is_free: impl Fn(&str) -> bool,
    cells: &mut [Cell],
) -> Vec<&'a Extra> {
    let mut others = Vec::new();
    for extra in extras.iter().filter(|extra| is_worth_noting(extra)) {
        let is_birthday = extra.vcard.as_ref().is_some_and(|line| line.starts_with("BDAY"));
        let name = if is_birthday { "Birthday" } else { &extra.name };
        let column = headings.iter().position(|it| it.eq_ignore_ascii_case(name) && is_free(it));
        match column.map(|column| &mut cells[column]).filter(|cell| cell.as_str().is_empty()) {
            Some(cell) => *cell = Cell::date_or_phone(&extra.value),
            None => others.push(extra),
        }
    }
    others
}

/// The parts of an address, in the order in which they are written.
pub const ADDRESS_PARTS: [Label; 5] =
    [Label::Street, Label::City, Label::State, Label::PostalCode, Label::Country];
