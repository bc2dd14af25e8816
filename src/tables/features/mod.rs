//! What the line labeller sees.
//!
//! | features | module |
//! | --- | --- |
//! | the paper's, and their conjunctions over neighbouring lines | [`paper`] |
//! | a line by itself: its shape, its opening, its kinds of word | `profile`, `wording` |
//! | a line among its neighbours, its paragraph and the nearest rows | `layout`, `context` |
//! | a line among the labels of a first pass, and a row under its section headers | `first_pass`, `outline` |
//!
//! No feature names a word of the text beyond the closed lists in `wording`, so a model holds
//! nothing that identifies a person.

mod bag;
mod context;
pub(crate) mod first_pass;
pub(crate) mod layout;
mod outline;
pub mod paper;
mod profile;
mod wording;

pub use first_pass::rough;
pub use layout::TextLayout;
