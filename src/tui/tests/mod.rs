//! Drives the form as a person would: real keys, the real update function, a real book.

mod book;
mod correcting;
mod pasting;
mod picture;
mod qr;
mod queue;
mod rows;
mod screens;

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;

use cardfill::unstable::book::Book;
use cardfill::unstable::contact::{Draft, Example};
use cardfill::unstable::input::Leftover;
use cardfill::unstable::text::{slice, tokenize};
use cardfill::{Label, Pin, Record};
use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use ratatui::buffer::{Buffer, CellWidth};
use ratatui::layout::Rect;
use tempfile::TempDir;

use super::Form;
use super::clipboard::Clipboard;
use super::draw::{View, draw};
use super::effect_runner::EffectRunner;
use super::event_loop::Screen;
use super::keys::Context;
use crate::settings::Settings;
use crate::tui::queue::QueueItem;

const ANN: &str = "Ann Lee\nann.lee@example.org";
const BO: &str = "Robert Miller\nrobert.miller@example.com";
const PRIYA: &str = "Best regards,\n\n{first_name|Priya} {last_name|Raman}\n{job_title|Senior Product Manager}\n\
    {company|Harbourline Freight Ltd}\n{street|18 Mill Lane}, {city|Salem}, {state|OR} {postal_code|97301}\n\
    Tel: {work_phone|(503) 555-0100} | Mobile: {mobile|(503) 555-0142}\n{email|priya.raman@harbourline.example}";

#[derive(Clone, Default)]
struct FakeClipboard(Rc<RefCell<String>>);

impl Clipboard for FakeClipboard {
    fn read(&mut self) -> anyhow::Result<String> {
        Ok(self.0.borrow().clone())
    }

    fn write(&mut self, text: &str) -> anyhow::Result<bool> {
        self.0.replace(text.into());
        Ok(true)
    }
}

struct Harness {
    form: Form,
    view: View,
    area: Rect,
    clipboard: FakeClipboard,
    folder: TempDir,
}

impl std::ops::Deref for Harness {
    type Target = Form;

    fn deref(&self) -> &Form {
        &self.form
    }
}

impl std::ops::DerefMut for Harness {
    fn deref_mut(&mut self) -> &mut Form {
        &mut self.form
    }
}

/// A key for each character. Arrows stand for themselves, and `«` and `»` for them with Shift.
pub fn key(c: char) -> Event {
    Event::Key(match c {
        '\r' => KeyCode::Enter.into(),
        '\t' => KeyCode::Tab.into(),
        '\x1b' => KeyCode::Esc.into(),
        '\x7f' => KeyCode::Backspace.into(),
        '←' => KeyCode::Left.into(),
        '→' => KeyCode::Right.into(),
        '↑' => KeyCode::Up.into(),
        '↓' => KeyCode::Down.into(),
        '«' => KeyEvent::new(KeyCode::Left, KeyModifiers::SHIFT),
        '»' => KeyEvent::new(KeyCode::Right, KeyModifiers::SHIFT),
        '\x01'..='\x1a' => {
            KeyEvent::new(KeyCode::Char((c as u8 + 96).into()), KeyModifiers::CONTROL)
        }
        _ => KeyCode::Char(c).into(),
    })
}

pub fn text_of(cells: &Buffer) -> String {
    let mut screen = String::new();
    for y in 0..cells.area.height {
        let mut x = 0;
        while x < cells.area.width {
            screen += cells[(x, y)].symbol();
            x += cells[(x, y)].cell_width().max(1);
        }
        screen.truncate(screen.trim_end_matches(' ').len());
        screen.push('\n');
    }
    screen
}

fn leftover(value: &str) -> Leftover {
    Leftover { label: Label::Fax, value: value.into(), context: format!("Orders by fax: {value}") }
}

/// A draft with every token pinned, so that no model can read it otherwise.
fn pinned(markup: &str) -> Draft {
    let Example { text, spans, .. } = Example::from_markup(markup).unwrap();
    let outside = tokenize(&text).into_iter().map(|token| Pin {
        start: token.start,
        end: token.end,
        label: Label::None,
    });
    let inside =
        spans.iter().map(|span| Pin { start: span.start, end: span.end, label: span.label });
    Draft { pins: outside.chain(inside).collect(), ..Draft::new(&text) }
}

/// Like [`pinned`], but as a vCard or a sheet would give it.
fn stated(markup: &str) -> Draft {
    let Draft { text, pins, .. } = pinned(markup);
    Draft { stated: pins, ..Draft::new(text) }
}

impl Harness {
    fn new() -> Harness {
        Harness::in_folder(tempfile::tempdir().unwrap())
    }

    fn in_folder(folder: TempDir) -> Harness {
        let clipboard = FakeClipboard::default();
        let mut runner =
            EffectRunner::new(&folder.path().join("book"), Box::new(clipboard.clone()));
        let (app, area) =
            (runner.start(&Settings::default(), Default::default(), None), Rect::new(0, 0, 80, 24));
        Harness { form: Form::new(app, runner), view: View::default(), area, clipboard, folder }
    }

