//! The spelling under which words are compared: no case, accents, spaces or punctuation.
//!
//! The build script includes this file, so that lexicon keys and look-ups cannot drift apart.

use unicode_normalization::char::decompose_compatible;

/// Folds `text`: `Ph.D.` gives `phd` and `São Paulo` gives `saopaulo`. Pictographs are kept.
pub fn fold(text: &str) -> String {
    let mut folded = String::with_capacity(text.len());
    fold_into(text, &mut folded);
    folded
}

/// Appends the folded `text` to `folded`.
pub fn fold_into(text: &str, folded: &mut String) {
    for c in text.chars() {
        if c.is_ascii_alphanumeric() {
            folded.push(c.to_ascii_lowercase());
        } else if !c.is_ascii() {
            decompose_compatible(c, |part| {
                part.to_lowercase().for_each(|c| push_base_letter(c, folded))
            });
        }
    }
}

fn push_base_letter(c: char, folded: &mut String) {
    match c {
        'ß' => folded.push_str("ss"),
        'æ' => folded.push_str("ae"),
        'ø' => folded.push('o'),
        'ł' => folded.push('l'),
        'đ' => folded.push('d'),
        'ı' => folded.push('i'),
        'ς' => folded.push('σ'),
        '\u{300}'..='\u{36f}' => {}
        '〒' | '\u{2600}'..='\u{27bf}' | '\u{1f300}'..='\u{1faff}' => folded.push(c),
        _ if c.is_alphanumeric() => folded.push(c),
        _ => {}
    }
}
