//! One coarse kind for each token, so that whole patterns recur: title, unknown word, surname.
//!
//! This is where the gazetteers' matches are weighed against what training saw of a word.

use super::Tag;
use super::gazetteer::{List, Lists, Match};
use super::glossary::Usage;
use super::word::{Word, terms};
use crate::learn::Feature;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Role {
    Listed(List),
    Acronym,
    /// A number, a mark or a Latin word, by its shape.
    Other(Feature),
    /// Any other word, by its frequency.
    Word(u8),
}

impl Role {
    pub fn feature(&self) -> Feature {
        match *self {
            Role::Listed(list) => const { Feature::named("listed") }.with(list as usize),
            Role::Acronym => const { Feature::named("acronym") },
            Role::Other(shape) => const { Feature::named("other") }.and(shape),
            Role::Word(frequency) => const { Feature::named("unlisted") }.with(frequency.into()),
        }
    }
}

/// The gazetteers' terms. A word that training often saw, and hardly ever in an entity, is no name.
pub fn credible_terms<'a>(words: &'a [Word], usages: &[Usage]) -> Vec<Match<'a>> {
    let mut terms = terms(words);
    terms.retain_mut(|term| {
        if let [Usage { frequency: 2, share: 0, .. }] = usages[term.tokens.clone()] {
            term.lists = term.lists.without_names();
        }
        term.lists != Lists::default()
    });
    terms
}

/// Up to 6 for a sound, by its length; 7 for a short spelling and 8 for a longer.
pub fn trust(term: &Match) -> usize {
    if term.is_by_sound { term.letters.min(6) } else { 7 + usize::from(term.letters > 3) }
}

/// Whether a match is unlikely to be by chance.
pub fn is_sure(term: &Match) -> bool {
    matches!((trust(term), term.ending), (4.., "") | (5 | 6 | 8, _))
}

/// The kinds of name that a term is listed as.
pub fn listed_tags(term: &Match) -> impl Iterator<Item = Tag> + use<> {
    let has = |list| term.lists.has(list);
    let kinds = [
        (Tag::Person, has(List::GivenName) || has(List::Surname)),
        (Tag::Place, has(List::Region) || has(List::Place)),
        (Tag::Organisation, has(List::Organisation)),
    ];
    kinds.into_iter().filter_map(|(tag, is_listed)| is_listed.then_some(tag))
}

/// The tag that the training text, or else a gazetteer, suggests for each token.
pub fn names(usages: &[Usage], terms: &[Match]) -> Vec<Option<Tag>> {
    let mut names: Vec<_> = usages.iter().map(|it| it.tag.filter(|_| it.share > 1)).collect();
    for term in terms.iter().filter(|term| is_sure(term)) {
        let listed = listed_tags(term).last();
        names[term.tokens.clone()].iter_mut().for_each(|name| *name = name.or(listed));
    }
    names
}

pub fn roles(words: &[Word], usages: &[Usage], terms: &[Match]) -> Vec<Role> {
    let unlisted = |(word, usage): (&Word, &Usage)| match word.century {
        Some(15..=20) => Role::Other(const { Feature::named("year") }.and(word.shape)),
        _ if !word.is_native() => Role::Other(word.shape),
        _ if (usage.share > 0 || usage.frequency < 2) && word.keys.is_acronym() => Role::Acronym,
        _ => Role::Word(usage.frequency),
    };
    let mut roles: Vec<Role> = words.iter().zip(usages).map(unlisted).collect();
    let mut sure: Vec<&Match> = terms.iter().filter(|term| is_sure(term)).collect();
    sure.sort_by_key(|term| (term.tokens.len(), term.ending.is_empty(), trust(term)));
    for term in sure {
        // The later lists are the more exact: a month is seldom meant as a given name.
        let list = term.lists.iter().filter(|&list| list != List::Town).last();
        roles[term.tokens.clone()].fill(Role::Listed(list.unwrap_or(List::Town)));
    }
    roles
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::entities::word::words;

    #[test]
    fn a_listed_name_loses_its_role_if_training_knows_it_as_an_ordinary_word() {
        let words = words(&["श्री", "प्रकाश", "और", "झुमरू"]);
        let roles_given = |usage| {
            let usages = [Usage::default(), usage, Usage::default(), Usage::default()];
            roles(&words, &usages, &credible_terms(&words, &usages))
        };
        let unknown = roles_given(Usage::default());
        assert!(matches!(unknown[1], Role::Listed(List::GivenName | List::Surname)));
        assert_eq!((unknown[0], unknown[3]), (Role::Listed(List::Title), Role::Word(0)));
        assert_eq!(roles_given(Usage { frequency: 2, ..Usage::default() })[1], Role::Word(2));
    }
}
