//! The contact parser, a discriminatively trained context-free grammar.
//!
//! A [`Reader`] takes a [`Draft`] (a text and its corrections) through these steps:
//!
//! | step | module |
//! | --- | --- |
//! | look the tokens up and name their features | `features` |
//! | score each token | `token_scorer` |
//! | choose the candidate fields and gather their features | `candidates`, `evidence` |
//! | relate each token to the pins that contradict the first parse | `correction` |
//! | score fields and rules, and find the best parse | `scoring`, `decoder` |
//! | judge how sure each field is | `confidence` |
//! | fill the [`Record`] | `fill`, `record` |
//!
//! [`Parser`] is the public face of all this. `crate::train::contacts` makes a [`Model`] from
//! [`Example`]s.

pub(crate) mod candidates;
pub(crate) mod confidence;
pub(crate) mod correction;
pub(crate) mod decoder;
mod draft;
mod entity_hints;
pub(crate) mod evidence;
mod exact;
mod example;
pub(crate) mod features;
mod fill;
mod label;
mod lessons;
mod letter_case;
pub(crate) mod model;
mod parser;
pub(crate) mod reader;
mod reading;
mod record;
pub(crate) mod scoring;
mod soft_constraint;
mod span;
pub(crate) mod token_scorer;
mod tree;

pub use candidates::Search;
pub use confidence::DOUBTFUL_BELOW;
pub use draft::{Addition, Cell, Doubt, Draft, Extra, Respelling, Row, Sender};
pub use example::{Example, examples_from_markup, read_examples};
pub use label::{LABELS, Label};
pub use lessons::Lessons;
pub use letter_case::mended_case;
pub use model::Model;
pub use parser::{Parse, Parser};
pub use reader::{MAX_TOKENS, Reader};
pub use reading::Reading;
pub use record::{Address, Field, Record, fields_of, record_of};
pub use scoring::{SHIPPED_GRAMMAR, contact_grammar};
pub use span::{Pin, Span};
pub use tree::Tree;
