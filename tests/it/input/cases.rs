//! The small files in `tests/fixtures/formats`, each with the answer that `cases.jsonl` gives.

use std::collections::BTreeMap;

use cardfill::{Label, Record};
use serde::Deserialize;

use super::office::is_installed;
use super::parse;
use crate::cards::fixture;

#[derive(Deserialize)]
struct Case {
    file: String,
    why: String,
    /// For each contact, the values of the labels that matter.
    expect: Vec<BTreeMap<Label, Vec<String>>>,
}

#[test]
fn each_kind_of_file_gives_its_contacts() {
    let mut faults = Vec::new();
    for line in include_str!("../../fixtures/formats/cases.jsonl").lines() {
        let Case { file, why, expect } = serde_json::from_str(line).unwrap();
        if file.ends_with(".pdf") && !is_installed("pdftotext") {
            continue;
        }
        let outcome = parse(&[fixture("formats").join(&file).to_str().unwrap()], "");
        let agrees = |(contact, expected): (&serde_json::Value, &BTreeMap<Label, Vec<String>>)| {
            let record: Record = serde_json::from_value(contact["record"].clone()).unwrap();
            expected.iter().all(|(&label, values)| record.values(label) == *values)
        };
        if (outcome.status, outcome.contacts.len()) != (0, expect.len())
            || !outcome.contacts.iter().zip(&expect).all(agrees)
        {
            faults.push(format!("{file}: {why}\n{:#?}\n{}", outcome.records(), outcome.messages));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
