//! Trains the token scorers: once on everything for the model, and once without each fold.
//!
//! A scorer is far too sure of the examples that it was trained on. The grammar would learn to
//! trust it blindly, so the grammar sees each example as judged by the scorer that left it out.

use fastrand::Rng;

use super::corpus::{FOLDS, Origin, Sample};
use crate::contact::LABELS;
use crate::contact::features::token_features;
use crate::contact::token_scorer::{TokenScorer, dimensions, sequence};
use crate::learn::{
    BoostedTrees, FeatureCounts, MIN_RECORDS, Network, Progress, Sequence, Vocabulary,
};
use crate::parallel::ParallelMap;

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

struct EncodedSample {
    sequence: Sequence,
    labels: Vec<u8>,
    classes: Vec<u8>,
}

/// A scorer without each fold in turn, and last the one that saw everything. That reads `sequences`.
pub fn train_token_scorers(
    samples: &[Sample],
    sequences: usize,
    rng: &mut Rng,
    progress: &dyn Progress,
) -> Vec<TokenScorer> {
    let vocabulary = vocabulary(samples);
    let encoded = |sample: &Sample| {
        let labels: Vec<u8> = sample.labels.iter().map(|&label| label as u8).collect();
        let classes = sample.classes().map(|class| class as u8).collect();
        EncodedSample { sequence: sequence(&sample.block, &vocabulary), labels, classes }
    };
    let encodings: Vec<EncodedSample> = samples.iter().par_map(encoded).collect();
    let for_a_fold = (sequences as f32 * FOLD_SHARE) as usize;
    progress.begin("token scorers", sequences + FOLDS * for_a_fold);
    let seeds: Vec<u64> = (0..=FOLDS).map(|_| rng.u64(..)).collect();
    let train = |(left_out, seed): (usize, u64)| {
        let pool = |origin| -> Vec<&EncodedSample> {
            let belongs = |sample: &Sample| {
                sample.origin == origin && (sample.fold != left_out || origin == Origin::Invented)
            };
            samples
                .iter()
                .zip(&encodings)
                .filter(|(sample, _)| belongs(sample))
                .map(|(_, encoded)| encoded)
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
        let sequences = if left_out < FOLDS { for_a_fold } else { sequences };
        let trees = BoostedTrees::train(LABELS, rng, |rng| {
            let encoded = draw(rng);
            (&encoded.sequence.tokens, &encoded.labels)
        });
        let network = Network::train(dimensions(&vocabulary), sequences, rng, |rng| {
            progress.advance();
            let encoded = draw(rng);
            (&encoded.sequence, &encoded.classes)
        });
        TokenScorer { vocabulary: vocabulary.clone(), trees, network }
    };
    // The longest job starts first, so that on two cores the folds fill the time that it takes.
    let longest_first = (0..=FOLDS).rev().map(|left_out| (left_out, seeds[left_out]));
    longest_first.par_map(train).rev().collect()
}

fn vocabulary(samples: &[Sample]) -> Vocabulary {
    let mut feature_counts = FeatureCounts::default();
    for sample in samples.iter().filter(|sample| sample.origin.records() > 0.0) {
        let mut features = Vec::new();
        (0..sample.block.len())
            .for_each(|token| token_features(&sample.block, token, &mut features));
        feature_counts.add_record(features, sample.origin.records());
    }
    feature_counts.vocabulary(MIN_RECORDS)
}
