//! JSON: a contact with its text, or a text with its labels for training.

use std::collections::BTreeMap;

use serde::Serialize;

use super::{Item, Paste};
use crate::contact::{Example, Extra, Record, Span};

#[derive(Serialize)]
struct Contact<'a> {
    id: &'a str,
    record: &'a Record,
    #[serde(skip_serializing_if = "str::is_empty")]
    notes: &'a str,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    tags: &'a [String],
    #[serde(flatten)]
    paste: Option<&'a Paste<'a>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    earlier: &'a [Paste<'a>],
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    columns: BTreeMap<&'a str, String>,
    /// The extras that `columns` cannot hold whole, such as vCard properties.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    properties: Vec<&'a Extra>,
}

/// One contact on one line. The `extra_columns` are written even where they are empty.
pub fn contact(item: &Item, extra_columns: &[String]) -> serde_json::Result<String> {
    serde_json::to_string(&Contact {
        id: &item.uid_or_derived(),
        record: item.record,
        notes: &item.notes,
        tags: &item.tags,
        paste: item.pastes.first(),
        earlier: item.pastes.get(1..).unwrap_or_default(),
        columns: extra_columns
            .iter()
            .map(|name| (name.as_str(), String::new()))
            .chain(item.columns())
            .collect(),
        properties: item
            .extras
            .iter()
            .filter(|extra| extra.vcard.is_some() || extra.about.is_some())
            .collect(),
    })
}

/// A line for each different text. Of two pastes with one text, the current one has the last word.
pub fn examples(item: &Item) -> serde_json::Result<String> {
    let (uid, mut lines) = (item.uid_or_derived(), String::new());
    let newest_first = item.pastes.iter().take(1).chain(item.pastes.iter().skip(1).rev());
    let mut texts = Vec::new();
    for paste in newest_first.filter(|paste| !paste.text.trim().is_empty()) {
        if texts.contains(&paste.text) {
            continue;
        }
        let id = if texts.is_empty() { uid.to_string() } else { format!("{uid}/{}", texts.len()) };
        texts.push(paste.text);
        let example = Example {
            id: id.into(),
            source: if item.uid.is_some() { "book" } else { "parse" }.into(),
            text: paste.text.into(),
            spans: paste.spans.iter().map(|it| Span::new(it.start, it.end, it.label)).collect(),
        };
        lines += &(serde_json::to_string(&example)? + "\n");
    }
    Ok(lines)
}
