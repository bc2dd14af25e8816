//! What the training text says about a word, apart from the chain's weights.
//!
//! [`Glossary`] is the induced gazetteer and the list of frequent words. [`Classes`] holds the word
//! classes. Both keep hashes and not strings, and only of what [`LEAST_SENTENCES`] sentences share.

use rustc_hash::FxHashMap;

use super::word::Word;
use super::{Entity, Language, Tag, classes};
use crate::Result;
use crate::learn::{Feature, FeatureCounts, ModelReader, ModelWriter, Vocabulary};

/// Nothing is kept of a rarer word, so that a model cannot give away a private person's name.
pub const LEAST_SENTENCES: usize = crate::learn::MIN_RECORDS;
const CLASSES: usize = 48;
const STEM_LETTERS: usize = 5;

/// A training sentence.
pub struct Labelled {
    pub words: Vec<Word>,
    pub maximal: Vec<Entity>,
}

/// How the training text uses a word.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Usage {
    /// 0 for an unknown word, 1 for a rare one, and 2 for one over the paper's cut-off.
    pub frequency: u8,
    /// The tag of the entities that hold it most often.
    pub tag: Option<Tag>,
    /// How often they do: 0 for under a tenth of its uses, up to 3 for over four fifths.
    pub share: u8,
    /// Its commonest tag as an entity of one word, if it is one in a fifth of its uses.
    pub alone: Option<Tag>,
}

#[derive(Default)]
struct Counts {
    uses: u32,
    sentences: usize,
    last_sentence: Option<usize>,
    inside: [u32; Tag::COUNT],
    alone: [u32; Tag::COUNT],
}

impl Counts {
    fn usage(&self, language: Language) -> Usage {
        let cut_off = if matches!(language, Language::Bengali | Language::Hindi) { 10 } else { 5 };
        let commonest = |counts: &[u32; Tag::COUNT], least: f32| {
            let shares = Tag::all().zip(counts).max_by_key(|&(_, count)| count);
            let shares = shares.map(|(tag, &count)| (tag, count as f32 / self.uses as f32));
            shares.filter(|&(_, share)| share >= least)
        };
        let inside = commonest(&self.inside, 0.1);
        Usage {
            frequency: 1 + u8::from(self.uses > cut_off),
            tag: inside.map(|(tag, _)| tag),
            share: inside.map_or(0, |(_, share)| 1 + u8::from(share > 0.4) + u8::from(share > 0.8)),
            alone: commonest(&self.alone, 0.2).map(|(tag, _)| tag),
        }
    }
}

/// The usage of words, and of the stems that their inflected forms share.
#[derive(Debug, Clone, Default)]
pub struct Glossary {
    entries: Vocabulary,
    usages: Vec<Usage>,
}

fn stem(word: &Word) -> Feature {
    Feature::named("stem").with_str(word.prefix(STEM_LETTERS))
}

