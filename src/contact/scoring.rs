//! The discriminative grammar: which weights score a field or a rule.
//!
//! All weights lie in one table with a row for each feature. A field's row has a column for each
//! label, one for each family of labels and one for any label, so what is learned about one phone
//! number serves the others. A rule has a few rows, some shared with like rules, and their columns
//! are the layouts in which it can be used.

use super::evidence::{DENSE_FEATURES, Evidence};
use super::{LABELS, Label};
use crate::Result;
use crate::chart::{Application, Chart, Lattice};
use crate::grammar::{Grammar, Rule, Step};
use crate::learn::{Feature, Vocabulary};

/// The width of the table.
pub const COLUMNS: usize = 32;
pub const ANY_LABEL: usize = LABELS - 1;

/// The contact grammar that ships with cardfill.
pub const SHIPPED_GRAMMAR: &str = include_str!("../../grammars/contact.toml");

/// A grammar, and where its weights lie.
#[derive(Debug, Clone)]
pub struct Scoring {
    pub source: String,
    pub grammar: Grammar,
    /// The row of each feature.
    pub vocabulary: Vocabulary,
    pub dense_rows: [usize; DENSE_FEATURES],
    rule_rows: Vec<Vec<usize>>,
}

/// Reads a rule file whose terminals are the labels.
pub fn contact_grammar(source: &str) -> Result<Grammar> {
    Grammar::from_toml(source, &Label::fields().map(Label::name).collect::<Vec<_>>())
}

impl Scoring {
    /// Gives rows to the real-valued features and the rules, unless `vocabulary` has them already.
    pub fn new(source: &str, mut vocabulary: Vocabulary) -> Result<Scoring> {
        let grammar = contact_grammar(source)?;
        let dense_rows = std::array::from_fn(|at| {
            vocabulary.intern(Feature::named("measure").with(at)) as usize
        });
        let rows = |rule| {
            rule_features(&grammar, rule)
                .into_iter()
                .map(|feature| vocabulary.intern(feature) as usize)
                .collect()
        };
        let rule_rows = grammar.rules().iter().map(rows).collect();
        Ok(Scoring { source: source.into(), grammar, vocabulary, dense_rows, rule_rows })
    }

    /// The lattice of `evidence`, with each leaf scored.
    pub fn lattice(&self, weights: &[f32], evidence: &Evidence) -> Lattice {
        let rows = weights.as_chunks::<COLUMNS>().0;
        let sum_rows = |ids: &[u32]| {
            ids.iter().fold([0.0; COLUMNS], |sum, &id| {
                std::array::from_fn(|column| sum[column] + rows[id as usize][column])
            })
        };
        let sums: Vec<[f32; COLUMNS]> = evidence.features.iter().map(sum_rows).collect();
        let mut lattice = evidence.lattice.clone();
        for (leaf, candidate) in lattice.leaves.iter_mut().zip(&evidence.candidates) {
            let [own, family, any] = columns(leaf.terminal);
            let weigh = |row: &[f32; COLUMNS]| row[own] + row[family] + row[any];
            let dense =
                candidate.dense_features.iter().zip(self.dense_rows).filter(|it| *it.0 != 0.0);
            leaf.score = weigh(&sums[candidate.span])
                + dense.map(|(value, row)| value * weigh(&rows[row])).sum::<f32>();
        }
        lattice
    }

    pub fn chart<'a>(
        &'a self,
        weights: &[f32],
        evidence: &Evidence,
        lattice: &'a Lattice,
        keep_edges: bool,
    ) -> Chart<'a> {
        Chart::fill(&self.grammar, lattice, keep_edges, |application| {
            let mut score = 0.0;
            self.visit_rule(evidence, application, |weight| score += weights[weight]);
            score
        })
    }

    /// Visits each weight in the score of a leaf, with its feature's value.
    pub fn visit_leaf(&self, evidence: &Evidence, leaf: usize, mut visit: impl FnMut(usize, f32)) {
        let (label, candidate) =
            (evidence.lattice.leaves[leaf].terminal, &evidence.candidates[leaf]);
        let dense =
            self.dense_rows.into_iter().zip(candidate.dense_features).filter(|it| it.1 != 0.0);
        let sparse = evidence.features.get(candidate.span).iter().map(|&id| (id as usize, 1.0));
        for (row, value) in dense.chain(sparse) {
            columns(label).into_iter().for_each(|column| visit(row * COLUMNS + column, value));
        }
    }

    /// Whether a weight serves `symbol` and nothing else.
    pub fn is_private_to(&self, symbol: usize, weight: usize) -> bool {
        if self.grammar.is_terminal(symbol) {
            return weight % COLUMNS == symbol;
        }
        let mut users = self
            .grammar
            .rules()
            .iter()
            .zip(&self.rule_rows)
            .filter(|(_, rows)| rows.contains(&(weight / COLUMNS)));
        users.all(|(rule, _)| rule.owner == symbol)
    }

    /// A child is weighed by what divides it from the last, and a finished node by its extent.
    #[inline]
    pub fn visit_rule(
        &self,
        evidence: &Evidence,
        application: Application,
        mut visit: impl FnMut(usize),
    ) {
        let Application { rule, start, split, end } = application;
        let positions = &evidence.positions;
        let layout = if matches!(self.grammar.rules()[rule].step, Step::Close { .. }) {
            let (first, last) = (positions[start], positions[end - 1]);
            let starts_line = start == 0 || positions[start - 1].ends_line;
            4 * (last.line - first.line).min(4)
                + 2 * usize::from(starts_line)
                + usize::from(last.ends_line)
        } else {
            positions[split].before as usize
        };
        for row in &self.rule_rows[rule] {
            visit(row * COLUMNS);
            visit(row * COLUMNS + 1 + layout);
        }
    }
}

fn columns(label: usize) -> [usize; 3] {
    [label, LABELS + family(Label::from_index(label)), ANY_LABEL]
}

/// Numbers the kinds of label: names, addresses, phones, work, and the internet.
pub fn family(label: Label) -> usize {
    match label {
        _ if label.is_name() => 0,
        _ if label.is_address() => 1,
        _ if label.is_phone() => 2,
        Label::JobTitle | Label::Department | Label::Company => 3,
        _ => 4,
    }
}

fn rule_features(grammar: &Grammar, rule: &Rule) -> Vec<Feature> {
    let name = |symbol: usize| Feature::named(&grammar.names()[symbol]);
    let (owner, child, seen) = (name(rule.owner), name(rule.child), rule.seen as usize);
    if matches!(rule.step, Step::Close { .. }) {
        return vec![
            Feature::named("ends with").and(owner).and(child),
            Feature::named("has seen").and(owner).with(seen),
        ];
    }
    let pair = rule.previous.map_or(Feature::named("opens"), name).and(child);
    vec![
        Feature::named("follows").and(pair),
        Feature::named("follows in").and(owner).and(pair),
        Feature::named("comes after").and(owner).with(seen).and(child),
    ]
}
