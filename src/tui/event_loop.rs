//! The event loop, which the form and the review of an annotated page share.

use std::io;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Context as _, Result};
use crossterm::event::Event;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::action::Action;
use super::draw::{View, remove_colours};
use super::input;
use super::keys::Context;
use super::terminal::{Terminal, TerminalEvent, is_colour_wanted};

/// A pause in typing this long counts as idle. Elsewhere any pause does.
const TYPING_PAUSE: Duration = Duration::from_millis(300);

/// What the event loop runs.
pub trait Screen {
    /// Which keys are in force.
    fn context(&self) -> Context;
    fn draw(&mut self, view: &mut View, area: Rect) -> Buffer;
    fn dispatch(&mut self, action: Action);
    fn is_done(&self) -> bool;
    /// Runs when no event is waiting. Returns whether the screen must be drawn again.
    fn on_idle(&mut self) -> bool {
        false
    }

    /// Sees events that arrived together, before they are acted on.
    fn before_events(&mut self, _events: &[Event]) {}

    /// Acts on events that arrived together.
    fn handle(&mut self, view: &View, mut events: &[Event]) {
        self.before_events(events);
        while !events.is_empty() && !self.is_done() {
            if let Some(action) = input::next_action(self.context(), view, &mut events) {
                self.dispatch(action);
            }
        }
    }
}

/// Shows `screen` until it is done or a signal arrives, and then restores the terminal.
pub fn run(mut terminal: Terminal, screen: &mut impl Screen) -> Result<ExitCode> {
    let mut view = View::default();
    while !screen.is_done() {
        paint(&mut terminal, screen, &mut view).context("cannot draw on the terminal")?;
        let pause = if screen.context() == Context::Editor { TYPING_PAUSE } else { Duration::ZERO };
        let first = match terminal.events.recv_timeout(pause) {
            Ok(event) => Some(event),
            Err(_) if screen.on_idle() => continue,
            Err(_) => terminal.events.recv().ok(),
        };
        let (events, exit_status) = gather(&mut terminal, screen.context(), first);
        screen.handle(&view, &events);
        if let Some(status) = exit_status {
            return Ok(status.into());
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn paint(terminal: &mut Terminal, screen: &mut impl Screen, view: &mut View) -> io::Result<()> {
    let mut frame = screen.draw(view, terminal.area());
    if !is_colour_wanted() {
        remove_colours(&mut frame);
    }
    terminal.paint(frame, view.caret)
}

/// The events that arrive together with `next`, and the exit status if it is time to stop.
fn gather(
    terminal: &mut Terminal,
    context: Context,
    mut next: Option<TerminalEvent>,
) -> (Vec<Event>, Option<u8>) {
    let (mut events, mut exit_status) = (Vec::new(), None);
    while let Some(event) = next {
        match event {
            TerminalEvent::Stop(status) => exit_status = Some(status),
            TerminalEvent::Event(Event::Resize(..)) => terminal.invalidate(),
            TerminalEvent::Event(event) => events.push(event),
        }
        next = terminal.events.recv_timeout(input::wait_for_more(context, &events)).ok();
    }
    (events, exit_status)
}
