//! Rewrites phone numbers as `+15035550100`.
//!
//! A number without a calling code takes that of the contact. A wrong code is worse than none, so
//! the number is rewritten only if it is valid in exactly one of the countries that are possible.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use phonenumber::country::Id;
use phonenumber::metadata::DATABASE;

use super::phone::{SUBSCRIBER_DIGITS, ascii_digits, dialled, is_plain, split_extension};
use crate::contact::{Address, Label, Record};
use crate::lexicon::{calling_code, place_has};
use crate::text::fold;
use crate::{Error, Result};

type Codes = BTreeSet<u16>;

static ALL_CODES: LazyLock<Codes> =
    LazyLock::new(|| DATABASE.iter().map(|plan| plan.country_code()).collect());

/// The wish for E.164 numbers. The numbering plans load when it is first put to use.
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

    pub(super) fn whereabouts(self, record: &Record) -> Whereabouts {
        let of_addresses: Codes = record.addresses().iter().flat_map(codes_of_address).collect();
        // With offices in two countries, another phone says nothing of where this one is.
        if record.addresses().len() > 1 && !of_addresses.is_empty() {
            return Whereabouts([of_addresses, Codes::new(), Codes::new()]);
        }
        let labels = Label::fields().filter(|label| label.is_phone());
        let phones = labels.flat_map(|label| record.values(label));
        let of_phones = phones.filter_map(|phone| Some(parse(&ascii_digits(phone), None)?.0));
        Whereabouts([of_addresses, of_phones.collect(), self.assumed.into_iter().collect()])
    }
}

/// The calling codes that a contact's addresses allow, those of its phones, and the assumed one.
/// The first that says anything decides, and the later ones only break a tie.
pub struct Whereabouts([Codes; 3]);

impl Whereabouts {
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
        let mut readings: BTreeSet<_> =
            possible.iter().filter_map(|&code| parse(phone, Some(code))).collect();
        for clue in &self.0[1..] {
            if readings.iter().any(|(code, _)| clue.contains(code)) {
                readings.retain(|(code, _)| clue.contains(code));
            }
        }
        readings.pop_first().filter(|_| readings.is_empty())
    }
}

/// The calling code and the E.164 form of a valid number, as dialled in the country of `code`.
fn parse(phone: &str, code: Option<u16>) -> Option<(u16, String)> {
    let digits = dialled(phone);
    let has_plus = phone.trim_start_matches('(').starts_with('+');
    // In `030 55501234/35` the slash starts a second number, and joining them may give a valid one.
    let is_two = phone.rsplit_once('/').is_some_and(|it| dialled(it.0).len() > SUBSCRIBER_DIGITS);
    if !is_plain(phone) || is_two || digits.len() > 20 || has_plus == code.is_some() {
        return None;
    }
    let number = match code {
        Some(code) => {
            let region: Id = DATABASE.region(&code)?.first()?.parse().ok()?;
            phonenumber::parse(Some(region), digits)
        }
        None => phonenumber::parse(None, format!("+{digits}")),
    };
    let number = number.ok().filter(phonenumber::is_valid)?;
    Some((number.code().value(), number.format().mode(phonenumber::Mode::E164).to_string()))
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

/// The first clue that says anything, narrowed by each later one that agrees with it.
fn narrowed(clues: [Codes; 3]) -> Codes {
    let narrow = |known: Codes, clue: Codes| match &known & &clue {
        _ if known.is_empty() => clue,
        shared if shared.is_empty() => known,
        shared => shared,
    };
    clues.into_iter().fold(Codes::new(), narrow)
}
