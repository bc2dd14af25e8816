//! A user's own columns, read from TOML. `docs/exports.md` describes the file.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;
use toml::{Spanned, Value};

use super::name::personal_name;
use super::sheet::{Column, Row};
use super::slots::{ADDRESS_PARTS, Slots, is_worth_noting};
use super::table::{Cell, Dialect};
use super::{Item, plain};
use crate::contact::{Extra, Label, Record, fields_of};
use crate::{Error, ErrorKind, Result};

/// The newest version of the file that this release reads.
const FORMAT: u32 = 1;

/// The columns of a CSV, in order, and what fills each.
#[derive(Debug, Clone, PartialEq)]
pub struct Mapping {
    columns: Vec<(String, Content)>,
    pub(super) dialect: Dialect,
}

#[derive(Debug, Clone, PartialEq)]
enum Content {
    /// Every value of a label, or only that with this index. An address part counts addresses.
    Label(Label, Option<usize>),
    Address(Option<usize>),
    FullName,
    Uid,
    /// The contact's notes, and whatever no other column holds.
    Notes,
    Tags,
    Text(String),
    FirstOf(Vec<Content>),
    Join(Vec<Content>, String),
}

#[derive(Deserialize)]
struct Versioned {
    version: Option<u32>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "version")]
    _version: Option<u32>,
    delimiter: Option<String>,
    #[serde(default)]
    bom: bool,
    #[serde(default)]
    columns: BTreeMap<String, Spanned<Value>>,
}

impl Mapping {
    pub fn read(path: &Path) -> Result<Mapping> {
        let bytes = std::fs::read(path).map_err(|cause| Error::unreadable(path, &cause))?;
        decode(&bytes).and_then(|text| Mapping::parse(&text)).map_err(|it| it.at(path.display()))
    }

