//! The one table of keys. Input, the footer, the help screen and `docs/form.md` all come from it.

use crossterm::event::KeyCode::{self, *};
use crossterm::event::{KeyEvent, KeyModifiers};

use super::action::Action as A;
use Key::{Control, Plain, Shift};

/// A set of keys that is in force.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Context {
    Ready,
    Text,
    Form,
    Assigning,
    Picker,
    Value,
    Splitting,
    Editor,
    Queue,
    Leftovers,
    Book,
    Versions,
    QrCode,
    Search,
    Merge,
    Export,
    Overwrite,
    Help,
    /// A page that is annotated for a DTD, and the name of its XML.
    Page,
    Naming,
}

impl Context {
    /// Whether letters are text here, and so cannot fire a command.
    pub fn takes_letters(self) -> bool {
        use Context::*;
        matches!(self, Picker | Value | Editor | Search | Export | Naming)
    }

    /// The groups of keys in force. An earlier one hides a later one's use of the same key.
    pub fn groups(self) -> &'static [&'static Group] {
        match self {
            Context::Ready => &[&READY],
            Context::Text => &[&MOVING, &CORRECTING, &FINISHING, &QUEUE],
            Context::Form => &[&FORM, &MOVING, &CORRECTING, &FINISHING, &QUEUE],
            Context::Assigning => &[&ASSIGNING, &MOVING],
            Context::Picker => &[&PICKER, &TYPING],
            Context::Value => &[&VALUE, &TYPING],
            Context::Splitting => &[&SPLITTING],
            Context::Editor => &[&EDITOR, &TYPING],
            Context::Queue => &[&QUEUE_LIST, &LIST],
            Context::Leftovers => &[&LEFTOVERS, &LIST],
            Context::Versions => &[&VERSIONS, &LIST],
            Context::QrCode => &[&HELP],
            Context::Book => &[&BOOK, &LIST],
            Context::Search => &[&SEARCH, &TYPING],
            Context::Merge => &[&MERGE, &LIST],
            Context::Export => &[&EXPORT, &TYPING],
            Context::Overwrite => &[&OVERWRITE],
            Context::Help => &[&HELP, &LIST],
            Context::Page => &PAGE_KEYS,
            Context::Naming => &[&NAMING, &TYPING],
        }
    }

    fn bindings(self) -> impl Iterator<Item = &'static Binding> {
        self.groups().iter().flat_map(|group| group.bindings)
    }

    /// What a key is bound to.
    pub fn command(self, event: KeyEvent) -> Option<A> {
        let key = Key::from(event);
        if key == Control('c') {
            return Some(A::Quit);
        }
        let mut bound = self.bindings().flat_map(|binding| binding.keys);
        bound.find(|(keys, _)| keys.contains(&key)).map(|(_, action)| action.clone())
    }

    /// The footer's hints in the table's order. Where two name one key, the first holds.
    pub fn hints(self) -> Vec<Hint> {
        let mut hints: Vec<Hint> = Vec::new();
        for binding in self.bindings() {
            let Some((rank, word)) = binding.hint else { continue };
            let (keys, action) = &binding.keys[0];
            let in_force = self.command(keys[0].into()).as_ref() == Some(action);
            if in_force && hints.iter().all(|hint| hint.action != *action) {
                let key = binding.shown.split(", ").next().unwrap_or_default();
                hints.push(Hint { key, word, rank, action: action.clone() });
            }
        }
        hints
    }
}

