//! Elements without text, which are written only where the DTD requires them.
//!
//! Every node of the chart covers a leaf, so the grammar has no empty rules. Instead a rule may
//! pass over children, and the least that has to stand between its two ends is put in afterwards.
//! That serves both an `EMPTY` element and a required field that a page lacks.

use super::dtd::{Dtd, ElementId, Slot};
use super::tree::{Child, Node};
use crate::{Error, Result};

/// The most elements in one blank. A few lines of DTD can require millions.
const LARGEST: usize = 1000;

/// Blank elements in a row. The order puts the least first.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Filler {
    /// How many elements in them could hold text, and have none.
    pub lacking: usize,
    size: usize,
    elements: Vec<ElementId>,
}

/// For each element, the least that it can hold. There is none if it cannot be written at all.
#[derive(Debug, Clone)]
pub struct Blanks(Vec<Option<Filler>>);

impl Blanks {
    pub fn of(dtd: &Dtd) -> Result<Blanks> {
        let mut blanks = Blanks(vec![None; dtd.elements.len()]);
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (id, element) in dtd.elements.iter().enumerate() {
                let least = match element.obstacle() {
                    Some(_) => None,
                    None if !element.is_declared => None,
                    None if element.automaton.accepts[0] => Some(Filler::default()),
                    None => blanks.fillers_from(dtd, id, 0).swap_remove(0),
                };
                if least.as_ref().is_some_and(|least| least.size > LARGEST) {
                    return Err(Error::new(format!(
                        "line {}: {} requires more than the limit of {LARGEST} elements in it. Make some optional.",
                        element.line, element.name
                    )));
                }
                has_changed |= least != blanks.0[id];
                blanks.0[id] = least;
            }
        }
        Ok(blanks)
    }

    /// What a blank `element` holds, if there can be one.
    pub fn inside(&self, element: ElementId) -> Option<&Filler> {
        self.0[element].as_ref()
    }

    /// The least that must stand between the state `from` and each place, if that can be reached.
    /// Place 0 is the element's end. This is Dijkstra's algorithm.
    pub fn fillers_from(&self, dtd: &Dtd, element: ElementId, from: usize) -> Vec<Option<Filler>> {
        let element = &dtd.elements[element];
        let mut before: Vec<Option<Filler>> = vec![None; element.places().end];
        let mut is_passed = vec![false; before.len()];
        let mut next = Some((Filler::default(), from));
        while let Some((filler, state)) = next {
            let end = element.automaton.accepts[state].then_some(&0);
            for &place in element.automaton.follow[state].iter().chain(end) {
                if before[place].as_ref().is_none_or(|known| filler < *known) {
                    before[place] = Some(filler.clone());
                }
            }
            is_passed[state] = true;
            let pass = |place: usize| match element.slot(place) {
                Slot::Element(child) => {
                    Some((self.with(before[place].as_ref()?, child, dtd)?, place))
                }
                _ => None,
            };
            next = element.places().filter(|&place| !is_passed[place]).filter_map(pass).min();
        }
        before
    }

    /// `filler`, followed by a blank `element`.
    pub fn with(&self, filler: &Filler, element: ElementId, dtd: &Dtd) -> Option<Filler> {
        let inside = self.inside(element)?;
        Some(Filler {
            lacking: filler.lacking
                + inside.lacking
                + usize::from(dtd.elements[element].holds_text),
            size: filler.size + inside.size + 1,
            elements: [&filler.elements[..], &[element]].concat(),
        })
    }

    pub fn node(&self, element: ElementId) -> Node {
        let children = self.inside(element).map(|filler| self.children(filler));
        Node { element, children: children.unwrap_or_default() }
    }

    pub fn children(&self, filler: &Filler) -> Vec<Child> {
        filler.elements.iter().map(|&element| Child::Element(self.node(element))).collect()
    }

    /// Says why `element`, which has no blank, cannot be written.
    pub fn explain(&self, dtd: &Dtd, mut element: ElementId) -> Error {
        for _ in 0..dtd.elements.len() {
            let declared = &dtd.elements[element];
            if !declared.is_declared {
                return Error::new(format!(
                    "line {}: no valid tree exists, because {name} is not declared. Correct its spelling, or add <!ELEMENT {name} (#PCDATA)>.",
                    declared.line,
                    name = declared.name
                ));
            }
            if let Some(attribute) = declared.obstacle() {
                return Error::new(format!(
                    "line {}: no valid tree exists, because {} requires the attribute {}, and attributes are not filled. Give it a default, or make it #IMPLIED.",
                    attribute.line, declared.name, attribute.name
                ));
            }
            let blocked = declared.places().filter_map(|place| match declared.slot(place) {
                Slot::Element(child) if self.inside(child).is_none() => Some(child),
                _ => None,
            });
            element = blocked.min_by_key(|&child| !declared.requires(child)).unwrap_or(element);
        }
        Error::new(format!(
            "line {}: no valid tree exists, because {} must contain itself without end. Make the inner one optional.",
            dtd.elements[element].line,
            dtd.name(element)
        ))
    }
}
