//! Trains a model on the maximal entities of labelled sentences.

use rustc_hash::FxHashSet;

use crate::entities::features::{TokenFeatures, features};
use crate::entities::glossary::{Classes, Glossary, LEAST_SENTENCES, Labelled};
use crate::entities::model::items;
use crate::entities::spans::{LABELS_OF_TAG, labels};
use crate::entities::word::words;
use crate::entities::{Language, Model, Sentence, Tag};
use crate::learn::{ChainExample, DropoutTraining, FeatureCounts, LabelSet};
use crate::parallel::ParallelMap;
use crate::{Error, Result};

// These were chosen by cross-validation on the Hindi and Urdu training files.
const RATE: f32 = 0.07;
const DROPOUT: f32 = 0.25;
/// About how many sentences training should go through, at least.
const STEPS: usize = 20_000;
/// Smaller weights are dropped.
const LEAST_WEIGHT: f32 = 0.04;
/// A sentence's features come from a glossary of the other folds. With its own labels in the
/// glossary, the chain would learn to trust that too much.
const FOLDS: usize = 5;
/// Neighbouring sentences share their names, so a fold takes them in runs of this many.
const RUN: usize = 80;
/// Of the sentences without an entity, an epoch takes one in this many. They are most of a corpus
/// and teach little, and many hold a name that was left unlabelled.
const THINNING: usize = 2;

/// How often training goes through the sentences. A small corpus needs more turns to settle.
pub fn epochs(sentences: &[Sentence]) -> usize {
    (STEPS / sentences.len().max(1)).clamp(12, 200)
}

/// The same sentences always give the same model. `on_epoch` is called for each epoch.
pub fn train(
    sentences: &[Sentence],
    language: Language,
    mut on_epoch: impl FnMut(),
) -> Result<Model> {
    let text = distinct(sentences);
    let has = |tag| text.iter().flat_map(|it| &it.maximal).any(|entity| entity.label == tag);
    let tags: Vec<Tag> = Tag::all().filter(|&tag| has(tag)).collect();
    if tags.is_empty() || text.len() < LEAST_SENTENCES {
        return Err(Error::new(format!(
            "training needs at least {LEAST_SENTENCES} different sentences, and some with entities. Label more text."
        )));
    }
    let classes = Classes::induce(&text);
    let named = out_of_fold_features(&text, &classes, language);
    let mut feature_counts = FeatureCounts::default();
    for sentence in &named {
        let all = sentence.iter().flat_map(|token| token.particular.iter().chain(&token.general));
        feature_counts.add_record(all.copied(), 1.0);
    }
    let vocabulary = feature_counts.vocabulary(LEAST_SENTENCES);
    let example = |(features, sentence): (Vec<TokenFeatures>, &Labelled)| {
        let truth =
            labels(features.len(), &sentence.maximal, &tags).into_iter().map(LabelSet::only);
        ChainExample { items: items(&features, &vocabulary), truth: truth.collect() }
    };
    let examples: Vec<ChainExample> = named.into_iter().zip(&text).par_map(example).collect();

    let training = DropoutTraining {
        labels: 1 + LABELS_OF_TAG * tags.len(),
        features: vocabulary.len(),
        epochs: epochs(sentences),
        rate: RATE,
        dropout: DROPOUT,
        margins: [0.0]
            .into_iter()
            .chain(tags.iter().flat_map(|&tag| [margin(tag); LABELS_OF_TAG]))
            .collect(),
    };
    let mut chain = training.run(|epoch| {
        on_epoch();
        let is_seen = |&at: &usize| !text[at].maximal.is_empty() || (at + epoch) % THINNING == 0;
        (0..text.len()).filter(is_seen).map(|at| &examples[at]).collect()
    });
    let kept = chain.prune(LEAST_WEIGHT).into_iter();
    let vocabulary = kept.map(|id| vocabulary.features()[id as usize]).collect();
    let glossary = Glossary::induce(text.iter(), language);
    Ok(Model { language, tags, classes, glossary, vocabulary, chain })
}

/// The corpora leave many people and organisations unlabelled, so a chain would miss most new ones.
fn margin(tag: Tag) -> f32 {
    if matches!(tag, Tag::Person | Tag::Organisation) { 1.0 } else { 0.3 }
}

/// Each sentence once, so that three copies of a rare name do not count as three sentences.
fn distinct(sentences: &[Sentence]) -> Vec<Labelled> {
    let mut seen = FxHashSet::default();
    let distinct: Vec<&Sentence> =
        sentences.iter().filter(|it| !it.tokens.is_empty() && seen.insert(&it.tokens)).collect();
    let labelled = |sentence: &Sentence| Labelled {
        words: words(&sentence.tokens),
        maximal: sentence.maximal().copied().collect(),
    };
    distinct.into_iter().par_map(labelled).collect()
}

fn out_of_fold_features(
    text: &[Labelled],
    classes: &Classes,
    language: Language,
) -> Vec<Vec<TokenFeatures>> {
    let run = RUN.min(text.len().div_ceil(FOLDS));
    let fold_of = |at: usize| at / run % FOLDS;
    let without = |fold: usize| {
        let others = text.iter().enumerate().filter(|&(at, _)| fold_of(at) != fold);
        Glossary::induce(others.map(|(_, sentence)| sentence), language)
    };
    let glossaries: Vec<Glossary> = (0..FOLDS).par_map(without).collect();
    let numbered = text.iter().enumerate();
    numbered.par_map(|(at, it)| features(&it.words, classes, &glossaries[fold_of(at)])).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::entities::word::Word;

    #[test]
    fn nothing_is_kept_of_a_word_in_two_sentences() {
        let mut text = vec!["[NEP झुमरू ] और [NEP झुमरू ] आए"; 3];
        text.extend(["[NEP झुमरू ] गया", "[NEP टिंकू ] आए", "[NEP टिंकू ] गया", "कल [NEP टिंकू ] आए"]);
        let sentences: Vec<Sentence> = text.into_iter().map(Sentence::from_brackets).collect();
        let model = train(&sentences, Language::Hindi, || ()).unwrap();
        let trace = |token: &str| {
            let word = Word::new(token);
            let features = features(std::slice::from_ref(&word), &model.classes, &model.glossary);
            let all = features[0].particular.iter().chain(&features[0].general);
            let ids = all.filter_map(|&feature| model.vocabulary.id(feature));
            let usages = (model.glossary.of_word(&word), model.glossary.of_stem(&word));
            (usages, model.classes.of(&word), ids.collect::<Vec<_>>())
        };
        assert_eq!(trace("झुमरू"), trace("ढुलमू"));
        assert_ne!(trace("टिंकू"), trace("ढुलमू"));
    }
}