/// A key as the footer shows it.
pub struct Hint {
    pub key: &'static str,
    pub word: &'static str,
    /// Hints of a higher rank are the first to go from a narrow screen.
    pub rank: u8,
    pub action: A,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Key {
    Plain(KeyCode),
    Shift(KeyCode),
    Control(char),
    Other,
}

impl From<KeyEvent> for Key {
    fn from(event: KeyEvent) -> Key {
        let holds = |modifier| event.modifiers.contains(modifier);
        match (event.code, holds(KeyModifiers::CONTROL), holds(KeyModifiers::ALT)) {
            // A pasted line feed arrives as Ctrl+J, and some terminals send Ctrl+H for Backspace.
            (Char('j'), true, false) | (Enter, ..) => Plain(Enter),
            (Char('h'), true, false) => Plain(Backspace),
            (Char(c), true, false) => Control(c),
            (Char(_), false, true) => Key::Other,
            (Left | Right | Up | Down, ..) if holds(KeyModifiers::SHIFT) => Shift(event.code),
            (code, ..) => Plain(code),
        }
    }
}

impl From<Key> for KeyEvent {
    fn from(key: Key) -> KeyEvent {
        match key {
            Plain(code) => code.into(),
            Shift(code) => KeyEvent::new(code, KeyModifiers::SHIFT),
            Control(c) => KeyEvent::new(Char(c), KeyModifiers::CONTROL),
            Key::Other => Null.into(),
        }
    }
}

/// The character that a key would be in a paste.
pub fn character(event: KeyEvent) -> Option<char> {
    match Key::from(event) {
        Plain(Char(c)) => Some(c),
        Plain(Tab) => Some('\t'),
        Plain(Enter) if event.code == Enter => Some('\r'),
        Plain(Enter) => Some('\n'),
        _ => None,
    }
}

pub struct Group {
    pub title: &'static str,
    pub bindings: &'static [Binding],
}

/// One row of the help.
pub struct Binding {
    /// The keys as people read them. The footer shows those before the first comma.
    pub shown: &'static str,
    pub help: &'static str,
    hint: Option<(u8, &'static str)>,
    keys: &'static [(&'static [Key], A)],
}

impl Binding {
    /// What its first key does.
    pub fn action(&self) -> &A {
        &self.keys[0].1
    }
}

const fn ch(c: char) -> Key {
    Plain(Char(c))
}

/// `"keys" "help" (rank "footer word") { keys => action; .. }`
macro_rules! group {
    ($name:ident $title:literal: $($shown:literal $help:literal $(($rank:literal $word:literal))?
        { $($($key:expr),+ => $action:ident);+ })+) => {
        const $name: Group = Group { title: $title, bindings: &[$(Binding {
            shown: $shown,
            help: $help,
            hint: group!(@hint $($rank $word)?),
            keys: &[$((&[$($key),+], A::$action)),+],
        }),+] };
    };
    (@hint) => { None };
    (@hint $rank:literal $word:literal) => { Some(($rank, $word)) };
}

group! { MOVING "Select":
    "←→, h l" "word" (3 "word") { Plain(Left), ch('h') => Left; Plain(Right), ch('l') => Right }
    "↑↓, k j" "line" { Plain(Up), ch('k') => Up; Plain(Down), ch('j') => Down }
    "⇧←→, H L" "a word more or less" (4 "select")
        { Shift(Left), ch('H') => ExtendLeft; Shift(Right), ch('L') => ExtendRight }
    "⇧↑↓, K J" "a line more or less"
        { Shift(Up), ch('K') => ExtendUp; Shift(Down), ch('J') => ExtendDown }
    "V" "the whole line" { ch('V') => SelectLine }
    "tab, ⇧tab" "next, previous field" (2 "field")
        { Plain(Tab) => NextField; Plain(BackTab) => PreviousField }
    "n, N" "next, previous doubt" (1 "next doubt") { ch('n') => NextDoubt; ch('N') => PreviousDoubt }
    "g G, pgup pgdn" "top, bottom; page" { ch('g'), Plain(Home) => Top; ch('G'), Plain(End) => Bottom;
        Plain(PageUp) => PageUp; Plain(PageDown) => PageDown }
    "esc" "clear the selection" { Plain(Esc) => Back }
}

group! { CORRECTING "Correct":
    "enter" "pick a label" (0 "label") { Plain(Enter) => Accept }
    "space" "it is right: next doubt" (1 "right") { ch(' ') => Confirm }
    "d, del" "it is no field" (1 "no field") { ch('d'), Plain(Delete), Plain(Backspace) => Remove }
    "c" "change its spelling" (7 "spell") { ch('c') => Respell }
    "C" "mend the case of it all" (1 "mend case") { ch('C') => MendCase }
    "a" "add a missing value" (7 "add") { ch('a') => AddValue }
    "/" "split a word" { ch('/') => SplitWord }
    "i" "edit the text" (8 "edit") { ch('i') => EditText }
    "p" "unpin" { ch('p') => Unpin }
    "u, U" "undo, redo" (2 "undo") { ch('u'), Control('z') => Undo; ch('U'), Control('r') => Redo }
    "f" "go to the form, and back" (6 "form") { ch('f') => SwitchPane }
    "t" "show the parse tree" (5 "tree") { ch('t') => ToggleTree }
}

