//! Finds entries by any part of any value, whatever its case, accents and punctuation.

use std::ops::Range;

use super::store::select;
use super::{Book, Entry};
use crate::Result;
use crate::contact::{Label, Record, fields_of};
use crate::export::display_name;
use crate::export::phone::{SUBSCRIBER_DIGITS, ascii_digits, dialled, is_plain, same_line};
use crate::text::fold;

/// A stretch of a search's results.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Page {
    pub entries: Vec<Entry>,
    /// How many entries match, on all pages.
    pub total: usize,
}

impl Book {
    /// The entries that hold every word of `query`, in the order of their names. An empty query
    /// matches all. `rows` chooses the page, and may reach beyond the last result.
    pub fn search(&self, query: &str, rows: Range<usize>) -> Result<Page> {
        let query = Query::new(query);
        self.read(|database| {
            let mut scan =
                database.prepare_cached("SELECT words, id FROM listing ORDER BY name, id")?;
            let (mut listing, mut page) = (scan.query([])?, Page::default());
            while let Some(row) = listing.next()? {
                let words = row.get_ref(0)?.as_str().map_err(rusqlite::Error::from)?;
                if query.matches(words) {
                    if rows.contains(&page.total) {
                        page.entries.extend(select(database, "id = ?", [row.get::<_, i64>(1)?])?);
                    }
                    page.total += 1;
                }
            }
            Ok(page)
        })
    }
}

fn key(text: &str) -> String {
    fold(&ascii_digits(text))
}

/// What a record is listed under: the surname and then the name as it is shown.
pub fn sort_name(record: &Record) -> String {
    let surname = record.values(Label::LastName).first().map(|name| key(name) + " ");
    surname.unwrap_or_default() + &key(&display_name(record))
}

/// What a query is compared with: each value as one word.
pub fn words(record: &Record) -> String {
    let mut words = Vec::new();
    for field in fields_of(record) {
        let whole = key(&field.value);
        if field.label.is_phone() {
            words.extend(Some(dialled(&field.value)).filter(|digits| *digits != whole));
        }
        words.push(whole);
    }
    // Chinese, Japanese and Korean names are typed surname first, with no space.
    if let ([last, ..], [first, ..]) =
        (&record.values(Label::LastName)[..], &record.values(Label::FirstName)[..])
    {
        words.extend(Some(key(last) + &key(first)).filter(|name| !name.is_ascii()));
    }
    words.join(" ")
}

enum Query {
    Words(Vec<String>),
    /// A whole phone number, which may be saved with or without its calling code.
    Number(String),
    /// Only punctuation, which is not indexed.
    Nothing,
}

impl Query {
    fn new(text: &str) -> Query {
        let digits = dialled(text);
        if digits.len() >= SUBSCRIBER_DIGITS && is_plain(&ascii_digits(text)) {
            return Query::Number(digits);
        }
        let words: Vec<String> =
            text.split_whitespace().map(key).filter(|word| !word.is_empty()).collect();
        if words.is_empty() && !text.trim().is_empty() {
            Query::Nothing
        } else {
            Query::Words(words)
        }
    }

    fn matches(&self, saved: &str) -> bool {
        match self {
            Query::Words(words) => words.iter().all(|word| saved.contains(word)),
            Query::Number(digits) => {
                saved.contains(&digits[digits.len() - SUBSCRIBER_DIGITS..])
                    && saved.split(' ').any(|word| word.contains(digits) || same_line(word, digits))
            }
            Query::Nothing => false,
        }
    }
}
