//! How sure a parse is of each field.
//!
//! Inside-outside gives each token's label a probability. Perceptron scores have no natural scale,
//! so a [`Calibration`] holds a temperature for them, and a logistic curve from a field's
//! probabilities to the chance that it is right. Both are fitted on examples that the weights were
//! not trained on.

use std::ops::Range;

use super::features::Block;
use super::token_scorer::TokenScores;
use super::{LABELS, Label};
use crate::Result;
use crate::chart::Lattice;
use crate::learn::{ModelReader, ModelWriter};

/// A field with less confidence than this is worth a second look.
pub const DOUBTFUL_BELOW: f32 = 0.9;

/// How many numbers the curve looks at.
pub const CALIBRATION_FEATURES: usize = 5;

/// Turns scores into confidence.
#[derive(Debug, Clone, Copy)]
pub struct Calibration {
    pub temperature: f32,
    pub curve: [f32; CALIBRATION_FEATURES],
}

impl Calibration {
    pub fn confidence(&self, calibration_features: [f32; CALIBRATION_FEATURES]) -> f32 {
        let odds: f32 =
            calibration_features.iter().zip(self.curve).map(|(sign, weight)| sign * weight).sum();
        1.0 / (1.0 + (-odds).exp())
    }

    pub fn write(&self, file: &mut ModelWriter) {
        file.f32s(&[&[self.temperature], &self.curve[..]].concat());
    }

    pub fn read(file: &mut ModelReader) -> Result<Calibration> {
        let numbers = file.f32s()?;
        file.ensure(
            numbers.len() == CALIBRATION_FEATURES + 1 && numbers[0] > 1e-3,
            "its calibration is invalid",
        )?;
        Ok(Calibration {
            temperature: numbers[0],
            curve: std::array::from_fn(|at| numbers[at + 1]),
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

/// What the curve looks at: how likely the field's least likely word is, to the chart and to each
/// token scorer, and how likely it is that the field should have gone on.
pub fn calibration_features(
    block: &Block,
    scores: &TokenScores,
    marginals: &[[f32; LABELS]],
    labels: &[Label],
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
    [
        1.0,
        log_odds(least(marginals)),
        log_odds(least(marginals).min(1.0 - spill)),
        log_odds(least(&scores.network)),
        log_odds(least(&scores.trees)),
    ]
}
