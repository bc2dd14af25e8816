//! The book's screen: a search, its matches in columns, and the highlighted contact.

use cardfill::Label;
use cardfill::unstable::book::{Card, Order};
use ratatui::layout::Rect;

use super::canvas::{Canvas, indent, narrow, row, width};
use super::{form, list, panes, theme};
use crate::tui::action::Action;
use crate::tui::browser::Browser;
use crate::tui::review::name_of;

/// Name, company, e-mail address, phone, tags and job title.
const COLUMNS: usize = 6;
/// A longer value is cut short, rather than widen its column for all.
const MAX_COLUMN: u16 = 34;
/// A narrower column would show too little of a value to be worth its room.
const MIN_COLUMN: u16 = 12;
const GAP: u16 = 2;

pub fn draw(canvas: &mut Canvas, area: Rect, browser: &Browser, is_searching: bool) {
    let [left, right] = panes::list_and_contact(area);
    let total = browser.matches.ids.len();
    let inside = canvas.pane(left, &title(browser), true);
    let search = canvas.put(row(inside, 0), "/ ", theme::KEY);
    canvas.input(search, &browser.query, "search by any detail");
    canvas.view.caret.take_if(|_| !is_searching);
    canvas.on_click(row(inside, 0), Action::Search);

    let rows = Rect { y: inside.y + 1, height: inside.height.saturating_sub(1), ..inside };
    if total == 0 {
        let reason = match (browser.query.text.is_empty(), &browser.duplicates) {
            (_, Some(_)) => "No two contacts look like one person.",
            (true, None) => "The book is empty. Paste a signature and press s.",
            (false, None) => "Nobody matches.",
        };
        canvas.paragraph(rows, reason, theme::FAINT);
    }
    let widths = column_widths(browser, rows.width);
    let top = list::draw(canvas, rows, total, browser.row, |canvas, line, at| {
        let Some(entry) = browser.entry(at) else { return };
        let is_near = at >= browser.matches.exact;
        let (sign, style) = match browser.group_of(at) {
            _ if browser.selected.contains(&entry.id) => ("●", theme::KEY),
            Some([first, ..]) if *first == entry.id => ("╭", theme::FAINT),
            Some([.., last]) if *last == entry.id => ("╰", theme::FAINT),
            Some(_) => ("│", theme::FAINT),
            None => (if is_near { "~" } else { "" }, theme::FAINT),
        };
        // The sign stands in the pane's margin.
        canvas.put(Rect { x: line.x - 1, ..line }, sign, style);
        let mut rest = line;
        for (column, (cell, &room)) in
            cells(&entry.card).iter().zip(&widths).enumerate().filter(|it| *it.1.1 > 0)
        {
            let style = if column == 0 && !is_near { theme::PLAIN } else { theme::FAINT };
            canvas.put(narrow(rest, room), cell, style);
            rest = indent(rest, room + GAP);
        }
    });
    canvas.more(inside, top, total + 1);

    let inside = canvas.pane(right, "Contact", false);
    if let Some(entry) = browser.entry(browser.row) {
        form::draw_card(canvas, inside, &entry.card);
    }
}

fn title(browser: &Browser) -> String {
    let mut parts =
        vec![if browser.duplicates.is_some() { "Duplicates" } else { "Book" }.to_owned()];
    parts.extend(match browser.matches.ids.len() {
        0 => None,
        total => Some(format!("{} of {total}", browser.row + 1)),
    });
    match browser.order {
        Order::Name => {}
        Order::Company => parts.push("by company".into()),
        Order::Newest => parts.push("newest first".into()),
    }
    parts.join(" · ")
}

/// What the list's signs mean, while it shows any.
pub fn advice(browser: &Browser) -> String {
    match browser.selected.len() {
        0 if browser.group_of(browser.row).is_some() => {
            "Each bracket may be one person. m merges it, after showing how.".into()
        }
        0 if browser.matches.exact < browser.matches.ids.len() => "~ marks a near match.".into(),
        0 => String::new(),
        count => format!(
            "{count} selected: # tags, ; notes, m merges, d deletes, e exports, esc clears."
        ),
    }
}

fn cells(Card { record, draft, .. }: &Card) -> [String; COLUMNS] {
    let name = name_of(record);
    let first = |labels: &[Label]| {
        let mut values = labels.iter().flat_map(|&label| record.values(label));
        values.find(|value| *value != name).unwrap_or_default().to_owned()
    };
    let phone = first(&[Label::Mobile, Label::DirectPhone, Label::WorkPhone, Label::HomePhone]);
    [
        name.clone(),
        first(&[Label::Company]),
        first(&[Label::Email]),
        phone,
        draft.tags.join(", "),
        first(&[Label::JobTitle]),
    ]
}

/// Each column gets what its longest value needs, from the left, as far as `room` goes.
fn column_widths(browser: &Browser, mut room: u16) -> [u16; COLUMNS] {
    let mut widths = [0; COLUMNS];
    for cells in browser.loaded.values().map(|entry| cells(&entry.card)) {
        widths
            .iter_mut()
            .zip(&cells)
            .for_each(|(widest, cell)| *widest = width(cell).min(MAX_COLUMN).max(*widest));
    }
    // The names leave room for one more column.
    widths[0] = widths[0].min(room.saturating_sub(MIN_COLUMN + GAP).max(room / 2));
    for (column, width) in widths.iter_mut().enumerate().filter(|it| *it.1 > 0) {
        *width = if column == 0 || room >= MIN_COLUMN.min(*width) { room.min(*width) } else { 0 };
        room = room.saturating_sub(*width + GAP);
    }
    widths
}
