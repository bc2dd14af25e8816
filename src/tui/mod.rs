//! The form: keys -> `Action` -> `update` -> `draw`.
//!
//! | job | module |
//! | --- | --- |
//! | read events, act and draw, until the user quits | `event_loop` |
//! | turn events into actions, and tell a paste from keys | `keys`, `input`, `action` |
//! | hold and change the state, with no side effect | `state`, `update` |
//! | a contact's parse, the queue, an export's settings | `review`, `queue`, `export`, `draft_edit` |
//! | the book's screen, notes and tags, dropped files, QR codes | `browser`, `notes`, `dropped`, `qr` |
//! | parts that know no contact label | `words`, `selection`, `picker`, `history`, `typing`, `file_prompt`, `notice`, `wording` |
//! | the book, files and the clipboard | `effect`, `effect_runner`, `clipboard` |
//! | cells, and the terminal that shows them | `draw`, `terminal` |
//! | the review of a page that is annotated for a DTD | `page` |
//! | measure how many keys the form takes | `keycount` |

mod action;
mod browser;
mod clipboard;
mod draft_edit;
mod draw;
mod dropped;
mod effect;
mod effect_runner;
mod event_loop;
mod export;
mod file_prompt;
mod history;
mod input;
mod keycount;
mod keys;
mod notes;
mod notice;
mod page;
mod picker;
mod qr;
mod queue;
mod review;
mod selection;
mod state;
mod terminal;
#[cfg(test)]
mod tests;
mod typing;
mod update;
mod wording;
mod words;

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use anyhow::{Context as _, Result};
use cardfill::unstable::segment::PasteContents;
use cardfill::unstable::text::printable;
use crossterm::event::Event;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use action::Action;
use clipboard::SystemClipboard;
use draw::View;
use effect_runner::EffectRunner;
pub use effect_runner::contents_of;
use event_loop::Screen;
pub use keycount::count_keys;
use keys::Context;
use notice::Notice;
pub use page::PageReview;
pub use review::Review;
use state::{App, Mode};
use terminal::Terminal;
pub use terminal::{is_colour_wanted, is_present as has_terminal};
pub use update::MAX_WHOLE_PASTE_BYTES;
pub use wording::counted;

use crate::settings::Settings;

/// A letter this soon after another may be the same word.
const WORD_GAP: Duration = Duration::from_secs(1);

/// What the form opens with.
#[derive(Default)]
pub struct Start {
    pub contents: PasteContents,
    /// The text that the drafts were cut from, if it is one short text.
    pub whole: Option<String>,
    /// What went wrong in reading them.
    pub error: Option<String>,
}

/// Shows the form until the person quits.
pub fn run(book: &Path, settings: &Settings, start: Start) -> Result<ExitCode> {
    let terminal =
        Terminal::take().context("cannot use this terminal. `cardfill parse` works without one")?;
    let mut runner = EffectRunner::new(book, Box::new(SystemClipboard));
    let mut app = runner.start(settings, start.contents, start.whole.as_deref());
    app.notice = start.error.and_then(Notice::error).or(app.notice);
    let mut form = Form::new(app, runner);
    let status = event_loop::run(terminal, &mut form);
    // After a hang-up there is nobody to read this.
    let _ =
        io::stderr().write_all(printable(&exit_message(&mut form.runner, &form.app)).as_bytes());
    status
}

/// The form's state, joined to the disk and the clipboard.
struct Form {
    app: App,
    runner: EffectRunner,
    /// Whether the user has been told that unsaved contacts cannot be written to the disk.
    has_warned: bool,
    last_letter: Option<LetterCommand>,
}

/// A letter that was taken as a command between contacts, and may yet prove to start a word.
struct LetterCommand {
    letter: char,
    pressed: Instant,
    /// The action that takes it back.
    inverse: Action,
}

impl Form {
    fn new(app: App, runner: EffectRunner) -> Form {
        Form { app, runner, has_warned: false, last_letter: None }
    }
}

impl Screen for Form {
    fn context(&self) -> Context {
        self.app.context()
    }

    fn draw(&mut self, view: &mut View, area: Rect) -> Buffer {
        let frame = draw::draw(&self.app, view, area);
        if let Mode::Help { top } = &mut self.app.mode {
            *top = view.help_max_top.min(*top);
        }
        frame
    }

    fn dispatch(&mut self, action: Action) {
        self.runner.dispatch(&mut self.app, action);
    }

    fn is_done(&self) -> bool {
        self.app.is_done
    }

    fn before_events(&mut self, events: &[Event]) {
        if let Some(LetterCommand { letter, pressed, inverse }) = self.last_letter.take()
            && pressed.elapsed() < WORD_GAP
            && input::continues_word(letter, self.context(), events)
        {
            self.dispatch(inverse);
            self.dispatch(Action::Type(letter.into()));
        }
        let letter = input::letter_command(events).filter(|_| self.context() == Context::Ready);
        self.last_letter = letter
            .map(|letter| {
                let undoes = letter == 'u' && self.app.history.next(&Action::Undo).is_some();
                LetterCommand {
                    letter,
                    pressed: Instant::now(),
                    inverse: if undoes { Action::Redo } else { Action::Back },
                }
            })
            .filter(|command| {
                command.letter.is_lowercase()
                    || command.letter == 'Q' && !self.app.queue.saved.is_empty()
            });
    }

    fn on_idle(&mut self) -> bool {
        let Err(error) = self.runner.keep(&self.app.queue) else { return false };
        let is_news = !std::mem::replace(&mut self.has_warned, true);
        if is_news {
            self.app.notice = Notice::error(format!("Take care: {error}"));
        }
        is_news
    }
}

/// Keeps what is unsaved, and says where things stand. Text that cannot be kept is in the message.
fn exit_message(runner: &mut EffectRunner, app: &App) -> String {
    let mut message = String::new();
    if !app.queue.saved.is_empty() {
        let saved = counted(app.queue.saved.len(), "contact");
        message += &format!("Saved {saved}. `cardfill export` prints the book as CSV.\n");
    }
    let unsaved: Vec<&str> = app.queue.unsaved().map(|item| item.draft.text.as_str()).collect();
    match runner.close(&app.queue) {
        _ if unsaved.is_empty() => {
            message.extend(app.queue.leftovers.iter().map(|it| format!("{it}\n")))
        }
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
