//! The side effects that `update` asks for, and their outcomes. `effect_runner` carries them out.

use std::ops::Range;
use std::path::PathBuf;

use cardfill::Record;
use cardfill::unstable::book::{Card, Entry, Likeness, Merge, SearchResults};
use cardfill::unstable::export::{Overwrite, Summary};

use super::export::ExportDialog;

pub enum Effect {
    Save(Box<SaveRequest>),
    Search { query: String, rows: Range<usize> },
    Delete { uid: String },
    Undelete(Box<Entry>),
    Export(Box<Export>),
    ReadClipboard,
    Copy(Record),
}

pub enum SaveRequest {
    /// As a new contact, unless the book seems to have the person.
    Checked(Card),
    New(Card),
    Over(Entry, Card),
    Merged(Merge),
}

pub struct Export {
    pub settings: ExportDialog,
    pub overwrite: Overwrite,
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
    PossibleDuplicate(Box<Merge>, Likeness),
    Found {
        first: usize,
        results: SearchResults,
    },
    Deleted(Option<Box<Entry>>),
    Undeleted(Box<Entry>),
    Exported(Summary, PathBuf),
    /// The export's file exists. This is a name that is free.
    FileExists(PathBuf),
    Pasted(String),
    Copied {
        is_certain: bool,
    },
    Failed(String),
}
