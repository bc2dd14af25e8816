//! Labelled stretches of text: the [`Span`]s that the parser finds and the [`Pin`]s that it obeys.

use serde::{Deserialize, Serialize};

use super::Label;

/// One value found in the text. It lies on one line.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Span {
    /// Where it starts, in Unicode code points.
    pub start: usize,
    /// Where it ends, exclusive.
    pub end: usize,
    /// What it is.
    pub label: Label,
    /// The probability that it is right, from 0 to 1.
    #[serde(default = "certain")]
    pub confidence: f32,
}

fn certain() -> f32 {
    1.0
}

impl Span {
    /// A span that is known to be right, as in labelled data.
    pub(crate) fn new(start: usize, end: usize, label: Label) -> Span {
        Span { start, end, label, confidence: certain() }
    }
}

/// A correction: the tokens that it overlaps have its label.
///
/// A pin does not fix where the field ends, so the parser may grow the field around it. A pin that
/// starts or ends inside a token splits that token. Of two pins on one token the later wins.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Pin {
    /// Where it starts, in Unicode code points.
    pub start: usize,
    /// Where it ends, exclusive.
    pub end: usize,
    /// The label that its tokens must have.
    pub label: Label,
}
