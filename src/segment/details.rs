//! Finds the phone numbers and e-mail addresses of a line, without the contact grammar.
//!
//! They anchor the search for contacts, and those that reach no contact are the leftovers.

use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;

use super::names::entry_of;
use crate::contact::{Label, Record};
use crate::lexicon::Cue;
use crate::text::{Kind, PHONE_DIGITS, addresses, digit_runs, digits_in, is_phone, is_year};

/// A cue such as `Toll free` has at most this many words, and bytes.
const LONGEST_CUE: usize = 3;
const LONGEST_CUE_BYTES: usize = 40;

/// What a detail is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DetailKind {
    Email,
    Phone,
    Fax,
    /// Digits that may be a phone number, but are ungrouped or follow a cue such as `Meeting ID`.
    Number,
}

/// A way to reach someone.
#[derive(Debug, Clone)]
pub struct Detail {
    pub kind: DetailKind,
    pub bytes: Range<usize>,
    /// The same for all spellings: an address in lower case, or the last digits of a number.
    pub key: String,
    /// What the words before it announce.
    pub cue: Option<Cue>,
}

impl Detail {
    /// The label that it has by its kind and its cue.
    pub fn label(&self) -> Label {
        match (self.kind, self.cue) {
            (DetailKind::Email, _) => Label::Email,
            (DetailKind::Fax, _) => Label::Fax,
            (_, Some(Cue::Mobile)) => Label::Mobile,
            (_, Some(Cue::Home)) => Label::HomePhone,
            (_, Some(Cue::Direct)) => Label::DirectPhone,
            _ => Label::WorkPhone,
        }
    }

    /// Whether it is an e-mail address or a phone. Colleagues share faxes, so those tell less.
    pub fn is_main(&self) -> bool {
        matches!(self.kind, DetailKind::Email | DetailKind::Phone)
    }
}

/// The details of `line`, in order. `above` is the line before, which may be a caption for it.
pub fn details_in(line: &str, above: &str) -> Vec<Detail> {
    let mut details = Vec::new();
    let mut links = Vec::new();
    let has_number = digits_in(line) >= *PHONE_DIGITS.start();
    if line.contains('@') || has_number && line.contains('/') {
        for (bytes, kind) in addresses(line) {
            let host = line[bytes.clone()].rsplit('@').next().unwrap_or_default();
            let is_image = line[..bytes.start].ends_with("cid:");
            if kind == Kind::Email && host.contains('.') && !is_image {
                details.push(email(bytes.clone(), &line[bytes.clone()]));
            }
            links.push(bytes);
        }
    }
    details.extend(spelt_out_emails(line).into_iter().filter(|it| !overlaps_at(line, it)));
    for run in if has_number { digit_runs(line) } else { Vec::new() } {
        let next_link = links.get(links.partition_point(|link| link.end <= run.start));
        if next_link.is_none_or(|link| link.start >= run.end) {
            details.extend(phone(line, run, above));
        }
    }
    details.sort_by_key(|detail| detail.bytes.start);
    details
}

/// Whether a spelt-out address runs into a plain one, as in `write to us at ann.lee@example.org`.
fn overlaps_at(line: &str, detail: &Detail) -> bool {
    line[detail.bytes.end..].starts_with('@') || line[..detail.bytes.start].ends_with('@')
}

fn email(bytes: Range<usize>, address: &str) -> Detail {
    Detail { kind: DetailKind::Email, bytes, key: address.to_lowercase(), cue: None }
}

/// Addresses such as `ann [at] example.org` and `ann at example dot org`.
fn spelt_out_emails(line: &str) -> Vec<Detail> {
    const AT: &str = r" ?[(\[{<] ?(?:at|AT|At) ?[)\]}>] ?| [_-]?(?:at|AT)[_-]? ";
    const DOT: &str = r" ?[(\[{<] ?(?:dot|DOT|Dot) ?[)\]}>] ?| [_-]?(?:dot|DOT)[_-]? ";
    static PATTERNS: LazyLock<[Regex; 3]> = LazyLock::new(|| {
        let (word, dot) = ("[A-Za-z0-9_+-]+", format!(r"(?:{DOT}|\.)"));
        let address = format!("{word}(?:{dot}{word})*(?:{AT})(?:{word}{dot})+[A-Za-z]{{2,}}");
        [&address, AT, DOT].map(|source| Regex::new(source).expect("the pattern is valid"))
    });
    let is_disguise = |text: &str| {
        let marks = ["at]", "at)", "at}", "at>", "AT]", "AT)", "At]", "at ]", "_at_", "-at-"];
        marks.iter().chain(&[" dot ", " DOT ", " AT "]).any(|mark| text.contains(mark))
    };
    // A plain `at` is a disguise only where the address is all that the line says.
    let value = line.rsplit(": ").next().unwrap_or(line).trim();
    let is_alone = value.contains(" at ") && value.contains('.') && value.split(' ').count() == 3;
    if !is_alone && !is_disguise(line) {
        return Vec::new();
    }
    let [address, at, dot] = &*PATTERNS;
    let is_address = |text: &str| {
        is_disguise(text)
            || text == value
                && !text.contains("www.")
                && (text == text.to_lowercase() || line.contains(": "))
    };
    let found = address.find_iter(line).filter(|found| is_address(found.as_str()));
    found
        .map(|it| email(it.range(), &dot.replace_all(&at.replace(it.as_str(), "@"), ".")))
        .collect()
}

