//! The features of single tokens, and which words a model may learn at all.
//!
//! Records name real people, and the same person may stand in many of them. So no number, e-mail
//! address or link is ever a feature, and of a value's words only the general ones are: `Street`,
//! `Ltd` and `Manager`, but no names of people or places. The rest count by their shape.

use super::layout::PageLayout;
use crate::learn::Feature;
use crate::lexicon::{Entry, List};
use crate::text::Kind;

const GENERAL: [List; 7] = [
    List::CompanyWords,
    List::LegalForms,
    List::DepartmentWords,
    List::Subjects,
    List::StreetWords,
    List::UnitWords,
    List::Honorifics,
];
const NAMES: [List; 3] = [List::GivenNames, List::Surnames, List::Cities];

#[derive(Debug, Clone, Copy)]
pub struct TokenFeatures {
    pub shape: Feature,
    /// Its spelling, if it may be learnt.
    pub spelling: Option<Feature>,
    /// Its first four letters, which `Admin` and `Administrative` share.
    pub stem: Option<Feature>,
}

impl TokenFeatures {
    pub fn name(self) -> Feature {
        self.spelling.unwrap_or(self.shape)
    }
}

/// A word for each token of the page.
pub fn words(page: &PageLayout) -> Vec<TokenFeatures> {
    let unspelt = |at| TokenFeatures { shape: shape(page, at), spelling: None, stem: None };
    let mut words: Vec<TokenFeatures> = (0..page.tokens.len()).map(unspelt).collect();
    for line in &page.lines {
        let is_before_colon = page.text_of(&(line.key.end..line.value.start)).contains([':', '：']);
        for at in line.tokens.clone() {
            let (folded, entry) = &page.words[at];
            let may_be_learnt = match page.tokens[at].kind {
                Kind::Word if line.key.contains(&at) => is_before_colon || is_general(*entry, true),
                Kind::Word => is_general(*entry, line.style.is_some() && line.starts_paragraph),
                kind => kind == Kind::Syllable,
            };
            if may_be_learnt {
                words[at].spelling = Some(Feature::named("word").with_str(folded));
                words[at].stem =
                    Some(Feature::named("stem").with_str(crate::text::slice(folded, 0, 4)));
            }
        }
    }
    words
}

/// A title may use any word that is not mostly a name.
fn is_general(entry: Entry, is_in_title: bool) -> bool {
    let as_name = NAMES.iter().map(|&list| entry.band(list)).max().unwrap_or(0);
    let as_word = entry.band(List::CommonWords);
    entry.cue().is_some()
        || GENERAL.iter().any(|&list| entry.band(list) >= as_name.max(3))
        || as_word > as_name && (is_in_title || as_word >= 4)
        || is_in_title && as_name == 0
}

fn shape(page: &PageLayout, at: usize) -> Feature {
    let (text, kind) = (page.token(at), page.tokens[at].kind);
    let length = page.tokens[at].end - page.tokens[at].start;
    let detail = match kind {
        Kind::Mark => text.chars().next().map_or(0, |c| c as usize),
        Kind::Number => length.min(8),
        Kind::Word if text.starts_with(char::is_lowercase) => 0,
        Kind::Word if text.contains(char::is_lowercase) => 1,
        Kind::Word => 1 + length.min(4),
        _ => 0,
    };
    Feature::named("shape").with(kind as usize).with(detail)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_numbers_and_addresses_are_never_spelt() {
        let text =
            "Registrant\nName: Ingrid Okoro\n48 Zelkova Street, Leeds\ningrid@example.org 5550100";
        let page = PageLayout::new(text).unwrap();
        let words = words(&page);
        let spelt = (0..words.len()).filter(|&at| words[at].spelling.is_some());
        assert_eq!(
            spelt.map(|at| page.token(at)).collect::<Vec<_>>(),
            ["Registrant", "Name", "Street"]
        );
    }
}
