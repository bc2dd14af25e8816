//! Changes that a reference may ask for, as in `<Last:slug:first3>`.

use std::str::FromStr;

use unicode_segmentation::UnicodeSegmentation;

use crate::Error;
use crate::text::{fold, slice};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Filter {
    Upper,
    Lower,
    /// The first letter as a capital.
    Capital,
    /// Small ASCII letters and digits, for an e-mail address. Other scripts give nothing.
    Slug,
    /// Slugs of the words, joined by hyphens.
    Hyphens,
    /// The capitals that start words, if there are several.
    Acronym,
    /// The first and the last half, from which new names are spliced.
    Head,
    Tail,
    /// Commas for line ends.
    OneLine,
    /// Without the words that hold a digit.
    NoDigits,
    /// The first so many characters.
    First(usize),
    /// The first so many words.
    Words(usize),
    /// One tab-separated field, counted from 1.
    Field(usize),
}

impl Filter {
    pub fn apply(self, text: &str) -> String {
        let middle = |back: usize| {
            let half = text.graphemes(true).count().div_ceil(2).saturating_sub(back);
            text.grapheme_indices(true).nth(half).map_or(text.len(), |(byte, _)| byte)
        };
        match self {
            Filter::Upper => text.to_uppercase(),
            Filter::Lower => text.to_lowercase(),
            Filter::Capital => slice(text, 0, 1).to_uppercase() + slice(text, 1, usize::MAX),
            Filter::Slug => fold(text).chars().filter(char::is_ascii_alphanumeric).collect(),
            Filter::Hyphens => {
                let slugs = text.split([' ', '-']).map(|word| Filter::Slug.apply(word));
                slugs.filter(|slug| !slug.is_empty()).collect::<Vec<_>>().join("-")
            }
            Filter::Acronym => {
                let initials = text.split([' ', '-']).filter_map(|word| word.chars().next());
                let acronym: String = initials.filter(|c| c.is_uppercase()).collect();
                if acronym.chars().count() > 1 { acronym } else { String::new() }
            }
            Filter::Head => text[..middle(0)].trim_end().into(),
            Filter::Tail => text[middle(1)..].trim().to_lowercase(),
            Filter::OneLine => text.replace('\n', ", "),
            Filter::NoDigits => {
                let words: Vec<&str> =
                    text.split(' ').filter(|word| !word.contains(char::is_numeric)).collect();
                words.join(" ").trim_matches([',', ' ']).into()
            }
            Filter::First(count) => slice(text, 0, count).into(),
            Filter::Words(count) => text.split(' ').take(count).collect::<Vec<_>>().join(" "),
            Filter::Field(number) => text.split('\t').nth(number - 1).unwrap_or_default().into(),
        }
    }
}

impl FromStr for Filter {
    type Err = Error;

    fn from_str(name: &str) -> Result<Filter, Error> {
        let count = |stem| name.strip_prefix(stem)?.parse().ok().filter(|&count| count > 0);
        let with_argument = || {
            (count("first").map(Filter::First))
                .or(count("words").map(Filter::Words))
                .or(count("field").map(Filter::Field))
        };
        Ok(match name {
            "upper" => Filter::Upper,
            "lower" => Filter::Lower,
            "capital" => Filter::Capital,
            "slug" => Filter::Slug,
            "hyphens" => Filter::Hyphens,
            "acronym" => Filter::Acronym,
            "oneline" => Filter::OneLine,
            "nodigits" => Filter::NoDigits,
            "head" => Filter::Head,
            "tail" => Filter::Tail,
            _ => with_argument().ok_or_else(|| Error::new(format!("unknown filter {name:?}")))?,
        })
    }
}
