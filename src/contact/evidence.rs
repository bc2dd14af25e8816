//! Everything that a parse of one block is scored on, apart from the weights.
//!
//! [`Evidence`] holds the candidate fields with their features, and the layout that rules see. It
//! does not change during training, so it is gathered once for each example.

use std::ops::Range;

use super::Label;
use super::candidates::{Search, candidates};
use super::features::{Block, Boundary, pin_features, span_features};
use super::soft_constraint::SoftConstraint;
use super::token_scorer::TokenScores;
use crate::chart::{Lattice, Leaf};
use crate::learn::{Bags, Feature};

/// How many real-valued features a candidate has.
pub const DENSE_FEATURES: usize = 12;

/// How many tokens a group below the top of the tree may reach across. Longer runs of phones or
/// links become several groups, which keeps the time linear.
const REACH: usize = 100;

/// A label over a stretch of tokens.
#[derive(Debug, Clone)]
pub struct Candidate {
    /// Its features are this item of [`Evidence::features`].
    pub stretch: usize,
    pub is_pinned: bool,
    /// What the token scorers think of it.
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

impl Evidence {
    /// `pins` has an entry for each token, and `id_of` numbers the features that have weights.
    pub fn gather(
        block: &Block,
        scores: &TokenScores,
        pins: &[Option<Label>],
        constraints: &[SoftConstraint],
        search: Search,
        mut id_of: impl FnMut(Feature) -> Option<u32>,
    ) -> Evidence {
        let mut wanted = pins.to_vec();
        for constraints in constraints.iter().filter(|constraints| !constraints.is_weak()) {
            wanted[constraints.tokens.clone()]
                .iter_mut()
                .for_each(|label| *label = label.or(Some(constraints.label)));
        }
        let (stretches, skippable) = candidates(block, scores, &wanted, search);
        let mut lattice = Lattice {
            leaves: Vec::new(),
            skippable,
            reach: if search == Search::Full { usize::MAX } else { REACH },
        };
        for stretch in &stretches {
            let Range { start, end } = stretch.tokens;
            lattice.leaves.extend(stretch.labels().map(|label| Leaf {
                start,
                end,
                terminal: label as usize,
                score: 0.0,
            }));
        }
        let has_pins = pins.iter().any(Option::is_some);
        if has_pins {
            lattice.pin(|token| {
                pins[token].map(|label| (label != Label::None).then_some(label as usize))
            });
            lattice.leaves.retain(|leaf| leaf.score == 0.0);
        }

        let (mut candidates, mut features, mut named) =
            (Vec::with_capacity(lattice.leaves.len()), Bags::default(), Vec::with_capacity(64));
        for leaves in lattice.leaves.chunk_by(|a, b| (a.start, a.end) == (b.start, b.end)) {
            let tokens = leaves[0].start..leaves[0].end;
            span_features(block, tokens.clone(), &mut named);
            if has_pins {
                pin_features(block, tokens.clone(), pins, &scores.joins, &mut named);
            }
            let is_pinned = pins[tokens].iter().any(Option::is_some);
            candidates.extend(leaves.iter().map(|leaf| Candidate {
                stretch: features.len(),
                is_pinned,
                dense_features: dense_features(block, scores, leaf),
            }));
            features.push(named.drain(..).filter_map(&mut id_of));
        }
        Evidence { lattice, candidates, features, positions: positions(block, scores) }
    }
}

/// A logarithm with a floor, since the scorers' most extreme opinions are their least reliable.
fn log(probability: f32) -> f32 {
    (probability + 1e-4).ln()
}

/// Sums over tokens are gains over leaving the tokens out, so that rival parses compare fairly.
fn dense_features(block: &Block, scores: &TokenScores, leaf: &Leaf) -> [f32; DENSE_FEATURES] {
    let (label, none) = (leaf.terminal, Label::None as usize);
    let (mut words, mut marks, mut any_field, mut by_trees, mut joins) = (0.0, 0.0, 0.0, 0.0, 0.0);
    let (mut sum, mut sum_by_trees, mut least) = (0.0, 0.0, 1.0_f32);
    for token in leaf.start..leaf.end {
        let (network, trees) = (&scores.network[token], &scores.trees[token]);
        let gain = |own: f32, none: f32| ((own + 1e-4) / (none + 1e-4)).ln();
        if block.is_mark(token) {
            marks += gain(network[label], network[none]);
        } else {
            words += gain(network[label], network[none]);
            any_field += gain(1.0 - network[none], network[none]);
            by_trees += gain(trees[label], trees[none]);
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
