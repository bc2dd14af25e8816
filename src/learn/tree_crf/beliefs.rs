//! Tree reparameterisation (Wainwright, Jaakkola and Willsky).
//!
//! The distribution is kept as a product of one table for each vertex and one for each edge. A step
//! takes a spanning tree and rewrites its tables as that tree's exact marginals, which leaves the
//! product as it was. An edge's table is stored as its potential over two messages, so a step is one
//! pass from the leaves to the root and one back. Without cycles the first step is exact.

use super::graph::{Graph, LINKS};
use crate::learn::lbfgs::add_scaled;

/// The steps end when one of them moves no marginal by more than this.
const TOLERANCE: f64 = 2e-4;
const MOST_STEPS: usize = 24;
/// A state with less than this share of a vertex sends nothing, which saves most of the work.
const NEGLIGIBLE: f64 = 1e-9;
/// No belief falls to zero, from which no later message could raise it.
const LEAST_BELIEF: f64 = 1e-200;
/// No potential is further below its table's largest, so that messages fit single precision.
const LEAST_LOG_POTENTIAL: f32 = -25.0;

/// For each kind of edge, a score for each pair of states.
pub(super) struct Potentials {
    pub states: usize,
    pub scores: [Vec<f32>; LINKS],
    /// The exponentials of the scores less their peak, along the edge and against it.
    pub tables: [[Vec<f32>; 2]; LINKS],
    peaks: [f32; LINKS],
}

impl Potentials {
    pub fn new(states: usize, scores: [Vec<f32>; LINKS]) -> Potentials {
        let peaks = scores.each_ref().map(|scores| peak(scores));
        let tables = std::array::from_fn(|link| {
            let potential = |score: &f32| (score - peaks[link]).max(LEAST_LOG_POTENTIAL).exp();
            let along: Vec<f32> = scores[link].iter().map(potential).collect();
            let against = (0..along.len()).map(|at| along[at % states * states + at / states]);
            let against = against.collect();
            [along, against]
        });
        Potentials { states, scores, tables, peaks }
    }

    /// The score of giving each vertex its state in `chosen`.
    pub fn score(&self, graph: &Graph, vertex_scores: &[f32], chosen: &[usize]) -> f64 {
        let vertices = vertex_scores.chunks(self.states).zip(chosen).map(|(row, &at)| row[at]);
        let edges = graph.edges.iter().map(|edge| {
            self.scores[edge.link as usize][chosen[edge.from] * self.states + chosen[edge.to]]
        });
        vertices.chain(edges).map(f64::from).sum()
    }

    /// Sets `sent` to what a vertex with the distribution `cavity` says along an arc.
    fn pass(&self, graph: &Graph, arc: usize, cavity: &[f32], sent: &mut [f32]) {
        let table = &self.tables[graph.edges[arc / 2].link as usize][arc % 2];
        sent.fill(0.0);
        for (row, &share) in table.chunks_exact(self.states).zip(cavity) {
            if share > 0.0 {
                add_scaled(sent, share, row);
            }
        }
    }
}

fn peak(scores: &[f32]) -> f32 {
    scores.iter().copied().fold(f32::MIN, f32::max)
}

/// The reparameterised distribution.
pub(super) struct Beliefs<'a> {
    graph: &'a Graph,
    potentials: &'a Potentials,
    /// The probability of each state, vertex by vertex.
    pub marginals: Vec<f64>,
    /// A value for each state, arc by arc.
    pub messages: Vec<f32>,
    /// The logarithm of all that was divided out of the marginals.
    log_scale: f64,
}

