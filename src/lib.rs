//! Turns an e-mail signature, or any other contact text, into a filled form.

mod annotate;
mod book;
mod chart;
mod contact;
mod error;
mod export;
mod grammar;
mod intake;
mod learn;
mod lexicon;
mod text;

pub use contact::{Address, Label, Parse, Parser, Pin, Record, Span};
pub use error::{Error, Result};

/// What the `cardfill` program, its tests and its benchmarks use beyond the API above.
///
/// Nothing here is part of the API: it may change in any release.
#[doc(hidden)]
pub mod unstable {
    pub mod annotate {
        pub use crate::annotate::*;
    }
    pub mod book {
        pub use crate::book::*;
    }
    pub mod export {
        pub use crate::export::*;
    }
    pub mod contact {
        pub use crate::contact::*;
    }
    pub mod chart {
        pub use crate::chart::*;
    }
    pub mod grammar {
        pub use crate::grammar::*;
    }
    pub mod intake {
        pub use crate::intake::*;
    }
    pub mod learn {
        pub use crate::learn::*;
    }
    pub mod lexicon {
        pub use crate::lexicon::*;
    }
    pub mod text {
        pub use crate::text::*;
    }
}
