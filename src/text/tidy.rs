//! Removes from users' text what nobody can see, before it is stored or printed.

use unicode_normalization::UnicodeNormalization;

/// Whether `c` is a zero-width space, soft hyphen, byte-order mark or direction control.
///
/// The zero-width joiner and non-joiner do not count: they change how Indic scripts are spelt.
pub fn is_invisible(c: char) -> bool {
    matches!(c, '\u{ad}' | '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}')
}

/// A value as a form holds it: composed accents, single plain spaces, nothing invisible.
pub fn tidy(text: &str) -> String {
    let is_space = |c: char| c.is_whitespace() || c.is_control();
    let mut tidied = String::with_capacity(text.len());
    for word in text.split(is_space).filter(|word| !word.chars().all(is_invisible)) {
        if !tidied.is_empty() {
            tidied.push(' ');
        }
        if word.is_ascii() {
            tidied.push_str(word);
        } else {
            tidied.extend(word.chars().filter(|&c| !is_invisible(c)).nfc());
        }
    }
    tidied
}

/// `text` made safe for a terminal: control characters other than line feeds become `�`, and
/// direction controls are dropped.
pub fn printable(text: &str) -> String {
    let shown = |c: char| match c {
        '\t' => ' ',
        _ if c.is_control() && c != '\n' => '\u{fffd}',
        _ => c,
    };
    text.chars().filter(|&c| !is_invisible(c)).map(shown).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tidy_composes_accents_and_drops_the_invisible() {
        assert_eq!(tidy(" Jose\u{301}\u{a0} \u{200b} Ru\u{200b}iz\t"), "José Ruiz");
    }

    #[test]
    fn printable_defuses_escapes_and_direction_controls() {
        assert_eq!(printable("a\u{1b}[2J\u{202e}b\n"), "a\u{fffd}[2Jb\n");
    }
}
