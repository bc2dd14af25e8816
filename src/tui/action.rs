//! What a person can ask for. Each screen gives the general actions its own meaning.

use std::ops::Range;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Action {
    // Anywhere.
    /// Text that came in one piece, and so can be parsed at once.
    Paste(String),
    /// Text that came as keys.
    Type(String),
    ReadClipboard,
    Accept,
    Back,
    Help,
    Quit,
    Undo,
    Redo,

    // Moving.
    Left,
    Right,
    Up,
    Down,
    PageUp,
    PageDown,
    First,
    Last,
    Top,
    Bottom,
    ExtendLeft,
    ExtendRight,
    ExtendUp,
    ExtendDown,
    SelectLine,
    NextField,
    PreviousField,
    NextDoubt,
    PreviousDoubt,

    // The mouse.
    /// A click on an offset of the text.
    Point(usize),
    DragTo(usize),
    /// A click on a label or on a node of the tree.
    Select(Range<usize>),
    /// A click on a row of a list.
    ClickRow(usize),
    /// A click on one of the choices in a row of a dialog.
    Choose {
        row: usize,
        choice: usize,
    },

    // Typing.
    NewLine,
    EraseLeft,
    EraseRight,
    EraseWord,
    EraseLine,

    // Correcting.
    Confirm,
    Remove,
    Unpin,
    Respell,
    AddValue,
    SplitWord,
    EditText,
    SwitchPane,
    ToggleTree,
    MendCase,
    Tags,
    Note,

    // The queue.
    Save,
    Skip,
    NextContact,
    PreviousContact,
    SplitContact,
    JoinContacts,
    LineToPrevious,
    LineToNext,
    MoveLine,
    WholePaste,
    FixColumn,
    ListQueue,
    SaveAll,
    DiscardAll,
    Leftovers,
    NewContact,

    // The book and exports.
    Book,
    Search,
    Export,
    CopyRow,
    Replace,
    KeepBoth,
    QrCode,
    Sort,
    SelectAll,
    Merge,
    Duplicates,
    Versions,
}
