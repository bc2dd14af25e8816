//! A tokenised text, with what can be said of each token at a glance and from the lexicons.

use std::ops::Range;

use super::agrees::Agreement;
use super::feature;
use crate::learn::Feature;
use crate::lexicon::{Cue, Entry, VECTOR_WIDTH, Word};
use crate::text::{Gap, Kind, Token, fold_into};

/// The most tokens in a term that is looked up.
const LONGEST_TERM: usize = 10;

/// The letter case of a word, or else the kind of token.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shape {
    Lower,
    Capitalised,
    Upper,
    Initial,
    Mixed,
    Caseless,
    Number,
    Mark,
    Email,
    Link,
}

/// What divides a token from the one before.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Boundary {
    Glued,
    Space,
    OtherMark,
    Bracket,
    Colon,
    Comma,
    /// A pipe, bullet, semicolon, spaced dash or slash, or a wide gap.
    Bar,
    Line,
    Paragraph,
}

/// The facts about one token.
#[derive(Debug, Clone)]
pub struct TokenInfo {
    folded: Range<usize>,
    /// Its identity as a feature. Of a number that is only its length, of an address only its kind.
    pub name: Feature,
    pub shape: Shape,
    pub first_char: char,
    /// As the token's, but a text whose every line end is doubled has no paragraphs.
    pub gap: Gap,
    pub entry: Entry,
    /// For a compound such as `Lindenstraße`, the entry of its last part.
    pub tail: Entry,
    /// Zero, unless the token is a word with letter case.
    pub vector: [i8; VECTOR_WIDTH],
    /// The cue that the token is, or is part of.
    pub cue: Option<Cue>,
    /// The digits in the run of numbers and phone punctuation that holds the token.
    pub run_digits: usize,
}

/// A lexicon term of several tokens.
#[derive(Debug, Clone)]
pub struct Phrase {
    pub tokens: Range<usize>,
    pub entry: Entry,
}

/// A text that is ready to have its features named.
#[derive(Debug, Clone)]
pub struct Block {
    pub text: String,
    pub tokens: Vec<Token>,
    pub words: Vec<TokenInfo>,
    /// The tokens of each line.
    pub lines: Vec<Range<usize>>,
    /// Sorted by first token.
    pub phrases: Vec<Phrase>,
    pub agreement: Vec<Agreement>,
    /// Whether any word has a capital, and whether any has a small letter.
    pub cases: (bool, bool),
    folded: String,
}

impl Block {
    /// The block with its look-ups done, and `agreement` still empty.
    pub(super) fn looked_up(text: &str, tokens: Vec<Token>) -> Block {
        let mut folded = String::with_capacity(text.len());
        let mut words: Vec<TokenInfo> =
            tokens.iter().map(|token| describe(token, text, &mut folded)).collect();
        let mut lines: Vec<Range<usize>> = Vec::new();
        for line in tokens.chunk_by(|a, b| a.line == b.line) {
            let start = lines.last().map_or(0, |last| last.end);
            lines.push(start..start + line.len());
        }
        if lines.len() > 2 && lines.iter().all(|line| words[line.start].gap == Gap::Paragraph) {
            lines[1..].iter().for_each(|line| words[line.start].gap = Gap::Line);
        }
        let has = |shapes: [Shape; 2]| words.iter().any(|word| shapes.contains(&word.shape));
        let cases =
            (has([Shape::Capitalised, Shape::Upper]), has([Shape::Capitalised, Shape::Lower]));
        let mut block = Block {
            text: text.into(),
            tokens,
            words,
            lines,
            phrases: Vec::new(),
            agreement: Vec::new(),
            cases,
            folded,
        };
        (0..block.len()).for_each(|token| block.look_up_from(token));
        block.count_digit_runs();
        block
    }

    /// A copy in which the words of `names` are blank, there and in any word or link that holds them.
    /// Shapes, lexicon entries and agreement stay.
    pub fn without_words_of(&self, names: impl Iterator<Item = usize>) -> Block {
        let names: Vec<&str> = names
            .map(|token| self.folded(token..token + 1))
            .filter(|name| name.len() > 1)
            .collect();
        let mut copy = self.clone();
        for (token, word) in copy.words.iter_mut().enumerate() {
            let own = self.folded(token..token + 1);
            if names.iter().any(|&name| own == name || name.len() > 3 && own.contains(name)) {
                word.folded.end = word.folded.start;
                word.name = feature!("withheld");
                copy.text.replace_range(
                    self.tokens[token].bytes.clone(),
                    &"x".repeat(self.tokens[token].bytes.len()),
                );
            }
        }
        copy
    }

    pub fn len(&self) -> usize {
        self.tokens.len()
    }

    pub fn text_of(&self, token: usize) -> &str {
        self.tokens[token].text(&self.text)
    }

    /// The folded spelling of a run of tokens.
    pub fn folded(&self, tokens: Range<usize>) -> &str {
        &self.folded[self.words[tokens.start].folded.start..self.words[tokens.end - 1].folded.end]
    }

    pub fn is_mark(&self, token: usize) -> bool {
        self.words[token].shape == Shape::Mark
    }

    /// The tokens of the line that holds `token`.
    pub fn line_of(&self, token: usize) -> Range<usize> {
        self.lines[self.tokens[token].line].clone()
    }

    /// The runs of tokens on one line that have the same value.
    pub fn runs<T: PartialEq>(&self, values: &[T]) -> Vec<Range<usize>> {
        let runs = self.lines.iter().flat_map(|line| values[line.clone()].chunk_by(|a, b| a == b));
        runs.scan(0, |end, run| Some(std::mem::replace(end, *end + run.len())..*end)).collect()
    }

