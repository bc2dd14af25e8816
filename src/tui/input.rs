//! From terminal events to actions, and from a burst of keys to a paste.
//!
//! Some terminals deliver a paste as plain keys, and `quinn` or `sales` would then quit or save.
//! Such keys come in a burst, so keys that arrive together are judged together: a few that read as
//! commands (`sq`, or `n` Enter Enter over a slow link) are commands, and anything else is text.

use std::time::Duration;

use crossterm::event::{Event, KeyEvent, MouseButton, MouseEvent, MouseEventKind};

use super::action::Action;
use super::draw::View;
use super::keys::{Context, character};

/// Keys closer together than this were not pressed one by one.
const BURST_GAP: Duration = Duration::from_millis(20);
/// The wait after a key that would do harm as the first of a slow paste.
const CAUTIOUS_WAIT: Duration = Duration::from_millis(60);
/// The wait after `q` between contacts, where it may be the start of `quinn`.
const QUIT_WAIT: Duration = Duration::from_millis(400);
/// The most commands in a burst, movements and repeats aside.
const MAX_COMMANDS: usize = 3;

/// The most characters after Enter that may still be a label's name and a few commands.
const MAX_LABEL_AND_COMMANDS: usize = 24;

/// How long to wait for more keys before acting on `events`.
pub fn wait_for_more(context: Context, events: &[Event]) -> Duration {
    let Some(key) = events.last().and_then(text_key) else { return Duration::ZERO };
    let is_held = events.len() > 3 && events.iter().all(|event| *event == events[0]);
    match context.command(key) {
        _ if is_held || context == Context::Editor => Duration::ZERO,
        _ if context.takes_letters() => BURST_GAP,
        Some(Action::Quit) if context == Context::Ready && events.len() == 1 => QUIT_WAIT,
        Some(action) if is_movement(&action) => BURST_GAP,
        None if events.len() == 1 => BURST_GAP,
        _ => CAUTIOUS_WAIT,
    }
}

/// Takes the next action off `events`, which arrived together.
pub fn next_action(context: Context, view: &View, events: &mut &[Event]) -> Option<Action> {
    let burst: Vec<KeyEvent> = events.iter().map_while(text_key).collect();
    let text: String = burst.iter().filter_map(|&key| character(key)).collect();
    if burst.len() > 1 && is_text(context, &burst, &text) {
        *events = &events[burst.len()..];
        return Some(Action::Type(text));
    }
    match events.split_off_first()? {
        Event::Paste(text) => Some(Action::Paste(text.clone())),
        Event::Key(key) => context.command(*key).or_else(|| {
            let is_typing = context.takes_letters() || context == Context::Ready;
            character(*key).filter(|_| is_typing).map(|c| Action::Type(c.into()))
        }),
        Event::Mouse(mouse) => mouse_action(view, *mouse),
        _ => None,
    }
}

/// The small letter that `events` consist of, if it is a command between contacts.
pub fn letter_command(events: &[Event]) -> Option<char> {
    let [event] = events else { return None };
    let key = text_key(event).filter(|&key| Context::Ready.command(key).is_some())?;
    character(key).filter(char::is_ascii_alphabetic)
}

/// Whether `events`, soon after the command `first` that led to `context`, show that the user is typing
/// a word: `emma` is not an export to the file `mma`.
pub fn continues_word(first: char, context: Context, events: &[Event]) -> bool {
    let Some(key) = events.first().and_then(text_key) else { return false };
    let Some(next) = character(key).filter(|c| c.is_lowercase()) else { return false };
    if events.iter().filter_map(text_key).any(|key| character(key) == Some('.')) {
        // It is the name of a file, sent in one piece.
        return false;
    }
    // `ben` and `yuki` go on with a vowel that is a command too.
    let is_vowel = next != first && "aeiouy".contains(next);
    context.command(key).is_none() || is_vowel && matches!(context, Context::Book | Context::Ready)
}

fn text_key(event: &Event) -> Option<KeyEvent> {
    event.as_key_event().filter(|&key| character(key).is_some())
}

fn is_text(context: Context, burst: &[KeyEvent], text: &str) -> bool {
    let is_line_end = |c| matches!(c, '\r' | '\n');
    let is_prose = |text: &str| {
        text.chars().count() > MAX_LABEL_AND_COMMANDS
            || text.contains(|c: char| c.is_numeric() || c == '@' || !c.is_ascii())
            || text.contains(' ') && text.contains(char::is_uppercase)
    };
    let after_enter = text.split_once(is_line_end).map_or("", |(_, rest)| rest);
    if context.takes_letters() {
        return context == Context::Editor || is_prose(after_enter);
    }
    let mut commands = 0;
    for (at, &key) in burst.iter().enumerate() {
        let is_last = at + 1 == burst.len();
        match context.command(key) {
            // These open somewhere to type, where the rest of the burst is judged afresh.
            Some(Action::Search) => return false,
            Some(Action::Tags | Action::Note)
                if at == 0 && !text.contains(|c: char| c.is_numeric() || c == '@') =>
            {
                return false;
            }
            Some(Action::Accept) => return is_prose(without_row_number(after_enter)),
            Some(Action::Quit) => return !is_last,
            Some(action) if is_movement(&action) => {}
            // Between contacts any word may start a contact, so only a lone letter is a command.
            Some(_) if context == Context::Ready => {
                let leads_on = |next| matches!(next, '\r' | '\t' | '/' | 'q');
                return text.chars().nth(1).is_some_and(|next| !leads_on(next))
                    || is_prose(after_enter);
            }
            Some(_) => commands += usize::from(at == 0 || burst[at - 1] != key),
            None => return true,
        }

        if commands > MAX_COMMANDS {
            return true;
        }
    }
    false
}

/// What follows Enter, without the number of a label if no more than `sq` comes after it.
fn without_row_number(keys: &str) -> &str {
    keys.strip_prefix(|c| matches!(c, '1'..='9')).filter(|rest| rest.len() <= 2).unwrap_or(keys)
}

fn is_movement(action: &Action) -> bool {
    use Action::*;
    matches!(action, Left | Right | Up | Down | ExtendLeft | ExtendRight | NextField | NextDoubt)
}

fn mouse_action(view: &View, mouse: MouseEvent) -> Option<Action> {
    let target = view.target_at(mouse.column, mouse.row);
    match (mouse.kind, target) {
        (MouseEventKind::Down(MouseButton::Left), target) => target,
        (MouseEventKind::Drag(MouseButton::Left), Some(Action::Point(offset))) => {
            Some(Action::DragTo(offset))
        }
        // While the form has the mouse, the terminal no longer pastes with these buttons.
        (MouseEventKind::Down(_), _) => Some(Action::ReadClipboard),
        (MouseEventKind::ScrollUp, _) => Some(Action::Up),
        (MouseEventKind::ScrollDown, _) => Some(Action::Down),
        _ => None,
    }
}
