//! Rewrites phone numbers as `+15035550100`.
//!
//! A number without a calling code takes that of the contact. A wrong code is worse than none, so
//! the number is rewritten only if it is valid in exactly one of the countries that are possible.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use phonenumber::metadata::DATABASE;

use super::phone::{SUBSCRIBER_DIGITS, ascii_digits, dialled, is_plain, split_extension};
use super::plans;
use crate::contact::{Address, Label, Record};
use crate::lexicon::{calling_code, place_has};
use crate::text::fold;
use crate::{Error, Result};

/// E.164 allows 15 digits, and an international dialling prefix adds up to 5.
const MAX_DIGITS: usize = 20;

/// Country calling codes.
type Codes = BTreeSet<u16>;

static ALL_CODES: LazyLock<Codes> =
    LazyLock::new(|| DATABASE.iter().map(|plan| plan.country_code()).collect());

/// The option to write numbers in E.164. The numbering plans load on first use.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct E164 {
    assumed: Option<u16>,
}

impl E164 {
    /// Assumes `country` for a contact that shows none. It is a name in any language or an ISO code.
    pub fn assuming(country: &str) -> Result<E164> {
        let code = iso_calling_code(country).or_else(|| calling_code(country));
        code.map(|code| E164 { assumed: Some(code) }).ok_or_else(|| {
            Error::new(format!(
                "{country:?} is not one known country. Give a code such as US or DE."
            ))
        })
    }

    pub(super) fn country_evidence(self, record: &Record) -> CountryEvidence {
        let of_addresses: Codes = record.addresses().iter().flat_map(codes_of_address).collect();
        // With offices in two countries, another phone says nothing of where this one is.
        if record.addresses().len() > 1 && !of_addresses.is_empty() {
            return CountryEvidence([of_addresses, Codes::new(), Codes::new()]);
        }
        let labels = Label::fields().filter(|label| label.is_phone());
        let phones = labels.flat_map(|label| record.values(label));
        let of_phones = phones.filter_map(|phone| Some(parse(&ascii_digits(phone), None)?.0));
        CountryEvidence([of_addresses, of_phones.collect(), self.assumed.into_iter().collect()])
    }
}

/// The calling codes that a contact's addresses allow, those of its phones, and the assumed one.
/// The first set that is not empty decides, and the later ones only break a tie.
pub struct CountryEvidence([Codes; 3]);

impl CountryEvidence {
    /// `phone` in E.164, followed by its extension, if there is no doubt about it.
    pub fn rewrite(&self, phone: &str) -> Option<String> {
        let (_, number) = parse(phone, None).or_else(|| self.national(phone))?;
        Some(match split_extension(phone).1 {
            "" => number,
            extension => format!("{number} x{extension}"),
        })
    }

    fn national(&self, phone: &str) -> Option<(u16, String)> {
        let possible = self.0.iter().find(|codes| !codes.is_empty())?;
        let mut candidates: BTreeSet<_> =
            possible.iter().filter_map(|&code| parse(phone, Some(code))).collect();
        for codes in &self.0[1..] {
            if candidates.iter().any(|(code, _)| codes.contains(code)) {
                candidates.retain(|(code, _)| codes.contains(code));
            }
        }
        candidates.pop_first().filter(|_| candidates.is_empty())
    }
}

/// The calling code and the E.164 form of a valid number, as dialled in the country of `code`.
fn parse(phone: &str, code: Option<u16>) -> Option<(u16, String)> {
    let digits = dialled(phone);
    let has_plus = phone.trim_start_matches('(').starts_with('+');
    // In `030 55501234/35` the slash starts a second number, and joining them may give a valid one.
    let is_two = phone.rsplit_once('/').is_some_and(|it| dialled(it.0).len() > SUBSCRIBER_DIGITS);
    if !is_plain(phone) || is_two || digits.len() > MAX_DIGITS || has_plus == code.is_some() {
        return None;
    }
    let read = |digits: &str| match code {
        Some(code) => plans::read_national(digits, code),
        None => plans::read_international(digits),
    };
    // The zero of `+39 (0)35` belongs to the number. Most countries drop it, as a trunk prefix.
    let (code, national) = read(&dialled(&phone.replace("(0)", "0"))).or_else(|| read(&digits))?;
    Some((code, format!("+{code}{national}")))
}

fn iso_calling_code(country: &str) -> Option<u16> {
    Some(DATABASE.by_id(&fold(country).to_uppercase())?.country_code())
}

fn codes_of_address(address: &Address) -> Codes {
    let of_part = |part| -> Codes {
        let Some(place) = address.values(part).first() else { return Codes::new() };
        // As a country DE is Germany, though as a place it may also be Delaware.
        if let Some(code) = iso_calling_code(place).filter(|_| part == Label::Country) {
            return [code].into();
        }
        let place = fold(place);
        let is_there = |code: &u16| place_has(&place, &format!("+{code}")) == Some(true);
        ALL_CODES.iter().copied().filter(is_there).collect()
    };
    narrowed([Label::Country, Label::State, Label::City].map(of_part))
}

/// The first set that is not empty, intersected with each later set that overlaps it.
fn narrowed(evidence: [Codes; 3]) -> Codes {
    let narrow = |known: Codes, codes: Codes| match &known & &codes {
        _ if known.is_empty() => codes,
        shared if shared.is_empty() => known,
        shared => shared,
    };
    evidence.into_iter().fold(Codes::new(), narrow)
}
