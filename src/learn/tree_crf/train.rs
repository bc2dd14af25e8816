//! Trains a tree by maximum conditional likelihood, with Bethe's estimate of the partition function.
//!
//! Where a vertex's state is only known to be one of several, the likelihood sums over them.

use super::beliefs::{Beliefs, Potentials};
use super::graph::LINKS;
use super::{Graph, State, TreeCrf, TreeShape, pairs};
use crate::learn::lbfgs::add_scaled;
use crate::learn::{Bags, LabelSet, Lbfgs};
use crate::parallel::ParallelMap;

/// A fixed number of workers, so that the same data gives the same model on any machine.
const SHARDS: usize = 4;
/// The score of a state that the truth rules out.
const RULED_OUT: f32 = -1e4;

/// A graph with the features and the true state of each vertex.
#[derive(Debug, Clone)]
pub struct TreeExample {
    pub graph: Graph,
    pub vertices: Bags,
    /// Which of the training's palettes its states come from.
    pub palette: usize,
    /// For each vertex, the places in that palette that its state may have.
    pub truth: Vec<LabelSet>,
}

/// The settings of a training run.
#[derive(Debug, Clone, Copy)]
pub struct TreeTraining<'a> {
    pub shape: TreeShape,
    /// The sets of states that an example may have to choose from. They share the weights.
    pub palettes: &'a [Vec<State>],
    pub optimiser: Lbfgs,
}

impl TreeTraining<'_> {
    /// Trains a model. `on_iteration` is given the loss.
    pub fn run(&self, examples: &[TreeExample], on_iteration: impl FnMut(f64)) -> TreeCrf {
        let mut weights = vec![0.0; self.shape.size()];
        let loss = |weights: &[f32], gradient: &mut [f32]| self.loss(examples, weights, gradient);
        self.optimiser.minimise(&mut weights, loss, on_iteration);
        TreeCrf { shape: self.shape, weights }
    }

    /// The negative log-likelihood. Its gradient is added to `gradient`.
    pub(super) fn loss(
        &self,
        examples: &[TreeExample],
        weights: &[f32],
        gradient: &mut [f32],
    ) -> f64 {
        let mut loss = 0.0;
        for (palette, states) in self.palettes.iter().enumerate() {
            let potentials = self.shape.potentials(weights, states);
            let own = examples.iter().filter(|example| example.palette == palette);
            let work = |shard| {
                let mut tally = Tally::new(self.shape, states, &potentials);
                own.clone().skip(shard).step_by(SHARDS).for_each(|one| tally.add(one, weights));
                tally.finish()
            };
            for (part, slopes) in (0..SHARDS).par_map(work).collect::<Vec<_>>() {
                loss += part;
                add_scaled(gradient, 1.0, &slopes);
            }
        }
        loss
    }
}

/// The loss and gradient of some examples with one palette.
struct Tally<'a> {
    shape: TreeShape,
    states: &'a [State],
    potentials: &'a Potentials,
    loss: f64,
    gradient: Vec<f32>,
    /// How often the model expects each pair of states, still to be multiplied by its potential.
    expected: [Vec<f32>; LINKS],
}

impl<'a> Tally<'a> {
    fn new(shape: TreeShape, states: &'a [State], potentials: &'a Potentials) -> Tally<'a> {
        let expected = std::array::from_fn(|_| vec![0.0; states.len().pow(2)]);
        Tally { shape, states, potentials, loss: 0.0, gradient: vec![0.0; shape.size()], expected }
    }

    fn add(&mut self, example: &TreeExample, weights: &[f32]) {
        let (TreeExample { graph, vertices, truth, .. }, shape, states) =
            (example, self.shape, self.states);
        let mut scores = shape.scores(weights, states, vertices);
        let (log_partition, own) = self.expect(graph, &scores, 1.0);
        let (log_truth, true_shares) = match truth.iter().map(|set| set.single()).collect() {
            Some::<Vec<usize>>(truth) => self.observe(graph, &scores, &truth),
            None => {
                for (row, allowed) in scores.chunks_mut(states.len()).zip(truth) {
                    let others = row.iter_mut().enumerate().filter(|it| !allowed.contains(it.0));
                    others.for_each(|it| *it.1 = RULED_OUT);
                }
                self.expect(graph, &scores, -1.0)
            }
        };
        // On cycles the steps may settle far from the truth and miss its mass. That is no gain.
        self.loss += (log_partition - log_truth).max(0.0);

        let mut residuals = vec![0.0; shape.row()];
        let rows = own.chunks(states.len()).zip(true_shares.chunks(states.len()));
        for (vertex, (own, true_shares)) in rows.enumerate() {
            residuals.fill(0.0);
            for (state, (own, true_share)) in states.iter().zip(own.iter().zip(true_shares)) {
                // Smaller numbers would be subnormal in single precision, which is slow.
                let residual = own.max(1e-20) as f32 - true_share.max(1e-20) as f32;
                residuals[state.group] += residual;
                residuals[shape.groups + state.kind] += residual;
            }
            for &feature in vertices.get(vertex) {
                add_scaled(&mut self.gradient[feature as usize * shape.row()..], 1.0, &residuals);
            }
        }
    }

    /// Counts the edges that some scores lead one to expect, times `sign`. Returns the log
    /// partition function and the marginals.
    fn expect(&mut self, graph: &Graph, scores: &[f32], sign: f32) -> (f64, Vec<f64>) {
        let beliefs = Beliefs::settled(graph, self.potentials, scores);
        let log_partition = beliefs.log_partition(|edge, from, to| {
            let rows = self.expected[graph.edges[edge].link as usize].chunks_mut(from.len());
            for (row, &share) in rows.zip(from).filter(|(_, share)| **share > 0.0) {
                add_scaled(row, sign * share, to);
            }
        });
        (log_partition, beliefs.marginals)
    }

    /// As [`Tally::expect`] with a sign of -1, where each vertex has one state for certain.
    fn observe(&mut self, graph: &Graph, scores: &[f32], truth: &[usize]) -> (f64, Vec<f64>) {
        let states = self.states;
        for edge in &graph.edges {
            let (from, to) = (states[truth[edge.from]], states[truth[edge.to]]);
            let weights = self.shape.edge_weights(edge.link as usize, from, to);
            weights.for_each(|at| self.gradient[at] -= 1.0);
        }
        let mut marginals = vec![0.0; scores.len()];
        marginals.chunks_mut(states.len()).zip(truth).for_each(|(row, &at)| row[at] = 1.0);
        (self.potentials.score(graph, scores, truth), marginals)
    }

    fn finish(mut self) -> (f64, Vec<f32>) {
        for (link, expected) in self.expected.iter().enumerate() {
            let counts = expected.iter().zip(&self.potentials.tables[link][0]).map(|(a, b)| a * b);
            for ((from, to), count) in pairs(self.states).zip(counts) {
                self.shape.edge_weights(link, from, to).for_each(|at| self.gradient[at] += count);
            }
        }
        (self.loss, self.gradient)
    }
}
