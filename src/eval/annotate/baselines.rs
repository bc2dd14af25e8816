//! The methods that the paper compares joint decoding with: the sequential one, and a MEMM.

use crate::Result;
use crate::annotate::augment::augmented;
use crate::annotate::classifier::Classifier;
use crate::annotate::model::classes_of;
use crate::annotate::search::Pcfg;
use crate::annotate::{Dtd, Example, Features, Page, Pins};
use crate::chart::Derivation;
use crate::learn::Feature;

/// The number of the greatest of `values`.
pub fn likeliest(values: &[f32]) -> usize {
    (0..values.len()).rev().max_by(|&a, &b| values[a].total_cmp(&values[b])).unwrap_or(0)
}

/// The `count` likeliest sequences of labels, the likeliest first.
pub fn likeliest_sequences(leaves: &[Vec<f32>], count: usize) -> Vec<Vec<usize>> {
    let mut best = vec![(0.0, Vec::new())];
    for leaf in leaves {
        let extensions = best.iter().enumerate().flat_map(|(at, (score, _))| {
            leaf.iter().enumerate().map(move |(label, p)| (score + f64::from(*p).ln(), at, label))
        });
        let mut extensions: Vec<(f64, usize, usize)> = extensions.collect();
        extensions.sort_by(|a, b| b.0.total_cmp(&a.0));
        let extend = |&(score, at, label): &(f64, usize, usize)| {
            (score, [&best[at].1[..], &[label]].concat())
        };
        best = extensions.iter().take(count).map(extend).collect();
    }
    best.into_iter().map(|(_, labels)| labels).collect()
}

/// Parses each of some label sequences, and takes the best product. There may be none.
pub fn sequential(
    pcfg: &Pcfg,
    leaves: &[Vec<f32>],
    sequences: Vec<Vec<usize>>,
) -> Option<Derivation> {
    let parse = |labels: Vec<usize>| pcfg.best(leaves, &Pins::from_iter((0..).zip(labels)));
    let parses = sequences.into_iter().filter_map(parse);
    parses.max_by(|a, b| a.score.total_cmp(&b.score))
}

/// A maximum-entropy Markov model: the classifier, with the class of the leaf before as a feature.
pub struct Memm(Classifier);

fn after(class: Option<usize>) -> Feature {
    Feature::named("previous class").with(class.map_or(0, |class| class + 1))
}

impl Memm {
    /// Its classes are those of a [`Model`](super::Model) of the same examples.
    pub fn train(examples: &[&Example], dtd: &Dtd, features: Features) -> Result<Memm> {
        let (examples, versions) = augmented(examples, dtd);
        let (classes, truths) = classes_of(&examples);
        let leaves = examples.iter().zip(&truths).flat_map(|(example, truth)| {
            features.of(&example.page).into_iter().enumerate().map(|(leaf, mut features)| {
                features.push(after(leaf.checked_sub(1).map(|before| truth[before])));
                (features, truth[leaf])
            })
        });
        Classifier::train(leaves, classes.len(), versions).map(Memm)
    }

    /// The likeliest sequence of classes, and each class's probability for each leaf.
    pub fn decode(&self, page: &Page) -> (Vec<usize>, Vec<Vec<f32>>) {
        let classes = self.0.classes();
        let (mut scores, mut origins, mut marginals) = (vec![0.0], vec![], Vec::<Vec<f32>>::new());
        for (leaf, features) in Features::All.of(page).into_iter().enumerate() {
            let given = |before| {
                let before = after((leaf > 0).then_some(before));
                self.0.probabilities(features.iter().copied().chain([before]))
            };
            let moves: Vec<Vec<f32>> = (0..scores.len()).map(given).collect();
            let reached = marginals.last().map_or(&[1.0][..], Vec::as_slice);
            let share = |to: usize| reached.iter().zip(&moves).map(|(p, row)| p * row[to]).sum();
            marginals.push((0..classes).map(share).collect());
            let arrive = |to: usize| {
                let ways = scores.iter().zip(&moves).map(|(score, row)| score + row[to].ln());
                let ways: Vec<f32> = ways.collect();
                (likeliest(&ways), ways[likeliest(&ways)])
            };
            let (from, best): (Vec<usize>, Vec<f32>) = (0..classes).map(arrive).unzip();
            origins.push(from);
            scores = best;
        }
        let back =
            |class: &mut usize, from: &Vec<usize>| Some(std::mem::replace(class, from[*class]));
        let mut path: Vec<usize> = origins.iter().rev().scan(likeliest(&scores), back).collect();
        path.reverse();
        (path, marginals)
    }
}
