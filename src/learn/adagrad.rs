//! Averaged stochastic gradient ascent, for any structure whose score is a sum of weights.
//!
//! The caller decodes with [`AveragedAdaGrad::weights`] and reports the features of the true structure
//! and their expected values. Steps are scaled for each weight as in AdaGrad, because real-valued
//! features that always fire would otherwise drown the rare ones.

use rustc_hash::FxHashMap;

/// Weights under training.
pub struct AveragedAdaGrad {
    weights: Vec<f32>,
    /// Each change times the number of examples seen before it, from which the average follows.
    weighted_changes: Vec<f64>,
    squares: Vec<f32>,
    pending: FxHashMap<usize, f32>,
    examples: usize,
    rate: f32,
}

impl AveragedAdaGrad {
    pub fn new(weights: Vec<f32>, rate: f32) -> AveragedAdaGrad {
        let size = weights.len();
        AveragedAdaGrad {
            weights,
            weighted_changes: vec![0.0; size],
            // Starting above zero keeps the first steps of a rare weight small.
            squares: vec![4.0; size],
            pending: FxHashMap::default(),
            examples: 0,
            rate,
        }
    }

    pub fn weights(&self) -> &[f32] {
        &self.weights
    }

    /// Notes a feature of the true structure, or with a negative value its expectation.
    pub fn note(&mut self, weight: usize, value: f32) {
        *self.pending.entry(weight).or_default() += value;
    }

    /// Ends an example, moving the weights by what was noted.
    pub fn finish_example(&mut self) {
        for (weight, value) in self.pending.drain() {
            self.squares[weight] += value * value;
            let change = self.rate * value / self.squares[weight].sqrt();
            self.weights[weight] += change;
            self.weighted_changes[weight] += f64::from(change) * self.examples as f64;
        }
        self.examples += 1;
    }

    /// The mean of the weights as they stood after each example.
    pub fn averaged(self) -> Vec<f32> {
        let examples = self.examples.max(1) as f64;
        self.weights
            .iter()
            .zip(self.weighted_changes)
            .map(|(weight, changes)| weight - (changes / examples) as f32)
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lazy_average_equals_the_plain_one() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut learner = AveragedAdaGrad::new(vec![0.5; 3], 1.0);
        let mut sums = [0.0; 3];
        for _ in 0..20 {
            learner.note(rng.usize(..3), rng.f32() - 0.5);
            learner.finish_example();
            sums.iter_mut().zip(learner.weights()).for_each(|(sum, weight)| *sum += weight);
        }
        for (average, sum) in learner.averaged().into_iter().zip(sums) {
            assert!((average - sum / 20.0).abs() < 1e-5);
        }
    }
}
