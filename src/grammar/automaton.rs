//! Turns a pattern into a deterministic automaton over its children.
//!
//! This is Glushkov's construction followed by the subset construction. A state thus knows which
//! child led to it, which lets a model weigh each child against the one before. It also knows which
//! of the rule's remembered children it has passed.

use std::collections::{BTreeMap, BTreeSet};

use super::{Pattern, Symbol};
use crate::{Error, Result};

/// Both constructions can grow fast, so a pattern that needs more places or states is refused.
const MOST_STATES: usize = 1000;

/// The children read so far. State 0 has read none.
pub(super) struct State {
    pub last: Option<Symbol>,
    /// A bit for each remembered child that has been read.
    pub seen: u32,
    pub accepts: bool,
    pub moves: Vec<(Symbol, usize)>,
}

/// The places of a pattern at which a symbol stands, and which may follow which.
#[derive(Default)]
struct Places {
    symbols: Vec<Symbol>,
    follow: Vec<BTreeSet<usize>>,
}

/// Where a part of a pattern can begin and end.
#[derive(Default)]
struct Ends {
    first: Vec<usize>,
    last: Vec<usize>,
    can_be_empty: bool,
}

impl Places {
    fn add(&mut self, pattern: &Pattern, resolve: &dyn Fn(&str) -> Result<Symbol>) -> Result<Ends> {
        let mut ends = Ends::default();
        match pattern {
            Pattern::Symbol(name) => {
                if self.symbols.len() == MOST_STATES {
                    return Err(too_intricate());
                }
                (ends.first, ends.last) = (vec![self.symbols.len()], vec![self.symbols.len()]);
                self.symbols.push(resolve(name)?);
                self.follow.push(BTreeSet::new());
            }
            Pattern::Choice(options) => {
                for option in options {
                    let option = self.add(option, resolve)?;
                    ends.first.extend(option.first);
                    ends.last.extend(option.last);
                    ends.can_be_empty |= option.can_be_empty;
                }
            }
            Pattern::Sequence(parts) => {
                ends.can_be_empty = true;
                for part in parts {
                    let part = self.add(part, resolve)?;
                    self.link(&ends.last, &part.first);
                    if ends.can_be_empty {
                        ends.first.extend(part.first);
                    }
                    if !part.can_be_empty {
                        (ends.last, ends.can_be_empty) = (Vec::new(), false);
                    }
                    ends.last.extend(part.last);
                }
            }
            Pattern::Repeat { body, optional, repeated } => {
                ends = self.add(body, resolve)?;
                ends.can_be_empty |= optional;
                if *repeated {
                    self.link(&ends.last, &ends.first);
                }
            }
        }
        Ok(ends)
    }

    fn link(&mut self, from: &[usize], to: &[usize]) {
        for &place in from {
            self.follow[place].extend(to);
        }
    }
}

/// A pattern as an automaton that may be in several states at once. State 0 has read nothing, and
/// state `n` has just read the pattern's `n`th name.
#[derive(Debug, Clone, Default)]
pub struct Positions {
    /// The symbol that leads to each state from 1 on.
    pub symbols: Vec<Symbol>,
    /// The states that can follow each state.
    pub follow: Vec<Vec<usize>>,
    pub accepts: Vec<bool>,
}

impl Pattern {
    /// Glushkov's automaton. Unlike a grammar's, it may accept no children at all.
    pub fn positions(&self, resolve: &dyn Fn(&str) -> Result<Symbol>) -> Result<Positions> {
        let mut places = Places::default();
        let ends = places.add(self, resolve)?;
        let follow = std::iter::once(BTreeSet::from_iter(ends.first)).chain(places.follow);
        let is_last = (0..places.symbols.len()).map(|place| ends.last.contains(&place));
        Ok(Positions {
            follow: follow.map(|next| next.into_iter().map(|place| place + 1).collect()).collect(),
            accepts: std::iter::once(ends.can_be_empty).chain(is_last).collect(),
            symbols: places.symbols,
        })
    }
}

/// The automaton of `pattern`. A node covers at least one leaf, so state 0 never accepts.
pub(super) fn automaton(
    pattern: &Pattern,
    remembered: &[Symbol],
    resolve: &dyn Fn(&str) -> Result<Symbol>,
) -> Result<Vec<State>> {
    let mut places = Places::default();
    let ends = places.add(pattern, resolve)?;
    let mut queue: Vec<(Vec<usize>, u32)> = vec![(Vec::new(), 0)];
    let mut numbers = BTreeMap::new();
    let mut states = Vec::new();
    while let Some((reached, seen)) = queue.get(states.len()).cloned() {
        let next: BTreeSet<usize> = match states.len() {
            0 => ends.first.iter().copied().collect(),
            _ => reached.iter().flat_map(|&place| &places.follow[place]).copied().collect(),
        };
        let mut by_child = BTreeMap::<Symbol, Vec<usize>>::new();
        for place in next {
            by_child.entry(places.symbols[place]).or_default().push(place);
        }
        let moves = by_child.into_iter().map(|(child, targets)| {
            let bit = remembered.iter().position(|&symbol| symbol == child).map_or(0, |at| 1 << at);
            let number = numbers.entry((targets, seen | bit)).or_insert_with_key(|key| {
                queue.push(key.clone());
                queue.len() - 1
            });
            (child, *number)
        });
        states.push(State {
            last: reached.first().map(|&place| places.symbols[place]),
            seen,
            accepts: reached.iter().any(|place| ends.last.contains(place)),
            moves: moves.collect(),
        });
        if queue.len() > MOST_STATES {
            return Err(too_intricate());
        }
    }
    Ok(states)
}

fn too_intricate() -> Error {
    Error::new(format!(
        "the rule needs more than {MOST_STATES} states. Split it into smaller rules, or remember fewer children."
    ))
}
