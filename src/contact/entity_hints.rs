//! Soft constraints from the entity tagger, for the five scripts that have no capitals to mark a name.
//!
//! The tagger learnt from prose and knows no field, so they are weak: they settle what the
//! contact model is unsure of. A text in any other script gets none, and loads no entity model.

use super::Label;
use super::soft_constraint::SoftConstraint;
use crate::entities::{Letters, Model, Prose, Tag};
use crate::text::{Kind, Token};

/// The bonus for a word that the tagger is certain of. Up to here, invented contacts with names
/// from outside the lexicons parse better as it rises; beyond, it gains next to nothing.
const BONUS: f32 = 2.0;
/// A less probable tag gives no constraint.
const LEAST_PROBABILITY: f32 = 0.2;

/// The labels that each tag speaks for.
const LABELS: [(Tag, &[Label]); 3] = [
    (Tag::Person, &[Label::FirstName, Label::MiddleName, Label::LastName]),
    (Tag::Organisation, &[Label::Company, Label::Department]),
    (Tag::Place, &[Label::City, Label::State, Label::Country, Label::Street]),
];

/// A constraint on each word among `tokens` that may be part of a person, an organisation or a place.
pub fn constraints_from_entities(text: &str, tokens: &[Token]) -> Vec<SoftConstraint> {
    let mut constraints = Vec::new();
    if text.is_ascii() {
        return constraints;
    }
    let whole = Letters::of([text]);
    if whole.language().is_none() {
        return constraints;
    }
    for sentence in Prose::by_lines(text).tokens() {
        let words: Vec<&str> = sentence.iter().map(|word| word.text(text)).collect();
        let Some(language) = Letters::of(words.iter().copied()).within(&whole).language() else {
            continue;
        };
        let marginals = Model::shipped(language).beliefs(&words);
        for (at, word) in sentence.iter().enumerate() {
            // The tagger's word may be several of the parser's tokens.
            let own = tokens.partition_point(|token| token.end <= word.start)
                ..tokens.partition_point(|token| token.start < word.end);
            let is_native = |&token: &usize| {
                tokens[token].kind == Kind::Word && !tokens[token].text(text).is_ascii()
            };
            for token in own.filter(is_native) {
                for (tag, labels) in LABELS {
                    let probability = marginals.inside(at, tag);
                    let for_label = |&label| SoftConstraint {
                        tokens: token..token + 1,
                        label,
                        bonus: BONUS * probability,
                    };
                    if probability >= LEAST_PROBABILITY {
                        constraints.extend(labels.iter().map(for_label));
                    }
                }
            }
        }
    }
    constraints
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::tokenize;

    fn constrained(text: &str, label: Label) -> Vec<&str> {
        let tokens = tokenize(text);
        let constraints = constraints_from_entities(text, &tokens);
        let for_label = constraints.iter().filter(|constraints| constraints.label == label);
        for_label.map(|constraints| tokens[constraints.tokens.start].text(text)).collect()
    }

    #[test]
    fn people_and_places_are_hinted_on_each_line_in_its_own_language() {
        let text = "डॉ. रमेश शर्मा ने कहा\nPhone 0674-2530000\nଓଡ଼ିଶା";
        assert!(constrained(text, Label::LastName).ends_with(&["रमेश", "शर्मा"]));
        assert_eq!(constrained(text, Label::State), ["ଓଡ଼ିଶା"]);
    }

    #[test]
    fn other_scripts_get_no_hints() {
        for text in ["Ramesh Sharma, Delhi", "Åsa Ek, Malmö", "محمد علي، القاهرة", "சென்னை"]
        {
            assert!(constraints_from_entities(text, &tokenize(text)).is_empty(), "{text}");
        }
    }
}
