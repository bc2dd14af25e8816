//! Phone numbers as text. Nothing here loads the numbering plans, which only `e164` needs.

use std::sync::LazyLock;

use regex::Regex;

/// The fewest digits that tell one line from another.
pub const SUBSCRIBER_DIGITS: usize = 7;

/// A calling code has up to three digits, and some countries add one for mobiles.
const MAX_PREFIX_DIGITS: usize = 4;

/// `text` with the digits of every script, full-width forms and dashes turned into ASCII.
pub fn ascii_digits(text: &str) -> String {
    let ascii = |c: char| match c {
        _ if c.is_ascii() => c,
        '\u{ff01}'..='\u{ff5e}' => char::from((c as u32 - 0xfee0) as u8),
        '\u{2010}'..='\u{2015}' | '\u{2212}' => '-',
        _ if c.is_numeric() => decimal_digit(c).unwrap_or(c),
        _ => c,
    };
    text.chars().map(ascii).collect()
}

/// Unicode encodes each script's digits as a run from zero to nine, and some runs adjoin.
fn decimal_digit(c: char) -> Option<char> {
    static DIGIT: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"\d").expect("it is valid"));
    let is_digit = |c: &char| DIGIT.is_match(c.encode_utf8(&mut [0; 4]));
    let run = ('\0'..=c).rev().take_while(is_digit).count() as u32;
    char::from_digit(run.checked_sub(1)? % 10, 10)
}

/// The number, and the digits of its extension: `555-0100 ext. 12` gives `555-0100` and `12`.
pub fn split_extension(phone: &str) -> (&str, &str) {
    const CUES: [&str; 16] = [
        "x",
        "ex",
        "ext",
        "extn",
        "extension",
        "#",
        "app",
        "dw",
        "poste",
        "int",
        "interno",
        "ramal",
        "anexo",
        "доб",
        "内線",
        "转",
    ];
    let whole = phone.trim_end_matches(')');
    let before_digits = whole.trim_end_matches(|c: char| c.is_ascii_digit());
    let with_cue = before_digits.trim_end_matches([' ', '.', ':', '=']);
    let before_cue = with_cue.trim_end_matches(|c: char| c.is_alphabetic() || c == '#');
    let number = before_cue.trim_end_matches([' ', ',', ';', '(', '-', '/']);
    let (cue, extension) = (&with_cue[before_cue.len()..], &whole[before_digits.len()..]);
    if !number.is_empty() && !extension.is_empty() && CUES.contains(&&*cue.to_lowercase()) {
        (number, extension)
    } else {
        (phone, "")
    }
}

/// Whether `phone` is only a `+`, digits, their usual separators and perhaps an extension. A
/// spreadsheet may take that for arithmetic, but it can call no function.
pub fn is_plain(phone: &str) -> bool {
    let number = split_extension(phone).0.trim_start_matches('(');
    let rest = number.strip_prefix('+').unwrap_or(number);
    !rest.starts_with('-')
        && rest.contains(|c: char| c.is_ascii_digit())
        && rest.chars().all(|c| c.is_ascii_digit() || " ().-/".contains(c))
}

/// The digits of a number, without its extension or the optional zero of `+44 (0)20`.
pub fn dialled(phone: &str) -> String {
    let phone = ascii_digits(phone).replace("(0)", "");
    split_extension(&phone).0.chars().filter(char::is_ascii_digit).collect()
}

/// Whether two results of [`dialled`] differ only by a calling code or a trunk prefix.
pub fn same_line(a: &str, b: &str) -> bool {
    let (a, b) = (a.trim_start_matches('0'), b.trim_start_matches('0'));
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    let may_lack_code =
        short.len() >= SUBSCRIBER_DIGITS && long.len() - short.len() <= MAX_PREFIX_DIGITS;
    !short.is_empty() && (short == long || (may_lack_code && long.ends_with(short)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_of_any_script_become_ascii() {
        assert_eq!(ascii_digits("০১৯ ०९ ۰۹ ٠٩ ౦౯ ๐๙ 𝟘𝟡"), "019 09 09 09 09 09 09");
        assert_eq!(ascii_digits("＋８１（３）５５５５−０１００ ½"), "+81(3)5555-0100 ½");
    }

    #[test]
    fn extensions_are_split_off_only_after_a_cue() {
        for phone in ["555-0100 x12", "555-0100x12", "555-0100, Ext. 12", "555-0100 (ext 12)"] {
            assert_eq!(split_extension(phone), ("555-0100", "12"));
        }
        for phone in ["555-0100", "555-0100 or 0101", "x12", ""] {
            assert_eq!(split_extension(phone), (phone, ""));
        }
    }

    #[test]
    fn a_line_is_the_same_with_or_without_its_calling_code() {
        let same = |a, b| same_line(&dialled(a), &dialled(b));
        assert!(same("+44 (0)20 7946 0000", "020 7946 0000 x3"));
        assert!(same("+1 503 555 0100", "(503) 555-0100"));
        assert!(!same("(541) 555-0100", "(503) 555-0100"));
        assert!(!same("0100", "555-0100") && !same("none", "unknown"));
    }
}