    fn with(drafts: impl IntoIterator<Item = Draft>) -> Harness {
        let mut form = Harness::new();
        form.add(drafts);
        form
    }

    fn add(&mut self, drafts: impl IntoIterator<Item = Draft>) -> &mut Harness {
        self.app.enqueue(drafts.into_iter().map(QueueItem::new));
        self
    }

    /// Ends as in a crash, and starts again.
    fn restart(self) -> Harness {
        drop(self.form);
        Harness::in_folder(self.folder)
    }

    fn send(&mut self, events: &[Event]) -> &mut Harness {
        self.form.handle(&self.view, events);
        self.form.runner.keep(&self.form.app.queue).unwrap();
        self
    }

    /// Presses keys one by one.
    fn press(&mut self, keys: &str) -> &mut Harness {
        keys.chars().fold(self, |form, c| form.send(&[key(c)]))
    }

    /// Sends keys all at once.
    fn burst(&mut self, keys: &str) -> &mut Harness {
        self.send(&keys.chars().map(key).collect::<Vec<_>>())
    }

    fn paste(&mut self, text: &str) -> &mut Harness {
        self.send(&[Event::Paste(text.replace('\n', "\r"))])
    }

    /// Uses the left button on the lowest place where the screen shows `text`.
    fn mouse(&mut self, kind: fn(MouseButton) -> MouseEventKind, text: &str) -> &mut Harness {
        let screen = self.screen();
        let found = screen
            .lines()
            .zip(0..)
            .filter_map(|(line, row)| Some((line.split_once(text)?.0, row)))
            .last();
        let (before, row) = found.unwrap_or_else(|| panic!("no {text:?} in\n{screen}"));
        let (kind, column) = (kind(MouseButton::Left), before.chars().count() as u16);
        self.send(&[Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE })])
    }

    fn cells(&mut self) -> Buffer {
        draw(&self.form.app, &mut self.view, self.area)
    }

    fn screen(&mut self) -> String {
        text_of(&self.cells())
    }

    fn values(&self, label: Label) -> Vec<&str> {
        self.app.review.reading.record.values(label)
    }

    fn selected(&self) -> &str {
        self.app
            .selected()
            .map_or("", |range| slice(&self.app.review.draft.text, range.start, range.end))
    }

    fn texts(&self) -> Vec<&str> {
        self.app.queue.unsaved().map(|card| card.draft.text.as_str()).collect()
    }

    fn notice(&self) -> &str {
        self.app.notice.as_ref().map_or("", |notice| &notice.text)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// The value of `label` for each contact in the book.
    fn in_book(&self, label: Label) -> Vec<String> {
        self.book().iter().map(|record| record.values(label).join("; ")).collect()
    }

    fn book(&self) -> Vec<Record> {
        let book = Book::open(&self.path("book")).unwrap();
        book.entries().map(|entry| entry.unwrap().card.record).collect()
    }
}

#[test]
fn no_keys_clicks_or_sizes_panic_or_break_a_pin() {
    let keys: Vec<char> =
        "\r\r\r\t\x1b\x1b\x7f\x17\x1a←→↑↓«»nNJKVgG dca/ipuUftsyvb?x[]|+<>wrmAé東=SX!#;CQ*DUs2"
            .chars()
            .collect();
    let pastes = [ANN, "ক্ষমা দাশ 東京都\n\n👩‍💻 a\u{1b}[2J\u{202e}b\n  --", "...", "A\nB\nC d e"];
    let mut rng = fastrand::Rng::with_seed(4);
    let mut form = Harness::new();
    for _ in 0..1200 {
        let (column, row) = (rng.u16(..form.area.width), rng.u16(..form.area.height));
        let mouse =
            |kind| Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE });
        let event = match rng.u8(..40) {
            0 => Event::Paste(pastes[rng.usize(..pastes.len())].into()),
            1..=3 => mouse(MouseEventKind::Down(MouseButton::Left)),
            4 => mouse(MouseEventKind::Drag(MouseButton::Left)),
            _ => key(keys[rng.usize(..keys.len())]),
        };
        // A click on the footer may ask for these. An export would write outside the test's folder.
        form.app.is_done = false;
        if form.app.queue.current().is_none() && rng.u8(..8) == 0 {
            form.app.queue.leftovers.push(leftover("555-0199"));
        }
        let event = if form.app.context() == Context::Export { key('\x1b') } else { event };
        form.form.handle(&form.view, &[event]);
        form.area = Rect::new(0, 0, rng.u16(1..100), rng.u16(1..26));
        let screen = form.screen();
        assert!(!screen.contains(['\u{1b}', '\u{202e}']));
        assert_eq!(form.app.review.error, None);
        assert_eq!(
            form.app.queue.current().map(|card| card.draft.clone()).unwrap_or_default(),
            form.app.review.draft
        );
    }
}
