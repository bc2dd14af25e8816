//! The contact parser.

mod draft;
mod example;
mod label;
mod record;
mod span;

pub use draft::{Addition, Draft, Respelling, Sender};
pub use example::{Example, examples_from_markup, read_examples};
pub use label::{LABELS, Label};
pub use record::{Address, Field, Record, fields_of, record_of};
pub use span::{Pin, Span};
