//! What a word or a cell holds, as far as its characters tell.

use crate::lexicon::{Cue, look_up};
use crate::text::{fold, holds_phone, is_year};

/// The kind of a word or a cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Text,
    Number,
    /// A year, or a season or a date that starts with one: more often a header than a value.
    Year,
    Phone,
    Email,
    /// Only punctuation, or a stand-in for a missing value such as `n/a`.
    Mark,
}

/// A cell with a phone number has at most this many letters, for a cue or an extension.
const LETTERS_BESIDE_PHONE: usize = 12;

impl Content {
    pub const COUNT: usize = 6;

    pub fn of(text: &str) -> Content {
        let (mut letters, mut digits, mut has_at) = (0, 0, false);
        for c in text.chars() {
            letters += usize::from(c.is_alphabetic());
            digits += usize::from(c.is_ascii_digit());
            has_at |= c == '@';
        }
        match (letters, digits) {
            _ if has_at && text.split_whitespace().any(is_email) => Content::Email,
            (0, 0) if !text.chars().any(char::is_numeric) => Content::Mark,
            (2, 0) if matches!(text, "n/a" | "N/A" | "NA" | "n.a." | "(NA)") => Content::Mark,
            (..=LETTERS_BESIDE_PHONE, 7..) if holds_phone(text) => Content::Phone,
            (..=1, 4..=8) if is_year(text) => Content::Year,
            (0, _) => Content::Number,
            (1, 2..) if !text.starts_with(char::is_alphabetic) => Content::Number,
            _ => Content::Text,
        }
    }

    pub fn is_figure(self) -> bool {
        matches!(self, Content::Number | Content::Year)
    }

    /// Whether it is a way to reach someone.
    pub fn is_channel(self) -> bool {
        matches!(self, Content::Phone | Content::Email)
    }
}

fn is_email(word: &str) -> bool {
    word.split_once('@').is_some_and(|(user, host)| {
        user.ends_with(|c: char| c.is_alphanumeric() || c == '_')
            && host.starts_with(char::is_alphanumeric)
    })
}

/// What a column's heading announces: `E-mail`, `Mobile no.`, `Employee name`, `Phone (home)`.
pub fn cue_of(heading: &str) -> Option<Cue> {
    // A caption with its value, as in `Office: Room 318`, is no heading.
    if heading.len() > 48 || heading.contains(": ") {
        return None;
    }
    let cue = |text: &str| {
        look_up(&fold(text)).cue().filter(|cue| !matches!(cue, Cue::Header | Cue::FreeMail))
    };
    cue(heading).or_else(|| {
        let words = heading.split(|c: char| !c.is_alphanumeric() && c != '-');
        let words = words.filter(|word| word.len() > 2 || word.len() == heading.len());
        // The word that says most decides: `Work e-mail` is no phone, `Company name` no person.
        let vagueness = |cue: &Cue| match cue {
            Cue::Email | Cue::Fax | Cue::Mobile | Cue::Web => 0,
            Cue::Work | Cue::Home | Cue::Direct => 2,
            Cue::Phone => 3,
            Cue::Name => 4,
            _ => 1,
        };
        words.take(4).filter_map(cue).min_by_key(vagueness)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_are_told_apart() {
        for (content, texts) in [
            (
                Content::Phone,
                "(503) 555-0142|+44 20 7946 0321|503.555.0142|555-0100 x12|01.99.00.12.34",
            ),
            (Content::Number, "1,857.56|(32)|$ 0.25|1234567.89|128.4.100.15|1999.5"),
            (Content::Year, "1999|2003/04|2010(p)|1997-1999|2024-03-01"),
            (Content::Email, "ann@example.org|Ann <ann@example.org>"),
            (Content::Mark, "--|n/a|—"),
            (Content::Text, "Ann Lee|B12|10 kg @ 5|山田"),
        ] {
            texts.split('|').for_each(|text| assert_eq!(Content::of(text), content, "{text}"));
        }
    }

    #[test]
    fn the_most_telling_word_of_a_heading_decides() {
        assert_eq!(cue_of("Phone (home)"), Some(Cue::Home));
        assert_eq!(cue_of("Office e-mail"), Some(Cue::Email));
        assert_eq!(cue_of("Employee name"), Some(Cue::Name));
        assert_eq!(cue_of("Harvested"), None);
    }
}
