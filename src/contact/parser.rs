//! The library's entry point.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use super::{Draft, Model, Pin, Reader, Reading, Record, Span};
use crate::Result;
use crate::learn::read_model_file;

static SHIPPED: LazyLock<Arc<Model>> = LazyLock::new(|| {
    Arc::new(
        Model::from_bytes(include_bytes!("../../assets/contacts.model"))
            .expect("the shipped model is sound"),
    )
});

/// Parses contact text. It is cheap to clone and can be shared between threads.
#[derive(Clone)]
pub struct Parser {
    pub(crate) model: Arc<Model>,
}

/// What a [`Parser`] found in a text.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Parse {
    /// The values in the order of the text. Tokens outside them are labelled `none`.
    pub spans: Vec<Span>,
    /// The filled form.
    pub record: Record,
}

impl Parse {
    pub(crate) fn of(reading: Reading) -> Parse {
        Parse { spans: reading.spans, record: reading.record }
    }
}

impl Parser {
    /// A parser with the model that is built into the library.
    pub fn new() -> Parser {
        Parser { model: Arc::clone(&SHIPPED) }
    }

    /// A parser with a model that `cardfill train contacts` wrote.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is damaged, or is from a newer release.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Parser> {
        let model = read_model_file(path.as_ref(), Model::from_bytes)?;
        Ok(Parser { model: Arc::new(model) })
    }

    /// Parses the text of one contact.
    ///
    /// # Errors
    ///
    /// If the text has more than 2,000 tokens or 200,000 bytes.
    pub fn parse(&self, text: &str) -> Result<Parse> {
        self.parse_with_pins(text, &[])
    }

    /// The best parse in which every pinned token has its pin's label.
    ///
    /// # Errors
    ///
    /// As for [`Parser::parse`], and if a pin is empty or lies outside the text.
    pub fn parse_with_pins(&self, text: &str, pins: &[Pin]) -> Result<Parse> {
        let reading =
            Reader::new(self.clone()).read(&Draft { pins: pins.to_vec(), ..Draft::new(text) })?;
        Ok(Parse::of(reading))
    }
}

impl Default for Parser {
    fn default() -> Parser {
        Parser::new()
    }
}

impl std::fmt::Debug for Parser {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Parser").finish_non_exhaustive()
    }
}
