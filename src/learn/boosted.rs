//! Gradient-boosted trees that classify each item of a sequence.
//!
//! A tree asks whether the item, or a neighbour, has one of the commonest features. Its leaves hold
//! a score for every class, so one tree serves all classes.

use fastrand::Rng;

use super::{Bags, ModelReader, ModelWriter, softmax};
use crate::Result;

const TREES: usize = 42;
const DEPTH: usize = 3;
const LEAVES: usize = 1 << DEPTH;
/// Trees ask only about features with a lower id than this, of this many items on either side.
const COMMON: usize = 1024;
const REACH: usize = 2;
const QUESTIONS: usize = COMMON * (2 * REACH + 1);
/// How many classes' scores are added up at a time.
const SUMS: usize = 24;
const SHRINKAGE: f32 = 0.7;
/// Added to a leaf's curvature, so that few items cannot give it large scores.
const PRIOR: f32 = 3.0;

/// A trained classifier.
#[derive(Debug, Clone)]
pub struct BoostedTrees {
    classes: usize,
    /// `LEAVES` for each tree, in heap order from index 1.
    questions: Vec<u32>,
    /// `classes` for each leaf of each tree.
    scores: Vec<f32>,
}

/// The answers to every question about every item of a sequence.
struct Answers(Vec<[u64; COMMON / 64]>);

impl Answers {
    fn new(items: &Bags) -> Answers {
        let mut bits = vec![[0; COMMON / 64]; items.len() + 2 * REACH];
        for (item, features) in items.iter().enumerate() {
            for feature in
                features.iter().map(|&feature| feature as usize).filter(|&feature| feature < COMMON)
            {
                bits[item + REACH][feature / 64] |= 1 << (feature % 64);
            }
        }
        Answers(bits)
    }

    /// A bit for each question about `item`.
    #[inline(always)]
    fn about(&self, item: usize) -> &[u64] {
        &self.0[item..].as_flattened()[..QUESTIONS / 64]
    }
}

#[inline(always)]
fn answer(answers: &[u64], question: u32) -> usize {
    (answers[question as usize / 64] >> (question % 64)) as usize & 1
}

/// A training item with the gradient of its loss, and the node that it has reached.
struct Row<'a> {
    items: &'a Bags,
    answers: &'a Answers,
    item: usize,
    residuals: Vec<f32>,
    curvatures: Vec<f32>,
    node: usize,
}

impl BoostedTrees {
    /// The probability of each class for each item, item by item.
    pub fn classify(&self, items: &Bags) -> Vec<f32> {
        let (answers, trees) = (Answers::new(items), self.questions.as_chunks::<LEAVES>().0);
        let mut probabilities = vec![0.0; items.len() * self.classes];
        let mut leaves = vec![0; trees.len()];
        for (item, scores) in probabilities.chunks_exact_mut(self.classes).enumerate() {
            let answers = answers.about(item);
            for (tree, (leaf, questions)) in leaves.iter_mut().zip(trees).enumerate() {
                let descend = |node: usize, _| 2 * node + answer(answers, questions[node % LEAVES]);
                *leaf = (tree * LEAVES + (0..DEPTH).fold(1, descend) - LEAVES) * self.classes;
            }
            // Sums of a fixed width stay in registers.
            let (whole, rest) = scores.as_chunks_mut::<SUMS>();
            for (at, sums) in whole.iter_mut().enumerate() {
                *sums = leaves.iter().fold([0.0; SUMS], |sums, leaf| {
                    let terms = &self.scores[leaf + at * SUMS..][..SUMS];
                    std::array::from_fn(|lane| sums[lane] + terms[lane])
                });
            }
            for (class, sum) in (whole.len() * SUMS..).zip(rest) {
                *sum = leaves.iter().map(|leaf| self.scores[leaf + class]).sum();
            }
        }
        probabilities.chunks_exact_mut(self.classes).for_each(softmax);
        probabilities
    }

