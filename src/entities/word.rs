//! What can be said of a token by itself.

use unicode_normalization::UnicodeNormalization;

use super::gazetteer::{Keys, Match, matches, urdu_letter};
use crate::learn::Feature;
use crate::text::is_invisible;

/// A longer token is cut to this many code points, which bounds its features.
const LONGEST: usize = 40;

/// A token, normalised.
#[derive(Debug, Clone)]
pub struct Word {
    /// In small letters, composed, without joiners or nuktas, and with `0` for any digit.
    pub form: String,
    /// The form as a feature.
    pub name: Feature,
    /// Its runs of letters, digits and marks: `12.5%` and `३.१४%` have one shape.
    pub shape: Feature,
    /// The value of the first two digits, if it starts with four and no more.
    pub century: Option<u32>,
    pub keys: Keys,
}

impl Word {
    pub fn new(token: &str) -> Word {
        let is_optional = |c| {
            matches!(c, '\u{200c}' | '\u{200d}' | '\u{93c}' | '\u{9bc}' | '\u{b3c}')
                || is_invisible(c)
        };
        // No model is to hold an e-mail address, however often it stands in the training text.
        let token = if token.len() > 1 && token.contains('@') { "a@a" } else { token };
        let plain: String = { token.chars().take(LONGEST).nfkc() }
            .filter(|&c| !is_optional(c))
            .filter_map(urdu_letter)
            .collect();
        let form: String =
            plain.chars().map(|c| digit(c).map_or(c.to_ascii_lowercase(), |_| '0')).collect();
        let century = match plain.chars().map_while(digit).collect::<Vec<_>>()[..] {
            [thousands, hundreds, _, _] => Some(thousands * 10 + hundreds),
            _ => None,
        };
        let (name, keys) = (Feature::named("word").with_str(&form), Keys::new(&plain));
        Word { form, name, shape: shape(&plain), century, keys }
    }

    /// The first `letters` code points, or all that there are.
    pub fn prefix(&self, letters: usize) -> &str {
        self.form.char_indices().nth(letters).map_or(&self.form, |(end, _)| &self.form[..end])
    }

    /// The last `letters` code points, or all that there are. `letters` is at least 1.
    pub fn suffix(&self, letters: usize) -> &str {
        &self.form[self.form.char_indices().nth_back(letters - 1).map_or(0, |(start, _)| start)..]
    }

    /// Whether it starts with a letter of a script other than Latin.
    pub fn is_native(&self) -> bool {
        self.form.starts_with(|c: char| !c.is_ascii() && is_letter(c))
    }

    /// Whether it is digits, perhaps with commas and points.
    pub fn is_numeral(&self) -> bool {
        self.form.contains('0') && self.form.chars().all(|c| matches!(c, '0' | ',' | '.'))
    }
}

pub fn words(tokens: &[impl AsRef<str>]) -> Vec<Word> {
    tokens.iter().map(|token| Word::new(token.as_ref())).collect()
}

/// The gazetteers' terms among `words`.
pub fn terms(words: &[Word]) -> Vec<Match<'_>> {
    matches(&words.iter().map(|word| &word.keys).collect::<Vec<_>>())
}

/// The value of an ASCII digit or of a digit of the five scripts.
fn digit(c: char) -> Option<u32> {
    let zeros = [0x30, 0x660, 0x6f0, 0x966, 0x9e6, 0xb66, 0xc66];
    zeros.into_iter().map(|zero| (c as u32).wrapping_sub(zero)).find(|&value| value < 10)
}

/// Unlike `is_alphabetic`, this counts a virama, and is quick for the five scripts.
pub fn is_letter(c: char) -> bool {
    match c {
        // In each Brahmic block the letters and their signs come before the danda and the digits.
        '\u{900}'..='\u{9ff}' | '\u{b00}'..='\u{b7f}' | '\u{c00}'..='\u{c7f}'
            if c as u32 & 0x7f < 0x64 =>
        {
            true
        }
        '\u{620}'..='\u{657}' | '\u{66e}'..='\u{6d3}' => true,
        _ => c.is_alphabetic(),
    }
}

fn shape(word: &str) -> Feature {
    let class = |c: char| match c {
        _ if digit(c).is_some() => '0',
        'A'..='Z' => 'A',
        'a'..='z' => 'a',
        _ if is_letter(c) => 'x',
        _ => c,
    };
    let mut runs: Vec<char> = word.chars().map(class).collect();
    runs.dedup();
    runs.into_iter().fold(Feature::named("shape"), |shape, run| shape.with(run as usize))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn native_digits_count_as_digits() {
        for year in ["१९४७", "১৯৪৭", "୧୯୪୭", "౧౯౪౭", "۱۹۴۷", "١٩٤٧"].map(Word::new)
        {
            assert_eq!((year.form.as_str(), year.century), ("0000", Some(19)));
        }
        assert_eq!(Word::new("३.१४%").shape, Word::new("12.5%").shape);
    }

    #[test]
    fn phone_numbers_and_addresses_leave_no_trace() {
        for pair in [["98765-43210", "91234-५६७८९"], ["asha@example.org", "ravi.k@example.in"]]
        {
            let [one, other] = pair.map(|token| {
                format!("{:?}", (Word::new(token).name, Word::new(token).keys.sound().to_string()))
            });
            assert_eq!(one, other);
        }
    }

    #[test]
    fn ways_to_type_a_word_give_one_name() {
        let pairs = [("\u{95b}िला", "जिला"), ("ক\u{9c7}\u{9be}", "কো"), ("ఎన్\u{200c}", "ఎన్")];
        for (one, other) in pairs {
            assert_eq!(Word::new(one).name, Word::new(other).name);
        }
    }
}
