//! One contact on its way out.

use std::borrow::Cow;

use serde::Serialize;
use uuid::Uuid;

use super::slots::ADDRESS_PARTS;
use crate::contact::{Draft, Extra, Pin, Record, Span, fields_of};

/// The namespace of the UIDs that are derived from a contact's values.
const NAMESPACE: Uuid = Uuid::from_u128(0x6f1c_52d8_93ab_4e07_b5d2_0c84_71e9_3a66);

/// A record, and what else is known of it.
#[derive(Debug, Clone)]
pub struct Item<'a> {
    pub record: &'a Record,
    /// Its UID, if it is in a book.
    pub uid: Option<&'a str>,
    /// The UID of the card that it was read from. Exports prefer it, so that the address book
    /// which wrote the card knows it again.
    pub source_uid: Option<String>,
    /// The text that it was parsed from, and then those of earlier pastes. Only JSON has them.
    pub pastes: Vec<Paste<'a>>,
    pub notes: String,
    pub tags: Vec<String>,
    pub extras: Vec<Extra>,
}

/// A text with its labels.
#[derive(Debug, Clone, Copy, Serialize)]
pub struct Paste<'a> {
    pub text: &'a str,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    pub pins: &'a [Pin],
    pub spans: &'a [Span],
}

impl<'a> Item<'a> {
    /// A record alone.
    pub fn new(record: &'a Record) -> Item<'a> {
        let (pastes, notes, tags, extras) = Default::default();
        Item { record, uid: None, source_uid: None, pastes, notes, tags, extras }
    }

    /// A draft, with the record and the spans that it was read as.
    pub fn of_draft(draft: &'a Draft, record: &'a Record, spans: &'a [Span]) -> Item<'a> {
        Item {
            record,
            uid: None,
            source_uid: draft.uid.clone(),
            pastes: vec![Paste { text: &draft.text, pins: &draft.pins, spans }],
            notes: draft.notes.clone(),
            tags: draft.tags.clone(),
            extras: draft.extras.clone(),
        }
    }

    /// Outside a book the UID depends on the values alone, so that the output is repeatable.
    pub(super) fn uid_or_derived(&self) -> Cow<'_, str> {
        self.source_uid.as_deref().or(self.uid).map(Cow::Borrowed).unwrap_or_else(|| {
            let fields = fields_of(self.record).into_iter();
            let values = fields.map(|it| format!("{} {} {}", it.label, it.address, it.value));
            let all: Vec<String> =
                values.chain(self.extras.iter().map(|extra| extra.value.clone())).collect();
            derived_uid(&all.join("\n")).into()
        })
    }

    /// Whether to type a value as for home and not for work.
    pub(super) fn is_home(&self, value: &str) -> bool {
        let said = self.extras.iter().find(|extra| extra.about.as_deref() == Some(value));
        said.map_or_else(|| self.record.is_private(), |said| *said == Extra::site(value, true))
    }

    /// The same for the postal address with this number.
    pub(super) fn is_home_address(&self, number: usize) -> bool {
        let parts = self.record.addresses().get(number).into_iter();
        let mut values =
            parts.flat_map(|address| ADDRESS_PARTS.iter().flat_map(|&part| address.values(part)));
        self.is_home(values.next().map_or("", String::as_str))
    }

    /// The extras that have a text, as cells under their names. Those of one name share a cell.
    pub(super) fn columns(&self) -> Vec<(&str, String)> {
        let mut columns: Vec<(&str, String)> = Vec::new();
        for Extra { name, value, .. } in self.extras.iter().filter(|it| !it.value.is_empty()) {
            match columns.iter_mut().find(|column| column.0 == name) {
                Some((_, cell)) if cell == value => {}
                Some((_, cell)) => cell.extend(["; ", value]),
                None => columns.push((name, value.clone())),
            }
        }
        columns
    }
}

/// A UUID that is always the same for one text.
pub fn derived_uid(text: &str) -> String {
    Uuid::new_v5(&NAMESPACE, text.as_bytes()).to_string()
}