group! { FINISHING "Finish":
    "s" "save to the book" (0 "save") { ch('s'), Control('s') => Save }
    "e" "export" (1 "export") { ch('e') => Export }
    "#, ;" "tags, note" (9 "tag") { ch('#') => Tags; ch(';') => Note }
    "y" "copy as a spreadsheet row" { ch('y') => CopyRow }
    "Q" "show as a QR code" { ch('Q') => QrCode }
    "v, ^v" "paste from the clipboard" { ch('v'), Control('v') => ReadClipboard }
    "b" "open the book" (6 "book") { ch('b') => Book }
    "q, ^c" "quit, keeping unsaved work" (2 "quit") { ch('q') => Quit }
    "?" "help" (0 "help") { ch('?'), Plain(F(1)) => Help }
}

group! { QUEUE "Several contacts":
    "x" "skip: do not save it" (2 "skip") { ch('x') => Skip }
    "[ ]" "previous, next contact" { ch('[') => PreviousContact; ch(']') => NextContact }
    "=" "list them; save or drop all" (2 "list") { ch('=') => ListQueue }
    "!" "place what is left over" { ch('!') => Leftovers }
    "|" "split: another starts here" (0 "split") { ch('|') => SplitContact }
    "+" "join with the next" { ch('+') => JoinContacts }
    "< >" "line to previous, next" { ch('<') => LineToPrevious; ch('>') => LineToNext }
    "m" "move the line to any other" (3 "move line") { ch('m') => MoveLine }
    "w" "whole paste as one contact" { ch('w') => WholePaste }
    "A" "same fix in the whole column" (1 "all rows") { ch('A') => FixColumn }
}

group! { FORM "In the form":
    "↑↓, k j" "choose a field" (2 "field") { Plain(Up), ch('k') => Up; Plain(Down), ch('j') => Down }
    "enter" "give it words of the text" (0 "give words") { Plain(Enter) => Accept }
    "c" "type its value" (1 "type") { ch('c') => Respell }
    "d, del" "empty it" (2 "empty") { ch('d') => Remove }
    "esc, f ←" "back to the text" (1 "text") { Plain(Esc), Plain(Left), ch('h') => Back }
}

group! { READY "Between contacts":
    "^v" "paste from the clipboard" (1 "clipboard") { Control('v') => ReadClipboard }
    "u, U" "undo, redo" (2 "undo") { ch('u'), Control('z') => Undo; ch('U'), Control('r') => Redo }
    "[" "back to the last contact" { ch('[') => PreviousContact }
    "!" "place what is left over" (0 "left over") { ch('!') => Leftovers }
    "y" "copy it as a row" (3 "copy row") { ch('y') => CopyRow }
    "Q" "show it as a QR code" (4 "QR") { ch('Q') => QrCode }
    "b" "open the book" (1 "book") { ch('b') => Book }
    "e" "export" (0 "export") { ch('e') => Export }
    "q" "quit" (0 "quit") { ch('q'), Control('d') => Quit }
    "?" "help" (0 "help") { ch('?'), Plain(F(1)) => Help }
}

group! { ASSIGNING "Giving words to a field":
    "enter" "give the selected words" (0 "give") { Plain(Enter) => Accept }
    "c" "type a value instead" (1 "type instead") { ch('c') => Respell }
    "esc" "cancel" (0 "cancel") { Plain(Esc) => Back }
}

group! { PICKER "Picking a label":
    "↑↓, tab" "choose; letters filter" (1 "choose")
        { Plain(Down), Plain(Tab), Control('n') => Down; Plain(Up), Plain(BackTab), Control('p') => Up;
          Plain(PageUp) => PageUp; Plain(PageDown) => PageDown }
    "enter" "take it" (0 "take it") { Plain(Enter) => Accept }
    "esc" "cancel" (0 "cancel") { Plain(Esc) => Back }
}

