//! Compiles the word lists in `lexicons/` into the fsts that `src/lexicon` and `src/entities` embed.

// The library uses the parts of these two files that the build does not.
#[allow(dead_code)]
#[path = "src/lexicon/entry.rs"]
mod entry;
#[path = "src/text/fold.rs"]
mod fold;
#[path = "src/entities/gazetteer/compile.rs"]
mod gazetteers;

use std::collections::{BTreeMap, BTreeSet};
use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

use entry::{Cue, Entry, List};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(out.join("terms.fst"), terms()?)?;
    fs::write(out.join("places.fst"), places()?)?;
    fs::write(out.join("word_pieces.fst"), word_pieces()?)?;
    fs::write(out.join("gazetteers.fst"), gazetteers::compile()?)?;
    Ok(())
}

fn terms() -> Result<Vec<u8>> {
    let mut terms = BTreeMap::<String, Entry>::new();
    for &(list, name) in List::ALL {
        read_list(name, |term, band| {
            let entry = terms.entry(term).or_default();
            *entry = entry.raised(list, band.parse().ok()?);
            Some(())
        })?;
    }
    read_list("cues", |term, kind| {
        let entry = terms.entry(term).or_default();
        *entry = entry.with_cue(Cue::ALL.iter().find(|cue| cue.1 == kind)?.0);
        Some(())
    })?;
    let map = fst::Map::from_iter(terms.into_iter().map(|(term, entry)| (term, entry.0)))?;
    Ok(map.into_fst().into_inner())
}

fn places() -> Result<Vec<u8>> {
    let mut facts = BTreeSet::new();
    read_list("places", |place, known| {
        facts.extend(known.split_whitespace().map(|fact| format!("{place}\t{fact}")));
        Some(())
    })?;
    Ok(fst::Set::from_iter(facts)?.into_fst().into_inner())
}

/// Maps each piece to the number of its line, which is its row among the vectors.
fn word_pieces() -> Result<Vec<u8>> {
    let path = "lexicons/word_pieces.txt";
    println!("cargo::rerun-if-changed={path}");
    let pieces = fs::read_to_string(path)?;
    Ok(fst::Map::from_iter(pieces.lines().zip(0..))?.into_fst().into_inner())
}

/// Gives `take` the folded term and the second column of each line.
fn read_list(name: &str, mut take: impl FnMut(String, &str) -> Option<()>) -> Result<()> {
    let path = format!("lexicons/{name}.txt");
    println!("cargo::rerun-if-changed={path}");
    let content = fs::read_to_string(&path).map_err(|cause| format!("{path}: {cause}"))?;
    for (line, number) in content.lines().zip(1..) {
        let taken = line.split_once('\t').and_then(|(term, value)| {
            let term = fold::fold(term);
            if term.is_empty() { Some(()) } else { take(term, value) }
        });
        taken.ok_or_else(|| {
            format!("{path}:{number}: expected a term, a tab, and a band or kind")
        })?;
    }
    Ok(())
}
