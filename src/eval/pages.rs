//! Measures whether each contact of a page comes out once and whole.
//!
//! A contact is right if its e-mail addresses and phones are those of a gold contact and, where that
//! is a person, so is its name. A contact with no detail, or with only those of the page's optional
//! contacts, is neither right nor wrong. On a page without contacts, any contact is wrong.

use std::collections::BTreeSet;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use regex::Regex;
use serde::Deserialize;

use crate::contact::{Field, Label, Record, record_of};
use crate::input::limits::checked_lines;
use crate::input::{Event, Format, Found, decode, html};
use crate::learn::{Tally, percent};
use crate::sections::{SectionModel, Value};
use crate::segment::details::{details_in, last_digits};
use crate::segment::people::record_of_draft;
use crate::segment::{Finder, Intake};
use crate::text::{PHONE_DIGITS, digits_in, fold, text_of};
use crate::{Error, Result};

const HONORIFICS: &str = "dr prof professor mr mrs ms miss sir rev hon jr sr ii iii phd";

/// A page and the contacts on it.
#[derive(Debug, Clone, Deserialize)]
pub struct GoldPage {
    pub file: PathBuf,
    #[serde(default)]
    pub kind: String,
    pub contacts: Vec<GoldContact>,
}

/// A person, or an office if it has no name.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default)]
pub struct GoldContact {
    pub name: String,
    /// The title of an office.
    pub org: String,
    pub job_title: String,
    pub emails: Vec<String>,
    pub phones: Vec<String>,
    /// Whether it may be found or not, as a switchboard in the page's frame may.
    pub optional: bool,
}

/// A contact as it is compared.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Comparable {
    /// Its words, folded and sorted, without honorifics.
    pub name: Vec<String>,
    /// Its addresses in lower case, and the last digits of its phones.
    pub details: BTreeSet<String>,
    /// The text that it was read from. A gold contact has none.
    text: String,
}

/// What came of one page.
#[derive(Debug, Clone, Default)]
pub struct PageResult {
    pub right: usize,
    pub missed: Vec<Comparable>,
    pub wrong: Vec<Comparable>,
    /// How many right contacts have a gold job title, and how many of those were given it.
    titled: (usize, usize),
    bare: usize,
}

fn words(text: &str) -> impl Iterator<Item = String> {
    let is_part = |c: char| c.is_alphanumeric() || ('\u{300}'..='\u{36f}').contains(&c);
    text.split(move |c| !is_part(c)).map(fold).filter(|word| !word.is_empty())
}

fn phone_key(phone: &str) -> Option<String> {
    static EXTENSION: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?i)(\d)\W*(?:x|ext|extension)\W*\d+\W*$").expect("the pattern is valid")
    });
    let number =
        if phone.contains(['x', 'X']) { EXTENSION.replace(phone, "$1") } else { phone.into() };
    (digits_in(&number) >= *PHONE_DIGITS.start()).then(|| last_digits(&number))
}

impl Comparable {
    fn new<'a>(
        name: &str,
        emails: impl Iterator<Item = &'a str>,
        phones: impl Iterator<Item = &'a str>,
    ) -> Comparable {
        let mut name: Vec<String> =
            words(name).filter(|word| !HONORIFICS.split(' ').any(|it| it == word)).collect();
        name.sort();
        let details =
            emails.map(|email| email.trim().to_lowercase()).chain(phones.filter_map(phone_key));
        Comparable { name, details: details.collect(), text: String::new() }
    }

    fn of(record: &Record) -> Comparable {
        let name = [Label::FirstName, Label::MiddleName, Label::LastName]
            .map(|it| record.values(it))
            .concat();
        let phones = Label::fields().filter(|&label| label.is_phone() && label != Label::Fax);
        Comparable::new(
            &name.join(" "),
            record.values(Label::Email).into_iter(),
            phones.flat_map(|it| record.values(it)),
        )
    }
}

impl fmt::Display for Comparable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&if self.name.is_empty() { "(no name)".into() } else { self.name.join(" ") })?;
        self.details.iter().try_for_each(|detail| write!(f, " | {detail}"))?;
        if self.text.is_empty() { Ok(()) } else { write!(f, " from {:?}", self.text) }
    }
}

impl GoldContact {
    pub fn comparable(&self) -> Comparable {
        Comparable::new(
            &self.name,
            self.emails.iter().map(String::as_str),
            self.phones.iter().map(String::as_str),
        )
    }
}

