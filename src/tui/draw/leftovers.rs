//! What is left over: a few lines under the text, and the list in which each is placed.

use cardfill::unstable::input::Leftover;
use ratatui::layout::Rect;

use super::canvas::{Canvas, row, take_bottom};
use super::{form, list, panes, theme};
use crate::tui::action::Action;
use crate::tui::state::App;

/// The most leftovers that are shown under the text.
const PREVIEWED: usize = 2;
/// The rows under the list for the line that the chosen one stood on.
const CONTEXT_ROWS: u16 = 5;

/// Draws the first few at the bottom of `area`, and takes their room from it.
pub fn draw_preview(canvas: &mut Canvas, area: &mut Rect, leftovers: &[Leftover]) {
    if leftovers.is_empty() {
        return;
    }
    let pane = take_bottom(area, leftovers.len().min(PREVIEWED) as u16 + 2);
    let inside = canvas.pane(pane, &format!("{} left over · press !", leftovers.len()), false);
    for (y, leftover) in leftovers.iter().take(PREVIEWED).enumerate() {
        canvas.put(row(inside, y), &leftover.value, theme::DOUBT);
    }
    canvas.on_click(pane, Action::Leftovers);
}

pub fn draw(canvas: &mut Canvas, area: Rect, app: &App, chosen: usize) {
    let ([mut left, right], leftovers) = (panes::list_and_contact(area), &app.queue.leftovers);
    let context = take_bottom(&mut left, CONTEXT_ROWS.min(area.height / 4));
    let inside = canvas.pane(left, "Left over", true);
    let top = list::draw(canvas, inside, leftovers.len(), chosen, |canvas, line, at| {
        canvas.put(line, &leftovers[at].value, theme::PLAIN);
    });
    canvas.more(inside, top, leftovers.len());
    let inside = canvas.pane(context, "Its line", false);
    canvas.paragraph(
        inside,
        leftovers.get(chosen).map_or("", |it| it.context.trim()),
        theme::FAINT,
    );
    form::draw_unclickable(canvas, right, "Enter adds it to", app);
}
