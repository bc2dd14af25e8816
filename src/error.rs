//! The one error type that the library returns.

use std::fmt;
use std::path::Path;

/// Something that the caller can put right. Its text names the cause and the next step.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    message: String,
}

/// A result whose error is [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Error { message: message.into() }
    }

    /// Says where the error arose: a file, a line or a record.
    pub(crate) fn at(self, place: impl fmt::Display) -> Self {
        Error::new(format!("{place}: {}", self.message))
    }

    pub(crate) fn unreadable(path: &Path, cause: &std::io::Error) -> Self {
        Error::new(format!(
            "cannot read {}: {cause}. Check the path and its permissions.",
            path.display()
        ))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
