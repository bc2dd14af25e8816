//! Between entities and the chain's labels.
//!
//! Label 0 is outside any entity, and each tag has a label for an entity's first token and one for
//! the rest. The best path misses many entities whose probability is split between readings, so
//! entities are chosen by their own probability. For F1 the best threshold is about half of the F1.

use super::{Entity, Tag};

/// The least probability of an entity that is reported.
const THRESHOLD: f32 = 0.36;

pub fn label_count(tags: &[Tag]) -> usize {
    1 + 2 * tags.len()
}

/// The label of each of a sentence's tokens.
pub fn labels(tokens: usize, maximal: &[Entity], tags: &[Tag]) -> Vec<usize> {
    let mut labels = vec![0; tokens];
    for entity in maximal {
        if let Some(place) = tags.iter().position(|&tag| tag == entity.label) {
            labels[entity.tokens()].fill(2 + 2 * place);
            labels[entity.start] = 1 + 2 * place;
        }
    }
    labels
}

/// The chain's marginals for one sentence.
#[derive(Debug, Clone)]
pub struct Marginals<'a> {
    pub(super) tags: &'a [Tag],
    pub(super) marginals: Vec<f32>,
}

impl Marginals<'_> {
    /// The probability that a token lies in a maximal entity with this tag.
    pub fn inside(&self, token: usize, tag: Tag) -> f32 {
        let place = self.tags.iter().position(|&known| known == tag);
        place.map_or(0.0, |place| self.opens(token, place) + self.continues(token, place))
    }

    fn opens(&self, token: usize, place: usize) -> f32 {
        self.marginals[token * label_count(self.tags) + 1 + 2 * place]
    }

    fn continues(&self, token: usize, place: usize) -> f32 {
        self.marginals.get(token * label_count(self.tags) + 2 + 2 * place).copied().unwrap_or(0.0)
    }

    /// The probable entities, in order. Of two that overlap, the likelier is kept.
    pub fn entities(&self) -> Vec<Entity> {
        let tokens = self.marginals.len() / label_count(self.tags);
        let mut candidates = Vec::new();
        for (place, &tag) in self.tags.iter().enumerate() {
            for start in 0..tokens {
                // The chance to go on is taken to be the same after a first token as after a later.
                let (mut reached, mut end) = (self.opens(start, place), start + 1);
                while reached >= THRESHOLD {
                    let goes_on = (self.continues(end, place) / self.inside(end - 1, tag)).min(1.0);
                    candidates.push((reached * (1.0 - goes_on), Entity::new(start..end, tag)));
                    (reached, end) = (reached * goes_on, end + 1);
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
            marginals.resize(tokens.len() * 5, 0.0);
            for (token, label) in labels(tokens.len(), &entities, &TAGS).into_iter().enumerate() {
                marginals[token * 5 + label] += probability;
            }
        }
        let entities = Marginals { tags: &TAGS, marginals }.entities();
        entities.into_iter().map(|entity| Entity { confidence: None, ..entity }).collect()
    }

    #[test]
    fn certain_labels_give_their_entities_back() {
        let reading = "[NEP a b ] [NEP c ] d [NEL e f g ]";
        assert_eq!(chosen(&[(1.0, reading)]), Sentence::from_brackets(reading).entities);
    }

    #[test]
    fn an_entity_off_the_best_path_is_found_and_its_rival_is_not() {
        let found = chosen(&[(0.55, "a b c"), (0.4, "[NEP a b ] c"), (0.05, "a [NEL b c ]")]);
        assert_eq!(found, [Entity::new(0..2, Tag::Person)]);
        let found = chosen(&[(0.55, "[NEL a ] b"), (0.45, "[NEL a b ]")]);
        assert_eq!(found, [Entity::new(0..1, Tag::Place)]);
    }
}
