//! Decides whether two records may be the same person.

use std::fmt;

use crate::contact::{Label, Record};
use crate::export::phone::{dialled, same_line};
use crate::text::fold;

/// Why two records seem to be one person, from the strongest reason to the weakest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    Email,
    NameAndPhone,
    NameAndCompany,
    /// Neither an e-mail address, a phone nor a company, but every value is the same.
    Everything,
}

impl fmt::Display for Likeness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Likeness::Email => "same e-mail",
            Likeness::NameAndPhone => "same name and phone",
            Likeness::NameAndCompany => "same name and company",
            Likeness::Everything => "same details",
        })
    }
}

/// Two records can be alike only if they have one of these in common.
pub fn keys(record: &Record) -> Vec<String> {
    [emails(record), names(record)].concat()
}

pub fn share_name(a: &Record, b: &Record) -> bool {
    share(a, b, names)
}

/// Why two records seem to be one person, if they do.
pub fn likeness(a: &Record, b: &Record) -> Option<Likeness> {
    let is_person = |record| !personal_names(record).is_empty();
    if share(a, b, emails) {
        Some(Likeness::Email)
    } else if !share(a, b, names) {
        None
    } else if phones(a).iter().any(|one| phones(b).iter().any(|other| same_line(one, other))) {
        Some(Likeness::NameAndPhone)
    } else if is_person(a) && is_person(b) && share(a, b, companies) {
        Some(Likeness::NameAndCompany)
    } else {
        (a == b).then_some(Likeness::Everything)
    }
}

fn share(a: &Record, b: &Record, values: fn(&Record) -> Vec<String>) -> bool {
    let others = values(b);
    values(a).iter().any(|value| others.contains(value))
}

/// Not folded: `a.b@` and `ab@` are different mailboxes.
fn emails(record: &Record) -> Vec<String> {
    record.values(Label::Email).into_iter().map(str::to_lowercase).collect()
}

fn folded(record: &Record, label: Label) -> Vec<String> {
    record.values(label).into_iter().map(fold).filter(|value| !value.is_empty()).collect()
}

fn companies(record: &Record) -> Vec<String> {
    folded(record, Label::Company)
}

fn phones(record: &Record) -> Vec<String> {
    let labels = Label::fields().filter(|label| label.is_phone());
    labels.flat_map(|label| record.values(label)).map(dialled).collect()
}

/// A business with no person goes by its company's name.
fn names(record: &Record) -> Vec<String> {
    Some(personal_names(record)).filter(|names| !names.is_empty()).unwrap_or(companies(record))
}

/// Each given name or nickname with each surname. Middle names come and go, so they do not count.
fn personal_names(record: &Record) -> Vec<String> {
    const MOST: usize = 8;
    let given = [folded(record, Label::FirstName), folded(record, Label::Nickname)].concat();
    let family = folded(record, Label::LastName);
    if given.is_empty() || family.is_empty() {
        return [given, family].concat();
    }
    let with_family = |given| family.iter().take(MOST).map(move |name| format!("{given} {name}"));
    given.iter().take(MOST).flat_map(with_family).collect()
}
