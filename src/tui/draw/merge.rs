//! The merge offer: the values that differ, and the contact that would come of it.

use cardfill::unstable::book::Side;
use ratatui::layout::Rect;

use super::canvas::{Canvas, indent, row, wrap};
use super::{form, panes, scroll, theme};
use crate::tui::action::Action;
use crate::tui::review::{colour_group, name_of};
use crate::tui::state::MergeOffer;

/// The tick and the word that says whose value it is.
const TICK: u16 = 8;

pub fn draw(canvas: &mut Canvas, area: Rect, offer: &MergeOffer) {
    let [left, right] = panes::pair(area, area.width / 2, 0);
    let inside = canvas.pane(
        left,
        if offer.is_certain { "Already in the book" } else { "The same person?" },
        true,
    );
    let name = name_of(&offer.merge.entry().card.record);
    let rest = canvas.paragraph(inside, &format!("{name}: {}.", offer.reason), theme::STRONG);
    let list = canvas.paragraph(
        rest,
        if offer.merge.differences.is_empty() {
            "No value differs."
        } else {
            "These values differ:"
        },
        theme::FAINT,
    );

    let mut lines = Vec::new();
    for (at, difference) in offer.merge.differences.iter().enumerate() {
        let parts = wrap(&difference.field.value, list.width.saturating_sub(TICK + form::CAPTIONS));
        lines.extend(parts.into_iter().enumerate().map(|(part, text)| (at, part == 0, text)));
    }
    let wanted = lines.partition_point(|line| line.0 < offer.row)
        ..lines.partition_point(|line| line.0 <= offer.row);
    let top = scroll(&mut 0, wanted, lines.len(), list.height);
    for (y, (at, is_first, text)) in lines.iter().skip(top).enumerate() {
        let (line, difference) = (row(list, y), &offer.merge.differences[*at]);
        if *is_first {
            let rest = canvas.put(line, if difference.keep { "[x] " } else { "[ ] " }, theme::KEY);
            let rest = match difference.side {
                Side::Saved => canvas.put(rest, "old ", theme::FAINT),
                Side::New => canvas.put(rest, "new ", theme::GOOD),
            };
            let field = &difference.field;
            canvas.put(
                rest,
                &form::caption(field.label, field.address),
                theme::colour_group(colour_group(field.label)),
            );
        }
        let style = if difference.keep { theme::PLAIN } else { theme::FAINT.crossed_out() };
        canvas.put(indent(line, TICK + form::CAPTIONS), text, style);
        if *at == offer.row {
            canvas.highlight(line);
        }
        canvas.on_click(line, Action::ClickRow(*at));
    }
    canvas.more(inside, top, lines.len() + usize::from(inside.height - list.height));

    let inside = canvas.pane(right, "After merging", false);
    form::draw_card(canvas, inside, &offer.merge.card());
}
