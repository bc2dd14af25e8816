//! Everything that the form knows. `update` changes it and `draw` shows it.

use std::ops::Range;
use std::rc::Rc;

use cardfill::unstable::book::{Change, Entry, Id, Merge};
use cardfill::unstable::contact::{Draft, Reader};
use cardfill::{Label, Record};

use super::action::Action;
use super::browser::Browser;
use super::export::ExportDialog;
use super::history::History;
use super::keys::Context;
use super::notes::Kind;
use super::notice::Notice;
use super::picker::Picker;
use super::queue::Queue;
use super::review::{FormRow, Review};
use super::selection::Selection;
use super::typing::Input;
use crate::settings::Settings;

pub struct App {
    pub reader: Reader,
    pub queue: Queue,
    pub history: History<Step>,
    /// The parse of the queue's current item.
    pub review: Review,
    pub selection: Option<Selection>,
    /// The row that has the focus, while the form has it rather than the text.
    pub form_row: Option<usize>,
    pub shows_tree: bool,
    pub tab: Tab,
    pub mode: Mode,
    pub notice: Option<Notice>,
    /// It outlasts the editing of a contact, so that the same search comes back.
    pub browser: Browser,
    /// How many contacts the book holds, if it can be read.
    pub book_size: Option<usize>,
    pub export: ExportDialog,
    /// Whether the case of each new contact is mended.
    pub mends_case: bool,
    pub is_done: bool,
}

/// Which of the three main screens is shown.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Tab {
    #[default]
    Contact,
    Queue,
    Book,
}

/// One step of undo: the queue as it was, and what was done to the book.
#[derive(Clone, Default)]
pub struct Step {
    pub queue: Queue,
    pub change: Option<Rc<Change>>,
    /// Where it was made, which is where undoing it is seen.
    pub tab: Tab,
    /// The message that reported it, if its undoing would not be plain to see.
    pub report: Option<String>,
}

/// What has the keys, over one of the main screens.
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
    Notes(Prompt),
    /// Choosing a leftover, by its number.
    Leftovers(usize),
    /// Choosing one of a contact's versions, by its number from the present one back.
    Versions(Box<Entry>, usize),
    QrCode(Record),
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

/// An offer to merge the contact with one in the book, or several in the book with each other.
pub struct MergeOffer {
    pub merge: Merge,
    /// Why they seem to be one person.
    pub reason: &'static str,
    pub is_certain: bool,
    pub row: usize,
}

/// Tags or a note that are being typed.
pub struct Prompt {
    pub kind: Kind,
    pub input: Input,
    pub targets: Targets,
    /// Who they are for, in words.
    pub whom: String,
    pub is_shared: bool,
}

pub enum Targets {
    /// Places in the queue.
    Items(Vec<usize>),
    Entries(Vec<Id>),
}

impl App {
    pub fn new(reader: Reader, settings: &Settings) -> App {
        App {
            reader,
            queue: Queue::default(),
            history: History::default(),
            review: Review::default(),
            selection: None,
            form_row: None,
            shows_tree: false,
            tab: Tab::Contact,
            mode: Mode::Main,
            notice: None,
            browser: Browser::default(),
            book_size: None,
            export: ExportDialog::new(settings),
            mends_case: settings.mend_case,
            is_done: false,
        }
    }

    pub fn selected(&self) -> Option<Range<usize>> {
        self.selection.as_ref().map(Selection::range)
    }

    /// Which keys are in force.
    pub fn context(&self) -> Context {
        match self.mode {
            Mode::Main if self.tab == Tab::Book => Context::Book,
            Mode::Main if self.tab == Tab::Queue => Context::Queue,
            Mode::Main if self.queue.current().is_none() => Context::Ready,
            Mode::Main if self.form_row.is_some() => Context::Form,
            Mode::Main => Context::Text,
            Mode::Picker(_) | Mode::Moving { .. } => Context::Picker,
            Mode::Assigning(_) => Context::Assigning,
            Mode::Value { .. } | Mode::Notes(_) => Context::Value,
            Mode::Leftovers(_) => Context::Leftovers,
            Mode::Versions(..) => Context::Versions,
            Mode::QrCode(_) => Context::QrCode,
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
            (Action::Confirm | Action::Remove, Context::Text) => {
                self.selected().is_some_and(|range| self.review.doubts.contains(&range))
            }
            (Action::SplitContact, _) => !self.review.possible_cuts.is_empty(),
            (Action::MendCase, _) => self.review.has_case_to_mend(),
            (Action::ListQueue, Context::Text | Context::Form) => {
                self.queue.unsaved().nth(2).is_some()
            }
            (Action::Leftovers, _) => !self.queue.leftovers.is_empty(),
            (Action::Undo, Context::Book) => {
                self.history.next(action).is_some_and(|step| step.change.is_some())
            }
            // A contact that has just come up has nothing of its own to undo.
            (Action::Undo, Context::Text | Context::Form) => {
                self.history.next(action).is_some_and(|step| step.report.is_none())
            }
            (Action::Undo, Context::Ready | Context::Queue) => self.history.next(action).is_some(),
            (Action::CopyRow | Action::QrCode, Context::Ready) => !self.queue.saved.is_empty(),
            (Action::Merge, _) => {
                self.browser.selected.len() > 1 || self.browser.duplicates.is_some()
            }
            (Action::Versions, _) => {
                self.browser.entry(self.browser.row).is_some_and(|it| !it.earlier.is_empty())
            }
            (Action::KeepBoth | Action::Skip, Context::Merge) => self.tab != Tab::Book,
            _ => true,
        }
    }
}
