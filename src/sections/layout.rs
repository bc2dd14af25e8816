//! A text as lines, each with what its layout says: indentation, numbering, a key, a heading's marks.

use std::ops::Range;

use crate::lexicon::{Cue, Entry, look_up};
use crate::text::{Gap, Kind, PHONE_DIGITS, Token, fold, is_invisible, tokenize};
use crate::{Error, Result};

/// The most lines in a page, blank ones aside.
pub const MAX_LINES: usize = 20_000;
const MAX_BYTES: usize = 2 << 20;
/// A title has at most this many words. Three Han characters count as one.
pub const LONGEST_TITLE: usize = 7;
/// A key may explain itself at length before its colon.
const LONGEST_KEY: usize = 40;
/// The ways to count at one depth of `2.1.3`: four alphabets, each with ten kinds of punctuation.
const WAYS_PER_PART: usize = 40;
const HAN_NUMERALS: &str = "一二三四五六七八九十";

/// How a heading is set off. Headings of one style are taken to be of one rank.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Style {
    /// `## Sales`, which is also how HTML's headings arrive, or an underlined title.
    Level(usize),
    /// `2.`, `2.1`, `(b)`, `IV.` or `二、`, with a code for the way of counting.
    Numbered(usize),
    /// `[Tech-C]`
    Bracketed,
    /// `Sales:` or `Need a quote?`
    Colon,
    /// A short line, which may as well be a name or a town.
    Bare { is_capitals: bool, stands_alone: bool },
}

/// A line that holds a letter or a digit. Its ranges count the page's tokens.
#[derive(Debug, Clone)]
pub struct Line {
    pub tokens: Range<usize>,
    /// What is left without bullets, numbering and a heading's marks.
    pub body: Range<usize>,
    /// The caption before its value, such as `Tel`. It may be empty.
    pub key: Range<usize>,
    /// What follows the key and its colon.
    pub value: Range<usize>,
    pub cue: Option<Cue>,
    pub word_count: usize,
    pub indent: usize,
    pub starts_paragraph: bool,
    /// Whether a rule such as `-----` parts it from the line before.
    pub follows_rule: bool,
    /// Whether it has an e-mail address, or digits enough for a phone number.
    pub has_channel: bool,
    /// Its style, if it could be a heading.
    pub style: Option<Style>,
}

pub struct PageLayout<'a> {
    pub text: &'a str,
    pub tokens: Vec<Token>,
    /// Each token's folded spelling, and what the lexicons know of it.
    pub words: Vec<(String, Entry)>,
    pub lines: Vec<Line>,
}

impl<'a> PageLayout<'a> {
    pub fn new(text: &'a str) -> Result<PageLayout<'a>> {
        let too_long = || {
            Error::new(format!(
                "the page is over the limit of {MAX_LINES} lines or {} MB. Give just the part with the contacts.",
                MAX_BYTES >> 20
            ))
        };
        let tokens = tokenize(Some(text).filter(|_| text.len() <= MAX_BYTES).ok_or_else(too_long)?);
        if tokens.last().is_some_and(|last| last.line >= MAX_LINES) {
            return Err(too_long());
        }
        let word = |token: &Token| {
            let folded = fold(token.text(text));
            let entry = if token.kind == Kind::Word { look_up(&folded) } else { Entry::default() };
            (folded, entry)
        };
        let words = tokens.iter().map(word).collect();
        let mut page = PageLayout { text, tokens, words, lines: Vec::new() };
        page.lines = page.read_lines();
        Ok(page)
    }

    /// The text of a run of tokens.
    pub fn text_of(&self, tokens: &Range<usize>) -> &'a str {
        match &self.tokens[tokens.clone()] {
            [] => "",
            run => &self.text[run[0].bytes.start..run[run.len() - 1].bytes.end],
        }
    }

