//! Trains a model on the maximal entities of labelled sentences.

use rustc_hash::FxHashSet;

use crate::entities::features::{TokenFeatures, features};
use crate::entities::glossary::{Classes, Glossary, LEAST_SENTENCES, Labelled};
use crate::entities::model::items;
use crate::entities::spans::{label_count, labels};
use crate::entities::word::words;
use crate::entities::{Language, Model, Sentence, Tag};
use crate::learn::{ChainExample, ChainTraining, FeatureCounts, LabelSet, Lbfgs, Pairs};
use crate::parallel::ParallelMap;
use crate::{Error, Result};

/// The variance of the prior on each weight.
const VARIANCE: f32 = 0.35;
/// Smaller weights are dropped.
const LEAST_WEIGHT: f32 = 0.01;
/// A sentence's features come from a glossary of the other folds. With its own labels in the
/// glossary, the chain would learn to trust that too much.
const FOLDS: usize = 5;
/// Neighbouring sentences share their names, so a fold takes them in runs of this many.
const RUN: usize = 80;
/// Of the sentences without an entity, the chain sees one in this many. They are most of a corpus
/// and teach little, and many hold a name that was left unlabelled.
const THINNING: usize = 2;

/// The most iterations of the optimiser. The larger the corpus, the later it settles.
pub fn iterations(sentences: &[Sentence]) -> usize {
    let tokens: usize = sentences.iter().map(|sentence| sentence.tokens.len()).sum();
    (tokens / 2000).clamp(45, 110)
}

/// The same sentences always give the same model. `on_iteration` is called for each iteration.
pub fn train(
    sentences: &[Sentence],
    language: Language,
    mut on_iteration: impl FnMut(),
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
    let numbered = named.into_iter().zip(&text).enumerate();
    let seen = numbered.filter(|(at, (_, it))| !it.maximal.is_empty() || at % THINNING == 0);
    let examples: Vec<ChainExample> = seen.par_map(|(_, sentence)| example(sentence)).collect();

    let optimiser =
        Lbfgs { variance: VARIANCE, most_iterations: iterations(sentences), ..Lbfgs::default() };
    let training = ChainTraining { labels: label_count(&tags), pairs: Pairs::Attested, optimiser };
    let mut chain = training.run(&examples, |_| on_iteration());
    let kept = chain.prune(LEAST_WEIGHT).into_iter();
    let vocabulary = kept.map(|id| vocabulary.features()[id as usize]).collect();
    let glossary = Glossary::induce(text.iter(), language);
    Ok(Model { language, tags, classes, glossary, vocabulary, chain })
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