/// Reads a file with a line of JSON for each page. A page's `file` is relative to it.
pub fn read_gold_pages(path: &Path) -> Result<Vec<GoldPage>> {
    let content = std::fs::read_to_string(path).map_err(|cause| Error::unreadable(path, &cause))?;
    let read = |(line, number): (&str, usize)| {
        let page: GoldPage = serde_json::from_str(line).map_err(|cause| {
            Error::new(format!("{}:{number}: {cause}. See docs/segmenting.md.", path.display()))
        })?;
        Ok(GoldPage { file: path.with_file_name(&page.file), ..page })
    };
    content.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty()).map(read).collect()
}

impl GoldPage {
    pub fn is_html(&self) -> bool {
        Format::of_path(&self.file) == Some(Format::Html)
    }

    /// The file's text, or its markup.
    pub fn content(&self) -> Result<String> {
        let bytes =
            std::fs::read(&self.file).map_err(|cause| Error::unreadable(&self.file, &cause))?;
        let decoded = decode(&bytes, html::declared_encoding(&bytes));
        Ok(decoded.map_or_else(|_| String::from_utf8_lossy(&bytes).into(), |it| it.text.into()))
    }

    /// The text that `cardfill sections` labels.
    pub fn outline(&self) -> Result<String> {
        let content = self.content()?;
        let outline = if self.is_html() { html::outline_of(&content)? } else { content };
        Ok(text_of(&checked_lines(&outline)?))
    }

    /// Compares the owners that a model of sections finds by itself, as if each were a contact.
    pub fn measure_owners(&self, model: &SectionModel) -> Result<PageResult> {
        let field = |value: &Value| {
            let (label, value) = match value.field {
                "name" => (Label::LastName, value.text.to_string()),
                "job" => (Label::JobTitle, value.text.to_string()),
                "phone" => (Label::WorkPhone, value.text.to_string()),
                "email" => (Label::Email, details_in(value.text, "").into_iter().next()?.key),
                _ => return None,
            };
            Some(Field { label, value, address: 0 })
        };
        let outline = self.outline()?;
        let owners = model.label(&outline)?.owners();
        let records = owners.iter().map(|it| record_of(it.values.iter().filter_map(field)));
        let mut found: Vec<(String, Record)> = Vec::new();
        // A page may repeat a contact, and `sections` does not claim to fold it.
        for record in records.filter(|it| !Comparable::of(it).details.is_empty()) {
            if found.iter().all(|it| Comparable::of(&it.1) != Comparable::of(&record)) {
                found.push((String::new(), record));
            }
        }
        Ok(compare(&self.contacts, found))
    }

    /// The text that a browser copies, and the contacts with only the details that it shows.
    pub fn copied(&self) -> Result<(String, Vec<GoldContact>)> {
        let content = self.content()?;
        if !self.is_html() {
            return Ok((content, self.contacts.clone()));
        }
        let text = html::copy_of(&content)?;
        // The search is wider than the product's, so that what that misses still counts.
        let lower = text.to_lowercase();
        let digits: String = text.chars().filter(|&c| c.is_alphanumeric() || c == '\n').collect();
        let spelt: BTreeSet<String> =
            text.lines().flat_map(|line| details_in(line, "")).map(|it| it.key).collect();
        let mut contacts = self.contacts.clone();
        for contact in &mut contacts {
            contact.emails.retain(|it| {
                lower.contains(&it.to_lowercase()) || spelt.contains(&it.to_lowercase())
            });
            contact.phones.retain(|it| phone_key(it).is_some_and(|key| digits.contains(&key)));
            contact.optional |= contact.emails.is_empty() && contact.phones.is_empty();
        }
        Ok((text, contacts))
    }

    /// Reads the page as `cardfill parse` does, or else its copied text, and compares the outcome.
    pub fn measure(&self, finder: &Finder, is_copied: bool) -> Result<PageResult> {
        let intake = Intake { finder: finder.clone(), ..Intake::default() };
        let (events, gold): (Vec<Event>, _) = if is_copied {
            let (text, gold) = self.copied()?;
            (intake.read_bytes(text.as_bytes())?, gold)
        } else {
            self.content()?;
            (
                intake.read(std::slice::from_ref(&self.file)).flatten().collect(),
                self.contacts.clone(),
            )
        };
        let record = |found: &Found| match &found.parse {
            Some(parse) => parse.record.clone(),
            None => record_of_draft(&found.draft, &finder.parser),
        };
        let found = events.iter().filter_map(Event::contact);
        Ok(compare(&gold, found.map(|it| (it.draft.text.clone(), record(it))).collect()))
    }
}

