//! The features of single tokens. The token scorers look at the neighbours themselves.

use super::block::{Block, Shape};
use super::internet::InternetAddress;
use super::{bucket, feature};
use crate::learn::Feature;
use crate::lexicon::{List, look_up};
use crate::text::{Gap, Kind};
use std::ops::Range;

/// Calls `visit` with the features of each token in turn.
pub fn token_features(block: &Block, mut visit: impl FnMut(&[Feature])) {
    let (surroundings, mut out) = (Surroundings::new(block), Vec::with_capacity(64));
    for token in 0..block.len() {
        out.clear();
        own_features(block, token, &mut out);
        if block.tokens[token].kind != Kind::Mark {
            surroundings.features(block.tokens[token].line, &mut out);
        }
        visit(&out);
    }
}

/// What the block as a whole says about each of its lines.
struct Surroundings {
    /// The ending of the first e-mail address or link, which hints at the country's conventions.
    ending: Option<Feature>,
    /// For each line, how strongly it names an organisation, and the most that any line above and
    /// any line below does. An institute is the company unless its parent is named.
    organisations: Vec<[usize; 3]>,
}

impl Surroundings {
    fn new(block: &Block) -> Surroundings {
        let address = (0..block.len())
            .find(|&token| matches!(block.tokens[token].kind, Kind::Email | Kind::Link));
        let ending = address.map(|token| {
            feature!("block ending")
                .with_str(&InternetAddress::new(block.text_of(token), None).ending)
        });
        let strength = |line: &Range<usize>| {
            let words = block.words[line.clone()].iter().flat_map(|word| [word.entry, word.tail]);
            words.map(|entry| entry.band(List::CompanyWords)).max().unwrap_or(0)
        };
        let mut organisations: Vec<_> =
            block.lines.iter().map(|line| [strength(line), 0, 0]).collect();
        for line in 1..organisations.len() {
            let [own, above, _] = organisations[line - 1];
            organisations[line][1] = own.max(above);
        }
        for line in (1..organisations.len()).rev() {
            let [own, _, below] = organisations[line];
            organisations[line - 1][2] = own.max(below);
        }
        Surroundings { ending, organisations }
    }

    fn features(&self, line: usize, out: &mut Vec<Feature>) {
        let [own, above, below] = self.organisations[line];
        out.extend(self.ending);
        out.extend([
            feature!("organisations").with(own / 2).with(above.max(below) / 2),
            feature!("lines below").with((self.organisations.len() - line).min(4)),
        ]);
    }
}

fn own_features(block: &Block, token: usize, out: &mut Vec<Feature>) {
    let word = &block.words[token];
    let gap_after = block.words.get(token + 1).map_or(Gap::Paragraph, |next| next.gap);
    let cases = usize::from(block.cases.0) * 2 + usize::from(block.cases.1);
    let (line, line_number) = (block.line_of(token), block.tokens[token].line);
    out.extend([
        word.name,
        feature!("shape").with(word.shape as usize).with(cases),
        feature!("gap before").with(word.gap as usize),
        feature!("gap after").with(gap_after as usize),
        feature!("line").with(line_number.min(6)).with(usize::from(block.lines.len() == 1)),
        feature!("line length").with(bucket(line.len())),
    ]);
    out.extend(block.agreement[token].ways().map(|way| feature!("agrees").with(way)));
    out.extend(word.cue.map(|cue| feature!("cue").with(cue as usize)));
    if word.run_digits > 0 {
        out.push(feature!("digits in run").with(word.run_digits.min(16)));
    }
    match block.tokens[token].kind {
        Kind::Word | Kind::Syllable => spelling_features(block, token, out),
        Kind::Number if word.first_char == '0' => out.push(feature!("leading zero")),
        Kind::Number if is_year(block.text_of(token)) => out.push(feature!("year")),
        Kind::Email | Kind::Link => address_features(block, token, out),
        Kind::Number | Kind::Mark => {}
    }
    lexicon_features(block, token, out);
}

fn is_year(digits: &str) -> bool {
    digits.len() == 4 && ("1900".."2040").contains(&digits)
}

