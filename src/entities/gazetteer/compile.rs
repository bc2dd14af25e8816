//! Compiles the gazetteers into one fst. This file is a part of the build script alone.

// The library uses the parts of these two files that the build does not.
#[allow(dead_code)]
#[path = "key.rs"]
mod key;
#[allow(dead_code)]
#[path = "list.rs"]
mod list;

use std::collections::BTreeMap;

use key::{Route, is_arabic, key, spelling};
use list::List;

use crate::Result;
use crate::fold::fold;

/// A shorter sound is shared by too many ordinary words.
const SHORTEST_SOUND: usize = 3;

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
        for route in [Route::Spelling, Route::Sound, Route::Consonants] {
            let key = key(route, &spelling);
            let is_wanted = match route {
                Route::Spelling => !key.is_ascii(),
                _ => travels && key.len() >= SHORTEST_SOUND,
            };
            // A name of several words is often written as one.
            for key in [key.replace(' ', ""), key].iter().filter(|_| is_wanted) {
                *self.0.entry([&[route as u8], key.as_bytes()].concat()).or_default() |=
                    1 << list as u64;
            }
        }
    }
}
