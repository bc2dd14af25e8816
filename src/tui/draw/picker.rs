//! The picker pane: the filter, the labels by probability, and what the chosen one would change.

use ratatui::layout::{Constraint, Layout, Rect};

use super::canvas::{Canvas, row};
use super::{percent, scroll, theme};
use crate::tui::action::Action;
use crate::tui::picker::{NUMBERED_ROWS, Picker};

/// The rows kept for the preview. They are always kept, so that the list does not jump.
const PREVIEW_ROWS: u16 = 7;

/// A lower probability would round to 0%.
const MIN_SHOWN: f32 = 0.005;

/// `changes` is what else the highlighted choice would change, where that can be known.
pub fn draw<T>(canvas: &mut Canvas, area: Rect, picker: &Picker<T>, changes: Option<&[String]>) {
    let preview_rows = changes.map_or(0, |_| PREVIEW_ROWS.min(area.height / 2));
    let heights = [Constraint::Length(1), Constraint::Fill(1), Constraint::Length(preview_rows)];
    let [filter, list, preview] = Layout::vertical(heights).areas(area);
    let rest = canvas.put(filter, "› ", theme::KEY);
    let hint = if picker.is_numbered() { "a number, or type to filter" } else { "type to filter" };
    canvas.input(rest, &picker.filter, hint);

    let matches = picker.matches();
    if matches.is_empty() {
        canvas.paragraph(list, "Nothing fits. Backspace widens the list.", theme::FAINT);
    }
    let top = scroll(&mut 0, picker.row..picker.row + 1, matches.len(), list.height);
    for (at, choice) in matches.iter().enumerate().skip(top).take(list.height.into()) {
        let line = row(list, at - top);
        let chance = choice.probability.filter(|&chance| chance >= MIN_SHOWN).map(percent);
        let rest =
            canvas.put_right(line, &format!("{} ", chance.unwrap_or_default()), theme::FAINT);
        let has_number = picker.is_numbered() && at < NUMBERED_ROWS;
        let number = if has_number { format!("{} ", at + 1) } else { "  ".into() };
        let rest = canvas.put(rest, &number, theme::KEY);
        let rest = canvas.put(rest, &choice.caption, theme::colour_group(choice.colour_group));
        if choice.is_current {
            canvas.put(rest, "  as now", theme::FAINT);
        }
        if at == picker.row {
            canvas.highlight(line);
        }
        canvas.on_click(line, Action::ClickRow(at));
    }

    let Some(changes) = changes.filter(|_| !matches.is_empty()) else { return };
    canvas.put(row(preview, 0), &"─".repeat(preview.width.into()), theme::FAINT);
    let mut rest = Rect { y: preview.y + 1, height: preview.height.saturating_sub(1), ..preview };
    let heading =
        if changes.is_empty() { "Nothing else would change." } else { "Would also change:" };
    rest = canvas.paragraph(rest, heading, theme::FAINT);
    for (at, change) in changes.iter().enumerate() {
        if rest.height == 1 && at + 1 < changes.len() {
            canvas.put(rest, &format!("and {} more", changes.len() - at), theme::FAINT);
            break;
        }
        rest = canvas.paragraph(rest, &format!("↻ {change}"), theme::PLAIN);
    }
}
