//! Finds roads that are named after a person.
//!
//! The corpora have next to no addresses, so in "Mahatma Gandhi Road" the chain finds the person, or
//! nothing. A person before a word for a road is therefore made a place that holds the person.

use std::sync::LazyLock;

use super::glossary::Glossary;
use super::nesting::{FoundTags, names};
use super::word::words;
use super::{Entity, Tag};
use crate::text::slice;

/// Words for a road, as [`Word::form`](super::word::Word::form) has them.
const ROADS: &str = "रोड मार्ग पथ चौक রোড সডক সরণি লেন ରୋଡ ମାର୍ଗ ଛକ రోడ్ రోడ్డు మార్గ్ వీధి روڈ مارگ چوک";
/// The case endings that one may have.
const ENDINGS: &str = "ে ের র তে ୍ ର ରେ ୍ର ୍ରେ లో కు కి";
/// The most words in a name that only the gazetteers know.
const LONGEST_NAME: usize = 4;

static STARTS: LazyLock<Vec<&str>> =
    LazyLock::new(|| ROADS.split(' ').map(|road| slice(road, 0, 2)).collect());

fn is_road(form: &str) -> bool {
    let mut endings = ROADS.split(' ').filter_map(|road| form.strip_prefix(road));
    endings.any(|ending| ending.is_empty() || ENDINGS.split(' ').any(|known| known == ending))
}

/// Adds each such road to the `maximal` entities, just before the person that it then holds.
pub fn add_roads(
    maximal: &mut Vec<Entity>,
    tokens: &[String],
    seen: &FoundTags,
    glossary: &Glossary,
) {
    // Few tokens start as such a word does, and the others need not be normalised.
    for road in (1..tokens.len()).filter(|&at| STARTS.iter().any(|&it| tokens[at].starts_with(it)))
    {
        let first = road.saturating_sub(LONGEST_NAME);
        let near = words(&tokens[first..=road]);
        let is_taken = |at: usize| maximal.iter().any(|entity| entity.tokens().contains(&at));
        if !is_road(&near[road - first].form) || is_taken(road) {
            continue;
        }
        let found = maximal.iter().position(|it| (it.end, it.label) == (road, Tag::Person));
        let end = found.map_or(road, |at| maximal[at].start);
        let tags = names(&near[..road - first], seen, glossary);
        let is_name = |&at: &usize| {
            !is_taken(at) && matches!(tags[at - first], Some(Tag::Person | Tag::PersonTitle))
        };
        let start = (first..end).rev().take_while(is_name).last().unwrap_or(end);
        if found.is_none() && (start == road || tags.last() != Some(&Some(Tag::Person))) {
            continue;
        }
        maximal.retain(|entity| entity.end != road);
        let place = maximal.partition_point(|entity| entity.start < start);
        let pair =
            [Entity::new(start..road + 1, Tag::Place), Entity::new(start..road, Tag::Person)];
        maximal.splice(place..place, pair);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::entities::Sentence;

    #[test]
    fn a_person_before_a_word_for_a_road_names_it() {
        for (found, expected) in [
            ("वे [NEP झुमरू ] मार्ग गए", "वे [NEL [NEP झुमरू ] मार्ग ] गए"),
            ("তিনি মহাত্মা গান্ধী সড়কে", "তিনি [NEL [NEP মহাত্মা গান্ধী ] সড়কে ]"),
            ("ମହାତ୍ମା [NEP ଗାନ୍ଧୀ ] ମାର୍ଗରେ", "[NEL [NEP ମହାତ୍ମା ଗାନ୍ଧୀ ] ମାର୍ଗରେ ]"),
            ("[NEP गांधी ] मार्गदर्शन", "[NEP गांधी ] मार्गदर्शन"),
            ("[NEP गांधी ] [NEO रोड निगम ]", "[NEP गांधी ] [NEO रोड निगम ]"),
            ("[NEO नेहरू ] रोड और वह रोड", "[NEO नेहरू ] रोड और वह रोड"),
        ] {
            let Sentence { tokens, mut entities, .. } = Sentence::from_brackets(found);
            add_roads(&mut entities, &tokens, &FoundTags::default(), &Glossary::default());
            assert_eq!(entities, Sentence::from_brackets(expected).entities, "{found}");
        }
    }
}
