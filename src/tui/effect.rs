//! What `update` asks of the world, and what it hears back. The [`Desk`](super::desk::Desk) stands
//! between the two.

use std::ops::Range;
use std::path::PathBuf;

use cardfill::Record;
use cardfill::unstable::book::{Card, Entry, Likeness, Merge, Page};
use cardfill::unstable::export::Summary;

use super::export::Settings;

pub enum Effect {
    Save(Box<Saving>),
    Search { query: String, rows: Range<usize> },
    Delete { uid: String },
    Undelete(Box<Entry>),
    Export(Box<Export>),
    ReadClipboard,
    Copy(Record),
}

pub enum Saving {
    /// As a new contact, unless the book seems to have the person.
    Checked(Card),
    New(Card),
    Over(Entry, Card),
    Merged(Merge),
}

pub struct Export {
    pub settings: Settings,
    pub may_overwrite: bool,
    /// The search whose matches come first. An empty one matches the whole book.
    pub from_book: Option<String>,
    /// Further contacts. One with a UID stands in for that entry of the book.
    pub cards: Vec<(Option<String>, Card)>,
}

pub enum Outcome {
    Saved {
        entry: Box<Entry>,
        verb: &'static str,
    },
    Alike(Box<Merge>, Likeness),
    Found {
        first: usize,
        page: Page,
    },
    Deleted(Option<Box<Entry>>),
    Undeleted(Box<Entry>),
    Exported(Summary, PathBuf),
    /// The export's file exists. This is a name that is free.
    InTheWay(PathBuf),
    Pasted(String),
    Copied {
        is_certain: bool,
    },
    Failed(String),
}
