//! Viterbi and forward-backward over a table with a score for each item and label.
//!
//! Forward-backward multiplies probabilities and rescales each row to sum to one, so it takes one
//! logarithm an item. Every inner loop runs along a row, which the compiler vectorises.

use super::LabelSet;
use super::padded::Padded;
use crate::learn::lbfgs::add_scaled;

/// A score counts as no further than this below the best of its kind. Every path then keeps some
/// probability, so no row sums to zero, and products stay clear of slow subnormal numbers.
const FLOOR: f32 = -25.0;

/// The weights of neighbouring labels, a row for each earlier label.
#[derive(Debug, Clone)]
pub struct Transitions {
    labels: usize,
    weights: Vec<f32>,
    highest: f32,
    /// `exp(weight - highest)`: as it is, padded, and padded with a row for each later label.
    factors: Vec<f32>,
    factors_on: Padded,
    factors_back: Padded,
}

impl Transitions {
    pub fn new(labels: usize, weights: &[f32]) -> Transitions {
        let highest = weights.iter().copied().fold(f32::MIN, f32::max);
        let factors: Vec<f32> =
            weights.iter().map(|weight| (weight - highest).max(FLOOR).exp()).collect();
        let transposed: Vec<f32> =
            (0..factors.len()).map(|at| factors[at % labels * labels + at / labels]).collect();
        let (mut factors_on, mut factors_back) = (Padded::default(), Padded::default());
        factors_on.copy_from(&factors, labels);
        factors_back.copy_from(&transposed, labels);
        let weights = weights.to_vec();
        Transitions { labels, weights, highest, factors, factors_on, factors_back }
    }

    pub fn weights(&self) -> &[f32] {
        &self.weights
    }
}

/// Sets the scores of the labels that `allowed` rules out to minus infinity.
fn constrain(row: &mut [f32], allowed: Option<&LabelSet>) {
    if let Some(set) = allowed.filter(|set| (0..row.len()).any(|label| set.contains(label))) {
        let ruled_out = row.iter_mut().enumerate().filter(|(label, _)| !set.contains(*label));
        ruled_out.for_each(|(_, score)| *score = f32::NEG_INFINITY);
    }
}

fn position_of_highest(scores: impl Iterator<Item = f32>) -> usize {
    let higher = |best: (usize, f32), next: (usize, f32)| if next.1 > best.1 { next } else { best };
    scores.enumerate().fold((0, f32::NEG_INFINITY), higher).0
}

/// The labels with the highest total score.
///
/// It keeps no back pointers: finding one predecessor an item again is cheaper than noting all.
pub fn best_path(scores: &[f32], transitions: &Transitions, allowed: &[LabelSet]) -> Vec<usize> {
    let labels = transitions.labels;
    let (mut best, mut arriving) = (scores.to_vec(), vec![0.0; labels]);
    for (item, row) in best.chunks_exact_mut(labels).enumerate() {
        add_scaled(row, 1.0, &arriving);
        constrain(row, allowed.get(item));
        // Scores are kept relative to the row's best, or a long sequence would drown their digits.
        let highest = row.iter().copied().fold(f32::MIN, f32::max);
        arriving.fill(f32::NEG_INFINITY);
        for (score, weights) in row.iter_mut().zip(transitions.weights.chunks_exact(labels)) {
            *score -= highest;
            for (most, weight) in arriving.iter_mut().zip(weights) {
                let through = *score + weight;
                *most = if through > *most { through } else { *most };
            }
        }
    }
    let mut path = Vec::with_capacity(scores.len() / labels);
    for row in best.chunks_exact(labels).rev() {
        let onward = |label: usize| {
            path.last().map_or(0.0, |next: &usize| transitions.weights[label * labels + next])
        };
        path.push(position_of_highest((0..labels).map(|label| row[label] + onward(label))));
    }
    path.reverse();
    path
}

/// The tables of forward-backward, kept so that their memory serves the next sequence.
#[derive(Default)]
pub struct Lattice {
    forward: Vec<f32>,
    backward: Vec<f32>,
    /// Each item's own factors over its row's scale; after the backward pass, times `backward`.
    onward: Vec<f32>,
    padded_onward: Padded,
    pairs: Vec<f32>,
}

impl Lattice {
    /// Runs both passes. Returns the logarithm of the sum of `exp(score)` over the allowed paths.
    #[inline(always)]
    pub fn fill(&mut self, scores: &[f32], transitions: &Transitions, allowed: &[LabelSet]) -> f64 {
        let (labels, items) = (transitions.labels, scores.len() / transitions.labels);
        let mut log_sum = f64::from(transitions.highest) * items.saturating_sub(1) as f64;
        scores.clone_into(&mut self.onward);
        for table in [&mut self.forward, &mut self.backward] {
            table.clear();
            table.resize(scores.len(), 0.0);
        }
        for (item, own) in self.onward.chunks_exact_mut(labels).enumerate() {
            constrain(own, allowed.get(item));
            let highest = own.iter().copied().fold(f32::MIN, f32::max);
            for score in own.iter_mut() {
                *score = if score.is_finite() { (*score - highest).max(FLOOR).exp() } else { 0.0 };
            }
            let (earlier, row) = self.forward[..(item + 1) * labels].split_at_mut(item * labels);
            match earlier.rchunks_exact(labels).next() {
                Some(previous) => multiply(previous, &transitions.factors_on, row),
                None => row.fill(1.0),
            }
            let sum: f32 = row.iter().zip(&*own).map(|(arriving, own)| arriving * own).sum();
            let scale = sum.recip();
            for (arriving, own) in row.iter_mut().zip(own) {
                *own *= scale;
                *arriving *= *own;
            }
            log_sum += f64::from(highest) + f64::from(sum).ln();
        }
        let mut later: Option<&[f32]> = None;
        let rows = self.backward.chunks_exact_mut(labels).zip(self.onward.chunks_exact_mut(labels));
        for (row, onward) in rows.rev() {
            match later {
                Some(later) => multiply(later, &transitions.factors_back, row),
                None => row.fill(1.0),
            }
            onward.iter_mut().zip(&*row).for_each(|(own, leaving)| *own *= leaving);
            later = Some(onward);
        }
        log_sum
    }

    /// The probability of each label for each item.
    pub fn marginals(&self) -> impl Iterator<Item = f32> {
        self.forward.iter().zip(&self.backward).map(|(forward, backward)| forward * backward)
    }

    /// Adds `sign` times the expected count of each pair of neighbouring labels to `counts`.
    #[inline(always)]
    pub fn count_pairs(&mut self, transitions: &Transitions, sign: f32, counts: &mut [f32]) {
        let labels = transitions.labels;
        self.pairs.resize(labels * labels, 0.0);
        self.padded_onward.copy_from(&self.onward, labels);
        let items = self.forward.len() / labels;
        for (label, sums) in self.pairs.chunks_exact_mut(labels).enumerate() {
            let shares =
                (1..items).map(|later| (later, self.forward[(later - 1) * labels + label]));
            self.padded_onward.sum_rows(&[], shares, sums);
        }
        for ((count, sum), factor) in counts.iter_mut().zip(&self.pairs).zip(&transitions.factors) {
            *count += sign * sum * factor;
        }
    }
}

/// Sets `product` to `vector` times the square `matrix`.
#[inline(always)]
fn multiply(vector: &[f32], matrix: &Padded, product: &mut [f32]) {
    matrix.sum_rows(&[], vector.iter().copied().enumerate(), product);
}