group! { VALUE "Typing a value":
    "enter" "keep it" (0 "keep") { Plain(Enter) => Accept }
    "^u" "clear it" (1 "clear") { Control('u') => EraseLine }
    "esc" "cancel" (0 "cancel") { Plain(Esc) => Back }
}

group! { SPLITTING "Splitting a word":
    "←→, h l" "move the cut" (0 "move the cut")
        { Plain(Left), ch('h') => Left; Plain(Right), ch('l') => Right }
    "enter" "split here" (0 "split") { Plain(Enter), ch('/') => Accept }
    "esc" "cancel" (0 "cancel") { Plain(Esc) => Back }
}

group! { EDITOR "In the editor":
    "esc, ^d ^s" "done: review it" (0 "done") { Plain(Esc), Control('d'), Control('s') => Accept }
    "enter" "new line" (1 "new line") { Plain(Enter) => NewLine }
    "^z, ^r" "undo, redo" (2 "undo") { Control('z') => Undo; Control('r') => Redo }
    "^c" "quit, keeping the text" (1 "quit") { Control('c') => Quit }
}

group! { TYPING "Wherever you type":
    "arrows" "move" { Plain(Left) => Left; Plain(Right) => Right; Plain(Up) => Up; Plain(Down) => Down }
    "home end, ^a ^e" "start, end of the line"
        { Plain(Home), Control('a') => First; Plain(End), Control('e') => Last }
    "backspace, del" "erase" { Plain(Backspace) => EraseLeft; Plain(Delete) => EraseRight }
    "^w, ^u" "erase a word, the line" { Control('w') => EraseWord; Control('u') => EraseLine }
    "^v" "paste from the clipboard" { Control('v') => ReadClipboard }
}

group! { QUEUE_LIST "In the list of contacts":
    "S" "save all that are sure" (0 "save the sure") { ch('S') => SaveAll }
    "enter, esc =" "open this one" (0 "open") { Plain(Enter), Plain(Esc), ch('=') => Accept }
    "s, x" "save, skip this one" (4 "save") { ch('s') => Save; ch('x') => Skip }
    "X" "discard all" (0 "discard all") { ch('X') => DiscardAll }
    "#, ;" "tags, a note for all" (1 "tag all") { ch('#') => Tags; ch(';') => Note }
    "u, U" "undo, redo" (2 "undo") { ch('u'), Control('z') => Undo; ch('U'), Control('r') => Redo }
    "e" "export" (1 "export") { ch('e') => Export }
    "q" "quit" (3 "quit") { ch('q') => Quit }
    "?" "help" (1 "help") { ch('?') => Help }
}

group! { LEFTOVERS "Left over":
    "enter" "add it to this contact" (0 "add to contact") { Plain(Enter) => Accept }
    "n" "start a contact from it" (0 "new contact") { ch('n') => NewContact }
    "d, X" "drop it, drop all" (0 "drop") { ch('d'), Plain(Delete) => Remove; ch('X') => DiscardAll }
    "[ ]" "another contact" (1 "other contact") { ch('[') => PreviousContact; ch(']') => NextContact }
    "u" "undo" { ch('u'), Control('z') => Undo }
    "esc, !" "back" (0 "back") { Plain(Esc), ch('!') => Back }
    "e, q" "export, quit" { ch('e') => Export; ch('q') => Quit }
}

group! { BOOK "In the book":
    "/" "search; #tag for a tag" (0 "search") { ch('/') => Search }
    "enter" "edit it" (0 "edit") { Plain(Enter) => Accept }
    "space, *" "select it, select all" (1 "select") { ch(' ') => Confirm; ch('*') => SelectAll }
    "#, ;" "tags, note" (2 "tag") { ch('#') => Tags; ch(';') => Note }
    "m" "merge the selected" (0 "merge") { ch('m') => Merge }
    "d, del" "delete" (1 "delete") { ch('d'), Plain(Delete) => Remove }
    "u, U" "undo, redo" (1 "undo") { ch('u'), Control('z') => Undo; ch('U'), Control('r') => Redo }
    "s" "sort: name, company, new" (3 "sort") { ch('s') => Sort }
    "D" "list likely duplicates" (4 "duplicates") { ch('D') => Duplicates }
    "v" "earlier versions" (3 "versions") { ch('v') => Versions }
    "y, Q" "copy as a row, QR code" (5 "copy row") { ch('y') => CopyRow; ch('Q') => QrCode }
    "e" "export" (2 "export") { ch('e') => Export }
    "esc, b" "back" (0 "back") { Plain(Esc), ch('b') => Back }
    "q" "quit" (5 "quit") { ch('q') => Quit }
    "?" "help" (0 "help") { ch('?') => Help }
}

