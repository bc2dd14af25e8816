//! The paper's comparison: four models on the paper's features, with no rules and no invented data.

use super::Confusion;
use crate::learn::{ChainCrf, ChainExample, ChainTraining, Items, LabelSet, Lbfgs, Pairs};
use crate::tables::features::paper::{FEATURES, Form, Values, conjoined, items_of, values_of};
use crate::tables::{LabelledLines, LineLabel};

const LABELS: usize = LineLabel::COUNT;

/// A model of the paper's section 5.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Baseline {
    Hmm,
    MaximumEntropy,
    BinaryCrf,
    ContinuousCrf,
}

impl Baseline {
    pub const ALL: [(Baseline, &str); 4] = [
        (Baseline::Hmm, "HMM"),
        (Baseline::MaximumEntropy, "maximum entropy"),
        (Baseline::BinaryCrf, "CRF, binary"),
        (Baseline::ContinuousCrf, "CRF, continuous"),
    ];

    /// Trains the model on `train`, and scores it on `test`.
    pub fn assess(self, train: &[LabelledLines], test: &[LabelledLines]) -> Confusion {
        let score = |label: &dyn Fn(&[&str]) -> Vec<usize>| {
            let mut confusion = Confusion::default();
            for text in test {
                let found: Vec<_> =
                    label(&text.texts()).into_iter().map(LineLabel::from_index).collect();
                confusion.add(&text.labels(), &found);
            }
            confusion
        };
        if self == Baseline::Hmm {
            let hmm = Hmm::count(train);
            return score(&|lines| hmm.best_labels(lines));
        }
        let chain = self.train_chain(train);
        score(&|lines| {
            self.sequences(lines).iter().flat_map(|items| chain.best_labels(items, &[])).collect()
        })
    }

    /// A maximum entropy classifier is a chain whose sequences have one line each.
    fn sequences(self, lines: &[&str]) -> Vec<Items> {
        let alone = |features: Vec<u32>| {
            let mut items = Items::default();
            items.push(features, []);
            items
        };
        match self {
            Baseline::ContinuousCrf => vec![items_of(lines, Form::Continuous)],
            Baseline::BinaryCrf => vec![items_of(lines, Form::Binary)],
            _ => binary_features(lines).into_iter().map(alone).collect(),
        }
    }

    fn train_chain(self, train: &[LabelledLines]) -> ChainCrf {
        let mut examples = Vec::new();
        for text in train.iter().filter(|text| !text.lines.is_empty()) {
            let mut truth = text.lines.iter().map(|line| LabelSet::only(line.0 as usize));
            for items in self.sequences(&text.texts()) {
                examples.push(ChainExample {
                    truth: truth.by_ref().take(items.len()).collect(),
                    items,
                });
            }
        }
        let training =
            ChainTraining { labels: LABELS, pairs: Pairs::All, optimiser: Lbfgs::default() };
        training.run(&examples, |_| {})
    }
}

fn binary_features(lines: &[&str]) -> Vec<Vec<u32>> {
    let values: Vec<Values> = lines.iter().map(|line| values_of(line, Form::Binary)).collect();
    (0..lines.len()).map(|at| conjoined(&values, at).iter().map(|set| set.0).collect()).collect()
}

/// A hidden Markov model whose states emit each binary feature independently. Counts are smoothed
/// by adding one, and kept as logarithms of probabilities.
struct Hmm {
    /// A row for each earlier label, and a last one for the start of a text.
    transitions: Vec<[f64; LABELS]>,
    /// Of a line without any feature, and what each feature adds to that.
    silence: [f64; LABELS],
    odds: Vec<[f64; LABELS]>,
}

impl Hmm {
    fn count(train: &[LabelledLines]) -> Hmm {
        let (mut transitions, mut odds) =
            (vec![[1.0; LABELS]; LABELS + 1], vec![[1.0; LABELS]; FEATURES]);
        let (mut lines, mut silence) = ([2.0_f64; LABELS], [0.0; LABELS]);
        for text in train {
            let mut last = LABELS;
            for (line, features) in text.lines.iter().zip(binary_features(&text.texts())) {
                let label = line.0 as usize;
                transitions[last][label] += 1.0;
                lines[label] += 1.0;
                features.iter().for_each(|&feature| odds[feature as usize][label] += 1.0);
                last = label;
            }
        }
        for row in &mut transitions {
            let total: f64 = row.iter().sum();
            *row = row.map(|count| (count / total).ln());
        }
        for (label, count) in odds.iter_mut().flat_map(|row| row.iter_mut().enumerate()) {
            let probability = *count / lines[label];
            silence[label] += (1.0 - probability).ln();
            *count = (probability / (1.0 - probability)).ln();
        }
        Hmm { transitions, silence, odds }
    }

    fn emission(&self, features: &[u32], label: usize) -> f64 {
        self.silence[label] + features.iter().map(|&it| self.odds[it as usize][label]).sum::<f64>()
    }

    fn best_labels(&self, lines: &[&str]) -> Vec<usize> {
        let best = |score: &dyn Fn(usize) -> f64| {
            (0..LABELS).max_by(|&a, &b| score(a).total_cmp(&score(b))).unwrap_or(0)
        };
        let mut table: Vec<[f64; LABELS]> = Vec::new();
        for features in binary_features(lines) {
            let arriving = |label: usize| match table.last() {
                None => self.transitions[LABELS][label],
                Some(row) => (0..LABELS)
                    .map(|it| row[it] + self.transitions[it][label])
                    .fold(f64::MIN, f64::max),
            };
            table.push(std::array::from_fn(|label| {
                arriving(label) + self.emission(&features, label)
            }));
        }
        let mut path: Vec<usize> = Vec::new();
        for row in table.iter().rev() {
            let onward =
                |label: usize| path.last().map_or(0.0, |&next| self.transitions[label][next]);
            path.push(best(&|label| row[label] + onward(label)));
        }
        path.reverse();
        path
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synth::tables::invent_document;

    #[test]
    fn the_hmm_finds_the_path_that_enumeration_finds() {
        let mut rng = fastrand::Rng::with_seed(3);
        let texts: Vec<_> = (0..12).map(|_| invent_document(&mut rng)).collect();
        let hmm = Hmm::count(&texts[..6]);
        for lines in texts[6..].iter().map(LabelledLines::texts).filter(|it| it.len() >= 3) {
            let features = binary_features(&lines[..3]);
            let score = |path: &[usize]| -> f64 {
                let last = |at: usize| if at == 0 { LABELS } else { path[at - 1] };
                (0..3)
                    .map(|at| {
                        hmm.transitions[last(at)][path[at]] + hmm.emission(&features[at], path[at])
                    })
                    .sum()
            };
            let paths =
                (0..LABELS.pow(3)).map(|n| [n % LABELS, n / LABELS % LABELS, n / LABELS / LABELS]);
            let highest = paths.map(|path| score(&path)).fold(f64::MIN, f64::max);
            assert!((score(&hmm.best_labels(&lines[..3])) - highest).abs() < 1e-6);
        }
    }
}
