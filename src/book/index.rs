//! The tables that are derived from the entries: `listing` for searches, and `identities` for
//! finding the same person. They can be rebuilt at any time, which is how a book is upgraded.

use rusqlite::{Connection, params};
use uuid::Uuid;

use super::entry::{Card, Entry, Id, tag_key};
use super::error::BookResult;
use crate::contact::{Draft, Label, Record, fields_of};
use crate::export::display_name;
use crate::export::phone::{ascii_digits, dialled};
use crate::segment::identity;
use crate::text::fold;

/// `listing` is narrow and in the order of names, so that a search is one short scan.
pub const EMPTY_TABLES: &str = "
    DROP TABLE IF EXISTS listing;
    DROP TABLE IF EXISTS identities;
    CREATE TABLE listing (
        name TEXT NOT NULL, id INTEGER NOT NULL, company TEXT NOT NULL, words TEXT NOT NULL,
        PRIMARY KEY (name, id)
    ) WITHOUT ROWID;
    CREATE INDEX listing_by_id ON listing (id);
    CREATE TABLE identities (
        key TEXT NOT NULL, id INTEGER NOT NULL, PRIMARY KEY (key, id)
    ) WITHOUT ROWID;
    CREATE INDEX identities_by_id ON identities (id);";

pub fn add(database: &Connection, entry: &Entry) -> BookResult<()> {
    let record = &entry.card.record;
    let company = record.values(Label::Company).first().map(|name| folded(name));
    database.prepare_cached("INSERT INTO listing VALUES (?, ?, ?, ?)")?.execute(params![
        sort_name(record),
        entry.id,
        company.unwrap_or_default(),
        words(&entry.card)
    ])?;
    let mut add_key = database.prepare_cached("INSERT OR IGNORE INTO identities VALUES (?, ?)")?;
    let sources = entry.versions().flat_map(|card| source_keys(&card.draft));
    for key in identity::keys(record).into_iter().chain(sources) {
        add_key.execute(params![key, entry.id])?;
    }
    Ok(())
}

pub fn remove(database: &Connection, id: Id) -> BookResult<()> {
    database.prepare_cached("DELETE FROM listing WHERE id = ?")?.execute([id])?;
    database.prepare_cached("DELETE FROM identities WHERE id = ?")?.execute([id])?;
    Ok(())
}

/// Keys for where a draft came from: a hash of its text and sender, and its card's UID. They find
/// an entry again however it has been corrected since.
pub fn source_keys(draft: &Draft) -> impl Iterator<Item = String> {
    let sender = draft.sender.as_ref().map_or("", |sender| &sender.email);
    let hash = Uuid::new_v5(&Uuid::nil(), format!("{}\n{sender}", draft.text).as_bytes());
    let text = format!("text:{:x}", hash.as_u64_pair().0);
    std::iter::once(text).chain(draft.uid.as_ref().map(|uid| format!("uid:{uid}")))
}

/// `text` as a search compares it: folded, with ASCII digits.
pub fn folded(text: &str) -> String {
    fold(&ascii_digits(text))
}

/// A whole tag, as it stands among an entry's words. No folded word has a `#`.
pub fn tag_word(tag: &str) -> String {
    format!(" #{} ", tag_key(tag))
}

/// What a record is listed under: the surname and then the name as it is shown.
fn sort_name(record: &Record) -> String {
    let surname = record.values(Label::LastName).first().map(|name| folded(name) + " ");
    surname.unwrap_or_default() + &folded(&display_name(record))
}

/// What a query is compared with: each value and tag as one word, and the words of the notes.
fn words(Card { record, draft, .. }: &Card) -> String {
    let mut words = Vec::new();
    for field in fields_of(record) {
        let whole = folded(&field.value);
        if field.label.is_phone() {
            words.extend(Some(dialled(&field.value)).filter(|digits| *digits != whole));
        }
        words.push(whole);
    }
    // Chinese, Japanese and Korean names are typed surname first, with no space.
    if let ([last, ..], [first, ..]) =
        (&record.values(Label::LastName)[..], &record.values(Label::FirstName)[..])
    {
        words.extend(Some(folded(last) + &folded(first)).filter(|name| !name.is_ascii()));
    }
    words.extend(draft.notes.split_whitespace().map(folded));
    words.extend(draft.tags.iter().map(|tag| tag_word(tag) + &folded(tag)));
    words.join(" ")
}
