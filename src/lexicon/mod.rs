//! Look-up in the word lists of `lexicons/`, which the build script compiles into two fsts.
//!
//! Keys are folded (see [`crate::text::fold`]), so `St. Louis` and `ST LOUIS` are one term.
//! [`look_up`] finds a whole term, [`Word`] has all the facts of one word, and a [`Walk`] finds the
//! terms that start there. [`place_has`] tells whether a calling code, a domain ending or a postcode
//! prefix suits a place.
//!
//! The lists are evidence, never rules: Sales and Fax are surnames, and Mobile is a city.

mod entry;
mod vectors;
mod word;

use std::sync::LazyLock;

use fst::raw::{CompiledAddr, Fst, Output};
use fst::{IntoStreamer, Streamer};

pub use entry::{Cue, Entry, List};
pub use vectors::VECTOR_WIDTH;
pub use word::Word;

type Embedded = LazyLock<Fst<&'static [u8]>>;

static TERMS: Embedded =
    LazyLock::new(|| open(include_bytes!(concat!(env!("OUT_DIR"), "/terms.fst"))));
/// Keys are `place<TAB>fact`.
static PLACES: Embedded =
    LazyLock::new(|| open(include_bytes!(concat!(env!("OUT_DIR"), "/places.fst"))));

fn open(bytes: &'static [u8]) -> Fst<&'static [u8]> {
    Fst::new(bytes).expect("the build script wrote a valid fst")
}

/// What the lists know about a folded term.
pub fn look_up(folded: &str) -> Entry {
    Walk::new().step(folded).map_or(Entry::default(), Walk::entry)
}

/// A position in the look-up of a term that may have several words.
#[derive(Clone, Copy)]
pub struct Walk {
    fst: &'static Fst<&'static [u8]>,
    address: CompiledAddr,
    output: Output,
}

impl Walk {
    pub fn new() -> Walk {
        static ROOT: LazyLock<Walk> = LazyLock::new(|| Walk::at_root(&TERMS));
        *ROOT
    }

    fn at_root(fst: &'static Fst<&'static [u8]>) -> Walk {
        Walk { fst, address: fst.root().addr(), output: Output::zero() }
    }

    /// Goes on with one more folded word, unless no term continues so.
    pub fn step(mut self, folded: &str) -> Option<Walk> {
        for byte in folded.bytes() {
            let node = self.fst.node(self.address);
            let transition = node.transition(node.find_input(byte)?);
            self.output = self.output.cat(transition.out);
            self.address = transition.addr;
        }
        Some(self)
    }

    /// The entry of the words so far.
    pub fn entry(self) -> Entry {
        self.value().map_or(Entry::default(), Entry)
    }

    /// Nothing, unless a key ends here.
    fn value(self) -> Option<u64> {
        let node = self.fst.node(self.address);
        node.is_final().then(|| self.output.cat(node.final_output()).value())
    }
}

impl Default for Walk {
    fn default() -> Walk {
        Walk::new()
    }
}

/// Whether `text` starts with one of the facts known of a folded place: its calling code (`+49`),
/// its domain ending (`.de`) or a postcode prefix (`97`). Nothing, if the place is unknown.
pub fn place_has(folded_place: &str, text: &str) -> Option<bool> {
    let mut walk = Walk::at_root(&PLACES).step(folded_place)?.step("\t")?;
    let mut buffer = [0; 4];
    for c in text.chars() {
        let Some(next) = walk.step(c.encode_utf8(&mut buffer)) else { break };
        if next.value().is_some() {
            return Some(true);
        }
        walk = next;
    }
    Some(false)
}

/// The calling code of a country, state or city, if its name belongs to only one.
pub fn calling_code(place: &str) -> Option<u16> {
    let prefix = format!("{}\t+", crate::text::fold(place));
    let mut facts = PLACES.range().ge(&prefix).lt(format!("{prefix}:")).into_stream();
    let code = std::str::from_utf8(&facts.next()?.0[prefix.len()..]).ok()?.parse().ok();
    code.filter(|_| facts.next().is_none())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::fold;

    #[test]
    fn common_terms_have_higher_bands_than_rare_ones() {
        let band = |term| look_up(&fold(term)).band(List::Surnames);
        assert!(band("SMITH") > band("Fax") && band("Qzxqzx") == 0);
        assert_eq!(look_up("fax").cue(), Some(Cue::Fax));
    }

    #[test]
    fn a_walk_finds_terms_of_several_words() {
        let walk = Walk::new().step("sao").and_then(|walk| walk.step(&fold("PAULO")));
        assert!(walk.unwrap().entry().band(List::Cities) >= 6);
    }

    #[test]
    fn places_agree_with_codes_and_postcodes() {
        assert_eq!(place_has("oregon", "97301"), Some(true));
        assert_eq!(place_has("oregon", "10001"), Some(false));
        assert_eq!(place_has("qzxqzx", "+49"), None);
        assert_eq!(calling_code("Deutschland"), Some(49));
    }
}
