//! The five languages, and how a text's script tells them apart.
//!
//! A script is not a language. Urdu is told from Arabic and Persian by the letters that only it
//! has, and [`Language::lookalike`] guesses at Marathi, Nepali and Assamese by their commonest words.

use std::fmt;
use std::str::FromStr;

use super::Sentence;
use super::word::is_letter;
use crate::{Error, Result};

const SUPPORTED: &str =
    "Entities are found in Bengali (bn), Hindi (hi), Odia (or), Telugu (te) and Urdu (ur).";

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Language {
    Bengali,
    Hindi,
    Odia,
    Telugu,
    Urdu,
}

impl Language {
    pub const ALL: [Language; 5] =
        [Language::Bengali, Language::Hindi, Language::Odia, Language::Telugu, Language::Urdu];

    /// Its ISO 639-1 code.
    pub fn code(self) -> &'static str {
        ["bn", "hi", "or", "te", "ur"][self as usize]
    }

    /// The unsupported language in this one's script that `sentences` seem to be in, if any.
    pub(super) fn lookalike(self, sentences: &[Sentence]) -> Option<&'static str> {
        let tokens = || sentences.iter().flat_map(|sentence| &sentence.tokens);
        let is_common = |words: &[&str]| {
            let uses = tokens().filter(|token| words.contains(&token.as_str())).count();
            uses * RAREST_TELLTALES > tokens().count()
        };
        LOOKALIKES.iter().find(|row| row.0 == self && is_common(row.2)).map(|row| row.1)
    }
}

/// Languages that share a supported one's script, each with common words that the other lacks.
const LOOKALIKES: [(Language, &str, &[&str]); 3] = [
    (Language::Hindi, "Marathi", &["आहे", "आहेत", "आणि", "यांनी", "झाले", "मध्ये", "त्यांनी"]),
    (Language::Hindi, "Nepali", &["छन्", "छैन", "गरेको", "भएको", "थियो", "पनि", "लागि", "हुन्छ"]),
    (Language::Bengali, "Assamese", &["আৰু", "কৰে", "কৰি", "পৰা", "বাবে", "তেওঁ", "হৈছে"]),
];
/// A text is in a lookalike language if over one token in this many is such a word.
const RAREST_TELLTALES: usize = 50;

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(SCRIPTS[*self as usize].0)
    }
}

impl FromStr for Language {
    type Err = Error;

    fn from_str(name: &str) -> Result<Language> {
        let is_named = |language: &Language| {
            [language.code(), &language.to_string()].iter().any(|it| it.eq_ignore_ascii_case(name))
        };
        let unsupported = || format!("the language {name:?} is not supported. {SUPPORTED}");
        Language::ALL.into_iter().find(is_named).ok_or_else(|| Error::new(unsupported()))
    }
}

/// What a message calls a text in each script, and the script's letters. The first five are in the
/// order of [`Language::ALL`], and the last takes all other letters.
const SCRIPTS: [(&str, char, char); 21] = [
    ("Bengali", '\u{980}', '\u{9ff}'),
    ("Hindi", '\u{900}', '\u{97f}'),
    ("Odia", '\u{b00}', '\u{b7f}'),
    ("Telugu", '\u{c00}', '\u{c7f}'),
    ("Urdu", '\u{600}', '\u{6ff}'),
    ("Latin script, as English is", 'A', '\u{24f}'),
    ("Arabic or Persian", '\u{750}', '\u{77f}'),
    ("Punjabi (Gurmukhi script)", '\u{a00}', '\u{a7f}'),
    ("Gujarati", '\u{a80}', '\u{aff}'),
    ("Tamil", '\u{b80}', '\u{bff}'),
    ("Kannada", '\u{c80}', '\u{cff}'),
    ("Malayalam", '\u{d00}', '\u{d7f}'),
    ("Sinhala", '\u{d80}', '\u{dff}'),
    ("Thai", '\u{e00}', '\u{e7f}'),
    ("Greek", '\u{370}', '\u{3ff}'),
    ("Cyrillic script", '\u{400}', '\u{52f}'),
    ("Hebrew", '\u{590}', '\u{5ff}'),
    ("Japanese", '\u{3040}', '\u{30ff}'),
    ("Chinese characters", '\u{3400}', '\u{9fff}'),
    ("Korean", '\u{ac00}', '\u{d7af}'),
    ("another script", '\0', char::MAX),
];
const URDU: usize = Language::Urdu as usize;
const LATIN: usize = 5;
const ARABIC: usize = 6;

