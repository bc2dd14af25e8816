//! Evidence from outside the text, such as a lesson or a column's heading, as a bonus for a label.

use std::ops::Range;

use super::features::Block;
use super::{Label, Pin};
use crate::chart::Lattice;

/// The bonus for a hint, which outweighs all but strong evidence.
pub const HINT: f32 = 8.0;

/// A bonus for giving a run of tokens a label. Unlike a pin, it can be outweighed.
#[derive(Debug, Clone)]
pub struct SoftConstraint {
    pub tokens: Range<usize>,
    pub label: Label,
    pub bonus: f32,
}

impl SoftConstraint {
    /// A weak constraint only reweighs the fields that the scorers propose, and leaves their confidence
    /// to the calibration.
    pub fn is_weak(&self) -> bool {
        self.bonus < HINT / 2.0
    }

    /// Each token carries an equal share of the bonus, however the parse divides them.
    pub fn apply(&self, lattice: &mut Lattice) {
        for leaf in &mut lattice.leaves {
            let shared = (leaf.start.max(self.tokens.start)..leaf.end.min(self.tokens.end)).len();
            let share = self.bonus * shared as f32 / self.tokens.len() as f32;
            if self.label == Label::None {
                leaf.score -= share;
            } else if leaf.terminal == self.label as usize {
                leaf.score += share;
            }
        }
    }
}

/// A constraint on the tokens that each hint overlaps.
pub fn constraints_from_hints(block: &Block, hints: &[Pin]) -> Vec<SoftConstraint> {
    let tokens = |hint: &Pin| {
        block.tokens.partition_point(|token| token.end <= hint.start)
            ..block.tokens.partition_point(|token| token.start < hint.end)
    };
    hints
        .iter()
        .map(|hint| SoftConstraint { tokens: tokens(hint), label: hint.label, bonus: HINT })
        .filter(|constraints| !constraints.tokens.is_empty())
        .collect()
}
