//! Headed pages, on which the heading above a phone number or an e-mail address says whose it is.
//! After Tang, Hong, Li and Liang's tree-structured conditional random fields.
//!
//! | step | module |
//! | --- | --- |
//! | read each line's indentation, numbering, key and style | `page` |
//! | list the hierarchies that the lines may have | `hierarchy` |
//! | find the values on each line, which become the vertices | `words`, `values` |
//! | label the vertices under each hierarchy, and keep the likeliest | `features`, `scheme`, `model` |
//! | square the labels of a contact page with its layout | `reconcile` |
//! | gather the values of each [`Owner`] | `owners` |
//!
//! [`SectionTraining`] makes a [`SectionModel`] from [`Document`]s and from the pages of `invent`,
//! and [`Scores`] measures one.

mod document;
mod features;
mod hierarchy;
mod invent;
mod measure;
mod model;
mod owners;
mod page;
mod reconcile;
mod scheme;
mod train;
mod values;
mod words;

pub use document::{Document, Mark, documents_from_jsonl};
pub use hierarchy::{MAX_DEPTH, may_be_headed};
pub use invent::{invent_page, invent_record};
pub use measure::{Scores, find_spans};
pub use model::{Edges, Labelled, Method, SectionModel};
pub use owners::{Owner, Value};
pub use page::MAX_LINES;
pub use train::SectionTraining;
