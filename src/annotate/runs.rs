//! The leaves that are left out come in runs, such as a menu or a footer.
//!
//! The grammar skips them for free and so cannot know this. A chain of two states, left out and
//! kept, tells each leaf what the others imply about it. A page starts and ends as if left out.

use crate::Result;
use crate::learn::{ModelReader, ModelWriter};

/// A number for being left out, and one for being kept.
pub type Pair = [f32; 2];

/// How often each state follows each in the examples.
#[derive(Debug, Clone, Default)]
pub struct Runs([[usize; 2]; 2]);

impl Runs {
    pub fn add_page(&mut self, kept: impl Iterator<Item = bool>) {
        let mut before = false;
        for is_kept in kept.chain([false]) {
            self.0[usize::from(before)][usize::from(is_kept)] += 1;
            before = is_kept;
        }
    }

    /// For each leaf with these probabilities of the two states, the factors by which the other
    /// leaves change them.
    pub fn context(&self, leaves: &[Pair]) -> Vec<Pair> {
        let counts = self.0.map(|row| row.map(|count| count as f32 + 1.0));
        let prior = normalised([0, 1].map(|to| counts[0][to] + counts[1][to]));
        let moves = counts.map(normalised);
        let weigh =
            |chances: Pair, leaf: &Pair| [0, 1].map(|at| chances[at] * leaf[at] / prior[at]);

        let (mut factors, mut before) = (Vec::with_capacity(leaves.len()), [1.0, 0.0]);
        for leaf in leaves {
            let expected = [0, 1].map(|to| before[0] * moves[0][to] + before[1] * moves[1][to]);
            factors.push([0, 1].map(|at| expected[at] / prior[at]));
            before = normalised(weigh(expected, leaf));
        }
        let mut after = [1.0, 0.0];
        for (factor, leaf) in factors.iter_mut().zip(leaves).rev() {
            let onward = moves.map(|row| row[0] * after[0] + row[1] * after[1]);
            *factor = normalised([0, 1].map(|at| factor[at] * onward[at]));
            after = normalised(weigh(onward, leaf));
        }
        factors
    }

    pub fn write(&self, file: &mut ModelWriter) {
        self.0.as_flattened().iter().for_each(|&count| file.count(count));
    }

    pub fn read(file: &mut ModelReader) -> Result<Runs> {
        Ok(Runs([[file.count()?, file.count()?], [file.count()?, file.count()?]]))
    }
}

fn normalised([out, kept]: Pair) -> Pair {
    [out / (out + kept), kept / (out + kept)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_context_gives_the_marginals_of_enumeration() {
        let (runs, moves, prior) = (Runs([[8, 0], [1, 7]]), [[0.9, 0.1], [0.2, 0.8]], [0.55, 0.45]);
        let leaves = [[0.5, 0.5], [0.9, 0.1], [0.3, 0.7], [0.01, 0.99]];
        let mut sums = [[0.0; 2]; 4];
        for bits in 0..16_usize {
            let state = |at: usize| (bits << 1) >> at & 1;
            let steps: f32 = (0..5).map(|at| moves[state(at)][state(at + 1)]).product();
            let seen: f32 =
                (0..4).map(|at| leaves[at][state(at + 1)] / prior[state(at + 1)]).product();
            (0..4).for_each(|at| sums[at][state(at + 1)] += steps * seen);
        }
        for ((factor, leaf), sum) in runs.context(&leaves).iter().zip(leaves).zip(sums) {
            let found = normalised([factor[0] * leaf[0], factor[1] * leaf[1]]);
            assert!((found[0] - normalised(sum)[0]).abs() < 1e-5);
        }
    }
}
