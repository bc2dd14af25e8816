//! Everything that a parse of one block is scored on, apart from the weights.
//!
//! [`Evidence`] holds the candidate fields with their features, and the layout that rules see. It
//! does not change during training, so it is gathered once for each example.

use std::ops::Range;

use super::Label;
use super::candidates::{Search, candidates};
use super::correction::{CORRECTION_FEATURES, Correction};
use super::features::{Block, Boundary, pin_features, span_features};
use super::soft_constraint::SoftConstraint;
use super::token_scorer::{TokenScores, log_ratio};
use crate::chart::{Lattice, Leaf};
use crate::learn::{Bags, Feature};

/// How many real-valued features the token scorers give a candidate.
const SCORER_FEATURES: usize = 12;
/// A candidate's real-valued features are the scorers', the same again if it holds a pin, and after
/// a correction the scorers' once more and the correction's own. Last come the odds of a home phone,
/// after a correction and always.
pub const DENSE_FEATURES: usize = 3 * SCORER_FEATURES + CORRECTION_FEATURES + 2;
/// Those that are zero without a correction.
pub const AFTER_CORRECTION: Range<usize> = SCORER_FEATURES..DENSE_FEATURES - 1;

/// How many tokens a group below the top of the tree may reach across. Longer runs of phones or
/// links become several groups, which keeps the time linear.
const REACH: usize = 100;

/// A label over a span of tokens.
#[derive(Debug, Clone)]
pub struct Candidate {
    /// Its features are this item of [`Evidence::features`].
    pub span: usize,
    pub dense_features: [f32; DENSE_FEATURES],
}

/// Where a token stands, as far as rules care.
#[derive(Debug, Clone, Copy)]
pub struct Position {
    pub line: usize,
    /// What divides a field that starts here from the field before, looking past any cue word.
    pub before: Boundary,
    pub ends_line: bool,
}

/// The input of one parse.
#[derive(Debug, Clone)]
pub struct Evidence {
    /// With every score 0.
    pub lattice: Lattice,
    /// One for each leaf of the lattice.
    pub candidates: Vec<Candidate>,
    pub features: Bags,
    pub positions: Vec<Position>,
}

/// What one parse is made from.
#[derive(Clone, Copy)]
pub struct Query<'a> {
    pub block: &'a Block,
    pub scores: &'a TokenScores,
    /// An entry for each token, or none at all.
    pub pins: &'a [Option<Label>],
    /// Without it, the pins only confirm what the parse would be anyway.
    pub correction: Option<&'a Correction<'a>>,
    pub constraints: &'a [SoftConstraint],
    pub search: Search,
}

impl<'a> Query<'a> {
    /// A block with nothing known beyond its text.
    pub fn new(block: &'a Block, scores: &'a TokenScores) -> Query<'a> {
        Query {
            block,
            scores,
            pins: &[],
            correction: None,
            constraints: &[],
            search: Search::Pruned,
        }
    }

    pub fn has_pin(&self, tokens: Range<usize>) -> bool {
        self.pins.get(tokens).is_some_and(|pins| pins.iter().any(Option::is_some))
    }

    /// The candidate fields that obey the pins, each with a score of 0.
    pub fn lattice(&self) -> Lattice {
        let mut wanted = match self.correction {
            Some(_) => self.pins.to_vec(),
            None => vec![None; self.block.len()],
        };
        for constraint in self.constraints.iter().filter(|constraint| !constraint.is_weak()) {
            let labels = wanted[constraint.tokens.clone()].iter_mut();
            labels.for_each(|label| *label = label.or(Some(constraint.label)));
        }
        let (spans, skippable) =
            candidates(self.block, self.scores, &wanted, self.correction, self.search);
        let reach = if self.search == Search::Full { usize::MAX } else { REACH };
        let mut lattice = Lattice { leaves: Vec::new(), skippable, reach };
        for span in &spans {
            let Range { start, end } = span.tokens;
            let leaf = |label| Leaf { start, end, terminal: label as usize, score: 0.0 };
            lattice.leaves.extend(span.labels().map(leaf));
        }
        if self.has_pin(0..self.block.len()) {
            lattice.pin(|token| {
                self.pins[token].map(|label| (label != Label::None).then_some(label as usize))
            });
            lattice.leaves.retain(|leaf| leaf.score == 0.0);
        }
        lattice
    }
}

