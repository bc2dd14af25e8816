//! What one line shows by itself: its shape, its words, and what the lexicons say of them.

use crate::learn::Feature;
use crate::lexicon::{Cue, Entry, List, Walk};
use crate::text::{Gap, Kind, Token, digit_runs, digits_in, fold, is_phone, tokenize};

/// Only the start of a longer line is read, so a line's cost is bounded.
const READ_BYTES: usize = 320;
/// The most words in a sign-off, a cue or a place name that is looked up.
const LONGEST_TERM: usize = 4;

/// A line's likeliest kind, by rule of thumb. It is how a line is described to its neighbours.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LineKind {
    Rule,
    /// The `--` that announces a signature.
    Dashes,
    Header,
    /// A line that ends in `wrote:`, or holds a time of day.
    Stamp,
    SignOff,
    Prose,
    /// A name, and a way to reach its owner.
    Entry,
    Name,
    Phone,
    Email,
    Link,
    Address,
    /// A job, a department or a company.
    Role,
    /// One capitalised word.
    Word,
    /// Several words, mostly capitalised or in a script without capitals.
    Caption,
    Other,
}

/// What a line may hold, as bits of [`Traits::holds`].
pub mod holds {
    pub const NAME: usize = 1;
    pub const PHONE: usize = 2;
    pub const EMAIL: usize = 4;
    pub const ADDRESS: usize = 8;
    pub const ROLE: usize = 16;
    pub const LINK: usize = 32;
    pub const PROSE: usize = 64;
    pub const HEADER: usize = 128;
    pub const REACH: usize = PHONE | EMAIL;
}

/// The description of a line.
#[derive(Debug, Clone)]
pub struct Traits {
    pub line_kind: LineKind,
    pub holds: usize,
    /// How much its start is like a person's name, from 0 to 4.
    pub name_strength: usize,
    pub words: usize,
    /// Its first few words after any sign-off, folded.
    pub leading_words: Vec<String>,
    /// Its first e-mail address, in lower case.
    pub email: Option<String>,
    /// Stand for its first word and its last token.
    pub opening: Feature,
    pub ending: Feature,
    /// The shares of its words that are capitalised and that are common lower-case ones, and of its
    /// tokens that are numbers and marks.
    pub shares: [f32; 4],
}

struct ScannedWord {
    token: usize,
    folded: String,
    entry: Entry,
    is_lower: bool,
    is_capitalised: bool,
}

impl ScannedWord {
    fn band(&self, list: List) -> usize {
        self.entry.band(list)
    }

    /// Only ordinary words are features, so that a model holds no trace of a name.
    fn feature(&self) -> Feature {
        let is_name = self.band(List::GivenNames).max(self.band(List::Surnames)) > 0;
        let is_ordinary = self.band(List::CommonWords) >= if is_name { 5 } else { 1 }
            || self.entry.cue().is_some()
            || self.band(List::SignOffs) > 0;
        Feature::named("word").with_str(if is_ordinary { &self.folded } else { "" })
    }
}

/// A count on a coarse scale: 0, 1, 2, 3, 4-5, 6-8, 9-13, 14-22, more.
pub fn count_bucket(count: usize) -> usize {
    [0, 1, 2, 3, 5, 8, 13, 22].partition_point(|&limit| limit < count)
}

/// A line cut into tokens and words.
struct Scan<'a> {
    text: &'a str,
    tokens: Vec<Token>,
    words: Vec<ScannedWord>,
}

