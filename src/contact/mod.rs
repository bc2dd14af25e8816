//! The contact parser, a discriminatively trained context-free grammar.
//!
//! A [`Reader`] takes a [`Draft`] (a text and its corrections) through these steps:
//!
//! | step | module |
//! | --- | --- |
//! | look the tokens up and name their features | `features` |
//! | score each token | `token_scorer` |
//! | choose the candidate fields and gather their features | `candidates`, `evidence` |
//! | score fields and rules, and find the best parse | `scoring`, `decoder` |
//! | judge how sure each field is | `confidence` |
//! | fill the [`Record`] | `fill`, `record` |
//!
//! [`Parser`] is the public face of all this. `train` makes a [`Model`] from [`Example`]s, `measure`
//! scores one, and `suggest` finds rules that a grammar lacks.

mod advice;
mod candidates;
mod confidence;
mod decoder;
mod draft;
mod evidence;
mod example;
mod features;
mod fill;
mod label;
mod lessons;
mod measure;
mod model;
mod names;
mod parser;
mod reader;
mod reading;
mod record;
mod scoring;
mod span;
mod suggest;
mod synthetic;
mod token_scorer;
mod train;
mod tree;

pub use candidates::Search;
pub use confidence::DOUBTFUL_BELOW;
pub use draft::{Addition, Cell, Draft, Respelling, Row, Sender};
pub use example::{Example, examples_from_markup, read_examples};
pub use label::{LABELS, Label};
pub use lessons::Lessons;
pub use measure::{Corrections, Figures, score, simulate_corrections, wrong_fields, wrong_words};
pub use model::Model;
pub use parser::{Parse, Parser};
pub use reader::{MAX_TOKENS, Reader};
pub use reading::Reading;
pub use record::{Address, Field, Record, fields_of, record_of};
pub use scoring::{SHIPPED_GRAMMAR, contact_grammar};
pub use span::{Pin, Span};
pub use suggest::{Suggestion, suggest_rules};
pub use synthetic::{invent, relayout};
pub use train::{Assessment, Training, retrain_rules, written_examples};
pub use tree::Tree;