impl Evidence {
    /// `id_of` numbers the features that have weights.
    pub fn gather(query: Query, mut id_of: impl FnMut(Feature) -> Option<u32>) -> Evidence {
        let Query { block, scores, pins, correction, .. } = query;
        let lattice = query.lattice();
        let (mut candidates, mut features, mut named) = (
            Vec::with_capacity(lattice.leaves.len()),
            Bags::with_capacity(lattice.leaves.len(), 32),
            Vec::with_capacity(64),
        );
        for leaves in lattice.leaves.chunk_by(|a, b| (a.start, a.end) == (b.start, b.end)) {
            let tokens = leaves[0].start..leaves[0].end;
            span_features(block, tokens.clone(), &mut named);
            if correction.is_some() {
                pin_features(block, tokens.clone(), pins, &scores.joins, &mut named);
            }
            for leaf in leaves {
                let mut dense_features = [0.0; DENSE_FEATURES];
                let (always, rest) = dense_features.split_at_mut(SCORER_FEATURES);
                let (if_pinned, rest) = rest.split_at_mut(SCORER_FEATURES);
                let (if_corrected, rest) = rest.split_at_mut(SCORER_FEATURES);
                let (of_correction, of_home) = rest.split_at_mut(CORRECTION_FEATURES);
                if leaf.terminal == Label::HomePhone as usize {
                    let odds = scores.home_odds[leaf.end - 1].ln() / 4.0;
                    of_home.copy_from_slice(&[correction.map_or(0.0, |_| odds), odds]);
                }
                always.copy_from_slice(&scorer_features(block, scores, leaf));
                if let Some(correction) = correction {
                    if_corrected.copy_from_slice(always);
                    of_correction.copy_from_slice(&correction.dense_features(leaf));
                    if query.has_pin(tokens.clone()) {
                        if_pinned.copy_from_slice(always);
                    }
                }
                candidates.push(Candidate { span: features.len(), dense_features });
            }
            features.push(named.drain(..).filter_map(&mut id_of));
        }
        Evidence { lattice, candidates, features, positions: positions(block, scores) }
    }
}

/// A logarithm with a floor, since the scorers' most extreme outputs are their least reliable.
fn log(probability: f32) -> f32 {
    (probability + 1e-4).ln()
}

/// Sums over tokens are gains over leaving the tokens out, so that competing parses compare fairly.
fn scorer_features(block: &Block, scores: &TokenScores, leaf: &Leaf) -> [f32; SCORER_FEATURES] {
    let (label, none) = (leaf.terminal, Label::None as usize);
    let (mut words, mut marks, mut any_field, mut by_trees, mut joins) = (0.0, 0.0, 0.0, 0.0, 0.0);
    let (mut sum, mut sum_by_trees, mut least) = (0.0, 0.0, 1.0_f32);
    for token in leaf.start..leaf.end {
        let (network, trees) = (&scores.network[token], &scores.trees[token]);
        if block.is_mark(token) {
            marks += log_ratio(network[label], network[none]);
        } else {
            words += log_ratio(network[label], network[none]);
            any_field += log_ratio(1.0 - network[none], network[none]);
            by_trees += log_ratio(trees[label], trees[none]);
        }
        if token > leaf.start {
            joins += log(scores.joins[token]);
        }
        (sum, sum_by_trees, least) =
            (sum + network[label], sum_by_trees + trees[label], least.min(network[label]));
    }
    let length = (leaf.end - leaf.start) as f32;
    let (opens, closes) = (1.0 - scores.joins[leaf.start], 1.0 - scores.joins[leaf.end]);
    let logs = [
        words,
        marks,
        any_field,
        by_trees,
        joins,
        log(opens),
        log(closes),
        log(sum / length),
        log(least),
        log(sum_by_trees / length),
    ];
    let linear = [sum / length, opens * closes * least];
    std::array::from_fn(|at| logs.get(at).map_or_else(|| linear[at - logs.len()], |log| log / 4.0))
}

fn positions(block: &Block, scores: &TokenScores) -> Vec<Position> {
    let mut carried = Boundary::Glued;
    let position = |token: usize| {
        let before = block.boundary_before(token).max(carried);
        let is_filler = scores.network[token][Label::None as usize] > 0.5;
        carried = if is_filler && before >= Boundary::Bar { before } else { Boundary::Glued };
        Position {
            line: block.tokens[token].line,
            before,
            ends_line: block.line_of(token).end == token + 1,
        }
    };
    (0..block.len()).map(position).collect()
}
