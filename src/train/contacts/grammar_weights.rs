//! Trains the grammar's weights with the averaged perceptron.
//!
//! Decoding is cost-augmented: each wrong field gets a bonus, so the weights keep moving until the
//! true tree wins by a margin that grows with how wrong its rival is.

use fastrand::Rng;

use super::HeldOut;
use super::instance::{TrainingInstance, simulated_pins};
use crate::contact::Search;
use crate::contact::evidence::Evidence;
use crate::contact::scoring::{ANY_LABEL, COLUMNS, Scoring};
use crate::learn::{FeatureCounts, MIN_RECORDS, Perceptron, Progress};

pub const EPOCHS: usize = 4;
/// By how much the true tree must beat a rival with one wrong word.
const MARGIN: f32 = 4.0;
const RATE: f32 = 0.1;

/// Gives a row to each span feature that enough samples have.
pub fn add_span_features(scoring: &mut Scoring, held_out: &[HeldOut]) {
    let mut feature_counts = FeatureCounts::default();
    for held @ HeldOut { sample, scores, .. } in
        held_out.iter().filter(|held| held.sample.origin.records() > 0.0)
    {
        let mut features = Vec::new();
        for pins in
            simulated_pins(sample, scores).into_iter().chain([vec![None; sample.block.len()]])
        {
            Evidence::gather(
                &sample.block,
                &held.scores_with(&pins),
                &pins,
                &[],
                Search::Pruned,
                |feature| {
                    features.push(feature);
                    None
                },
            );
        }
        feature_counts.add_record(features, sample.origin.records());
    }
    for &feature in feature_counts.vocabulary(MIN_RECORDS).features() {
        scoring.vocabulary.intern(feature);
    }
}

/// A sample without pins, and with each pin that a person might make on it.
pub fn instances(
    held @ HeldOut { sample, scores, .. }: &HeldOut,
    scoring: &Scoring,
) -> Vec<TrainingInstance> {
    let pins = [vec![None; sample.block.len()]].into_iter().chain(simulated_pins(sample, scores));
    pins.filter_map(|pins| TrainingInstance::new(sample, &held.scores_with(&pins), &pins, scoring))
        .collect()
}

/// Weights that follow the network, which is a far better start than nothing.
pub fn initial_weights(scoring: &Scoring) -> Vec<f32> {
    let mut weights = vec![0.0; scoring.vocabulary.len() * COLUMNS];
    for (measure, weight) in [2.0, 1.0, 0.0, 0.0, 1.0, 1.0, 1.0, 2.0].into_iter().enumerate() {
        weights[measure * COLUMNS + ANY_LABEL] = weight;
    }
    weights
}

/// Trains from `weights`, changing only those that `may_change` allows for the symbol that they serve.
pub fn train_weights(
    scoring: &Scoring,
    weights: Vec<f32>,
    mut instances: Vec<&TrainingInstance>,
    may_change: impl Fn(usize, usize) -> bool,
    rng: &mut Rng,
    progress: &dyn Progress,
) -> Vec<f32> {
    let mut perceptron = Perceptron::new(weights, RATE);
    for _ in 0..EPOCHS {
        rng.shuffle(&mut instances);
        for instance in &instances {
            let evidence = &instance.evidence;
            let mut lattice = scoring.lattice(perceptron.weights(), evidence);
            lattice
                .leaves
                .iter_mut()
                .zip(&instance.costs)
                .for_each(|(leaf, cost)| leaf.score += MARGIN * cost);
            let competitor = scoring.chart(perceptron.weights(), evidence, &lattice, false).best();
            let is_as_good = |competitor: &_| {
                instance.cost_of(competitor) <= instance.cost_of(&instance.target) + 1e-3
                    && competitor.tree == instance.target.tree
            };
            if let Some(competitor) = competitor.filter(|competitor| !is_as_good(competitor)) {
                for (parse, sign) in [(&instance.target, 1.0), (&competitor, -1.0)] {
                    scoring.visit_parse(evidence, parse, |symbol, weight, value| {
                        if may_change(symbol, weight) {
                            perceptron.note(weight, sign * value);
                        }
                    });
                }
            }
            perceptron.finish_example();
            progress.advance();
        }
    }
    perceptron.averaged()
}
