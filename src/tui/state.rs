//! Everything that the form knows. `update` changes it and `draw` shows it.

use std::ops::Range;

use cardfill::Label;
use cardfill::unstable::book::{Entry, Likeness, Merge, SearchResults};
use cardfill::unstable::contact::{Draft, Reader};

use super::action::Action;
use super::export::ExportDialog;
use super::history::History;
use super::keys::Context;
use super::notice::Notice;
use super::picker::Picker;
use super::queue::Queue;
use super::review::{FormRow, Review};
use super::selection::Selection;
use super::typing::Input;

pub struct App {
    pub reader: Reader,
    pub queue: Queue,
    pub history: History<Queue>,
    /// The parse of the queue's current card.
    pub review: Review,
    pub selection: Option<Selection>,
    /// The row that has the focus, while the form has it rather than the text.
    pub form_row: Option<usize>,
    pub shows_tree: bool,
    pub mode: Mode,
    pub notice: Option<Notice>,
    /// The book's screen, while it is open.
    pub browser: Option<Browser>,
    /// How many contacts the book holds, if it can be read.
    pub book_size: Option<usize>,
    /// What was saved since the form opened, oldest first.
    pub saved: Vec<Entry>,
    /// What was deleted since the form opened, for undo.
    pub deleted: Vec<Entry>,
    pub export: ExportDialog,
    pub is_done: bool,
}

/// What has the keys, over the screen of the contact or of the book.
#[derive(Default)]
pub enum Mode {
    #[default]
    Main,
    Picker(Box<Picking>),
    /// Choosing the contact, by its place in the queue, that these lines go to.
    Moving {
        lines: Range<usize>,
        owners: Picker<usize>,
    },
    /// Choosing words of the text for a row of the form.
    Assigning(FormRow),
    Value {
        row: FormRow,
        input: Input,
    },
    Splitting {
        cut: usize,
    },
    Editor(Editor),
    Search,
    Merge(Box<MergeOffer>),
    Export,
    Help {
        top: usize,
    },
}

pub struct Picking {
    pub picker: Picker<Label>,
    /// The words to label. Without any, the label is for a value that will be typed.
    pub words: Option<Range<usize>>,
    /// The parse that the highlighted label would give.
    pub preview: Option<Review>,
}

pub struct Editor {
    pub caret: usize,
    /// Whether the text is a new paste, still to be cut into contacts.
    pub is_new: bool,
    pub before: Queue,
    pub steps: History<(Draft, usize)>,
}

/// An offer to merge the contact with one in the book.
pub struct MergeOffer {
    pub merge: Merge,
    pub likeness: Likeness,
    pub row: usize,
}

#[derive(Default)]
pub struct Browser {
    pub query: Input,
    /// The highlighted match, counted over all of them.
    pub row: usize,
    /// The matches around `row`, from number `first` on.
    pub results: SearchResults,
    pub first: usize,
}

impl Browser {
    pub fn entry(&self, row: usize) -> Option<&Entry> {
        self.results.entries.get(row.checked_sub(self.first)?)
    }
}

impl App {
    pub fn new(reader: Reader) -> App {
        App {
            reader,
            queue: Queue::default(),
            history: History::default(),
            review: Review::default(),
            selection: None,
            form_row: None,
            shows_tree: false,
            mode: Mode::Main,
            notice: None,
            browser: None,
            book_size: None,
            saved: Vec::new(),
            deleted: Vec::new(),
            export: ExportDialog::default(),
            is_done: false,
        }
    }

    pub fn selected(&self) -> Option<Range<usize>> {
        self.selection.as_ref().map(Selection::range)
    }

    /// Which keys are in force.
    pub fn context(&self) -> Context {
        match self.mode {
            Mode::Main if self.browser.is_some() => Context::Book,
            Mode::Main if self.queue.current().is_none() => Context::Ready,
            Mode::Main if self.form_row.is_some() => Context::Form,
            Mode::Main => Context::Text,
            Mode::Picker(_) | Mode::Moving { .. } => Context::Picker,
            Mode::Assigning(_) => Context::Assigning,
            Mode::Value { .. } => Context::Value,
            Mode::Splitting { .. } => Context::Splitting,
            Mode::Editor(_) => Context::Editor,
            Mode::Search => Context::Search,
            Mode::Merge(_) => Context::Merge,
            Mode::Export if self.export.file.free_name.is_some() => Context::Overwrite,
            Mode::Export => Context::Export,
            Mode::Help { .. } => Context::Help,
        }
    }

    /// Whether the footer should spend room on `action` just now.
    pub fn is_worth_hinting(&self, action: &Action) -> bool {
        match (action, self.context()) {
            (Action::NextDoubt, _) => !self.review.doubts.is_empty(),
            (Action::Skip, Context::Text) => self.queue.unsaved().nth(1).is_some(),
            (Action::FixColumn, _) => self.rows_to_fix() > 0,
            (Action::MoveLine, _) => {
                self.selection.is_some()
                    && self.queue.items.len() > 1
                    && self.review.draft.row.is_none()
            }
            (Action::ExtendLeft, _) => self.selection.is_some(),
            (Action::Undo, Context::Book) => !self.deleted.is_empty(),
            (Action::Undo, Context::Text | Context::Form | Context::Ready) => {
                self.history.can_undo()
            }
            (Action::CopyRow, Context::Ready) => !self.saved.is_empty(),
            _ => true,
        }
    }
}
