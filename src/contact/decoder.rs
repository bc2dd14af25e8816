//! The grammar at work: from a scored block and pins to fields, their confidence and the tree.

use std::ops::Range;

use super::advice::Advice;
use super::candidates::Search;
use super::confidence::{Calibration, SIGNS, signs, token_marginals};
use super::evidence::Evidence;
use super::features::Block;
use super::scoring::Scoring;
use super::token_scorer::Opinion;
use super::{Label, Reading, Span, Tree};
use crate::chart::{Derivation, Lattice};
use crate::text::Gap;
use crate::{Error, Result};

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
        opinion: &Opinion,
        pins: &[Option<Label>],
        advice: &[Advice],
        search: Search,
    ) -> Result<Reading> {
        self.decode_with_signs(block, opinion, pins, advice, search, |_| ())
    }

    /// Also shows `observe` what each span's confidence was made from.
    pub fn decode_with_signs(
        &self,
        block: &Block,
        opinion: &Opinion,
        pins: &[Option<Label>],
        advice: &[Advice],
        search: Search,
        mut observe: impl FnMut([f32; SIGNS]),
    ) -> Result<Reading> {
        let (scoring, grammar) = (&self.scoring, &self.scoring.grammar);
        let evidence = Evidence::gather(block, opinion, pins, advice, search, |feature| {
            scoring.vocabulary.id(feature)
        });
        let mut lattice = scoring.lattice(&self.weights, &evidence);
        advice.iter().for_each(|advice| advice.apply(&mut lattice));
        let chart = scoring.chart(&self.weights, &evidence, &lattice, true);
        let best = chart.best().ok_or_else(|| {
            Error::new("this model's grammar has no parse for the text. Add a rule that lets each label stand anywhere, and train again.")
        })?;
        let mut beliefs =
            token_marginals(&lattice, &chart.leaf_probabilities(self.calibration.temperature));

        let (labels, fields) = chosen_fields(block, &lattice, &best);
        let span = |field: Range<usize>| {
            let signs = signs(block, opinion, &beliefs, &labels, field.clone());
            observe(signs);
            // The curve was fitted without pins, and would hold the scorers' refuted opinion against one.
            let is_advised =
                advice.iter().any(|it| !it.is_faint() && it.tokens.contains(&field.start));
            let is_pinned = is_advised || pins[field.clone()].iter().any(Option::is_some);
            let confidence = if is_pinned {
                1.0 / (1.0 + (-signs[2]).exp())
            } else {
                self.calibration.confidence(signs)
            };
            Span {
                start: block.tokens[field.start].start,
                end: block.tokens[field.end - 1].end,
                label: labels[field.start],
                confidence,
            }
        };
        let spans = fields.into_iter().map(span).collect();
        for (belief, network) in
            beliefs.as_flattened_mut().iter_mut().zip(opinion.network.as_flattened())
        {
            *belief = (*belief + NETWORK_SHARE * (network - *belief)).min(1.0);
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
            beliefs,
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
