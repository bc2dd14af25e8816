//! An example as the grammar is trained on it: its evidence, each candidate's cost, and its tree.

use super::corpus::Sample;
use crate::chart::{Chart, Derivation, Leaf};
use crate::contact::Label;
use crate::contact::evidence::{Evidence, Query};
use crate::contact::scoring::Scoring;
use crate::grammar::{Grammar, Step};

/// One parse to learn from.
pub struct TrainingInstance {
    pub fold: usize,
    pub evidence: Evidence,
    /// How much worse each leaf is than leaving its tokens out.
    pub costs: Vec<f32>,
    pub target: Derivation,
}

impl TrainingInstance {
    /// The target is found by parsing with the true labels as the only evidence. Where pruning has
    /// lost a true field, it is the best parse that is left, since that is all a model can reach.
    pub fn new(sample: &Sample, query: Query, scoring: &Scoring) -> Option<TrainingInstance> {
        let evidence = Evidence::gather(query, |feature| scoring.vocabulary.id(feature));
        let token_costs = token_costs(sample);
        let costs: Vec<f32> =
            evidence.lattice.leaves.iter().map(|leaf| cost(sample, &token_costs, leaf)).collect();
        let mut lattice = evidence.lattice.clone();
        lattice.leaves.iter_mut().zip(&costs).for_each(|(leaf, cost)| leaf.score = -1000.0 * cost);
        let target = Chart::fill(&scoring.grammar, &lattice, false, |used| {
            simplicity(&scoring.grammar, used.rule)
        })
        .best()?;
        Some(TrainingInstance { fold: sample.fold, evidence, costs, target })
    }
}

/// A rule score that picks among the trees over one label sequence: the fewest groups at the top,
/// and then the fewest nodes.
pub fn simplicity(grammar: &Grammar, rule: usize) -> f32 {
    let rule = &grammar.rules()[rule];
    match rule.step {
        Step::Close { .. } => -1.0,
        _ if grammar.uses()[rule.owner].only_first => -8.0,
        _ => 0.0,
    }
}

/// What a wrong label costs at each token. One wrong word spoils a field as surely as all of them,
/// so the words of a long field cost less each.
fn token_costs(sample: &Sample) -> Vec<f32> {
    let block = &sample.block;
    let mut token_costs = Vec::with_capacity(block.len());
    for tokens in block.runs(&sample.labels) {
        let words = tokens.clone().filter(|&token| !block.is_mark(token)).count();
        token_costs.extend(
            tokens.map(|token| if block.is_mark(token) { 0.1 } else { (words as f32).powf(-0.5) }),
        );
    }
    token_costs
}

fn cost(sample: &Sample, token_costs: &[f32], leaf: &Leaf) -> f32 {
    let is_wrong = |token: usize, label: usize| f32::from(sample.labels[token] as usize != label);
    let labels: f32 = (leaf.start..leaf.end)
        .map(|token| {
            token_costs[token]
                * (is_wrong(token, leaf.terminal) - is_wrong(token, Label::None as usize))
        })
        .sum();
    let false_joins = (leaf.start + 1..leaf.end)
        .filter(|&token| !sample.joins[token] && sample.labels[token] as usize == leaf.terminal)
        .count();
    labels + 0.3 * (f32::from(sample.joins[leaf.start]) + false_joins as f32)
}
