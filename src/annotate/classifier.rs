//! The maximum-entropy classifier, which is the chain CRF on sequences of one item.

use crate::learn::{
    ChainCrf, ChainExample, ChainTraining, Feature, Items, LabelSet, Lbfgs, ModelReader,
    ModelWriter, Pairs, Vocabulary,
};
use crate::{Error, Result};

/// A weak prior, since a user has few examples and their pages are regular.
const VARIANCE: f32 = 4.0;

#[derive(Debug, Clone)]
pub struct Classifier {
    vocabulary: Vocabulary,
    weights: ChainCrf,
}

impl Classifier {
    /// Learns from the features of leaves, each with its class below `classes`. The more `versions`
    /// of each example they come from, the weaker the prior, since their changes do its work.
    pub fn train(
        leaves: impl Iterator<Item = (Vec<Feature>, usize)>,
        classes: usize,
        versions: usize,
    ) -> Result<Classifier> {
        if classes > ChainCrf::MAX_LABELS {
            return Err(Error::new(format!(
                "the examples need more than the limit of {} labels. Use fewer kinds of element.",
                ChainCrf::MAX_LABELS
            )));
        }
        let mut vocabulary = Vocabulary::default();
        let example = |(features, class): (Vec<Feature>, usize)| {
            let mut items = Items::default();
            items.push(features.into_iter().map(|feature| vocabulary.intern(feature)), []);
            ChainExample { items, truth: vec![LabelSet::only(class)] }
        };
        let examples: Vec<ChainExample> = leaves.map(example).collect();
        let variance = VARIANCE * versions as f32;
        let optimiser = Lbfgs { variance, most_iterations: 100, tolerance: 1e-3 };
        let training = ChainTraining { labels: classes, pairs: Pairs::All, optimiser };
        Ok(Classifier { vocabulary, weights: training.run(&examples, |_| {}) })
    }

    pub fn classes(&self) -> usize {
        self.weights.labels()
    }

    /// The probability of each class.
    pub fn probabilities(&self, features: impl IntoIterator<Item = Feature>) -> Vec<f32> {
        let mut items = Items::default();
        items.push(features.into_iter().filter_map(|feature| self.vocabulary.id(feature)), []);
        self.weights.marginals(&items, &[])
    }

    pub fn write(&self, file: &mut ModelWriter) {
        self.vocabulary.write(file);
        self.weights.write(file);
    }

    pub fn read(file: &mut ModelReader) -> Result<Classifier> {
        Ok(Classifier { vocabulary: Vocabulary::read(file)?, weights: ChainCrf::read(file)? })
    }
}
