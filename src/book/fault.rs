//! What can go wrong with a book, and how to say so.

use std::io::{self, ErrorKind};
use std::path::Path;

use rusqlite::ErrorCode;

use crate::Error;

pub type Attempt<T> = Result<T, Fault>;

#[derive(Debug)]
pub enum Fault {
    NotABook,
    Newer { found: i32, known: i32 },
    Damaged(String),
    Full(String),
    Forbidden(String),
    Busy,
    Other(String),
}

impl From<rusqlite::Error> for Fault {
    fn from(error: rusqlite::Error) -> Fault {
        let cause = error.to_string();
        match error.sqlite_error_code() {
            Some(ErrorCode::NotADatabase) => Fault::NotABook,
            // Beyond a quota or a limit on file size, SQLite reports only a failed write.
            Some(ErrorCode::DiskFull | ErrorCode::SystemIoFailure) => Fault::Full(cause),
            Some(ErrorCode::ReadOnly | ErrorCode::CannotOpen | ErrorCode::PermissionDenied) => {
                Fault::Forbidden(cause)
            }
            Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => Fault::Busy,
            // The rest are missing tables, broken constraints and values of the wrong type.
            _ => Fault::Damaged(cause),
        }
    }
}

impl From<serde_json::Error> for Fault {
    fn from(error: serde_json::Error) -> Fault {
        Fault::Damaged(format!("a contact is unreadable: {error}"))
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Fault {
        let cause = error.to_string();
        match error.kind() {
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded => Fault::Full(cause),
            ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => Fault::Forbidden(cause),
            _ => Fault::Other(cause),
        }
    }
}

impl Fault {
    /// The cause comes first and the path last, because a status line may cut the message short.
    pub fn explain(self, book: &Path) -> Error {
        let advice = match self {
            Fault::NotABook => "the file is not a cardfill contact book, or is damaged, and was left untouched. Restore a backup, or name another book with --book.".into(),
            Fault::Newer { found, known } => format!("the book is from a newer cardfill (format {found}; this one reads {known}) and was left untouched. Upgrade cardfill, or name another book with --book."),
            Fault::Damaged(cause) => format!("the book is damaged and was left untouched ({cause}). Restore a backup, or name another book with --book."),
            Fault::Full(cause) => format!("the disk is full or failing ({cause}). The book is as it was: free some space and try again."),
            Fault::Forbidden(cause) => format!("the book or its folder is read-only or not yours ({cause}). Check their permissions, or name another book with --book."),
            Fault::Busy => "another program has locked the book. Let it finish, and try again.".into(),
            Fault::Other(cause) => format!("cannot open the book: {cause}. Check the path, or name another book with --book."),
        };
        Error::new(format!("{advice} Book: {}", book.display()))
    }
}
