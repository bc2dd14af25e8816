//! The form: keys -> `Action` -> `update` -> `draw`.
//!
//! | job | module |
//! | --- | --- |
//! | turn events into actions, and tell a paste from keys | `keys`, `input`, `action` |
//! | hold and change the state, with no side effect | `state`, `update` |
//! | a contact's parse, the queue, an export's settings | `review`, `queue`, `export`, `surgery` |
//! | parts that know no contact label | `words`, `selection`, `picker`, `history`, `typing` |
//! | the book, files and the clipboard | `effect`, `desk`, `clipboard` |
//! | cells, and the terminal that shows them | `draw`, `terminal` |
//! | the review of a page that is annotated for a DTD | `page` |
//! | measure how many keys the form takes | `keycount` |

mod action;
mod clipboard;
mod desk;
mod draw;
mod effect;
mod export;
mod history;
mod input;
mod keycount;
mod keys;
mod page;
mod picker;
mod queue;
mod review;
mod selection;
mod state;
mod surgery;
mod terminal;
#[cfg(test)]
mod tests;
mod typing;
mod update;
mod words;

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Context as _, Result};
use cardfill::unstable::contact::Draft;
use cardfill::unstable::text::printable;
use crossterm::event::Event;
use ratatui::buffer::Buffer;

use clipboard::SystemClipboard;
use desk::Desk;
use draw::View;
pub use keycount::count_keys;
use keys::Context;
pub use page::PageReview;
use queue::Card;
use state::{App, Mode, Notice};
pub use terminal::is_present as has_terminal;
use terminal::{Terminal, Wake};
use update::counted;
pub use update::{LONGEST_WHOLE, with_line_feeds};

/// A pause in typing, after which the editor's text is written to the disk.
const PAUSE: Duration = Duration::from_millis(300);

/// What the form opens with.
#[derive(Default)]
pub struct Start {
    pub drafts: Vec<Draft>,
    /// The text that the drafts were cut from, if it is one short text.
    pub whole: Option<String>,
    /// What went wrong in reading them.
    pub trouble: Option<String>,
}

/// Shows the form until the person quits.
pub fn run(book: &Path, start: Start) -> Result<ExitCode> {
    let mut terminal =
        Terminal::take().context("cannot use this terminal. `cardfill parse` works without one")?;
    let mut desk = Desk::new(book, Box::new(SystemClipboard));
    let paste = start.whole.map(Into::into);
    let mut app = desk.start(
        start
            .drafts
            .into_iter()
            .map(|draft| Card { paste: paste.clone(), ..Card::new(draft) })
            .collect(),
    );
    app.notice = start.trouble.and_then(Notice::trouble).or(app.notice);
    let ending = converse(&mut terminal, &mut desk, &mut app);
    drop(terminal);
    // After a hang-up there is nobody to read this.
    let _ = io::stderr().write_all(printable(&farewell(&mut desk, &app)).as_bytes());
    ending.context("cannot draw on the terminal")
}

fn converse(terminal: &mut Terminal, desk: &mut Desk, app: &mut App) -> io::Result<ExitCode> {
    let (mut view, mut has_warned) = (View::default(), false);
    while !app.is_done {
        let frame = draw::draw(app, &mut view, terminal.area());
        show(terminal, frame, &view)?;
        if let Mode::Help { top } = &mut app.mode {
            *top = view.furthest.min(*top);
        }

        let pause = if app.context() == Context::Editor { PAUSE } else { Duration::ZERO };
        let mut wake = terminal.wakes.recv_timeout(pause).ok();
        if wake.is_none() {
            if let Err(error) = desk.keep(app)
                && !std::mem::replace(&mut has_warned, true)
            {
                app.notice = Notice::trouble(format!("Take care: {error}"));
                continue;
            }
            wake = terminal.wakes.recv().ok();
        }
        let (events, stop) = gather(terminal, app.context(), wake);
        handle(desk, app, &view, &events);
        if let Some(status) = stop {
            return Ok(status.into());
        }
    }
    Ok(ExitCode::SUCCESS)
}

/// Whether `NO_COLOR` is unset or empty.
pub fn is_colour_wanted() -> bool {
    std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

fn show(terminal: &mut Terminal, mut frame: Buffer, view: &View) -> io::Result<()> {
    if !is_colour_wanted() {
        draw::bleach(&mut frame);
    }
    terminal.paint(frame, view.caret)
}

/// The events that arrive together with `wake`, and the exit status if it is time to stop.
fn gather(
    terminal: &mut Terminal,
    context: Context,
    mut wake: Option<Wake>,
) -> (Vec<Event>, Option<u8>) {
    let (mut events, mut stop) = (Vec::new(), None);
    while let Some(next) = wake.take() {
        match next {
            Wake::Stop(status) => stop = Some(status),
            Wake::Event(Event::Resize(..)) => terminal.invalidate(),
            Wake::Event(event) => events.push(event),
        }
        wake = terminal.wakes.recv_timeout(input::patience(context, &events)).ok();
    }
    (events, stop)
}

/// Acts on events that arrived together.
fn handle(desk: &mut Desk, app: &mut App, view: &View, mut events: &[Event]) {
    while !events.is_empty() && !app.is_done {
        if let Some(action) = input::next_action(app.context(), view, &mut events) {
            desk.dispatch(app, action);
        }
    }
}

/// Keeps what is unsaved, and says where things stand. Text that cannot be kept is in the message.
fn farewell(desk: &mut Desk, app: &App) -> String {
    let mut message = String::new();
    if !app.saved.is_empty() {
        let saved = counted(app.saved.len(), "contact");
        message += &format!("Saved {saved}. `cardfill export` prints the book as CSV.\n");
    }
    let unsaved: Vec<&str> = app.queue.unsaved().map(|card| card.draft.text.as_str()).collect();
    match desk.keep(app) {
        _ if unsaved.is_empty() => {}
        Ok(()) => {
            message +=
                &format!("Kept {} for next time.\n", counted(unsaved.len(), "unsaved contact"))
        }
        Err(error) => {
            message += &format!(
                "cardfill: {error}\nThis is what was not saved:\n\n{}\n",
                unsaved.join("\n\n")
            )
        }
    }
    message
}
