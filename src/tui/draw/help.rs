//! The help screen: the table of keys, in as many columns as fit.

use ratatui::layout::Rect;

use super::canvas::{Canvas, indent, narrow, row, width};
use super::theme;
use crate::tui::action::Action;
use crate::tui::keys::Group;

/// The narrowest column that holds a key and its meaning.
const COLUMN: u16 = 38;

/// Draws the keys that apply from row `top` on, and returns the furthest that `top` can go.
pub fn draw(
    canvas: &mut Canvas,
    area: Rect,
    top: usize,
    groups: &[&Group],
    applies: fn(&Action) -> bool,
) -> usize {
    let inside = canvas.pane(area, "Help", true);
    let columns = (inside.width / COLUMN).clamp(1, 4);
    let column_width = (inside.width / columns).min(COLUMN + 8);
    // Each cell is a column, a row, some keys with the room for them, and their meaning.
    let (mut cells, mut heights) = (Vec::new(), vec![0; columns.into()]);
    for group in groups {
        let bindings: Vec<_> = group.bindings.iter().filter(|it| applies(it.action())).collect();
        let column = (0..heights.len()).min_by_key(|&column| heights[column]).unwrap_or(0);
        let room = bindings.iter().map(|binding| width(binding.shown)).max().unwrap_or(0);
        cells.push((column, heights[column], "", 0, group.title));
        for (binding, y) in bindings.iter().zip(heights[column] + 1..) {
            cells.push((column, y, binding.shown, room + 2, binding.help));
        }
        heights[column] += bindings.len() + 2;
    }
    let count = heights.iter().max().map_or(0, |height| height - 1);
    let help_max_top = count.saturating_sub(inside.height.into());
    let top = top.min(help_max_top);
    for (column, y, keys, room, meaning) in cells.into_iter().filter(|cell| cell.1 >= top) {
        let line = narrow(indent(row(inside, y - top), column as u16 * column_width), column_width);
        canvas.put(line, keys, theme::KEY);
        canvas.put(
            indent(line, room),
            meaning,
            if room == 0 { theme::STRONG } else { theme::PLAIN },
        );
    }
    canvas.more(inside, top, count);
    help_max_top
}
