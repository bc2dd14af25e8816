//! A document type definition: which elements there are, and what each may hold.
//!
//! `scanner` hands out the text with its parameter entities expanded, `declarations` and
//! `attributes` read it, and this file turns each content model into an automaton. A DTD is refused
//! if it breaks XML's rules. Nothing is ever fetched.
//!
//! A content model may name an element that is not declared (XML 1.0, section 3.2). No valid
//! document has that element, so it is never written.

mod attributes;
mod declarations;
mod entities;
mod scanner;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

use crate::grammar::{Pattern, Positions};
use crate::{Error, Result};
use declarations::{Content, Declaration, Declarations, MOST_ELEMENTS};
pub(super) use scanner::is_forbidden;

/// The most names in one content model.
const MOST_PLACES: usize = 250;
const DEEPEST_ENTITY: usize = 32;

/// An index into [`Dtd::elements`].
pub type ElementId = usize;

#[derive(Debug, Clone)]
pub struct Dtd {
    pub(super) elements: Vec<Element>,
    ids: FxHashMap<String, ElementId>,
    entities: entities::Entities,
}

#[derive(Debug, Clone)]
pub(super) struct Element {
    pub name: String,
    /// Where it is declared, or else first named.
    pub line: usize,
    pub is_declared: bool,
    pub holds_text: bool,
    /// Text counts as two children, its first leaf and any later one: `first? (later | child)*`.
    pub pattern: Pattern,
    pub automaton: Positions,
    /// The attributes that have to be written.
    pub attributes: Vec<Attribute>,
}

#[derive(Debug, Clone)]
pub(super) struct Attribute {
    pub name: String,
    pub line: usize,
    pub value: Value,
}

/// What can be written for an attribute, given that no attribute is read off a page.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Value {
    Given(String),
    UniqueId,
    /// Any valid value would be a guess.
    Unknown,
}

/// What stands at a place of a content model.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Slot {
    FirstText,
    LaterText,
    Element(ElementId),
}

const FIRST_TEXT: (&str, usize) = ("#text", usize::MAX);
const LATER_TEXT: (&str, usize) = ("#more", usize::MAX - 1);

impl Element {
    /// The states of the automaton that have read something, one for each place.
    pub fn places(&self) -> std::ops::Range<usize> {
        1..self.automaton.follow.len()
    }

    pub fn slot(&self, place: usize) -> Slot {
        match self.automaton.symbols[place - 1] {
            symbol if symbol == FIRST_TEXT.1 => Slot::FirstText,
            symbol if symbol == LATER_TEXT.1 => Slot::LaterText,
            element => Slot::Element(element),
        }
    }

    /// The state after reading `slot` in state `from`, if it may stand there.
    pub fn step(&self, from: usize, slot: Slot) -> Option<usize> {
        self.automaton.follow[from].iter().copied().find(|&place| self.slot(place) == slot)
    }

    /// Whether every content that it may have holds a `child`.
    pub fn requires(&self, child: ElementId) -> bool {
        let (mut reached, mut next) = (vec![0], 0);
        while let Some(&state) = reached.get(next) {
            for &place in &self.automaton.follow[state] {
                if self.slot(place) != Slot::Element(child) && !reached.contains(&place) {
                    reached.push(place);
                }
            }
            next += 1;
        }
        !reached.iter().any(|&state| self.automaton.accepts[state])
    }

    /// The attribute that keeps this element from being written, if there is one.
    pub fn obstacle(&self) -> Option<&Attribute> {
        self.attributes.iter().find(|attribute| attribute.value == Value::Unknown)
    }
}

impl Dtd {
    /// Reads the text of a DTD. An error names the line and the cause.
    pub fn parse(text: &str) -> Result<Dtd> {
        let Declarations { mut elements, mut attributes, entities } = declarations::read(text)?;
        if elements.is_empty() {
            return Err(Error::new(
                "line 1: no element is declared. Add a line such as <!ELEMENT name (#PCDATA)>.",
            ));
        }
        let ids = with_undeclared(&mut elements)?;
        let mut dtd = Dtd { elements: Vec::new(), ids, entities };
        for declaration in &elements {
            let mut element = dtd.compile(declaration, &elements).map_err(|error| {
                error.at(format!("line {}, element {}", declaration.line, declaration.name))
            })?;
            element.attributes = attributes.remove(&element.name).unwrap_or_default();
            dtd.elements.push(element);
        }
        Ok(dtd)
    }

    pub fn name(&self, element: ElementId) -> &str {
        &self.elements[element].name
    }

    /// The elements that are named but not declared, each with the line that first names it.
    pub fn undeclared(&self) -> impl Iterator<Item = (&str, usize)> {
        self.elements.iter().filter(|it| !it.is_declared).map(|it| (it.name.as_str(), it.line))
    }

