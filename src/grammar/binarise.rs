//! From definitions to binary rules, and the tables that let the chart find them.

use super::automaton::automaton;
use super::{Grammar, Pattern, Rule, Step, Symbol, SymbolUse};
use crate::{Error, Result};

/// The chart keeps a table of symbols by positions, so their number is bounded.
const MOST_SYMBOLS: usize = 10_000;
const MOST_REMEMBERED: usize = 8;

/// What one symbol consists of.
#[derive(Debug, Clone)]
pub struct Definition {
    pub name: String,
    pub pattern: Pattern,
    /// Children whose earlier presence in the node a model should be able to weigh.
    pub remembered: Vec<String>,
    /// Where the definition stands, for messages.
    pub line: usize,
}

impl Grammar {
    /// Binarises `definitions`. The first is the start symbol's.
    pub fn new(terminals: &[&str], definitions: &[Definition]) -> Result<Grammar> {
        if definitions.is_empty() {
            return Err(Error::new("the grammar has no rules. Add one for the start symbol."));
        }
        let defined = definitions.iter().map(|definition| definition.name.as_str());
        let names: Vec<String> =
            terminals.iter().copied().chain(defined).map(String::from).collect();
        let uses = vec![SymbolUse::default(); names.len()];
        let mut grammar = Grammar {
            names,
            terminals: terminals.len(),
            start: terminals.len(),
            rules: Vec::new(),
            uses,
        };
        let at_line = |error: Error, definition: &Definition| {
            error.at(format!("line {}, rule {}", definition.line, definition.name))
        };
        for (definition, owner) in definitions.iter().zip(terminals.len()..) {
            grammar.add(owner, definition).map_err(|error| at_line(error, definition))?;
        }
        if let Some(owner) = grammar.rank_symbols() {
            let error = Error::new(
                "it can consist of nothing but itself, so parses would never end. Require something beside it.",
            );
            return Err(at_line(error, &definitions[owner - terminals.len()]));
        }
        grammar.find_edge_symbols();
        Ok(grammar)
    }

    fn add(&mut self, owner: Symbol, definition: &Definition) -> Result<()> {
        if self.symbol(&definition.name) != Some(owner) {
            return Err(Error::new("its name is taken by a label or another rule. Rename it."));
        }
        if definition.remembered.len() > MOST_REMEMBERED || self.uses.len() > MOST_SYMBOLS {
            return Err(Error::new(format!(
                "a rule may remember {MOST_REMEMBERED} children, and a grammar may have {MOST_SYMBOLS} states. Simplify it."
            )));
        }
        let resolve = |name: &str| {
            self.symbol(name).ok_or_else(|| {
                Error::new(format!(
                    "{name:?} is neither a label nor a rule. Correct its spelling, or define it."
                ))
            })
        };
        let remembered: Vec<Symbol> =
            definition.remembered.iter().map(|name| resolve(name)).collect::<Result<_>>()?;
        let states = automaton(&definition.pattern, &remembered, &resolve)?;

        // State 0 has read nothing, so it needs no symbol.
        let offset = self.uses.len() - 1;
        self.uses.resize(offset + states.len(), SymbolUse::default());
        for (from, state) in states.iter().zip(offset..) {
            let step = if from.last.is_some() { Step::Extend { state } } else { Step::Open };
            for &(child, to) in &from.moves {
                self.push(Rule {
                    owner,
                    head: offset + to,
                    step,
                    child,
                    previous: from.last,
                    seen: from.seen,
                });
            }
            if let Some(child) = from.last.filter(|_| from.accepts) {
                self.push(Rule {
                    owner,
                    head: owner,
                    step: Step::Close { state },
                    child,
                    previous: None,
                    seen: from.seen,
                });
            }
        }
        Ok(())
    }

    fn push(&mut self, rule: Rule) {
        let id = self.rules.len();
        match rule.step {
            Step::Open => self.uses[rule.child].unary_rules.push(id),
            Step::Close { state } => self.uses[state].unary_rules.push(id),
            Step::Extend { state } => {
                self.uses[state].extensions.resize(self.names.len(), None);
                self.uses[state].extensions[rule.child] = Some(id);
            }
        }
        self.rules.push(rule);
    }

    /// Sorts the symbols along the unary rules. Returns a defined symbol on a cycle, if there is one.
    fn rank_symbols(&mut self) -> Option<Symbol> {
        let unary = || self.rules.iter().filter(|rule| !matches!(rule.step, Step::Extend { .. }));
        let mut unranked_bodies = vec![0; self.uses.len()];
        unary().for_each(|rule| unranked_bodies[rule.head] += 1);
        let mut order: Vec<Symbol> =
            (0..self.uses.len()).filter(|&symbol| unranked_bodies[symbol] == 0).collect();
        let mut rank = 0;
        while let Some(&symbol) = order.get(rank) {
            self.uses[symbol].rank = rank;
            rank += 1;
            for &id in &self.uses[symbol].unary_rules {
                let head = self.rules[id].head;
                unranked_bodies[head] -= 1;
                if unranked_bodies[head] == 0 {
                    order.push(head);
                }
            }
        }
        // Every unranked symbol has an unranked body, so going down from one ends up on the cycle.
        let body =
            |rule: &Rule| if let Step::Close { state } = rule.step { state } else { rule.child };
        let mut rule = unary().find(|rule| unranked_bodies[body(rule)] > 0)?;
        for _ in 0..self.uses.len() - order.len() {
            rule = unary()
                .find(|below| below.head == body(rule) && unranked_bodies[body(below)] > 0)?;
        }
        Some(rule.owner)
    }

    fn find_edge_symbols(&mut self) {
        let mut edges = vec![(true, true); self.uses.len()];
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for rule in &self.rules {
                let (first, last) = edges[rule.head];
                let mut allow = |symbol: Symbol, first: bool, last: bool| {
                    let narrowed = (edges[symbol].0 && first, edges[symbol].1 && last);
                    changed |= std::mem::replace(&mut edges[symbol], narrowed) != narrowed;
                };
                match rule.step {
                    Step::Open => allow(rule.child, first, last),
                    Step::Close { state } => allow(state, first, last),
                    Step::Extend { state } => {
                        allow(state, first, false);
                        allow(rule.child, false, last);
                    }
                }
            }
        }
        for (symbol, edge) in self.uses.iter_mut().zip(edges) {
            (symbol.only_first, symbol.only_last) = edge;
        }
    }
}
