//! The score of each label for each item, added up as the features arrive.
//!
//! A caller that names its features one at a time need never hold them, which on a long text would
//! take ten times the memory.

use super::lattice::{self, Lattice};
use super::{ChainCrf, LabelSet};
use crate::learn::lbfgs::add_scaled;

/// A sequence that a chain is scoring.
#[derive(Clone)]
pub struct Scores<'a> {
    chain: &'a ChainCrf,
    table: Vec<f32>,
}

impl<'a> Scores<'a> {
    /// So many items, without any features.
    pub fn new(chain: &'a ChainCrf, items: usize) -> Scores<'a> {
        Scores { chain, table: vec![0.0; items * chain.labels()] }
    }

    /// Gives an item a feature.
    #[inline]
    pub fn add(&mut self, item: usize, feature: u32, value: f32) {
        let ChainCrf { layout, weights, .. } = self.chain;
        let (row, scores) = (layout.row(feature), self.row(item));
        if row.len() == scores.len() {
            return add_scaled(scores, value, &weights[row]);
        }
        for (&label, weight) in layout.pair_labels[row.clone()].iter().zip(&weights[row]) {
            scores[usize::from(label)] += value * weight;
        }
    }

    /// Takes all its features from an item.
    pub fn clear(&mut self, item: usize) {
        self.row(item).fill(0.0);
    }

    #[inline]
    fn row(&mut self, item: usize) -> &mut [f32] {
        let labels = self.chain.labels();
        &mut self.table[item * labels..][..labels]
    }

    /// The likeliest labels that obey `allowed`, which has a set for each item or is empty.
    pub fn best_labels(&self, allowed: &[LabelSet]) -> Vec<usize> {
        lattice::best_path(&self.table, &self.chain.transitions, allowed)
    }

    /// The probability of each label for each item, item by item, given that `allowed` is obeyed.
    pub fn marginals(&self, allowed: &[LabelSet]) -> Vec<f32> {
        let mut lattice = Lattice::default();
        lattice.fill(&self.table, &self.chain.transitions, allowed);
        lattice.marginals().collect()
    }
}
