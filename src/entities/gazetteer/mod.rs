//! Look-up in the written gazetteers, which the build script compiles into one fst (see `compile`).
//!
//! [`matches`] finds the terms in a sentence, by spelling and by sound (see `key`). Bengali, Odia
//! and Telugu join case endings to a name, so a term also matches the start of a word.

mod key;
mod list;

use std::ops::Range;
use std::sync::LazyLock;

use fst::raw::{Fst, Node, Output};

use key::{Route, is_arabic, outline, sound};
pub use key::{spelling, urdu_letter};
pub use list::{List, Lists};

use crate::text::fold;

/// The most tokens in a term.
const LONGEST_TERM: usize = 5;
/// The most letters in an ending, and the fewest in the term before one.
const LONGEST_ENDING: usize = 5;
const SHORTEST_STEM: usize = 3;

static TERMS: LazyLock<Fst<&'static [u8]>> = LazyLock::new(|| {
    let bytes: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/gazetteers.fst"));
    Fst::new(bytes).expect("the build script wrote a valid fst")
});

/// A position in the look-up of a key.
#[derive(Clone, Copy)]
struct Cursor(Node<'static>, Output);

impl Cursor {
    fn new(route: Route) -> Option<Cursor> {
        Cursor(TERMS.root(), Output::zero()).step(route as u8)
    }

    fn step(self, byte: u8) -> Option<Cursor> {
        let transition = self.0.transition(self.0.find_input(byte)?);
        Some(Cursor(TERMS.node(transition.addr), self.1.cat(transition.out)))
    }

    fn lists(self) -> Lists {
        Lists(if self.0.is_final() { self.1.cat(self.0.final_output()).value() } else { 0 })
    }
}

/// The two keys of a word.
#[derive(Debug, Clone)]
pub struct Keys {
    spelling: String,
    sound: String,
    sound_route: Route,
}

impl Keys {
    pub fn new(word: &str) -> Keys {
        let spelling = spelling(word);
        if spelling.starts_with(is_arabic) {
            Keys { sound: outline(&spelling), spelling, sound_route: Route::Outline }
        } else {
            Keys { sound: sound(&spelling), spelling, sound_route: Route::Sound }
        }
    }

    /// The word's rough sound, which its variant spellings share.
    pub fn sound(&self) -> &str {
        &self.sound
    }

    /// Whether the word spells out several Latin letters, as आरबीआई does.
    pub fn is_acronym(&self) -> bool {
        let spelling = self.spelling.as_bytes();
        // The most names of letters that the bytes up to each offset can be read as.
        let mut names = vec![None; spelling.len() + 1];
        names[0] = Some(0);
        for start in 0..spelling.len() {
            let Some(before) = names[start] else { continue };
            let mut cursor = Cursor::new(Route::Spelling);
            for (&byte, end) in spelling[start..].iter().zip(start + 1..) {
                cursor = cursor.and_then(|cursor| cursor.step(byte));
                if cursor.is_some_and(|cursor| cursor.lists().has(List::Initial)) {
                    names[end] = names[end].max(Some(before + 1));
                }
            }
        }
        names[spelling.len()] >= Some(2)
    }
}

/// A term that was found in a sentence.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Match<'a> {
    pub tokens: Range<usize>,
    pub lists: Lists,
    pub is_by_sound: bool,
    /// The length of the term's key. The longer a sound, the less likely is a match by chance.
    pub letters: usize,
    /// What is left of the last token's key.
    pub ending: &'a str,
}

/// The lists that hold a word exactly as it is spelt.
pub fn lists_of(word: &str) -> Lists {
    let key = [&[Route::Spelling as u8], spelling(word).as_bytes()].concat();
    Lists(TERMS.get(key).map_or(0, Output::value))
}

