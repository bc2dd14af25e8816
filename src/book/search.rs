//! Finds entries by any part of any value or note, whatever its case, accents and punctuation.

use std::cmp::Reverse;

use super::entry::Id;
use super::file::{FORMAT, format_of};
use super::index::{folded, tag_word};
use super::near::NearWord;
use super::store::Book;
use crate::Result;
use crate::export::phone::{SUBSCRIBER_DIGITS, ascii_digits, dialled, is_plain, same_line};

/// The order of a search's results. Ties are in the order of names.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Order {
    #[default]
    Name,
    Company,
    Newest,
}

/// The entries that a search found.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Matches {
    /// The exact matches, and then those that need a slip forgiven.
    pub ids: Vec<Id>,
    /// How many are exact.
    pub exact: usize,
}

impl Matches {
    /// The exact matches, or the near ones if there is no exact one.
    pub fn best(&self) -> &[Id] {
        if self.exact == 0 { &self.ids } else { &self.ids[..self.exact] }
    }
}

/// What an entry must have. An empty query matches all.
#[derive(Debug, Clone)]
pub struct Query(Vec<Term>);

#[derive(Debug, Clone)]
enum Term {
    Word(String, Option<NearWord>),
    /// A whole phone number, which may be saved with or without its calling code.
    Number(String),
    /// Only punctuation, which is not indexed.
    Unfindable,
}

impl Query {
    /// A phone number, or words. `#client` asks for that whole tag.
    pub fn new(text: &str) -> Query {
        let digits = dialled(text);
        if digits.len() >= SUBSCRIBER_DIGITS && is_plain(&ascii_digits(text)) {
            return Query(vec![Term::Number(digits)]);
        }
        let term = |word: &str| match (word.strip_prefix('#'), folded(word)) {
            (_, word) if word.is_empty() => None,
            // `#4` is more likely part of an address.
            (Some(tag), _) if tag.contains(char::is_alphabetic) => {
                Some(Term::Word(tag_word(tag), None))
            }
            (_, word) => Some(Term::Word(word.clone(), NearWord::new(&word))),
        };
        let terms: Vec<Term> = text.split_whitespace().filter_map(term).collect();
        Query(if terms.is_empty() && !text.trim().is_empty() {
            vec![Term::Unfindable]
        } else {
            terms
        })
    }

    /// The same query, for entries that also have all of `tags`.
    pub fn with_tags(mut self, tags: &[String]) -> Query {
        self.0.extend(tags.iter().map(|tag| Term::Word(tag_word(tag), None)));
        self
    }

    /// Nothing if `words` do not match, and otherwise whether they match exactly.
    fn grade(&self, words: &str) -> Option<bool> {
        let mut is_exact = true;
        for term in &self.0 {
            match term {
                Term::Word(word, _) if words.contains(word) => {}
                Term::Word(_, Some(near)) if near.is_in(words) => is_exact = false,
                Term::Number(digits)
                    if words.contains(&digits[digits.len() - SUBSCRIBER_DIGITS..])
                        && words
                            .split(' ')
                            .any(|word| word.contains(digits) || same_line(word, digits)) => {}
                _ => return None,
            }
        }
        Some(is_exact)
    }
}

impl Book {
    /// The numbers of all entries that match. [`Book::get`] reads those that are wanted.
    pub fn search(&self, query: &Query, order: Order) -> Result<Matches> {
        self.read(|database| {
            let company = match order {
                Order::Company if format_of(database)? == FORMAT => "company",
                // The listing of a book that cannot be upgraded has no such column.
                Order::Company => "ifnull((SELECT lower(card ->> '$.record.company[0]') FROM contacts WHERE contacts.id = listing.id), '')",
                _ => "''",
            };
            let mut scan = database.prepare_cached(&format!("SELECT words, id, {company} FROM listing ORDER BY name, id"))?;
            let (mut rows, mut found) = (scan.query([])?, Vec::<(bool, Id, String)>::new());
            while let Some(row) = rows.next()? {
                let words = row.get_ref(0)?.as_str().map_err(rusqlite::Error::from)?;
                if let Some(is_exact) = query.grade(words) {
                    let company = if order == Order::Company { row.get(2)? } else { String::new() };
                    found.push((is_exact, row.get(1)?, company));
                }
            }
            match order {
                Order::Name => {}
                Order::Company => found.sort_by(|a, b| (a.2.is_empty(), &a.2).cmp(&(b.2.is_empty(), &b.2))),
                Order::Newest => found.sort_unstable_by_key(|it| Reverse(it.1)),
            }
            let of_grade = |is_exact| found.iter().filter(move |it| it.0 == is_exact).map(|it| it.1);
            Ok(Matches { ids: of_grade(true).chain(of_grade(false)).collect(), exact: of_grade(true).count() })
        })
    }
}