impl Traits {
    /// Describes `line`, and gives each feature that it has by itself to `note`.
    pub fn of(line: &str, mut note: impl FnMut(Feature)) -> Traits {
        let whole = line.trim();
        let scan = Scan::new(&whole[..whole.floor_char_boundary(READ_BYTES)]);
        let Scan { words, tokens, .. } = &scan;
        let (sign_off, sign_off_band) = scan.term(0, |entry| entry.band(List::SignOffs));
        let sign_off = if sign_off_band > 3 { sign_off } else { 0 };
        let name_strength = scan.name_strength(sign_off);
        let kinds = |kind| tokens.iter().filter(|token| token.kind == kind).count();
        let plain = words.iter().filter(|word| word.is_lower && word.band(List::CommonWords) > 2);
        let (plain, capitalised) =
            (plain.count(), words.iter().filter(|w| w.is_capitalised).count());
        let email = tokens.iter().find(|token| token.kind == Kind::Email);
        let (phones, has_time) = scan.numbers();
        let cue = scan.cue();
        let last = whole.chars().next_back().unwrap_or(' ');

        let lower = words.iter().filter(|word| word.is_lower).count();
        let is_sentence = matches!(last, '.' | '?' | '!' | '。' | '？' | '।' | '۔');
        let is_prose = (plain >= 3 || lower >= 5) && lower > capitalised
            || is_sentence
                && (lower >= 2 && lower >= capitalised || capitalised == 0 && words.len() > 4);
        let mut holds = scan.lexical_holds(&mut note);
        for (bit, is_held) in [
            (holds::NAME, name_strength >= 2),
            (holds::PHONE, phones > 0),
            (holds::EMAIL, email.is_some()),
            (holds::LINK, kinds(Kind::Link) > 0),
            (holds::PROSE, is_prose),
            (holds::HEADER, cue == Some((Cue::Header, true))),
        ] {
            holds |= if is_held { bit } else { 0 };
        }
        let has = |bits| holds & bits != 0;
        let line_kind = match () {
            _ if whole == "--" => LineKind::Dashes,
            _ if kinds(Kind::Mark) == tokens.len() => LineKind::Rule,
            _ if has(holds::HEADER) => LineKind::Header,
            _ if whole.ends_with("wrote:") || has_time && (last == ':' || !is_prose) => {
                LineKind::Stamp
            }
            _ if sign_off > 0 && words.len() <= sign_off + 1 && !has(holds::REACH) => {
                LineKind::SignOff
            }
            _ if is_prose => LineKind::Prose,
            _ if has(holds::NAME) && has(holds::REACH) => LineKind::Entry,
            _ if has(holds::PHONE) => LineKind::Phone,
            _ if has(holds::EMAIL) => LineKind::Email,
            _ if name_strength >= 3 => LineKind::Name,
            _ if has(holds::LINK) => LineKind::Link,
            _ if has(holds::ADDRESS) => LineKind::Address,
            _ if has(holds::ROLE) => LineKind::Role,
            _ if has(holds::NAME) => LineKind::Name,
            _ if words.len() == 1 && capitalised == 1 => LineKind::Word,
            _ if lower * 2 < words.len() => LineKind::Caption,
            _ => LineKind::Other,
        };

        let opening = words.first().map_or(Feature::named("no word"), ScannedWord::feature);
        let ending = Feature::named("ends").with(shape_of(last));
        let size = count_bucket(words.len());
        for (name, value) in [
            ("bytes", count_bucket(whole.len() / 8)),
            ("plain", count_bucket(plain)),
            ("phones", phones.min(3)),
            ("time", usize::from(has_time)),
            ("name", name_strength * 16 + size),
            ("sign-off", sign_off_band * 16 + count_bucket(words.len() - sign_off)),
            ("cue", cue.map_or(0, |(cue, colon)| 2 * (cue as usize + 1) + usize::from(colon))),
            (
                "wide gaps",
                count_bucket(tokens.iter().filter(|token| token.gap == Gap::Wide).count()),
            ),
            ("indent", count_bucket((line.len() - line.trim_start().len()).div_ceil(3))),
            ("starts", shape_of(whole.chars().next().unwrap_or(' '))),
            ("case", size * 16 + 4 * capitalised / words.len().max(1)),
            ("links", kinds(Kind::Email).min(3) * 4 + kinds(Kind::Link).min(3)),
        ] {
            note(Feature::named(name).with(value));
        }
        scan.note_tokens(&mut note);
        let share = |part: usize, whole: usize| part as f32 / whole.max(1) as f32;
        Traits {
            line_kind,
            holds,
            name_strength,
            words: words.len(),
            leading_words: words[sign_off..].iter().take(3).map(|w| w.folded.clone()).collect(),
            email: email.map(|token| token.text(scan.text).to_lowercase()),
            opening,
            ending,
            shares: [
                share(capitalised, words.len()),
                share(plain, words.len()),
                share(kinds(Kind::Number), tokens.len()),
                share(kinds(Kind::Mark), tokens.len()),
            ],
        }
    }
}

