//! A scrolling list of one-line rows, with one highlighted.

use ratatui::layout::Rect;

use super::canvas::{Canvas, row};
use super::scroll;
use crate::tui::action::Action;

/// Draws the rows that are in sight with `draw_row`, and returns the number of the first.
pub fn draw(
    canvas: &mut Canvas,
    area: Rect,
    count: usize,
    chosen: usize,
    mut draw_row: impl FnMut(&mut Canvas, Rect, usize),
) -> usize {
    let top = scroll(&mut canvas.view.list_top, chosen..chosen + 1, count, area.height);
    for at in top..count.min(top + usize::from(area.height)) {
        let line = row(area, at - top);
        draw_row(canvas, line, at);
        if at == chosen {
            canvas.highlight(line);
        }
        canvas.on_click(line, Action::ClickRow(at));
    }
    top
}
