//! Between entities and the chain's labels.
//!
//! Label 0 is outside any entity, and each tag has labels for an entity's first, middle, last and
//! only token. The best path misses many entities whose probability is split between readings, so
//! entities are chosen by their own probability. For F1 the best threshold is about half of the F1.

use super::{Entity, Tag};

/// The least probability of an entity that is reported.
const THRESHOLD: f32 = 0.42;

/// The labels of a tag, counted from its first. Version 1 of the model has only the first two, for
/// an entity's first token and for the rest.
const FIRST: usize = 0;
const MIDDLE: usize = 1;
const ONLY: usize = 2;
const LAST: usize = 3;
pub const LABELS_OF_TAG: usize = 4;

/// The label of each of a sentence's tokens.
pub fn labels(tokens: usize, maximal: &[Entity], tags: &[Tag]) -> Vec<usize> {
    let mut labels = vec![0; tokens];
    for entity in maximal {
        if let Some(place) = tags.iter().position(|&tag| tag == entity.label) {
            let own = 1 + LABELS_OF_TAG * place;
            labels[entity.tokens()].fill(own + MIDDLE);
            labels[entity.end - 1] = own + LAST;
            labels[entity.start] = own + if entity.tokens().len() == 1 { ONLY } else { FIRST };
        }
    }
    labels
}

/// The chain's marginals for one sentence.
#[derive(Debug, Clone)]
pub struct Marginals<'a> {
    pub(super) tags: &'a [Tag],
    pub(super) labels_of_tag: usize,
    pub(super) marginals: Vec<f32>,
}

impl Marginals<'_> {
    /// The probability that a token lies in a maximal entity with this tag.
    pub fn inside(&self, token: usize, tag: Tag) -> f32 {
        let place = self.tags.iter().position(|&known| known == tag);
        place.map_or(0.0, |place| self.of(token, place).iter().sum())
    }

    fn labels(&self) -> usize {
        1 + self.labels_of_tag * self.tags.len()
    }

    /// The probabilities of the labels of one tag. Past the last token there are none.
    fn of(&self, token: usize, place: usize) -> &[f32] {
        let start = token * self.labels() + 1 + self.labels_of_tag * place;
        self.marginals.get(start..start + self.labels_of_tag).unwrap_or_default()
    }

    /// The chance that an entity goes on after a token, given that it has `label` there if it does.
    fn goes_on(&self, token: usize, place: usize, label: usize) -> f32 {
        let (own, next) = (self.of(token, place), self.of(token + 1, place));
        match own.get(label + ONLY) {
            _ if next.is_empty() => 0.0,
            Some(ends) => own[label] / (own[label] + ends),
            None => (next[MIDDLE] / (own[FIRST] + own[MIDDLE])).min(1.0),
        }
    }

    /// The probable entities, in order. Of two that overlap, the likelier is kept.
    pub fn entities(&self) -> Vec<Entity> {
        let tokens = self.marginals.len() / self.labels();
        let mut candidates = Vec::new();
        for (place, &tag) in self.tags.iter().enumerate() {
            for start in 0..tokens {
                let own = self.of(start, place);
                let (mut reached, mut last) = (own[FIRST] + own.get(ONLY).unwrap_or(&0.0), start);
                while reached >= THRESHOLD {
                    let goes_on =
                        self.goes_on(last, place, if last == start { FIRST } else { MIDDLE });
                    candidates.push((reached * (1.0 - goes_on), Entity::new(start..last + 1, tag)));
                    (reached, last) = (reached * goes_on, last + 1);
                }
            }
        }
        candidates.retain(|&(probability, _)| probability >= THRESHOLD);
        candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (mut is_taken, mut chosen) = (vec![false; tokens], Vec::new());
        for (probability, entity) in candidates {
            if !is_taken[entity.tokens()].contains(&true) {
                is_taken[entity.tokens()].fill(true);
                chosen.push(Entity { confidence: Some(probability.min(1.0)), ..entity });
            }
        }
        chosen.sort_by_key(|entity| entity.start);
        chosen
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::entities::Sentence;

    const TAGS: [Tag; 2] = [Tag::Person, Tag::Place];

    /// The entities of a chain that gives each of these readings its probability.
    fn chosen(readings: &[(f32, &str)]) -> Vec<Entity> {
        let mut marginals = Vec::new();
        for (probability, reading) in readings {
            let Sentence { tokens, entities, .. } = Sentence::from_brackets(reading);
            marginals.resize(tokens.len() * 9, 0.0);
            for (token, label) in labels(tokens.len(), &entities, &TAGS).into_iter().enumerate() {
                marginals[token * 9 + label] += probability;
            }
        }
        let entities =
            Marginals { tags: &TAGS, labels_of_tag: LABELS_OF_TAG, marginals }.entities();
        entities.into_iter().map(|entity| Entity { confidence: None, ..entity }).collect()
    }

    #[test]
    fn certain_labels_give_their_entities_back() {
        let reading = "[NEP a b ] [NEP c ] d [NEL e f g ]";
        assert_eq!(chosen(&[(1.0, reading)]), Sentence::from_brackets(reading).entities);
    }

    #[test]
    fn an_entity_off_the_best_path_is_found_and_its_rival_is_not() {
        let found = chosen(&[(0.5, "a b c"), (0.45, "[NEP a b ] c"), (0.05, "a [NEL b c ]")]);
        assert_eq!(found, [Entity::new(0..2, Tag::Person)]);
        let found = chosen(&[(0.55, "[NEL a ] b"), (0.45, "[NEL a b ]")]);
        assert_eq!(found, [Entity::new(0..1, Tag::Place)]);
    }
}
