//! The invented contacts of `training/written`, which were written one by one.
//!
//! So that the files hold nobody's real details, each domain there ends in `.example` and each
//! phone number in [`ANY_DIGIT`]s. A model must see what real ones look like, so both are undone here.

use fastrand::Rng;

use crate::contact::{Example, examples_from_markup};

const ANY_DIGIT: char = '¤';

macro_rules! written {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../../training/written/", $name, ".txt")))),*] };
}
const WRITTEN: [(&str, &str); 13] = written!(
    "modern",
    "press",
    "casual",
    "tricky",
    "europe",
    "americas",
    "asia",
    "africa-middle-east",
    "office",
    "cluttered",
    "research",
    "recent",
    "south-asia"
);

/// The written examples, which are the same at every call.
pub fn written_examples() -> Vec<Example> {
    let mut rng = Rng::with_seed(1);
    let read = |(name, markup): &(&str, &str)| {
        let markup = with_digits(&markup.replace(".example", ""), &mut rng);
        examples_from_markup(name, &markup).expect("the committed examples are well formed")
    };
    WRITTEN.iter().flat_map(read).collect()
}

/// Draws each open digit in the script of the digit before it.
fn with_digits(markup: &str, rng: &mut Rng) -> String {
    let mut zero = u32::from('0');
    let filled = markup.chars().map(|c| {
        if c.is_numeric() {
            // The Indic scripts have their zero at 6 of 16, and the others at 0.
            zero = (u32::from(c) & !15) + if ('\u{900}'..'\u{d80}').contains(&c) { 6 } else { 0 };
        }
        if c == ANY_DIGIT { char::from_u32(zero + rng.u32(..10)).unwrap_or('0') } else { c }
    });
    filled.collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::{Kind, slice, tokenize};

    #[test]
    fn no_committed_phone_or_domain_could_be_somebodys() {
        for example in
            WRITTEN.iter().flat_map(|(name, markup)| examples_from_markup(name, markup).unwrap())
        {
            for span in example.spans.iter().filter(|span| span.label.is_phone()) {
                let number = slice(&example.text, span.start, span.end);
                assert!(
                    number.contains(ANY_DIGIT) || number.matches(char::is_numeric).count() < 7,
                    "{number}"
                );
            }
            for token in tokenize(&example.text)
                .iter()
                .filter(|it| matches!(it.kind, Kind::Email | Kind::Link))
            {
                let rest = example.text[token.bytes.start..].split_whitespace().next().unwrap();
                assert!(
                    rest.contains(".example") || !token.text(&example.text).contains('.'),
                    "{rest}"
                );
            }
        }
    }
}
