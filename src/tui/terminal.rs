//! The real terminal: taking it over, painting it, listening to it and giving it back.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};

use crossterm::event::{self, Event, KeyCode, KeyEvent, KeyEventKind};
use crossterm::terminal::{self, Clear, ClearType};
use crossterm::{cursor, execute, queue, style};
use ratatui::backend::{Backend, CrosstermBackend};
use ratatui::buffer::{Buffer, CellDiffOption};
use ratatui::layout::{Position, Rect};

/// Columns and rows, for a terminal that reports no size.
const DEFAULT_SIZE: (u16, u16) = (80, 24);
/// Enough for a whole frame, so that it reaches the terminal in one write.
const FRAME_BYTES: usize = 1 << 16;

/// The most keys that a fast typist has down at once.
const MAX_HELD_KEYS: usize = 4;

static IS_TAKEN: AtomicBool = AtomicBool::new(false);

/// Whether there is a terminal to draw on. Keys come from it even when standard input is a pipe.
pub fn is_present() -> bool {
    io::stdout().is_terminal() || io::stderr().is_terminal()
}

/// Whether `NO_COLOR` is unset or empty.
pub fn is_colour_wanted() -> bool {
    std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// The stream that leads to the terminal.
pub fn output() -> Box<dyn Write> {
    if io::stdout().is_terminal() { Box::new(io::stdout()) } else { Box::new(io::stderr()) }
}

/// What the event loop waits for.
pub enum TerminalEvent {
    Event(Event),
    /// A signal asked the program to end, or the terminal went away. It holds the exit status.
    Stop(u8),
}

/// The terminal while the form has it. It is restored when this is dropped, and on a panic.
pub struct Terminal {
    backend: CrosstermBackend<BufWriter<Box<dyn Write>>>,
    shown: Buffer,
    pub events: Receiver<TerminalEvent>,
}

impl Terminal {
    pub fn take() -> io::Result<Terminal> {
        let (sender, events) = mpsc::channel();
        #[cfg(unix)]
        forward_signals(sender.clone())?;
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            restore();
            report(panic);
        }));
        terminal::enable_raw_mode()?;
        IS_TAKEN.store(true, Ordering::SeqCst);
        let backend = CrosstermBackend::new(BufWriter::with_capacity(FRAME_BYTES, output()));
        let mut taken = Terminal { backend, shown: Buffer::default(), events };
        execute!(taken.backend, terminal::EnterAlternateScreen, event::EnableMouseCapture)?;
        // The old Windows console has no bracketed paste; there a paste is known by its speed.
        let _ = execute!(taken.backend, event::EnableBracketedPaste);
        std::thread::spawn(move || forward_events(&sender));
        Ok(taken)
    }

    pub fn area(&self) -> Rect {
        let size = terminal::size().ok().filter(|&(width, height)| width > 0 && height > 0);
        let (width, height) = size.unwrap_or(DEFAULT_SIZE);
        Rect::new(0, 0, width, height)
    }

    /// Forgets what is on the screen, as one must after a resize.
    pub fn invalidate(&mut self) {
        self.shown = Buffer::default();
    }

    /// Sends what differs from the last frame.
    pub fn paint(&mut self, frame: Buffer, caret: Option<Position>) -> io::Result<()> {
        queue!(self.backend, terminal::BeginSynchronizedUpdate, cursor::Hide)?;
        if self.shown.area != frame.area {
            queue!(self.backend, Clear(ClearType::All))?;
            self.shown = Buffer::empty(frame.area);
        }
        // Terminals disagree on how many cells a cluster covers, so a row with one is wiped
        // before it is changed, or parts of the old cluster would stay.
        let width = usize::from(frame.area.width);
        let rows = self.shown.content.chunks_mut(width).zip(frame.content.chunks(width));
        for ((old, new), y) in rows.zip(0..).filter(|((old, new), _)| old != new) {
            if old.iter().chain(new).any(|cell| cell.diff_option != CellDiffOption::None) {
                queue!(self.backend, cursor::MoveTo(0, y), Clear(ClearType::CurrentLine))?;
                old.iter_mut().for_each(|cell| cell.reset());
            }
        }
        self.backend.draw(self.shown.diff_iter(&frame))?;
        if let Some(Position { x, y }) = caret {
            queue!(self.backend, cursor::MoveTo(x, y), cursor::Show)?;
        }
        self.shown = frame;
        execute!(self.backend, terminal::EndSynchronizedUpdate)
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        restore();
    }
}

