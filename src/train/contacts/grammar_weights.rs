//! Trains the grammar's weights by softmax-margin (Gimpel and Smith, 2010).
//!
//! That is the likelihood of the true tree, with each wrong field given a bonus for its cost. The
//! paper's perceptron moves the weights away from the best wrong parse alone; this moves them away
//! from every parse by its probability, which inside-outside gives.

use fastrand::Rng;

use super::corpus::FOLDS;
use super::held_out::HeldOut;
use super::instance::TrainingInstance;
use crate::contact::confidence::{Calibration, UNCALIBRATED};
use crate::contact::decoder::Decoder;
use crate::contact::evidence::{AFTER_CORRECTION, Evidence, Query};
use crate::contact::features::pin_features;
use crate::contact::scoring::{ANY_LABEL, COLUMNS, Scoring};
use crate::learn::{AveragedAdaGrad, Feature, FeatureCounts, MIN_RECORDS, Progress};
use crate::parallel::ParallelMap;

pub const EPOCHS: usize = 3;
/// A parse is as likely as `exp(score / TEMPERATURE)`. Hints and lessons have bonuses on this scale.
const TEMPERATURE: f32 = 2.0;
/// By how much the true tree should beat one with a wrong word.
const MARGIN: f32 = 1.0;
/// The learning rates. The weights of corrections start at 0, and have fewer instances.
pub const RATE: f32 = 0.1;
const CORRECTION_RATE: f32 = 0.2;
/// A smaller difference between the true and the expected count of a field or rule is no update.
const NEGLIGIBLE: f32 = 0.01;

/// The span features of a query, without those that hold a real person's name.
pub fn countable_features(held: &HeldOut, query: Query, out: &mut Vec<Feature>) {
    Evidence::gather(Query { block: &held.sample.anonymised(), ..query }, |feature| {
        out.push(feature);
        None
    });
}

/// Gives a row to each feature that enough samples have. `features_of` appends those of a sample.
pub fn add_features(
    scoring: &mut Scoring,
    held_out: &[HeldOut],
    features_of: impl Fn(&HeldOut, &mut Vec<Feature>) + Sync,
) {
    let counted = held_out.iter().filter(|held| held.sample.records() > 0.0);
    let records = counted.par_map(|held| {
        let mut features = Vec::new();
        features_of(held, &mut features);
        features.sort_unstable();
        features.dedup();
        (features, held.sample.records())
    });
    let mut counts = FeatureCounts::default();
    records.for_each(|(features, weight)| counts.add_record(features, weight));
    for &feature in counts.vocabulary(MIN_RECORDS).features() {
        scoring.vocabulary.intern(feature);
    }
}

/// Weights that follow the network, which is a far better start than nothing.
fn initial_weights(scoring: &Scoring) -> Vec<f32> {
    let mut weights = vec![0.0; scoring.vocabulary.len() * COLUMNS];
    for (row, weight) in
        scoring.dense_rows.into_iter().zip([2.0, 1.0, 0.0, 0.0, 1.0, 1.0, 1.0, 2.0])
    {
        weights[row * COLUMNS + ANY_LABEL] = weight;
    }
    weights
}

/// Trains from `weights`, changing only those that `may_change` allows for the symbol that they serve.
pub fn train_weights(
    scoring: &Scoring,
    weights: Vec<f32>,
    mut instances: Vec<&TrainingInstance>,
    may_change: impl Fn(usize, usize) -> bool,
    rate: f32,
    rng: &mut Rng,
    progress: &dyn Progress,
) -> Vec<f32> {
    let mut learner = AveragedAdaGrad::new(weights, rate);
    for _ in 0..EPOCHS {
        rng.shuffle(&mut instances);
        for TrainingInstance { evidence, costs, target, .. } in &instances {
            let mut lattice = scoring.lattice(learner.weights(), evidence);
            lattice
                .leaves
                .iter_mut()
                .zip(costs)
                .for_each(|(leaf, cost)| leaf.score += MARGIN * cost);
            let chart = scoring.chart(learner.weights(), evidence, &lattice, true);
            let mut rules: Vec<_> = target.rules.iter().map(|&rule| (rule, -1.0)).collect();
            let mut leaves = chart.probabilities(TEMPERATURE, |used, probability| {
                if probability > NEGLIGIBLE / 4.0 {
                    match rules.iter_mut().find(|rule| rule.0 == used) {
                        Some(rule) => rule.1 += probability,
                        None => rules.push((used, probability)),
                    }
                }
            });
            target.leaves.iter().for_each(|&leaf| leaves[leaf] -= 1.0);
            let mut note = |symbol: usize, weight: usize, value: f32| {
                if may_change(symbol, weight) {
                    learner.note(weight, value);
                }
            };
            for (used, excess) in rules.into_iter().filter(|it| it.1.abs() > NEGLIGIBLE) {
                let owner = scoring.grammar.rules()[used.rule].owner;
                scoring.visit_rule(evidence, used, |weight| note(owner, weight, -excess));
            }
            for (leaf, excess) in
                leaves.into_iter().enumerate().filter(|it| it.1.abs() > NEGLIGIBLE)
            {
                let label = lattice.leaves[leaf].terminal;
                scoring.visit_leaf(evidence, leaf, |weight, value| {
                    note(label, weight, -excess * value)
                });
            }
            learner.finish_example();
            progress.advance();
        }
    }
    learner.averaged()
}

