//! Trains the token scorers: once on everything for the model, and once without each fold.
//!
//! A scorer is far too sure of the examples that it was trained on. The grammar would learn to
//! trust it blindly, so the grammar sees each example as judged by the scorer that left it out.
//! All networks start from one that has read only invented contacts, which belong to no fold.

use fastrand::Rng;

use super::corpus::{FOLDS, Origin, Sample};
use crate::contact::LABELS;
use crate::contact::features::token_features;
use crate::contact::token_scorer::{TokenScorer, dimensions, sequence};
use crate::learn::{
    BoostedTrees, FeatureCounts, MIN_RECORDS, Network, Progress, Sequence, Vocabulary,
};
use crate::parallel::ParallelMap;

/// Each origin's share of what a scorer reads. The figures hardly change between 50% and 75% real text.
const MIXTURE: [(Origin, f32); 6] = [
    (Origin::Given, 0.24),
    (Origin::Remixed, 0.2),
    (Origin::Relaid, 0.13),
    (Origin::Part, 0.04),
    (Origin::Written, 0.1),
    (Origin::Invented, 0.29),
];
/// Each boosted tree is grown on a sample of this fraction of the sequences that the network reads.
const SEQUENCES_PER_TREE_SAMPLE: usize = 1000;
/// An origin with fewer samples than this gets a smaller share, so that none is learnt by heart.
const FULL_POOL: f32 = 500.0;

/// A sample as the scorers read it.
struct EncodedSample {
    origin: Origin,
    fold: usize,
    sequence: Sequence,
    labels: Vec<u8>,
    classes: Vec<u8>,
}

/// Samples of several origins, each origin with its share of the draws.
struct Mixture<'a>(Vec<(Vec<&'a EncodedSample>, f32)>);

impl<'a> Mixture<'a> {
    fn new(samples: &'a [EncodedSample], shares: &[(Origin, f32)], left_out: usize) -> Mixture<'a> {
        let pool = |&(origin, share): &(Origin, f32)| {
            let belongs = |it: &&EncodedSample| {
                it.origin == origin && (it.fold != left_out || origin == Origin::Invented)
            };
            let pool: Vec<_> = samples.iter().filter(belongs).collect();
            let share = share * (pool.len() as f32 / FULL_POOL).min(1.0);
            (pool, share)
        };
        Mixture(shares.iter().map(pool).filter(|(_, share)| *share > 0.0).collect())
    }

    fn draw(&self, rng: &mut Rng) -> &'a EncodedSample {
        let mut roll = rng.f32() * self.0.iter().map(|pool| pool.1).sum::<f32>();
        let chosen = self.0.iter().find(|(_, share)| {
            roll -= share;
            roll < 0.0
        });
        let pool = &chosen.unwrap_or(&self.0[0]).0;
        pool[rng.usize(..pool.len())]
    }

    fn train(
        &self,
        network: &mut Network,
        sequences: usize,
        rng: &mut Rng,
        progress: &dyn Progress,
    ) {
        network.train(if self.0.is_empty() { 0 } else { sequences }, rng, |rng| {
            progress.advance();
            let sample = self.draw(rng);
            (&sample.sequence, &sample.classes)
        });
    }
}

fn encode(samples: &[Sample], vocabulary: &Vocabulary) -> Vec<EncodedSample> {
    let encode = |sample: &Sample| EncodedSample {
        origin: sample.origin,
        fold: sample.fold,
        sequence: sequence(&sample.block, vocabulary),
        labels: sample.labels.iter().map(|&label| label as u8).collect(),
        classes: sample.classes().map(|class| class as u8).collect(),
    };
    samples.iter().par_map(encode).collect()
}

/// A scorer without each fold in turn, and last the one that saw everything. A fold's reads `sequences`.
pub fn train_token_scorers(
    samples: &[Sample],
    sequences: usize,
    rng: &mut Rng,
    progress: &dyn Progress,
) -> Vec<TokenScorer> {
    let vocabulary = vocabulary(samples);
    let encoded = encode(samples, &vocabulary);
    let for_start = sequences / 2;
    // With more examples, the last scorer needs more sequences to see each as often.
    let for_last = sequences * FOLDS / (FOLDS - 1);
    progress.begin("token scorers", for_start + FOLDS * sequences + for_last);
    let mut start = Network::untrained(dimensions(&vocabulary), rng);
    Mixture::new(&encoded, &[(Origin::Invented, 1.0)], FOLDS)
        .train(&mut start, for_start, rng, progress);
    let train = |(left_out, seed): (usize, u64)| {
        let (mixture, rng) =
            (Mixture::new(&encoded, &MIXTURE, left_out), &mut Rng::with_seed(seed));
        let trees =
            BoostedTrees::train(LABELS, sequences / SEQUENCES_PER_TREE_SAMPLE, rng, |rng| {
                let sample = mixture.draw(rng);
                (&sample.sequence.tokens, &sample.labels)
            });
        let mut network = start.clone();
        mixture.train(
            &mut network,
            if left_out == FOLDS { for_last } else { sequences },
            rng,
            progress,
        );
        TokenScorer { vocabulary: vocabulary.clone(), trees, network: network.frozen() }.as_stored()
    };
    // The longest job starts first.
    (0..=FOLDS).rev().map(|left_out| (left_out, rng.u64(..))).par_map(train).rev().collect()
}

pub fn vocabulary(samples: &[Sample]) -> Vocabulary {
    let mut counts = FeatureCounts::default();
    for sample in samples.iter().filter(|sample| sample.records() > 0.0) {
        let mut features = Vec::new();
        token_features(&sample.anonymised(), |own| features.extend_from_slice(own));
        counts.add_record(features, sample.records());
    }
    counts.vocabulary(MIN_RECORDS)
}
