//! The token scorers: boosted trees and a recurrent network over the same token features.
//!
//! Their [`TokenScores`] prune the chart and are the grammar's strongest features.

use super::features::{Block, token_features};
use super::{LABELS, Label};
use crate::Result;
use crate::learn::{
    Bags, BoostedTrees, Dimensions, ModelReader, ModelWriter, Network, Sequence, Vocabulary,
};
use crate::lexicon::VECTOR_WIDTH;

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
    /// The network's odds of a home phone against a work phone, which pooling leaves as they are.
    pub home_odds: Vec<f32>,
}

impl TokenScorer {
    /// The scores of a block's `sequence`.
    pub fn scores(&self, sequence: &Sequence) -> TokenScores {
        self.with_network(sequence, self.trees.classify(&sequence.tokens).as_chunks().0.to_vec())
    }

    /// The scores once the network is told the `pins`. The trees' do not change.
    pub fn pinned_scores(
        &self,
        sequence: &Sequence,
        unpinned: &TokenScores,
        pins: &[Option<Label>],
    ) -> TokenScores {
        let pinned_groups = pins.iter().map(|pin| pin.map(|label| label as usize)).collect();
        let scores = self.with_network(&Sequence { pinned_groups, ..sequence.clone() }, Vec::new());
        TokenScores { trees: unpinned.trees.clone(), ..scores.with_home_and_work_pooled() }
    }

    fn with_network(&self, sequence: &Sequence, trees: Vec<[f32; LABELS]>) -> TokenScores {
        let length = sequence.lines.len();
        let (network, joins) = (Vec::with_capacity(length), Vec::with_capacity(length + 1));
        let mut scores = TokenScores { network, trees, joins, home_odds: Vec::new() };
        for (token, classes) in self.network.classify(sequence).chunks_exact(CLASSES).enumerate() {
            let (opening, continuing) = classes.split_at(LABELS);
            scores.network.push(std::array::from_fn(|label| {
                opening[label] + continuing.get(label).unwrap_or(&0.0)
            }));
            scores.joins.push(
                if token == 0 || sequence.lines[token - 1] != sequence.lines[token] {
                    0.0
                } else {
                    continuing.iter().sum::<f32>().min(1.0)
                },
            );
        }
        scores.joins.push(0.0);
        let (home, work) = (Label::HomePhone as usize, Label::WorkPhone as usize);
        let odds = |labels: &[f32; LABELS]| (labels[home] + 1e-3) / (labels[work] + 1e-3);
        scores.home_odds = scores.network.iter().map(odds).collect();
        scores
    }

    pub fn write(&self, file: &mut ModelWriter) {
        self.vocabulary.write(file);
        self.trees.write(file);
        file.count(self.network.dimensions.vector);
        self.network.write(file);
    }

    pub fn read(file: &mut ModelReader) -> Result<TokenScorer> {
        let vocabulary = Vocabulary::read(file)?;
        let trees = BoostedTrees::read(file, LABELS)?;
        let vector = if file.version() == 1 { 0 } else { file.count()? };
        file.ensure([0, VECTOR_WIDTH].contains(&vector), "its word vectors have the wrong width")?;
        Ok(TokenScorer {
            network: Network::read(file, Dimensions { vector, ..dimensions(&vocabulary) })?,
            vocabulary,
            trees,
        })
    }
}

pub fn dimensions(vocabulary: &Vocabulary) -> Dimensions {
    Dimensions {
        features: vocabulary.len(),
        vector: VECTOR_WIDTH,
        classes: CLASSES,
        groups: LABELS,
    }
}

/// The known features of each token of `block`.
pub fn sequence(block: &Block, vocabulary: &Vocabulary) -> Sequence {
    let mut tokens = Bags::with_capacity(block.len(), 20);
    token_features(block, |features| {
        tokens.push(features.iter().filter_map(|&it| vocabulary.id(it)))
    });
    Sequence {
        tokens,
        vectors: block.words.iter().map(|word| word.vector).collect::<Vec<_>>().into_flattened(),
        lines: block.tokens.iter().map(|token| token.line).collect(),
        pinned_groups: Vec::new(),
    }
}

impl TokenScores {
    /// Gives both home and work phone the probability of either. Which of them a number is depends
    /// on the labels of the whole block, so the grammar decides it, with the network's odds as one
    /// feature among others.
    pub fn with_home_and_work_pooled(mut self) -> TokenScores {
        let (home, work) = (Label::HomePhone as usize, Label::WorkPhone as usize);
        for labels in self.network.iter_mut().chain(&mut self.trees) {
            labels[home] += labels[work];
            labels[work] = labels[home];
        }
        self
    }
}

/// The logarithm of the ratio of two probabilities, each with a floor.
pub fn log_ratio(own: f32, other: f32) -> f32 {
    ((own + 1e-4) / (other + 1e-4)).ln()
}

/// The likeliest label.
pub fn best_label(probabilities: &[f32; LABELS]) -> Label {
    Label::from_index((1..LABELS).fold(0, |best, label| {
        if probabilities[label] > probabilities[best] { label } else { best }
    }))
}