    pub fn token(&self, at: usize) -> &'a str {
        self.tokens[at].text(self.text)
    }

    /// What the lexicons know of a short run of tokens as one term.
    pub fn term(&self, tokens: &Range<usize>) -> Entry {
        let words = &self.words[tokens.start..tokens.end.min(tokens.start + 12)];
        look_up(&words.iter().map(|word| word.0.as_str()).collect::<String>())
    }

    pub fn count(&self, tokens: &Range<usize>, kind: Kind) -> usize {
        self.tokens[tokens.clone()].iter().filter(|token| token.kind == kind).count()
    }

    pub fn word_count(&self, tokens: &Range<usize>) -> usize {
        self.count(tokens, Kind::Word) + self.count(tokens, Kind::Syllable).div_ceil(3)
    }

    /// The most digits in a stretch without words.
    pub fn digits(&self, tokens: &Range<usize>) -> usize {
        let runs = self.tokens[tokens.clone()]
            .split(|token| !matches!(token.kind, Kind::Number | Kind::Mark));
        let digits = |run: &[Token]| -> usize {
            let numbers = run.iter().filter(|token| token.kind == Kind::Number);
            numbers.map(|token| token.end - token.start).sum()
        };
        runs.map(digits).max().unwrap_or(0)
    }

    fn read_lines(&self) -> Vec<Line> {
        let (mut lines, mut numbers) = (Vec::<Line>::new(), Vec::new());
        let (mut start, mut is_parted, mut follows_rule) = (0, false, false);
        for run in self.tokens.chunk_by(|a, b| a.line == b.line) {
            let tokens = start..start + run.len();
            start = tokens.end;
            is_parted |= run[0].gap == Gap::Paragraph;
            if run.iter().any(|token| token.kind != Kind::Mark) {
                let (mut line, number) = self.read_line(tokens);
                if let Some(above) =
                    lines.last().filter(|_| line.key.is_empty() && line.has_channel)
                {
                    line.cue = self.caption(above);
                }
                lines.push(Line { starts_paragraph: is_parted, follows_rule, ..line });
                numbers.push(number);
                (is_parted, follows_rule) = (false, false);
                continue;
            }
            let rule = run.iter().find(|token| token.end - token.start >= 3);
            let is_title = |above: &&mut Line| above.style.is_some() && above.starts_paragraph;
            match (rule, lines.last_mut().filter(is_title)) {
                (Some(_), Some(Line { style: Some(Style::Level(_)), .. })) => {}
                (Some(rule), Some(above)) if !is_parted => {
                    let level = "=-".find(|c| rule.text(self.text).starts_with(c)).unwrap_or(2);
                    above.style = Some(Style::Level(level + 1));
                }
                _ => (is_parted, follows_rule) = (true, follows_rule || rule.is_some()),
            }
        }
        // `1. Stock` and `A. Okoro` are no headings, unless the page counts on from them.
        let counted: rustc_hash::FxHashSet<_> = numbers.iter().flatten().copied().collect();
        for (at, number) in numbers.into_iter().enumerate() {
            let is_last_of_paragraph = lines.get(at + 1).is_some_and(|next| next.starts_paragraph);
            let has_neighbour = |&(way, count): &(usize, usize)| {
                [count + 1, count.wrapping_sub(1)].iter().any(|&n| counted.contains(&(way, n)))
                    || way >= WAYS_PER_PART && counted.contains(&(way, 1))
                    || way < WAYS_PER_PART && counted.contains(&(WAYS_PER_PART, 1))
            };
            match (&mut lines[at].style, number.filter(has_neighbour)) {
                (Some(Style::Level(_)), _) => {}
                (style, Some((way, _))) => *style = Some(Style::Numbered(way)),
                (Some(Style::Bare { stands_alone, .. }), _) => *stands_alone = is_last_of_paragraph,
                _ => {}
            }
        }
        lines
    }

    /// A line by itself, and its way of counting and its number if it seems to have them.
    fn read_line(&self, tokens: Range<usize>) -> (Line, Option<(usize, usize)>) {
        let is_ornament = |at: &usize| {
            self.tokens[*at].kind == Kind::Mark && !"+(（《\"©".contains(self.token(*at))
        };
        let start = tokens.clone().find(|at| !is_ornament(at)).unwrap_or(tokens.start);
        let numbering = self.numbering(start..tokens.end);
        let start = numbering.map_or(start, |numbering| numbering.2);
        let is_closing =
            |at: &usize| self.token(*at).starts_with([':', '：', ']', '*', '#', '=', '-']);
        let end = (start..tokens.end).rfind(|at| !is_closing(at)).map_or(tokens.end, |at| at + 1);
        let (key, value) = self.key_and_value(start..tokens.end);
        let cue = self.term(&key).cue().or_else(|| {
            key.clone()
                .rev()
                .take(3)
                .filter(|_| key.len() < 8)
                .find_map(|at| self.words[at].1.cue())
        });
        let before = self.text[..self.tokens[tokens.start].bytes.start].chars().rev();
        let spaces = before.filter(|&c| !is_invisible(c)).map_while(|c| match c {
            ' ' | '\u{a0}' => Some(1),
            '\u{3000}' => Some(2),
            '\t' => Some(8),
            _ => None,
        });
        let mut line = Line {
            has_channel: self.count(&tokens, Kind::Email) > 0
                || self.digits(&(start..tokens.end)) >= *PHONE_DIGITS.start(),
            word_count: self.word_count(&tokens),
            tokens,
            body: start..end,
            key,
            value,
            cue,
            indent: spaces.sum(),
            starts_paragraph: false,
            follows_rule: false,
            style: None,
        };
        line.style = self.style(&line);
        (line, numbering.map(|(way, count, _)| (way, count)))
    }

    /// The cue of a line such as `Phone`, which is the key of the next one and heads nothing.
    /// `Head office` and `Reception` are cues too, but they may well be owners.
    fn caption(&self, line: &Line) -> Option<Cue> {
        self.term(&line.body).cue().filter(|cue| match cue {
            Cue::Address => self.words[line.body.start].0.starts_with("ad"),
            cue => [Cue::Phone, Cue::Mobile, Cue::Fax, Cue::Email, Cue::Web].contains(cue),
        })
    }

    fn style(&self, line: &Line) -> Option<Style> {
        let (first, last) = (self.token(line.tokens.start), self.token(line.tokens.end - 1));
        let (title, words) = (self.text_of(&line.body), self.word_count(&line.body));
        let has_link = self.count(&line.body, Kind::Link) > 0;
        if line.has_channel || words == 0 || has_link || self.caption(line).is_some() {
            return None;
        }
        if first.starts_with('#') && words <= 2 * LONGEST_TITLE {
            return Some(Style::Level(first.len()));
        }
        let has_value = !line.key.is_empty() && !line.value.is_empty();
        if has_value || words > LONGEST_TITLE || self.digits(&line.body) > 2 {
            return None;
        }
        match (first, last) {
            ("[", "]") => Some(Style::Bracketed),
            (_, ":" | "：" | "?") => Some(Style::Colon),
            (_, "," | ";" | "。") => None,
            _ if title.starts_with(|c: char| c.is_lowercase() || c.is_numeric()) => None,
            (_, "." | "!") if words > 3 => None,
            _ => {
                let is_capitals = title.len() > 3 && !title.contains(char::is_lowercase);
                Some(Style::Bare { is_capitals, stands_alone: false })
            }
        }
    }

    /// The way of counting, the number, and the first token after them.
    fn numbering(&self, tokens: Range<usize>) -> Option<(usize, usize, usize)> {
        let text = |at: usize| if at < tokens.end { self.token(at) } else { "" };
        let is_bracketed = matches!(text(tokens.start), "(" | "（");
        let mut at = tokens.start + usize::from(is_bracketed);
        let small = |at: usize| text(at).parse::<usize>().ok().filter(|&number| number < 100);
        let han = |at: usize| HAN_NUMERALS.chars().position(|c| text(at).starts_with(c));
        let roman = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X"];
        let mut parts = 0;
        let (alphabet, count) = if small(at).is_some() {
            while text(at + 1) == "." && small(at + 2).is_some() {
                (at, parts) = (at + 2, parts + 1);
            }
            (0, small(at)?)
        } else if let Some(mut count) = han(at) {
            while let Some(next) = han(at + 1) {
                (at, count) = (at + 1, count + next + 1);
            }
            (1, count)
        } else if let Some(count) = roman.iter().position(|&numeral| numeral == text(at)) {
            (2, count)
        } else {
            let &[letter @ b'a'..=b'z'] = text(at).as_bytes() else { return None };
            (3, usize::from(letter))
        };
        let closer = [".", ")", "）", "、", "．"].iter().position(|&mark| mark == text(at + 1));
        let after = at + 1 + usize::from(closer.is_some());
        let is_numbered =
            (closer.is_some() || parts > 0) && text(after).starts_with(char::is_alphabetic);
        let punctuation = if parts > 0 { 0 } else { closer? * 2 + usize::from(is_bracketed) };
        is_numbered.then_some((parts * WAYS_PER_PART + alphabet * 10 + punctuation, count, after))
    }

    /// A key ends at a colon. Without one, it is a title that a dash, dots or a wide gap part from
    /// a number, a cue before a number, an address or a wide gap, or Han characters before a space.
    fn key_and_value(&self, tokens: Range<usize>) -> (Range<usize>, Range<usize>) {
        let Range { start, end } = tokens;
        let is_colon = |at: usize| self.token(at).starts_with([':', '：']);
        let is_wordy = |&at: &usize| match self.tokens[at].kind {
            Kind::Email | Kind::Link => false,
            Kind::Number => at > start && self.token(at).len() < 2,
            _ => true,
        };
        let head = (start..end).take(LONGEST_KEY).take_while(is_wordy);
        if let Some(colon) = head.clone().skip(1).find(|&at| is_colon(at)) {
            let last = (start..colon).rfind(|&at| self.tokens[at].kind != Kind::Mark);
            return (start..last.map_or(colon, |at| at + 1), colon + 1..end);
        }
        let after = head.clone().last().map_or(start, |last| last + 1);
        let title = start
            ..head
                .clone()
                .filter(|&at| self.tokens[at].kind == Kind::Word)
                .last()
                .map_or(start, |at| at + 1);
        let is_leader = |at: usize| {
            self.tokens[at].gap > Gap::Glued
                && self.token(at).starts_with(['-', '–', '—', '|', '…'])
                || self.token(at).starts_with("..")
        };
        let value = (title.end..after).find(|&at| !is_leader(at)).unwrap_or(after);
        if value < end
            && (1..=LONGEST_TITLE).contains(&self.word_count(&title))
            && (value > title.end || self.tokens[value].gap == Gap::Wide)
            && (self.tokens[value].kind == Kind::Email
                || self.digits(&(value..end.min(value + 12))) >= *PHONE_DIGITS.start())
        {
            return (title, value..end);
        }
        let ends_key = |&at: &usize| {
            let Token { kind, gap, .. } = self.tokens[at];
            let is_han = self.tokens[start].kind == Kind::Syllable;
            let is_set_off = gap == Gap::Wide
                || matches!(kind, Kind::Email | Kind::Link)
                || self.word_count(&(at..end.min(at + 3))) == 0
                    && self.digits(&(at..end)) >= *PHONE_DIGITS.start();
            gap > Gap::Glued
                && (is_han
                    || at < start + 5 && is_set_off && self.term(&(start..at)).cue().is_some())
        };
        let cut = head.map(|at| at + 1).filter(|&at| at < end).find(ends_key).unwrap_or(start);
        (start..cut, cut..end)
    }
}
