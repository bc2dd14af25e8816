//! What the models see of a text.
//!
//! A [`Block`] is a tokenised text with its lexicon entries. `agreement` adds how its parts bear each
//! other out, in the terms of `agrees`, with `internet` to take addresses apart. From a block, `token` names the features of each token for the token
//! scorers, and `span` those of each candidate field for the grammar.
//!
//! No feature holds the digits of a number or the name in an e-mail address, so a model cannot.
//! Stored models depend on these features: add new ones, and leave the meaning of old ones alone.

mod agreement;
mod agrees;
mod block;
mod internet;
mod span;
mod token;

pub use block::{Block, Boundary, Shape};
pub use span::{pin_features, span_features};
pub use token::token_features;

use crate::learn::named as feature;

/// Keeps small counts apart and lumps large ones.
fn bucket(count: usize) -> usize {
    match count {
        0..=6 => count,
        7..=8 => 7,
        9..=12 => 8,
        13..=20 => 9,
        _ => 10,
    }
}