/// Letters stand for their case, digits for a digit, and pictographs for each other.
fn shape_of(c: char) -> usize {
    (match c {
        _ if c.is_uppercase() => 'A',
        _ if c.is_lowercase() => 'a',
        _ if c.is_numeric() => '0',
        _ if c.is_alphabetic() => 'x',
        '\u{2600}'..='\u{27bf}' | '\u{1f300}'.. => '☎',
        '。' | '।' | '۔' => '.',
        '：' => ':',
        _ => c,
    }) as usize
}

impl<'a> Scan<'a> {
    fn new(text: &'a str) -> Scan<'a> {
        let tokens = tokenize(text);
        let word = |(at, token): (usize, &Token)| {
            let written = token.text(text);
            let folded = fold(written);
            ScannedWord {
                token: at,
                entry: crate::lexicon::look_up(&folded),
                folded,
                is_lower: written.starts_with(char::is_lowercase),
                is_capitalised: written.starts_with(char::is_uppercase),
            }
        };
        let is_word = |token: &Token| matches!(token.kind, Kind::Word | Kind::Syllable);
        let words =
            tokens.iter().enumerate().filter(|(_, token)| is_word(token)).map(word).collect();
        Scan { text, tokens, words }
    }

    fn token_text(&self, at: usize) -> &str {
        self.tokens.get(at).map_or("", |token| token.text(self.text))
    }

    /// The longest term from word `start` to which `value` gives more than 0: its words and value.
    fn term(&self, start: usize, value: impl Fn(Entry) -> usize) -> (usize, usize) {
        let (mut walk, mut longest) = (Walk::new(), (0, 0));
        for (word, length) in self.words.iter().skip(start).zip(1..=LONGEST_TERM) {
            let Some(next) = walk.step(&word.folded) else { break };
            walk = next;
            if value(walk.entry()) > 0 {
                longest = (length, value(walk.entry()));
            }
        }
        longest
    }

    /// The cue that the line starts with, and whether a colon follows it.
    fn cue(&self) -> Option<(Cue, bool)> {
        let (length, value) = self.term(0, |entry| entry.cue().map_or(0, |cue| cue as usize + 1));
        let after = self.token_text(self.words[length.checked_sub(1)?].token + 1);
        let is_ruled = length > 1 && self.text.starts_with("--");
        Some((Cue::ALL[value - 1].0, is_ruled || after.starts_with([':', '：'])))
    }

    fn name_strength(&self, start: usize) -> usize {
        let cue = self.cue().filter(|&(cue, colon)| colon && cue != Cue::Header);
        let start = match cue {
            Some(_) => self.term(0, |entry| usize::from(entry.cue().is_some())).0,
            None => start,
        };
        let words = &self.words[start..];
        let Some(first) = words.first() else { return 0 };
        if self.tokens[first.token].kind == Kind::Syllable {
            let run = self.tokens[first.token..].iter().take_while(|t| t.kind == Kind::Syllable);
            let is_surname = self.term(start, |entry| entry.band(List::Surnames)).1 > 0;
            return if is_surname { 1 + usize::from((2..=5).contains(&run.count())) } else { 0 };
        }
        // A house number before the words makes them a street.
        if first.token == 1 && self.tokens[0].kind == Kind::Number {
            return 0;
        }
        let is_titled =
            first.band(List::Honorifics) > 3 && words.len() > 1 && first.folded.len() > 1;
        let is_part =
            |word: &&ScannedWord| word.folded.len() > 1 && word.band(List::NameParticles) < 4;
        let mut parts = words[usize::from(is_titled)..].iter().take(5).filter(is_part);
        let has_initial = first.folded.len() == 1 && self.token_text(first.token + 1) == ".";
        let Some(one) = parts.next() else { return 0 };
        let fit = |word: &ScannedWord, list| {
            let other = [List::CommonWords, List::JobWords, List::CompanyWords, List::LegalForms];
            let other = other.iter().map(|&list| word.band(list)).max().unwrap_or(0);
            match word.band(list) {
                0 => usize::from(other == 0 && !word.is_lower),
                band => usize::from(band + 2 >= other) + usize::from(band >= other.max(2)),
            }
        };
        let strength = match parts.next().filter(|two| two.is_lower == one.is_lower) {
            Some(two) => {
                let forwards = (fit(one, List::GivenNames), fit(two, List::Surnames));
                let backwards = (fit(one, List::Surnames), fit(two, List::GivenNames));
                let both = |(a, b): (usize, usize)| if a.min(b) == 0 { a.min(1) } else { a + b };
                both(forwards).max(both(backwards).saturating_sub(1))
            }
            None => fit(one, List::GivenNames) / 2,
        };
        let marked = if is_titled || has_initial { 2 } else { 0 };
        (strength + marked).min(4).saturating_sub(usize::from(one.is_lower))
    }

    /// How many phone numbers there are, and whether there is a time of day.
    fn numbers(&self) -> (usize, bool) {
        let is_time = |at: usize| {
            let minutes = self.token_text(at + 2);
            self.tokens[at].kind == Kind::Number
                && self.token_text(at).len() <= 2
                && self.token_text(at + 1) == ":"
                && minutes.len() == 2
                && minutes.starts_with(|c: char| c.is_ascii_digit())
        };
        // The lengths of the groups are known only for ASCII digits, and mean nothing in one group.
        let may_be_phone =
            |run: &str| is_phone(run) || !run.is_ascii() || run.len() == digits_in(run);
        let phones =
            digit_runs(self.text).into_iter().filter(|run| may_be_phone(&self.text[run.clone()]));
        (phones.count(), (0..self.tokens.len()).any(is_time))
    }

    /// Whether the word lists see a role or an address in the line.
    fn lexical_holds(&self, note: &mut impl FnMut(Feature)) -> usize {
        let mut best = [0; List::ALL.len()];
        for word in self.words.iter().filter(|word| !word.is_lower && word.folded.len() > 1) {
            word.entry.bands().for_each(|(list, band)| {
                best[list as usize] = best[list as usize].max(band);
            });
        }
        let is_long = usize::from(self.words.len() > 8);
        for (list, band) in best.iter().enumerate().filter(|(_, band)| **band > 0) {
            note(Feature::named("list").with(list).with(band / 3).with(is_long));
        }
        let any = |lists: &[List]| lists.iter().any(|&list| best[list as usize] > 3);
        let digits = self.tokens.iter().filter(|token| token.kind == Kind::Number);
        let longest_number = digits.map(|token| token.end - token.start).max().unwrap_or(0);
        let is_place = any(&[List::Cities, List::States, List::Countries]);
        let is_address = longest_number > 0 && any(&[List::StreetWords, List::UnitWords])
            || is_place && (4..=6).contains(&longest_number);
        let is_role =
            any(&[List::JobWords, List::CompanyWords, List::LegalForms, List::DepartmentWords]);
        usize::from(is_address) * holds::ADDRESS + usize::from(is_role) * holds::ROLE
    }

    /// Notes each word, mark and cue once, and the shape of the first tokens.
    fn note_tokens(&self, note: &mut impl FnMut(Feature)) {
        let mut features = Vec::with_capacity(self.tokens.len() + 4);
        for word in &self.words {
            features.push(word.feature());
            features
                .extend(word.entry.cue().map(|cue| Feature::named("has cue").with(cue as usize)));
        }
        let mut shape = Feature::named("shape");
        for (at, token) in self.tokens.iter().enumerate() {
            let text = token.text(self.text);
            let first = shape_of(text.chars().next().unwrap_or(' '));
            let length = (token.end - token.start).min(6);
            match token.kind {
                Kind::Mark => features.push(Feature::named("mark").with(first).with(length.min(3))),
                Kind::Number => features.push(Feature::named("digits").with(length)),
                Kind::Link | Kind::Email => {
                    let hints = ["list", "subscribe", "reply", "www.", "?", "linkedin"];
                    let held = hints.into_iter().filter(|hint| text.contains(hint));
                    features.extend(held.map(|hint| Feature::named("hint").with_str(hint)));
                    let slashes = text.matches('/').count().min(5);
                    features.push(Feature::named("slashes").with(slashes));
                }
                Kind::Word | Kind::Syllable => {}
            }
            if at < 4 {
                shape = shape.with(token.kind as usize).with(first);
                features.push(shape.with(usize::from(at + 1 == self.tokens.len())));
            }
        }
        features.sort_unstable();
        features.dedup();
        features.into_iter().for_each(note);
    }
}
