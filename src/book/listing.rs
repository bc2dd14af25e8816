//! The text under which a record is sorted and searched.

use crate::contact::{Label, Record, fields_of};
use crate::export::display_name;
use crate::export::phone::{ascii_digits, dialled};
use crate::text::fold;

/// `text` as it is compared: folded, with ASCII digits.
pub fn key(text: &str) -> String {
    fold(&ascii_digits(text))
}

/// What a record is listed under: the surname and then the name as it is shown.
pub fn sort_name(record: &Record) -> String {
    let surname = record.values(Label::LastName).first().map(|name| key(name) + " ");
    surname.unwrap_or_default() + &key(&display_name(record))
}

/// What a query is compared with: each value as one word.
pub fn words(record: &Record) -> String {
    let mut words = Vec::new();
    for field in fields_of(record) {
        let whole = key(&field.value);
        if field.label.is_phone() {
            words.extend(Some(dialled(&field.value)).filter(|digits| *digits != whole));
        }
        words.push(whole);
    }
    // Chinese, Japanese and Korean names are typed surname first, with no space.
    if let ([last, ..], [first, ..]) =
        (&record.values(Label::LastName)[..], &record.values(Label::FirstName)[..])
    {
        words.extend(Some(key(last) + &key(first)).filter(|name| !name.is_ascii()));
    }
    words.join(" ")
}
