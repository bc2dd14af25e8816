//! Fits the confidence on parses of examples that the weights were not trained on.

use super::HeldOut;
use crate::contact::confidence::{CALIBRATION_FEATURES, Calibration, UNCALIBRATED};
use crate::contact::decoder::Decoder;
use crate::contact::evidence::Query;
use crate::contact::{Example, Span};
use crate::eval::contacts::wrong_words;
use crate::learn::Lbfgs;
use crate::parallel::ParallelMap;

/// Gives the decoders the curve that best tells right spans from wrong ones, before and after a
/// correction.
pub fn calibrate(decoders: &mut [Decoder], held_out: &[HeldOut]) {
    let of_sample = |held: &HeldOut| outcomes(&decoders[held.sample.fold], held);
    let outcomes: Vec<_> = held_out.iter().par_map(of_sample).flatten().collect();
    let curve = fit_curve(&outcomes);
    decoders.iter_mut().for_each(|decoder| decoder.calibration.curve = curve);
}

fn outcomes(decoder: &Decoder, held: &HeldOut) -> Vec<([f32; CALIBRATION_FEATURES], bool)> {
    let mut outcomes = Vec::new();
    let mut judge = |query: Query| {
        let mut features = Vec::new();
        let reading = decoder.decode(query, |seen| features.push(seen));
        let spans = reading.map(|reading| reading.spans).unwrap_or_default();
        let judged = features.into_iter().zip(rightness(&held.sample.example, &spans));
        outcomes.extend(judged.filter_map(|(features, is_right)| Some((features?, is_right))));
    };
    judge(held.query());
    held.for_each_correction(decoder, judge);
    outcomes
}

/// A span is right if none of its words is wrong. A word that it lacks has its own doubt.
fn rightness(gold: &Example, spans: &[Span]) -> Vec<bool> {
    let wrong = wrong_words(gold, spans);
    let is_right =
        |span: &Span| wrong.iter().all(|word| word.end <= span.start || span.end <= word.start);
    spans.iter().map(is_right).collect()
}

/// Logistic regression for the departure from the uncalibrated curve, which the prior keeps small
/// where the examples are few.
fn fit_curve(outcomes: &[([f32; CALIBRATION_FEATURES], bool)]) -> [f32; CALIBRATION_FEATURES] {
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
    Lbfgs { variance: 1.0, ..Lbfgs::default() }.minimise(&mut departure, objective, |_| ());
    curve(&departure)
}
