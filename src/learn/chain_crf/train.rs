//! Trains a chain by maximum conditional likelihood.
//!
//! Where an item's truth is a set of several labels, the likelihood is summed over the labellings
//! that fit, so partly labelled sequences can be learnt from.

use std::sync::Mutex;

use super::lattice::{Lattice, Transitions};
use super::padded::Padded;
use super::{ChainCrf, Items, LabelSet, Layout};
use crate::learn::Lbfgs;
use crate::learn::lbfgs::add_scaled;
use crate::learn::simd::vectorised;
use crate::parallel::ParallelMap;

/// The examples are dealt to this many workers, whatever the number of cores, and their gradients
/// are added in order. So the same data gives the same model on any machine.
const SHARDS: usize = 8;

/// A sequence with the truth about each of its items.
#[derive(Debug, Clone, Default)]
pub struct ChainExample {
    pub items: Items,
    pub truth: Vec<LabelSet>,
}

/// Which pairs of a feature and a label get a weight.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pairs {
    /// Every pair: a little more accurate, and affordable with few labels or features.
    All,
    /// The pairs in the examples. A feature seen with over a third of the labels gets them all,
    /// since a full row is quicker to add.
    Attested,
}

/// The settings of a training run.
#[derive(Debug, Clone, Copy)]
pub struct ChainTraining {
    /// From 1 to [`ChainCrf::MAX_LABELS`].
    pub labels: usize,
    pub pairs: Pairs,
    pub optimiser: Lbfgs,
}

impl ChainTraining {
    /// Trains a model. `on_iteration` is given the loss.
    ///
    /// # Panics
    ///
    /// If the number of labels is out of range, or an example has not one truth for each item.
    pub fn run(&self, examples: &[ChainExample], on_iteration: impl FnMut(f64)) -> ChainCrf {
        assert!((1..=ChainCrf::MAX_LABELS).contains(&self.labels));
        assert!(examples.iter().all(|example| example.items.len() == example.truth.len()));
        let layout = self.layout(examples);
        let mut likelihood = Likelihood::new(&layout, examples);
        let mut weights = vec![0.0; likelihood.size()];
        self.optimiser.minimise(
            &mut weights,
            |weights, gradient| likelihood.evaluate(weights, gradient),
            on_iteration,
        );
        let transitions = weights.split_off(layout.pair_labels.len());
        ChainCrf { transitions: Transitions::new(self.labels, &transitions), layout, weights }
    }

    pub(super) fn layout(&self, examples: &[ChainExample]) -> Layout {
        let mut seen: Vec<LabelSet> = Vec::new();
        for example in examples {
            for (item, &truth) in example.truth.iter().enumerate() {
                example.items.for_each_feature(item, |feature, _| {
                    let feature = feature as usize;
                    seen.resize(seen.len().max(feature + 1), LabelSet::default());
                    seen[feature] = seen[feature].union(truth);
                });
            }
        }
        let mut layout = Layout::new(self.labels);
        for set in seen {
            let attested = (0..self.labels).filter(|&label| set.contains(label)).count();
            let is_full = self.pairs == Pairs::All || attested > (self.labels / 3).max(2);
            let row = (0..self.labels).filter(|&label| is_full || set.contains(label));
            layout.push_row(row.map(|label| label as u8));
        }
        layout
    }
}

/// The negative log-likelihood, as a function of the pairs' weights followed by the transitions'.
pub(super) struct Likelihood<'a> {
    layout: &'a Layout,
    examples: &'a [ChainExample],
    /// The pairs' weights, with a full row for each feature.
    weights: Padded,
    workers: Vec<Worker>,
    /// Zeroed tables of that shape. They are large, so there are only as many as are used at once.
    spare_tables: Mutex<Vec<Padded>>,
}

#[derive(Default)]
struct Worker {
    gradient: Vec<f32>,
    lattice: Lattice,
    scores: Vec<f32>,
    /// For each item and label, the model's probability less the truth's.
    residuals: Vec<f32>,
    pair_residuals: Vec<f32>,
}

