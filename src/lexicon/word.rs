//! All that is looked up about one word.
//!
//! Most words of a long input have stood in it before, so each thread remembers its latest.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::vectors::{VECTOR_WIDTH, word_vector};
use super::{Entry, List, Walk, look_up};

/// The memory is emptied at this many words, and holds none with more bytes than this.
const MOST_WORDS: usize = 14_000;
const LONGEST_WORD: usize = 23;

/// A word's bytes, padded, and then its length.
type Key = [u8; LONGEST_WORD + 1];

thread_local! {
    static LATEST: RefCell<FxHashMap<Key, Word>> = RefCell::default();
}

/// What the lists and the vectors say about a folded word.
#[derive(Clone, Copy)]
pub struct Word {
    /// Nothing, if no term starts with the word.
    pub walk: Option<Walk>,
    pub entry: Entry,
    /// For an unknown compound such as `Lindenstraße`, the entry of its last part.
    pub tail: Entry,
    pub vector: [i8; VECTOR_WIDTH],
}

impl Word {
    pub fn of(folded: &str) -> Word {
        if folded.len() > LONGEST_WORD {
            return Word::looked_up(folded);
        }
        let mut key: Key = [folded.len() as u8; LONGEST_WORD + 1];
        key[..folded.len()].copy_from_slice(folded.as_bytes());
        LATEST.with_borrow_mut(|latest| {
            if latest.len() >= MOST_WORDS {
                latest.clear();
            }
            *latest.entry(key).or_insert_with(|| Word::looked_up(folded))
        })
    }

    /// Numbers are not worth remembering, and have neither a tail nor a vector.
    pub fn of_number(digits: &str) -> Word {
        let walk = Walk::new().step(digits);
        let entry = walk.map_or(Entry::default(), Walk::entry);
        Word { walk, entry, tail: Entry::default(), vector: [0; VECTOR_WIDTH] }
    }

    fn looked_up(folded: &str) -> Word {
        let walk = Walk::new().step(folded);
        let entry = walk.map_or(Entry::default(), Walk::entry);
        let tail = if entry.is_known() { Entry::default() } else { compound_tail(folded) };
        Word { walk, entry, tail, vector: word_vector(folded) }
    }
}

/// The entry of the longest ending of `word` that says what kind of thing the word is.
fn compound_tail(word: &str) -> Entry {
    const HEADS: [List; 4] =
        [List::StreetWords, List::JobWords, List::DepartmentWords, List::CompanyWords];
    let starts = word.len().saturating_sub(14).max(4)..word.len().saturating_sub(2);
    let mut endings = starts.filter_map(|start| word.get(start..)).map(look_up);
    let head =
        endings.find(|entry| HEADS.iter().any(|&list| entry.band(list) > 0)).unwrap_or_default();
    HEADS.iter().fold(Entry::default(), |tail, &list| tail.raised(list, head.band(list)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_remembered_word_is_the_word_as_looked_up() {
        let long = "a".repeat(LONGEST_WORD);
        for word in ["sales", "sale", "", "lindenstrasse", &long, &(long.clone() + "a")].repeat(2) {
            let facts = |word: Word| (word.entry.0, word.tail.0, word.vector);
            assert_eq!(facts(Word::of(word)), facts(Word::looked_up(word)), "{word}");
        }
        assert!(Word::of("quillbystrasse").tail.band(List::StreetWords) > 0);
    }
}
