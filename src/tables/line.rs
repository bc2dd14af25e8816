//! A line as the eye sees it: words at display columns, grouped into the pieces that gaps part.
//!
//! A tab moves to the next multiple of eight, and a wide character takes two columns. Bars and
//! leaders of dots part pieces and belong to none.

use std::borrow::Cow;
use std::ops::Range;

use unicode_width::UnicodeWidthChar;

use super::LineLabel;
use super::content::Content;
use crate::text::holds_phone;

const TAB_STOP: usize = 8;
/// On a line with this many figures, one space is enough to part two of them.
const MANY_FIGURES: usize = 6;
/// The rest of a line with more words is one word, which bounds the memory that a line takes.
const MOST_WORDS: usize = 4096;

/// What stands before a word, from least to most.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Break {
    Space,
    /// Two spaces after a full stop, which typists put between sentences.
    Pause,
    Gap,
    Leader,
    Bar,
}

/// A word, or a piece: the words between two gaps.
#[derive(Debug, Clone)]
pub struct Stretch {
    pub bytes: Range<usize>,
    /// Its display columns.
    pub start: usize,
    pub end: usize,
    pub content: Content,
    pub before: Break,
}

/// A scanned line.
#[derive(Debug, Clone)]
pub struct Line<'a> {
    pub text: &'a str,
    pub words: Vec<Stretch>,
    pub pieces: Vec<Stretch>,
    /// The display columns of its bars: `|`, `│`, or a colon after a space.
    pub bars: Vec<usize>,
}

pub fn is_bar(c: char) -> bool {
    matches!(c, '|' | '│' | '┃' | '║' | '¦' | '｜')
}

pub fn is_box_drawing(c: char) -> bool {
    ('\u{2500}'..='\u{257f}').contains(&c)
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() || c.is_control()
}

/// The display column after `c`.
fn advance(column: usize, c: char) -> usize {
    match c {
        ' '..='~' => column + 1,
        '\t' => (column / TAB_STOP + 1) * TAB_STOP,
        _ => column + c.width().unwrap_or(0),
    }
}

/// `text` without the no-break spaces with which mail programs and browsers keep columns in line.
pub fn with_plain_spaces(text: &str) -> Cow<'_, str> {
    const NO_BREAK: [char; 3] = ['\u{a0}', '\u{2007}', '\u{202f}'];
    if text.contains(NO_BREAK) { text.replace(NO_BREAK, " ").into() } else { text.into() }
}

/// Whether a line has several pieces. It is quicker than scanning it, and may say so wrongly.
pub fn has_cells(text: &str) -> bool {
    let text = text.trim();
    text.contains(|c| c == '\t' || c == '@' || c == '\u{a0}' || c == '\u{3000}' || is_bar(c))
        || ["  ", "..", ". .", " :"].iter().any(|mark| text.contains(mark))
}

/// Whether a line opens or closes a block of code in Markdown.
pub fn is_fence(text: &str) -> bool {
    text.trim()
        .strip_prefix("```")
        .is_some_and(|language| language.chars().all(char::is_alphanumeric))
}

/// The label of a line that needs no model: one that is blank, a rule, or markup such as `<PAGE>`.
pub fn evident_label(text: &str) -> Option<LineLabel> {
    let text = text.trim_matches(is_blank);
    let is_rule = |c: char| is_blank(c) || "-=_*~|:.+".contains(c) || is_box_drawing(c);
    let is_tag = |word: &str| {
        let name = word.strip_prefix('<').and_then(|rest| rest.strip_suffix('>'));
        name.is_some_and(|name| name.bytes().all(|byte| byte.is_ascii_alphabetic() || byte == b'/'))
    };
    match text {
        "" => Some(LineLabel::BlankLine),
        _ if text.chars().all(is_rule) => Some(LineLabel::Separator),
        _ if is_fence(text) || text.split_whitespace().all(is_tag) => Some(LineLabel::NonTable),
        _ => None,
    }
}

impl<'a> Line<'a> {
    pub fn new(text: &'a str) -> Line<'a> {
        let mut line = Line { text, words: Vec::new(), pieces: Vec::new(), bars: Vec::new() };
        line.find_words();
        line.find_pieces();
        line
    }

    pub fn text_of(&self, stretch: &Stretch) -> &'a str {
        &self.text[stretch.bytes.clone()]
    }

    pub fn indent(&self) -> usize {
        self.words.first().map_or(0, |word| word.start)
    }

    pub fn end(&self) -> usize {
        self.words.last().map_or(0, |word| word.end)
    }

    /// The words of one of its pieces.
    pub fn words_of(&self, piece: &Stretch) -> &[Stretch] {
        let before = |byte: usize| self.words.partition_point(|word| word.bytes.start < byte);
        &self.words[before(piece.bytes.start)..before(piece.bytes.end)]
    }

    /// One stretch from the first of some words to the last.
    pub fn joined(&self, words: &[Stretch]) -> Stretch {
        let (first, last) = (&words[0], &words[words.len() - 1]);
        let bytes = first.bytes.start..last.bytes.end;
        let content =
            if words.len() == 1 { first.content } else { Content::of(&self.text[bytes.clone()]) };
        Stretch { bytes, start: first.start, end: last.end, content, before: first.before }
    }

