//! Trains the network: Adam for the matrices and AdaGrad for the embeddings, with a step that falls
//! to zero, and dropout of both features and units.
//!
//! After a mistake the network is sometimes shown the passage again and told the truth about a wrong
//! token, as a person would tell it. So it learns how far one correction should reach.

use fastrand::Rng;

use super::layers::Backward;
use super::matrix::Matrix;
use super::{Dimensions, EMBEDDING, Network, Sequence};
use crate::learn::Bags;

/// Passages for each step of Adam.
const BATCH: usize = 8;
const MATRIX_RATE: f32 = 0.006;
const EMBEDDING_RATE: f32 = 0.06;
const WEIGHT_DECAY: f32 = 0.02;
const UNIT_DROPOUT: f32 = 0.2;
/// How often a passage with a mistake is shown again with a correction.
const PIN_RATE: f32 = 0.3;

/// How often the feature with this id is hidden.
fn feature_dropout(id: u32) -> f32 {
    if id < 1000 { 0.1 } else { 0.3 }
}

impl Network {
    /// Trains on so many `sequences` of what `draw` gives: passages with the class of each token.
    ///
    /// Feature ids must be numbered from the commonest: rare features are dropped more often, so
    /// that the network also learns what to do with a word that it has never seen.
    pub fn train<'a>(
        dimensions: Dimensions,
        sequences: usize,
        rng: &mut Rng,
        mut draw: impl FnMut(&mut Rng) -> (&'a Sequence, &'a [u8]),
    ) -> Network {
        let mut network = Network::untrained(dimensions, rng);
        let mut adam = Adam::new(&network);
        let mut squares = vec![0.1; network.embeddings.height()];
        let steps = sequences.div_ceil(BATCH);
        for step in 0..steps {
            let schedule =
                (1.0 - step as f32 / steps as f32) * ((step + 1) as f32 / 100.0).min(1.0);
            let mut pass = network.blank_pass();
            for _ in 0..BATCH {
                let (sequence, targets) = draw(rng);
                let mut thinned = Sequence {
                    tokens: Bags::default(),
                    lines: sequence.lines.clone(),
                    pinned_groups: Vec::new(),
                };
                for ids in sequence.tokens.iter() {
                    thinned
                        .tokens
                        .push(ids.iter().copied().filter(|&id| rng.f32() >= feature_dropout(id)));
                }
                loop {
                    let (gradient, wrong) =
                        network.learn(&thinned, targets, &mut pass, UNIT_DROPOUT, rng);
                    network.move_embeddings(
                        &thinned,
                        &gradient,
                        &mut squares,
                        EMBEDDING_RATE * schedule,
                    );
                    if wrong.is_empty() || rng.f32() >= PIN_RATE {
                        break;
                    }
                    let token = if rng.bool() { wrong[0] } else { wrong[rng.usize(..wrong.len())] };
                    pin_token(&mut thinned, targets, dimensions.groups, token, rng.bool());
                }
            }
            adam.step(&mut network.matrices, &pass.gradients, MATRIX_RATE * schedule);
        }
        Network { matrices: network.matrices.into_iter().map(Matrix::frozen).collect(), ..network }
    }

    fn move_embeddings(
        &mut self,
        sequence: &Sequence,
        gradients: &Matrix,
        squares: &mut [f32],
        rate: f32,
    ) {
        for token in 0..sequence.tokens.len() {
            let gradient = gradients.row(token);
            let square = gradient.iter().map(|value| value * value).sum::<f32>() / EMBEDDING as f32;
            for id in sequence.inputs(token, self.dimensions) {
                squares[id] += square;
                let rate = rate / squares[id].sqrt();
                self.embeddings
                    .row_mut(id)
                    .iter_mut()
                    .zip(gradient)
                    .for_each(|(weight, gradient)| *weight -= rate * gradient);
            }
        }
    }

    fn blank_pass(&self) -> Backward {
        Backward {
            transposes: self.matrices.iter().map(Matrix::transposed).collect(),
            gradients: self.zero_matrices(),
        }
    }

    fn zero_matrices(&self) -> Vec<Matrix> {
        self.matrices.iter().map(|matrix| Matrix::zeros(matrix.height(), matrix.width)).collect()
    }

    /// One forward and backward pass, with the same units dropped in both. Returns the gradients of
    /// the token vectors, and the tokens whose gold label has a probability below 0.5.
    fn learn(
        &self,
        sequence: &Sequence,
        targets: &[u8],
        pass: &mut Backward,
        dropout: f32,
        rng: &mut Rng,
    ) -> (Matrix, Vec<usize>) {
        let mask = |matrix: &mut Matrix, seed: u64| {
            let (mut rng, threshold, scale) =
                (Rng::with_seed(seed), (dropout * 256.0) as u8, 1.0 / (1.0 - dropout));
            let mut dice = vec![0; matrix.values.len()];
            rng.fill(&mut dice);
            matrix
                .values
                .iter_mut()
                .zip(dice)
                .for_each(|(value, die)| *value *= if die < threshold { 0.0 } else { scale });
        };
        let mut seeds = Vec::new();
        let seen = self.forward(sequence, |matrix| {
            seeds.push(rng.u64(..));
            mask(matrix, seeds[seeds.len() - 1]);
        });
        let Dimensions { classes, groups, .. } = self.dimensions;
        let belief = |token: usize| -> f32 {
            seen.probabilities.row(token)[usize::from(targets[token]) % groups..classes]
                .iter()
                .step_by(groups)
                .sum()
        };
        let wrong = (0..targets.len()).filter(|&token| belief(token) < 0.5).collect();
        (
            self.backward(sequence, targets, seen, pass, |matrix| {
                mask(matrix, seeds.pop().unwrap_or_default())
            }),
            wrong,
        )
    }
}