/// Runs once: leaving the alternate screen again would put the cursor above a panic's message.
fn restore() {
    if IS_TAKEN.swap(false, Ordering::SeqCst) {
        // If the terminal has gone there is nothing to restore, and nobody to tell.
        let _ = execute!(output(), event::DisableBracketedPaste);
        let _ = execute!(output(), event::DisableMouseCapture, style::ResetColor, cursor::Show);
        let _ = execute!(output(), terminal::LeaveAlternateScreen);
        let _ = terminal::disable_raw_mode();
    }
}

/// Drops the events that the form has no use for: the mouse's movements and the releases of keys.
///
/// Windows types a character that is not on the keyboard, such as a pasted `’`, as an Alt code. That
/// arrives only as a release, so a release while no key is down becomes a press.
#[derive(Default)]
struct EventFilter {
    held: Vec<char>,
}

impl EventFilter {
    fn pass(&mut self, event: Event) -> Option<Event> {
        match event {
            Event::Key(KeyEvent {
                code: KeyCode::Char(c), kind: KeyEventKind::Release, ..
            }) => {
                // If Shift goes up first, a key is released as another character than it typed.
                let pressed =
                    self.held.iter().position(|&held| held == c).or(self.held.len().checked_sub(1));
                let is_alt_code =
                    pressed.map(|at| self.held.remove(at)).is_none() && !c.is_ascii_alphanumeric();
                is_alt_code.then(|| Event::Key(KeyCode::Char(c).into()))
            }
            Event::Key(key) if key.is_release() => None,
            Event::Key(KeyEvent { code: KeyCode::Char(c), .. }) => {
                if !self.held.contains(&c) {
                    self.held.push(c);
                }
                // Most terminals report no release at all.
                self.held.drain(..self.held.len().saturating_sub(MAX_HELD_KEYS));
                Some(event)
            }
            Event::Mouse(mouse) if mouse.kind.is_moved() => None,
            _ => Some(event),
        }
    }
}

fn forward_events(sender: &Sender<TerminalEvent>) {
    let mut filter = EventFilter::default();
    while let Ok(event) = event::read() {
        if let Some(event) = filter.pass(event)
            && sender.send(TerminalEvent::Event(event)).is_err()
        {
            return;
        }
    }
    let _ = sender.send(TerminalEvent::Stop(1));
}

#[cfg(unix)]
fn forward_signals(sender: Sender<TerminalEvent>) -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    let mut signals = signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM])?;
    std::thread::spawn(move || {
        for signal in signals.forever() {
            // Shells report death by a signal as 128 plus its number.
            let _ = sender.send(TerminalEvent::Stop(128 + signal as u8));
        }
    });
    Ok(())
}

#[cfg(test)]
mod tests {
    use crossterm::event::KeyModifiers;

    use super::*;

    #[test]
    fn an_alt_code_is_typed_once_and_no_other_release_is() {
        // `↓` presses the next character and `↑` releases it.
        for (events, typed) in
            [("↓O↑O↑’↓B↑b", "O’B"), ("↓?↑ß↑é", "?é"), ("↓é↓é↓ü↑é↑ü", "ééü"), ("↑q", "")]
        {
            let (mut filter, events) = (EventFilter::default(), events.chars().collect::<Vec<_>>());
            let passed = events.chunks(2).filter_map(|pair| {
                let kind =
                    if pair[0] == '↓' { KeyEventKind::Press } else { KeyEventKind::Release };
                let key = KeyEvent::new_with_kind(KeyCode::Char(pair[1]), KeyModifiers::NONE, kind);
                filter.pass(Event::Key(key))?.as_key_press_event()?.code.as_char()
            });
            assert_eq!(passed.collect::<String>(), typed);
        }
    }
}
