//! The grammar at work: from a scored block and pins to fields, their confidence and the tree.

use std::ops::Range;

use super::candidates::Search;
use super::confidence::{CALIBRATION_FEATURES, Calibration, calibration_features, token_marginals};
use super::evidence::Evidence;
use super::features::Block;
use super::scoring::Scoring;
use super::soft_constraint::SoftConstraint;
use super::token_scorer::TokenScores;
use super::{Label, Reading, Span, Tree};
use crate::chart::{Derivation, Lattice};
use crate::text::Gap;
use crate::{Error, ErrorKind, Result};

/// The network's share in the probabilities that the form shows. It ranks the labels that pruning
/// or a pin left out of the chart.
const NETWORK_SHARE: f32 = 0.02;

/// A grammar with its weights.
#[derive(Debug, Clone)]
pub struct Decoder {
    pub scoring: Scoring,
    pub weights: Vec<f32>,
    pub calibration: Calibration,
}

impl Decoder {
    /// The best parse that obeys `pins`, which has an entry for each token. The form is left empty.
    pub fn decode(
        &self,
        block: &Block,
        scores: &TokenScores,
        pins: &[Option<Label>],
        constraints: &[SoftConstraint],
        search: Search,
    ) -> Result<Reading> {
        self.decode_observed(block, scores, pins, constraints, search, |_| ())
    }

    /// Also shows `observe` what each span's confidence was made from.
    pub fn decode_observed(
        &self,
        block: &Block,
        scores: &TokenScores,
        pins: &[Option<Label>],
        constraints: &[SoftConstraint],
        search: Search,
        mut observe: impl FnMut([f32; CALIBRATION_FEATURES]),
    ) -> Result<Reading> {
        let (scoring, grammar) = (&self.scoring, &self.scoring.grammar);
        let evidence = Evidence::gather(block, scores, pins, constraints, search, |feature| {
            scoring.vocabulary.id(feature)
        });
        let mut lattice = scoring.lattice(&self.weights, &evidence);
        constraints.iter().for_each(|constraints| constraints.apply(&mut lattice));
        let chart = scoring.chart(&self.weights, &evidence, &lattice, true);
        let best = chart.best().ok_or_else(|| {
            Error::of_kind(ErrorKind::NoParse, "this model's grammar has no parse for the text. Add a rule that lets each label stand anywhere, and train again.")
        })?;
        let mut marginals =
            token_marginals(&lattice, &chart.leaf_probabilities(self.calibration.temperature));

        let (labels, fields) = chosen_fields(block, &lattice, &best);
        let span = |field: Range<usize>| {
            let calibration_features =
                calibration_features(block, scores, &marginals, &labels, field.clone());
            observe(calibration_features);
            // The curve was fitted without pins, and would hold the scorers' refuted opinion against one.
            let is_constrained =
                constraints.iter().any(|it| !it.is_weak() && it.tokens.contains(&field.start));
            let is_pinned = is_constrained || pins[field.clone()].iter().any(Option::is_some);
            let confidence = if is_pinned {
                1.0 / (1.0 + (-calibration_features[2]).exp())
            } else {
                self.calibration.confidence(calibration_features)
            };
            Span {
                start: block.tokens[field.start].start,
                end: block.tokens[field.end - 1].end,
                label: labels[field.start],
                confidence,
            }
        };
        let spans = fields.into_iter().map(span).collect();
        for (marginal, network) in
            marginals.as_flattened_mut().iter_mut().zip(scores.network.as_flattened())
        {
            *marginal = (*marginal + NETWORK_SHARE * (network - *marginal)).min(1.0);
        }
        let tree = match &best.tree {
            Some(root) => Tree::new(root, grammar, &block.tokens),
            None => Tree { name: grammar.names()[grammar.start()].clone(), ..Tree::default() },
        };
        Ok(Reading {
            tokens: block.tokens.clone(),
            labels,
            spans,
            tree,
            marginals,
            ..Reading::default()
        })
    }
}

/// The label of each token, and the tokens of each field. Two leaves of a text label with only a
/// space between them are one field.
fn chosen_fields(
    block: &Block,
    lattice: &Lattice,
    parse: &Derivation,
) -> (Vec<Label>, Vec<Range<usize>>) {
    let mut labels = vec![Label::None; block.len()];
    let mut fields: Vec<Range<usize>> = Vec::new();
    for leaf in parse.leaves.iter().map(|&leaf| lattice.leaves[leaf]) {
        let label = Label::from_index(leaf.terminal);
        labels[leaf.start..leaf.end].fill(label);
        let gap = block.tokens[leaf.start].gap;
        let runs_on = gap == Gap::Glued
            || (gap == Gap::Space && label < Label::WorkPhone && label != Label::Suffix);
        match fields.last_mut() {
            Some(last) if runs_on && last.end == leaf.start && labels[last.start] == label => {
                last.end = leaf.end
            }
            _ => fields.push(leaf.start..leaf.end),
        }
    }
    (labels, fields)
}
