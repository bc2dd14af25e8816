//! Fills the chart.
//!
//! Columns are filled from left to right, and the cells of a column from the narrowest to the
//! widest. Only items that exist are visited, so the time follows the number of ways to combine
//! them and not the cube of the input's length.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Application, Lattice};
use crate::grammar::{Grammar, RuleId, Symbol};

pub(super) const NOTHING: u32 = u32::MAX;

/// A symbol over a span, with the best way to derive it.
#[derive(Clone, Copy)]
pub(super) struct Item {
    pub symbol: Symbol,
    pub start: usize,
    pub end: usize,
    pub best: Edge,
}

/// One way to derive an item.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub head: u32,
    pub left: u32,
    pub right: u32,
    /// A rule; a leaf if there is no right item; or nothing if the right item is only carried on.
    pub via: u32,
    /// The score of the best derivation that ends with this edge.
    pub score: f32,
}

/// Every item that a grammar derives from a lattice.
pub struct Chart<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) lattice: &'a Lattice,
    pub(super) items: Vec<Item>,
    /// Every edge, after all the edges of its children. Empty unless they were asked for.
    pub(super) edges: Vec<Edge>,
    /// The item that stands for all complete parses.
    pub(super) goal: Option<u32>,
}

impl<'a> Chart<'a> {
    /// Parses `lattice`. `keep_edges` costs memory, and is needed only for probabilities.
    pub fn fill(
        grammar: &'a Grammar,
        lattice: &'a Lattice,
        keep_edges: bool,
        rule_score: impl Fn(Application) -> f32,
    ) -> Chart<'a> {
        Chart::fill_thinned(grammar, lattice, keep_edges, rule_score, |_, _, _| {})
    }

    /// `thin` is given each position, all items, and those that wait there, and may drop some.
    pub(super) fn fill_thinned(
        grammar: &'a Grammar,
        lattice: &'a Lattice,
        keep_edges: bool,
        rule_score: impl Fn(Application) -> f32,
        mut thin: impl FnMut(usize, &[Item], &mut Vec<(Symbol, u32)>),
    ) -> Chart<'a> {
        let length = lattice.skippable.len();
        let mut leaves: Vec<usize> = (0..lattice.leaves.len())
            .filter(|&leaf| lattice.leaves[leaf].score > f32::NEG_INFINITY)
            .collect();
        leaves.sort_by_key(|&leaf| lattice.leaves[leaf].end);
        let mut starts_leaf = vec![false; length + 1];
        leaves.iter().for_each(|&leaf| starts_leaf[lattice.leaves[leaf].start] = true);

        let mut filler = Filler {
            chart: Chart {
                grammar,
                lattice,
                items: Vec::with_capacity(512),
                edges: Vec::with_capacity(if keep_edges { 1024 } else { 0 }),
                goal: None,
            },
            rule_score,
            keep_edges,
            slots: vec![NOTHING; (length + 1) * grammar.uses().len()],
            agenda: BinaryHeap::new(),
            waiting: vec![Vec::new(); length + 1],
            open: Vec::new(),
            latest_first: lattice
                .skippable
                .iter()
                .position(|&skippable| !skippable)
                .unwrap_or(length),
            earliest_last: lattice
                .skippable
                .iter()
                .rposition(|&skippable| !skippable)
                .map_or(0, |at| at + 1),
        };
        let mut leaves = leaves.into_iter().peekable();
        for (end, &is_start) in starts_leaf.iter().enumerate().skip(1) {
            if !lattice.skippable[end - 1] {
                filler.open.clear();
            }
            while let Some(index) = leaves.next_if(|&leaf| lattice.leaves[leaf].end == end) {
                let leaf = lattice.leaves[index];
                filler.offer(
                    leaf.terminal,
                    leaf.start,
                    end,
                    Edge::new(NOTHING, NOTHING, index as u32, leaf.score),
                );
            }
            while let Some((_, _, item)) = filler.agenda.pop() {
                filler.build_on(item);
            }
            if is_start {
                filler.gather_waiting(end);
                thin(end, &filler.chart.items, &mut filler.open);
                filler.waiting[end] = filler.open.clone();
            }
        }
        filler.chart
    }
}

impl Edge {
    fn new(left: u32, right: u32, via: u32, score: f32) -> Edge {
        Edge { head: NOTHING, left, right, via, score }
    }
}

