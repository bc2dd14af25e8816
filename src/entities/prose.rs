//! Cuts running text into sentences of the tokens that the models were trained on.
//!
//! The tokeniser cuts finer than the corpora do, so `2.5`, `2019లో` and `डॉ.` are joined again.

use std::borrow::Cow;
use std::ops::Range;

use super::gazetteer::{List, lists_of};
use super::{Entity, Sentence};
use crate::text::{Gap, Kind, Token, tokenize};

/// After a line of this many code points, a line break is taken for wrapping and ends no sentence.
const WRAPPED_LINE: usize = 60;
/// A bar is often typed for a danda.
const FULL_STOPS: [char; 8] = ['।', '॥', '۔', '؟', '?', '!', '.', '|'];
const CLOSERS: [char; 6] = ['"', '\'', '’', '”', ')', ']'];

/// Where the tokens of a text's sentences stand.
#[derive(Debug, Clone)]
pub struct Prose<'a> {
    text: Cow<'a, str>,
    sentences: Vec<Vec<Token>>,
}

impl<'a> Prose<'a> {
    pub fn new(text: &'a str) -> Prose<'a> {
        Prose::cut(text, WRAPPED_LINE)
    }

    /// For a text such as an address, in which every line stands by itself.
    pub fn by_lines(text: &'a str) -> Prose<'a> {
        Prose::cut(text, usize::MAX)
    }

    fn cut(text: &'a str, wrapped_line: usize) -> Prose<'a> {
        let (mut sentences, mut line_start) = (Vec::<Vec<Token>>::new(), 0);
        let mut is_over = false;
        for token in joined(text) {
            let goes_on = sentences.last().and_then(|tokens| tokens.last()).is_some_and(|last| {
                let is_wrapped = token.gap == Gap::Line && last.end - line_start >= wrapped_line;
                (token.gap < Gap::Line || is_wrapped) && !is_over
            });
            // A quotation mark or a bracket that follows a full stop still belongs to its sentence.
            let closes =
                is_over && token.gap == Gap::Glued && token.text(text).starts_with(CLOSERS);
            is_over = closes || token.text(text).starts_with(FULL_STOPS);
            if token.gap >= Gap::Line {
                line_start = token.start;
            }
            match sentences.last_mut().filter(|_| goes_on || closes) {
                Some(sentence) => sentence.push(token),
                None => sentences.push(vec![token]),
            }
        }
        Prose { text: text.into(), sentences }
    }

    /// Lays out sentences that are already cut: a line for each, and a space between tokens.
    pub fn of_sentences(sentences: &[Sentence]) -> Prose<'static> {
        let (mut text, mut offset, mut laid_out) = (String::new(), 0, Vec::new());
        for (line, sentence) in sentences.iter().enumerate() {
            let place = |(at, word): (usize, &String)| {
                let (start, end) = (offset, offset + word.chars().count());
                let bytes = text.len()..text.len() + word.len();
                text.extend([
                    word.as_str(),
                    if at + 1 == sentence.tokens.len() { "\n" } else { " " },
                ]);
                offset = end + 1;
                let gap = if at == 0 { Gap::Line } else { Gap::Space };
                Token { start, end, bytes, line, gap, kind: Kind::Word }
            };
            laid_out.push(sentence.tokens.iter().enumerate().map(place).collect());
        }
        Prose { text: text.into(), sentences: laid_out }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The tokens of each sentence.
    pub fn tokens(&self) -> &[Vec<Token>] {
        &self.sentences
    }

    pub fn sentences(&self) -> Vec<Sentence> {
        let sentence = |tokens: &Vec<Token>| Sentence {
            tokens: tokens.iter().map(|token| token.text(&self.text).into()).collect(),
            ..Sentence::default()
        };
        self.sentences.iter().map(sentence).collect()
    }

    /// Each entity of these same sentences, with its extent in code points and in bytes.
    pub fn locate<'b>(
        &'b self,
        tagged: &'b [Sentence],
    ) -> impl Iterator<Item = (&'b Entity, Range<usize>, Range<usize>)> {
        self.sentences.iter().zip(tagged).flat_map(|(tokens, sentence)| {
            sentence.entities.iter().map(|entity| {
                let (first, last) = (&tokens[entity.start], &tokens[entity.end - 1]);
                (entity, first.start..last.end, first.bytes.start..last.bytes.end)
            })
        })
    }
}

fn joined(text: &str) -> Vec<Token> {
    let pieces = tokenize(text);
    let mut tokens: Vec<Token> = Vec::new();
    let mut is_bridged = false;
    for (at, piece) in pieces.iter().enumerate() {
        let is_plain = |token: &Token| matches!(token.kind, Kind::Word | Kind::Number);
        let previous = pieces[..at].last().filter(|it| piece.gap == Gap::Glued && is_plain(it));
        let next = pieces.get(at + 1).filter(|next| next.gap == Gap::Glued && is_plain(next));
        let bridges = previous.zip(next).is_some_and(|(a, b)| is_bridge(text, a, piece, b));
        let continues = previous.is_some_and(|previous| {
            is_plain(piece) || (piece.text(text) == "." && is_short_form(previous.text(text)))
        });
        match tokens.last_mut().filter(|_| is_bridged || bridges || continues) {
            Some(last) => (last.end, last.bytes.end) = (piece.end, piece.bytes.end),
            None => tokens.push(piece.clone()),
        }
        is_bridged = bridges;
    }
    tokens
}

/// Whether `mark` joins its neighbours. Only the Bengali corpus keeps hyphenated words whole.
fn is_bridge(text: &str, before: &Token, mark: &Token, after: &Token) -> bool {
    match mark.text(text) {
        "." | "," | "/" | ":" | "٫" | "٬" => [before.kind, after.kind] == [Kind::Number; 2],
        "-" => before.text(text).starts_with(|c| ('\u{980}'..='\u{9ff}').contains(&c)),
        _ => false,
    }
}

fn is_short_form(word: &str) -> bool {
    matches!(word.as_bytes(), [b'A'..=b'Z']) || lists_of(word).has(List::Initial)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cut(text: &str) -> Vec<String> {
        Prose::new(text).sentences().iter().map(|sentence| sentence.tokens.join(" ")).collect()
    }

    #[test]
    fn numbers_and_short_forms_stay_whole() {
        assert_eq!(
            cut("डॉ. के.सी. राव ने २,५००.५० दिए।ठीक?"),
            ["डॉ. के. सी. राव ने २,५००.५० दिए ।", "ठीक ?"]
        );
        assert_eq!(cut("2019లో ఉంది. 2021-22"), ["2019లో ఉంది .", "2021 - 22"]);
        assert_eq!(cut("নেতা-কর্মী, لاہور،پشاور۔ جی"), ["নেতা-কর্মী , لاہور ، پشاور ۔", "جی"]);
    }

    #[test]
    fn a_closing_quotation_mark_stays_with_its_sentence() {
        assert_eq!(cut("“ठीक है।” वे गए। “हाँ”"), ["“ ठीक है । ”", "वे गए ।", "“ हाँ ”"]);
    }

    #[test]
    fn a_line_ends_a_sentence_unless_it_was_wrapped() {
        let long = "शब्द ".repeat(14);
        assert_eq!(cut(&format!("शीर्षक\n{long}\nआगे\n\nनया")).len(), 3);
        assert_eq!(Prose::by_lines(&format!("{long}\nआगे")).tokens().len(), 2);
    }

    #[test]
    fn tokens_are_in_order_and_miss_no_letter() {
        let alphabet: Vec<char> = "कि्ডি-.,9१ \n।\u{200d}\u{200f}A".chars().collect();
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..1000 {
            let text: String =
                (0..rng.usize(..20)).map(|_| alphabet[rng.usize(..alphabet.len())]).collect();
            let tokens = Prose::new(&text).tokens().concat();
            assert!(tokens.windows(2).all(|pair| pair[0].end <= pair[1].start));
            let letters = |text: &str| text.chars().filter(|c| c.is_alphanumeric()).count();
            assert_eq!(
                tokens.iter().map(|it| letters(it.text(&text))).sum::<usize>(),
                letters(&text)
            );
            let slice = |token: &Token| crate::text::slice(&text, token.start, token.end);
            assert!(tokens.iter().all(|token| slice(token) == token.text(&text)));
        }
    }
}