    fn find_words(&mut self) {
        let text = self.text;
        let (mut at, mut column, mut spaces, mut before) = (0, 0, 0, Break::Space);
        while let Some(c) = text[at..].chars().next() {
            let dots = text[at..].bytes().take_while(|&byte| byte == b'.').count();
            let is_spaced_dot =
                dots == 1 && spaces == 1 && text[at + 1..].chars().next().is_none_or(is_blank);
            let (from, start) = (at, column);
            if is_blank(c) {
                (at, column) = (at + c.len_utf8(), advance(column, c));
                spaces += if c == '\t' { TAB_STOP } else { column - start };
                continue;
            } else if is_bar(c) || c == ':' {
                self.bars.push(column);
                (at, column, before) = (at + c.len_utf8(), advance(column, c), Break::Bar);
            } else if dots > 3 || dots > 1 && spaces < 2 || is_spaced_dot {
                (at, column, before) = (at + dots, column + dots, before.max(Break::Leader));
            } else {
                for (offset, c) in text[from..].char_indices() {
                    let is_leader = c == '.' && offset >= dots && text[at..].starts_with("...");
                    if (is_blank(c) || is_bar(c) || is_leader) && self.words.len() < MOST_WORDS {
                        break;
                    }
                    (at, column) = (at + c.len_utf8(), advance(column, c));
                }
                let last = self.words.last().map_or("", |word| self.text_of(word));
                let before = std::mem::replace(&mut before, Break::Space).max(match spaces {
                    0 | 1 => Break::Space,
                    2 if last.ends_with(['.', '?', '!', ':']) => Break::Pause,
                    _ => Break::Gap,
                });
                let content = Content::of(&text[from..at]);
                self.words.push(Stretch { bytes: from..at, start, end: column, content, before });
            }
            spaces = 0;
        }
    }

    fn find_pieces(&mut self) {
        let figures = self.words.iter().filter(|word| word.content.is_figure()).count();
        let is_sign = |word: &Stretch| matches!(self.text_of(word), "$" | "£" | "€" | "$(");
        let stays = |left: &Stretch, right: &Stretch| match right.before {
            Break::Space if left.content == Content::Email => {
                right.content == Content::Mark || self.is_open(left)
            }
            Break::Space if right.content == Content::Email => self.is_open(left),
            Break::Space => !is_sign(right) || !left.content.is_figure(),
            Break::Gap => is_sign(left) && right.content != Content::Text,
            _ => false,
        };
        let mut pieces = Vec::new();
        for words in self.words.chunk_by(stays) {
            let whole = self.joined(words);
            let is_phone = whole.content == Content::Phone
                && (figures < MANY_FIGURES || self.is_dialled(words));
            let parts = |left: &Stretch, right: &Stretch| {
                let is_amount = |word: &Stretch| {
                    let text = self.text_of(word);
                    text.trim_end_matches([',', '.']).contains([',', '.', '%'])
                        && !holds_phone(text)
                };
                left.content.is_figure()
                    && right.content.is_figure()
                    && !is_phone
                    && !self.is_open(left)
                    && (figures >= MANY_FIGURES || is_amount(left) || is_amount(right))
            };
            for part in words.chunk_by(|left, right| !parts(left, right)) {
                let is_whole = part.len() == words.len();
                pieces.push(if is_whole { whole.clone() } else { self.joined(part) });
            }
        }
        self.pieces = pieces;
    }

    /// Whether a word leads on to the next, as a caption or an item of a list does.
    fn is_open(&self, word: &Stretch) -> bool {
        self.text_of(word).ends_with([':', ',', ';', '-'])
    }

    /// Whether groups of digits are a phone number even among many figures.
    fn is_dialled(&self, words: &[Stretch]) -> bool {
        let first = self.text_of(&words[0]);
        first.starts_with(['+', '(', '0']) && first.len() > 1
            || words.iter().any(|word| self.text_of(word).len() > 3)
            || self.text.contains('@')
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pieces(text: &str) -> Vec<&str> {
        let line = Line::new(text);
        line.pieces.iter().map(|piece| line.text_of(piece)).collect()
    }

    #[test]
    fn gaps_bars_and_leaders_part_pieces() {
        assert_eq!(pieces("New Town.....| 7,722.9 7,690.2"), ["New Town", "7,722.9", "7,690.2"]);
        assert_eq!(
            pieces("Sales . . . .  $   53 $ 309   ..."),
            ["Sales", "$   53", "$ 309", "..."]
        );
        assert_eq!(pieces("Oats 2/  :  .5\tJuly 3, 2004"), ["Oats 2/", ".5", "July 3, 2004"]);
        assert_eq!(
            pieces("Ann Lee ann@example.org +33 1 99 00 12 34"),
            ["Ann Lee", "ann@example.org", "+33 1 99 00 12 34"]
        );
    }

    #[test]
    fn columns_are_counted_as_a_terminal_shows_them() {
        let starts = |text| Line::new(text).pieces.iter().map(|it| it.start).collect::<Vec<_>>();
        assert_eq!(starts("\u{c}山田  e\u{301}\tx"), [0, 6, 8]);
    }
}
