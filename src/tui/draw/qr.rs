//! A QR code in half blocks, two modules to a cell. It takes the whole window, since every row counts.

use cardfill::Record;
use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};

use super::canvas::{Canvas, View, indent, take_bottom};
use super::theme;
use crate::tui::action::Action;
use crate::tui::qr::{ContactCode, QUIET_ZONE, encode};
use crate::tui::review::{lower_caption, name_of};

/// The columns that are kept for the words beside the code.
const WORDS: u16 = 20;

pub fn draw(view: &mut View, area: Rect, record: &Record) -> Buffer {
    let mut buffer = Buffer::empty(area);
    (view.targets, view.caret) = (vec![(area, Action::Back)], None);
    let room = area.width.saturating_sub(WORDS).min(area.height.saturating_mul(2));
    let Some(ContactCode { code, left_out }) = encode(record, room.into()) else {
        Canvas { buffer: &mut buffer, view }.paragraph(
            area,
            "This window is too small for a QR code. Esc goes back.",
            theme::PLAIN,
        );
        return buffer;
    };
    // Spare room widens the quiet zone, up to what the standard asks for.
    let margin = ((i32::from(room) - code.size()) / 2).min(2 * QUIET_ZONE);
    let side = (code.size() + 2 * margin) as u16;
    // The blocks are the light modules, so that the code is right on a dark terminal without colours.
    let is_light =
        |x: u16, y: u16| y < side && !code.get_module(i32::from(x) - margin, i32::from(y) - margin);
    for (x, y) in (0..side.div_ceil(2)).flat_map(|y| (0..side).map(move |x| (x, y))) {
        let halves = usize::from(is_light(x, 2 * y)) + 2 * usize::from(is_light(x, 2 * y + 1));
        buffer[(x, y)].set_symbol([" ", "▀", "▄", "█"][halves]).set_style(theme::QR_CODE);
    }

    let mut canvas = Canvas { buffer: &mut buffer, view };
    let mut rest = indent(area, side).inner(Margin::new(2, 1));
    canvas.put(take_bottom(&mut rest, 1), "esc back", theme::KEY);
    rest = canvas.paragraph(rest, &name_of(record), theme::STRONG);
    rest = canvas.paragraph(rest, "Point a phone's camera here.", theme::PLAIN);
    let mut labels: Vec<String> = left_out.iter().map(|field| lower_caption(field.label)).collect();
    labels.dedup();
    if !labels.is_empty() {
        rest = canvas.paragraph(rest, "", theme::PLAIN);
        canvas.paragraph(
            rest,
            &format!("A larger window would add: {}.", labels.join(", ")),
            theme::DOUBT,
        );
    }
    buffer
}