fn phone(line: &str, bytes: Range<usize>, above: &str) -> Option<Detail> {
    let (before, number, after) = (&line[..bytes.start], &line[bytes.clone()], &line[bytes.end..]);
    let after = &after[..after.floor_char_boundary(LONGEST_CUE_BYTES)];
    let is_captioned = !before.contains(char::is_alphanumeric) && digits_in(above) == 0;
    let marked_after = after.trim_start().strip_prefix('(').and_then(|it| it.get(..it.find(')')?));
    let cue = marked_after
        .and_then(|word| entry_of(word).cue())
        .or_else(|| cue_before(if is_captioned { above } else { before }));
    let is_cued = cue.is_some_and(|cue| cue as usize <= Cue::Pager as usize);
    let ascii = |c: char| if c.is_numeric() && !c.is_ascii() { '5' } else { c };
    let shape: String = number.chars().map(ascii).collect();
    let mut groups = shape.split(|c: char| !c.is_ascii_digit()).filter(|it| !it.is_empty());
    let is_grouped = groups.clone().count() > 1 || number.starts_with('+');
    let is_part_of_code = before.ends_with(['$', '€', '£', '#', '_', '=', ',']) && !is_cued
        || before.ends_with(|c: char| c.is_ascii_alphabetic())
            && number.starts_with(char::is_numeric)
            && !is_cued
        || after.starts_with(['%', '_', '#'])
        || after.starts_with(|c: char| c.is_ascii_uppercase() && c != 'X')
            && !after.contains(':')
            && !is_cued
        || after.starts_with([':', ','])
            && after[1..].starts_with(|c: char| c.is_ascii_digit())
            && !is_cued;
    let has_shape = is_phone(&shape) || shape.starts_with('+') || is_cued && !is_year(&shape);
    if is_part_of_code
        || starts_with_date(&shape) && (is_captioned || !is_cued)
        || !has_shape
        || groups.all(is_year)
        || digits_in(number) > *PHONE_DIGITS.end()
    {
        return None;
    }
    let kind = match cue {
        Some(Cue::Fax) => DetailKind::Fax,
        Some(Cue::Other) => DetailKind::Number,
        _ if is_cued || is_grouped || number.starts_with('0') => DetailKind::Phone,
        _ => DetailKind::Number,
    };
    Some(Detail { kind, key: last_digits(number), bytes, cue })
}

/// Whether the first word is a date with two like marks, as in `02/24/22 - 4 p.m.`.
fn starts_with_date(number: &str) -> bool {
    let first = number.split([' ', '（']).next().unwrap_or_default();
    let lengths = |mark| first.split(mark).map(str::len).collect::<Vec<_>>();
    ['/', '-']
        .into_iter()
        .any(|mark| matches!(lengths(mark)[..], [1 | 2, 1 | 2, 2 | 4] | [4, 1 | 2, 1 | 2]))
}

/// The cue that `text` ends with. An assistant's number is a phone, so that cue does not count.
fn cue_before(text: &str) -> Option<Cue> {
    let text = &text[text.ceil_char_boundary(text.len().saturating_sub(LONGEST_CUE_BYTES))..];
    let text = text.rsplit(|c: char| c.is_numeric() || "|,;".contains(c)).next()?;
    let words: Vec<&str> = text.split_whitespace().collect();
    let words = &words[words.len().saturating_sub(LONGEST_CUE)..];
    let endings = (0..words.len()).map(|start| words[start..].concat());
    // In `Fax number` and `Fax no.` the first word says more than the last.
    let mut terms = endings.chain(words.iter().rev().skip(1).take(1).map(|word| word.to_string()));
    let is_person =
        |term: &str| ["ass", "sec", "sek"].iter().any(|it| term.to_lowercase().starts_with(it));
    terms.find_map(|term| entry_of(&term).cue().filter(|_| !is_person(&term)))
}

/// The last digits of a number, which are the same with and without its calling code.
pub fn last_digits(number: &str) -> String {
    let digits = number.chars().filter(|c| c.is_numeric());
    digits.skip(digits_in(number).saturating_sub(*PHONE_DIGITS.start())).collect()
}

/// The [`Detail::key`] of a phone field, whose extension does not count.
pub fn phone_key(value: &str) -> Option<String> {
    digit_runs(value).first().map(|run| last_digits(&value[run.clone()]))
}

/// The keys of a record's e-mail addresses and of its numbers with one of the labels.
pub fn keys_of(record: &Record, is_wanted: fn(Label) -> bool) -> Vec<String> {
    let phones = Label::fields().filter(|&label| label.is_phone() && is_wanted(label));
    let phones = phones.flat_map(|label| record.values(label)).filter_map(phone_key);
    record.values(Label::Email).into_iter().map(str::to_lowercase).chain(phones).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn details_are_told_from_other_digits_and_words() {
        for (line, expected) in [
            ("T: (503) 555-0100 x12, Fax no. 555-0101", "Phone 5550100|Fax 5550101"),
            ("020 7946 0321 (fax) <Ann@Example.org>", "Fax 9460321|Email ann@example.org"),
            ("ann [at] example [dot] org", "Email ann@example.org"),
            ("Meeting ID: 555 012 3456", "Number 0123456"),
            ("Find us at example.org, 2021 2020 2019", ""),
            ("$1 250 000 on 2024-03-01 at https://example.org/5550100123", ""),
        ] {
            let found =
                details_in(line, "").into_iter().map(|it| format!("{:?} {}", it.kind, it.key));
            assert_eq!(found.collect::<Vec<_>>().join("|"), expected, "{line}");
        }
    }
}
