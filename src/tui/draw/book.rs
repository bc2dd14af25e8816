//! The book's screen: a search, its matches, and the highlighted contact.

use cardfill::Label;
use ratatui::layout::Rect;

use super::canvas::{Canvas, indent, narrow, row};
use super::{form, review, scroll, theme};
use crate::tui::action::Action;
use crate::tui::review::name_of;
use crate::tui::state::Browser;

pub fn draw(canvas: &mut Canvas, area: Rect, browser: &Browser, is_searching: bool) {
    let [left, right] = review::panes(area, 38, 56);
    let total = browser.results.total;
    let title =
        if total == 0 { "Book".into() } else { format!("Book · {} of {total}", browser.row + 1) };
    let inside = canvas.pane(left, &title, true);
    let search = canvas.put(row(inside, 0), "/ ", theme::KEY);
    canvas.input(search, &browser.query, "search by any detail");
    canvas.view.caret.take_if(|_| !is_searching);
    canvas.on_click(row(inside, 0), Action::Search);

    let list = Rect { y: inside.y + 1, height: inside.height.saturating_sub(1), ..inside };
    if total == 0 {
        let reason = if browser.query.text.is_empty() {
            "The book is empty. Paste a signature and press s."
        } else {
            "Nobody matches."
        };
        canvas.paragraph(list, reason, theme::FAINT);
    }
    let top = scroll(&mut canvas.view.list_top, browser.row..browser.row + 1, total, list.height);
    let names = (list.width / 2).min(28);
    for at in top..total.min(top + usize::from(list.height)) {
        let Some(record) = browser.entry(at).map(|entry| &entry.card.record) else { continue };
        let (line, name) = (row(list, at - top), name_of(record));
        let details =
            [Label::Company, Label::Email, Label::City].map(|label| record.values(label)).concat();
        let detail = details.into_iter().find(|detail| *detail != name);
        canvas.put(narrow(line, names), &name, theme::PLAIN);
        canvas.put(indent(line, names + 1), detail.unwrap_or_default(), theme::FAINT);
        if at == browser.row {
            canvas.highlight(line);
        }
        canvas.on_click(line, Action::ClickRow(at));
    }
    canvas.more(inside, top, total + 1);

    let inside = canvas.pane(right, "Contact", false);
    if let Some(entry) = browser.entry(browser.row) {
        form::draw_record(canvas, inside, &entry.card.record);
    }
}
