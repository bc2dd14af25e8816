//! Precision, recall and F1, as percentages.

/// How many items the labels have, how many were found, and how many are in both.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Tally {
    pub gold: usize,
    pub found: usize,
    pub right: usize,
}

impl Tally {
    pub fn precision(self) -> f64 {
        percent(self.right, self.found)
    }

    pub fn recall(self) -> f64 {
        percent(self.right, self.gold)
    }

    pub fn f1(self) -> f64 {
        percent(2 * self.right, self.gold + self.found)
    }
}

/// `part` as a percentage of `whole`. Returns 0 when both are 0.
pub fn percent(part: usize, whole: usize) -> f64 {
    100.0 * part as f64 / whole.max(1) as f64
}
