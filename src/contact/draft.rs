//! A paste together with everything that a person did to it: what the book keeps to reopen it.

use serde::{Deserialize, Serialize};

use super::{Label, Pin};

/// The text of one contact and the corrections made to it.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Draft {
    pub text: String,
    /// In the order in which they were made.
    #[serde(default)]
    pub pins: Vec<Pin>,
    /// Labels that the source states, as a column's heading or a page's markup does. They bind as
    /// pins do, but they are not the person's own, and a pin overrules them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub stated: Vec<Pin>,
    /// Offsets at which another contact may begin, where the cut was in doubt.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub doubtful_cuts: Vec<usize>,
    /// Offsets at which a token was split.
    #[serde(default)]
    pub cuts: Vec<usize>,
    #[serde(default)]
    pub respellings: Vec<Respelling>,
    #[serde(default)]
    pub additions: Vec<Addition>,
    /// Labels that the text's surroundings suggest, such as its column's heading. They are
    /// evidence, and bind nothing.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub hints: Vec<Pin>,
    /// Who sent the message that the text came from. It is evidence for the parse, and fills a
    /// name or an e-mail address that the text lacks.
    #[serde(default)]
    pub sender: Option<Sender>,
    /// For a row of a table, where its cells are.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub row: Option<Row>,
    /// Whether values in all capitals or all small letters are given their usual case.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub mends_case: bool,
    /// Values that the reader of the source could not be sure of.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub doubts: Vec<Doubt>,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub notes: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub tags: Vec<String>,
    /// The UID of the card that the contact was read from.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub uid: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub extras: Vec<Extra>,
}

/// A field with this value is doubtful until the person pins it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Doubt {
    pub value: String,
    /// A sentence to show beside the field.
    pub reason: String,
}

/// Something that the source says of a contact and that has no label: a birthday, a photo, or a
/// sheet's other column.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Extra {
    /// A heading, such as `Birthday`.
    pub name: String,
    /// It is empty for what cannot be shown as text, such as an embedded photo.
    pub value: String,
    /// The vCard 3.0 property that holds it, unfolded and without a group. A second line may give
    /// its `X-ABLabel`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub vcard: Option<String>,
    /// For [`Extra::site`], the value that it is said of.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub about: Option<String>,
}

impl Extra {
    /// An extra that is only a text under a heading.
    pub fn new(name: impl Into<String>, value: impl Into<String>) -> Extra {
        Extra { name: name.into(), value: value.into(), ..Extra::default() }
    }

    /// Says whether an e-mail address or a fax is for home or for work, or the postal
    /// address whose first part is `value`. A record has no labels for that.
    pub(crate) fn site(value: &str, is_home: bool) -> Extra {
        Extra { about: Some(value.into()), ..Extra::new(if is_home { "home" } else { "work" }, "") }
    }
}

/// What ties a contact to the other rows of its table, so that a correction can reach them.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Row {
    /// The same for all rows of one table, and for no other.
    pub table: u64,
    pub cells: Vec<Cell>,
}

/// The characters `start..end` of a draft's text came from this column of its table.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cell {
    pub column: usize,
    pub start: usize,
    pub end: usize,
}

/// The value of the span `start..end` as the person typed it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Respelling {
    pub start: usize,
    pub end: usize,
    pub value: String,
}

/// A value that the text lacks.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Addition {
    pub label: Label,
    pub value: String,
    /// For a part of an address, which address it belongs to, from 0.
    #[serde(default)]
    pub address: usize,
}

/// A message's From header. Either part may be empty.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Sender {
    pub name: String,
    pub email: String,
}

impl Draft {
    /// A text that nobody has corrected yet.
    pub fn new(text: impl Into<String>) -> Draft {
        Draft { text: text.into(), ..Draft::default() }
    }

    /// Why a field with this value is in doubt, if it is.
    pub fn doubt_about(&self, value: &str) -> Option<&str> {
        self.doubts.iter().find(|doubt| doubt.value == value).map(|doubt| doubt.reason.as_str())
    }

    /// The pins that a parse must obey, the weakest first.
    pub fn binding_pins(&self) -> Vec<Pin> {
        [&self.stated[..], &self.pins].concat()
    }
}
