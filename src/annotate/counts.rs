//! How often each child follows another in the examples: the counts of the binarised rules.
//!
//! They are kept by names, so a model still serves after its DTD has gained or lost a child.

use std::collections::BTreeMap;

use super::dtd::{Dtd, ElementId, Slot};
use super::tree::{Child, Node};
use crate::Result;
use crate::learn::{ModelReader, ModelWriter};

/// A move of an element's automaton from one child with text in it to the next. State 0 stands for
/// the element's start in `from`, and for its end in `to`.
#[derive(Debug, Clone, Copy)]
pub struct Move {
    pub element: ElementId,
    pub from: usize,
    pub to: usize,
}

#[derive(Debug, Clone)]
pub struct Counts {
    moves: BTreeMap<[String; 3], usize>,
    /// How many versions of each example were counted. Together they count as one.
    pub versions: usize,
}

impl Move {
    fn key(self, dtd: &Dtd) -> [String; 3] {
        let [from, to] = [self.from, self.to].map(|place| dtd.place_name(self.element, place));
        [dtd.name(self.element).into(), from, to]
    }
}

impl Counts {
    pub fn new(versions: usize) -> Counts {
        Counts { moves: BTreeMap::new(), versions }
    }

    /// Counts the moves of a tree that is valid for `dtd`.
    pub fn add(&mut self, tree: &Node, dtd: &Dtd) {
        for node in tree.descendants().into_iter().filter(|node| node.extent().is_some()) {
            let (element, mut state, mut from) = (node.element, 0, 0);
            let mut count = |to| {
                let from = std::mem::replace(&mut from, to);
                *self.moves.entry(Move { element, from, to }.key(dtd)).or_default() += 1;
            };
            for child in &node.children {
                let slot = match child {
                    Child::Element(inner) => Slot::Element(inner.element),
                    Child::Leaf(_) if state == 0 => Slot::FirstText,
                    Child::Leaf(_) => Slot::LaterText,
                };
                state = dtd.elements[element].step(state, slot).unwrap_or(state);
                if child.extent().is_some() {
                    count(state);
                }
            }
            count(0);
        }
    }

    pub fn of(&self, step: Move, dtd: &Dtd) -> f32 {
        self.moves.get(&step.key(dtd)).map_or(0.0, |&count| count as f32 / self.versions as f32)
    }

    /// Whether any example has text at this place of this element.
    pub fn has_seen(&self, element: ElementId, place: usize, dtd: &Dtd) -> bool {
        let start = Move { element, from: place, to: 0 }.key(dtd);
        self.moves.range(start.clone()..).next().is_some_and(|(key, _)| key[..2] == start[..2])
    }

    pub fn write(&self, file: &mut ModelWriter) {
        file.count(self.moves.len());
        for (key, &count) in &self.moves {
            key.iter().for_each(|name| file.string(name));
            file.count(count);
        }
        file.count(self.versions);
    }

    pub fn read(file: &mut ModelReader) -> Result<Counts> {
        let entry = |file: &mut ModelReader| {
            Ok(([file.string()?, file.string()?, file.string()?].map(String::from), file.count()?))
        };
        let moves = (0..file.count()?).map(|_| entry(file)).collect::<Result<_>>()?;
        let versions = if file.version() == 1 { 1 } else { file.count()?.max(1) };
        Ok(Counts { moves, versions })
    }
}
