//! Fills the chart in linear time, by keeping few starts for each unfinished node.
//!
//! Items of one state that wait at one position differ only in where they start. Each is judged by
//! its score plus that of the best way to reach its start from the left, which is Stolcke's forward
//! score. If every defined symbol stands at just one place in the grammar, all that can follow is
//! the same for these items, so keeping the best one loses nothing: the best parse is exact. Any
//! further ones serve the probabilities.

use std::cmp::Reverse;

use super::cky::{Chart, Item};
use super::{Application, Lattice};
use crate::grammar::{Grammar, Step, Symbol};

impl<'a> Chart<'a> {
    /// Like [`Chart::fill`] with a score for each rule, keeping `width` starts for each state.
    pub fn fill_beam(
        grammar: &'a Grammar,
        lattice: &'a Lattice,
        keep_edges: bool,
        scores: &[f32],
        width: usize,
    ) -> Chart<'a> {
        let mut beam = Beam::new(grammar, lattice, scores, width);
        beam.predict(0, &[], &[]);
        let rule_score = |application: Application| scores[application.rule];
        Chart::fill_thinned(grammar, lattice, keep_edges, rule_score, |position, items, open| {
            beam.thin(items, open);
            beam.predict(position, items, open);
        })
    }
}

struct Beam {
    width: usize,
    /// The start symbol, and the last position at which it can start.
    start: Symbol,
    latest_start: usize,
    /// The defined symbol of each state.
    owners: Vec<Symbol>,
    /// For each state, the defined symbols that can extend it, with the rule's score.
    extensions: Vec<Vec<(Symbol, f32)>>,
    /// An owner, a defined symbol that can open it and the rule's score, outermost first.
    openings: Vec<(Symbol, Symbol, f32)>,
    /// For each position and each defined symbol from `start` on, the best score left of it.
    prefixes: Vec<f32>,
    defined: usize,
}

impl Beam {
    fn new(grammar: &Grammar, lattice: &Lattice, scores: &[f32], width: usize) -> Beam {
        let (symbols, length) = (grammar.uses().len(), lattice.skippable.len());
        let defined = grammar.names().len() - grammar.start();
        let mut beam = Beam {
            width,
            start: grammar.start(),
            latest_start: lattice.skippable.iter().position(|&skips| !skips).unwrap_or(length),
            owners: vec![0; symbols],
            extensions: vec![Vec::new(); symbols],
            openings: Vec::new(),
            prefixes: vec![f32::NEG_INFINITY; (length + 1) * defined],
            defined,
        };
        for (rule, &score) in grammar.rules().iter().zip(scores) {
            beam.owners[rule.head] = rule.owner;
            match rule.step {
                _ if grammar.is_terminal(rule.child) => {}
                Step::Open => beam.openings.push((rule.owner, rule.child, score)),
                Step::Extend { state } => beam.extensions[state].push((rule.child, score)),
                Step::Close { .. } => {}
            }
        }
        beam.openings.sort_by_key(|&(_, child, _)| Reverse(grammar.uses()[child].rank));
        beam
    }

    fn slot(&self, position: usize, symbol: Symbol) -> usize {
        position * self.defined + symbol - self.start
    }

    fn forward(&self, item: &Item) -> f32 {
        self.prefixes[self.slot(item.start, self.owners[item.symbol])] + item.best.score
    }

    fn thin(&self, items: &[Item], open: &mut Vec<(Symbol, u32)>) {
        let forward = |&(_, id): &(Symbol, u32)| self.forward(&items[id as usize]);
        open.retain(|waiting| forward(waiting) > f32::NEG_INFINITY);
        for alike in open.chunk_by_mut(|a, b| a.0 == b.0).filter(|alike| alike.len() > self.width) {
            alike.sort_by(|a, b| forward(b).total_cmp(&forward(a)));
        }
        let mut run = (Symbol::MAX, 0);
        open.retain(|&(state, _)| {
            run = (state, if run.0 == state { run.1 + 1 } else { 0 });
            run.1 < self.width
        });
    }

    /// Works out the prefixes at `position`, from what waits there.
    fn predict(&mut self, position: usize, items: &[Item], open: &[(Symbol, u32)]) {
        let mut row = vec![f32::NEG_INFINITY; self.defined];
        if position <= self.latest_start {
            row[0] = 0.0;
        }
        for &(state, id) in open {
            let forward = self.forward(&items[id as usize]);
            for &(child, score) in &self.extensions[state] {
                row[child - self.start] = row[child - self.start].max(forward + score);
            }
        }
        for &(owner, child, score) in &self.openings {
            row[child - self.start] = row[child - self.start].max(row[owner - self.start] + score);
        }
        self.prefixes[position * self.defined..][..self.defined].copy_from_slice(&row);
    }
}