group! { VERSIONS "Earlier versions":
    "enter" "restore it" (0 "restore") { Plain(Enter) => Accept }
    "esc" "back" (0 "back") { Plain(Esc), ch('v'), ch('q') => Back }
}

group! { SEARCH "Searching the book":
    "↑↓" "choose" (1 "choose")
        { Plain(Down) => Down; Plain(Up) => Up; Plain(PageUp) => PageUp; Plain(PageDown) => PageDown }
    "enter" "go to the matches" (0 "go to the matches") { Plain(Enter), Plain(Tab) => Accept }
    "esc" "clear the search" (0 "clear") { Plain(Esc) => Back }
}

group! { MERGE "Someone already in the book":
    "enter, m" "merge the ticked values" (0 "merge") { Plain(Enter), ch('m') => Accept }
    "space" "tick or untick a value" (1 "tick") { ch(' ') => Confirm }
    "r" "keep only the new values" (0 "replace") { ch('r') => Replace }
    "b" "keep both" (0 "keep both") { ch('b') => KeepBoth }
    "x" "skip the new one" (1 "skip") { ch('x') => Skip }
    "esc" "back" (0 "back") { Plain(Esc) => Back }
    "q" "quit" (2 "quit") { ch('q') => Quit }
}

group! { EXPORT "Exporting":
    "enter" "write the file" (0 "export") { Plain(Enter) => Accept }
    "↑↓, tab" "choose a setting" (1 "setting")
        { Plain(Down), Plain(Tab) => Down; Plain(Up), Plain(BackTab) => Up }
    "←→" "change it" (1 "change") { Plain(Right) => Right; Plain(Left) => Left }
    "esc" "cancel" (0 "cancel") { Plain(Esc) => Back }
}

group! { PAGE "Finish":
    "e, s" "export the XML" (0 "export") { ch('e'), ch('s'), Control('s') => Export }
    "q, ^c" "quit" (4 "quit") { ch('q') => Quit }
    "?" "help" (0 "help") { ch('?'), Plain(F(1)) => Help }
}

group! { NAMING "Naming the XML":
    "enter" "write the file" (0 "export") { Plain(Enter) => Accept }
    "esc" "cancel" (0 "cancel") { Plain(Esc) => Back }
}

group! { OVERWRITE "The file exists":
    "enter" "write under a new name" (0 "new name") { Plain(Enter) => Accept }
    "o, y" "overwrite it" (0 "overwrite") { ch('o'), ch('y') => Replace }
    "esc, n" "back" (0 "back") { Plain(Esc), ch('n') => Back }
}

group! { HELP "In the help":
    "esc, ? q" "close" (0 "close") { Plain(Esc), ch('?'), ch('q'), ch('Q'), Plain(Enter) => Back }
}

group! { LIST "In a list":
    "↑↓, k j" "move" (6 "move") { Plain(Down), ch('j') => Down; Plain(Up), ch('k') => Up }
    "g G, pgup pgdn" "top, bottom; page" { ch('g'), Plain(Home) => Top; ch('G'), Plain(End) => Bottom;
        Plain(PageUp) => PageUp; Plain(PageDown), ch(' ') => PageDown }
}

pub static PAGE_KEYS: [&Group; 3] = [&MOVING, &CORRECTING, &PAGE];

/// The groups that the help and the manual list. The footer shows all there is to the others.
pub static DOCUMENTED: [&Group; 12] = [
    &MOVING,
    &FINISHING,
    &CORRECTING,
    &QUEUE,
    &BOOK,
    &QUEUE_LIST,
    &FORM,
    &LEFTOVERS,
    &READY,
    &MERGE,
    &EDITOR,
    &TYPING,
];
