//! A linear-chain conditional random field.
//!
//! The score of a labelling is the sum of a weight for each pair of neighbouring labels, and of
//! each feature's value times its weight for the item's label. Give the first and the last item a
//! feature of their own if the ends of a sequence matter.
//!
//! [`Items`] holds a sequence's features, and a [`LabelSet`] says which labels an item may take: as
//! a constraint on [`ChainCrf::best_labels`] and [`ChainCrf::marginals`], or as the truth, whole or
//! partial, in [`ChainTraining`], which uses L-BFGS. [`DropoutTraining`] is quicker on a large
//! corpus of words. [`Scores`] labels a sequence without holding its features.
//! `lattice` has Viterbi and forward-backward.

mod dropout;
mod items;
mod lattice;
mod padded;
mod scores;
#[cfg(test)]
mod tests;
mod train;

use std::ops::Range;

pub use dropout::DropoutTraining;
pub use items::{Items, LabelSet};
use lattice::Transitions;
pub use scores::Scores;
pub use train::{ChainExample, ChainTraining, Pairs};

use super::{ModelReader, ModelWriter};
use crate::Result;

/// A trained model. Labels and features are numbered from 0; a feature beyond its own is ignored.
#[derive(Debug, Clone)]
pub struct ChainCrf {
    layout: Layout,
    /// One for each of the layout's pairs.
    weights: Vec<f32>,
    transitions: Transitions,
}

/// Which pairs of a feature and a label have a weight.
#[derive(Debug, Clone)]
struct Layout {
    labels: usize,
    /// Where each feature's row of pairs starts, and where the last ends.
    starts: Vec<u32>,
    /// The label of each pair, rising within a row.
    pair_labels: Vec<u8>,
}

impl Layout {
    fn new(labels: usize) -> Layout {
        Layout { labels, starts: vec![0], pair_labels: Vec::new() }
    }

    fn push_row(&mut self, labels: impl IntoIterator<Item = u8>) {
        self.pair_labels.extend(labels);
        self.starts.push(self.pair_labels.len() as u32);
    }

    fn features(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    fn row(&self, feature: u32) -> Range<usize> {
        match self.starts.get(feature as usize..) {
            Some(&[start, end, ..]) => start as usize..end as usize,
            _ => 0..0,
        }
    }
}

impl ChainCrf {
    /// The most labels that a model can have.
    pub const MAX_LABELS: usize = 256;

    pub fn labels(&self) -> usize {
        self.layout.labels
    }

    /// How many pairs of a feature and a label have a weight.
    pub fn weight_count(&self) -> usize {
        self.weights.len()
    }

    /// The likeliest labels that obey `allowed`, which has a set for each item or is empty.
    pub fn best_labels(&self, items: &Items, allowed: &[LabelSet]) -> Vec<usize> {
        self.scores(items).best_labels(allowed)
    }

    /// The probability of each label for each item, item by item, given that `allowed` is obeyed.
    pub fn marginals(&self, items: &Items, allowed: &[LabelSet]) -> Vec<f32> {
        self.scores(items).marginals(allowed)
    }

    fn scores(&self, items: &Items) -> Scores<'_> {
        let mut scores = Scores::new(self, items.len());
        for item in 0..items.len() {
            items.for_each_feature(item, |feature, value| scores.add(item, feature, value));
        }
        scores
    }

    /// Drops the weights nearer to zero than `least`, and the features that have none left.
    /// Returns the old id of each remaining feature, in the order of the new ids.
    pub fn prune(&mut self, least: f32) -> Vec<u32> {
        let (mut layout, mut weights, mut kept) = (Layout::new(self.labels()), vec![], vec![]);
        for feature in 0..self.layout.features() as u32 {
            let large = self.layout.row(feature).filter(|&pair| self.weights[pair].abs() >= least);
            if large.clone().next().is_some() {
                weights.extend(large.clone().map(|pair| self.weights[pair]));
                layout.push_row(large.map(|pair| self.layout.pair_labels[pair]));
                kept.push(feature);
            }
        }
        (self.layout, self.weights) = (layout, weights);
        kept
    }

    /// A feature's weights are stored in 16 bits each, as multiples of one step.
    pub fn write(&self, file: &mut ModelWriter) {
        self.write_in_steps(file, 0.0);
    }

    /// The same with a step of at least `least_step`, which makes a file that compresses better.
    pub fn write_in_steps(&self, file: &mut ModelWriter, least_step: f32) {
        file.count(self.labels());
        file.f32s(self.transitions.weights());
        let rows = (0..self.layout.features() as u32).map(|feature| self.layout.row(feature));
        let lengths = rows.flat_map(|row| (row.len() as u16).to_le_bytes());
        file.bytes(&lengths.collect::<Vec<u8>>());
        file.bytes(&self.layout.pair_labels);
        let largest = self.weights.iter().fold(1e-6_f32, |most, weight| most.max(weight.abs()));
        let step = least_step.max(largest / f32::from(i16::MAX));
        file.f32s(&[step]);
        let multiples = self.weights.iter().map(|weight| (weight / step).round() as i16);
        file.bytes(&multiples.flat_map(i16::to_le_bytes).collect::<Vec<u8>>());
    }

    pub fn read(file: &mut ModelReader) -> Result<ChainCrf> {
        let (labels, transitions) = (file.count()?, file.f32s()?);
        let (lengths, pair_labels) = (file.bytes()?.as_chunks().0, file.bytes()?.to_vec());
        let (step, multiples) = (file.f32s()?, file.bytes()?.as_chunks().0);
        let mut starts = vec![0_u32];
        starts.extend(lengths.iter().scan(0_u32, |end, &length| {
            *end = end.saturating_add(u16::from_le_bytes(length).into());
            Some(*end)
        }));
        let is_sound = (1..=ChainCrf::MAX_LABELS).contains(&labels)
            && transitions.len() == labels * labels
            && starts[lengths.len()] as usize == pair_labels.len()
            && pair_labels.iter().all(|&label| usize::from(label) < labels)
            && multiples.len() == pair_labels.len()
            && step.len() == 1;
        file.ensure(is_sound, "its chain has the wrong shape")?;
        let weights = multiples.iter().map(|&bytes| f32::from(i16::from_le_bytes(bytes)) * step[0]);
        Ok(ChainCrf {
            layout: Layout { labels, starts, pair_labels },
            weights: weights.collect(),
            transitions: Transitions::new(labels, &transitions),
        })
    }
}
