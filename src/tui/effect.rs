//! The side effects that `update` asks for, and their outcomes. `effect_runner` carries them out.

use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use cardfill::Record;
use cardfill::unstable::book::{Card, Change, Entry, Id, Matches, Merge, Order};
use cardfill::unstable::export::{Overwrite, Summary};
use cardfill::unstable::segment::PasteContents;

use super::action::Action;
use super::export::ExportDialog;
use super::notes::NoteEdit;
use super::state::MergeOffer;

pub enum Effect {
    /// Saves the contact on the screen.
    Save(Box<SaveRequest>),
    /// Saves those of these items that need no decision.
    SaveAll(Vec<ItemToSave>),
    /// Changes the book from its own screen. The text reports it.
    Edit(Box<BookEdit>, String),
    /// Reverts a change, for [`Action::Undo`] or [`Action::Redo`].
    Revert(Rc<Change>, Action),
    Search {
        query: String,
        order: Order,
        only_duplicates: bool,
    },
    Load(Vec<Id>),
    OfferMerge(Vec<Id>),
    Export(Box<Export>),
    /// Reads the files that a paste names, if they exist. Each list is one way to read the paste.
    Open {
        paste: String,
        paths: Vec<Vec<PathBuf>>,
    },
    ReadClipboard,
    Copy(Record),
}

pub enum SaveRequest {
    /// As a new contact, unless the book seems to have the person.
    Checked(Card),
    New(Card),
    Over(Arc<Entry>, Card),
    Merged(Box<Merge>),
}

pub struct ItemToSave {
    /// Its place in the queue.
    pub at: usize,
    pub entry: Option<Arc<Entry>>,
    pub card: Card,
}

pub enum BookEdit {
    Delete(Vec<Id>),
    Notes(Vec<Id>, NoteEdit),
    Merge(Merge),
    Update(Entry, Card),
}

pub struct Export {
    pub settings: ExportDialog,
    pub overwrite: Overwrite,
    /// The entries that come first. Nothing stands for the whole book.
    pub ids: Option<Vec<Id>>,
    /// Further contacts. One with an entry stands in for that entry of the book.
    pub cards: Vec<(Option<Arc<Entry>>, Card)>,
}

pub enum Outcome {
    Saved {
        entry: Arc<Entry>,
        verb: &'static str,
        change: Change,
    },
    /// The items that were saved with their entries, and those that may be someone in the book.
    SavedAll {
        saved: Vec<(usize, Arc<Entry>)>,
        merged: usize,
        conflicts: Vec<usize>,
        change: Change,
    },
    PossibleDuplicate(Box<MergeOffer>),
    Edited(Change, String),
    /// It holds the change that takes the reverting back.
    Reverted(Change, Action),
    Found(Matches, Option<Vec<Vec<Id>>>),
    Loaded(Vec<Entry>),
    Exported(Summary, PathBuf),
    /// The export's file exists. This is a name that is free.
    FileExists(PathBuf),
    Opened(PasteContents),
    /// A paste that looked like a path is not one.
    NotAFile(String),
    Pasted(String),
    Copied {
        is_certain: bool,
    },
    Failed(String),
}
