//! Compiles the gazetteers into one fst. This file is a part of the build script alone.

// The library uses the parts of these two files that the build does not.
#[allow(dead_code)]
#[path = "key.rs"]
mod key;
#[allow(dead_code)]
#[path = "list.rs"]
mod list;

use std::collections::BTreeMap;

use key::{Route, is_arabic, letters, sound, spelling, squeezed};
use list::List;

use crate::Result;
use crate::fold::fold;

/// A shorter sound is shared by too many ordinary words.
const SHORTEST_SOUND: usize = 3;
/// A term with more ways to be written in Urdu is not listed for it.
const MOST_OUTLINES: usize = 128;

/// The contact parser's lists, whose terms in the five scripts are taken.
const SHARED: [(&str, List); 10] = [
    ("given_names", List::GivenName),
    ("surnames", List::Surname),
    ("countries", List::Region),
    ("states", List::Region),
    ("cities", List::Town),
    ("company_words", List::OrganisationWord),
    ("legal_forms", List::OrganisationWord),
    ("street_words", List::PlaceWord),
    ("honorifics", List::Title),
    ("job_words", List::Designation),
];

pub fn compile() -> Result<Vec<u8>> {
    let mut keys = Keys::default();
    for name in ["names", "bn", "hi", "or", "te", "ur"] {
        let path = format!("lexicons/entities/{name}.txt");
        let mut list = None;
        for line in read(&path)?.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
            if let Some(heading) = line.strip_prefix('[') {
                list = List::ALL.iter().find(|row| Some(row.1) == heading.strip_suffix(']'));
                continue;
            }
            let (list, _) = list.ok_or_else(|| format!("{path}: no known heading over {line}"))?;
            line.split(',').for_each(|term| keys.add(term, *list));
        }
    }
    let is_native =
        |c| matches!(c, '\u{900}'..='\u{9ff}' | '\u{b00}'..='\u{b7f}' | '\u{c00}'..='\u{c7f}');
    for (name, list) in SHARED {
        for (term, _) in columns(&read(&format!("lexicons/{name}.txt"))?) {
            if term.starts_with(is_native) || term.starts_with(is_arabic) {
                keys.add(term, list);
            }
        }
    }
    for (place, facts) in columns(&read("lexicons/places.txt")?) {
        if place.is_ascii() && facts.split(' ').any(|fact| matches!(fact, "+91" | "+92" | "+880")) {
            keys.add(place, List::Town);
        }
    }
    for country in ["IN", "PK"] {
        for (kind, name) in columns(&read(&format!("training/pools/{country}.txt"))?) {
            match kind {
                "given" => keys.add(name, List::GivenName),
                "surname" => keys.add(name, List::Surname),
                _ => {}
            }
        }
    }
    Ok(fst::Map::from_iter(keys.0)?.into_fst().into_inner())
}

fn read(path: &str) -> Result<String> {
    println!("cargo::rerun-if-changed={path}");
    Ok(std::fs::read_to_string(path).map_err(|cause| format!("{path}: {cause}"))?)
}

fn columns(content: &str) -> impl Iterator<Item = (&str, &str)> {
    content.lines().filter_map(|line| line.split_once('\t'))
}

#[derive(Default)]
struct Keys(BTreeMap<Vec<u8>, u64>);

impl Keys {
    fn add(&mut self, term: &str, list: List) {
        let spelling = spelling(term);
        // Names and learned words cross between the languages; numerals and verbs do not.
        let travels = list as usize <= List::Multiple as usize && !spelling.starts_with(is_arabic);
        let mut keys = Vec::new();
        if travels {
            keys.push((Route::Sound, sound(&spelling)));
            keys.extend(outlines(&spelling).into_iter().map(|key| (Route::Outline, key)));
            keys.retain(|(_, key)| key.len() >= SHORTEST_SOUND);
        }
        keys.extend((!spelling.is_ascii()).then_some((Route::Spelling, spelling)));
        for (route, key) in keys {
            // A name of several words is often written as one.
            for key in [key.replace(' ', ""), key] {
                *self.0.entry([&[route as u8], key.as_bytes()].concat()).or_default() |=
                    1 << list as u64;
            }
        }
    }
}

/// The outlines that a spelling in another script may have in Urdu.
fn outlines(spelling: &str) -> Vec<String> {
    let mut ways = vec![String::new()];
    for word in spelling.split(' ') {
        let letters = letters(word);
        for (at, &letter) in letters.iter().enumerate() {
            let (is_first, is_last) = (at == 0, at + 1 == letters.len());
            let own = char::from(letter).to_string();
            let choices: &[&str] = match letter {
                b'a' if is_first => &["a"],
                b'e' | b'i' if is_first => &["a", "ay"],
                b'o' | b'u' if is_first => &["a", "av"],
                // The Brahmic scripts write an `a` only if it is long.
                b'a' if word.is_ascii() => &["a", ""],
                b'i' if !is_last => &["y", ""],
                b'u' if !is_last => &["v", ""],
                b'e' | b'i' => &["y"],
                b'o' | b'u' => &["v"],
                _ => &[&own],
            };
            let longer =
                |way: &String| choices.iter().map(|it| way.clone() + it).collect::<Vec<_>>();
            ways = ways.iter().flat_map(longer).collect();
            if ways.len() > MOST_OUTLINES {
                return Vec::new();
            }
        }
        ways.iter_mut().for_each(|way| way.push(' '));
    }
    // A last `h` is a vowel in an outline.
    ways.iter().map(|way| squeezed(way.replace("h ", "a ").trim_end().bytes())).collect()
}