/// Tells the true group of `token`, and with `whole_run` that of its like neighbours on the line.
fn pin_token(
    sequence: &mut Sequence,
    targets: &[u8],
    groups: usize,
    token: usize,
    whole_run: bool,
) {
    let group = |token: usize| usize::from(targets[token]) % groups;
    let is_alike = |other: &usize| {
        whole_run
            && sequence.lines[*other] == sequence.lines[token]
            && group(*other) == group(token)
    };
    let first = (0..token).rev().take_while(is_alike).last().unwrap_or(token);
    let last = (token + 1..targets.len()).take_while(is_alike).last().unwrap_or(token);
    sequence.pinned_groups.resize(targets.len(), None);
    sequence.pinned_groups[first..=last].fill(Some(group(token)));
}

struct Adam {
    means: Vec<Matrix>,
    squares: Vec<Matrix>,
    weight_of_start: f32,
}

impl Adam {
    fn new(network: &Network) -> Adam {
        Adam {
            means: network.zero_matrices(),
            squares: network.zero_matrices(),
            weight_of_start: 1.0,
        }
    }

    fn step(&mut self, matrices: &mut [Matrix], gradients: &[Matrix], rate: f32) {
        // Arithmetic on numbers too small to be normal is very slow, so nothing may decay to them.
        const TINY: f32 = 1e-12;
        self.weight_of_start *= 0.99;
        let (keep, rate) = (1.0 - rate * WEIGHT_DECAY, rate * (1.0 - self.weight_of_start).sqrt());
        for (at, matrix) in matrices.iter_mut().enumerate() {
            let moments = self.means[at].values.iter_mut().zip(&mut self.squares[at].values);
            for ((weight, gradient), (mean, square)) in
                matrix.values.iter_mut().zip(&gradients[at].values).zip(moments)
            {
                let gradient = gradient + TINY;
                *mean += 0.1 * (gradient - *mean);
                *square += 0.01 * (gradient * gradient - *square);
                *weight = keep * *weight - rate * *mean / (square.sqrt() + 1e-6);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sequence(tokens: &[u32], lines: &[usize]) -> Sequence {
        let mut sequence =
            Sequence { tokens: Bags::default(), lines: lines.to_vec(), pinned_groups: Vec::new() };
        tokens.iter().for_each(|&token| sequence.tokens.push([token]));
        sequence
    }

    #[test]
    fn gradients_match_finite_differences() {
        let mut rng = Rng::with_seed(3);
        let mut network =
            Network::untrained(Dimensions { features: 4, classes: 3, groups: 3 }, &mut rng);
        network.embeddings.values.fill_with(|| 2.0 * rng.f32() - 1.0);
        let (sequence, targets) = (sequence(&[0, 1, 2, 3], &[0, 0, 1, 2]), [2, 0, 1, 1]);
        let mut pass = network.blank_pass();
        let inputs = network.learn(&sequence, &targets, &mut pass, 0.0, &mut rng).0;
        for (at, gradient) in pass.gradients.iter().chain([&inputs]).enumerate() {
            let (steepest, expected) = gradient
                .values
                .iter()
                .enumerate()
                .max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))
                .unwrap();
            let loss = |change: f32| {
                let mut network = network.clone();
                network.matrices.get_mut(at).unwrap_or(&mut network.embeddings).values[steepest] +=
                    change;
                let probabilities = network.classify(&sequence);
                -(0..4)
                    .map(|token| probabilities[token * 3 + usize::from(targets[token])].ln())
                    .sum::<f32>()
            };
            let found = (loss(0.004) - loss(-0.004)) / 0.008;
            assert!(
                (found - expected).abs() < 0.05 * expected.abs() + 2e-4,
                "matrix {at}: {found} against {expected}"
            );
        }
    }
}
