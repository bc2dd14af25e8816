//! Undo and redo, as snapshots of any value.

use std::collections::VecDeque;

use super::action::Action;
use super::notice::Notice;

/// How many steps can be undone.
const DEPTH: usize = 200;

#[derive(Debug, Clone)]
pub struct History<T> {
    past: VecDeque<T>,
    future: Vec<T>,
}

impl<T> Default for History<T> {
    fn default() -> Self {
        History { past: VecDeque::new(), future: Vec::new() }
    }
}

impl<T> History<T> {
    /// Remembers the value as it was before a change.
    pub fn record(&mut self, before: T) {
        if self.past.len() == DEPTH {
            self.past.pop_front();
        }
        self.past.push_back(before);
        self.future.clear();
    }

    /// The value that [`History::step`] would go to.
    pub fn next(&self, action: &Action) -> Option<&T> {
        if *action == Action::Undo { self.past.back() } else { self.future.last() }
    }

    /// Steps `present` back for [`Action::Undo`] and forward otherwise. Returns whether there was a
    /// step to take.
    pub fn step(&mut self, present: &mut T, action: &Action) -> bool {
        if *action == Action::Undo {
            let Some(earlier) = self.past.pop_back() else { return false };
            self.future.push(std::mem::replace(present, earlier));
        } else {
            let Some(later) = self.future.pop() else { return false };
            self.past.push_back(std::mem::replace(present, later));
        }
        true
    }
}

/// What to say after [`History::step`].
pub fn step_notice(action: &Action, has_moved: bool) -> Option<Notice> {
    Notice::info(match (*action == Action::Undo, has_moved) {
        (true, true) => "Undone. U redoes it.",
        (true, false) => "Nothing to undo.",
        (false, true) => "Redone.",
        (false, false) => "Nothing to redo.",
    })
}
