//! Trains a chain by stochastic gradient steps, each of which sees only some of the features.
//!
//! Dropout keeps a chain from leaning on the one feature that gives a training item away, such as
//! the word itself, so it does better on items that it has not seen. Steps are scaled for each
//! weight as in AdaGrad, and the model is the mean of the weights over the later epochs.

use fastrand::Rng;

use super::lattice::{Lattice, Transitions};
use super::{ChainCrf, ChainExample, Layout};
use crate::learn::lbfgs::add_scaled;

/// Every item moves the transitions, so AdaGrad slows them down too soon unless they start faster.
const TRANSITION_SPEED: f32 = 3.0;
/// An item whose true label is this probable would hardly move a weight. Most items are such.
const SETTLED: f32 = 0.998;

/// The settings of a training run. The same examples always give the same model.
#[derive(Debug, Clone)]
pub struct DropoutTraining {
    /// From 1 to [`ChainCrf::MAX_LABELS`].
    pub labels: usize,
    /// One more than the highest id of a feature.
    pub features: usize,
    pub epochs: usize,
    /// The size of the first steps.
    pub rate: f32,
    /// The chance that a step does not see a feature of an item.
    pub dropout: f32,
    /// For each label, the margin by which it should beat label 0 where it is true. A margin buys
    /// recall. Labels beyond the list have none.
    pub margins: Vec<f32>,
}

/// Weights under training.
struct Weights {
    values: Vec<f32>,
    squared_slopes: Vec<f32>,
    sums: Vec<f32>,
}

impl Weights {
    fn zeros(size: usize) -> Weights {
        Weights { values: vec![0.0; size], squared_slopes: vec![1.0; size], sums: vec![0.0; size] }
    }

    /// Moves the weights from `start` on against `scale` times `slopes`.
    fn descend(&mut self, start: usize, rate: f32, scale: f32, slopes: &[f32]) {
        let row = start..start + slopes.len();
        let weights = self.values[row.clone()].iter_mut().zip(&mut self.squared_slopes[row]);
        for ((weight, squares), slope) in weights.zip(slopes) {
            let slope = scale * slope;
            *squares += slope * slope;
            *weight -= rate * slope / squares.sqrt();
        }
    }
}

impl DropoutTraining {
    /// Trains a model. `examples_of` gives the examples of each epoch, in any order.
    ///
    /// # Panics
    ///
    /// If an item has not exactly one true label, or has a feature that is out of range.
    pub fn run<'a>(&self, mut examples_of: impl FnMut(usize) -> Vec<&'a ChainExample>) -> ChainCrf {
        let mut weights = Weights::zeros((self.features + self.labels) * self.labels);
        let (mut rng, mut lattice) = (Rng::with_seed(1), Lattice::default());
        let averaged = self.epochs / 2..self.epochs;
        for epoch in 0..self.epochs {
            let mut examples = examples_of(epoch);
            // Unlike `shuffle`, this draws the same numbers whatever the width of `usize`.
            examples.sort_by_cached_key(|_| rng.u32(..));
            for example in examples {
                self.step(example, &mut weights, &mut lattice, &mut rng);
            }
            if averaged.contains(&epoch) {
                add_scaled(&mut weights.sums, (averaged.len() as f32).recip(), &weights.values);
            }
        }
        let mut layout = Layout::new(self.labels);
        (0..self.features).for_each(|_| layout.push_row((0..self.labels).map(|it| it as u8)));
        let transitions = weights.sums.split_off(layout.pair_labels.len());
        let transitions = Transitions::new(self.labels, &transitions);
        ChainCrf { layout, weights: weights.sums, transitions }
    }

    fn step(
        &self,
        example: &ChainExample,
        all: &mut Weights,
        lattice: &mut Lattice,
        rng: &mut Rng,
    ) {
        let (labels, pairs_start) = (self.labels, self.features * self.labels);
        let true_label = |set: &super::LabelSet| set.single().expect("an item has one true label");
        let truth: Vec<usize> = example.truth.iter().map(true_label).collect();
        // For each item, where the weights of the features that were kept start, and their values.
        let mut kept = vec![Vec::new(); truth.len()];
        let mut scores = vec![0.0; truth.len() * labels];
        for (item, scores) in scores.chunks_exact_mut(labels).enumerate() {
            scores[0] = self.margins.get(truth[item]).copied().unwrap_or(0.0);
            example.items.for_each_feature(item, |feature, value| {
                if rng.f32() >= self.dropout {
                    let (start, value) = (feature as usize * labels, value / (1.0 - self.dropout));
                    add_scaled(scores, value, &all.values[start..start + labels]);
                    kept[item].push((start, value));
                }
            });
        }
        let transitions = Transitions::new(labels, &all.values[pairs_start..]);
        lattice.fill(&scores, &transitions, &[]);

        let mut slopes = vec![0.0; labels * labels];
        lattice.count_pairs(&transitions, 1.0, &mut slopes);
        truth.windows(2).for_each(|pair| slopes[pair[0] * labels + pair[1]] -= 1.0);
        all.descend(pairs_start, TRANSITION_SPEED * self.rate, 1.0, &slopes);
        let mut marginals: Vec<f32> = lattice.marginals().collect();
        for ((slopes, &label), kept) in marginals.chunks_exact_mut(labels).zip(&truth).zip(kept) {
            if slopes[label] < SETTLED {
                slopes[label] -= 1.0;
                kept.iter()
                    .for_each(|&(start, value)| all.descend(start, self.rate, value, slopes));
            }
        }
    }
}
