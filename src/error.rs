//! The one error type that the library returns.

use std::fmt;
use std::path::Path;

/// Something that the caller can put right. Its text names the cause and the next step, and its
/// [`kind`](Error::kind) is for programs.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// What went wrong. Later releases may add kinds.
///
/// ```
/// use cardfill::{ErrorKind, Label, Parser, Pin};
///
/// let outside = Pin { start: 0, end: 99, label: Label::Company };
/// let error = Parser::new().parse_with_pins("Ann", &[outside]).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::InvalidPin);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be read or written.
    Io,
    /// The input is over one of the stated limits.
    TooLarge,
    /// A pin is empty or lies outside the text.
    InvalidPin,
    /// A name is not that of a [`Label`](crate::Label).
    UnknownLabel,
    /// A file is not a model, is a model for another task, or is damaged.
    InvalidModel,
    /// A file was written by a later release.
    NewerVersion,
    /// A model's own grammar has no parse for the text and its pins.
    NoParse,
    /// The input is malformed in some other way.
    InvalidInput,
}

/// A result whose error is [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// An error of the kind [`ErrorKind::InvalidInput`].
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Error::of_kind(ErrorKind::InvalidInput, message)
    }

    pub(crate) fn of_kind(kind: ErrorKind, message: impl Into<String>) -> Self {
        Error { kind, message: message.into() }
    }

    /// Says where the error arose: a file, a line or a record.
    pub(crate) fn at(self, place: impl fmt::Display) -> Self {
        Error::of_kind(self.kind, format!("{place}: {}", self.message))
    }

    pub(crate) fn unreadable(path: &Path, cause: &std::io::Error) -> Self {
        Error::of_kind(
            ErrorKind::Io,
            format!("cannot read {}: {cause}. Check the path and its permissions.", path.display()),
        )
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
