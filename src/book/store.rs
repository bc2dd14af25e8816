//! Opens the book, and runs transactions on it.
//!
//! No lock outlives a call, so an export into a stalled pipe never holds up another copy's save.

use std::path::{Path, PathBuf};

use rusqlite::{Connection, Transaction, TransactionBehavior};

use super::entry::{Entry, Id};
use super::error::{BookError, BookResult};
use super::{file, rows};
use crate::{Error, Result};

/// An open contact book.
#[derive(Debug)]
pub struct Book {
    database: Connection,
    path: PathBuf,
    /// Why the file could be opened only for a rescue.
    pub(super) damage: Option<Error>,
}

impl Book {
    /// Opens the book at `path` to work on it. It is created on first use, and upgraded if it is of
    /// an earlier format and can be written.
    pub fn open(path: &Path) -> Result<Book> {
        let book = Book::new(file::open_or_create(path), path)?;
        if book.read(file::format_of)? < file::FORMAT {
            // An old book can be read as it is. The next save tries again, and reports the cause.
            let _ = book.write(|_| Ok(()));
        }
        Ok(book)
    }

    /// Opens the book at `path` if there is one. It creates and upgrades nothing, and opens a
    /// damaged book as far as it can.
    pub fn open_existing(path: &Path) -> Result<Option<Book>> {
        match file::open_existing(path) {
            Err(error @ BookError::Damaged(_)) => {
                let damage = error.with_advice(path);
                let book = Book::new(file::open_damaged(path), path).map_err(|_| damage.clone())?;
                Ok(Some(Book { damage: Some(damage), ..book }))
            }
            opened => opened.transpose().map(|database| Book::new(database, path)).transpose(),
        }
    }

    /// An empty book that is never stored, to stand in for one that does not exist yet.
    pub fn in_memory(path: &Path) -> Result<Book> {
        Book::new(file::in_memory(), path)
    }

    fn new(database: BookResult<Connection>, path: &Path) -> Result<Book> {
        let database = database.map_err(|error| error.with_advice(path))?;
        Ok(Book { database, path: path.into(), damage: None })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Refuses to let an export replace the book at `book`, by whatever name.
    pub fn protect(book: &Path, output: &Path) -> Result<()> {
        match (book.canonicalize(), output.canonicalize()) {
            (Ok(book), Ok(same)) if book == same => Err(Error::new(format!(
                "{} is the book itself. Choose another name.",
                output.display()
            ))),
            _ => Ok(()),
        }
    }

    /// The entries with these numbers, in this order. One that has been deleted is left out.
    pub fn get(&self, ids: &[Id]) -> Result<Vec<Entry>> {
        self.read(|database| {
            ids.iter().filter_map(|&id| rows::get(database, id).transpose()).collect()
        })
    }

    pub fn count(&self) -> Result<usize> {
        self.read(|database| {
            let count: u32 =
                database.query_row("SELECT count(*) FROM contacts", [], |row| row.get(0))?;
            Ok(count as usize)
        })
    }

    /// Runs `job` on one unchanging state of the book, which may be of an earlier format.
    pub(super) fn read<T>(&self, job: impl FnOnce(&Connection) -> BookResult<T>) -> Result<T> {
        let attempt = || {
            let transaction = self.database.unchecked_transaction()?;
            file::format_of(&transaction)?;
            job(&transaction)
        };
        self.with_advice(attempt())
    }

    /// Runs `job` as one transaction, which is on the disk when this returns.
    pub(super) fn write<T>(&self, job: impl FnOnce(&Connection) -> BookResult<T>) -> Result<T> {
        let transaction = self.begin()?;
        let outcome = self.with_advice(job(&transaction))?;
        self.with_advice(transaction.commit())?;
        Ok(outcome)
    }

    /// Starts a transaction on the present format. Dropping it undoes it, the upgrade included.
    pub(super) fn begin(&self) -> Result<Transaction<'_>> {
        self.damage.clone().map_or(Ok(()), Err)?;
        // SQLite cannot wait for the write lock in the middle of a transaction, so it is taken now.
        let transaction =
            Transaction::new_unchecked(&self.database, TransactionBehavior::Immediate);
        let transaction = self.with_advice(transaction)?;
        self.with_advice(file::upgrade(&transaction))?;
        Ok(transaction)
    }

    pub(super) fn with_advice<T>(
        &self,
        outcome: std::result::Result<T, impl Into<BookError>>,
    ) -> Result<T> {
        outcome.map_err(|error| error.into().with_advice(&self.path))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::book::Card;
    use crate::contact::Draft;

    #[test]
    fn a_save_that_finds_no_room_says_so_and_works_once_there_is() {
        let folder = tempfile::tempdir().unwrap();
        let book = Book::open(&folder.path().join("book")).unwrap();
        let card = Card { draft: Draft::new("x".repeat(50_000)), ..Card::default() };
        book.database.pragma_update(None, "max_page_count", 1).unwrap();
        let error = book.save(&card).unwrap_err().to_string();
        assert!(error.contains("disk is full") && error.contains("free some space"), "{error}");
        book.database.pragma_update(None, "max_page_count", 1000).unwrap();
        book.save(&card).unwrap();
        assert_eq!(book.count(), Ok(1));
    }
}