impl Glossary {
    pub fn induce<'a>(text: impl Iterator<Item = &'a Labelled>, language: Language) -> Glossary {
        let mut all = FxHashMap::<Feature, Counts>::default();
        for (number, sentence) in text.enumerate() {
            let mut holders = vec![None; sentence.words.len()];
            sentence.maximal.iter().for_each(|entity| holders[entity.tokens()].fill(Some(entity)));
            for (word, holder) in sentence.words.iter().zip(holders) {
                for entry in [word.name, stem(word)] {
                    let counts = all.entry(entry).or_default();
                    counts.uses += 1;
                    counts.sentences +=
                        usize::from(counts.last_sentence.replace(number) != Some(number));
                    if let Some(entity) = holder {
                        counts.inside[entity.label as usize] += 1;
                        counts.alone[entity.label as usize] +=
                            u32::from(entity.tokens().len() == 1);
                    }
                }
            }
        }
        let kept = all.iter().filter(|(_, counts)| counts.sentences >= LEAST_SENTENCES);
        let mut kept: Vec<_> =
            kept.map(|(&entry, counts)| (entry, counts.usage(language))).collect();
        kept.sort_by_key(|&(entry, _)| entry);
        let (entries, usages): (Vec<_>, _) = kept.into_iter().unzip();
        Glossary { entries: entries.into_iter().collect(), usages }
    }

    pub fn of_word(&self, word: &Word) -> Usage {
        self.usage(word.name)
    }

    pub fn of_stem(&self, word: &Word) -> Usage {
        self.usage(stem(word))
    }

    fn usage(&self, entry: Feature) -> Usage {
        self.entries.id(entry).map_or(Usage::default(), |id| self.usages[id as usize])
    }

    /// A usage takes two bytes: its two counts, and its two tags counted from 1.
    pub fn write(&self, file: &mut ModelWriter) {
        self.entries.write(file);
        let number = |tag: Option<Tag>| tag.map_or(0, |tag| tag as u8 + 1);
        let packed = self.usages.iter().flat_map(|usage| {
            [usage.frequency << 4 | usage.share, number(usage.tag) << 4 | number(usage.alone)]
        });
        file.bytes(&packed.collect::<Vec<u8>>());
    }

    pub fn read(file: &mut ModelReader) -> Result<Glossary> {
        let (entries, packed) = (Vocabulary::read(file)?, file.bytes()?.as_chunks().0);
        file.ensure(entries.len() == packed.len(), "its glossary has the wrong size")?;
        let tag = |number: u8| Tag::from_index(usize::from(number).checked_sub(1)?);
        let usages = packed.iter().map(|&[counts, tags]| Usage {
            frequency: counts >> 4,
            share: counts & 15,
            tag: tag(tags >> 4),
            alone: tag(tags & 15),
        });
        Ok(Glossary { entries, usages: usages.collect() })
    }
}

/// The class of each common word. Rare words are classed by their endings, which show inflection.
#[derive(Debug, Clone, Default)]
pub struct Classes {
    members: Vocabulary,
    classes: Vec<u8>,
}

/// What stands for a word, from the most to the least exact.
fn stand_ins(word: &Word) -> [Feature; 3] {
    [word.name, Feature::named("ending").with_str(word.suffix(2)), word.shape]
}

impl Classes {
    pub fn induce(text: &[Labelled]) -> Classes {
        let mut feature_counts = FeatureCounts::default();
        for sentence in text {
            feature_counts.add_record(sentence.words.iter().flat_map(stand_ins), 1.0);
        }
        let (common, mut used) =
            (feature_counts.vocabulary(LEAST_SENTENCES), FeatureCounts::default());
        let stand_in = |word| stand_ins(word).into_iter().find(|&it| common.id(it).is_some());
        for sentence in text {
            used.add_record(sentence.words.iter().filter_map(stand_in), 1.0);
        }
        let members = used.vocabulary(LEAST_SENTENCES);
        // Two further members stand for any other word, and for the gap between sentences.
        let (other, gap) = (members.len() as u32, members.len() as u32 + 1);
        let number = |word| stand_ins(word).into_iter().find_map(|it| members.id(it));
        let numbers = text.iter().flat_map(|sentence| {
            sentence.words.iter().map(|word| number(word).unwrap_or(other)).chain([gap])
        });
        let mut classes = classes::induce(&numbers.collect::<Vec<_>>(), members.len() + 2, CLASSES);
        classes.truncate(members.len());
        Classes { members, classes }
    }

    pub fn of(&self, word: &Word) -> u8 {
        let member = stand_ins(word).into_iter().find_map(|it| self.members.id(it));
        member.map_or(u8::MAX, |id| self.classes[id as usize])
    }

    pub fn write(&self, file: &mut ModelWriter) {
        self.members.write(file);
        file.bytes(&self.classes);
    }

    pub fn read(file: &mut ModelReader) -> Result<Classes> {
        let (members, classes) = (Vocabulary::read(file)?, file.bytes()?.to_vec());
        file.ensure(members.len() == classes.len(), "its word classes have the wrong size")?;
        Ok(Classes { members, classes })
    }
}
