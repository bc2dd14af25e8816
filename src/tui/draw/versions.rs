//! A contact's versions, the present one first, and the highlighted one in full.

use cardfill::unstable::book::{Card, Entry};
use cardfill::unstable::contact::fields_of;
use ratatui::layout::Rect;

use super::canvas::{Canvas, indent};
use super::{form, list, panes, theme};
use crate::tui::review::name_of;

/// The column of `now` and `1 back`, with its gap.
const AGES: u16 = 9;

pub fn draw(canvas: &mut Canvas, area: Rect, entry: &Entry, chosen: usize) {
    let [left, right] = panes::list_and_contact(area);
    let versions: Vec<&Card> = entry.versions().collect();
    let inside = canvas.pane(left, &format!("Versions of {}", name_of(&entry.card.record)), true);
    let present = fields_of(&entry.card.record);
    let top = list::draw(canvas, inside, versions.len(), chosen, |canvas, line, at| {
        canvas.put(line, &if at == 0 { "now".into() } else { format!("{at} back") }, theme::PLAIN);
        // What a version has that the present one lacks is what one looks for.
        let fields = fields_of(&versions[at].record).into_iter();
        let own: Vec<String> =
            fields.filter(|it| !present.contains(it)).map(|it| it.value).collect();
        canvas.put(indent(line, AGES), &own.join(", "), theme::FAINT);
    });
    canvas.more(inside, top, versions.len());
    let inside = canvas.pane(right, "Contact", false);
    form::draw_card(canvas, inside, versions[chosen]);
}
