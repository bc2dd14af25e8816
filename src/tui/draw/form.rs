//! The form pane: the filled record, with what is pinned, changed or in doubt.

use cardfill::unstable::book::Card;
use cardfill::unstable::contact::{Draft, fields_of};
use cardfill::unstable::text::{overlap, slice};
use cardfill::{Label, Record};
use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::{Canvas, indent, narrow, row, width, wrap};
use super::{percent, scroll, theme};
use crate::tui::action::Action;
use crate::tui::review::{self, FormRow, Review, Source, colour_group, extent, form_order};
use crate::tui::state::{App, Mode};

/// The column of captions, with its gap.
pub const CAPTIONS: u16 = 13;

/// A caption, its style and a value.
type Captioned = (String, Style, String);

/// The pane's width at which no value would wrap.
pub fn record_width(record: &Record) -> u16 {
    let longest = fields_of(record).iter().map(|field| width(&field.value)).max();
    longest.unwrap_or(0).saturating_add(CAPTIONS + 4)
}

pub fn draw(canvas: &mut Canvas, area: Rect, app: &App) {
    let review = &app.review;
    if let Some(error) = &review.error {
        let rest = canvas.paragraph(area, &format!("There is no parse: {error}"), theme::ERROR);
        canvas.paragraph(rest, "i edits the text, and x skips it.", theme::PLAIN);
        return;
    }
    let mut rows = review.rows(app.form_row.is_some());
    let is_selected = |row: &FormRow| match (row.source, app.selected()) {
        (Source::Text(span), Some(selected)) => overlap(&extent(&span), &selected),
        _ => false,
    };
    let mut focus = app.form_row.or(rows.iter().position(is_selected));
    if let Mode::Value { row: typed, .. } = &app.mode {
        if !rows.contains(typed) {
            rows.push(typed.clone());
            rows.sort_by_key(|row| form_order(row.label, row.address));
        }
        focus = rows.iter().position(|row| row == typed);
    }
    if rows.is_empty() && matches!(app.mode, Mode::Main) {
        canvas.paragraph(
            area,
            "No field yet. Select some words and press enter to label them.",
            theme::FAINT,
        );
    }

    let signs: Vec<_> = rows.iter().map(|row| signs(review, row)).collect();
    let lines_of = |(row, signs): (&FormRow, &Vec<(String, Style)>)| {
        let taken: u16 = signs.iter().map(|(sign, _)| width(sign)).sum();
        value_lines(&row.value, area.width.saturating_sub(CAPTIONS), taken)
    };
    let lines: Vec<Vec<String>> = rows.iter().zip(&signs).map(lines_of).collect();
    let top_of = |at: usize| lines.iter().take(at).map(Vec::len).sum::<usize>();
    let details = wrapped(area, details(&review.draft));
    let count = top_of(rows.len()) + details.len();
    // The details cannot have the focus, so they come into sight with the last row.
    let in_sight = focus
        .map_or(0..0, |at| top_of(at)..if at + 1 == rows.len() { count } else { top_of(at + 1) });
    let top = scroll(&mut canvas.view.side_top, in_sight, count, area.height);
    let line = |y: usize| y.checked_sub(top).map_or(Rect::ZERO, |y| row(area, y));
    for (at, own) in rows.iter().enumerate() {
        let y = top_of(at);
        let colour =
            theme::colour_group(colour_group(own.label).filter(|_| own.source != Source::Empty));
        canvas.put(narrow(line(y), CAPTIONS), &caption(own.label, own.address), colour);
        if let (Mode::Value { input, .. }, true) = (&app.mode, focus == Some(at)) {
            canvas.highlight(narrow(line(y), CAPTIONS - 1));
            canvas.input(indent(line(y), CAPTIONS), input, "");
            continue;
        }
        let last = line(y + lines[at].len() - 1);
        signs[at]
            .iter()
            .rev()
            .fold(last, |rest, (sign, style)| canvas.put_right(rest, sign, *style));
        for (part, y) in lines[at].iter().zip(y..) {
            canvas.put(indent(line(y), CAPTIONS), part, theme::PLAIN);
            canvas.on_click(line(y), Action::ClickRow(at));
            if app.form_row == Some(at) {
                canvas.highlight(line(y));
            }
        }
        if app.form_row.is_none() && is_selected(own) && !line(y).is_empty() {
            canvas.put(Rect { x: area.x - 1, ..line(y) }, "›", theme::STRONG);
        }
    }
    for (detail, y) in details.iter().zip(top_of(rows.len())..) {
        draw_captioned(canvas, line(y), detail);
    }
    canvas.more(area, top, count);
}

