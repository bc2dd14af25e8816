//! Headed pages, on which the heading above a phone number or an e-mail address says whose it is.
//! After Tang, Hong, Li and Liang's tree-structured conditional random fields.
//!
//! | step | module |
//! | --- | --- |
//! | read each line's indentation, numbering, key and style | `layout` |
//! | list the hierarchies that the lines may have | `hierarchy` |
//! | find the values on each line, which become the vertices | `words`, `values` |
//! | label the vertices under each hierarchy, and keep the likeliest | `features`, `scheme`, `model` |
//! | correct the labels that contradict a contact page's layout | `reconcile` |
//! | gather the values of each [`Owner`] | `owners` |
//!
//! `train::sections` makes a [`SectionModel`] from [`Document`]s and from the pages of
//! `synth::sections`, and `eval::sections` measures one.

mod document;
pub(crate) mod features;
pub(crate) mod hierarchy;
pub(crate) mod layout;
pub(crate) mod model;
mod owners;
mod reconcile;
pub(crate) mod scheme;
pub(crate) mod values;
pub(crate) mod words;

pub use document::{Document, Mark, documents_from_jsonl};
pub use hierarchy::{MAX_DEPTH, may_be_headed};
pub use layout::MAX_LINES;
pub use model::{Edges, Method, SectionModel};
pub use owners::{Owner, Value};
