//! Named entities in Bengali, Hindi, Odia, Telugu and Urdu, by a chain CRF with gazetteers.
//!
//! A [`Tagger`] takes [`Sentence`]s through these steps:
//!
//! | step | module |
//! | --- | --- |
//! | cut running text into sentences, or read a labelled file | `prose`, `corpus`, `ssf` |
//! | tell the [`Language`] from the script | `language` |
//! | normalise each word and look it up | `word`, `gazetteer`, `glossary`, `classes` |
//! | name its features and run the chain | `roles`, `features`, `model` |
//! | choose the maximal entities from the chain's marginals | `spans` |
//! | find the entities inside them by rule | `roads`, `nesting` |
//!
//! `train::entities` makes a [`Model`], and `eval::entities` scores what was found.

mod classes;
mod corpus;
pub(crate) mod features;
mod gazetteer;
pub(crate) mod glossary;
mod language;
pub(crate) mod model;
mod nesting;
mod prose;
mod roads;
mod roles;
mod sentence;
pub(crate) mod spans;
mod ssf;
mod tag;
mod tagger;
pub(crate) mod word;

pub use corpus::{CorpusFormat, read_corpus};
pub use language::{Language, Letters};
pub use model::Model;
pub use prose::Prose;
pub use sentence::{Entity, Sentence};
pub use spans::Marginals;
pub use tag::Tag;
pub use tagger::{Tagged, Tagger};