/// How many letters of each script a text has.
#[derive(Debug, Clone, Default)]
pub struct Letters {
    counts: [usize; SCRIPTS.len()],
    has_urdu_letter: bool,
    has_arabic_letter: bool,
}

impl Letters {
    pub fn of<'a>(pieces: impl IntoIterator<Item = &'a str>) -> Letters {
        let mut letters = Letters::default();
        for c in pieces.into_iter().flat_map(str::chars).filter(|&c| is_letter(c)) {
            let script = SCRIPTS.iter().position(|&(_, first, last)| (first..=last).contains(&c));
            letters.counts[script.unwrap_or(SCRIPTS.len() - 1)] += 1;
            letters.has_urdu_letter |= matches!(c, 'ے' | 'ں' | 'ہ' | 'ھ' | 'ٹ' | 'ڈ' | 'ڑ');
            letters.has_arabic_letter |= matches!(c, 'ة' | 'ي' | 'ك' | 'ى' | 'ه' | 'أ' | 'إ');
        }
        letters
    }

    pub fn of_sentences(sentences: &[Sentence]) -> Letters {
        Letters::of(sentences.iter().flat_map(|sentence| &sentence.tokens).map(String::as_str))
    }

    /// These letters as a part of `whole`: a short line cannot show whether it is Urdu.
    pub fn within(self, whole: &Letters) -> Letters {
        Letters { counts: self.counts, ..*whole }
    }

    fn count(&self, script: usize) -> usize {
        let is_arabic = self.has_arabic_letter && !self.has_urdu_letter;
        match script {
            URDU if is_arabic => 0,
            ARABIC if is_arabic => self.counts[ARABIC] + self.counts[URDU],
            _ => self.counts[script],
        }
    }

    fn commonest(&self, scripts: usize) -> Option<usize> {
        (0..scripts).filter(|&script| self.count(script) > 0).max_by_key(|&it| self.count(it))
    }

    pub fn has(&self, language: Language) -> bool {
        self.count(language as usize) > 0
    }

    /// The supported language with the most letters, however few.
    pub fn language(&self) -> Option<Language> {
        self.commonest(Language::ALL.len()).map(|script| Language::ALL[script])
    }

    /// The language of most of the letters, or an error that names their script.
    pub fn main_language(&self) -> Result<Language> {
        let script = self.commonest(SCRIPTS.len());
        script.and_then(|script| Language::ALL.get(script).copied()).ok_or_else(|| self.refusal())
    }

    /// What to call the commonest script.
    pub(super) fn script(&self) -> Option<&'static str> {
        self.commonest(SCRIPTS.len()).map(|script| SCRIPTS[script].0)
    }

    /// Whether this could be an aside in any language: a formula, a date or an English title.
    pub(super) fn is_neutral(&self) -> bool {
        self.commonest(SCRIPTS.len()).is_none_or(|script| script == LATIN)
    }

    pub(super) fn refusal(&self) -> Error {
        Error::new(match self.script() {
            Some(script) => format!("the text is in {script}, which is not supported. {SUPPORTED}"),
            None => format!("the text has no letters to tell its language by. {SUPPORTED}"),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_script_gives_its_language() {
        let found = ["কলকাতা।", "दिल्ली", "କଟକ।", "గుంటూరు", "لاہور"]
            .map(|text| Letters::of([text, "42 a"]).main_language().unwrap());
        assert_eq!(found, Language::ALL);
    }

    #[test]
    fn other_scripts_are_named() {
        let message = |text| Letters::of([text]).main_language().unwrap_err().to_string();
        assert!(message("சென்னை।").contains("in Tamil"));
        assert!(message("مدينة القاهرة").contains("in Arabic"));
        assert!(message("१२ ।").contains("no letters"));
        assert!("ta".parse::<Language>().unwrap_err().to_string().contains("\"ta\""));
    }

    #[test]
    fn a_line_is_urdu_if_the_text_around_it_is() {
        let line = || Letters::of(["علي"]);
        assert_eq!(line().language(), None);
        assert_eq!(line().within(&Letters::of(["علي لاہور"])).language(), Some(Language::Urdu));
    }
}