struct Filler<'a, F> {
    chart: Chart<'a>,
    rule_score: F,
    keep_edges: bool,
    /// The latest item for each start and symbol.
    slots: Vec<u32>,
    /// The unfinished items of this column: latest start first, and then bodies before heads.
    agenda: BinaryHeap<(usize, Reverse<usize>, u32)>,
    /// For each position, the items that a child starting there can extend, sorted by symbol.
    waiting: Vec<Vec<(Symbol, u32)>>,
    /// The extensible items that end here, or before it with only skippable positions between.
    open: Vec<(Symbol, u32)>,
    latest_first: usize,
    earliest_last: usize,
}

impl<F: Fn(Application) -> f32> Filler<'_, F> {
    /// Uses a finished item as the last symbol of every rule that takes it.
    fn build_on(&mut self, id: u32) {
        let grammar = self.chart.grammar;
        let item = self.chart.items[id as usize];
        let uses = &grammar.uses()[item.symbol];
        for &rule in &uses.unary_rules {
            self.apply(rule, NOTHING, id);
        }
        if !uses.extensions.is_empty() {
            self.open.push((item.symbol, id));
        }
        if !grammar.is_state(item.symbol) {
            let waiting = std::mem::take(&mut self.waiting[item.start]);
            for &(state, left) in &waiting {
                if let Some(rule) = grammar.uses()[state].extensions[item.symbol] {
                    self.apply(rule, left, id);
                }
            }
            self.waiting[item.start] = waiting;
        }
        if item.symbol == grammar.start()
            && item.start <= self.latest_first
            && item.end >= self.earliest_last
        {
            let goal = self.chart.goal.unwrap_or_else(|| self.new_item(item.symbol, 0, usize::MAX));
            self.chart.goal = Some(goal);
            self.carry(id, goal);
        }
    }

    #[inline]
    fn apply(&mut self, rule: RuleId, left: u32, right: u32) {
        let head = self.chart.grammar.rules()[rule].head;
        let uses = &self.chart.grammar.uses()[head];
        let Item { start: split, end, best, .. } = self.chart.items[right as usize];
        let (start, left_score) = self
            .chart
            .items
            .get(left as usize)
            .map_or((split, 0.0), |left| (left.start, left.best.score));
        if (uses.only_first && start > self.latest_first)
            || (uses.only_last && end < self.earliest_last)
        {
            return;
        }
        let start = if uses.only_first { 0 } else { start };
        let score =
            left_score + best.score + (self.rule_score)(Application { rule, start, split, end });
        self.offer(head, start, end, Edge::new(left, right, rule as u32, score));
    }

    #[inline]
    fn offer(&mut self, symbol: Symbol, start: usize, end: usize, edge: Edge) {
        let uses = self.chart.grammar.uses();
        let slot = start * uses.len() + symbol;
        if self.chart.items.get(self.slots[slot] as usize).is_none_or(|item| item.end != end) {
            self.slots[slot] = self.new_item(symbol, start, end);
            self.agenda.push((start, Reverse(uses[symbol].rank), self.slots[slot]));
        }
        self.record(Edge { head: self.slots[slot], ..edge });
    }

    /// Settles what waits at `position`. Items that differ only in how much is skipped after them
    /// are merged, so that a long skippable stretch does not multiply the work.
    fn gather_waiting(&mut self, position: usize) {
        let (items, uses) = (&self.chart.items, self.chart.grammar.uses());
        let reach = self.chart.lattice.reach;
        let mut open: Vec<(Symbol, usize, u32)> =
            self.open.drain(..).map(|(state, id)| (state, items[id as usize].start, id)).collect();
        open.retain(|&(state, start, _)| uses[state].only_first || position - start <= reach);
        open.sort_unstable();
        for alike in open.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let (state, start, mut merged) = alike[0];
            if alike.len() > 1 {
                merged = self.new_item(state, start, position);
                alike.iter().for_each(|&(_, _, id)| self.carry(id, merged));
            }
            self.open.push((state, merged));
        }
    }

    fn carry(&mut self, from: u32, head: u32) {
        self.record(Edge {
            head,
            ..Edge::new(NOTHING, from, NOTHING, self.chart.items[from as usize].best.score)
        });
    }

    fn new_item(&mut self, symbol: Symbol, start: usize, end: usize) -> u32 {
        self.chart.items.push(Item {
            symbol,
            start,
            end,
            best: Edge::new(NOTHING, NOTHING, NOTHING, f32::NEG_INFINITY),
        });
        self.chart.items.len() as u32 - 1
    }

    #[inline]
    fn record(&mut self, edge: Edge) {
        let best = &mut self.chart.items[edge.head as usize].best;
        if edge.score > best.score || best.head == NOTHING {
            *best = edge;
        }
        if self.keep_edges {
            self.chart.edges.push(edge);
        }
    }
}
