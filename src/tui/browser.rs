//! The state of the book's screen: a search, its matches, and the contacts that are selected.

use std::collections::BTreeSet;

use cardfill::unstable::book::{Entry, Id, Matches, Order};
use rustc_hash::FxHashMap;

use super::typing::Input;

/// How many matches are loaded on each side of the highlighted one: more than a screen shows.
const MARGIN: usize = 120;

#[derive(Default)]
pub struct Browser {
    pub query: Input,
    pub order: Order,
    /// While only likely duplicates are listed, their groups.
    pub duplicates: Option<Vec<Vec<Id>>>,
    pub matches: Matches,
    /// The highlighted match.
    pub row: usize,
    /// The matches around `row`.
    pub loaded: FxHashMap<Id, Entry>,
    /// They stay selected when the search changes.
    pub selected: BTreeSet<Id>,
}

impl Browser {
    pub fn entry(&self, row: usize) -> Option<&Entry> {
        self.loaded.get(self.matches.ids.get(row)?)
    }

    /// What a command acts on: the selected contacts, or else the highlighted one.
    pub fn targets(&self) -> Vec<Id> {
        let highlighted = self.matches.ids.get(self.row).filter(|_| self.selected.is_empty());
        self.selected.iter().chain(highlighted).copied().collect()
    }

    /// The group of duplicates that a row is in.
    pub fn group_of(&self, row: usize) -> Option<&[Id]> {
        let id = self.matches.ids.get(row)?;
        self.duplicates.iter().flatten().map(Vec::as_slice).find(|group| group.contains(id))
    }

    /// Takes new matches, and stays on the same contact if it is among them.
    pub fn set_matches(&mut self, matches: Matches) {
        let highlighted = self.matches.ids.get(self.row);
        let row = matches.ids.iter().position(|id| Some(id) == highlighted).unwrap_or(self.row);
        self.row = row.min(matches.ids.len().saturating_sub(1));
        self.matches = matches;
        self.loaded.clear();
    }

    /// Forgets the matches, so that the next ones are shown from the top.
    pub fn rewind(&mut self) {
        (self.row, self.matches) = (0, Matches::default());
    }

    /// The matches to load, if the screen could show one that is not loaded.
    pub fn to_load(&self) -> Option<Vec<Id>> {
        let ids = &self.matches.ids;
        let around =
            |margin| &ids[self.row.saturating_sub(margin)..ids.len().min(self.row + margin)];
        around(MARGIN)
            .iter()
            .any(|id| !self.loaded.contains_key(id))
            .then(|| around(2 * MARGIN).to_vec())
    }
}
