//! Phone numbers in the form that a phone dials rightly.
//!
//! An importer such as Android's keeps a leading plus, the digits, `,` for a pause and `;` for a
//! wait. It drops all else, so `555-0100 x12` would become one long number.

use super::phone::{SUBSCRIBER_DIGITS, split_extension};
use crate::text::digits_in;

/// Countries whose numbers keep their first zero after the calling code: Italy and San Marino.
const KEEP_ZERO: [&str; 2] = ["39", "378"];
/// A North American number with its leading 1. More letters in a vanity number are not dialled.
const VANITY_DIGITS: usize = 11;

/// `phone` with its plus first, no optional zero, a pause before its extension, and a wait before
/// anything else that follows the number.
pub fn for_dialling(phone: &str) -> String {
    let (number, extension) = split_extension(phone);
    let number = with_keypad_digits(number);
    let (first, rest) = number.split_at(end_of_first_number(&number));
    let mut dialled = with_plus_first(first.trim_end_matches([' ', '(', '-']));
    if let Some((code, national)) = dialled.split_once("(0)").filter(|it| digits_in(it.0) > 0) {
        let keeps_zero = KEEP_ZERO.contains(&code.trim().trim_start_matches(['+', '0']));
        let zero = if keeps_zero { "0" } else { "" };
        dialled = format!("{} {zero}{}", code.trim_end(), national.trim_start());
    }
    match rest.trim_start_matches([' ', '/']) {
        "" => {}
        rest if rest.starts_with([',', ';']) => dialled += rest,
        rest => dialled.extend([";", rest]),
    }
    if !extension.is_empty() {
        dialled.extend([",", extension]);
    }
    dialled
}

/// After a whole number, a slash or a word starts an alternative or a remark: `555-0100/0101`.
fn end_of_first_number(number: &str) -> usize {
    let mut digits = 0;
    let ends = |&(at, c): &(usize, char)| {
        digits += usize::from(c.is_ascii_digit());
        // In `+49 6221/555010` the slash follows the area code, and a whole line number follows it.
        let is_alternative = || digits > SUBSCRIBER_DIGITS + 1 || digits_in(&number[at..]) < 3;
        digits >= SUBSCRIBER_DIGITS && (c.is_alphabetic() || c == '/' && is_alternative())
    };
    number.char_indices().find(ends).map_or(number.len(), |(at, _)| at)
}

/// `(+44) 20` gives `+44 20`.
fn with_plus_first(number: &str) -> String {
    match number.strip_prefix(['(', '[']).map(str::trim_start).filter(|it| it.starts_with('+')) {
        Some(rest) => rest.replacen([')', ']'], " ", 1).replace("  ", " ").trim_end().into(),
        None => number.into(),
    }
}

/// `1-800-FLOWERS` gives `1-800-3569377`. Any other text stays as it is.
fn with_keypad_digits(number: &str) -> String {
    const KEYS: &[u8; 26] = b"22233344455566677778889999";
    let Some(first_letter) = number.find(|c: char| c.is_alphabetic()) else { return number.into() };
    let has_one = number.trim_start_matches(['+', '(']).starts_with('1');
    let length = VANITY_DIGITS - usize::from(!has_one);
    let is_vanity = (3..length - 1).contains(&digits_in(&number[..first_letter]))
        && number.bytes().filter(u8::is_ascii_alphanumeric).count() >= length
        && number.bytes().all(|it| it.is_ascii() && !it.is_ascii_lowercase())
        && (has_one || !number.starts_with(['+', '0']));
    if !is_vanity {
        return number.into();
    }
    let mut keyed = String::new();
    for byte in number.bytes() {
        if digits_in(&keyed) < length {
            let key = byte.is_ascii_uppercase().then(|| KEYS[usize::from(byte - b'A')]);
            keyed.push(char::from(key.unwrap_or(byte)));
        }
    }
    keyed
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_should_be_dialled_is() {
        for (written, dialled) in [
            ("(503) 555-0100", "(503) 555-0100"),
            ("+15035550100 x12", "+15035550100,12"),
            ("(+44) 20 7946 0000", "+44 20 7946 0000"),
            ("+44 (0)20 7946 0000 ext. 3", "+44 20 7946 0000,3"),
            ("+39 (0)35 555010", "+39 035 555010"),
            ("(0)20 7946 0000", "(0)20 7946 0000"),
            ("503-555-0100/0101", "503-555-0100;0101"),
            ("503-555-0100 or 0101", "503-555-0100;or 0101"),
            ("+49 33203/555010", "+49 33203/555010"),
            ("503-555-0100,12", "503-555-0100,12"),
            ("1-800-FLOWERS", "1-800-3569377"),
            ("800-555-HELP (4357)", "800-555-4357"),
            ("x12", "x12"),
        ] {
            assert_eq!(for_dialling(written), dialled);
        }
    }
}
