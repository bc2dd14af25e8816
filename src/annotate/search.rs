//! Joint decoding: the labels and the parse with the greatest product of probabilities.
//!
//! Label 0 leaves a leaf out. The chart skips positions for free, so every other label is scored
//! by its odds against that. One more position, with terminal 0, ends the page.

use std::collections::BTreeMap;

use crate::chart::{Chart, Derivation, Lattice, Leaf};
use crate::grammar::Grammar;

/// How many competing starts of an open element count towards the probabilities.
const BEAM_WIDTH: usize = 4;

/// The number of the label that each pinned leaf must have.
pub type Pins = BTreeMap<usize, usize>;

/// A grammar in which each defined symbol stands at one place, and its rules' log-probabilities.
pub struct Pcfg {
    pub grammar: Grammar,
    pub scores: Vec<f32>,
}

impl Pcfg {
    /// The best parse of leaves with these probabilities of each label. Its score leaves out the
    /// probabilities of label 0, which are the same for every parse.
    pub fn best(&self, leaves: &[Vec<f32>], pins: &Pins) -> Option<Derivation> {
        Chart::fill_beam(&self.grammar, &lattice(leaves, pins), false, &self.scores, 1).best()
    }

    /// The probability of each label for each leaf, given the whole page and the pins.
    pub fn posteriors(&self, leaves: &[Vec<f32>], pins: &Pins) -> Vec<Vec<f32>> {
        let lattice = lattice(leaves, pins);
        let chart = Chart::fill_beam(&self.grammar, &lattice, true, &self.scores, BEAM_WIDTH);
        let mut posteriors: Vec<_> = leaves.iter().map(|leaf| vec![0.0; leaf.len()]).collect();
        for (leaf, probability) in lattice.leaves.iter().zip(chart.leaf_probabilities(1.0)) {
            if leaf.terminal > 0 {
                posteriors[leaf.start][leaf.terminal] = probability;
            }
        }
        posteriors.iter_mut().for_each(|leaf| leaf[0] = (1.0 - leaf.iter().sum::<f32>()).max(0.0));
        posteriors
    }
}

pub fn lattice(leaves: &[Vec<f32>], pins: &Pins) -> Lattice {
    let leaf = |start, terminal, score| Leaf { start, end: start + 1, terminal, score };
    let candidates = leaves.iter().enumerate().flat_map(|(at, labels)| {
        (1..labels.len()).map(move |label| leaf(at, label, (labels[label] / labels[0]).ln()))
    });
    let mut lattice = Lattice {
        leaves: candidates.chain([leaf(leaves.len(), 0, 0.0)]).collect(),
        skippable: (0..=leaves.len()).map(|at| at < leaves.len()).collect(),
        reach: usize::MAX,
    };
    lattice.pin(|at| pins.get(&at).map(|&label| (label > 0).then_some(label)));
    lattice
}