    /// The terms of several tokens that start within `tokens`.
    pub fn phrases_from(&self, tokens: Range<usize>) -> &[Phrase] {
        let first_from = |token| self.phrases.partition_point(|phrase| phrase.tokens.start < token);
        &self.phrases[first_from(tokens.start)..first_from(tokens.end)]
    }

    /// What stands before a field that starts at `token`.
    pub fn boundary_before(&self, token: usize) -> Boundary {
        self.boundary(token, token.wrapping_sub(1))
    }

    /// What stands after a field that ends before `token`.
    pub fn boundary_after(&self, token: usize) -> Boundary {
        self.boundary(token, token)
    }

    fn boundary(&self, token: usize, neighbour: usize) -> Boundary {
        let gap = self.words.get(token).map_or(Gap::Paragraph, |word| word.gap);
        let mark = self
            .words
            .get(neighbour)
            .filter(|word| word.shape == Shape::Mark)
            .map(|word| word.first_char);
        match (gap, mark) {
            (Gap::Paragraph, _) => Boundary::Paragraph,
            (Gap::Line, _) => Boundary::Line,
            (_, Some(',' | '，' | '、' | '،')) => Boundary::Comma,
            (_, Some(':' | '：')) => Boundary::Colon,
            (_, Some('(' | ')' | '<' | '>' | '[' | ']' | '"' | '“' | '”' | '（' | '）')) => {
                Boundary::Bracket
            }
            (Gap::Wide, _)
            | (_, Some('|' | '│' | '｜' | '•' | '·' | ';' | '।'))
            | (Gap::Space, Some('-' | '–' | '—' | '/' | '*')) => Boundary::Bar,
            (_, Some(_)) => Boundary::OtherMark,
            (Gap::Space, None) => Boundary::Space,
            (Gap::Glued, None) => Boundary::Glued,
        }
    }

    /// Finds the lexicon terms that start at `first`.
    fn look_up_from(&mut self, first: usize) {
        let is_address = |word: &TokenInfo| matches!(word.shape, Shape::Email | Shape::Link);
        if self.words[first].folded.is_empty() || is_address(&self.words[first]) {
            return;
        }
        let known = match self.tokens[first].kind {
            Kind::Number => Word::of_number(self.folded(first..first + 1)),
            _ => Word::of(self.folded(first..first + 1)),
        };
        let word = &mut self.words[first];
        (word.entry, word.cue) = (known.entry, word.cue.or(known.entry.cue()));
        if self.tokens[first].kind == Kind::Word {
            word.tail = known.tail;
        }
        if word.shape <= Shape::Mixed {
            word.vector = known.vector;
        }
        let Some(mut walk) = known.walk else { return };
        for last in first + 1..self.line_of(first).end.min(first + LONGEST_TERM) {
            let word = &self.words[last];
            if is_address(word) || word.gap == Gap::Wide {
                break;
            }
            if word.folded.is_empty() {
                if matches!(word.first_char, '.' | '-' | '&' | '/' | ',' | '\'' | '・') {
                    continue;
                }
                break;
            }
            let Some(next) = walk.step(self.folded(last..last + 1)) else { break };
            walk = next;
            let entry = walk.entry();
            if entry.is_known() {
                self.phrases.push(Phrase { tokens: first..last + 1, entry });
            }
            if entry.cue().is_some() {
                // `Fax number` is a fax cue, and so is its second word.
                self.words[first..=last].iter_mut().for_each(|word| word.cue = entry.cue());
            }
        }
    }

    fn count_digit_runs(&mut self) {
        let in_run = |word: &TokenInfo| {
            word.shape == Shape::Number
                || matches!(word.first_char, '+' | '(' | ')' | '-' | '.' | '/' | '–' | '‐' | '‑')
        };
        let mut start = 0;
        for run in self.words.chunk_by_mut(|a, b| in_run(a) && in_run(b) && b.gap < Gap::Line) {
            let numbers = self.tokens[start..start + run.len()]
                .iter()
                .filter(|token| token.kind == Kind::Number);
            let digits = numbers.map(|token| token.end - token.start).sum();
            run.iter_mut().for_each(|word| word.run_digits = digits);
            start += run.len();
        }
    }
}

fn describe(token: &Token, source: &str, folded: &mut String) -> TokenInfo {
    let (text, start) = (token.text(source), folded.len());
    fold_into(text, folded);
    let first_char = text.chars().next().unwrap_or(' ');
    let length = token.end - token.start;
    let (shape, name) = match token.kind {
        Kind::Word | Kind::Syllable => (case_of(text), feature!("word").with_str(&folded[start..])),
        Kind::Number => (Shape::Number, feature!("number").with(length.min(13))),
        Kind::Mark => {
            (Shape::Mark, feature!("mark").with(first_char as usize).with(usize::from(length > 2)))
        }
        Kind::Email => (Shape::Email, feature!("email")),
        Kind::Link => (Shape::Link, feature!("link")),
    };
    let unknown = Entry::default();
    TokenInfo {
        folded: start..folded.len(),
        name,
        shape,
        first_char,
        gap: token.gap,
        entry: unknown,
        tail: unknown,
        vector: [0; VECTOR_WIDTH],
        cue: None,
        run_digits: 0,
    }
}

fn case_of(word: &str) -> Shape {
    let count = |test: fn(char) -> bool| word.chars().filter(|&c| test(c)).count();
    match (count(char::is_uppercase), count(char::is_lowercase)) {
        (0, 0) => Shape::Caseless,
        (0, _) => Shape::Lower,
        (1, 0) => Shape::Initial,
        (_, 0) => Shape::Upper,
        (1, _) if word.starts_with(char::is_uppercase) => Shape::Capitalised,
        _ => Shape::Mixed,
    }
}
