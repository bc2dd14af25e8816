//! Trains the token scorers: once on everything for the model, and once without each fold.
//!
//! A scorer is far too sure of the examples that it was trained on. The grammar would learn to
//! trust it blindly, so the grammar sees each example as judged by the scorer that left it out.

use fastrand::Rng;
use rayon::prelude::*;

use super::corpus::{FOLDS, Origin, Sample};
use super::{LEAST_RECORDS, Progress};
use crate::contact::LABELS;
use crate::contact::features::token_features;
use crate::contact::token_scorer::{TokenScorer, dimensions, passage};
use crate::learn::{BoostedTrees, Census, Network, Passage, Vocabulary};

/// Each origin's share of what the scorers are shown.
const MIXTURE: [(Origin, f32); 5] = [
    (Origin::Given, 0.30),
    (Origin::Part, 0.05),
    (Origin::Written, 0.09),
    (Origin::Relaid, 0.22),
    (Origin::Invented, 0.34),
];
/// A fold's scorer reads this share of the passages, so that the three take as long as the last.
const FOLD_SHARE: f32 = 0.33;

struct Drill {
    passage: Passage,
    labels: Vec<u8>,
    classes: Vec<u8>,
}

/// A scorer without each fold in turn, and last the one that saw everything. That reads `passages`.
pub fn train_token_scorers(
    samples: &[Sample],
    passages: usize,
    rng: &mut Rng,
    progress: &dyn Progress,
) -> Vec<TokenScorer> {
    let vocabulary = vocabulary(samples);
    let drill = |sample: &Sample| {
        let labels: Vec<u8> = sample.labels.iter().map(|&label| label as u8).collect();
        let classes = sample.classes().map(|class| class as u8).collect();
        Drill { passage: passage(&sample.block, &vocabulary), labels, classes }
    };
    let drills: Vec<Drill> = samples.par_iter().map(drill).collect();
    let for_a_fold = (passages as f32 * FOLD_SHARE) as usize;
    progress.begin("token scorers", passages + FOLDS * for_a_fold);
    let seeds: Vec<u64> = (0..=FOLDS).map(|_| rng.u64(..)).collect();
    let train = |(left_out, seed): (usize, u64)| {
        let pool = |origin| -> Vec<&Drill> {
            let belongs = |sample: &Sample| {
                sample.origin == origin && (sample.fold != left_out || origin == Origin::Invented)
            };
            samples
                .iter()
                .zip(&drills)
                .filter(|(sample, _)| belongs(sample))
                .map(|(_, drill)| drill)
                .collect()
        };
        let pools = MIXTURE.map(|(origin, share)| (pool(origin), share));
        // A handful of given examples must not be shown as often as thousands would be.
        let shares =
            pools.each_ref().map(|(pool, share)| share * (pool.len() as f32 / 500.0).min(1.0));
        let draw = |rng: &mut Rng| {
            let mut roll = rng.f32() * shares.iter().sum::<f32>();
            let chosen = shares.iter().position(|share| {
                roll -= share;
                roll < 0.0
            });
            let pool = &pools
                [chosen.or_else(|| shares.iter().position(|&share| share > 0.0)).unwrap_or(0)]
            .0;
            pool[rng.usize(..pool.len())]
        };
        let rng = &mut Rng::with_seed(seed);
        let passages = if left_out < FOLDS { for_a_fold } else { passages };
        let trees = BoostedTrees::train(LABELS, rng, |rng| {
            let drill = draw(rng);
            (&drill.passage.tokens, &drill.labels)
        });
        let network = Network::train(dimensions(&vocabulary), passages, rng, |rng| {
            progress.advance();
            let drill = draw(rng);
            (&drill.passage, &drill.classes)
        });
        TokenScorer { vocabulary: vocabulary.clone(), trees, network }
    };
    // The longest job starts first, so that on two cores the folds fill the time that it takes.
    let folds = || {
        (0..FOLDS)
            .into_par_iter()
            .with_max_len(1)
            .map(|fold| train((fold, seeds[fold])))
            .collect::<Vec<_>>()
    };
    let (whole, mut scorers) = rayon::join(|| train((FOLDS, seeds[FOLDS])), folds);
    scorers.push(whole);
    scorers
}

fn vocabulary(samples: &[Sample]) -> Vocabulary {
    let mut census = Census::default();
    for sample in samples.iter().filter(|sample| sample.origin.records() > 0.0) {
        let mut features = Vec::new();
        (0..sample.block.len())
            .for_each(|token| token_features(&sample.block, token, &mut features));
        census.add_record(features, sample.origin.records());
    }
    census.vocabulary(LEAST_RECORDS)
}