impl<'a> Likelihood<'a> {
    pub fn new(layout: &'a Layout, examples: &'a [ChainExample]) -> Likelihood<'a> {
        Likelihood {
            layout,
            examples,
            weights: Padded::zeros(layout.features(), layout.labels),
            workers: (0..SHARDS).map(|_| Worker::default()).collect(),
            spare_tables: Mutex::default(),
        }
    }

    pub fn size(&self) -> usize {
        self.layout.pair_labels.len() + self.layout.labels.pow(2)
    }

    pub fn evaluate(&mut self, weights: &[f32], gradient: &mut [f32]) -> f64 {
        let (layout, examples) = (self.layout, self.examples);
        let transitions = Transitions::new(layout.labels, &weights[layout.pair_labels.len()..]);
        for feature in 0..layout.features() {
            for pair in layout.row(feature as u32) {
                *self.weights.cell(feature, layout.pair_labels[pair].into()) = weights[pair];
            }
        }
        let spare_tables = || self.spare_tables.lock().expect("no worker panics with the lock");
        let work = |(shard, worker): (usize, &mut Worker)| -> f64 {
            let spare = spare_tables().pop();
            let mut slopes =
                spare.unwrap_or_else(|| Padded::zeros(layout.features(), layout.labels));
            worker.gradient.clear();
            worker.gradient.resize(weights.len(), 0.0);
            let mut loss = 0.0;
            for example in examples.iter().skip(shard).step_by(SHARDS) {
                loss += vectorised(
                    #[inline(always)]
                    || worker.add(example, layout, &self.weights, &transitions, &mut slopes),
                );
            }
            worker.take_slopes(layout, &mut slopes);
            spare_tables().push(slopes);
            loss
        };
        let losses: Vec<f64> = self.workers.iter_mut().enumerate().par_map(work).collect();
        self.workers.iter().for_each(|worker| add_scaled(gradient, 1.0, &worker.gradient));
        losses.iter().sum()
    }
}

impl Worker {
    /// Adds one example's gradient, of which the features' part goes to `slopes`. Returns its loss.
    #[inline(always)]
    fn add(
        &mut self,
        example: &ChainExample,
        layout: &Layout,
        weights: &Padded,
        transitions: &Transitions,
        slopes: &mut Padded,
    ) -> f64 {
        self.scores.resize(example.items.len() * layout.labels, 0.0);
        for (item, scores) in self.scores.chunks_exact_mut(layout.labels).enumerate() {
            let (binary, real) = example.items.features(item);
            weights.sum_rows(binary, real, scores);
        }
        let all_paths = self.lattice.fill(&self.scores, transitions, &[]);
        self.residuals.clear();
        self.residuals.extend(self.lattice.marginals());
        self.pair_residuals.clear();
        self.pair_residuals.resize(layout.labels.pow(2), 0.0);
        self.lattice.count_pairs(transitions, 1.0, &mut self.pair_residuals);
        let true_paths = self.subtract_truth(&example.truth, layout.labels, transitions);

        add_scaled(&mut self.gradient[layout.pair_labels.len()..], 1.0, &self.pair_residuals);
        for (item, residuals) in self.residuals.chunks_exact(layout.labels).enumerate() {
            let (binary, real) = example.items.features(item);
            slopes.add_to_rows(binary, real, residuals);
        }
        all_paths - true_paths
    }

    /// Copies the slopes of the pairs that have a weight into the gradient, and zeroes the table.
    fn take_slopes(&mut self, layout: &Layout, slopes: &mut Padded) {
        for feature in 0..layout.features() {
            for pair in layout.row(feature as u32) {
                self.gradient[pair] = *slopes.cell(feature, layout.pair_labels[pair].into());
            }
            slopes.clear_row(feature);
        }
    }

    /// Takes the truth's counts from the residuals, and returns the log-sum of its paths.
    fn subtract_truth(
        &mut self,
        truth: &[LabelSet],
        labels: usize,
        transitions: &Transitions,
    ) -> f64 {
        let single = |set: &LabelSet| set.single().filter(|&label| label < labels);
        let Some(path) = truth.iter().map(single).collect::<Option<Vec<usize>>>() else {
            let log_sum = self.lattice.fill(&self.scores, transitions, truth);
            let pairs = self.residuals.iter_mut().zip(self.lattice.marginals());
            pairs.for_each(|(residual, share)| *residual -= share);
            self.lattice.count_pairs(transitions, -1.0, &mut self.pair_residuals);
            return log_sum;
        };
        let mut score = 0.0;
        for (item, label) in path.iter().enumerate() {
            self.residuals[item * labels + label] -= 1.0;
            score += f64::from(self.scores[item * labels + label]);
        }
        for pair in path.windows(2).map(|pair| pair[0] * labels + pair[1]) {
            self.pair_residuals[pair] -= 1.0;
            score += f64::from(transitions.weights()[pair]);
        }
        score
    }
}
