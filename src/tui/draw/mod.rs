//! Draws the state into a buffer of cells, one file a pane.
//!
//! This file has the frame that every screen shares: the header, the message and the footer.
//! Drawing also fills a [`View`], which remembers scrolling and what each cell does when clicked.

mod book;
pub mod canvas;
mod export;
mod form;
pub mod help;
mod leftovers;
mod list;
mod merge;
pub mod panes;
pub mod picker;
mod qr;
mod queue;
mod ready;
mod review;
pub mod text;
pub mod theme;
pub mod tree;
mod versions;

use std::ops::Range;

use cardfill::unstable::text::{slice, tidy};
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Margin, Rect};
use ratatui::style::Style;

use super::action::Action;
use super::keys::{Context, DOCUMENTED, Group, Hint};
use super::notes::Kind;
use super::notice::{Notice, Tone};
use super::queue::Status;
use super::review::lower_caption;
use super::state::{App, Mode, Prompt, Tab};
use super::wording::counted;
pub use canvas::View;
use canvas::{Canvas, narrow, width, wrap};
pub use theme::remove_colours;

/// The smallest window, in columns and rows, that has room for two panes and the footer.
const MIN_SIZE: (u16, u16) = (24, 8);

pub const LEGEND: &str = "● pinned   ↻ changed by the last correction   ? doubtful";

pub fn draw(app: &App, view: &mut View, area: Rect) -> Buffer {
    if let Mode::QrCode(record) = &app.mode {
        return qr::draw(view, area, record);
    }
    let mut hints = app.context().hints();
    hints.retain(|hint| app.is_worth_hinting(&hint.action));
    frame(view, area, message(app), hints, |canvas, top, body| {
        header(canvas, top, app);
        let mut body = body;
        let prompt = if let Mode::Notes(prompt) = &app.mode { Some(prompt) } else { None };
        let below = prompt.map(|prompt| (prompt, canvas::take_bottom(&mut body, 3)));
        match (&app.mode, app.tab) {
            (Mode::Help { top }, _) => {
                canvas.view.help_max_top =
                    help::draw(canvas, body, *top, &documented(app.tab), |_| true)
            }
            (Mode::Merge(offer), _) => merge::draw(canvas, body, offer),
            (Mode::Export, _) => export::draw(canvas, body, app),
            (Mode::Versions(entry, row), _) => versions::draw(canvas, body, entry, *row),
            (Mode::Leftovers(row), _) => leftovers::draw(canvas, body, app, *row),
            (_, Tab::Book) => {
                book::draw(canvas, body, &app.browser, matches!(app.mode, Mode::Search))
            }
            (_, Tab::Queue) => queue::draw(canvas, body, app),
            _ if app.queue.current().is_none() => ready::draw(canvas, body, app),
            _ => review::draw(canvas, body, app),
        }
        if let Some((Prompt { kind, input, whom, .. }, area)) = below {
            let title = format!("{} for {whom}", if *kind == Kind::Tags { "Tags" } else { "Note" });
            let inside = canvas.pane(area, &title, true);
            canvas.input(inside, input, "");
        }
    })
}

/// The groups of the help, starting with that of the screen which it was opened from.
fn documented(tab: Tab) -> Vec<&'static Group> {
    let own = match tab {
        Tab::Contact => Context::Text,
        Tab::Queue => Context::Queue,
        Tab::Book => Context::Book,
    };
    let mut groups = DOCUMENTED.to_vec();
    groups.sort_by_key(|group| group.title != own.groups()[0].title);
    groups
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
    let Some(item) = app.queue.current().filter(|_| app.tab == Tab::Contact) else { return };
    let place = match app.queue.items.len() {
        1 => String::new(),
        count => format!("contact {} of {count} · ", app.queue.at + 1),
    };
    rest = canvas.put_right(rest, &place, theme::PLAIN);
    match item.status {
        Status::Saved => canvas.put_right(rest, "saved · ", theme::GOOD),
        Status::Skipped => canvas.put_right(rest, "skipped · ", theme::FAINT),
        Status::Unsaved if item.entry.is_some() => {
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
        (_, Context::Merge) => {
            "Ticked values will be in the contact. The rest stay in its history.".into()
        }
        (Mode::Notes(Prompt { kind, is_shared, .. }), _) => match (kind, is_shared) {
            (Kind::Tags, false) => "Put commas between tags.",
            (Kind::Tags, true) => {
                "Put commas between tags. They are added, and -tag takes one away."
            }
            (Kind::Note, false) => "",
            (Kind::Note, true) => "It is added to each contact's note.",
        }
        .into(),
        (_, Context::Leftovers) => "These were in the paste, but are in no contact.".into(),
        (_, Context::Versions) => "Restoring keeps the present version too.".into(),
        (_, Context::Book | Context::Search) => book::advice(&app.browser),
        (_, Context::Queue) => queue::advice(&app.queue),
        (_, Context::Ready) if !app.queue.leftovers.is_empty() => format!(
            "{} of the last paste in no contact. ! shows what.",
            counted(app.queue.leftovers.len(), "detail")
        ),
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
        (_, Context::Text) => return doubt_advice(app),
        _ => String::new(),
    };
    (advice, theme::FAINT)
}

/// What to do about the selected doubt, or about the doubts that are left.
fn doubt_advice(app: &App) -> (String, Style) {
    let review = &app.review;
    let selected = app.selected().filter(|range| review.doubts.contains(range));
    let at_hand = selected.as_ref().or(review.doubts.first().filter(|_| app.selection.is_none()));
    if let Some(cut) = at_hand.filter(|doubt| review.possible_cuts.contains(&doubt.start)) {
        let keep = if selected.is_some() { "space" } else { "n, space" };
        return (
            format!("Is {} another person? | splits there; {keep} says no.", review.quote(cut)),
            theme::DOUBT,
        );
    }
    let advice = match (review.doubts.len(), selected) {
        (_, Some(range)) => {
            let value = tidy(slice(&review.draft.text, range.start, range.end));
            match review.draft.doubt_about(&value) {
                Some(reason) => format!("{reason} Space if it is right, c to retype it."),
                None if review.span_at(&range).is_none() => {
                    "This is in no field. Space if that is right, enter to give it a label.".into()
                }
                None => {
                    "Space if it is right, d if it is no field, enter for another label.".into()
                }
            }
        }
        (0, _) => "Nothing is in doubt. If it looks right, s saves it.".into(),
        (count, None) => format!(
            "{} (?). n goes there: then space if it is right, d if it is no field.",
            counted(count, "doubt")
        ),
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
