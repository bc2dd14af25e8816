//! How sure a parse is of each field.
//!
//! Inside-outside gives each token's label a probability. A [`Calibration`] holds the temperature for
//! that, and a logistic curve from a field's probabilities to the chance that it is right. The curve
//! is fitted on examples that the weights were not trained on.

use std::ops::Range;

use super::evidence::Query;
use super::features::Block;
use super::{LABELS, Label};
use crate::Result;
use crate::chart::Lattice;
use crate::learn::{ModelReader, ModelWriter};

/// A field with less confidence than this is worth a second look.
pub const DOUBTFUL_BELOW: f32 = 0.9;

/// How many numbers the curve looks at.
pub const CALIBRATION_FEATURES: usize = 2 * SHARED_FEATURES + LABELS;
/// Those that all labels share. They come again after a correction, and then each label has a bias.
const SHARED_FEATURES: usize = 10;

/// Turns scores into confidence.
#[derive(Debug, Clone, Copy)]
pub struct Calibration {
    pub temperature: f32,
    pub curve: [f32; CALIBRATION_FEATURES],
}

/// The chart's probabilities as they are.
pub const UNCALIBRATED: Calibration = {
    let mut curve = [0.0; CALIBRATION_FEATURES];
    curve[2] = 1.0;
    Calibration { temperature: 1.0, curve }
};

impl Calibration {
    pub fn confidence(&self, calibration_features: [f32; CALIBRATION_FEATURES]) -> f32 {
        let odds: f32 =
            calibration_features.iter().zip(self.curve).map(|(sign, weight)| sign * weight).sum();
        1.0 / (1.0 + (-odds).exp())
    }

    pub fn write(&self, file: &mut ModelWriter) {
        file.f32s(&[&[self.temperature], &self.curve[..]].concat());
    }

    /// Older models have a shorter curve, and give the later features no weight.
    pub fn read(file: &mut ModelReader) -> Result<Calibration> {
        let numbers = file.f32s()?;
        file.ensure(
            (2..=CALIBRATION_FEATURES + 1).contains(&numbers.len()) && numbers[0] > 1e-3,
            "its calibration is invalid",
        )?;
        Ok(Calibration {
            temperature: numbers[0],
            curve: std::array::from_fn(|at| numbers.get(at + 1).copied().unwrap_or(0.0)),
        })
    }
}

/// The probability of each label at each token, given that of each leaf.
pub fn token_marginals(lattice: &Lattice, leaves: &[f32]) -> Vec<[f32; LABELS]> {
    let mut certainly_none = [0.0; LABELS];
    certainly_none[Label::None as usize] = 1.0;
    let mut marginals = vec![certainly_none; lattice.skippable.len()];
    for (leaf, &probability) in
        lattice.leaves.iter().zip(leaves).filter(|(_, probability)| **probability > 0.0)
    {
        for labels in &mut marginals[leaf.start..leaf.end] {
            labels[leaf.terminal] += probability;
            labels[Label::None as usize] = (labels[Label::None as usize] - probability).max(0.0);
        }
    }
    marginals
}

/// For each line, the highest probability that one of its words has the wrong label.
pub fn line_doubts(block: &Block, marginals: &[[f32; LABELS]], labels: &[Label]) -> Vec<f32> {
    let doubt = |token: usize| 1.0 - marginals[token][labels[token] as usize];
    let of_line = |line: &Range<usize>| {
        line.clone().filter(|&token| !block.is_mark(token)).map(doubt).fold(0.0, f32::max)
    };
    block.lines.iter().map(of_line).collect()
}

/// What the curve looks at: how likely the field's least likely word is, to the chart and to each
/// token scorer, how likely it is that the field should have gone on, and how much is in doubt
/// around it, since mistakes come together.
pub fn calibration_features(
    Query { block, scores, correction, .. }: Query,
    marginals: &[[f32; LABELS]],
    labels: &[Label],
    line_doubts: &[f32],
    field: Range<usize>,
) -> [f32; CALIBRATION_FEATURES] {
    let (label, line) = (labels[field.start], block.line_of(field.start));
    let is_word = |token: &usize| !block.is_mark(*token);
    let least = |table: &[[f32; LABELS]]| {
        field.clone().filter(is_word).map(|token| table[token][label as usize]).fold(1.0, f32::min)
    };
    let neighbours = (line.start..field.start)
        .rfind(is_word)
        .into_iter()
        .chain((field.end..line.end).find(is_word));
    let spill = neighbours
        .filter(|&token| labels[token] != label)
        .map(|token| marginals[token][label as usize])
        .fold(0.0, f32::max);
    let log_odds = |p: f32| ((p + 1e-4) / (1.0 - p + 1e-4).max(1e-4)).ln();
    let number = block.tokens[field.start].line;
    let doubt_within = |reach: usize| {
        line_doubts
            .iter()
            .skip(number.saturating_sub(reach))
            .take(number.min(reach) + reach + 1)
            .fold(0.0, |a: f32, &b| a.max(b))
    };
    let shared: [f32; SHARED_FEATURES] = [
        1.0,
        log_odds(least(marginals)),
        log_odds(least(marginals).min(1.0 - spill)),
        log_odds(least(&scores.network)),
        log_odds(least(&scores.trees)),
        log_odds(doubt_within(0)),
        log_odds(doubt_within(1)),
        log_odds(doubt_within(line_doubts.len())),
        (field.len() as f32).ln(),
        f32::from(field.clone().any(|token| !block.text_of(token).is_ascii())),
    ];
    let mut features = [0.0; CALIBRATION_FEATURES];
    let copies = features.chunks_mut(SHARED_FEATURES).take(1 + usize::from(correction.is_some()));
    copies.for_each(|copy| copy.copy_from_slice(&shared));
    features[2 * SHARED_FEATURES + label as usize] = 1.0;
    features
}

/// The chart's own probability that a field is right and whole, from its calibration features.
pub fn chart_probability(features: [f32; CALIBRATION_FEATURES]) -> f32 {
    UNCALIBRATED.confidence(features)
}
