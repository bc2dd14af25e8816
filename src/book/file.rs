//! Creates, recognises, checks and upgrades a book's file.
//!
//! The book uses SQLite's rollback journal, not its write-ahead log. At rest it is then one file,
//! which can be copied for a backup and read in a read-only folder.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::Duration;

use rusqlite::{Connection, OpenFlags, Transaction, TransactionBehavior};

use super::error::{BookError, BookResult};
use super::rows;
use crate::export::{create_private_folder, private_file};
use crate::{Error, Result};

/// `CrdF`, in the file's header.
const APPLICATION_ID: i32 = 0x4372_6446;
/// Raise it with any change to the tables, to a card's JSON or to the derived keys.
///
/// Format 2 added notes, tags and extras to a card, and the table `imports`, and changed the derived
/// tables. A card of format 1 is a valid card of format 2.
pub const FORMAT: i32 = 2;
/// How long to wait for another copy to finish its save.
const BUSY_TIMEOUT: Duration = Duration::from_secs(15);
/// The most memory for pages. With less, a large import writes each page of the indexes many times.
const CACHE_KIB: i32 = 64 << 10;
/// More than an import uses for each contact.
const CACHED_STATEMENTS: usize = 32;
/// A larger book takes too long to check at every start. Its damage shows when it is reached.
const MAX_CHECKED_BYTES: u64 = 8 << 20;

/// The tables that every format has.
const TABLES: &str = "
    CREATE TABLE contacts (
        id INTEGER PRIMARY KEY,
        uid TEXT NOT NULL UNIQUE,
        revision INTEGER NOT NULL,
        has_pins INTEGER NOT NULL,
        card TEXT NOT NULL,
        earlier TEXT NOT NULL
    );
    CREATE INDEX corrected ON contacts (revision) WHERE has_pins;
    CREATE TABLE clock (revision INTEGER NOT NULL, forgotten INTEGER NOT NULL DEFAULT 0);
    INSERT INTO clock (revision) VALUES (0);";

/// What `import --undo` needs: each entry that an import changed, with the revision that it left
/// and the JSON of the entry before, which is null if the import added it.
const IMPORTS_TABLE: &str = "
    CREATE TABLE imports (
        id INTEGER NOT NULL, import INTEGER NOT NULL, revision INTEGER NOT NULL, before TEXT,
        PRIMARY KEY (id, import)
    ) WITHOUT ROWID;";

/// Where the book is unless the user names another.
pub fn default_path() -> Result<PathBuf> {
    let folder = dirs::data_dir().ok_or_else(|| {
        Error::of_kind(
            crate::ErrorKind::Io,
            "cannot find your data folder. Name a book with --book or CARDFILL_BOOK.",
        )
    })?;
    Ok(folder.join("cardfill").join("book.sqlite"))
}

/// The path of something that belongs to the book at `book`, such as `book.sqlite.unsaved`.
pub fn beside(book: &Path, ending: &str) -> PathBuf {
    let mut path = book.as_os_str().to_owned();
    path.push(ending);
    path.into()
}

pub fn remove_if_present(path: &Path) -> io::Result<()> {
    match fs::remove_file(path) {
        Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(()),
        removed => removed,
    }
}

/// Opens the book to work on it, and creates it if there is none.
pub fn open_or_create(path: &Path) -> BookResult<Connection> {
    if !path.try_exists()? {
        if let Some(folder) = path.parent() {
            create_private_folder(folder)?;
        }
        // SQLite would make the file readable by everyone. Its journal inherits this mode.
        match private_file().create_new(true).open(path) {
            Err(cause) if cause.kind() != ErrorKind::AlreadyExists => return Err(cause.into()),
            _ => {}
        }
    }
    let database = connect(path)?;
    if !has_tables(&database, path)? {
        let transaction = Transaction::new_unchecked(&database, TransactionBehavior::Immediate)?;
        // Another copy may have got there first.
        if fs::metadata(path)?.len() == 0 {
            create_tables(&transaction)?;
            // An empty file from `touch` or the like has the usual, open mode.
            #[cfg(unix)]
            fs::set_permissions(path, std::os::unix::fs::PermissionsExt::from_mode(0o600))?;
        }
        format_of(&transaction)?;
        transaction.commit()?;
    } else if fs::metadata(path)?.len() <= MAX_CHECKED_BYTES {
        let report: String = database.query_row("PRAGMA quick_check(1)", [], |row| row.get(0))?;
        if report != "ok" {
            return Err(BookError::Damaged(report.lines().last().unwrap_or_default().into()));
        }
    }
    Ok(database)
}

