//! Context-free grammars whose rules are regular expressions, binarised for the chart.
//!
//! A [`Definition`] says what one symbol consists of. [`Grammar::from_toml`] reads definitions from
//! a rule file, and [`Grammar::new`] binarises them: each pattern becomes an automaton, and each of
//! its states a symbol of its own, which stands for the children read so far. That leaves three
//! kinds of [`Rule`]: one opens a node with its first child, one extends it by a further child, and
//! one closes it.
//!
//! Symbols are numbered terminals first, then defined symbols, then states. Nothing here knows what
//! a terminal means.

mod automaton;
mod binarise;
mod file;
mod pattern;

pub use automaton::Positions;
pub use binarise::Definition;
pub use pattern::Pattern;

/// An index into a grammar's symbols.
pub type Symbol = usize;

/// An index into [`Grammar::rules`].
pub type RuleId = usize;

/// What a rule does for the node that it belongs to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Step {
    /// `head -> child`
    Open,
    /// `head -> state child`
    Extend { state: Symbol },
    /// `head -> state`, where the head is the owner itself
    Close { state: Symbol },
}

/// A binarised rule.
#[derive(Debug, Clone, Copy)]
pub struct Rule {
    /// The defined symbol whose pattern gave the rule.
    pub owner: Symbol,
    pub head: Symbol,
    pub step: Step,
    /// The child that the rule adds; for a closing rule, the last child.
    pub child: Symbol,
    /// The child before that one, for an extending rule.
    pub previous: Option<Symbol>,
    /// A bit for each of the owner's remembered children that was read before this rule.
    pub seen: u32,
}

/// What the chart needs to know of a symbol.
#[derive(Debug, Clone, Default)]
pub(crate) struct SymbolUse {
    /// The rules that have this symbol as their whole body.
    pub unary_rules: Vec<RuleId>,
    /// For a state that can be extended, its rule for each terminal and defined symbol.
    pub extensions: Vec<Option<RuleId>>,
    /// Greater for the head of a unary rule than for its body.
    pub rank: usize,
    /// Whether the symbol only ever stands at the very start, or the very end, of a parse.
    pub only_first: bool,
    pub only_last: bool,
}

/// A binarised grammar.
#[derive(Debug, Clone)]
pub struct Grammar {
    names: Vec<String>,
    terminals: usize,
    start: Symbol,
    rules: Vec<Rule>,
    uses: Vec<SymbolUse>,
}

impl Grammar {
    pub fn start(&self) -> Symbol {
        self.start
    }

    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    /// The names of the terminals and the defined symbols. States have none.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    pub fn symbol(&self, name: &str) -> Option<Symbol> {
        self.names.iter().position(|known| known == name)
    }

    pub fn is_terminal(&self, symbol: Symbol) -> bool {
        symbol < self.terminals
    }

    pub fn is_state(&self, symbol: Symbol) -> bool {
        symbol >= self.names.len()
    }

    pub(crate) fn uses(&self) -> &[SymbolUse] {
        &self.uses
    }
}
