//! The keys under which a term is listed: its spelling, its sound, and its outline in Urdu.
//!
//! Unicode lays the four Brahmic scripts out alike, so one table turns them into rough Latin
//! letters. Dropping what the languages and their romanisations disagree on (vowel length,
//! aspiration, the inherent vowel, `v` against `b`) leaves a key that a name has in all of them.
//! Urdu writes long vowels and not short ones, and a romanised name does not tell which is which, so
//! a term is listed under every outline that it may have.
//!
//! The build script includes this file. Models are trained on what these keys match.

use super::fold;

/// A way to match a word. Its number is the first byte of a key in the fst.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Route {
    Spelling,
    Sound,
    Outline,
}

/// A Latin letter for each place in a Brahmic block up to the vowel signs, `.` for none and `R`
/// for `ri`.
const BRAHMIC: &[u8; 0x58] = b".nn..aaiiuuRleeeiooouk\
    kggnccjjnttddnttddnnppbbmyrrlllvsssh....aiiuuRReeeiooou.t.......IU";

pub fn is_arabic(c: char) -> bool {
    ('\u{600}'..='\u{6ff}').contains(&c)
}

/// One form for the letters that Urdu is typed with on Arabic keyboards, and nothing for the
/// optional vowel marks.
pub fn urdu_letter(c: char) -> Option<char> {
    match c {
        '\u{610}'..='\u{615}' | '\u{640}' | '\u{64b}'..='\u{652}' | '\u{670}' => None,
        'ي' | 'ى' => Some('ی'),
        'ك' => Some('ک'),
        'ه' | 'ة' | 'ۃ' => Some('ہ'),
        _ => Some(c),
    }
}

/// The folded words of `term`, with single spaces between them.
pub fn spelling(term: &str) -> String {
    let mut key = String::with_capacity(term.len());
    for word in term.split([' ', '_', '-']).map(fold).filter(|word| !word.is_empty()) {
        if !key.is_empty() {
            key.push(' ');
        }
        key.extend(word.chars().filter_map(urdu_letter));
    }
    key
}

/// The rough sound of a [`spelling`] in Latin letters or a Brahmic script.
pub fn sound(spelling: &str) -> String {
    let of_word = |word| {
        let kept = letters(word).into_iter().enumerate().filter_map(|(at, letter)| match letter {
            b'v' => Some(b'b'),
            b'y' => Some(b'i'),
            b'a' if at > 0 => None,
            _ => Some(letter),
        });
        squeezed(kept)
    };
    spelling.split(' ').map(of_word).collect::<Vec<_>>().join(" ")
}

/// The outline of a [`spelling`] in Urdu: its consonants, and `a`, `v` and `y` for long vowels.
pub fn outline(spelling: &str) -> String {
    let of_word = |word| {
        let mut letters = letters(word);
        if let [_, .., last @ b'h'] = &mut letters[..] {
            *last = b'a';
        }
        squeezed(letters)
    };
    spelling.split(' ').map(of_word).collect::<Vec<_>>().join(" ")
}

/// Joins doubled letters, and writes `n` for the `m` that a nasal sign stands for before a labial.
pub fn squeezed(letters: impl IntoIterator<Item = u8>) -> String {
    let mut key = String::new();
    for letter in letters.into_iter().map(char::from) {
        if matches!(letter, 'p' | 'b') && key.ends_with('m') {
            key.pop();
            key.push('n');
        }
        if !key.ends_with(letter) {
            key.push(letter);
        }
    }
    key
}

/// A folded word in rough Latin letters.
pub fn letters(word: &str) -> Vec<u8> {
    let mut letters = Vec::with_capacity(word.len());
    let mut chars = word.chars().peekable();
    let mut previous = ' ';
    while let Some(c) = chars.next() {
        let letter = match c {
            '\u{900}'..='\u{9ff}' | '\u{b00}'..='\u{b7f}' | '\u{c00}'..='\u{c7f}' => brahmic(c),
            'a'..='z' => latin(previous, c, chars.peek().copied()),
            _ if c.is_numeric() => b'0',
            _ => urdu(c),
        };
        // Folding splits the vowel signs that stand on both sides of a consonant.
        let follows_e = !previous.is_ascii() && matches!(previous as u32 & 0x7f, 0x46 | 0x47);
        match (letter, letters.last_mut()) {
            (b'a', Some(last)) if follows_e && c as u32 & 0x7f == 0x3e => *last = b'o',
            (b'I' | b'U', Some(last)) => *last = letter.to_ascii_lowercase(),
            (b'R', _) => letters.extend(b"ri"),
            (b'x', _) => letters.extend(b"ks"),
            (b'.' | b'I' | b'U', _) => {}
            _ => letters.push(letter),
        }
        previous = c;
    }
    letters
}

fn brahmic(c: char) -> u8 {
    match c as usize & 0x7f {
        0x5f => b'y',
        0x66..=0x6f => b'0',
        0x71 => b'v',
        place => BRAHMIC.get(place).copied().unwrap_or(b'.'),
    }
}

/// `I` and `U` replace the letter before them.
fn latin(previous: char, c: char, next: Option<char>) -> u8 {
    match (previous, c) {
        ('k' | 'g' | 'c' | 'j' | 't' | 'd' | 'p' | 'b' | 's' | 'h', 'h') => b'.',
        ('e', 'e') => b'I',
        ('o', 'o') => b'U',
        (_, 'c') if next != Some('h') => b'k',
        (_, 'f') => b'p',
        (_, 'q') => b'k',
        (_, 'w') => b'v',
        (_, 'z') => b'j',
        _ => c as u8,
    }
}

fn urdu(c: char) -> u8 {
    match c {
        'ا' | 'ع' => b'a',
        'ب' => b'b',
        'چ' => b'c',
        'د' | 'ڈ' | 'ڑ' => b'd',
        'گ' | 'غ' => b'g',
        'ح' | 'ہ' => b'h',
        'ج' | 'ذ' | 'ز' | 'ژ' | 'ض' | 'ظ' => b'j',
        'خ' | 'ق' | 'ک' => b'k',
        'ل' => b'l',
        'م' => b'm',
        'ن' | 'ں' => b'n',
        'پ' | 'ف' => b'p',
        'ر' => b'r',
        'ث' | 'س' | 'ش' | 'ص' => b's',
        'ت' | 'ٹ' | 'ط' => b't',
        'و' => b'v',
        'ی' | 'ے' => b'y',
        _ => b'.',
    }
}
