//! Gives values that are in all capitals or all small letters their usual case.
//!
//! A word in mixed case is as its owner wrote it, and is never changed. Nor is a value that the
//! user typed.

use super::{Draft, Label, Reading};
use crate::lexicon::{List, look_up};
use crate::text::fold;

/// Words with a case of their own, wherever they stand outside a person's name.
const SPELLINGS: &str = "PhD DPhil MPhil EdD PsyD PharmD MSc BSc MEng BEng CEng MBA Jr Sr Esq Ltd Inc \
    Corp Co GmbH Pty Pvt LLC LLP PLC CEO CFO COO CIO CTO CMO CISO EVP IT QA UX UI AI PO NE SE UK USA \
    EU EMEA APAC LATAM II III IV St Rd Dr Blvd Pkwy Hwy Mt Ft Ct Ln Pl Sq Bldg Str Mgr";
/// Words that stay small inside a title, a company's name or a place.
const SMALL_WORDS: &str =
    "of and the for at in on upon to de du des del la le et y und für am an der im di da";
/// Parts of a surname that stay small when more of it follows.
const PARTICLES: &str =
    "van von der den ter ten de del della di da das dos du la le zu bin binti y";
/// `Mac` is a prefix in these, and not in Macy, Machado or Mackay.
const MAC_NAMES: &str =
    "macdonald macgregor macleod macarthur macdougall macmillan macpherson macneil maclean";
/// The longest word that is taken for an abbreviation, if no list knows it as anything else.
const MAX_ABBREVIATION: usize = 4;

/// Mends the fields of `reading` that come from the text or the sender.
pub fn mend(draft: &Draft, reading: &mut Reading) {
    let added = reading.spans.len()..reading.spans.len() + draft.additions.len();
    for (at, field) in reading.fields.iter_mut().enumerate() {
        let is_respelt = reading.spans.get(at).is_some_and(|span| {
            draft.respellings.iter().any(|it| (it.start, it.end) == (span.start, span.end))
        });
        if !is_respelt && !added.contains(&at) {
            field.value = mended_case(field.label, &field.value);
        }
    }
}

/// `value` in its usual case.
pub fn mended_case(label: Label, value: &str) -> String {
    let is_short_code = value.chars().filter(|c| c.is_alphabetic()).count() <= 3;
    match label {
        _ if label.is_phone() || label == Label::Im => value.into(),
        // The path of a link may depend on its case.
        Label::Web
            if value
                .rsplit("//")
                .next()
                .is_some_and(|it| it.trim_end_matches('/').contains('/')) =>
        {
            value.into()
        }
        Label::Email | Label::Web if is_mixed(value) => value.into(),
        Label::Email | Label::Web => value.to_lowercase(),
        Label::PostalCode => value.to_uppercase(),
        _ if is_mixed(value) && !label.is_name() => value.into(),
        Label::State | Label::Country if is_short_code => value.to_uppercase(),
        _ => {
            let is_part = |c: char| c.is_alphanumeric() || !c.is_ascii() && !"’–—".contains(c);
            let pieces: Vec<&str> = value.split_inclusive(|c| !is_part(c)).collect();
            let mut mended = String::new();
            for (at, piece) in pieces.iter().enumerate() {
                let word = piece.trim_end_matches(|c| !is_part(c));
                let place = Place {
                    is_first: at == 0,
                    is_last: at + 1 == pieces.len(),
                    follows_apostrophe: mended.ends_with(['\'', '’']),
                    touches_ampersand: mended.ends_with('&') || piece.ends_with('&'),
                    is_value_mixed: is_mixed(value),
                };
                mended += &(mended_word(label, word, place) + &piece[word.len()..]);
            }
            mended
        }
    }
}

/// Where a word stands in its value.
#[derive(Clone, Copy)]
struct Place {
    is_first: bool,
    is_last: bool,
    follows_apostrophe: bool,
    touches_ampersand: bool,
    is_value_mixed: bool,
}

fn mended_word(label: Label, word: &str, place: Place) -> String {
    let small = word.replace('İ', "i").to_lowercase();
    let is_in = |list: &str| list.split(' ').any(|listed| listed == small);
    let spelling = SPELLINGS.split(' ').find(|listed| listed.to_lowercase() == small);
    match label {
        _ if is_mixed(word) || place.is_value_mixed && word == small => word.into(),
        _ if place.follows_apostrophe && small == "s" => small,
        Label::Suffix => spelling.map_or_else(|| word.to_uppercase(), String::from),
        Label::LastName | Label::MiddleName if is_in(PARTICLES) && !place.is_last => small,
        // Initials, as in `TJ`.
        Label::FirstName | Label::MiddleName | Label::Nickname if !has_vowel(&small) => {
            word.to_uppercase()
        }
        _ if label.is_name() => capitalised(word, &small),
        // `5th`, but `4B`.
        _ if word.starts_with(char::is_numeric) => {
            if ["st", "nd", "rd", "th"].contains(&small.trim_start_matches(char::is_numeric)) {
                small
            } else {
                word.to_uppercase()
            }
        }
        // `AT&T`, `R&D`.
        _ if place.touches_ampersand && word.len() <= 2 => word.to_uppercase(),
        _ if let Some(spelling) = spelling => spelling.into(),
        _ if is_in(SMALL_WORDS) && !place.is_first && !place.is_last => small,
        _ if is_abbreviation(label, word, &small, place) => word.to_uppercase(),
        _ => capitalised(word, &small),
    }
}

fn is_abbreviation(label: Label, word: &str, small: &str, place: Place) -> bool {
    let (entry, letters) = (look_up(&fold(word)), word.chars().count());
    let is_organisation = label == Label::Company && entry.band(List::Organisations) > 0;
    let is_word = [List::CommonWords, List::StreetWords, List::UnitWords, List::CompanyWords]
        .into_iter()
        .any(|list| entry.band(list) > 0);
    let is_name = [List::GivenNames, List::Surnames, List::Cities]
        .into_iter()
        .any(|list| entry.band(list) > 0);
    match letters {
        _ if !word.is_ascii() => false,
        _ if !has_vowel(small) || word.contains(char::is_numeric) => true,
        _ if label.is_address() || letters > MAX_ABBREVIATION => false,
        // `SAP` and `UPS` are words too.
        ..MAX_ABBREVIATION if is_organisation && place.is_first && place.is_last => true,
        // No list tells `NASA` from `NIKE`, so four capitals stay, and four small letters do not rise.
        MAX_ABBREVIATION if word == small => false,
        _ => !is_word && (is_organisation || !is_name),
    }
}

/// `word` with a capital first, and another after `Mc`.
fn capitalised(word: &str, small: &str) -> String {
    let prefix = match small {
        _ if MAC_NAMES.split(' ').any(|name| name == small) => "mac".len(),
        _ if small.starts_with("mc") => "mc".len(),
        _ => 0,
    };
    let mut capitalised = String::new();
    for (at, (written, small)) in word.chars().zip(small.chars()).enumerate() {
        if at == 0 || at == prefix {
            capitalised.extend(written.to_uppercase());
        } else {
            capitalised.push(small);
        }
    }
    capitalised
}

fn is_mixed(text: &str) -> bool {
    // `ß` has no everyday capital, so it stands in words of capitals too.
    text.contains(char::is_uppercase) && text.contains(|c: char| c.is_lowercase() && c != 'ß')
}

fn has_vowel(small: &str) -> bool {
    small.contains(|c: char| "aeiouy".contains(c) || !c.is_ascii())
}
