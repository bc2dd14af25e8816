//! Limited-memory BFGS: the optimiser of every model that is trained by likelihood.
//!
//! An objective is a closure that returns the loss at a point and writes the gradient there.
//! [`Lbfgs::minimise`] adds the Gaussian prior itself. Vectors are single precision, because a
//! step's time goes into moving them through memory; sums are double.

use std::collections::VecDeque;

/// How many past steps shape the next one.
const MEMORY: usize = 6;
/// A step must gain this share of what its slope promises.
const SUFFICIENT_GAIN: f64 = 1e-4;
const MOST_BACKTRACKS: usize = 20;
/// Progress is judged over this many iterations.
const PERIOD: usize = 10;

/// The settings of the optimiser.
#[derive(Debug, Clone, Copy)]
pub struct Lbfgs {
    /// The variance of the Gaussian prior on each weight. Infinity means no prior.
    pub variance: f32,
    pub most_iterations: usize,
    /// It stops when ten iterations lower the loss by less than this share.
    pub tolerance: f64,
}

impl Default for Lbfgs {
    fn default() -> Lbfgs {
        Lbfgs { variance: 1.0, most_iterations: 200, tolerance: 1e-4 }
    }
}

/// A past step, and how the gradient changed over it.
struct Step {
    moved: Vec<f32>,
    turned: Vec<f32>,
    curvature: f64,
}

impl Lbfgs {
    /// Moves `weights` to a minimum of `objective` plus the prior, and returns the loss there.
    ///
    /// `objective` is given the weights and a zeroed gradient. `on_iteration` is given the loss.
    pub fn minimise(
        &self,
        weights: &mut [f32],
        mut objective: impl FnMut(&[f32], &mut [f32]) -> f64,
        mut on_iteration: impl FnMut(f64),
    ) -> f64 {
        let precision = self.variance.recip();
        let mut evaluate = |weights: &[f32], gradient: &mut [f32]| {
            gradient.fill(0.0);
            let loss = objective(weights, gradient);
            add_scaled(gradient, precision, weights);
            loss + f64::from(precision) * dot(weights, weights) / 2.0
        };
        let [mut gradient, mut trial, mut trial_gradient] = [(); 3].map(|()| weights.to_vec());
        let mut loss = evaluate(weights, &mut gradient);
        let (mut history, mut losses) = (VecDeque::new(), vec![loss]);
        for _ in 0..self.most_iterations {
            let mut direction = descent(&gradient, &history);
            let slope = dot(&direction, &gradient);
            if slope >= 0.0 || slope.is_nan() {
                break;
            }
            let mut lengths = std::iter::successors(Some(1.0_f32), |length| Some(length / 2.0));
            let accepted = lengths.by_ref().take(MOST_BACKTRACKS).find_map(|length| {
                trial.copy_from_slice(weights);
                add_scaled(&mut trial, length, &direction);
                let reached = evaluate(&trial, &mut trial_gradient);
                let promised = SUFFICIENT_GAIN * f64::from(length) * slope;
                (reached < loss + promised).then_some((length, reached))
            });
            // No step gains anything once the loss is flat to rounding.
            let Some((length, reached)) = accepted else { break };
            weights.copy_from_slice(&trial);
            direction.iter_mut().for_each(|part| *part *= length);
            let turned: Vec<f32> =
                trial_gradient.iter().zip(&gradient).map(|(new, old)| new - old).collect();
            let curvature = dot(&direction, &turned);
            if curvature > 0.0 {
                history.truncate(MEMORY - 1);
                history.push_front(Step { moved: direction, turned, curvature });
            } else {
                history.clear();
            }
            std::mem::swap(&mut gradient, &mut trial_gradient);
            loss = reached;
            losses.push(loss);
            on_iteration(loss);
            let earlier = losses.iter().nth_back(PERIOD);
            if earlier.is_some_and(|earlier| earlier - loss < self.tolerance * loss.abs()) {
                break;
            }
        }
        loss
    }
}

/// The quasi-Newton step by Nocedal's two loops. `history` has the newest step first.
fn descent(gradient: &[f32], history: &VecDeque<Step>) -> Vec<f32> {
    let mut direction: Vec<f32> = gradient.iter().map(|part| -part).collect();
    let mut shares = Vec::with_capacity(MEMORY);
    for step in history {
        let share = dot(&step.moved, &direction) / step.curvature;
        add_scaled(&mut direction, -share as f32, &step.turned);
        shares.push(share);
    }
    let scale = match history.front() {
        Some(newest) => newest.curvature / dot(&newest.turned, &newest.turned),
        None => dot(gradient, gradient).sqrt().recip(),
    };
    direction.iter_mut().for_each(|part| *part *= scale as f32);
    for (step, share) in history.iter().zip(shares).rev() {
        let excess = dot(&step.turned, &direction) / step.curvature;
        add_scaled(&mut direction, (share - excess) as f32, &step.moved);
    }
    direction
}

/// Adds `scale` times `vector` to `sum`.
#[inline]
pub(super) fn add_scaled(sum: &mut [f32], scale: f32, vector: &[f32]) {
    sum.iter_mut().zip(vector).for_each(|(sum, part)| *sum += scale * part);
}

/// Eight separate sums let the compiler use vector instructions without reordering additions.
fn dot(left: &[f32], right: &[f32]) -> f64 {
    let mut sums = [0.0; 8];
    let ((left, left_rest), (right, right_rest)) = (left.as_chunks::<8>(), right.as_chunks::<8>());
    let mut add = |left: &[f32], right: &[f32]| {
        for ((sum, &a), &b) in sums.iter_mut().zip(left).zip(right) {
            *sum += f64::from(a) * f64::from(b);
        }
    };
    left.iter().zip(right).for_each(|(left, right)| add(left, right));
    add(left_rest, right_rest);
    sums.iter().sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_follows_rosenbrocks_valley_to_the_minimum() {
        let mut point = [-1.2, 1.0];
        let valley = |point: &[f32], gradient: &mut [f32]| {
            let (x, y) = (point[0], point[1]);
            gradient[0] = -2.0 * (1.0 - x) - 400.0 * x * (y - x * x);
            gradient[1] = 200.0 * (y - x * x);
            f64::from((1.0 - x).powi(2) + 100.0 * (y - x * x).powi(2))
        };
        Lbfgs { variance: f32::INFINITY, ..Lbfgs::default() }.minimise(&mut point, valley, |_| {});
        assert!(point.iter().all(|part| (part - 1.0).abs() < 1e-3), "{point:?}");
    }

    #[test]
    fn the_prior_pulls_weights_towards_zero() {
        // (w - 3)² / 2 + w² / (2 × 0.5) is least at w = 1.
        let mut point = [0.0; 11];
        let bowl = |point: &[f32], gradient: &mut [f32]| {
            gradient.iter_mut().zip(point).for_each(|(slope, weight)| *slope = weight - 3.0);
            dot(gradient, gradient) / 2.0
        };
        Lbfgs { variance: 0.5, ..Lbfgs::default() }.minimise(&mut point, bowl, |_| {});
        assert!(point.iter().all(|part| (part - 1.0).abs() < 1e-3), "{point:?}");
    }
}
