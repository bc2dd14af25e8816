//! Puts text into cells. Everything on the screen passes through here, so no control character or
//! direction override reaches the terminal, and every pane agrees on how wide a character is.

use std::num::NonZeroU16;

use cardfill::unstable::text::{is_invisible, slice};
use ratatui::buffer::{Buffer, CellDiffOption};
use ratatui::layout::{Margin, Position, Rect};
use ratatui::style::Style;
use ratatui::widgets::{Block, BorderType, Widget};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::theme;
use crate::tui::action::Action;
use crate::tui::typing::Input;

/// What drawing remembers: the scrolling, the caret, and what a click on each cell does.
#[derive(Debug, Default)]
pub struct View {
    pub text_top: usize,
    pub side_top: usize,
    pub list_top: usize,
    pub targets: Vec<(Rect, Action)>,
    pub caret: Option<Position>,
    /// How far the help can scroll.
    pub help_max_top: usize,
}

impl View {
    pub fn target_at(&self, x: u16, y: u16) -> Option<Action> {
        let target = self.targets.iter().rfind(|(area, _)| area.contains(Position::new(x, y)));
        target.map(|(_, action)| action.clone())
    }
}

/// The most characters shown of one grapheme, so that a pile of combining marks cannot swamp a row.
const MAX_GRAPHEME_CHARS: usize = 16;

/// A grapheme as it is shown.
pub struct Glyph {
    pub offset: usize,
    pub symbol: String,
    pub width: u16,
}

/// The graphemes of `text`, made safe to show.
pub fn glyphs(text: &str) -> impl Iterator<Item = Glyph> {
    text.graphemes(true).scan(0, |next, grapheme| {
        let offset = std::mem::replace(next, *next + grapheme.chars().count());
        let shown = |c: char| match c {
            _ if c.is_whitespace() => ' ',
            _ if c.is_control() => '\u{fffd}',
            _ => c,
        };
        let symbol: String = grapheme
            .chars()
            .filter(|&c| !is_invisible(c))
            .map(shown)
            .take(MAX_GRAPHEME_CHARS)
            .collect();
        Some(Glyph { offset, width: cells(&symbol), symbol })
    })
}

/// The most cells that a terminal may give a grapheme. Most terminals add up the widths of an Indic
/// cluster's letters and spacing vowel signs, some of which Unicode's own rule counts as nothing.
fn cells(symbol: &str) -> u16 {
    const SPACING_SIGNS: &str = "\u{9be}\u{9d7}\u{b3e}\u{b57}\u{bbe}\u{bd7}\u{cc0}\u{cc2}\u{cc7}\u{cc8}\
        \u{cca}\u{ccb}\u{cd5}\u{cd6}\u{d3e}\u{d4e}\u{d57}\u{dcf}\u{ddf}\u{ff9e}\u{ff9f}";
    let is_spacing_sign = |c: &char| !c.is_ascii() && SPACING_SIGNS.contains(*c);
    let is_indic = symbol.contains(|c| matches!(c, '\u{900}'..='\u{dff}'));
    let base =
        if is_indic { symbol.chars().filter_map(|c| c.width()).sum() } else { symbol.width() };
    (base + symbol.chars().filter(is_spacing_sign).count()) as u16
}

/// The cells that `text` takes.
pub fn width(text: &str) -> u16 {
    glyphs(text).fold(0, |sum, glyph| sum.saturating_add(glyph.width))
}

/// Breaks `text` between words into lines of at most `room` cells. A longer word is cut.
pub fn wrap(text: &str, room: u16) -> Vec<String> {
    let mut lines = vec![(String::new(), 0)];
    for word in text.split_inclusive(' ').flat_map(|word| parts(word, room, &['@', '/', '.', '-']))
    {
        let needed = width(word.trim_end());
        if needed <= room && lines.last().is_some_and(|line| line.1 + needed > room) {
            lines.push((String::new(), 0));
        }
        for glyph in glyphs(word) {
            match lines.last_mut() {
                Some(line) if line.1 + glyph.width <= room => {
                    line.0 += &glyph.symbol;
                    line.1 += glyph.width;
                }
                _ if glyph.symbol == " " => {}
                _ => lines.push((glyph.symbol, glyph.width)),
            }
        }
    }
    lines.into_iter().map(|(line, _)| line.trim_end().to_owned()).collect()
}

/// A word that is too long for a line, cut after the first of `seams` that help.
fn parts<'a>(word: &'a str, room: u16, seams: &[char]) -> Vec<&'a str> {
    match seams.split_first() {
        Some((&seam, finer)) if width(word.trim_end()) > room => {
            word.split_inclusive(seam).flat_map(|part| parts(part, room, finer)).collect()
        }
        _ => vec![word],
    }
}

/// Row `y` of `area`, or nothing if it has no such row.
pub fn row(area: Rect, y: usize) -> Rect {
    let y = y.min(area.height.into()) as u16;
    Rect { y: area.y + y, height: u16::from(y < area.height), ..area }
}

