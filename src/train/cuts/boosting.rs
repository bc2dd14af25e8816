//! Gradient tree boosting of a semi-Markov CRF, after Dietterich, Ashenfelter and Bulatov.
//!
//! The labels seldom say exactly where a contact begins and ends, so the truth is latent: the
//! target is the model's own distribution with each run's gain added to its score. The gradient of
//! a run is its probability under the target less its probability under the model.

use std::ops::Range;

use fastrand::Rng;

use crate::learn::Progress;
use crate::parallel::ParallelMap;
use crate::segment::cut::CutModel;
use crate::segment::cut::features::{FEATURES, LEVELS, Row};
use crate::segment::cut::lattice::marginals;
use crate::segment::cut::model::{COARSE_TREES, DEPTH, LEAST_CHANCE, LEAVES, Tree};

pub const TREES: usize = 400;
/// The coarse trees learn fast, since they must prune well.
const COARSE_SHRINKAGE: f32 = 0.35;
const SHRINKAGE: f32 = 0.12;
/// Added to a leaf's curvature, so that few runs cannot give it a large score.
const PRIOR: f32 = 8.0;
const LARGEST_STEP: f32 = 3.0;
/// What a gain of 1 adds to a score. A label that the model contradicts by more is taken for noise.
const SHARPNESS: f32 = 16.0;
/// Each tree sees about this many runs, drawn by their gradients, and this share of the features.
const SAMPLE: f32 = 25_000.0;
const FEATURE_SHARE: f32 = 0.3;
/// No feature is above this level, so every run goes left.
const NO_TEST: (u16, u8) = (0, LEVELS as u8 - 1);

/// The runs of one text, with what choosing each would gain.
pub struct Instance {
    pub length: usize,
    pub runs: Vec<Range<usize>>,
    pub rows: Vec<Row>,
    pub gains: Vec<f32>,
    pub weight: f32,
}

/// The runs of an instance that have not been pruned, and their scores so far.
struct State<'a> {
    instance: &'a Instance,
    kept: Vec<usize>,
    runs: Vec<Range<usize>>,
    scores: Vec<f32>,
}

struct Sample<'a> {
    row: &'a Row,
    gradient: f32,
    curvature: f32,
}

impl<'a> State<'a> {
    fn new(instance: &'a Instance) -> State<'a> {
        let runs = instance.runs.clone();
        State { instance, kept: (0..runs.len()).collect(), scores: vec![0.0; runs.len()], runs }
    }

    /// Adds the newest tree, and returns the runs that have a gradient.
    fn step(&mut self, trees: &[Tree]) -> Vec<Sample<'a>> {
        let Instance { length, rows, gains, weight, .. } = self.instance;
        if let Some(tree) = trees.last() {
            self.scores
                .iter_mut()
                .zip(&self.kept)
                .for_each(|(score, &at)| *score += tree.score(&rows[at]));
        }
        let raised: Vec<f32> = self
            .scores
            .iter()
            .zip(&self.kept)
            .map(|(score, &at)| score + SHARPNESS * gains[at])
            .collect();
        let [own, target] =
            [&self.scores, &raised].map(|scores| marginals(*length, &self.runs, scores).0);
        let matters = |&at: &usize| own[at].max(target[at]) >= LEAST_CHANCE;
        let sample = |at: usize| {
            let gradient = target[at] - own[at];
            // The curvature vanishes where the model is sure, also where it is surely wrong.
            let curvature = (own[at] * (1.0 - own[at])).max(0.25 * gradient.abs());
            Sample {
                row: &rows[self.kept[at]],
                gradient: weight * gradient,
                curvature: weight * curvature,
            }
        };
        let chosen: Vec<usize> = (0..own.len()).filter(matters).collect();
        let samples = chosen.iter().copied().map(sample).collect();
        // Pruning again later only saves time.
        if [COARSE_TREES, 3 * COARSE_TREES].contains(&trees.len()) {
            self.runs = chosen.iter().map(|&at| self.runs[at].clone()).collect();
            self.scores = chosen.iter().map(|&at| self.scores[at]).collect();
            self.kept = chosen.iter().map(|&at| self.kept[at]).collect();
        }
        samples
    }
}

