//! Turns an e-mail signature, or any other contact text, into a filled form.
//!
//! A [`Parser`] labels a text. A [`Pin`] corrects one word, and the fix spreads to the rest:
//!
//! ```
//! use cardfill::{Label, Parser, Pin};
//!
//! let (parser, text) = (Parser::new(), "Mavis Wood\n555-0100");
//! assert_eq!(parser.parse(text)?.record.values(Label::FirstName), ["Mavis"]);
//!
//! let pin = Pin { start: 0, end: 5, label: Label::Company };
//! let record = parser.parse_with_pins(text, &[pin])?.record;
//! assert_eq!(record.values(Label::Company), ["Mavis Wood"]);
//! assert_eq!(record.values(Label::WorkPhone), ["555-0100"]);
//! # Ok::<(), cardfill::Error>(())
//! ```

mod annotate;
mod book;
mod chart;
mod contact;
mod entities;
mod error;
mod export;
mod grammar;
mod intake;
mod learn;
mod lexicon;
mod sections;
mod tables;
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
    pub mod entities {
        pub use crate::entities::*;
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
    pub mod sections {
        pub use crate::sections::*;
    }
    pub mod tables {
        pub use crate::tables::*;
    }
    pub mod text {
        pub use crate::text::*;
    }
}
