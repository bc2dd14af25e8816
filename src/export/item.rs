//! One contact on its way out.

use std::borrow::Cow;

use serde::Serialize;
use uuid::Uuid;

use crate::contact::{Pin, Record, Span, fields_of};

/// The namespace of the UIDs that are derived from a contact's values.
const NAMESPACE: Uuid = Uuid::from_u128(0x6f1c_52d8_93ab_4e07_b5d2_0c84_71e9_3a66);

/// A record, and what else is known of it.
#[derive(Debug, Clone)]
pub struct Item<'a> {
    pub record: &'a Record,
    /// Its UID, if it is in a book.
    pub uid: Option<&'a str>,
    /// The text that it was parsed from, and then those of earlier pastes. Only JSON has them.
    pub pastes: Vec<Paste<'a>>,
    /// A cell for each of [`Options::extra_columns`](super::Options::extra_columns).
    pub extras: &'a [String],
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
    pub fn new(record: &'a Record) -> Item<'a> {
        Item { record, uid: None, pastes: Vec::new(), extras: &[] }
    }

    /// Outside a book the UID depends on the values alone, so that the output is repeatable.
    pub(super) fn uid_or_derived(&self) -> Cow<'a, str> {
        self.uid.map(Cow::Borrowed).unwrap_or_else(|| {
            let fields = fields_of(self.record).into_iter();
            let values = fields.map(|it| format!("{} {} {}", it.label, it.address, it.value));
            let all: Vec<String> = values.chain(self.extras.iter().cloned()).collect();
            Uuid::new_v5(&NAMESPACE, all.join("\n").as_bytes()).to_string().into()
        })
    }

    /// The extra cells under their headings. A missing cell is empty.
    pub(super) fn extras_under<'b>(
        &'b self,
        headings: &'b [String],
    ) -> impl Iterator<Item = (&'b str, &'b str)> {
        let cells = self.extras.iter().map(String::as_str).chain(std::iter::repeat(""));
        headings.iter().map(String::as_str).zip(cells)
    }
}
