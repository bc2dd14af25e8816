//! A tree-structured conditional random field, after Tang, Hong, Li and Liang.
//!
//! Each vertex of a [`Graph`] takes a [`State`], which has two parts: a group and a kind. A feature
//! has a weight for each group and for each kind, so what is learnt of one group's kinds serves
//! the others. Each kind of edge has a weight for each pair of groups, for each pair of kinds, and
//! for staying in one group.
//!
//! Siblings and their parent form cycles, so `beliefs` approximates the marginals by tree
//! reparameterisation. [`TreeTraining`] maximises the likelihood that follows from them.

mod beliefs;
mod graph;
#[cfg(test)]
mod tests;
mod train;

use beliefs::{Beliefs, Potentials};
pub use graph::Graph;
use graph::LINKS;
pub use train::{TreeExample, TreeTraining};

use super::lbfgs::add_scaled;
use super::{Bags, ModelReader, ModelWriter};
use crate::Result;

/// What a vertex may be.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct State {
    pub group: usize,
    pub kind: usize,
}

/// How many features, groups and kinds a model has. The weights are a row for each feature, and
/// then a block for each kind of edge.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TreeShape {
    pub features: usize,
    pub groups: usize,
    pub kinds: usize,
}

impl TreeShape {
    fn row(self) -> usize {
        self.groups + self.kinds
    }

    fn block(self) -> usize {
        self.groups.pow(2) + self.kinds.pow(2) + 1
    }

    fn size(self) -> usize {
        self.features * self.row() + LINKS * self.block()
    }

    /// Where the weights are that an edge between two states adds up.
    fn edge_weights(self, link: usize, from: State, to: State) -> impl Iterator<Item = usize> {
        let start = self.features * self.row() + link * self.block();
        let groups = start + from.group * self.groups + to.group;
        let kinds = start + self.groups.pow(2) + from.kind * self.kinds + to.kind;
        let staying = (from.group == to.group).then_some(start + self.block() - 1);
        [groups, kinds].into_iter().chain(staying)
    }

    fn potentials(self, weights: &[f32], states: &[State]) -> Potentials {
        let table = |link| {
            let score = |(from, to)| self.edge_weights(link, from, to).map(|at| weights[at]).sum();
            pairs(states).map(score).collect()
        };
        Potentials::new(states.len(), std::array::from_fn(table))
    }

    /// The score of each state, vertex by vertex.
    fn scores(self, weights: &[f32], states: &[State], vertices: &Bags) -> Vec<f32> {
        let mut scores = Vec::with_capacity(vertices.len() * states.len());
        let mut parts = vec![0.0; self.row()];
        for features in vertices.iter() {
            parts.fill(0.0);
            for &feature in features {
                add_scaled(&mut parts, 1.0, &weights[feature as usize * self.row()..]);
            }
            let score = |state: &State| parts[state.group] + parts[self.groups + state.kind];
            scores.extend(states.iter().map(score));
        }
        scores
    }
}

/// Every pair of states, in the order of a table of potentials.
fn pairs(states: &[State]) -> impl Iterator<Item = (State, State)> {
    states.iter().flat_map(move |&from| states.iter().map(move |&to| (from, to)))
}

/// A state for each vertex.
#[derive(Debug, Clone)]
pub struct Labelling {
    /// Each vertex's likeliest state, as its place among those offered, and its probability.
    pub states: Vec<(usize, f32)>,
    /// The logarithm of the probability of them all together.
    pub log_likelihood: f64,
}

/// A trained model.
#[derive(Debug, Clone)]
pub struct TreeCrf {
    shape: TreeShape,
    weights: Vec<f32>,
}

impl TreeCrf {
    /// Gives each vertex one of `states`.
    ///
    /// # Panics
    ///
    /// If there is no state, or a state or a feature is beyond the model's shape.
    pub fn label(&self, graph: &Graph, vertices: &Bags, states: &[State]) -> Labelling {
        let potentials = self.shape.potentials(&self.weights, states);
        let scores = self.shape.scores(&self.weights, states, vertices);
        let beliefs = Beliefs::settled(graph, &potentials, &scores);
        let likeliest = |shares: &[f64]| {
            let best = (0..shares.len()).max_by(|&a, &b| shares[a].total_cmp(&shares[b]));
            best.map(|best| (best, shares[best] as f32))
        };
        let states: Vec<_> = beliefs.marginals.chunks(states.len()).filter_map(likeliest).collect();
        let chosen: Vec<usize> = states.iter().map(|state| state.0).collect();
        let score = potentials.score(graph, &scores, &chosen);
        Labelling { states, log_likelihood: score - beliefs.log_partition(|_, _, _| {}) }
    }

    pub fn write(&self, file: &mut ModelWriter) {
        let (rows, blocks) = self.weights.split_at(self.shape.features * self.shape.row());
        file.quantised_rows(rows, self.shape.row());
        file.f32s(blocks);
    }

    /// Reads a model that must have the given shape.
    pub fn read(file: &mut ModelReader, shape: TreeShape) -> Result<TreeCrf> {
        let weights = [file.quantised_rows(shape.row())?, file.f32s()?].concat();
        file.ensure(weights.len() == shape.size(), "its tree has the wrong shape")?;
        Ok(TreeCrf { shape, weights })
    }
}
