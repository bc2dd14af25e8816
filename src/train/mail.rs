//! Trains the line labeller on labelled texts, and on texts composed from their pieces.

use fastrand::Rng;

use super::contacts::written_examples;
use crate::learn::{
    ChainExample, ChainTraining, FeatureCounts, LabelSet, Lbfgs, MIN_RECORDS, Pairs, Progress,
    Vocabulary,
};
use crate::mail::features::{Description, SHARES};
use crate::mail::labelled::{Marked, any_of};
use crate::mail::{LabelledText, MailModel, Zone};
use crate::parallel::ParallelMap;
use crate::synth::contacts::invent;
use crate::synth::mail::Composer;
use crate::text::lines_of;

/// Smaller weights are dropped from the model.
const LEAST_WEIGHT: f32 = 0.01;
/// How many contacts are invented.
const INVENTED: usize = 4000;
/// How many texts of each kind are composed, from invented pieces alone and again from all.
const SIGNATURES: usize = 1300;
const MESSAGES: usize = 1300;
const THREADS: usize = 400;
const LISTS: usize = 750;
const PASTES: usize = 250;

/// Trains a model. The same data and seed give the same one.
pub fn train_mail(data: &[LabelledText], seed: u64, progress: &dyn Progress) -> MailModel {
    let mut rng = Rng::with_seed(seed);
    let (contacts, messages): (Vec<_>, Vec<_>) = data.iter().partition(|text| text.is_contact());
    let written: Vec<LabelledText> = written_examples().into_iter().map(Into::into).collect();
    let invented: Vec<LabelledText> = (0..INVENTED).map(|_| invent(&mut rng).into()).collect();
    let sources = [written.iter().collect(), invented.iter().collect(), contacts];
    let marked = |texts: &[&LabelledText]| -> Vec<Marked> {
        texts.iter().par_map(|text| text.marked()).collect()
    };
    let signatures = |texts: &Vec<&LabelledText>| {
        marked(&texts.iter().copied().filter(|text| text.could_sign()).collect::<Vec<_>>())
    };
    let signatures: Vec<_> = sources.iter().map(signatures).filter(|all| !all.is_empty()).collect();
    let (contacts, messages) = (marked(&sources.concat()), marked(&messages));
    let invented_texts = compose(Composer::new(&signatures[..2], &[], rng.fork()));
    let remixed = compose(Composer::new(&signatures, &messages, rng.fork()));

    let records = messages.iter().chain(&contacts).chain(&invented_texts);
    let records: Vec<&Marked> = records.collect();
    let mut described: Vec<_> = records.into_iter().par_map(describe).collect();
    let mut feature_counts = FeatureCounts::default();
    for (description, _) in &described {
        feature_counts
            .add_record(description.features.iter().flatten().copied().chain(SHARES), 1.0);
    }
    // These repeat the given texts, so counting them would let one person's words into the model.
    described.extend(remixed.iter().par_map(describe));
    let vocabulary = feature_counts.vocabulary(MIN_RECORDS);
    let examples: Vec<ChainExample> = described
        .into_iter()
        .par_map(|(description, truth)| ChainExample {
            items: description.items(&vocabulary),
            truth,
        })
        .collect();

    let optimiser = Lbfgs { variance: 0.2, most_iterations: 120, ..Lbfgs::default() };
    progress.begin("line labeller", optimiser.most_iterations);
    let training = ChainTraining { labels: Zone::ALL.len(), pairs: Pairs::All, optimiser };
    let mut chain = training.run(&examples, |_| progress.advance());
    let kept = chain.prune(LEAST_WEIGHT).into_iter().map(|id| vocabulary.features()[id as usize]);
    MailModel::new(kept.collect::<Vocabulary>(), chain)
}

fn compose(mut composer: Composer) -> Vec<Marked> {
    let mut texts: Vec<Marked> = (0..SIGNATURES).map(|_| composer.signature()).collect();
    texts.extend((0..MESSAGES).map(|_| composer.message()));
    texts.extend((0..THREADS).map(|_| composer.thread()));
    texts.extend((0..LISTS).map(|_| composer.list()));
    texts.extend((0..PASTES).map(|_| composer.pasted_signatures()));
    texts
}

/// The features and the truth of a text's lines, as far as the last of which anything is known.
fn describe(text: &Marked) -> (Description, Vec<LabelSet>) {
    let written: Vec<&str> = text.iter().map(|line| line.0.as_str()).collect();
    let lines = lines_of(&written.join("\n"));
    let mut truth: Vec<LabelSet> = lines.iter().map(|line| text[line.number].1).collect();
    let mut description = Description::of(&lines);
    let known = truth.iter().rposition(|&zones| zones != any_of(&Zone::ALL)).map_or(0, |at| at + 2);
    truth.truncate(known);
    description.features.truncate(known);
    (description, truth)
}
