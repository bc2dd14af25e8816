//! The list of the queue: each contact with its doubts, and the highlighted one in full.

use ratatui::layout::Rect;

use super::canvas::{Canvas, indent, narrow};
use super::{form, list, panes, theme};
use crate::tui::queue::{Queue, Status};
use crate::tui::state::App;

/// The widest column of names. A list with room for three such columns shows a detail too.
const NAMES: u16 = 30;

pub fn draw(canvas: &mut Canvas, area: Rect, app: &App) {
    let [left, right] = panes::list_and_contact(area);
    let Queue { items, at, .. } = &app.queue;
    let inside = canvas.pane(left, &format!("Queue · {} of {}", at + 1, items.len()), true);
    let names = NAMES.min(inside.width * 2 / 5);
    let details = if inside.width >= 3 * NAMES { NAMES } else { 0 };
    let top = list::draw(canvas, inside, items.len(), *at, |canvas, line, at| {
        let Some(summary) = items[at].summary.get() else { return };
        let (remark, style) = match items[at].status {
            Status::Saved => ("saved".into(), theme::GOOD),
            Status::Skipped => ("skipped".into(), theme::FAINT),
            Status::Unsaved if summary.doubts.is_empty() => (String::new(), theme::PLAIN),
            Status::Unsaved => (format!("? {}", summary.doubts), theme::DOUBT),
        };
        canvas.put(
            narrow(line, names),
            &summary.name,
            if items[at].is_unsaved() { theme::PLAIN } else { theme::FAINT },
        );
        canvas.put(
            narrow(indent(line, names + 1), details.saturating_sub(1)),
            &summary.detail,
            theme::FAINT,
        );
        canvas.put(indent(line, names + 1 + details), &remark, style);
    });
    canvas.more(inside, top, items.len());
    form::draw_unclickable(canvas, right, "Contact", app);
}

/// How many contacts are sure, if all have been parsed.
pub fn advice(queue: &Queue) -> String {
    let all = queue.unsaved().count();
    let sure = queue.unsaved().map(|item| Some(usize::from(item.summary.get()?.doubts.is_empty())));
    match sure.sum::<Option<usize>>() {
        Some(sure) if sure == all => format!("{all} unsaved, and none in doubt. S saves them all."),
        Some(sure) => {
            format!("{all} unsaved: {sure} sure, {} in doubt. S saves the sure ones.", all - sure)
        }
        None => format!("{all} unsaved. S saves those that are not in doubt."),
    }
}
