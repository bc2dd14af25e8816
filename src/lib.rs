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

// Without the program, nothing uses the training half of the shared modules.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod chart;
mod contact;
mod entities;
mod error;
mod grammar;
mod learn;
mod lexicon;
mod parallel;
mod text;

#[cfg(feature = "cli")]
mod annotate;
#[cfg(feature = "cli")]
mod book;
#[cfg(feature = "cli")]
mod eval;
#[cfg(feature = "cli")]
mod export;
#[cfg(feature = "cli")]
mod input;
#[cfg(feature = "cli")]
mod mail;
#[cfg(feature = "cli")]
mod sections;
#[cfg(feature = "cli")]
mod segment;
#[cfg(feature = "cli")]
mod synth;
#[cfg(feature = "cli")]
mod tables;
#[cfg(feature = "cli")]
mod train;

pub use contact::{Address, Label, Parse, Parser, Pin, Record, Span};
pub use error::{Error, ErrorKind, Result};

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod unstable;
