//! Reads and writes the rows of `contacts`, and keeps the derived tables in step with them.

use rusqlite::{Connection, Params, params};

use super::entry::{Entry, Id};
use super::error::BookResult;
use super::index;

/// The entries that meet an SQL `condition`. Values go in `values`, never in the condition.
pub fn select(
    database: &Connection,
    condition: &'static str,
    values: impl Params,
) -> BookResult<Vec<Entry>> {
    let query = format!("SELECT id, uid, revision, card, earlier FROM contacts WHERE {condition}");
    let mut statement = database.prepare_cached(&query)?;
    let entries = statement.query_and_then(values, |row| {
        Ok(Entry {
            id: row.get(0)?,
            uid: row.get(1)?,
            revision: row.get(2)?,
            card: serde_json::from_str(&row.get::<_, String>(3)?)?,
            earlier: serde_json::from_str(&row.get::<_, String>(4)?)?,
        })
    })?;
    entries.collect()
}

pub fn get(database: &Connection, id: Id) -> BookResult<Option<Entry>> {
    Ok(select(database, "id = ?", [id])?.pop())
}

pub fn next_revision(database: &Connection) -> BookResult<i64> {
    database.prepare_cached("UPDATE clock SET revision = revision + 1")?.execute([])?;
    Ok(database.prepare_cached("SELECT revision FROM clock")?.query_row([], |row| row.get(0))?)
}

pub fn insert(database: &Connection, entry: &Entry) -> BookResult<()> {
    let Entry { id, uid, revision, card, earlier } = entry;
    let has_pins = entry.versions().any(|card| !card.draft.pins.is_empty());
    let json = (serde_json::to_string(card)?, serde_json::to_string(earlier)?);
    database
        .prepare_cached("INSERT INTO contacts VALUES (?, ?, ?, ?, ?, ?)")?
        .execute(params![id, uid, revision, has_pins, json.0, json.1])?;
    index::add(database, entry)
}

pub fn remove(database: &Connection, id: Id) -> BookResult<()> {
    database.prepare_cached("DELETE FROM contacts WHERE id = ?")?.execute([id])?;
    index::remove(database, id)
}

/// Builds the derived tables anew. An entry whose JSON is unreadable stays, but is not listed.
pub fn rebuild_index(database: &Connection) -> BookResult<()> {
    database.execute_batch(index::EMPTY_TABLES)?;
    let mut statement = database.prepare("SELECT id, card, earlier, uid FROM contacts")?;
    let mut rows = statement.query([])?;
    while let Some(row) = rows.next()? {
        let (card, earlier): (String, String) = (row.get(1)?, row.get(2)?);
        if let (Ok(card), Ok(earlier)) =
            (serde_json::from_str(&card), serde_json::from_str(&earlier))
        {
            let entry = Entry { id: row.get(0)?, uid: row.get(3)?, revision: 0, card, earlier };
            index::add(database, &entry)?;
        }
    }
    Ok(())
}
