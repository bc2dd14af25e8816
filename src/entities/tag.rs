//! The kinds of entity.

use std::str::FromStr;

use serde::{Deserialize, Serialize, Serializer};

use crate::Error;

/// The twelve tags of the IJCNLP-08 shared task, and the IL-NER corpus's tag for artefacts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
pub enum Tag {
    Person,
    Designation,
    Organisation,
    Abbreviation,
    Brand,
    PersonTitle,
    ObjectTitle,
    Place,
    Time,
    Number,
    Measure,
    Term,
    Artefact,
}

/// Each tag with its code in files and its caption. Models store places in this table.
const TABLE: [(Tag, &str, &str); 13] = [
    (Tag::Person, "NEP", "person"),
    (Tag::Designation, "NED", "designation"),
    (Tag::Organisation, "NEO", "organisation"),
    (Tag::Abbreviation, "NEA", "abbreviation"),
    (Tag::Brand, "NEB", "brand"),
    (Tag::PersonTitle, "NETP", "title"),
    (Tag::ObjectTitle, "NETO", "work"),
    (Tag::Place, "NEL", "place"),
    (Tag::Time, "NETI", "time"),
    (Tag::Number, "NEN", "number"),
    (Tag::Measure, "NEM", "measure"),
    (Tag::Term, "NETE", "term"),
    (Tag::Artefact, "NEAR", "artefact"),
];

impl Tag {
    pub const COUNT: usize = TABLE.len();

    pub fn all() -> impl Iterator<Item = Tag> {
        TABLE.iter().map(|row| row.0)
    }

    /// Its name in files, such as `NEP`.
    pub fn code(self) -> &'static str {
        TABLE[self as usize].1
    }

    /// Its name for people, such as `person`.
    pub fn caption(self) -> &'static str {
        TABLE[self as usize].2
    }

    pub(crate) fn from_index(index: usize) -> Option<Tag> {
        TABLE.get(index).map(|row| row.0)
    }
}

impl FromStr for Tag {
    type Err = Error;

    /// Case is ignored, because the shared task's own files have `NEl`.
    fn from_str(code: &str) -> Result<Tag, Error> {
        Tag::all().find(|tag| tag.code().eq_ignore_ascii_case(code.trim())).ok_or_else(|| {
            let known: Vec<&str> = Tag::all().map(Tag::code).collect();
            Error::new(format!("unknown label {code:?} (the labels are {})", known.join(", ")))
        })
    }
}

impl TryFrom<String> for Tag {
    type Error = Error;

    fn try_from(code: String) -> Result<Tag, Error> {
        code.parse()
    }
}

impl Serialize for Tag {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.code())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_agrees_with_the_enum() {
        for (index, tag) in Tag::all().enumerate() {
            assert_eq!((tag as usize, tag.code().parse()), (index, Ok(tag)));
        }
    }
}
