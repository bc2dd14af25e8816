//! Undo and redo, as snapshots of any value.

use std::collections::VecDeque;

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

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    /// Steps `present` back, and says whether there was a step to take.
    pub fn undo(&mut self, present: &mut T) -> bool {
        let Some(earlier) = self.past.pop_back() else { return false };
        self.future.push(std::mem::replace(present, earlier));
        true
    }

    /// Steps `present` forward again, and says whether there was a step to take.
    pub fn redo(&mut self, present: &mut T) -> bool {
        let Some(later) = self.future.pop() else { return false };
        self.past.push_back(std::mem::replace(present, later));
        true
    }
}
