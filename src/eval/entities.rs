//! The shared task's measures: of whole entities and of their words, without and with nesting.

use std::collections::{BTreeMap, BTreeSet};

use crate::entities::{Entity, Sentence, Tag};
use crate::learn::Tally;

fn add<'a>(
    tally: &mut Tally,
    pair: &'a [BTreeSet<Item>; 2],
    is_counted: impl Fn(&&'a Item) -> bool,
) {
    tally.gold += pair[0].iter().filter(&is_counted).count();
    tally.found += pair[1].iter().filter(&is_counted).count();
    tally.right += pair[0].intersection(&pair[1]).filter(&is_counted).count();
}

/// The tallies of a test file. A match needs the same tokens and the same tag.
#[derive(Debug, Clone, Default)]
pub struct Figures {
    /// Of the entities that lie inside no other.
    pub maximal: Tally,
    /// Of all entities.
    pub nested: Tally,
    /// Of the tokens of maximal entities, each with its entity's tag.
    pub lexical: Tally,
    /// Of the tokens of all entities. A token counts once for each tag over it.
    pub nested_lexical: Tally,
    /// The maximal and the nested lexical tally of each tag.
    pub by_tag: BTreeMap<Tag, [Tally; 2]>,
}

type Item = (usize, usize, Tag);

fn spans<'a>(entities: impl Iterator<Item = &'a Entity>) -> BTreeSet<Item> {
    entities.map(|entity| (entity.start, entity.end, entity.label)).collect()
}

fn tokens(spans: &BTreeSet<Item>) -> BTreeSet<Item> {
    spans
        .iter()
        .flat_map(|&(start, end, tag)| (start..end).map(move |at| (at, at + 1, tag)))
        .collect()
}

/// Scores `found` against `gold`, sentence by sentence.
pub fn measure(gold: &[Sentence], found: &[Sentence]) -> Figures {
    let mut figures = Figures::default();
    for pair in gold.iter().zip(found).map(<[&Sentence; 2]>::from) {
        let maximal = pair.map(|sentence| spans(sentence.maximal()));
        let nested = pair.map(|sentence| spans(sentence.entities.iter()));
        let nested_lexical = nested.each_ref().map(tokens);
        add(&mut figures.maximal, &maximal, |_| true);
        add(&mut figures.nested, &nested, |_| true);
        add(&mut figures.lexical, &maximal.each_ref().map(tokens), |_| true);
        add(&mut figures.nested_lexical, &nested_lexical, |_| true);
        for tag in nested.iter().flatten().map(|item| item.2).collect::<BTreeSet<Tag>>() {
            let [whole, by_token] = figures.by_tag.entry(tag).or_default();
            add(whole, &maximal, |item| item.2 == tag);
            add(by_token, &nested_lexical, |item| item.2 == tag);
        }
    }
    figures
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_measure_counts_its_own_items() {
        let gold = Sentence::from_brackets("[NEL [NEP a b ] c ] d [NEO e f ] [NEN g ]");
        let found = Sentence::from_brackets("[NEL a [NEP b ] c ] d e [NEO f ] g");
        let figures = measure(&[gold], &[found]);
        let tally = |gold, found, right| Tally { gold, found, right };
        assert_eq!((figures.maximal, figures.nested), (tally(3, 2, 1), tally(4, 3, 1)));
        assert_eq!((figures.lexical, figures.nested_lexical), (tally(6, 4, 4), tally(8, 5, 5)));
        assert_eq!(figures.by_tag[&Tag::Person], [tally(0, 0, 0), tally(2, 1, 1)]);
        assert_eq!((figures.maximal.precision(), figures.maximal.f1()), (50.0, 40.0));
    }
}