/// Trains each fold's weights further, on the instances of the other folds.
fn train_folds(
    decoders: &mut [Decoder],
    scoring: &Scoring,
    instances: &[TrainingInstance],
    may_change: &(dyn Fn(usize) -> bool + Sync),
    rate: f32,
    rng: &mut Rng,
    progress: &dyn Progress,
) {
    let train = |((fold, decoder), seed): ((usize, &mut Decoder), u64)| {
        let mut weights = std::mem::take(&mut decoder.weights);
        weights.resize(scoring.vocabulary.len() * COLUMNS, 0.0);
        let others = instances.iter().filter(|instance| instance.fold != fold).collect();
        let may_change = |_, weight: usize| may_change(weight / COLUMNS);
        decoder.weights = train_weights(
            scoring,
            weights,
            others,
            may_change,
            rate,
            &mut Rng::with_seed(seed),
            progress,
        );
        decoder.scoring = scoring.clone();
    };
    decoders
        .iter_mut()
        .enumerate()
        .zip(std::iter::repeat_with(|| rng.u64(..)))
        .par_map(train)
        .for_each(drop);
}

/// A decoder without each fold, trained on first parses.
pub fn train_first_parses(
    mut scoring: Scoring,
    held_out: &[HeldOut],
    rng: &mut Rng,
    progress: &dyn Progress,
) -> Vec<Decoder> {
    add_features(&mut scoring, held_out, |held, out| countable_features(held, held.query(), out));
    let instance = |held: &HeldOut| TrainingInstance::new(held.sample, held.query(), &scoring);
    let instances: Vec<_> = held_out.iter().par_map(instance).flatten().collect();
    progress.begin("grammar", EPOCHS * (FOLDS - 1) * instances.len());
    let start = Decoder {
        weights: initial_weights(&scoring),
        scoring: scoring.clone(),
        calibration: Calibration { temperature: TEMPERATURE, ..UNCALIBRATED },
    };
    let mut decoders = vec![start; FOLDS];
    train_folds(&mut decoders, &scoring, &instances, &|_| true, RATE, rng, progress);
    decoders
}

/// Teaches the decoders how far a correction reaches, on the mistakes that each makes on its own
/// fold. Only the weights that need a correction to fire may change, so first parses stay as they are.
pub fn train_corrections(
    decoders: &mut [Decoder],
    held_out: &[HeldOut],
    rng: &mut Rng,
    progress: &dyn Progress,
) {
    let mut scoring = decoders[0].scoring.clone();
    let first_new_row = scoring.vocabulary.len();
    let corrections = |held: &HeldOut, visit: &mut dyn FnMut(Query)| {
        held.for_each_correction(&decoders[held.sample.fold], visit);
    };
    add_features(&mut scoring, held_out, |held, out| {
        corrections(held, &mut |query| {
            for leaf in query
                .lattice()
                .leaves
                .iter()
                .filter(|leaf| query.has_pin(query.block.line_of(leaf.start)))
            {
                pin_features(
                    query.block,
                    leaf.start..leaf.end,
                    query.pins,
                    &query.scores.joins,
                    out,
                );
            }
        });
    });
    let instances_of = |held: &HeldOut| {
        let mut instances = Vec::new();
        corrections(held, &mut |query| {
            instances.extend(TrainingInstance::new(held.sample, query, &scoring))
        });
        instances
    };
    let instances: Vec<_> = held_out.iter().par_map(instances_of).flatten().collect();
    progress.begin("corrections", EPOCHS * (FOLDS - 1) * instances.len());
    let mut is_open: Vec<bool> =
        (0..scoring.vocabulary.len()).map(|row| row >= first_new_row).collect();
    scoring.dense_rows[AFTER_CORRECTION].iter().for_each(|&row| is_open[row] = true);
    let may_change = |row: usize| is_open[row];
    train_folds(decoders, &scoring, &instances, &may_change, CORRECTION_RATE, rng, progress);
}
