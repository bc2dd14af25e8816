//! Draws the state into a buffer of cells, one file a pane.
//!
//! This file has the frame that every screen shares: the header, the message and the footer.
//! Drawing also fills a [`View`], which remembers scrolling and what each cell does when clicked.

mod book;
pub mod canvas;
mod export;
mod form;
pub mod help;
mod merge;
pub mod picker;
mod ready;
pub mod review;
pub mod text;
pub mod theme;
pub mod tree;

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Margin, Rect};
use ratatui::style::Style;

use super::action::Action;
use super::keys::{Context, DOCUMENTED, Hint};
use super::notice::{Notice, Tone};
use super::queue::Status;
use super::review::lower_caption;
use super::state::{App, Mode};
use super::wording::counted;
pub use canvas::View;
use canvas::{Canvas, narrow, width, wrap};
pub use theme::remove_colours;

/// The smallest window, in columns and rows, that has room for two panes and the footer.
const MIN_SIZE: (u16, u16) = (24, 8);

pub const LEGEND: &str = "● pinned   ↻ changed by the last correction   ? doubtful";

pub fn draw(app: &App, view: &mut View, area: Rect) -> Buffer {
    let mut hints = app.context().hints();
    hints.retain(|hint| app.is_worth_hinting(&hint.action));
    frame(view, area, message(app), hints, |canvas, top, body| {
        header(canvas, top, app);
        match (&app.mode, &app.browser) {
            (Mode::Help { top }, _) => {
                canvas.view.help_max_top = help::draw(canvas, body, *top, &DOCUMENTED, |_| true)
            }
            (Mode::Merge(offer), _) => merge::draw(canvas, body, offer),
            (Mode::Export, _) => export::draw(canvas, body, app),
            (_, Some(browser)) => {
                book::draw(canvas, body, browser, matches!(app.mode, Mode::Search))
            }
            _ if app.queue.current().is_none() => ready::draw(canvas, body, app),
            _ => review::draw(canvas, body, app),
        }
    })
}

/// Draws the message and the footer, and lets `fill` draw the header and the body.
pub fn frame(
    view: &mut View,
    area: Rect,
    (message, style): (String, Style),
    hints: Vec<Hint>,
    fill: impl FnOnce(&mut Canvas, Rect, Rect),
) -> Buffer {
    let mut buffer = Buffer::empty(area);
    view.targets.clear();
    view.caret = None;
    let mut canvas = Canvas { buffer: &mut buffer, view };
    if area.width < MIN_SIZE.0 || area.height < MIN_SIZE.1 {
        canvas.paragraph(area, "This window is too small.", theme::PLAIN);
        return buffer;
    }
    let message_rows = wrap(&message, area.width - 2).len().min((area.height / 4).into()) as u16;
    let one = Constraint::Length(1);
    let heights = [one, Constraint::Fill(1), Constraint::Length(message_rows), one];
    let [top, body, middle, bottom] = Layout::vertical(heights).areas(area);
    let inset = |area: Rect| area.inner(Margin::new(1, 0));
    fill(&mut canvas, inset(top), body);
    canvas.paragraph(inset(middle), &message, style);
    footer(&mut canvas, inset(bottom), hints);
    buffer
}

fn header(canvas: &mut Canvas, area: Rect, app: &App) {
    let mut rest = canvas.put(area, "cardfill", theme::STRONG);
    rest = match app.book_size {
        Some(size) => canvas.put_right(rest, &format!("{size} in the book"), theme::FAINT),
        None => canvas.put_right(rest, "no book", theme::ERROR),
    };
    let Some(card) = app.queue.current().filter(|_| app.browser.is_none()) else { return };
    let place = match app.queue.items.len() {
        1 => String::new(),
        count => format!("contact {} of {count} · ", app.queue.at + 1),
    };
    rest = canvas.put_right(rest, &place, theme::PLAIN);
    match card.status {
        Status::Saved => canvas.put_right(rest, "saved · ", theme::GOOD),
        Status::Skipped => canvas.put_right(rest, "skipped · ", theme::FAINT),
        Status::Unsaved if card.entry.is_some() => {
            canvas.put_right(rest, "changed · ", theme::DOUBT)
        }
        Status::Unsaved => rest,
    };
}

/// What just happened, or else what to do next.
fn message(app: &App) -> (String, Style) {
    if let Some(notice) = &app.notice {
        return styled_notice(notice);
    }
    let advice = match (&app.mode, app.context()) {
        (Mode::Assigning(row), _) => {
            return (
                format!("Select the words for {}, then press enter.", lower_caption(row.label)),
                theme::STRONG,
            );
        }
        (_, Context::Editor) => {
            return (
                "Type or paste freely. Press esc when the text is complete.".into(),
                theme::STRONG,
            );
        }
        (_, Context::Help) => LEGEND.into(),
        (_, Context::Merge) => "Ticked values will be in the merged contact.".into(),
        (_, Context::Overwrite) => {
            return (app.export.file.question().unwrap_or_default(), theme::DOUBT);
        }
        (_, Context::Export) => {
            format!("{}. Type to name the file.", app.export.format.description())
        }
        (_, Context::Splitting) => "The word will be split at the cursor.".into(),
        (_, Context::Text) if app.review.reading.record.is_empty() => {
            "Nothing here looks like a contact. x skips it.".into()
        }
        (_, Context::Text) => match (app.review.doubts.len(), app.selected()) {
            (_, Some(range)) if app.review.doubts.contains(&range) => {
                "If this is wrong, enter picks another label. If it is right, press space.".into()
            }
            (0, _) => "Nothing is in doubt. If it looks right, s saves it.".into(),
            (count, Some(_)) => {
                format!("{} (?) left. n goes on, s saves as it is.", counted(count, "doubt"))
            }
            (count, None) => {
                format!(
                    "{} (?). n goes to the worst, enter relabels it, s saves as it is.",
                    counted(count, "doubt")
                )
            }
        },
        _ => String::new(),
    };
    (advice, theme::FAINT)
}

pub fn styled_notice(notice: &Notice) -> (String, Style) {
    let style = match notice.tone {
        Tone::Info => theme::PLAIN,
        Tone::Success => theme::GOOD,
        Tone::Error => theme::ERROR,
    };
    (notice.text.clone(), style)
}

fn footer(canvas: &mut Canvas, mut area: Rect, mut hints: Vec<Hint>) {
    let cells = |hint: &Hint| width(hint.key) + width(hint.word) + 3;
    while hints.iter().map(cells).sum::<u16>() > area.width + 2 {
        let least = (0..hints.len()).max_by_key(|&at| hints[at].rank);
        hints.remove(least.unwrap_or(0));
    }
    hints.sort_by_key(|hint| (hint.action == Action::Help, hint.action == Action::Quit));
    for hint in hints {
        let place = narrow(area, cells(&hint) - 2);
        let rest = canvas.put(place, hint.key, theme::KEY);
        canvas.put(rest, &format!(" {}", hint.word), theme::PLAIN);
        area = canvas::indent(area, cells(&hint));
        canvas.on_click(place, hint.action);
    }
}

/// Moves `top` as little as brings the rows `wanted` into a window on `count` rows, and returns it.
fn scroll(top: &mut usize, wanted: Range<usize>, count: usize, height: u16) -> usize {
    let height = usize::from(height);
    *top = (*top).max(wanted.end.saturating_sub(height)).min(wanted.start);
    *top = (*top).min(count.saturating_sub(height));
    *top
}

/// A model is never certain, so it is not shown to be.
fn percent(probability: f32) -> String {
    format!("{:.0}%", (100.0 * probability).min(99.0))
}
