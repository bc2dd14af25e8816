//! Draws words and phrases, and writes labelled lines.

use std::ops::RangeInclusive;

use fastrand::Rng;
use unicode_width::UnicodeWidthStr;

use crate::synth::template::word_list;
use crate::tables::{LabelledLines, LineLabel};

/// The section of `training/conventions` that has the words.
const SECTION: &str = "tables";

/// Writes one labelled document, with one margin and width throughout.
pub struct DocumentBuilder<'a> {
    pub rng: &'a mut Rng,
    pub page: LabelledLines,
    /// The indentation and the width of its prose.
    pub margin: usize,
    pub width: usize,
}

impl<'a> DocumentBuilder<'a> {
    pub fn new(rng: &'a mut Rng) -> DocumentBuilder<'a> {
        let (margin, width) = ([0, 0, 0, 1, 3, 5][rng.usize(..6)], rng.usize(62..=84));
        DocumentBuilder { rng, page: LabelledLines::default(), margin, width }
    }

    pub fn chance(&mut self, probability: f32) -> bool {
        self.rng.f32() < probability
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    pub fn word(&mut self, list: &str) -> &'static str {
        self.pick(word_list(SECTION, list))
    }

    pub fn line(&mut self, label: LineLabel, indent: usize, text: &str) {
        self.page.push(label, " ".repeat(indent) + text);
    }

    pub fn centred(&mut self, label: LineLabel, width: usize, text: &str) {
        self.line(label, width.saturating_sub(text.width()) / 2, text);
    }

    pub fn blanks(&mut self, count: RangeInclusive<usize>) {
        self.page.push_blanks(self.rng.usize(count));
    }

    /// A noun phrase in lower case, with this many nouns.
    pub fn phrase(&mut self, nouns: RangeInclusive<usize>) -> String {
        let mut words = Vec::new();
        for at in 0..self.rng.usize(nouns) {
            if at > 0 && self.chance(0.55) {
                words.push(self.word("link"));
            }
            if self.chance(0.35) {
                words.push(self.word("adjective"));
            }
            words.push(self.word("noun"));
        }
        words.join(" ")
    }

    pub fn sentence(&mut self) -> String {
        let mut parts = Vec::new();
        for at in 0..self.rng.usize(1..=2) {
            if at > 0 {
                parts.push(self.word("clause").to_string());
            }
            parts.extend([self.word("article").into(), self.phrase(1..=3)]);
            parts.extend(["verb", "participle", "link"].map(|list| self.word(list).to_string()));
            parts.push(match self.rng.usize(..8) {
                0 => self.date(),
                1 => format!("{}.{} percent,", self.rng.usize(..40), self.rng.usize(..10)),
                2 => format!("${} million", self.rng.usize(1..900)),
                3 => title_case(&self.phrase(2..=3)),
                _ => format!("{} {}", self.word("article"), self.phrase(1..=2)),
            });
        }
        capitalised(parts.join(" ").trim_end_matches(',')) + "."
    }

    pub fn year(&mut self) -> usize {
        self.rng.usize(1985..2030)
    }

    pub fn date(&mut self) -> String {
        format!("{} {}, {}", self.word("month"), self.rng.usize(1..29), self.year())
    }

    /// Sentence case, title case or capitals, for 0, 1 and 2.
    pub fn cased(&mut self, case: usize, nouns: RangeInclusive<usize>) -> String {
        let phrase = self.phrase(nouns);
        match case {
            0 => capitalised(&phrase),
            1 => title_case(&phrase),
            _ => phrase.to_uppercase(),
        }
    }
}

pub fn capitalised(text: &str) -> String {
    let mut characters = text.chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
}

pub fn title_case(text: &str) -> String {
    let cased = |word: &str| {
        if word_list(SECTION, "link").contains(&word) { word.into() } else { capitalised(word) }
    };
    text.split(' ').map(cased).collect::<Vec<_>>().join(" ")
}

/// The lines of `text`, broken at spaces. There is at least one.
pub fn wrapped(text: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.width() + 1 + word.width() <= width => *line += &format!(" {word}"),
            Some(_) if word.is_empty() => {}
            _ => lines.push(word.into()),
        }
    }
    lines
}

/// `text` with spaces after it up to `width` display columns.
pub fn padded(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}