    pub fn parse(source: &str) -> Result<Mapping> {
        let line = |offset: usize| format!("line {}", source[..offset].matches('\n').count() + 1);
        let invalid = |cause: toml::de::Error| {
            let error = Error::new(format!(
                "{}. A mapping has [columns], and under it lines such as \"E-mail\" = \"email\".",
                cause.message().trim_end()
            ));
            error.at(line(source.floor_char_boundary(cause.span().map_or(0, |span| span.start))))
        };
        // The version comes first, because a newer file may have keys that are unknown here.
        let Versioned { version } = toml::from_str(source).map_err(invalid)?;
        if let Some(version) = version.filter(|&version| version > FORMAT) {
            return Err(Error::of_kind(
                ErrorKind::NewerVersion,
                format!(
                    "this mapping is for a newer cardfill (version {version}; this one reads {FORMAT}). Upgrade cardfill."
                ),
            ));
        }
        let file: File = toml::from_str(source).map_err(invalid)?;
        let delimiter = match file.delimiter.as_deref().unwrap_or(",").as_bytes() {
            &[delimiter @ (b',' | b';' | b'\t' | b'|')] => delimiter,
            _ => return Err(Error::new(r#"the delimiter must be ",", ";", "|" or "\t"."#)),
        };
        let mut entries: Vec<_> = file.columns.into_iter().collect();
        entries.sort_by_key(|(_, value)| value.span().start);
        let column = |(heading, value): (String, Spanned<Value>)| {
            let place = format!("{}: column {heading:?}", line(value.span().start));
            Ok((heading, Content::of_column(value.get_ref()).map_err(|error| error.at(place))?))
        };
        let columns: Vec<_> = entries.into_iter().map(column).collect::<Result<_>>()?;
        if columns.is_empty() {
            return Err(Error::new(
                "the mapping has no columns. Write [columns], and under it lines such as \"E-mail\" = \"email\".",
            ));
        }
        Ok(Mapping { columns, dialect: Dialect { delimiter, bom: file.bom, crlf: false } })
    }

    pub(super) fn headings(&self) -> Vec<String> {
        self.columns.iter().map(|(heading, _)| heading.clone()).collect()
    }

    pub(super) fn has_notes(&self) -> bool {
        self.columns.iter().any(|(_, content)| *content == Content::Notes)
    }

    /// The row, and how many values no column but the notes holds. Only the extras that
    /// `extra_columns` names get columns of their own, since an importer expects just the mapping's.
    pub(super) fn row(&self, item: &Item, extra_columns: &[String]) -> (Row, usize) {
        let mut extras: Vec<Extra> =
            item.extras.iter().filter(|it| !extra_columns.contains(&it.name)).cloned().collect();
        if self.columns.iter().all(|(_, content)| *content != Content::Tags) {
            extras.push(Extra::new("Tags", item.tags.join("; ")));
        }
        extras.retain(is_worth_noting);
        let mut slots = Slots::new(item.record);
        let texts: Vec<String> =
            self.columns.iter().map(|(_, content)| content.fill(item, &mut slots)).collect();
        let cell = |((_, content), text): (&(String, Content), String)| match content {
            Content::Notes => Cell::text(&slots.notes(&item.notes, extras.iter())),
            _ if content.has_phones() => Cell::phones(&text),
            _ => Cell::text(&text),
        };
        let passed =
            item.columns().into_iter().filter(|it| extra_columns.iter().any(|name| name == it.0));
        let passed =
            passed.map(|(name, text)| (Column::Extra(name.into()), Cell::passed_through(&text)));
        let row = Row {
            fixed: self.columns.iter().zip(texts).map(cell).collect(),
            optional: passed.collect(),
        };
        let lost_notes = !item.notes.is_empty() && !self.has_notes();
        (row, slots.left_over() + extras.len() + usize::from(lost_notes))
    }
}

impl Content {
    fn of_column(value: &Value) -> Result<Content> {
        if value.as_str() == Some("notes") { Ok(Content::Notes) } else { Content::of(value) }
    }

    fn of(value: &Value) -> Result<Content> {
        let list = |values: &[Value]| values.iter().map(Content::of).collect::<Result<Vec<_>>>();
        let mut keys: Vec<(&str, &Value)> =
            value.as_table().into_iter().flatten().map(|(key, it)| (key.as_str(), it)).collect();
        keys.sort_by_key(|(key, _)| *key);
        match (value, &keys[..]) {
            (Value::String(name), _) => Content::named(name),
            (_, [("text", Value::String(text))]) => Ok(Content::Text(text.clone())),
            (_, [("first_of", Value::Array(all))]) => Ok(Content::FirstOf(list(all)?)),
            (_, [("join", Value::Array(all))]) => Ok(Content::Join(list(all)?, " ".into())),
            (_, [("join", Value::Array(all)), ("with", Value::String(with))]) => {
                Ok(Content::Join(list(all)?, with.clone()))
            }
            _ => Err(Error::new(
                r#"expected a field such as "email", { first_of = [...] }, { join = [...], with = " " } or { text = "..." }. Put a heading that has a dot in quotes."#,
            )),
        }
    }

    fn named(source: &str) -> Result<Content> {
        let (name, index) = match source.split_once('.') {
            Some((name, number)) => match number.parse::<usize>() {
                Ok(number @ 1..) => (name, Some(number - 1)),
                _ => (source, None),
            },
            None => (source, None),
        };
        match (name, index, Label::fields().find(|label| label.name() == name)) {
            (_, _, Some(label)) => Ok(Content::Label(label, index)),
            ("address", _, _) => Ok(Content::Address(index)),
            ("full_name", None, _) => Ok(Content::FullName),
            ("uid", None, _) => Ok(Content::Uid),
            ("tags", None, _) => Ok(Content::Tags),
            ("", None, _) => Ok(Content::Text(String::new())),
            ("notes", _, _) => Err(Error::new("\"notes\" must have a column to itself.")),
            _ => Err(Error::new(format!(
                "unknown field {source:?}. For fixed text write {{ text = {source:?} }}. The fields are: {}, address, full_name, uid, notes, tags. \"email.2\" is the second e-mail address.",
                Label::fields().map(Label::name).collect::<Vec<_>>().join(", ")
            ))),
        }
    }

    fn has_phones(&self) -> bool {
        match self {
            Content::Label(label, _) => label.is_phone(),
            Content::FirstOf(all) | Content::Join(all, _) => all.iter().any(Content::has_phones),
            _ => false,
        }
    }

    /// The text of the cell. The values that it holds are marked in `slots`.
    fn fill(&self, item: &Item, slots: &mut Slots) -> String {
        let record = item.record;
        match self {
            Content::Label(label, None) => {
                slots.all(*label);
                plain::joined(record, *label)
            }
            Content::Label(label, Some(index)) => nth(record, slots, *label, *index),
            Content::Address(Some(index)) => {
                joined(ADDRESS_PARTS.map(|part| nth(record, slots, part, *index)), ", ")
            }
            Content::Address(None) => {
                let all = 0..record.addresses().len();
                joined(all.map(|index| Content::Address(Some(index)).fill(item, slots)), "; ")
            }
            Content::FullName => {
                nth(record, slots, Label::FirstName, 0);
                nth(record, slots, Label::LastName, 0);
                slots.all(Label::MiddleName);
                personal_name(record)
            }
            Content::Uid => item.uid_or_derived().into(),
            Content::Notes => String::new(),
            Content::Tags => item.tags.join("; "),
            Content::Text(text) => text.clone(),
            Content::FirstOf(all) => {
                let mut texts = all.iter().map(|content| content.fill(item, slots));
                texts.find(|text| !text.is_empty()).unwrap_or_default()
            }
            Content::Join(all, with) => joined(all.iter().map(|it| it.fill(item, slots)), with),
        }
    }
}

/// One value of a label, or one part of the address with this index.
fn nth(record: &Record, slots: &mut Slots, label: Label, index: usize) -> String {
    let mut fields = fields_of(record);
    fields.retain(|field| field.label == label);
    let chosen = fields
        .into_iter()
        .enumerate()
        .filter(|(at, field)| index == if label.is_address() { field.address } else { *at });
    let values = chosen.map(|(_, field)| {
        slots.mark(label, field.address, &field.value);
        field.value
    });
    joined(values, ", ")
}

fn joined(texts: impl IntoIterator<Item = String>, with: &str) -> String {
    texts.into_iter().filter(|text| !text.is_empty()).collect::<Vec<_>>().join(with)
}

/// UTF-8, or UTF-16 with a byte-order mark, as Windows PowerShell and Notepad write it.
fn decode(bytes: &[u8]) -> Result<String> {
    let utf16 = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
        let (pairs, odd) = rest.as_chunks();
        let units: Vec<u16> = pairs.iter().copied().map(unit).collect();
        String::from_utf16(&units).ok().filter(|_| odd.is_empty())
    };
    let text = match bytes {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        _ => String::from_utf8(bytes.into()).ok(),
    };
    text.filter(|text| !text.contains('\0'))
        .map(|text| text.trim_start_matches('\u{feff}').into())
        .ok_or_else(|| Error::new("the mapping is not UTF-8 text. Save it again as UTF-8."))
}
