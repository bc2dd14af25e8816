//! A parse tree with names and text offsets, for people to read.

use crate::chart::Node;
use crate::grammar::Grammar;
use crate::text::{Token, printable, slice};

/// A node of a parse tree. A leaf is a field, and its name is its label's.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Tree {
    pub name: String,
    /// In code points.
    pub start: usize,
    pub end: usize,
    pub children: Vec<Tree>,
}

impl Tree {
    pub(crate) fn new(node: &Node, grammar: &Grammar, tokens: &[Token]) -> Tree {
        Tree {
            name: grammar.names()[node.symbol].clone(),
            start: tokens[node.start].start,
            end: tokens[node.end - 1].end,
            children: node.children.iter().map(|child| Tree::new(child, grammar, tokens)).collect(),
        }
    }

    /// The tree as lines that are safe to print, with each field's part of `text` beside its label.
    pub fn draw(&self, text: &str) -> String {
        let mut drawing = String::new();
        self.draw_below(text, "", &mut drawing);
        drawing
    }

    fn draw_below(&self, text: &str, indent: &str, drawing: &mut String) {
        drawing.push_str(&printable(&self.name));
        if self.children.is_empty() && self.start < self.end {
            drawing.push_str("  ");
            drawing.push_str(&printable(slice(text, self.start, self.end)));
        }
        drawing.push('\n');
        for (at, child) in self.children.iter().enumerate() {
            let (branch, trunk) = if at + 1 == self.children.len() {
                ("╰─ ", "   ")
            } else {
                ("├─ ", "│  ")
            };
            drawing.extend([indent, branch]);
            child.draw_below(text, &format!("{indent}{trunk}"), drawing);
        }
    }
}
