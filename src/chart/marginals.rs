//! Inside-outside over the chart's edges.
//!
//! Each item's inside sum is kept relative to its best derivation. That needs one exponential an
//! edge and no logarithm, and the sums stay small unless the parses are astronomically many.

use super::Application;
use super::cky::{Chart, NOTHING};

impl Chart<'_> {
    /// The probability of each of the lattice's leaves, when a parse is as likely as
    /// `exp(score / temperature)`. The chart must have been filled with its edges kept.
    pub fn leaf_probabilities(&self, temperature: f32) -> Vec<f32> {
        self.probabilities(temperature, |_, _| ())
    }

    /// Also gives `visit` each use of a rule with its probability. One use may come in several parts.
    pub fn probabilities(
        &self,
        temperature: f32,
        mut visit: impl FnMut(Application, f32),
    ) -> Vec<f32> {
        let mut probabilities = vec![0.0; self.lattice.leaves.len()];
        let Some(goal) = self.goal.map(|goal| goal as usize) else { return probabilities };
        let mut inside = vec![0.0_f64; self.items.len()];
        let mut masses = Vec::with_capacity(self.edges.len());
        for edge in &self.edges {
            let shortfall = (edge.score - self.items[edge.head as usize].best.score) / temperature;
            let below = |child: u32| inside.get(child as usize).copied().unwrap_or(1.0);
            let mass =
                (f64::from(shortfall.exp()) * below(edge.left) * below(edge.right)).min(1e150);
            inside[edge.head as usize] += mass;
            masses.push(mass);
        }

        let empty_parse = if self.can_skip_all() {
            f64::from(-self.items[goal].best.score / temperature).exp()
        } else {
            0.0
        };
        let mut shares = vec![0.0_f64; self.items.len()];
        shares[goal] = inside[goal] / (inside[goal] + empty_parse);
        for (edge, mass) in self.edges.iter().zip(masses).rev() {
            if shares[edge.head as usize] == 0.0 {
                continue;
            }
            let share = shares[edge.head as usize] * mass / inside[edge.head as usize];
            if edge.right == NOTHING {
                probabilities[edge.via as usize] = share as f32;
            } else if edge.via != NOTHING {
                let (head, right) =
                    (&self.items[edge.head as usize], &self.items[edge.right as usize]);
                let rule = edge.via as usize;
                visit(
                    Application { rule, start: head.start, split: right.start, end: head.end },
                    share as f32,
                );
            }
            for child in [edge.left, edge.right].into_iter().filter(|&child| child != NOTHING) {
                shares[child as usize] += share;
            }
        }
        probabilities
    }
}
