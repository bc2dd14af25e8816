//! The labels that a token of a contact can take.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::{Error, ErrorKind};

/// What a piece of contact text is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", try_from = "String")]
#[non_exhaustive]
pub enum Label {
    /// An honorific before the name: `Dr.`
    Title,
    /// The given name or first initial.
    FirstName,
    /// Further given names and initials.
    MiddleName,
    /// The family name, with its particles.
    LastName,
    /// A name in quotes or brackets within the full name.
    Nickname,
    /// `Jr.`, or a degree or credential on the name's line.
    Suffix,
    /// The person's role.
    JobTitle,
    /// A unit within the organisation.
    Department,
    /// The topmost organisation.
    Company,
    /// An address line: street, building, suite, PO box or district.
    Street,
    /// The town.
    City,
    /// A state, province, county or prefecture.
    State,
    /// The postal code, with its prefix or extension.
    PostalCode,
    /// A country's name or code.
    Country,
    /// An office number, or an unmarked one in a business contact.
    WorkPhone,
    /// A number marked direct or desk.
    DirectPhone,
    /// A home number, or an unmarked one in a personal contact.
    HomePhone,
    /// A number marked mobile or cell.
    Mobile,
    /// A number marked fax.
    Fax,
    /// A number marked pager.
    Pager,
    /// An e-mail address.
    Email,
    /// A link of the contact or their organisation.
    Web,
    /// A handle: Skype, Twitter, IRC.
    Im,
    /// Not a detail of the contact: a sign-off, a cue word, a disclaimer.
    None,
}

/// Each label with its name in files and its caption on a form, in the order of declaration.
const TABLE: [(Label, &str, &str); 24] = [
    (Label::Title, "title", "Title"),
    (Label::FirstName, "first_name", "First name"),
    (Label::MiddleName, "middle_name", "Middle name"),
    (Label::LastName, "last_name", "Last name"),
    (Label::Nickname, "nickname", "Nickname"),
    (Label::Suffix, "suffix", "Suffix"),
    (Label::JobTitle, "job_title", "Job title"),
    (Label::Department, "department", "Department"),
    (Label::Company, "company", "Company"),
    (Label::Street, "street", "Street"),
    (Label::City, "city", "City"),
    (Label::State, "state", "State"),
    (Label::PostalCode, "postal_code", "Postal code"),
    (Label::Country, "country", "Country"),
    (Label::WorkPhone, "work_phone", "Work phone"),
    (Label::DirectPhone, "direct_phone", "Direct phone"),
    (Label::HomePhone, "home_phone", "Home phone"),
    (Label::Mobile, "mobile", "Mobile"),
    (Label::Fax, "fax", "Fax"),
    (Label::Pager, "pager", "Pager"),
    (Label::Email, "email", "E-mail"),
    (Label::Web, "web", "Web"),
    (Label::Im, "im", "Handle"),
    (Label::None, "none", "None"),
];

/// How many labels there are, with `none`.
pub const LABELS: usize = TABLE.len();

impl Label {
    /// Every label: the fields in the order of the CSV's columns, then [`Label::None`].
    pub fn all() -> impl Iterator<Item = Label> + Clone {
        TABLE.iter().map(|row| row.0)
    }

    /// Every label but [`Label::None`].
    pub fn fields() -> impl Iterator<Item = Label> + Clone {
        Label::all().filter(|&label| label != Label::None)
    }

    /// The name used in JSON and as a CSV heading, such as `work_phone`.
    pub fn name(self) -> &'static str {
        TABLE[self as usize].1
    }

    /// The name shown to people, such as `Work phone`.
    pub fn caption(self) -> &'static str {
        TABLE[self as usize].2
    }

    /// Whether this is a part of a person's name, from title to suffix.
    pub fn is_name(self) -> bool {
        (Label::Title..=Label::Suffix).contains(&self)
    }

    /// Whether this is a part of a postal address.
    pub fn is_address(self) -> bool {
        (Label::Street..=Label::Country).contains(&self)
    }

    /// Whether this is a phone, fax or pager number.
    pub fn is_phone(self) -> bool {
        (Label::WorkPhone..=Label::Pager).contains(&self)
    }

    pub(crate) fn from_index(index: usize) -> Label {
        TABLE[index].0
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Label {
    type Err = Error;

    fn from_str(name: &str) -> Result<Label, Error> {
        Label::all().find(|label| label.name() == name).ok_or_else(|| {
            let known: Vec<&str> = Label::all().map(Label::name).collect();
            Error::of_kind(
                ErrorKind::UnknownLabel,
                format!("unknown label {name:?}. Use one of: {}", known.join(", ")),
            )
        })
    }
}

impl TryFrom<String> for Label {
    type Error = Error;

    fn try_from(name: String) -> Result<Label, Error> {
        name.parse()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_agrees_with_the_enum_and_with_json() {
        for (index, label) in Label::all().enumerate() {
            assert_eq!(label as usize, index);
            assert_eq!(serde_json::to_value(label).unwrap(), label.name());
            assert_eq!(label.name().parse(), Ok(label));
        }
    }
}
