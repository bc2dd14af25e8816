//! Finds entries by any part of any value, whatever its case, accents and punctuation.

use std::ops::Range;

use super::entry::Entry;
use super::listing::key;
use super::store::{Book, select};
use crate::Result;
use crate::export::phone::{SUBSCRIBER_DIGITS, ascii_digits, dialled, is_plain, same_line};

/// A stretch of a search's results.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct SearchResults {
    pub entries: Vec<Entry>,
    /// How many entries match, on all pages.
    pub total: usize,
}

impl Book {
    /// The entries that hold every word of `query`, in the order of their names. An empty query
    /// matches all. `rows` chooses the page, and may reach beyond the last result.
    pub fn search(&self, query: &str, rows: Range<usize>) -> Result<SearchResults> {
        let query = Query::new(query);
        self.read(|database| {
            let mut scan =
                database.prepare_cached("SELECT words, id FROM listing ORDER BY name, id")?;
            let (mut listing, mut results) = (scan.query([])?, SearchResults::default());
            while let Some(row) = listing.next()? {
                let words = row.get_ref(0)?.as_str().map_err(rusqlite::Error::from)?;
                if query.matches(words) {
                    if rows.contains(&results.total) {
                        results.entries.extend(select(
                            database,
                            "id = ?",
                            [row.get::<_, i64>(1)?],
                        )?);
                    }
                    results.total += 1;
                }
            }
            Ok(results)
        })
    }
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
