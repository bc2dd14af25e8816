//! Exact-span precision, recall and F1.

use std::collections::BTreeMap;

use crate::Result;
use crate::learn::Tally;
use crate::parallel::ParallelMap;
use crate::sections::{Document, Mark, SectionModel};

/// The counts over some pages, in all and for each label. A span is right if its start, its end and its
/// label all are.
#[derive(Debug, Clone, Default)]
pub struct Scores {
    pub all: Tally,
    pub by_label: BTreeMap<String, Tally>,
}

impl Scores {
    pub fn add_page(&mut self, gold: &[Mark], found: &[Mark]) {
        for span in found {
            let is_right = gold.contains(span);
            for counts in [&mut self.all, self.by_label.entry(span.label.clone()).or_default()] {
                counts.found += 1;
                counts.right += usize::from(is_right);
            }
        }
        self.all.gold += gold.len();
        gold.iter().for_each(|span| self.by_label.entry(span.label.clone()).or_default().gold += 1);
    }

    /// The mean F1 of the labels that the truth has, which is the paper's average.
    pub fn macro_f1(&self) -> f64 {
        let labels = self.by_label.values().filter(|counts| counts.gold > 0);
        labels.clone().map(|counts| counts.f1()).sum::<f64>() / labels.count().max(1) as f64
    }
}

/// The spans that a model finds in each page.
pub fn find_spans(model: &SectionModel, documents: &[Document]) -> Result<Vec<Vec<Mark>>> {
    let find = |(at, document): (usize, &Document)| {
        Ok(model
            .label(&document.text)
            .map_err(|error| error.at(format!("page {}", at + 1)))?
            .spans())
    };
    documents.iter().enumerate().par_map(find).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_span_counts_only_with_both_edges_and_its_label() {
        let mark = |start, end, label: &str| Mark { start, end, label: label.into() };
        let mut scores = Scores::default();
        scores.add_page(
            &[mark(0, 2, "a"), mark(3, 5, "b"), mark(6, 8, "b")],
            &[mark(0, 2, "a"), mark(3, 4, "b"), mark(6, 8, "c"), mark(9, 10, "c")],
        );
        assert_eq!(scores.all, Tally { right: 1, found: 4, gold: 3 });
        assert_eq!((scores.all.precision(), scores.macro_f1()), (25.0, 50.0));
    }
}
