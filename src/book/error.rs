//! What can go wrong with a book, and how to say so.

use std::io::{self, ErrorKind};
use std::path::Path;

use rusqlite::ErrorCode;

use crate::Error;

pub type BookResult<T> = Result<T, BookError>;

#[derive(Debug)]
pub enum BookError {
    NotABook,
    Newer { found: i32, known: i32 },
    Damaged(String),
    Full(String),
    Forbidden(String),
    Busy,
    Other(String),
}

impl From<rusqlite::Error> for BookError {
    fn from(error: rusqlite::Error) -> BookError {
        let cause = error.to_string();
        match error.sqlite_error_code() {
            Some(ErrorCode::NotADatabase) => BookError::NotABook,
            // Beyond a quota or a limit on file size, SQLite reports only a failed write.
            Some(ErrorCode::DiskFull | ErrorCode::SystemIoFailure) => BookError::Full(cause),
            Some(ErrorCode::ReadOnly | ErrorCode::CannotOpen | ErrorCode::PermissionDenied) => {
                BookError::Forbidden(cause)
            }
            Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => BookError::Busy,
            // The rest are missing tables, broken constraints and values of the wrong type.
            _ => BookError::Damaged(cause),
        }
    }
}

impl From<serde_json::Error> for BookError {
    fn from(error: serde_json::Error) -> BookError {
        BookError::Damaged(format!("a contact is unreadable: {error}"))
    }
}

impl From<io::Error> for BookError {
    fn from(error: io::Error) -> BookError {
        let cause = error.to_string();
        match error.kind() {
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded => BookError::Full(cause),
            ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => {
                BookError::Forbidden(cause)
            }
            _ => BookError::Other(cause),
        }
    }
}

impl BookError {
    /// The cause comes first and the path last, because a status line may cut the message short.
    pub fn with_advice(self, book: &Path) -> Error {
        let kind = match self {
            BookError::NotABook | BookError::Damaged(_) => crate::ErrorKind::InvalidInput,
            BookError::Newer { .. } => crate::ErrorKind::NewerVersion,
            _ => crate::ErrorKind::Io,
        };
        let advice = match self {
            BookError::NotABook => "the file is not a cardfill contact book, or is damaged, and was left untouched. Restore a backup, or name another book with --book.".into(),
            BookError::Newer { found, known } => format!("the book is from a newer cardfill (format {found}; this one reads {known}) and was left untouched. Upgrade cardfill, or name another book with --book."),
            BookError::Damaged(cause) => format!("the book is damaged and was left untouched ({cause}). `cardfill export -o rescued.json` writes what can be read. Restore a backup, or name another book with --book."),
            BookError::Full(cause) => format!("the disk is full or failing ({cause}). The book is as it was: free some space and try again."),
            BookError::Forbidden(cause) => format!("the book or its folder is read-only or not yours ({cause}). Check their permissions, or name another book with --book."),
            BookError::Busy => "another program has locked the book. Let it finish, and try again.".into(),
            BookError::Other(cause) => format!("cannot open the book: {cause}. Check the path, or name another book with --book."),
        };
        Error::of_kind(kind, format!("{advice} Book: {}", book.display()))
    }
}
