//! The plain CSV: a column for each label.

use super::Item;
use super::phone::ascii_digits;
use super::sheet::{Column, Row};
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

/// The columns that follow the labels' if some contact has them.
pub const OPTIONAL_HEADINGS: &[&str] = &["notes", "tags"];

/// The row of a CSV file, or with `is_guarded` false that of a workbook.
pub fn row(item: &Item, is_guarded: bool) -> Row {
    let [own, extra]: [fn(&str) -> Cell; 2] =
        if is_guarded { [Cell::text, Cell::passed_through] } else { [Cell::unguarded; 2] };
    let cell = |label| match label {
        // With one address, its lines are simply several values.
        Label::Street if item.record.addresses().len() == 1 => item.record.values(label).join("; "),
        _ => joined(item.record, label),
    };
    let optional = [item.notes.clone(), item.tags.join("; ")].into_iter().enumerate();
    let optional = optional.filter(|(_, text)| !text.is_empty());
    let optional = optional.map(|(index, text)| (Column::Own(index), own(&text)));
    let extras = item.columns().into_iter();
    let extras = extras.map(|(name, text)| (Column::Extra(name.into()), extra(&text)));
    Row {
        fixed: Label::fields().map(|label| own(&cell(label))).collect(),
        optional: optional.chain(extras).collect(),
    }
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
