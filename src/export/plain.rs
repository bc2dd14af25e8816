//! The plain CSV: a column for each label.

use super::phone::ascii_digits;
use super::table::Cell;
use crate::contact::{Address, Label, Record};

/// A record as one line of tab-separated cells, in the order of the plain CSV, for the clipboard.
pub fn spreadsheet_row(record: &Record) -> String {
    // A spreadsheet takes a leading quote for the start of a cell that may swallow the next ones.
    let quoted = |cell: Cell| match cell.as_str() {
        text if text.starts_with('"') => format!("\"{}\"", text.replace('"', "\"\"")),
        text => text.into(),
    };
    let cell = |label| match joined(record, label) {
        text if has_digits(label) => Cell::text(&keeping_zeros(ascii_digits(&text))),
        text => Cell::text(&text),
    };
    Label::fields().map(cell).map(quoted).collect::<Vec<_>>().join("\t")
}

/// A pasted `02134` would become the number 2134, with no import dialogue in which to prevent it.
fn keeping_zeros(text: String) -> String {
    let is_number = text.starts_with('0') && text.bytes().all(|byte| byte.is_ascii_digit());
    if is_number { format!("'{text}") } else { text }
}

/// Whether exports write this label's digits in ASCII.
pub fn has_digits(label: Label) -> bool {
    label.is_phone() || label == Label::PostalCode
}

pub fn cells(record: &Record) -> Vec<Cell> {
    Label::fields().map(|label| Cell::text(&joined(record, label))).collect()
}

/// Every value of a label. Each address has a place in each of its columns, even an empty one, so
/// that the columns can be split and read side by side.
pub fn joined(record: &Record, label: Label) -> String {
    let values = record.values(label);
    if !label.is_address() || values.is_empty() {
        return values.join("; ");
    }
    let part = |address: &Address| address.values(label).join(", ").replace(';', ",");
    record.addresses().iter().map(part).collect::<Vec<_>>().join("; ")
}

/// The headings of extra columns, renamed where they would repeat one of `own`, or each other.
pub fn distinct_headings(own: &[&str], extra: &[String]) -> Vec<String> {
    let mut headings: Vec<String> = Vec::new();
    for heading in extra {
        let mut heading = heading.clone();
        let taken = || own.iter().copied().chain(headings.iter().map(String::as_str));
        while taken().any(|known| known.eq_ignore_ascii_case(&heading)) {
            heading.insert_str(0, "input_");
        }
        headings.push(heading);
    }
    headings
}
