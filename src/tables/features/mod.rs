//! What the line labeller sees.
//!
//! | features | module |
//! | --- | --- |
//! | the paper's, and their conjunctions over neighbouring lines | [`paper`] |
//! | a line by itself: its shape, its opening, its kinds of word | `look`, `wording` |
//! | a line among its neighbours, its paragraph and the nearest rows | `page`, `context` |
//! | a line among the labels of a first pass, and a row under its section headers | `sketch`, `outline` |
//!
//! No feature names a word of the text beyond the closed lists in `wording`, so a model holds
//! nothing that identifies a person.

mod bag;
mod context;
mod look;
mod outline;
pub(crate) mod page;
pub mod paper;
pub(crate) mod sketch;
mod wording;

pub use page::Page;
pub use sketch::rough;
