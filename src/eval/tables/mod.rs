//! The paper's two measures: the share of lines with the right label, and F1 of locating tables.

mod baselines;

pub use baselines::Baseline;

use crate::learn::{Tally, percent};
use crate::tables::LineLabel;

/// How often each true label was given each label.
#[derive(Debug, Clone, Default)]
pub struct Confusion([[usize; LineLabel::COUNT]; LineLabel::COUNT]);

impl Confusion {
    pub fn add(&mut self, truth: &[LineLabel], found: &[LineLabel]) {
        truth
            .iter()
            .zip(found)
            .for_each(|(&truth, &found)| self.0[truth as usize][found as usize] += 1);
    }

    /// How many lines have a true and a found label that pass `test`.
    pub fn count(&self, test: impl Fn(LineLabel, LineLabel) -> bool) -> usize {
        let pairs = LineLabel::all().flat_map(|truth| LineLabel::all().map(move |it| (truth, it)));
        pairs
            .filter(|pair| test(pair.0, pair.1))
            .map(|(truth, found)| self.0[truth as usize][found as usize])
            .sum()
    }

    pub fn accuracy(&self) -> f64 {
        percent(self.count(|truth, found| truth == found), self.count(|_, _| true))
    }

    /// How well the lines whose label is `wanted` are found. [`LineLabel::is_table`] gives location.
    pub fn retrieval(&self, wanted: impl Fn(LineLabel) -> bool) -> Tally {
        let both = self.count(|truth, found| wanted(truth) && wanted(found));
        let (truly, found) =
            (self.count(|truth, _| wanted(truth)), self.count(|_, found| wanted(found)));
        Tally { gold: truly, found, right: both }
    }
}

#[cfg(test)]
mod tests {
    use super::LineLabel::*;
    use super::*;

    #[test]
    fn a_wrong_table_label_still_locates_the_table() {
        let mut confusion = Confusion::default();
        confusion.add(
            &[Title, DataRow, DataRow, BlankLine],
            &[NonTable, TableHeader, DataRow, BlankLine],
        );
        let location = confusion.retrieval(LineLabel::is_table);
        assert_eq!(
            (confusion.accuracy(), location.precision(), location.f1()),
            (50.0, 100.0, 80.0)
        );
    }
}