impl<'a> Beliefs<'a> {
    /// Runs the steps until they settle. `scores` has a score for each state, vertex by vertex.
    pub fn settled(graph: &'a Graph, potentials: &'a Potentials, scores: &[f32]) -> Beliefs<'a> {
        let states = potentials.states;
        let (mut marginals, mut log_scale) = (Vec::with_capacity(scores.len()), 0.0);
        for row in scores.chunks_exact(states) {
            let (peak, start) = (peak(row), marginals.len());
            marginals.extend(row.iter().map(|score| f64::from((score - peak).max(-80.0).exp())));
            let sum: f64 = marginals[start..].iter().sum();
            marginals[start..].iter_mut().for_each(|share| *share /= sum);
            log_scale += f64::from(peak) + sum.ln();
        }
        let messages = vec![1.0; 2 * graph.edges.len() * states];
        let mut beliefs = Beliefs { graph, potentials, marginals, messages, log_scale };
        let (mut cavity, mut sent) = (vec![0.0; states], vec![0.0; states]);
        let mut before = Vec::new();
        let steps = if graph.trees.len() == 1 { 1 } else { MOST_STEPS };
        for (step, tree) in graph.trees.iter().cycle().take(steps).enumerate() {
            before.clone_from(&beliefs.marginals);
            for arc in tree.iter().copied().chain(tree.iter().rev().map(|arc| arc ^ 1)) {
                beliefs.send(arc, &mut cavity, &mut sent);
            }
            let mut pairs = before.iter().zip(&beliefs.marginals);
            if step + 1 >= graph.trees.len() && pairs.all(|(a, b)| (a - b).abs() < TOLERANCE) {
                break;
            }
        }
        beliefs
    }

    /// Sets `cavity` to the distribution of an arc's first vertex without the word of its second.
    /// Returns what was divided out.
    fn cavity(&self, arc: usize, cavity: &mut [f32]) -> f32 {
        let states = cavity.len();
        let marginals = &self.marginals[self.graph.ends(arc).0 * states..][..states];
        let received = &self.messages[(arc ^ 1) * states..][..states];
        for ((share, &marginal), message) in cavity.iter_mut().zip(marginals).zip(received) {
            *share = marginal.max(1e-30) as f32 / message;
        }
        let sum: f32 = cavity.iter().sum();
        let least = sum * NEGLIGIBLE as f32;
        cavity
            .iter_mut()
            .for_each(|share| *share = if *share < least { 0.0 } else { *share } / sum);
        sum
    }

    fn send(&mut self, arc: usize, cavity: &mut [f32], sent: &mut [f32]) {
        let states = cavity.len();
        self.cavity(arc, cavity);
        self.potentials.pass(self.graph, arc, cavity, sent);
        let marginals = &mut self.marginals[self.graph.ends(arc).1 * states..][..states];
        let message = &mut self.messages[arc * states..][..states];
        for ((marginal, old), new) in marginals.iter_mut().zip(&*message).zip(&*sent) {
            *marginal *= f64::from(new / old);
        }
        message.copy_from_slice(sent);
        let sum: f64 = marginals.iter().sum();
        let scale = sum.recip();
        marginals.iter_mut().for_each(|share| *share = (*share * scale).max(LEAST_BELIEF));
        self.log_scale += sum.ln();
    }

    /// Bethe's estimate of the log partition function, which is exact without cycles.
    ///
    /// `on_edge` is given each edge with a factor for each state of its two ends. The probability of
    /// a pair of states is their two factors times their entry in the potentials' table.
    pub fn log_partition(&self, mut on_edge: impl FnMut(usize, &[f32], &[f32])) -> f64 {
        let [mut from, mut to, mut sent] = [(); 3].map(|()| vec![0.0; self.potentials.states]);
        let mut total = self.log_scale;
        for (at, edge) in self.graph.edges.iter().enumerate() {
            let scales = [self.cavity(2 * at, &mut from), self.cavity(2 * at + 1, &mut to)];
            self.potentials.pass(self.graph, 2 * at, &from, &mut sent);
            let sum: f32 = sent.iter().zip(&to).map(|(sent, share)| sent * share).sum();
            total += (f64::from(sum) * f64::from(scales[0]) * f64::from(scales[1])).ln()
                + f64::from(self.potentials.peaks[edge.link as usize]);
            from.iter_mut().for_each(|share| *share /= sum);
            on_edge(at, &from, &to);
        }
        total
    }
}
