//! The token scorers: boosted trees and a recurrent network over the same token features.
//!
//! Their [`TokenScores`] of a block prunes the chart and is the grammar's strongest feature.

use super::features::{Block, token_features};
use super::{LABELS, Label};
use crate::Result;
use crate::learn::{
    Bags, BoostedTrees, Dimensions, ModelReader, ModelWriter, Network, Sequence, Vocabulary,
};

/// The network's classes: each label for a token that opens a field, then each field's label for a
/// token that continues one.
pub const CLASSES: usize = 2 * LABELS - 1;

/// The trained token scorers.
#[derive(Debug, Clone)]
pub struct TokenScorer {
    pub vocabulary: Vocabulary,
    pub trees: BoostedTrees,
    pub network: Network,
}

/// What the token scorers make of each token of a block.
#[derive(Debug, Clone, Default)]
pub struct TokenScores {
    /// The network's probability of each label.
    pub network: Vec<[f32; LABELS]>,
    pub trees: Vec<[f32; LABELS]>,
    /// The probability that a token continues the field of the one before, with a last 0 for the end.
    pub joins: Vec<f32>,
}

impl TokenScorer {
    /// `pins` has an entry for each token, or is empty. The network takes them as evidence.
    pub fn scores(&self, block: &Block, pins: &[Option<Label>]) -> TokenScores {
        let pinned_groups = pins.iter().map(|pin| pin.map(|label| label as usize)).collect();
        let sequence = Sequence { pinned_groups, ..sequence(block, &self.vocabulary) };
        let mut scores = TokenScores {
            trees: self.trees.classify(&sequence.tokens).as_chunks().0.to_vec(),
            ..TokenScores::default()
        };
        for (token, classes) in self.network.classify(&sequence).chunks_exact(CLASSES).enumerate() {
            let (opening, continuing) = classes.split_at(LABELS);
            scores.network.push(std::array::from_fn(|label| {
                opening[label] + continuing.get(label).unwrap_or(&0.0)
            }));
            scores.joins.push(if block.line_of(token).start == token {
                0.0
            } else {
                continuing.iter().sum::<f32>().min(1.0)
            });
        }
        scores.joins.push(0.0);
        scores
    }

    pub fn write(&self, file: &mut ModelWriter) {
        self.vocabulary.write(file);
        self.trees.write(file);
        self.network.write(file);
    }

    pub fn read(file: &mut ModelReader) -> Result<TokenScorer> {
        let vocabulary = Vocabulary::read(file)?;
        let trees = BoostedTrees::read(file, LABELS)?;
        Ok(TokenScorer {
            network: Network::read(file, dimensions(&vocabulary))?,
            vocabulary,
            trees,
        })
    }
}

pub fn dimensions(vocabulary: &Vocabulary) -> Dimensions {
    Dimensions { features: vocabulary.len(), classes: CLASSES, groups: LABELS }
}

/// The known features of each token of `block`.
pub fn sequence(block: &Block, vocabulary: &Vocabulary) -> Sequence {
    let (mut tokens, mut features) = (Bags::default(), Vec::with_capacity(64));
    for token in 0..block.len() {
        token_features(block, token, &mut features);
        tokens.push(features.drain(..).filter_map(|feature| vocabulary.id(feature)));
    }
    Sequence {
        tokens,
        lines: block.tokens.iter().map(|token| token.line).collect(),
        pinned_groups: Vec::new(),
    }
}

impl TokenScores {
    /// Gives both home and work phone the probability of either. Which of them a number is depends
    /// on the labels of the whole block, so the grammar must decide it, or no correction could.
    pub fn with_home_and_work_pooled(mut self) -> TokenScores {
        let (home, work) = (Label::HomePhone as usize, Label::WorkPhone as usize);
        for labels in self.network.iter_mut().chain(&mut self.trees) {
            labels[home] += labels[work];
            labels[work] = labels[home];
        }
        self
    }
}

/// The likeliest label.
pub fn best_label(probabilities: &[f32; LABELS]) -> Label {
    Label::from_index((1..LABELS).fold(0, |best, label| {
        if probabilities[label] > probabilities[best] { label } else { best }
    }))
}
