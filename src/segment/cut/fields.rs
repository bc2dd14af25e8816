//! What the contact grammar finds in one piece by itself.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use crate::contact::{Label, Parser};
use crate::segment::details::Detail;
use crate::segment::names::{Likeness, Name};
use crate::text::{fold, slice};

/// Only the start of a longer piece is parsed.
const PARSED_BYTES: usize = 300;
/// A field of which the grammar is less sure is not counted as one.
pub const LIKELY: f32 = 0.5;
/// All is forgotten once this many texts are known, which bounds the memory to about 10 MB.
const MOST_KNOWN: usize = 40_000;

/// The fields of a piece. Each number is a confidence, or 0.
#[derive(Debug, Clone, Default)]
pub struct Fields {
    pub full_name: f32,
    /// Of a first or a last name.
    pub name_part: f32,
    pub job: f32,
    pub organisation: f32,
    pub address: f32,
    /// The share of the letters and digits that are in fields.
    pub share: f32,
    /// The parts of a name, as they are written.
    pub name: Vec<(String, Label)>,
    /// The folded first and last names.
    pub name_words: Vec<String>,
    pub starts_with_name: bool,
    /// What the lexicons say of the name, or else of the piece's start.
    pub likeness: Likeness,
}

/// Parses pieces, and remembers them: a mailbox repeats its signatures, and a page its jobs.
pub struct PieceParser {
    pub parser: Parser,
    known: Mutex<FxHashMap<String, Fields>>,
}

impl PieceParser {
    pub fn new(parser: &Parser) -> PieceParser {
        PieceParser { parser: parser.clone(), known: Mutex::default() }
    }

    /// The fields of a text with these details. It has none if the details are all that it says.
    pub fn fields(&self, text: &str, details: &[Detail]) -> Fields {
        if !says_more_than(text, details) {
            return Fields::default();
        }
        let text = without_clutter(text);
        let known = || self.known.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(fields) = known().get(&text) {
            return fields.clone();
        }
        let (fields, mut known) = (Fields::of(&text, &self.parser), known());
        if known.len() >= MOST_KNOWN {
            known.clear();
        }
        known.insert(text, fields.clone());
        fields
    }
}

fn says_more_than(text: &str, details: &[Detail]) -> bool {
    /// A caption such as `Tel` or `Email` has no more letters, and a cued number no more bytes.
    const CAPTION_LETTERS: usize = 5;
    const CUED_BYTES: usize = 27;
    let letters = |text: &str| text.chars().filter(|c| c.is_alphabetic()).count();
    let in_details: usize = details.iter().map(|it| letters(&text[it.bytes.clone()])).sum();
    let is_cued = details.first().is_some_and(|it| it.cue.is_some()) && text.len() <= CUED_BYTES;
    details.is_empty() || letters(text) > in_details + CAPTION_LETTERS && !is_cued
}

/// The start of a text, without the targets of links and the names of images that mail programs add.
fn without_clutter(text: &str) -> String {
    let is_clutter =
        |word: &&str| ["<http", "[http", "[cid:", "[image:"].iter().any(|it| word.starts_with(it));
    let words = text[..text.floor_char_boundary(PARSED_BYTES)].trim().split(' ');
    let words = words.filter(|word| !is_clutter(word));
    words.map(|word| word.split("<http").next().unwrap_or(word)).collect::<Vec<_>>().join(" ")
}

impl Fields {
    fn of(text: &str, parser: &Parser) -> Fields {
        let spans = parser.parse(text).map(|parse| parse.spans).unwrap_or_default();
        let best = |test: &dyn Fn(Label) -> bool| {
            let found = spans.iter().filter(|span| test(span.label));
            found.map(|span| span.confidence).fold(0.0, f32::max)
        };
        let [first, last] =
            [Label::FirstName, Label::LastName].map(|it| best(&|label| label == it));
        let letters = |text: &str| text.chars().filter(|c| c.is_alphanumeric()).count() as f32;
        let in_fields: f32 = spans.iter().map(|it| letters(slice(text, it.start, it.end))).sum();
        let parts = spans.iter().filter(|it| it.label.is_name());
        let names =
            parts.clone().filter(|it| matches!(it.label, Label::FirstName | Label::LastName));
        let name = names.clone().next().zip(names.clone().next_back());
        Fields {
            full_name: first.min(last),
            name_part: first.max(last),
            job: best(&|label| label == Label::JobTitle),
            organisation: best(&|label| matches!(label, Label::Company | Label::Department)),
            address: best(&Label::is_address),
            share: in_fields / letters(text).max(1.0),
            name: parts.map(|it| (slice(text, it.start, it.end).into(), it.label)).collect(),
            name_words: names.map(|span| fold(slice(text, span.start, span.end))).collect(),
            starts_with_name: spans.first().is_some_and(|span| span.label.is_name()),
            likeness: Name::of(name.map_or(text, |(a, b)| slice(text, a.start, b.end))).likeness(),
        }
    }

    /// Whether the grammar and the lexicons together find a person's full name likely.
    pub fn is_person(&self) -> bool {
        match self.likeness {
            Likeness::Known => self.full_name > 0.0,
            Likeness::Possible => self.full_name >= LIKELY,
            Likeness::Unlike => false,
        }
    }
}
