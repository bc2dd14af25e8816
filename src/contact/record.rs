//! The filled form.
//!
//! A [`Record`] holds any number of values for each label. The parts of each postal [`Address`]
//! stay together. It is built from [`Field`]s, and its JSON shape is described in `docs/cli.md`.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Label;
use crate::text::tidy;

/// One value on its way into a record.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Field {
    pub label: Label,
    pub value: String,
    /// For a part of an address, which of the contact's addresses it belongs to, from 0.
    pub address: usize,
}

/// The values of each label, in the order of the text, without repeats.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
struct Values(BTreeMap<Label, Vec<String>>);

impl Values {
    fn get(&self, label: Label) -> &[String] {
        self.0.get(&label).map_or(&[], Vec::as_slice)
    }

    fn add(&mut self, label: Label, value: String) {
        let values = self.0.entry(label).or_default();
        if !values.iter().any(|known| known.eq_ignore_ascii_case(&value)) {
            values.push(value);
        }
    }
}

/// One postal address.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Address(Values);

impl Address {
    /// The values of one part of the address. [`Label::Street`] has one for each line.
    pub fn values(&self, label: Label) -> &[String] {
        self.0.get(label)
    }
}

/// A contact's details.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Record {
    #[serde(flatten)]
    values: Values,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    addresses: Vec<Address>,
}

impl Record {
    /// The values of a label, in the order of the text. For a part of an address, those of every
    /// address in turn.
    pub fn values(&self, label: Label) -> Vec<&str> {
        let in_addresses = self.addresses.iter().flat_map(|address| address.values(label));
        self.values.get(label).iter().chain(in_addresses).map(String::as_str).collect()
    }

    /// The postal addresses.
    pub fn addresses(&self) -> &[Address] {
        &self.addresses
    }

    /// Whether its addresses are taken for home ones where the source does not say. They are when
    /// there is a home phone and no sign of a job.
    pub(crate) fn is_private(&self) -> bool {
        let has = |label| !self.values.get(label).is_empty();
        let of_work = [
            Label::Company,
            Label::Department,
            Label::JobTitle,
            Label::WorkPhone,
            Label::DirectPhone,
        ];
        has(Label::HomePhone) && !of_work.into_iter().any(has)
    }

    /// Whether the record holds no value.
    pub fn is_empty(&self) -> bool {
        self.values.0.is_empty() && self.addresses.is_empty()
    }
}

/// Fills a record. Values are tidied; empty and repeated ones are left out.
pub fn record_of(fields: impl IntoIterator<Item = Field>) -> Record {
    let mut record = Record::default();
    let mut addresses = BTreeMap::<usize, Address>::new();
    for field in fields {
        let value = tidy(&field.value);
        if value.is_empty() || field.label == Label::None {
            continue;
        }
        let values = if field.label.is_address() {
            &mut addresses.entry(field.address).or_default().0
        } else {
            &mut record.values
        };
        values.add(field.label, value);
    }
    for address in addresses.into_values() {
        if !record.addresses.contains(&address) {
            record.addresses.push(address);
        }
    }
    record
}

/// The inverse of [`record_of`].
pub fn fields_of(record: &Record) -> Vec<Field> {
    let addresses = record.addresses.iter().map(|address| &address.0).enumerate();
    let mut fields = Vec::new();
    for (address, values) in std::iter::once((0, &record.values)).chain(addresses) {
        for (&label, values) in &values.0 {
            fields.extend(values.iter().map(|value| Field {
                label,
                value: value.clone(),
                address,
            }));
        }
    }
    fields
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_record_groups_addresses_drops_repeats_and_survives_json() {
        let field = |label, value: &str, address| Field { label, value: value.into(), address };
        let record = record_of([
            field(Label::City, "Salem", 0),
            field(Label::Email, "ann@example.org", 0),
            field(Label::City, "Bend", 1),
            field(Label::Email, "Ann@example.org", 0),
        ]);
        let json = serde_json::to_string(&record).unwrap();
        assert_eq!(
            json,
            r#"{"email":["ann@example.org"],"addresses":[{"city":["Salem"]},{"city":["Bend"]}]}"#
        );
        assert_eq!(serde_json::from_str::<Record>(&json).unwrap(), record);
        assert_eq!(record_of(fields_of(&record)), record);
    }
}