/// `area` without its first `columns`.
pub fn indent(area: Rect, columns: u16) -> Rect {
    let columns = columns.min(area.width);
    Rect { x: area.x + columns, width: area.width - columns, ..area }
}

/// The first `columns` of `area`.
pub fn narrow(area: Rect, columns: u16) -> Rect {
    Rect { width: area.width.min(columns), ..area }
}

/// Cuts the last `rows` off `area`, and returns them.
pub fn take_bottom(area: &mut Rect, rows: u16) -> Rect {
    let height = rows.min(area.height);
    area.height -= height;
    Rect { y: area.bottom(), height, ..*area }
}

pub struct Canvas<'a> {
    pub buffer: &'a mut Buffer,
    pub view: &'a mut View,
}

impl Canvas<'_> {
    /// Writes on the first row of `area`, ending in `…` if it does not fit. Returns the rest.
    pub fn put(&mut self, area: Rect, text: &str, style: Style) -> Rect {
        let is_cut = width(text) > area.width;
        let mut rest = area;
        for glyph in glyphs(text) {
            if glyph.width + u16::from(is_cut) > rest.width {
                return self.glyph(rest, &Glyph { symbol: "…".into(), width: 1, ..glyph }, style);
            }
            rest = self.glyph(rest, &glyph, style);
        }
        rest
    }

    /// Writes against the right edge, and returns what is left of it.
    pub fn put_right(&mut self, area: Rect, text: &str, style: Style) -> Rect {
        let left = area.width.saturating_sub(width(text));
        self.put(indent(area, left), text, style);
        narrow(area, left)
    }

    pub fn glyph(&mut self, area: Rect, glyph: &Glyph, style: Style) -> Rect {
        let fits = area.height > 0 && glyph.width <= area.width;
        if let Some(width) = NonZeroU16::new(glyph.width).filter(|_| fits)
            && let Some(cell) = self.buffer.cell_mut(area.as_position())
        {
            cell.set_symbol(&glyph.symbol).set_style(style);
            // The cursor is placed anew after a wide cell, so a terminal that measures the cluster
            // otherwise does not push the rest of the row out of line.
            if glyph.symbol.chars().nth(1).is_some() {
                cell.set_diff_option(CellDiffOption::ForcedWidth(width));
            }
        }
        indent(area, glyph.width)
    }

    /// Writes wrapped text, and returns the rows below it.
    pub fn paragraph(&mut self, area: Rect, text: &str, style: Style) -> Rect {
        let lines = wrap(text, area.width);
        for (y, line) in lines.iter().enumerate() {
            self.put(row(area, y), line, style);
        }
        let used = lines.len().min(area.height.into()) as u16;
        Rect { y: area.y + used, height: area.height - used, ..area }
    }

    /// Shows a line that is being typed, scrolled so that its caret is in sight.
    pub fn input(&mut self, area: Rect, input: &Input, placeholder: &str) {
        let before = |start| width(slice(&input.text, start, input.caret));
        let earliest = input.caret.saturating_sub(2 * usize::from(area.width));
        let start = (earliest..input.caret).find(|&start| before(start) + 1 < area.width);
        let start = start.unwrap_or(input.caret);
        if input.text.is_empty() {
            self.put(area, placeholder, theme::FAINT);
        }
        self.put(area, slice(&input.text, start, usize::MAX), theme::PLAIN);
        if !area.is_empty() {
            self.view.caret = Some(Position::new(area.x + before(start), area.y));
        }
    }

    /// Draws a pane's frame, and returns the room inside.
    pub fn pane(&mut self, area: Rect, title: &str, has_focus: bool) -> Rect {
        let border = if has_focus { theme::PLAIN } else { theme::FAINT };
        Block::bordered()
            .border_type(BorderType::Rounded)
            .border_style(border)
            .render(area, self.buffer);
        let style = if has_focus { theme::STRONG } else { theme::FAINT };
        self.put(row(area, 0).inner(Margin::new(1, 0)), &format!(" {title} "), style);
        area.inner(Margin::new(2, 1))
    }

    /// Says on a pane's frame that some of its `count` rows are out of sight.
    pub fn more(&mut self, inside: Rect, top: usize, count: usize) {
        if inside.is_empty() {
            return;
        }
        if top > 0 {
            self.put_right(Rect { y: inside.y - 1, ..inside }, " ↑ more ", theme::KEY);
        }
        if top + usize::from(inside.height) < count {
            self.put_right(Rect { y: inside.bottom(), ..inside }, " ↓ more ", theme::KEY);
        }
    }

    /// Shows a row as chosen, in one colour from end to end.
    pub fn highlight(&mut self, area: Rect) {
        self.buffer.set_style(area, theme::SELECTED);
    }

    /// Makes a click in `area` ask for `action`.
    pub fn on_click(&mut self, area: Rect, action: Action) {
        self.view.targets.push((area, action));
    }
}