fn compare(gold: &[GoldContact], found: Vec<(String, Record)>) -> PageResult {
    let mut left: Vec<(Comparable, Record)> = found
        .into_iter()
        .map(|(text, it)| (Comparable { text, ..Comparable::of(&it) }, it))
        .collect();
    let mut result = PageResult::default();
    // People go first, so that an office with the same number cannot take a person's match.
    let mut required: Vec<&GoldContact> = gold.iter().filter(|contact| !contact.optional).collect();
    required.sort_by_key(|contact| contact.name.is_empty());
    for contact in required {
        let wanted = contact.comparable();
        let matches = |it: &Comparable| {
            it.details == wanted.details && (wanted.name.is_empty() || wanted.name == it.name)
        };
        let Some(at) = left.iter().position(|it| matches(&it.0)) else {
            result.missed.push(wanted);
            continue;
        };
        let (_, record) = left.remove(at);
        let titles = record.values(Label::JobTitle);
        let is_title = |title: &str| words(title).eq(words(&contact.job_title));
        result.right += 1;
        if !contact.job_title.is_empty() {
            result.titled.0 += 1;
            result.titled.1 +=
                usize::from(titles.iter().any(|it| is_title(it)) || is_title(&titles.join(" ")));
        }
    }
    let optional = gold.iter().filter(|contact| contact.optional);
    let optional: BTreeSet<String> =
        optional.flat_map(|contact| contact.comparable().details).collect();
    result.bare = left.iter().filter(|it| it.0.details.is_empty()).count();
    result.wrong = left
        .into_iter()
        .map(|it| it.0)
        .filter(|it| gold.is_empty() || !it.details.is_subset(&optional))
        .collect();
    result
}

impl PageResult {
    pub fn is_right(&self) -> bool {
        self.missed.is_empty() && self.wrong.is_empty()
    }

    fn f1(&self) -> f64 {
        if self.is_right() {
            100.0
        } else {
            percent(2 * self.right, 2 * self.right + self.missed.len() + self.wrong.len())
        }
    }
}

/// The figures of some pages, as `name=value` pairs on one line. F1 is the mean of the pages'.
pub fn page_figures(results: &[&PageResult]) -> String {
    let sum = |count: fn(&PageResult) -> usize| results.iter().map(|it| count(it)).sum::<usize>();
    let right = sum(|it| it.right);
    let tally = Tally {
        gold: right + sum(|it| it.missed.len()),
        found: right + sum(|it| it.wrong.len()),
        right,
    };
    format!(
        "pages={} contacts={} precision={:.1} recall={:.1} f1={:.1} pages_right={:.1} job_title={:.1} bare={}",
        results.len(),
        tally.gold,
        tally.precision(),
        tally.recall(),
        results.iter().map(|it| it.f1()).sum::<f64>() / results.len().max(1) as f64,
        percent(sum(|it| usize::from(it.is_right())), results.len()),
        percent(sum(|it| it.titled.1), sum(|it| it.titled.0)),
        sum(|it| it.bare),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_repeat_is_wrong_and_an_optional_or_bare_contact_is_neither() {
        let record = |fields: &[(Label, &str)]| {
            record_of(fields.iter().map(|&(label, value)| Field {
                label,
                value: value.into(),
                address: 0,
            }))
        };
        let gold: Vec<GoldContact> = serde_json::from_str(
            r#"[{"name":"Dr Zoë Lee","phones":["503-555-0100"]},{"emails":["a@example.org"]},
                {"phones":["555-0199"],"optional":true}]"#,
        )
        .unwrap();
        let zoe = record(&[
            (Label::FirstName, "Lee"),
            (Label::LastName, "ZOE"),
            (Label::Mobile, "555 0100 x2"),
        ]);
        let others = [record(&[(Label::WorkPhone, "555-0199")]), record(&[(Label::City, "Leeds")])];
        let result = compare(
            &gold,
            [zoe.clone(), zoe].into_iter().chain(others).map(|it| (String::new(), it)).collect(),
        );
        assert_eq!(
            (result.right, result.missed.len(), result.wrong.len(), result.bare),
            (1, 1, 1, 1)
        );
    }
}