/// Opens the book if there is one. It is not checked, so what is sound in it can still be read.
pub fn open_existing(path: &Path) -> BookResult<Option<Connection>> {
    if !path.try_exists()? {
        return Ok(None);
    }
    let database = connect(path)?;
    Ok(has_tables(&database, path)?.then_some(database))
}

/// Opens a book that SQLite refuses, to read what is left of it.
pub fn open_damaged(path: &Path) -> BookResult<Connection> {
    let database =
        Connection::open_with_flags(std::path::absolute(path)?, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
    // This is SQLite's switch for reading a file that is shorter than its header says.
    database.pragma_update(None, "writable_schema", true)?;
    format_of(&database)?;
    Ok(database)
}

/// An empty book that is in no file.
pub fn in_memory() -> BookResult<Connection> {
    let database = Connection::open_in_memory()?;
    create_tables(&database)?;
    Ok(database)
}

/// A new book is made as an old one is upgraded, so the two cannot differ.
fn create_tables(database: &Connection) -> BookResult<()> {
    database.pragma_update(None, "application_id", APPLICATION_ID)?;
    database.pragma_update(None, "user_version", 1)?;
    database.execute_batch(TABLES)?;
    upgrade(database)
}

/// Brings the book to the present format. Call it within a transaction: SQLite's journal then makes
/// the upgrade atomic, the format's number included. No row of `contacts` is rewritten.
pub fn upgrade(database: &Connection) -> BookResult<()> {
    if format_of(database)? < FORMAT {
        database.execute_batch(IMPORTS_TABLE)?;
        rows::rebuild_index(database)?;
        database.pragma_update(None, "user_version", FORMAT)?;
    }
    Ok(())
}

fn connect(path: &Path) -> BookResult<Connection> {
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is a folder or a device, not a file").into());
    }
    // An absolute path is never one of SQLite's special names, `:memory:` and `file:...`.
    // Even a reader asks for write access, to roll back a save that a crash cut short.
    let flags = OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    let database = Connection::open_with_flags(std::path::absolute(path)?, flags)?;
    database.busy_timeout(BUSY_TIMEOUT)?;
    database.execute_batch(
        "PRAGMA synchronous = EXTRA; PRAGMA fullfsync = ON; PRAGMA secure_delete = ON;",
    )?;
    database.pragma_update(None, "cache_size", -CACHE_KIB)?;
    database.set_prepared_statement_cache_capacity(CACHED_STATEMENTS);
    Ok(database)
}

/// False for an empty file, and an error for anything but a book that this release can read.
fn has_tables(database: &Connection, path: &Path) -> BookResult<bool> {
    // The lock keeps another copy from creating the tables between the two looks.
    let reading = database.unchecked_transaction()?;
    match format_of(&reading) {
        Err(BookError::NotABook) if fs::metadata(path)?.len() == 0 => Ok(false),
        checked => checked.map(|_| true),
    }
}

/// The book's format, if this release can read it.
///
/// Every transaction checks this again, since a newer copy may have upgraded the book meanwhile.
pub fn format_of(database: &Connection) -> BookResult<i32> {
    let header = |name| database.pragma_query_value(None, name, |row| row.get::<_, i32>(0));
    match (header("application_id")?, header("user_version")?) {
        (APPLICATION_ID, found @ 1..=FORMAT) => Ok(found),
        (APPLICATION_ID, found) if found > FORMAT => Err(BookError::Newer { found, known: FORMAT }),
        _ => Err(BookError::NotABook),
    }
}
