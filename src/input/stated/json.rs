//! Reads cardfill's own JSON exports: an array of contacts, or one on each line.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;

use crate::contact::{Draft, Extra, Label, Parser, Pin, Reader, Record, fields_of, record_of};
use crate::{Error, Result};

#[derive(Deserialize)]
struct Contact {
    #[serde(default)]
    id: Value,
    record: Option<Record>,
    #[serde(default)]
    text: String,
    /// Their confidences are not read.
    #[serde(default)]
    spans: Vec<Pin>,
    #[serde(default)]
    pins: Vec<Pin>,
    #[serde(default)]
    notes: String,
    #[serde(default)]
    tags: Vec<String>,
    #[serde(default)]
    columns: BTreeMap<String, String>,
    #[serde(default)]
    properties: Vec<Extra>,
}

/// The JSON of each contact. A line that is not valid fails alone, unless the file is one value.
pub fn contacts(text: &str) -> Vec<Result<Value>> {
    let invalid = |cause: serde_json::Error| {
        Error::new(format!("{cause}. Mend the JSON, or export the contacts again."))
    };
    let values = serde_json::Deserializer::from_str(text)
        .into_iter()
        .collect::<serde_json::Result<Vec<Value>>>();
    let items = |value| if let Value::Array(items) = value { items } else { vec![value] };
    match values {
        Ok(values) => values.into_iter().flat_map(items).map(Ok).collect(),
        Err(_) if text.lines().next().is_some_and(|line| line.trim_end().ends_with('}')) => {
            let lines = text.lines().filter(|line| !line.trim().is_empty());
            lines.map(|line| serde_json::from_str(line).map_err(invalid)).collect()
        }
        Err(cause) => vec![Err(invalid(cause))],
    }
}

/// A draft that reads as the contact's record. One without a record is a text to parse.
pub fn read(contact: Value, parser: &Parser) -> Result<Draft> {
    let advice =
        "A contact is an object with a \"record\", as `cardfill export --to json` writes it.";
    let Contact { id, record, text, spans, pins, notes, tags, columns, properties } =
        serde_json::from_value(contact)
            .map_err(|cause| Error::new(format!("{cause}. {advice}")))?;
    let draft = match record.map(|record| record_of(fields_of(&record))) {
        None if text.is_empty() => return Err(Error::new(format!("it has no record. {advice}"))),
        None => Draft { pins, ..Draft::new(text) },
        Some(record) => {
            let unlabelled = Pin { start: 0, end: text.chars().count(), label: Label::None };
            let original = Draft { stated: [vec![unlabelled], spans].concat(), ..Draft::new(text) };
            // The text is kept, unless the record has been edited or merged since it was parsed.
            match Reader::new(parser.clone()).read(&original) {
                Ok(reading) if reading.record == record => Draft { pins, ..original },
                _ => Draft::of_record(&record),
            }
        }
    };
    let is_new = |(name, cell): &(String, String)| {
        !cell.is_empty() && properties.iter().all(|it| it.name != *name)
    };
    let mut extras: Vec<Extra> =
        columns.into_iter().filter(is_new).map(|(name, cell)| Extra::new(name, cell)).collect();
    extras.splice(..0, properties);
    // The ids of `parse --from jsonl` are the caller's own, and may repeat from file to file.
    let uid = id.as_str().filter(|id| id.len() >= MIN_UID_BYTES).map(String::from);
    Ok(Draft { notes, tags, uid, extras, ..draft })
}

/// A shorter id is a serial number, and not unique.
const MIN_UID_BYTES: usize = 8;
