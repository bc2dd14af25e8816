//! Colours. They are mid-tones, which show on light and dark terminals alike, and only a QR code
//! has a background. Nothing is said by colour alone.

use ratatui::buffer::Buffer;
use ratatui::style::{Color, Modifier, Style};

const GREY: Color = Color::Indexed(244);

pub const PLAIN: Style = Style::new().fg(Color::Reset);
pub const STRONG: Style = PLAIN.add_modifier(Modifier::BOLD);
pub const FAINT: Style = Style::new().fg(GREY);
pub const SELECTED: Style = PLAIN.add_modifier(Modifier::REVERSED);
pub const KEY: Style = colour(32).add_modifier(Modifier::BOLD);
pub const GOOD: Style = colour(28).add_modifier(Modifier::BOLD);
pub const DOUBT: Style = colour(166).add_modifier(Modifier::BOLD);
pub const ERROR: Style = colour(196).add_modifier(Modifier::BOLD);

/// White on black, whatever the theme.
pub const QR_CODE: Style = colour(231).bg(Color::Indexed(16));

const fn colour(index: u8) -> Style {
    Style::new().fg(Color::Indexed(index))
}

/// The colour of a family of labels.
pub fn colour_group(colour_group: Option<usize>) -> Style {
    const COLOURS: [u8; 5] = [32, 133, 64, 30, 99];
    colour_group.map_or(FAINT, |colour_group| colour(COLOURS[colour_group % COLOURS.len()]))
}

/// Takes the colours out of a frame, for `NO_COLOR`.
pub fn remove_colours(buffer: &mut Buffer) {
    for cell in &mut buffer.content {
        cell.bg = Color::Reset;
        if std::mem::take(&mut cell.fg) == GREY {
            cell.modifier.insert(Modifier::DIM);
        }
    }
}
