//! Fits the confidence on parses of examples that the weights were not trained on.

use rayon::prelude::*;

use super::HeldOut;
use crate::contact::candidates::Search;
use crate::contact::confidence::{Calibration, SIGNS};
use crate::contact::decoder::Decoder;
use crate::contact::{Example, Span, wrong_words};
use crate::learn::Lbfgs;

/// The chart's probabilities as they are.
pub const UNCALIBRATED: Calibration =
    Calibration { temperature: 1.0, curve: [0.0, 0.0, 1.0, 0.0, 0.0] };

/// The temperature and curve that best tell right spans from wrong ones.
pub fn calibrate(decoders: &mut [Decoder], held_out: &[HeldOut]) -> Calibration {
    let attempts = [1.0, 1.4, 2.0, 2.8].map(|temperature| {
        decoders.iter_mut().for_each(|decoder| decoder.calibration.temperature = temperature);
        let outcomes: Vec<_> = held_out
            .par_iter()
            .flat_map_iter(|held| outcomes(&decoders[held.sample.fold], held))
            .collect();
        let (loss, curve) = fit_curve(&outcomes);
        (loss, Calibration { temperature, curve })
    });
    let best =
        attempts.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map_or(UNCALIBRATED, |best| best.1);
    decoders.iter_mut().for_each(|decoder| decoder.calibration = best);
    best
}

fn outcomes(decoder: &Decoder, held: &HeldOut) -> Vec<([f32; SIGNS], bool)> {
    let (block, mut signs) = (&held.sample.block, Vec::new());
    let reading = decoder.decode_with_signs(
        block,
        &held.opinion,
        &vec![None; block.len()],
        &[],
        Search::Pruned,
        |seen| signs.push(seen),
    );
    let spans = reading.map(|reading| reading.spans).unwrap_or_default();
    signs.into_iter().zip(rightness(&held.sample.example, &spans)).collect()
}

/// A span is right if none of its words is wrong, and no word of the true field is missing from it.
fn rightness(gold: &Example, spans: &[Span]) -> Vec<bool> {
    let wrong = wrong_words(gold, spans);
    let is_right = |span: &Span| {
        let truth = gold.spans.iter().filter(|truth| {
            truth.label == span.label && truth.start < span.end && span.start < truth.end
        });
        let (start, end) = truth.fold((span.start, span.end), |extent, truth| {
            (extent.0.min(truth.start), extent.1.max(truth.end))
        });
        wrong.iter().all(|word| word.end <= start || end <= word.start)
    };
    spans.iter().map(is_right).collect()
}

/// Logistic regression for the departure from the uncalibrated curve, which the prior keeps small
/// where the examples are few.
fn fit_curve(outcomes: &[([f32; SIGNS], bool)]) -> (f64, [f32; SIGNS]) {
    let curve =
        |departure: &[f32]| std::array::from_fn(|at| UNCALIBRATED.curve[at] + departure[at]);
    let objective = |departure: &[f32], gradient: &mut [f32]| {
        let calibration = Calibration { curve: curve(departure), ..UNCALIBRATED };
        let mut loss = 0.0;
        for &(signs, is_right) in outcomes {
            let confidence = calibration.confidence(signs);
            loss -= f64::from(if is_right { confidence } else { 1.0 - confidence }).max(1e-9).ln();
            gradient.iter_mut().zip(signs).for_each(|(gradient, sign)| {
                *gradient += (confidence - f32::from(is_right)) * sign
            });
        }
        loss
    };
    let mut departure = [0.0; SIGNS];
    let loss =
        Lbfgs { variance: 1.0, ..Lbfgs::default() }.minimise(&mut departure, objective, |_| ());
    (loss, curve(&departure))
}