/// Draws the form in a pane beside a list, whose rows are the ones that a click chooses.
pub fn draw_unclickable(canvas: &mut Canvas, area: Rect, title: &str, app: &App) {
    let (inside, targets) = (canvas.pane(area, title, false), canvas.view.targets.len());
    if app.queue.current().is_some() {
        draw(canvas, inside, app);
    }
    canvas.view.targets.truncate(targets);
}

/// Draws a saved contact.
pub fn draw_card(canvas: &mut Canvas, area: Rect, card: &Card) {
    let mut fields = fields_of(&card.record);
    fields.sort_by_key(|field| form_order(field.label, field.address));
    let values = fields.into_iter().map(|field| {
        (
            caption(field.label, field.address),
            theme::colour_group(colour_group(field.label)),
            field.value,
        )
    });
    let lines = wrapped(area, values.chain(details(&card.draft)));
    lines.iter().enumerate().for_each(|(y, line)| draw_captioned(canvas, row(area, y), line));
    canvas.more(area, 0, lines.len());
}

/// All that has no label: tags, notes and a card's extras.
fn details(draft: &Draft) -> impl Iterator<Item = Captioned> {
    let tags = Some(("Tags", draft.tags.join(", "))).filter(|_| !draft.tags.is_empty());
    let notes = draft
        .notes
        .lines()
        .enumerate()
        .map(|(at, line)| (if at == 0 { "Note" } else { "" }, line.into()));
    let extras = draft.extras.iter().filter(|extra| extra.about.is_none()).map(|extra| {
        (extra.name.as_str(), if extra.value.is_empty() { "(kept)" } else { &extra.value }.into())
    });
    tags.into_iter()
        .chain(notes)
        .chain(extras)
        .map(|(name, value)| (name.into(), theme::FAINT, value))
}

/// Wraps captions and values into the rows of `area`. Only the first row of each has its caption.
fn wrapped(area: Rect, rows: impl Iterator<Item = Captioned>) -> Vec<Captioned> {
    let mut lines = Vec::new();
    for (mut caption, style, value) in rows {
        // More than this could never be seen.
        let parts =
            wrap(slice(&value, 0, area.area() as usize), area.width.saturating_sub(CAPTIONS));
        lines.extend(parts.into_iter().map(|part| (std::mem::take(&mut caption), style, part)));
    }
    lines
}

fn draw_captioned(canvas: &mut Canvas, line: Rect, (caption, style, value): &Captioned) {
    canvas.put(narrow(line, CAPTIONS - 1), caption, *style);
    canvas.put(indent(line, CAPTIONS), value, theme::PLAIN);
}

/// A wrapped value, whose last line leaves `taken` cells free.
fn value_lines(value: &str, room: u16, taken: u16) -> Vec<String> {
    let mut lines = wrap(value, room);
    if lines.last().is_some_and(|last| width(last) + taken > room) {
        lines.push(String::new());
    }
    lines
}

/// A label's caption, numbered if it is part of a later address.
pub fn caption(label: Label, address: usize) -> String {
    match address {
        0 => review::caption(label).into(),
        later => format!("{} {}", label.caption().trim_end_matches(" code"), later + 1),
    }
}

fn signs(review: &Review, row: &FormRow) -> Vec<(String, Style)> {
    let span = match row.source {
        Source::Text(span) => span,
        Source::Added(_) => return vec![(" ●".into(), theme::KEY)],
        Source::Sender => return vec![(" sender".into(), theme::FAINT)],
        Source::Empty => return Vec::new(),
    };
    let range = extent(&span);
    let is_cut = review.possible_cuts.contains(&span.start);
    let signs = [
        (review.is_pinned(&range), " ●".into(), theme::KEY),
        (review.is_changed(&range), " ↻".into(), theme::GOOD),
        (is_cut, " split?".into(), theme::DOUBT),
        (
            review.doubts.contains(&range) && !is_cut,
            format!(" ? {}", percent(span.confidence)),
            theme::DOUBT,
        ),
    ];
    signs.into_iter().filter(|sign| sign.0).map(|(_, sign, style)| (sign, style)).collect()
}
