//! The people, firms, addresses and numbers of an invented page, and its wording.

use fastrand::Rng;

use crate::contact::{Example, Label};
use crate::synth::contacts::invent;
use crate::synth::template::{Expander, SpannedText};
use crate::text::{fold, slice};

/// Expands a rule of `training/conventions/sections.txt`. Its labelled values are places to fill.
pub fn template(rule: &str, rng: &mut Rng) -> SpannedText {
    Expander::living_in("sections", rng).write(rule)
}

/// Expands a rule that has no places.
pub fn wording(rule: &str, rng: &mut Rng) -> String {
    template(rule, rng).text().into()
}

/// The field of a page that a contact's label belongs to.
pub fn field_of(label: Label) -> Option<&'static str> {
    Some(match label {
        Label::JobTitle | Label::Department => "job",
        Label::Company => "organization",
        Label::Fax => "fax",
        Label::Email => "email",
        Label::Web | Label::Im => "web",
        _ if label.is_name() => "name",
        _ if label.is_address() => "address",
        _ if label.is_phone() => "phone",
        _ => return None,
    })
}

/// A contact's values as a page has them: a whole name is one, and so is a line of an address.
pub fn values_of(contact: &Example) -> Vec<(usize, usize, &'static str)> {
    let mut values: Vec<(usize, usize, &str)> = Vec::new();
    for (span, field) in contact.spans.iter().filter_map(|span| Some((span, field_of(span.label)?)))
    {
        let is_joined = |last: &&mut (usize, usize, &str)| {
            let between = slice(&contact.text, last.1, span.start);
            last.2 == field
                && ["name", "address"].contains(&field)
                && !between.contains(|c: char| c.is_alphanumeric() || c.is_control())
        };
        match values.last_mut().filter(is_joined) {
            Some(last) => last.1 = span.end,
            None => values.push((span.start, span.end, field)),
        }
    }
    values
}

/// The values of `field` in the first invented contact that has each of `parts`.
fn invented_values(field: &str, parts: &[Label], rng: &mut Rng) -> Vec<String> {
    loop {
        let contact = invent(rng);
        if parts.iter().all(|&part| contact.spans.iter().any(|span| span.label == part)) {
            let own = values_of(&contact).into_iter().filter(|value| value.2 == field);
            return own.map(|(start, end, _)| slice(&contact.text, start, end).into()).collect();
        }
    }
}

pub fn address_lines(rng: &mut Rng) -> Vec<String> {
    invented_values("address", &[Label::Street, Label::City], rng)
}

/// The value of `label` in the first invented contact that has one.
pub fn part(label: Label, rng: &mut Rng) -> String {
    loop {
        let contact = invent(rng);
        if let Some(span) = contact.spans.iter().find(|span| span.label == label) {
            return slice(&contact.text, span.start, span.end).into();
        }
    }
}

/// Many titles are seen only once, so that the model learns to know a heading by its place.
pub fn desk_title(rng: &mut Rng) -> String {
    match rng.usize(..10) {
        0 | 1 => part(Label::Department, rng),
        2..=5 => wording("coined", rng),
        _ => wording("desk", rng),
    }
}

/// A firm, whose domain its addresses share.
pub struct FakeFirm {
    pub company: String,
    domain: String,
    last_name: String,
}

impl FakeFirm {
    pub fn new(rng: &mut Rng) -> FakeFirm {
        let company = match rng.usize(..4) {
            0 => {
                let name = part([Label::City, Label::LastName][rng.usize(..2)], rng);
                wording("institution", rng).replace('*', &name)
            }
            _ => part(Label::Company, rng),
        };
        let stem = fold(company.split(' ').next().unwrap_or_default());
        let stem = if stem.is_ascii() && stem.len() > 1 { &stem } else { "example" };
        let domain = format!("{stem}.{}", ["com", "org", "co.uk", "de", "example"][rng.usize(..5)]);
        FakeFirm { company, domain, last_name: String::new() }
    }

    pub fn value(&mut self, field: &str, rng: &mut Rng) -> String {
        let mut first = |field, parts: &[Label]| invented_values(field, parts, rng).swap_remove(0);
        match field {
            "organization" => self.company.clone(),
            "phone" | "fax" => first("phone", &[Label::WorkPhone]),
            "job" => first("job", &[Label::JobTitle]),
            "name" => {
                let name = first("name", &[Label::FirstName, Label::LastName]);
                self.last_name = fold(name.rsplit(' ').next().unwrap_or_default());
                name
            }
            "address" => address_lines(rng).join(", "),
            "web" => format!("www.{}", self.domain),
            "email" => {
                let own = Some(std::mem::take(&mut self.last_name))
                    .filter(|name| name.is_ascii() && name.len() > 1);
                format!("{}@{}", own.unwrap_or_else(|| wording("mailbox", rng)), self.domain)
            }
            _ => desk_title(rng),
        }
    }
}
