//! Chooses where contacts begin and end, with a semi-Markov CRF whose scores are boosted trees.
//!
//! | step | module |
//! | --- | --- |
//! | cut the lines into pieces, and parse each with the contact grammar | `piece`, `fields` |
//! | gather what the mail, table and tree CRFs and a page's elements propose | `analysis` |
//! | list the runs of pieces that could be a contact, and describe each | `features`, `captions` |
//! | score each run | `model` |
//! | sum over all ways to cut the text, and choose one | `lattice` |
//!
//! A piece that is in no run scores 0, so a run is chosen only if it beats leaving its pieces out.

mod analysis;
mod captions;
pub(crate) mod features;
mod fields;
pub(crate) mod lattice;
pub(crate) mod model;
mod piece;

pub use analysis::{Analysis, Medium};
pub use fields::{Fields, LIKELY, PieceParser};
pub use lattice::Cut;
pub use model::CutModel;
pub use piece::Piece;
