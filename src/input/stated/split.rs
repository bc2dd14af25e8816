//! Splits a full name or a one-line address into fields, with the contact grammar.

use super::{Kind, StatedContact, Value};
use crate::Result;
use crate::contact::reader::Confinement;
use crate::contact::{DOUBTFUL_BELOW, Doubt, Draft, Field, Label, Parser, Reader, Reading, Span};
use crate::tables::Content;
use crate::text::{fold, tidy};

/// Stands for a number of no stated kind, until the contact's other fields are known.
pub const UNMARKED_PHONE: Label = Label::None;

/// The fields of one of `contact`'s values. Those that the parser is unsure of join `doubts`.
pub fn fields(
    value: &Value,
    contact: &StatedContact,
    parser: &Parser,
    doubts: &mut Vec<Doubt>,
) -> Result<Vec<Field>> {
    let field = |label, text: &str| Field { label, value: text.into(), address: value.address };
    let (reading, end) = match value.kind {
        Kind::Field(label) => return Ok(vec![field(label, &value.text)]),
        Kind::Phone => return Ok(vec![field(UNMARKED_PHONE, &value.text)]),
        Kind::Address => {
            let lines: Vec<String> =
                value.text.lines().map(tidy).filter(|line| !line.is_empty()).collect();
            read(&lines.join("\n"), "", Label::is_address, parser)?
        }
        _ if is_redundant(value, contact) => return Ok(Vec::new()),
        _ if !value.text.contains(' ') && Content::of(&value.text) == Content::Email => {
            return Ok(vec![field(Label::Email, &value.text)]);
        }
        _ => read_name(value, contact, parser)?,
    };
    let is_stated = |found: &Field| {
        let mut others = contact.values.iter().filter(|it| it.address == value.address);
        // A part that has a column of its own is stated there, perhaps in another spelling.
        found.label != Label::Street
            && others.any(|it| {
                it.kind == Kind::Field(found.label) && fold(&it.text) == fold(&found.value)
            })
    };
    let mut fields = Vec::new();
    for (span, found) in reading.spans.iter().zip(&reading.fields) {
        if span.start >= end || is_stated(found) {
            continue;
        }
        if span.confidence < DOUBTFUL_BELOW {
            let reason = format!("It was split from “{}”.", tidy(&value.text));
            doubts.push(Doubt { value: found.value.clone(), reason });
        }
        fields.push(field(span.label, &found.value));
    }
    Ok(fields)
}

/// Whether a name in one piece adds nothing: its parts are stated, it repeats another value, or an
/// earlier column has given one.
fn is_redundant(name: &Value, contact: &StatedContact) -> bool {
    let is_name = |value: &&Value| matches!(value.kind, Kind::Person | Kind::PersonOrCompany);
    let best = contact.values.iter().filter(is_name).min_by_key(|value| value.kind != Kind::Person);
    let folded = fold(&name.text);
    contact.has(Label::FirstName)
        || contact.has(Label::LastName)
        || best.is_some_and(|best| !std::ptr::eq(best, name))
        || contact.values.iter().any(|other| !is_name(&other) && fold(&other.text) == folded)
}

fn read_name(name: &Value, contact: &StatedContact, parser: &Parser) -> Result<(Reading, usize)> {
    // The address often shows which word is the surname, or that the name is a firm's.
    let email = contact.values.iter().find(|value| value.kind == Kind::Field(Label::Email));
    let (text, context) = (tidy(&name.text), email.map_or(String::new(), |it| tidy(&it.text)));
    if name.kind == Kind::PersonOrCompany && !contact.has(Label::Company) {
        let (reading, end) =
            read(&text, &context, |label| label.is_name() || label == Label::Company, parser)?;
        let mut spans = reading.spans.iter().filter(|span| span.start < end);
        if spans.clone().all(|span| span.label.is_name())
            || spans.all(|span| span.label == Label::Company)
        {
            return Ok((reading, end));
        }
    }
    let (mut reading, end) = read(&text, &context, Label::is_name, parser)?;
    // Words that are no name at all end up as a title or a suffix. They are better kept whole.
    if !reading
        .spans
        .iter()
        .any(|span| span.start < end && matches!(span.label, Label::FirstName | Label::LastName))
    {
        reading.spans = vec![Span { confidence: 0.0, ..Span::new(0, end, Label::LastName) }];
        reading.fields = vec![Field { label: Label::LastName, value: text, address: 0 }];
    }
    Ok((reading, end))
}

/// The parse of `text` above a line of context, and the offset at which `text` ends.
fn read(
    text: &str,
    context: &str,
    allows: fn(Label) -> bool,
    parser: &Parser,
) -> Result<(Reading, usize)> {
    let end = text.chars().count();
    let draft = Draft::new(format!("{text}\n{context}").trim_end());
    let confinement = Confinement { characters: 0..end, allows };
    Ok((Reader::new(parser.clone()).read_confined(&draft, &confinement)?, end))
}