    /// Trains on what `draw` gives: sequences with the class of each item. Feature ids must be
    /// numbered from the commonest. Each tree is grown on a fresh sample of `sample_size` sequences.
    pub fn train<'a>(
        classes: usize,
        sample_size: usize,
        rng: &mut Rng,
        mut draw: impl FnMut(&mut Rng) -> (&'a Bags, &'a [u8]),
    ) -> BoostedTrees {
        let mut model = BoostedTrees { classes, questions: Vec::new(), scores: Vec::new() };
        for _ in 0..TREES {
            let sample: Vec<_> = (0..sample_size.max(1))
                .map(|_| draw(rng))
                .map(|(items, targets)| (items, targets, Answers::new(items)))
                .collect();
            let mut rows = Vec::new();
            for (items, targets, answers) in &sample {
                for (item, probabilities) in model.classify(items).chunks_exact(classes).enumerate()
                {
                    let mut residuals: Vec<f32> = probabilities.iter().map(|p| -p).collect();
                    residuals[usize::from(targets[item])] += 1.0;
                    let curvatures = probabilities.iter().map(|p| p * (1.0 - p)).collect();
                    rows.push(Row { items, answers, item, residuals, curvatures, node: 1 });
                }
            }
            model.grow_tree(&mut rows);
        }
        model
    }

    fn grow_tree(&mut self, rows: &mut [Row]) {
        self.questions.push(0);
        for node in 1..LEAVES {
            let question = best_question(rows.iter().filter(|row| row.node == node), self.classes);
            self.questions.push(question);
            for row in rows.iter_mut().filter(|row| row.node == node) {
                row.node = 2 * node + answer(row.answers.about(row.item), question);
            }
        }
        for (leaf, class) in
            (LEAVES..2 * LEAVES).flat_map(|leaf| (0..self.classes).map(move |class| (leaf, class)))
        {
            let in_leaf = rows.iter().filter(|row| row.node == leaf);
            let (residual, curvature) = in_leaf.fold((0.0, PRIOR), |sum, row| {
                (sum.0 + row.residuals[class], sum.1 + row.curvatures[class])
            });
            self.scores.push(SHRINKAGE * (residual / curvature).clamp(-3.0, 3.0));
        }
    }

    pub fn write(&self, file: &mut ModelWriter) {
        file.u32s(&self.questions);
        file.f32s(&self.scores);
    }

    pub fn read(file: &mut ModelReader, classes: usize) -> Result<BoostedTrees> {
        let (questions, scores) = (file.u32s()?, file.f32s()?);
        let is_sound = scores.len() == questions.len() * classes
            && questions.iter().all(|&question| (question as usize) < QUESTIONS);
        file.ensure(is_sound, "its trees have the wrong shape")?;
        Ok(BoostedTrees { classes, questions, scores })
    }
}

/// The question whose two answers differ most in their mean residuals.
fn best_question<'a>(rows: impl Iterator<Item = &'a Row<'a>>, classes: usize) -> u32 {
    // The slot after the last question holds the totals.
    let mut sums = vec![0.0_f32; (QUESTIONS + 1) * classes];
    let mut counts = vec![0.0_f32; QUESTIONS + 1];
    for row in rows {
        let mut count = |slot: usize| {
            counts[slot] += 1.0;
            sums[slot * classes..][..classes]
                .iter_mut()
                .zip(&row.residuals)
                .for_each(|(sum, residual)| *sum += residual);
        };
        count(QUESTIONS);
        for item in row.item.saturating_sub(REACH)..row.items.len().min(row.item + REACH + 1) {
            let common = row
                .items
                .get(item)
                .iter()
                .map(|&feature| feature as usize)
                .filter(|&feature| feature < COMMON);
            common.for_each(|feature| count((item + REACH - row.item) * COMMON + feature));
        }
    }
    let gain = |question: usize| -> f32 {
        let (yes, no) =
            (counts[question] + PRIOR, (counts[QUESTIONS] - counts[question]).max(0.0) + PRIOR);
        let pairs = sums[question * classes..].iter().zip(&sums[QUESTIONS * classes..]);
        pairs.map(|(sum, total)| sum * sum / yes + (total - sum).powi(2) / no).sum()
    };
    (0..QUESTIONS)
        .map(|question| (gain(question), question as u32))
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map_or(0, |best| best.1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn trees_learn_a_conjunction_with_a_neighbour() {
        let sequence = |features: [u32; 2]| {
            let mut items = Bags::default();
            features.iter().for_each(|&feature| items.push([feature]));
            (items, [0, u8::from(features == [1, 2])])
        };
        let data = [[1, 2], [1, 3], [3, 2], [2, 1]].map(sequence);
        let model = BoostedTrees::train(2, 300, &mut Rng::with_seed(1), |rng| {
            let (items, targets) = &data[rng.usize(..4)];
            (items, targets.as_slice())
        });
        for (items, targets) in &data {
            assert!(model.classify(items)[2 + usize::from(targets[1])] > 0.95);
        }
    }
}
