//! The chart parser: weighted CKY over a lattice.
//!
//! The input is a [`Lattice`] of candidate [`Leaf`]s, each a terminal over a run of positions. A
//! parse picks leaves that do not overlap and that cover every position which cannot be skipped.
//! Skipping is free, so a leaf's score is its gain over leaving its positions out.
//!
//! Pruning and pins are both expressed in the lattice. [`Lattice::pin`] drops the leaves that
//! contradict a pin and forbids skipping it, so the best parse of what remains is the best parse
//! that obeys the pin.
//!
//! [`Chart::fill`] finds that parse, [`Chart::best`] reads it out, and [`Chart::leaf_probabilities`]
//! runs inside-outside. The chart knows no label: terminals are numbers, and a closure scores rules.
//! Where a rule's score is a constant, [`Chart::fill_beam`] parses a long input in linear time.

mod beam;
mod cky;
mod derivation;
mod marginals;
#[cfg(test)]
mod tests;

pub use cky::Chart;
pub use derivation::{Derivation, Node};

use crate::grammar::{RuleId, Symbol};

/// A candidate terminal over the positions `start..end`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Leaf {
    pub start: usize,
    pub end: usize,
    pub terminal: Symbol,
    /// A leaf whose score is negative infinity is never used.
    pub score: f32,
}

/// What a parse is chosen from.
#[derive(Debug, Clone)]
pub struct Lattice {
    pub leaves: Vec<Leaf>,
    /// For each position, whether a parse may leave it outside every leaf.
    pub skippable: Vec<bool>,
    /// No node that could stand in mid-parse gains a child that starts further than this from its
    /// own start. A bound makes the time linear in the input.
    pub reach: usize,
}

impl Lattice {
    /// Requires that `terminal` covers each position with a pin, or for `None` that nothing does.
    /// `pin_at` gives nothing for a free position.
    pub fn pin(&mut self, pin_at: impl Fn(usize) -> Option<Option<Symbol>>) {
        for leaf in &mut self.leaves {
            if (leaf.start..leaf.end).filter_map(&pin_at).any(|pin| pin != Some(leaf.terminal)) {
                leaf.score = f32::NEG_INFINITY;
            }
        }
        for (position, skippable) in self.skippable.iter_mut().enumerate() {
            *skippable = pin_at(position).map_or(*skippable, |pin| pin.is_none());
        }
    }
}

/// One use of a rule, over the positions `start..end`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Application {
    pub rule: RuleId,
    /// Always 0 for a symbol that can only stand first: it takes in what is skipped before it.
    pub start: usize,
    /// Where the rule's last symbol starts.
    pub split: usize,
    pub end: usize,
}
