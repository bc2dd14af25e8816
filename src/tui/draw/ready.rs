//! The screen between contacts: an invitation to paste, and what was saved so far.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::{Canvas, indent, row, width};
use super::{form, panes, theme};
use crate::tui::state::App;

pub fn draw(canvas: &mut Canvas, area: Rect, app: &App) {
    let Some(last) = app.queue.saved.last() else {
        let inside = canvas.pane(area, "Text", true);
        let lines = [
            ("Paste an e-mail signature here.", theme::STRONG),
            ("", theme::PLAIN),
            ("A whole message, a list or a dropped file will do too.", theme::FAINT),
            ("Or just type one.", theme::FAINT),
        ];
        return centred(canvas, inside, &lines);
    };
    let [left, right] = panes::pair(area, 36, form::record_width(&last.card.record));
    let inside = canvas.pane(left, "Text", true);
    let count = format!("{} saved so far", app.queue.saved.len());
    centred(
        canvas,
        inside,
        &[("Paste the next one.", theme::STRONG), ("", theme::PLAIN), (&count, theme::FAINT)],
    );
    let inside = canvas.pane(right, "Last saved", false);
    form::draw_card(canvas, inside, &last.card);
}

fn centred(canvas: &mut Canvas, area: Rect, lines: &[(&str, Style)]) {
    let top = usize::from(area.height).saturating_sub(lines.len()) / 2;
    for (&(text, style), y) in lines.iter().zip(top..) {
        canvas.put(indent(row(area, y), area.width.saturating_sub(width(text)) / 2), text, style);
    }
}