/// Trains a model. The same instances and seed give the same one.
pub fn boost(instances: &[&Instance], seed: u64, progress: &dyn Progress) -> CutModel {
    const INSTANCES_A_JOB: usize = 64;
    let mut states: Vec<State> = instances.iter().map(|instance| State::new(instance)).collect();
    let (mut rng, mut trees) = (Rng::with_seed(seed), Vec::new());
    for round in 0..TREES {
        let jobs = states.chunks_mut(INSTANCES_A_JOB);
        let all: Vec<Vec<Sample>> =
            jobs.par_map(|job| job.iter_mut().flat_map(|it| it.step(&trees)).collect()).collect();
        let size = |sample: &Sample| sample.gradient.abs() + sample.curvature;
        let certain = all.iter().flatten().map(size).sum::<f32>() / SAMPLE;

        let mut samples = Vec::new();
        for Sample { row, gradient, curvature } in all.into_iter().flatten() {
            let chance = ((gradient.abs() + curvature) / certain).min(1.0);
            if rng.f32() < chance {
                samples.push(Sample {
                    row,
                    gradient: gradient / chance,
                    curvature: curvature / chance,
                });
            }
        }
        let shrinkage = if round < COARSE_TREES { COARSE_SHRINKAGE } else { SHRINKAGE };
        trees.push(grow(samples, shrinkage, &mut rng));
        progress.advance();
    }
    CutModel(trees.into())
}

fn grow(samples: Vec<Sample>, shrinkage: f32, rng: &mut Rng) -> Tree {
    let mut tree = Tree { tests: [NO_TEST; LEAVES], scores: [0.0; LEAVES] };
    let mut nodes = vec![samples];
    for depth in 0..DEPTH {
        let features: Vec<usize> = (0..FEATURES).filter(|_| rng.f32() < FEATURE_SHARE).collect();
        let mut children = Vec::new();
        for (at, samples) in nodes.into_iter().enumerate() {
            let (feature, level) = best_test(&samples, &features);
            tree.tests[(1 << depth) + at] = (feature, level);
            let (right, left) =
                samples.into_iter().partition(|it| it.row[usize::from(feature)] > level);
            children.extend([left, right]);
        }
        nodes = children;
    }
    for (score, samples) in tree.scores.iter_mut().zip(&nodes) {
        let (gradient, curvature) = totals(samples);
        *score = shrinkage * (gradient / (curvature + PRIOR)).clamp(-LARGEST_STEP, LARGEST_STEP);
    }
    tree
}

fn totals(samples: &[Sample]) -> (f32, f32) {
    samples.iter().fold((0.0, 0.0), |sum, it| (sum.0 + it.gradient, sum.1 + it.curvature))
}

/// The test that lowers the loss most. If none does, it sends every run to the left.
fn best_test(samples: &[Sample], features: &[usize]) -> (u16, u8) {
    let mut histograms = vec![[(0.0_f32, 0.0_f32); LEVELS]; features.len()];
    for sample in samples {
        for (histogram, &feature) in histograms.iter_mut().zip(features) {
            let sums = &mut histogram[usize::from(sample.row[feature]) % LEVELS];
            *sums = (sums.0 + sample.gradient, sums.1 + sample.curvature);
        }
    }
    let merit = |(gradient, curvature): (f32, f32)| gradient * gradient / (curvature + PRIOR);
    let all = totals(samples);
    let mut best = (merit(all), NO_TEST);
    for (histogram, &feature) in histograms.iter().zip(features) {
        let mut left = (0.0, 0.0);
        for (sums, level) in histogram.iter().zip(0..) {
            left = (left.0 + sums.0, left.1 + sums.1);
            let split = merit(left) + merit((all.0 - left.0, all.1 - left.1));
            best = if split > best.0 { (split, (feature as u16, level)) } else { best };
        }
    }
    best.1
}
