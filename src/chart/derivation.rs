//! Reads the best parse out of a chart, and undoes the binarisation.

use super::Application;
use super::cky::{Chart, NOTHING};
use crate::grammar::Symbol;

/// A node of a parse tree, from the start of its first leaf to the end of its last.
#[derive(Debug, Clone, PartialEq)]
pub struct Node {
    pub symbol: Symbol,
    pub start: usize,
    pub end: usize,
    pub children: Vec<Node>,
}

/// A parse.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Derivation {
    pub score: f32,
    /// Nothing, if every position was skipped.
    pub tree: Option<Node>,
    /// The chosen leaves from left to right, as indices into the lattice's.
    pub leaves: Vec<usize>,
    pub rules: Vec<Application>,
}

impl Chart<'_> {
    /// The best parse, if there is one. Skipping everything, where allowed, is a parse of score 0.
    pub fn best(&self) -> Option<Derivation> {
        let can_skip_all = self.can_skip_all();
        let goal =
            self.goal.filter(|&goal| !can_skip_all || self.items[goal as usize].best.score > 0.0);
        let Some(goal) = goal else { return can_skip_all.then(Derivation::default) };
        let mut derivation =
            Derivation { score: self.items[goal as usize].best.score, ..Derivation::default() };
        derivation.tree = Some(self.node(goal, &mut derivation));
        derivation.leaves.reverse();
        Some(derivation)
    }

    pub(super) fn can_skip_all(&self) -> bool {
        self.lattice.skippable.iter().all(|&skippable| skippable)
    }

    /// Follows a node's states from its last child back to its first, recursing only into children.
    fn node(&self, id: u32, derivation: &mut Derivation) -> Node {
        let mut item = &self.items[id as usize];
        let mut node =
            Node { symbol: item.symbol, start: item.start, end: item.end, children: Vec::new() };
        if item.best.right == NOTHING {
            derivation.leaves.push(item.best.via as usize);
            return node;
        }
        loop {
            let (edge, right) = (item.best, &self.items[item.best.right as usize]);
            if edge.via != NOTHING {
                derivation.rules.push(Application {
                    rule: edge.via as usize,
                    start: item.start,
                    split: right.start,
                    end: item.end,
                });
            }
            if edge.via == NOTHING || self.grammar.is_state(right.symbol) {
                item = right;
                continue;
            }
            node.children.push(self.node(edge.right, derivation));
            match self.items.get(edge.left as usize) {
                Some(left) => item = left,
                None => break,
            }
        }
        node.children.reverse();
        (node.start, node.end) =
            (node.children[0].start, node.children[node.children.len() - 1].end);
        node
    }
}