/// Every term in a sentence, by first token.
pub fn matches<'a>(words: &[&'a Keys]) -> Vec<Match<'a>> {
    let mut found = Vec::new();
    for (start, word) in words.iter().enumerate() {
        for route in [Route::Spelling, word.sound_route] {
            walk(words, start, route, &mut found);
        }
    }
    found
}

/// Adds the terms that start at one token. It returns nothing when no term goes on.
fn walk<'a>(
    words: &[&'a Keys],
    start: usize,
    route: Route,
    found: &mut Vec<Match<'a>>,
) -> Option<()> {
    let (mut cursor, mut letters, is_by_sound) = (Cursor::new(route)?, 0, route != Route::Spelling);
    for (token, word) in words.iter().enumerate().skip(start).take(LONGEST_TERM) {
        let mut rest = if is_by_sound { word.sound.chars() } else { word.spelling.chars() };
        while let Some(c) = rest.next() {
            letters += 1;
            cursor = c.encode_utf8(&mut [0; 4]).bytes().try_fold(cursor, Cursor::step)?;
            let (lists, ending) = (cursor.lists(), rest.as_str());
            let is_stem = || letters >= SHORTEST_STEM && rest.clone().nth(LONGEST_ENDING).is_none();
            if lists != Lists::default() && (ending.is_empty() || is_stem()) {
                found.push(Match { tokens: start..token + 1, lists, is_by_sound, letters, ending });
            }
        }
        cursor = cursor.step(b' ')?;
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_sounds_the_same_in_every_script() {
        for (latin, others) in [
            ("Bhubaneswar", ["भुवनेश्वर", "ভুবনেশ্বর", "ଭୁବନେଶ୍ୱର", "భువనేశ్వర్"]),
            ("Mumbai", ["मुंबई", "মুম্বাই", "ମୁମ୍ବାଇ", "ముంబై"]),
            ("Gopal Krishna", ["गोपाल कृष्ण", "গোপাল কৃষ্ণ", "ଗୋପାଳ କୃଷ୍ଣ", "గోపాల కృష్ణ"]),
        ] {
            for other in others {
                assert_eq!(Keys::new(other).sound, Keys::new(latin).sound, "{other}");
            }
        }
        assert_ne!(Keys::new("मोहन").sound, Keys::new("महान").sound);
    }

    #[test]
    fn an_urdu_name_matches_by_its_consonants_and_long_vowels() {
        let is_place = |word| {
            let keys = Keys::new(word);
            let is_whole = |it: &Match| it.is_by_sound && it.ending.is_empty();
            matches(&[&keys]).iter().any(|it| is_whole(it) && it.lists.has(List::Place))
        };
        assert_eq!(["بھوپال", "شملہ", "اندور"].map(is_place), [true; 3]);
        assert_eq!(["بھیپال", "شامل", "انڈیر"].map(is_place), [false; 3]);
    }

    #[test]
    fn terms_match_across_tokens_and_before_an_ending() {
        let words = ["ସେ", "ହିମାଚଳ", "ପ୍ରଦେଶରେ", "।"].map(Keys::new);
        let found = matches(&words.each_ref());
        let is_state = |found: &Match| {
            found.tokens == (1..3) && found.lists.has(List::Region) && found.ending == "re"
        };
        assert!(found.iter().any(is_state), "{found:?}");
        assert!(found.iter().all(|found| found.tokens.start > 0 && found.tokens.end < 4));
    }

    #[test]
    fn an_acronym_is_several_letter_names_and_nothing_else() {
        let found =
            ["आरबीआई", "বিএনপি", "ఎన్టీ", "आर", "आरती", ""].map(|it| Keys::new(it).is_acronym());
        assert_eq!(found, [true, true, true, false, false, false]);
    }

    #[test]
    fn arabic_keyboards_and_joiners_do_not_hide_a_word() {
        assert!(lists_of("ايك").has(List::Number) && lists_of("ఎన్\u{200c}").has(List::Initial));
        assert_eq!(lists_of("qzx"), Lists::default());
    }
}
