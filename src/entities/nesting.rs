//! Finds the entities inside a maximal one, by the paper's rules.
//!
//! Training data marks only maximal entities. A part takes the tag that it has as an entity by
//! itself elsewhere in the text, or else in the training text, or else in a gazetteer, if its holder
//! may contain that tag. The last word of a name is its head (road, university), and is no part.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::gazetteer::{List, Lists, Match, lists_of};
use super::glossary::Glossary;
use super::word::{Word, terms};
use super::{Entity, Tag};
use crate::learn::Feature;

/// A shorter sound is too weak to name a part by itself.
const SHORTEST_SOUND: usize = 4;

/// The tag of each word that was found as an entity of one word in the text at hand.
pub type FoundTags = FxHashMap<Feature, Tag>;

fn may_contain(holder: Tag) -> &'static [Tag] {
    match holder {
        Tag::Measure | Tag::Time => &[Tag::Number],
        Tag::Organisation => &[Tag::Person, Tag::Place],
        Tag::Place => &[Tag::Person, Tag::PersonTitle, Tag::Designation],
        Tag::Person => &[Tag::Place, Tag::PersonTitle],
        _ => &[],
    }
}

/// The entities inside `holder`, outer before inner. `words` are the holder's own.
pub fn parts(holder: Entity, words: &[Word], seen: &FoundTags, glossary: &Glossary) -> Vec<Entity> {
    let allowed = may_contain(holder.label);
    if allowed.is_empty() || words.len() < 2 {
        return Vec::new();
    }
    let tags = if allowed == [Tag::Number] {
        numbers(words)
    } else {
        names(&words[..words.len() - 1], seen, glossary)
    };
    let (mut parts, mut end) = (Vec::<Entity>::new(), holder.start);
    for run in tags.chunk_by(|a, b| a == b) {
        let start = end;
        end += run.len();
        let Some(tag) = run[0] else { continue };
        // A title belongs to the person after it, and is a part of that person in turn.
        let is_titled = |last: &mut Entity| {
            (last.label, last.end, tag) == (Tag::PersonTitle, start, Tag::Person)
                && allowed.contains(&tag)
        };
        match parts.pop_if(is_titled) {
            Some(title) => parts.extend([Entity::new(title.start..end, tag), title]),
            None => parts.push(Entity::new(start..end, tag)),
        }
    }
    let mut held_until = 0;
    parts.retain(|part| {
        let is_kept = part.end <= held_until
            || (allowed.contains(&part.label) && part.tokens() != holder.tokens());
        held_until = if is_kept { held_until.max(part.end) } else { held_until };
        is_kept
    });
    parts
}

fn numbers(words: &[Word]) -> Vec<Option<Tag>> {
    let mut tags: Vec<_> = words.iter().map(|it| it.is_numeral().then_some(Tag::Number)).collect();
    for term in terms(words).iter().filter(|term| term.ending.is_empty() && !term.is_by_sound) {
        if has_any(term.lists, [List::Number, List::Multiple, List::Ordinal]) {
            tags[term.tokens.clone()].fill(Some(Tag::Number));
        }
    }
    tags
}

/// The tag that each word has as a name by itself, if any.
pub fn names(words: &[Word], seen: &FoundTags, glossary: &Glossary) -> Vec<Option<Tag>> {
    let is_name = |tag: &Tag| matches!(tag, Tag::Person | Tag::Place | Tag::Designation);
    let known = |word: &Word| seen.get(&word.name).copied().or(glossary.of_word(word).alone);
    let mut tags: Vec<_> = words.iter().map(|word| known(word).filter(is_name)).collect();
    // Many given names are ordinary words too, such as vikas (development).
    let is_ordinary = |tokens: &Range<usize>| {
        let usage = glossary.of_word(&words[tokens.start]);
        usage.frequency > 0 && !usage.tag.is_some_and(|tag| is_name(&tag))
    };
    let mut terms = terms(words);
    // A word that is listed as it is spelt is not taken for another that it sounds like.
    let sounds_right = |term: &Match| {
        let spelt = lists_of(&words[term.tokens.start].form);
        term.letters >= SHORTEST_SOUND
            && (term.tokens.len() > 1
                || spelt.without_names() == Lists::default()
                || spelt.has(List::MiddleName))
    };
    terms.retain(|term| term.ending.is_empty() && (!term.is_by_sound || sounds_right(term)));
    terms.sort_by_key(|term| term.tokens.len());
    for term in &terms {
        let Some(tag) = listed_tag(term) else { continue };
        let is_open = tags[term.tokens.start].is_none()
            && (tag == Tag::Designation || !is_ordinary(&term.tokens));
        if is_open || tag == Tag::PersonTitle || term.tokens.len() > 1 {
            tags[term.tokens.clone()].fill(Some(tag));
        }
    }
    tags
}

fn listed_tag(term: &Match) -> Option<Tag> {
    let is_spelt = !term.is_by_sound;
    match term.lists {
        lists if is_spelt && lists.has(List::Title) => Some(Tag::PersonTitle),
        lists if is_spelt && lists.has(List::Designation) => Some(Tag::Designation),
        lists if has_any(lists, [List::Region, List::Place]) => Some(Tag::Place),
        lists if has_any(lists, [List::GivenName, List::Surname]) => Some(Tag::Person),
        lists if is_spelt && lists.has(List::Town) => Some(Tag::Place),
        _ => None,
    }
}

fn has_any<const N: usize>(lists: Lists, wanted: [List; N]) -> bool {
    wanted.into_iter().any(|list| lists.has(list))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::entities::Sentence;
    use crate::entities::word::words;

    fn check(expected: &str, seen: &FoundTags) {
        let Sentence { tokens, entities, .. } = Sentence::from_brackets(expected);
        let own = words(&tokens[entities[0].tokens()]);
        assert_eq!(
            parts(entities[0], &own, seen, &Glossary::default()),
            entities[1..],
            "{expected}"
        );
    }

    #[test]
    fn the_gazetteers_name_the_parts() {
        for expected in [
            "यह [NEL [NEP [NETP महात्मा ] गांधी ] रोड ]",
            "[NEO [NEP [NETP মহাত্মা ] গান্ধী ] কলেজ ]",
            "[NEO [NEL हिमाचल प्रदेश ] सरकार ]",
            "[NEL [NED राष्ट्रपति ] भवन ]",
            "[NEP [NETP ڈاکٹر ] سلمان خان ]",
            "[NEM [NEN ୨.୫ ଲକ୍ଷ ] ଟଙ୍କା ]",
            "[NETI [NEN 15 ] ఆగస్టు [NEN 1947 ] ]",
        ] {
            check(expected, &FoundTags::default());
        }
    }

    #[test]
    fn a_head_a_whole_and_a_tag_that_the_holder_excludes_are_no_parts() {
        for expected in ["[NEO बैंक दिल्ली ]", "[NEM दो सौ ]", "[NEL दिल्ली रोड ]", "[NETE गांधी टोपी ]"]
        {
            check(expected, &FoundTags::default());
        }
    }

    #[test]
    fn a_name_from_elsewhere_in_the_text_is_a_part() {
        check("[NEL झुमरू मार्ग ]", &FoundTags::default());
        check(
            "[NEL [NEP झुमरू ] मार्ग ]",
            &FoundTags::from_iter([(Word::new("झुमरू").name, Tag::Person)]),
        );
    }
}
