//! Undoes what spreadsheets and their users do to a cell.

use std::borrow::Cow;
use std::sync::LazyLock;

use regex::Regex;

use crate::tables::Content;

/// Removes the apostrophe that keeps a cell from running as a formula, and the `="…"` that keeps
/// it from becoming a number.
pub fn unguarded(cell: &str) -> Cow<'_, str> {
    static GUARD: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r#"(^|[;\t]"*)'(\s*[-=+@＝＋－＠])"#).expect("it is valid"));
    match cell.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')) {
        Some(text) if !text.contains('"') => text.into(),
        _ if cell.contains('\'') => GUARD.replace_all(cell, "$1$2"),
        _ => cell.into(),
    }
}

/// Whether a cell only says that there is no value.
pub fn is_placeholder(cell: &str) -> bool {
    const WORDS: [&str; 9] =
        ["n/a", "N/A", "n.a.", "NULL", "NaN", "#N/A", "#REF!", "#VALUE!", "(blank)"];
    !cell.contains(char::is_alphanumeric) || WORDS.contains(&cell)
}

/// A phone number or a postcode that a spreadsheet may have taken for a number. It is `None` if
/// digits were lost, as in `4.47701E+11`.
pub fn restored_digits(cell: &str) -> Option<Cow<'_, str>> {
    static NUMBER: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"^(?:(\+?[0-9]{4,})[.,]00?|([0-9])(?:[.,]([0-9]+))?[Ee]\+([0-9]{1,2})|([0-9])[.,]([0-9]+)[Ee]([0-9]{1,2}))$")
            .expect("it is valid")
    });
    let cell = cell.strip_prefix('\'').unwrap_or(cell);
    static THOUSANDS: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"^[0-9]{1,3}(?:,[0-9]{3})+$").expect("it is valid"));
    if THOUSANDS.is_match(cell) {
        return Some(cell.replace(',', "").into());
    }
    let Some(found) = NUMBER.captures(cell) else { return Some(cell.into()) };
    let parts: Vec<&str> = found.iter().skip(1).flatten().map(|part| part.as_str()).collect();
    match parts[..] {
        [whole] => Some(whole.into()),
        [first, rest, exponent] if exponent.parse() == Ok(rest.len()) => {
            Some([first, rest].concat().into())
        }
        _ => None,
    }
}

/// The numbers of a cell. It is split only where every part is a whole number.
pub fn phones(cell: &str) -> Vec<&str> {
    let mut phones = vec![cell];
    for separator in ["\n", ";", "|", ",", "/", " or "] {
        let split = |phone| {
            let parts: Vec<&str> =
                str::split(phone, separator).map(str::trim).filter(|it| !it.is_empty()).collect();
            // Around the slash of `+49 33203/5550100`, only one side is a number.
            let is_number = |part: &&str| Content::of(part) == Content::Phone;
            let is_area_code = separator == "/"
                && !phone.contains(" / ")
                && parts.iter().any(|part| part.bytes().filter(u8::is_ascii_digit).count() < 9);
            if !is_area_code && parts.iter().all(is_number) { parts } else { vec![phone] }
        };
        phones = phones.into_iter().flat_map(split).collect();
    }
    phones
}

/// The addresses of a cell, without brackets or `mailto:`, and whether it holds nothing else.
pub fn emails(cell: &str) -> (Vec<&str>, bool) {
    let words = || {
        cell.split(|c: char| c.is_whitespace() || ",;|<>()\"".contains(c))
            .filter(|it| it.contains(char::is_alphanumeric))
    };
    let addresses =
        words().map(|word| word.trim_start_matches("mailto:").trim_matches(['[', ']', '.']));
    let addresses: Vec<&str> =
        addresses.filter(|word| Content::of(word) == Content::Email).collect();
    let is_disguised = cell.contains('@')
        || cell.contains(" at ")
        || cell.contains("[at]")
        || cell.contains("(at)");
    if addresses.is_empty() && is_disguised {
        return (vec![cell], true);
    }
    let is_all = addresses.len() == words().count();
    (addresses, is_all)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_are_restored_only_if_all_are_there() {
        for (cell, digits) in [
            ("4155550177.0", Some("4155550177")),
            ("4.155550177E+09", Some("4155550177")),
            ("89,501", Some("89501")),
            ("'02134", Some("02134")),
            ("503.555.0100", Some("503.555.0100")),
            ("4.47701E+11", None),
            ("4,47701E+11", None),
        ] {
            assert_eq!(restored_digits(cell).as_deref(), digits, "{cell}");
        }
    }

    #[test]
    fn a_cell_is_split_only_between_whole_values() {
        assert_eq!(phones("503-555-0100 / 503-555-0101; 555-0102").len(), 3);
        for cell in ["503-555-0100, ext. 12", "+49 33203/5550100", "503-555-0100/0101"] {
            assert_eq!(phones(cell), [cell]);
        }
        assert_eq!(
            emails("a@example.org, mailto:b@example.org"),
            (vec!["a@example.org", "b@example.org"], true)
        );
        assert_eq!(emails("Ann <a@example.org>"), (vec!["a@example.org"], false));
    }
}