fn spelling_features(block: &Block, token: usize, out: &mut Vec<Feature>) {
    let folded = block.folded(token..token + 1);
    let length = folded.chars().count();
    out.push(
        feature!("length")
            .with(bucket(length))
            .with(usize::from(block.words[token].shape == Shape::Upper)),
    );
    if !block.text_of(token).is_ascii() {
        let script = match block.words[token].first_char as usize {
            0..0x250 => 0,
            0x3400..0xa000 => 1,
            0xac00..0xd7b0 | 0x1100..0x1200 => 2,
            other => other >> 7,
        };
        out.push(feature!("script").with(script));
    }
    if block.tokens[token].kind == Kind::Syllable {
        if token > 0 && block.words[token].gap == Gap::Glued {
            out.push(
                feature!("pair").and(block.words[token - 1].name).and(block.words[token].name),
            );
        }
        return;
    }
    let starts = || folded.char_indices().map(|(byte, _)| byte);
    for letters in [3, 5].into_iter().filter(|&letters| letters < length) {
        out.extend(starts().nth(letters).map(|end| feature!("prefix").with_str(&folded[..end])));
    }
    for letters in (1..=4).filter(|&letters| letters < length) {
        out.extend(
            starts()
                .nth_back(letters - 1)
                .map(|start| feature!("suffix").with_str(&folded[start..])),
        );
    }
}

fn address_features(block: &Block, token: usize, out: &mut Vec<Feature>) {
    let text = block.text_of(token);
    let locator = InternetAddress::new(text, None);
    out.push(feature!("ending").with_str(&locator.ending));
    if block.tokens[token].kind == Kind::Link {
        let opening = usize::from(text.contains("://")) * 2 + usize::from(text.contains("www."));
        out.push(feature!("site").with_str(&locator.domain));
        out.push(
            feature!("link form")
                .with(opening)
                .with(usize::from(text.starts_with(char::is_uppercase))),
        );
        out.push(feature!("path length").with(bucket(locator.path.len().div_ceil(6))));
        out.extend(
            text.chars()
                .filter(|c| matches!(c, '~' | '?'))
                .take(1)
                .map(|c| feature!("path mark").with(c as usize)),
        );
        out.extend(locator.path.get(..6).map(|start| feature!("path").with_str(start)));
        let path =
            text.rsplit("://").next().and_then(|rest| rest.split_once('/')).map_or("", |it| it.1);
        let steps = path.split('/').filter(|step| !step.is_empty()).count();
        out.push(feature!("path depth").with(steps.min(5)));
        let words = path.split(|c: char| !c.is_ascii_lowercase()).filter(|word| word.len() > 1);
        let is_no_name = |word: &&str| look_up(word).band(List::GivenNames) < 4;
        out.extend(
            words.rev().filter(is_no_name).take(6).map(|word| feature!("in path").with_str(word)),
        );
    }
}

/// A band is given both as itself and as bare membership, so that rare bands share what is learned.
fn lexicon_features(block: &Block, token: usize, out: &mut Vec<Feature>) {
    let word = &block.words[token];
    for (list, band) in word.entry.bands() {
        out.extend([
            feature!("list").with(list as usize),
            feature!("band").with(list as usize).with(band),
        ]);
    }
    out.extend(word.tail.bands().map(|(list, _)| feature!("tail").with(list as usize)));
    if block.tokens[token].kind == Kind::Word && !word.entry.is_known() {
        out.push(feature!("unknown word"));
    }
    let before = out.len();
    for phrase in block
        .phrases_from(block.line_of(token).start.max(token.saturating_sub(10))..token + 1)
        .iter()
        .filter(|phrase| phrase.tokens.contains(&token))
    {
        let place = usize::from(token == phrase.tokens.start)
            + 2 * usize::from(token + 1 == phrase.tokens.end);
        for (list, band) in phrase.entry.bands() {
            let feature = feature!("in phrase").with(list as usize).with(place).with(band / 4);
            if !out[before..].contains(&feature) {
                out.push(feature);
            }
        }
    }
}
