//! The grammar at work: from a scored block and pins to fields, their confidence and the tree.

use std::ops::Range;

use super::confidence::{
    CALIBRATION_FEATURES, Calibration, calibration_features, chart_probability, line_doubts,
    token_marginals,
};
use super::correction::Correction;
use super::evidence::{Evidence, Query};
use super::features::Block;
use super::scoring::Scoring;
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

/// The parse without pins, against which a pin is judged to be a correction or not.
#[derive(Debug, Clone)]
pub struct FirstParse {
    /// The label of each token.
    pub labels: Vec<Label>,
    /// The tokens of each field.
    pub fields: Vec<Range<usize>>,
}

impl FirstParse {
    fn of(reading: &Reading) -> FirstParse {
        let tokens_before = |offset| reading.tokens.partition_point(|token| token.start < offset);
        let fields = reading.spans.iter().map(|it| tokens_before(it.start)..tokens_before(it.end));
        FirstParse { labels: reading.labels.clone(), fields: fields.collect() }
    }
}

impl Decoder {
    /// The best parse that obeys the query's pins, with the form left empty. `first` keeps the
    /// first parse for the next call, whose query must differ only in its pins. `pinned_scores`
    /// runs the token scorers with the pins, which is needed only if they contradict that parse.
    pub fn parse(
        &self,
        query: Query,
        first: &mut Option<FirstParse>,
        pinned_scores: impl FnOnce() -> TokenScores,
    ) -> Result<Reading> {
        if !query.has_pin(0..query.block.len()) {
            return self.decode(query, |_| ()).inspect(|it| *first = Some(FirstParse::of(it)));
        }
        let first = first.get_or_insert_with(|| self.first_parse(query));
        match Correction::new(query.block, query.scores, first, query.pins) {
            Some(correction) => self.decode(
                Query { scores: &pinned_scores(), correction: Some(&correction), ..query },
                |_| (),
            ),
            None => self.decode(query, |_| ()),
        }
    }

    pub fn first_parse(&self, query: Query) -> FirstParse {
        let (evidence, lattice) = self.scored(Query { pins: &[], ..query });
        let best = self.scoring.chart(&self.weights, &evidence, &lattice, false).best();
        let (labels, fields) = chosen_fields(query.block, &lattice, &best.unwrap_or_default());
        FirstParse { labels, fields }
    }

    fn scored(&self, query: Query) -> (Evidence, Lattice) {
        let evidence = Evidence::gather(query, |feature| self.scoring.vocabulary.id(feature));
        let mut lattice = self.scoring.lattice(&self.weights, &evidence);
        query.constraints.iter().for_each(|constraint| constraint.apply(&mut lattice));
        if let Some(correction) = query.correction {
            lattice.leaves.iter_mut().for_each(|leaf| leaf.score += correction.inertia(leaf));
        }
        (evidence, lattice)
    }

    /// One parse, which shows `observe` what the curve was given for each span, if it was used.
    pub fn decode(
        &self,
        query: Query,
        mut observe: impl FnMut(Option<[f32; CALIBRATION_FEATURES]>),
    ) -> Result<Reading> {
        let (Query { block, scores, constraints, .. }, grammar) = (query, &self.scoring.grammar);
        let (evidence, lattice) = self.scored(query);
        let chart = self.scoring.chart(&self.weights, &evidence, &lattice, true);
        let best = chart.best().ok_or_else(|| {
            Error::of_kind(ErrorKind::NoParse, "this model's grammar has no parse for the text. Add a rule that lets each label stand anywhere, and train again.")
        })?;
        let mut marginals =
            token_marginals(&lattice, &chart.leaf_probabilities(self.calibration.temperature));

        let (labels, fields) = chosen_fields(block, &lattice, &best);
        let doubts = line_doubts(block, &marginals, &labels);
        let span = |field: Range<usize>| {
            let features = calibration_features(query, &marginals, &labels, &doubts, field.clone());
            // The curve would hold the scorers' refuted judgement against a pin or a hint.
            let is_constrained = query.has_pin(field.clone())
                || constraints.iter().any(|it| !it.is_weak() && it.tokens.contains(&field.start));
            observe((!is_constrained).then_some(features));
            let confidence = if is_constrained {
                chart_probability(features)
            } else {
                self.calibration.confidence(features)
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
