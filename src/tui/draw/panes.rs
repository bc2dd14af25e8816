//! How the window is shared between two panes.

use ratatui::layout::{Constraint, Layout, Rect};

/// Below this many columns the panes are stacked.
const MIN_SIDE_BY_SIDE: u16 = 64;
/// The narrowest right pane that holds a caption, a phone number and its signs.
const MIN_RIGHT_PANE: u16 = 36;

/// Wide enough for nearly any e-mail address.
const MAX_CONTACT_PANE: u16 = 58;

/// Two panes: side by side, or one above the other on a narrow screen. Each gets the room that its
/// content wants, as far as that goes.
pub fn pair(area: Rect, left_wants: u16, right_wants: u16) -> [Rect; 2] {
    if area.width < MIN_SIDE_BY_SIDE {
        return Layout::vertical([Constraint::Fill(1); 2]).areas(area);
    }
    // The right pane takes from 45% to 60% of the width.
    let usual = (area.width / 20 * 9).max(MIN_RIGHT_PANE);
    let right = right_wants
        .min(area.width.saturating_sub(left_wants))
        .clamp(usual, usual.max(area.width / 5 * 3));
    Layout::horizontal([Constraint::Fill(1), Constraint::Length(right)]).areas(area)
}

/// A list that takes the width, beside a pane for one contact.
pub fn list_and_contact(area: Rect) -> [Rect; 2] {
    if area.width < MIN_SIDE_BY_SIDE {
        return pair(area, 0, 0);
    }
    let right = (area.width / 20 * 9).clamp(MIN_RIGHT_PANE, MAX_CONTACT_PANE);
    Layout::horizontal([Constraint::Fill(1), Constraint::Length(right)]).areas(area)
}