    /// The declared element of this name.
    pub(super) fn id(&self, name: &str) -> Option<ElementId> {
        self.ids.get(name).copied().filter(|&id| self.elements[id].is_declared)
    }

    /// A name for a state of an element's automaton that outlives most changes to the DTD.
    pub(super) fn place_name(&self, element: ElementId, place: usize) -> String {
        let element = &self.elements[element];
        let Some(slot) = (place > 0).then(|| element.slot(place)) else { return String::new() };
        let name = match slot {
            Slot::FirstText => FIRST_TEXT.0,
            Slot::LaterText => LATER_TEXT.0,
            Slot::Element(child) => self.name(child),
        };
        format!("{name} {}", (1..place).filter(|&earlier| element.slot(earlier) == slot).count())
    }

    fn compile(&self, declaration: &Declaration, all: &[Declaration]) -> Result<Element> {
        let is_declared = |it: &Declaration| !matches!(it.content, Content::Undeclared);
        let pattern = match &declaration.content {
            Content::Empty | Content::Undeclared => Pattern::Sequence(Vec::new()),
            Content::Any => mixed(all.iter().filter(|it| is_declared(it)).map(|it| &*it.name)),
            Content::Mixed(children) => mixed(children.iter().map(String::as_str)),
            Content::Children(pattern) => pattern.clone(),
        };
        if names_in(&pattern).len() > MOST_PLACES {
            return Err(Error::new(format!(
                "its content has more than the limit of {MOST_PLACES} names. Keep those that you need."
            )));
        }
        let automaton = pattern.positions(&|name| {
            let text = [FIRST_TEXT, LATER_TEXT].into_iter().find(|text| text.0 == name);
            Ok(text.map_or_else(|| self.ids[name], |text| text.1))
        })?;
        for next in &automaton.follow {
            let mut symbols: Vec<_> = next.iter().map(|to| automaton.symbols[to - 1]).collect();
            symbols.sort_unstable();
            if let Some(pair) = symbols.windows(2).find(|pair| pair[0] == pair[1]) {
                return Err(Error::new(format!(
                    "{} could match at two places of its content, which XML forbids. Merge them, as (a, (b | c)) does for ((a, b) | (a, c)).",
                    all[pair[0]].name
                )));
            }
        }
        Ok(Element {
            name: declaration.name.clone(),
            line: declaration.line,
            is_declared: is_declared(declaration),
            holds_text: matches!(declaration.content, Content::Any | Content::Mixed(_)),
            pattern,
            automaton,
            attributes: Vec::new(),
        })
    }

    /// The text of the reference `&name;`.
    pub(super) fn referred_text(&self, name: &str) -> Result<String> {
        self.entities.resolved(&format!("&{name};"))
    }
}

/// Adds the elements that are only named, and gives the number of every name.
fn with_undeclared(elements: &mut Vec<Declaration>) -> Result<FxHashMap<String, ElementId>> {
    let mut ids: FxHashMap<_, _> = elements.iter().map(|it| it.name.clone()).zip(0..).collect();
    let mut undeclared = Vec::new();
    for &Declaration { ref content, line, .. } in &*elements {
        let names = match content {
            Content::Mixed(children) => children.iter().map(String::as_str).collect(),
            Content::Children(pattern) => names_in(pattern),
            _ => Vec::new(),
        };
        for name in names {
            if !ids.contains_key(name) {
                ids.insert(name.into(), ids.len());
                undeclared.push(Declaration {
                    name: name.into(),
                    line,
                    content: Content::Undeclared,
                });
            }
        }
        if ids.len() > MOST_ELEMENTS {
            return Err(Error::new(format!(
                "line {line}: more than the limit of {MOST_ELEMENTS} elements are named. Keep those that you need."
            )));
        }
    }
    elements.append(&mut undeclared);
    Ok(ids)
}

fn mixed<'a>(children: impl Iterator<Item = &'a str>) -> Pattern {
    let later = [LATER_TEXT.0].into_iter().chain(children).map(|name| Pattern::Symbol(name.into()));
    let first = Pattern::Symbol(FIRST_TEXT.0.into());
    Pattern::Sequence(vec![
        Pattern::Repeat { body: first.into(), optional: true, repeated: false },
        Pattern::Repeat {
            body: Pattern::Choice(later.collect()).into(),
            optional: true,
            repeated: true,
        },
    ])
}

fn names_in(pattern: &Pattern) -> Vec<&str> {
    match pattern {
        Pattern::Symbol(name) => vec![name],
        Pattern::Sequence(parts) | Pattern::Choice(parts) => {
            parts.iter().flat_map(names_in).collect()
        }
        Pattern::Repeat { body, .. } => names_in(body),
    }
}
