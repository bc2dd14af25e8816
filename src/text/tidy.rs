//! Removes from users' text what nobody can see, before it is stored or printed.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

/// Whether `c` is a zero-width space, soft hyphen, byte-order mark or direction control.
///
/// The zero-width joiner and non-joiner do not count: they change how Indic scripts are spelt.
pub fn is_invisible(c: char) -> bool {
    matches!(c, '\u{ad}' | '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}')
}

/// Whether `c` only chooses a glyph for the character before it, as after an emoji.
fn is_variation_selector(c: char) -> bool {
    matches!(c, '\u{fe00}'..='\u{fe0f}' | '\u{e0100}'..='\u{e01ef}')
}

/// `text` with each typesetter's ligature, such as the `ﬁ` of a PDF, as its letters.
pub fn without_ligatures(text: &str) -> Cow<'_, str> {
    let is_ligature = |c: char| matches!(c, '\u{fb00}'..='\u{fb06}');
    if !text.contains(is_ligature) {
        return text.into();
    }
    let mut plain = String::with_capacity(text.len());
    for c in text.chars() {
        if is_ligature(c) { plain.extend(c.nfkd()) } else { plain.push(c) }
    }
    plain.into()
}

/// A value as a form holds it: composed accents, single plain spaces, no ligatures and nothing
/// invisible.
pub fn tidy(text: &str) -> String {
    let is_space = |c: char| c.is_whitespace() || c.is_control();
    let is_dropped = |c: char| is_invisible(c) || is_variation_selector(c);
    let mut tidied = String::with_capacity(text.len());
    for word in text.split(is_space).filter(|word| !word.chars().all(is_dropped)) {
        if !tidied.is_empty() {
            tidied.push(' ');
        }
        if word.is_ascii() {
            tidied.push_str(word);
        } else {
            tidied.extend(without_ligatures(word).chars().filter(|&c| !is_dropped(c)).nfc());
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
        assert_eq!(tidy("\u{fe0f} of\u{fb01}ce\u{fe0e}"), "office");
    }

    #[test]
    fn printable_defuses_escapes_and_direction_controls() {
        assert_eq!(printable("a\u{1b}[2J\u{202e}b\n"), "a\u{fffd}[2Jb\n");
    }
}
