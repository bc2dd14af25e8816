//! Trains the network: Adam for the matrices and AdaGrad for the embeddings, with a step that falls
//! to zero.
//!
//! Real examples are few, so three things keep the network from learning them by heart: dropout of
//! features, dropout of units, and adversarial training (Miyato, Dai and Goodfellow, 2017), in which
//! a sequence is shown again with its token vectors shifted in the direction that hurts most.
//!
//! After a mistake the network is sometimes shown the sequence again with a pin on a wrong token, as
//! a person would make one. So it learns how far one correction should reach.

use fastrand::Rng;

use super::layers::Backward;
use super::matrix::{Matrix, add};
use super::{Dimensions, EMBEDDING, Network, Sequence};
use crate::learn::Bags;

// These were chosen by the loss on held-apart real contacts.
/// Sequences for each step of Adam.
const BATCH: usize = 16;
const WARM_UP_STEPS: f32 = 100.0;
const MATRIX_RATE: f32 = 0.006;
const EMBEDDING_RATE: f32 = 0.035;
const WEIGHT_DECAY: f32 = 0.07;
const UNIT_DROPOUT: f32 = 0.2;
/// Features with an id below this are common. Rare ones are hidden more often, so that the network
/// also learns what to do with a word that it has never seen.
const COMMON_FEATURES: u32 = 1000;
const COMMON_DROPOUT: f32 = 0.1;
const RARE_DROPOUT: f32 = 0.35;
/// How often a sequence gets an adversarial pass, and the mean length of a token's shift.
const ADVERSARIAL_RATE: f32 = 0.5;
const ADVERSARIAL_SHIFT: f32 = 0.4;
/// How often a sequence with a mistake is shown again with a correction.
const PIN_RATE: f32 = 0.3;

impl Network {
    /// Trains further on this many `sequences` from `draw`, which also gives each token's class.
    /// Feature ids must be numbered from the commonest.
    pub fn train<'a>(
        &mut self,
        sequences: usize,
        rng: &mut Rng,
        mut draw: impl FnMut(&mut Rng) -> (&'a Sequence, &'a [u8]),
    ) {
        let mut adam = Adam::new(self);
        let mut squares = vec![0.1; self.embeddings.exact().height()];
        let steps = sequences.div_ceil(BATCH);
        for step in 0..steps {
            let warmth = ((step + 1) as f32 / WARM_UP_STEPS).min(1.0);
            let schedule = (1.0 - step as f32 / steps as f32) * warmth;
            let (mut pass, rate) = (self.blank_pass(), EMBEDDING_RATE * schedule);
            for _ in 0..BATCH {
                let (sequence, targets) = draw(rng);
                let mut sequence = self.with_features_dropped(sequence, rng);
                loop {
                    let (gradient, wrong) =
                        self.learn(&sequence, &[], targets, &mut pass, UNIT_DROPOUT, rng);
                    if rng.f32() < ADVERSARIAL_RATE {
                        let shift = adversarial_shift(&gradient);
                        let gradient =
                            self.learn(&sequence, &shift, targets, &mut pass, UNIT_DROPOUT, rng).0;
                        self.move_embeddings(&sequence, &gradient, &mut squares, rate);
                    }
                    self.move_embeddings(&sequence, &gradient, &mut squares, rate);
                    if wrong.is_empty() || rng.f32() >= PIN_RATE {
                        break;
                    }
                    let token = if rng.bool() { wrong[0] } else { wrong[rng.usize(..wrong.len())] };
                    pin_token(&mut sequence, targets, self.dimensions.groups, token, rng.bool());
                }
            }
            adam.step(&mut self.matrices, &pass.gradients, MATRIX_RATE * schedule);
        }
    }

    /// Ends the training, and packs the weights for speed.
    pub fn frozen(self) -> Network {
        Network { matrices: self.matrices.into_iter().map(Matrix::frozen).collect(), ..self }
    }

    /// A copy of `sequence` with some features and pretrained vectors hidden.
    fn with_features_dropped(&self, sequence: &Sequence, rng: &mut Rng) -> Sequence {
        let mut thinned = Sequence { tokens: Bags::default(), ..sequence.clone() };
        let width = self.dimensions.vector;
        let dropout = |id: u32| if id < COMMON_FEATURES { COMMON_DROPOUT } else { RARE_DROPOUT };
        for (token, ids) in sequence.tokens.iter().enumerate() {
            thinned.tokens.push(ids.iter().copied().filter(|&id| rng.f32() >= dropout(id)));
            if rng.f32() < COMMON_DROPOUT {
                thinned.vectors[token * width..][..width].fill(0);
            }
        }
        thinned
    }

    fn move_embeddings(
        &mut self,
        sequence: &Sequence,
        gradients: &Matrix,
        squares: &mut [f32],
        rate: f32,
    ) {
        let embeddings = self.embeddings.exact();
        for token in 0..sequence.tokens.len() {
            let gradient = gradients.row(token);
            let square = gradient.iter().map(|value| value * value).sum::<f32>() / EMBEDDING as f32;
            for id in sequence.inputs(token, self.dimensions) {
                squares[id] += square;
                let rate = rate / squares[id].sqrt();
                embeddings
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

    /// One forward and backward pass, with the same units dropped in both and `shift` added to the token
    /// vectors. Returns the gradients of
    /// the token vectors, and the tokens whose gold label has a probability below 0.5.
    fn learn(
        &self,
        sequence: &Sequence,
        shift: &[f32],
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
        let seen = self.forward(sequence, true, |matrix| {
            if seeds.is_empty() {
                add(&mut matrix.values, shift);
            }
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

/// The gradient of the token vectors, scaled to the length of an adversarial shift.
fn adversarial_shift(gradient: &Matrix) -> Vec<f32> {
    let squares: f32 = gradient.values.iter().map(|value| value * value).sum();
    let scale = ADVERSARIAL_SHIFT / ((squares / gradient.height() as f32).sqrt() + 1e-9);
    gradient.values.iter().map(|value| value * scale).collect()
}

/// Pins the true group of `token`, and with `whole_run` that of its like neighbours on the line.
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
        let vectors = (0..16 * tokens.len()).map(|at| (at * 37 % 61) as i8 - 30).collect();
        let mut sequence = Sequence { vectors, lines: lines.to_vec(), ..Sequence::default() };
        tokens.iter().for_each(|&token| sequence.tokens.push([token]));
        sequence
    }

    #[test]
    fn gradients_match_finite_differences() {
        let mut rng = Rng::with_seed(3);
        let mut network = Network::untrained(
            Dimensions { features: 4, vector: 16, classes: 3, groups: 3 },
            &mut rng,
        );
        network.embeddings.exact().values.fill_with(|| 2.0 * rng.f32() - 1.0);
        let (sequence, targets) = (sequence(&[0, 1, 2, 3], &[0, 0, 1, 2]), [2, 0, 1, 1]);
        let mut pass = network.blank_pass();
        let inputs = network.learn(&sequence, &[], &targets, &mut pass, 0.0, &mut rng).0;
        for (at, gradient) in pass.gradients.iter().chain([&inputs]).enumerate() {
            let (steepest, expected) = gradient
                .values
                .iter()
                .enumerate()
                .max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))
                .unwrap();
            let loss = |change: f32| {
                let mut network = network.clone();
                network.matrices.get_mut(at).unwrap_or(network.embeddings.exact()).values
                    [steepest] += change;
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
