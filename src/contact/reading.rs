//! A parse in all its detail, as the form shows it.

use std::ops::Range;

use super::{Field, LABELS, Label, Record, Span, Tree};
use crate::text::{Kind, Token};

/// The parser's view of a draft.
#[derive(Debug, Clone, Default)]
pub struct Reading {
    pub tokens: Vec<Token>,
    /// One for each token.
    pub labels: Vec<Label>,
    /// The fields found, without `none`.
    pub spans: Vec<Span>,
    /// One for each span, then the draft's additions, then what its sender fills in.
    pub fields: Vec<Field>,
    pub record: Record,
    pub tree: Tree,
    /// The probability of each label at each token.
    pub(super) marginals: Vec<[f32; LABELS]>,
}

impl Reading {
    /// Every label with its probability for a run of tokens, the likeliest first.
    pub fn ranked_labels(&self, tokens: Range<usize>) -> Vec<(Label, f32)> {
        let all = tokens.start..tokens.end.min(self.tokens.len());
        let mut chosen: Vec<usize> =
            all.clone().filter(|&token| self.tokens[token].kind != Kind::Mark).collect();
        if chosen.is_empty() {
            chosen.extend(all);
        }
        let mean = |label: Label| {
            chosen.iter().map(|&token| self.marginals[token][label as usize]).sum::<f32>()
                / chosen.len().max(1) as f32
        };
        let mut ranked: Vec<(Label, f32)> =
            Label::all().map(|label| (label, mean(label))).collect();
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        ranked
    }

    /// The probability that a token's label is wrong.
    pub fn doubt(&self, token: usize) -> f32 {
        let Token { start, end, .. } = self.tokens[token];
        let span = self.spans.iter().find(|span| span.start < end && start < span.end);
        1.0 - span.map_or(self.marginals[token][Label::None as usize], |span| span.confidence)
    }
}
