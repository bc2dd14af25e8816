//! Fits the confidence on parses of examples that the weights were not trained on.

use super::HeldOut;
use crate::contact::confidence::{CALIBRATION_FEATURES, Calibration};
use crate::contact::decoder::Decoder;
use crate::contact::{Example, Search, Span};
use crate::eval::contacts::wrong_words;
use crate::learn::Lbfgs;
use crate::parallel::ParallelMap;

/// The chart's probabilities as they are.
pub const UNCALIBRATED: Calibration =
    Calibration { temperature: 1.0, curve: [0.0, 0.0, 1.0, 0.0, 0.0] };

/// The temperature and curve that best tell right spans from wrong ones.
pub fn calibrate(decoders: &mut [Decoder], held_out: &[HeldOut]) -> Calibration {
    let attempts = [1.0, 1.4, 2.0, 2.8].map(|temperature| {
        decoders.iter_mut().for_each(|decoder| decoder.calibration.temperature = temperature);
        let outcomes: Vec<_> = held_out
            .iter()
            .par_map(|held| outcomes(&decoders[held.sample.fold], held))
            .flatten()
            .collect();
        let (loss, curve) = fit_curve(&outcomes);
        (loss, Calibration { temperature, curve })
    });
    let best =
        attempts.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map_or(UNCALIBRATED, |best| best.1);
    decoders.iter_mut().for_each(|decoder| decoder.calibration = best);
    best
}

fn outcomes(decoder: &Decoder, held: &HeldOut) -> Vec<([f32; CALIBRATION_FEATURES], bool)> {
    let (block, mut calibration_features) = (&held.sample.block, Vec::new());
    let reading = decoder.decode_observed(
        block,
        &held.scores,
        &vec![None; block.len()],
        &[],
        Search::Pruned,
        |seen| calibration_features.push(seen),
    );
    let spans = reading.map(|reading| reading.spans).unwrap_or_default();
    calibration_features.into_iter().zip(rightness(&held.sample.example, &spans)).collect()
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
fn fit_curve(
    outcomes: &[([f32; CALIBRATION_FEATURES], bool)],
) -> (f64, [f32; CALIBRATION_FEATURES]) {
    let curve =
        |departure: &[f32]| std::array::from_fn(|at| UNCALIBRATED.curve[at] + departure[at]);
    let objective = |departure: &[f32], gradient: &mut [f32]| {
        let calibration = Calibration { curve: curve(departure), ..UNCALIBRATED };
        let mut loss = 0.0;
        for &(calibration_features, is_right) in outcomes {
            let confidence = calibration.confidence(calibration_features);
            loss -= f64::from(if is_right { confidence } else { 1.0 - confidence }).max(1e-9).ln();
            gradient.iter_mut().zip(calibration_features).for_each(|(gradient, sign)| {
                *gradient += (confidence - f32::from(is_right)) * sign
            });
        }
        loss
    };
    let mut departure = [0.0; CALIBRATION_FEATURES];
    let loss =
        Lbfgs { variance: 1.0, ..Lbfgs::default() }.minimise(&mut departure, objective, |_| ());
    (loss, curve(&departure))
}
