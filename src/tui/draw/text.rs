//! The text pane: the text, wrapped, with a bracket and a name under each labelled stretch.
//!
//! It is told only ranges and names, so it serves any kind of document.

use std::ops::Range;

use ratatui::layout::{Position, Rect};
use ratatui::style::{Modifier, Style};

use super::canvas::{Canvas, Glyph, glyphs, indent, narrow, row, width};
use super::{scroll, theme};
use crate::tui::action::Action;
use crate::tui::draft_edit::length;

/// A labelled stretch of one line.
pub struct Mark {
    pub range: Range<usize>,
    pub name: String,
    pub style: Style,
    /// Whether its words are part of the result. Other words are faint.
    pub is_value: bool,
}

#[derive(Default)]
pub struct TextPane<'a> {
    pub text: &'a str,
    /// In the order of the text.
    pub marks: Vec<Mark>,
    pub pinned: Vec<Range<usize>>,
    pub selection: Option<Range<usize>>,
    pub caret: Option<usize>,
    /// Whether to show the text as it is, for editing.
    pub is_plain: bool,
}

/// A row of text with the brackets that go under it.
#[derive(Default)]
struct WrappedLine {
    glyphs: Vec<(u16, Glyph)>,
    brackets: Vec<(Range<u16>, usize)>,
    offsets: Range<usize>,
    next_column: u16,
}

impl WrappedLine {
    /// Where the next stretch starts. A name may be wider than its words, and pushes the next on.
    fn start_for(&self, mark: Option<usize>) -> u16 {
        let bracket_end = self.brackets.last().filter(|_| mark.is_some()).map(|last| last.0.end);
        self.next_column.max(bracket_end.unwrap_or(0))
    }
}

impl TextPane<'_> {
    pub fn draw(&self, canvas: &mut Canvas, area: Rect) {
        let rows = self.lay_out(area.width.saturating_sub(u16::from(self.is_plain)).max(1));
        let tops_with = |is_spaced: bool| {
            let mut tops = vec![0];
            for (at, row) in rows.iter().enumerate() {
                let has_text = |row: &WrappedLine| !row.glyphs.is_empty();
                let wants_gap =
                    is_spaced && has_text(row) && rows.get(at + 1).is_some_and(has_text);
                tops.push(tops[at] + 1 + usize::from(wants_gap || !row.brackets.is_empty()));
            }
            tops
        };
        // Even spacing reads best, but seeing the whole text matters more.
        let fits = |tops: &Vec<usize>| tops[rows.len()] <= area.height.into();
        let tops = Some(tops_with(!self.is_plain)).filter(fits).unwrap_or_else(|| tops_with(false));

        let row_of = |offset| rows.iter().rposition(|row| row.offsets.start <= offset).unwrap_or(0);
        let focus = self.caret.map(|caret| caret..caret + 1).or(self.selection.clone());
        let first_value = self.marks.first().map_or(0, |mark| tops[row_of(mark.range.start)]);
        let in_sight = match focus {
            Some(focus) => tops[row_of(focus.start)]..tops[row_of(focus.end - 1) + 1],
            None => {
                canvas.view.text_top = 0;
                first_value..first_value + usize::from(area.height.saturating_sub(2))
            }
        };
        let top = scroll(&mut canvas.view.text_top, in_sight, tops[rows.len()], area.height);
        let line = |y: usize| y.checked_sub(top).map_or(Rect::ZERO, |y| row(area, y));
        for (at, row) in rows.iter().enumerate() {
            self.draw_words(canvas, line(tops[at]), row);
            self.draw_brackets(canvas, line(tops[at] + 1), row);
            if let Some(caret) = self.caret.filter(|&caret| row_of(caret) == at) {
                let under = row.glyphs.iter().find(|(_, glyph)| glyph.offset >= caret);
                let x = under.map_or(row.next_column, |&(x, _)| x);
                canvas.view.caret = Some(Position::new(area.x + x, line(tops[at]).y));
            }
        }
        canvas.more(area, top, tops[rows.len()]);
    }

    fn mark_at(&self, offset: usize) -> Option<usize> {
        let at = self.marks.partition_point(|mark| mark.range.end <= offset);
        self.marks.get(at).filter(|mark| mark.range.contains(&offset)).map(|_| at)
    }

    fn draw_words(&self, canvas: &mut Canvas, line: Rect, row: &WrappedLine) {
        if line.is_empty() {
            return;
        }
        let last = row.offsets.end.saturating_sub(usize::from(!self.is_plain));
        canvas.on_click(line, Action::Point(last));
        for (x, glyph) in &row.glyphs {
            let holds = |range: &Range<usize>| range.contains(&glyph.offset);
            let is_value = self.mark_at(glyph.offset).is_some_and(|mark| self.marks[mark].is_value);
            let mut style = match () {
                _ if self.selection.as_ref().is_some_and(holds) => theme::SELECTED,
                _ if is_value || self.is_plain => theme::PLAIN,
                _ => theme::FAINT,
            };
            if self.pinned.iter().any(holds) {
                style = style.add_modifier(Modifier::UNDERLINED);
            }
            canvas.glyph(indent(line, *x), glyph, style);
            canvas.on_click(narrow(indent(line, *x), glyph.width), Action::Point(glyph.offset));
        }
    }

    fn draw_brackets(&self, canvas: &mut Canvas, line: Rect, row: &WrappedLine) {
        for (columns, mark) in &row.brackets {
            let (mark, room) = (&self.marks[*mark], columns.end - columns.start);
            let rule = "─".repeat(room.saturating_sub(width(&mark.name) + 2).into());
            let place = narrow(indent(line, columns.start), room);
            canvas.put(place, &format!("╰{}{rule}╯", mark.name), mark.style);
            canvas.on_click(place, Action::Select(mark.range.clone()));
        }
    }

    fn lay_out(&self, room: u16) -> Vec<WrappedLine> {
        let (mut rows, mut start) = (Vec::<WrappedLine>::new(), 0);
        for line in self.text.split('\n') {
            let end = start + length(line);
            let mut all: Vec<Glyph> =
                glyphs(line).map(|glyph| Glyph { offset: start + glyph.offset, ..glyph }).collect();
            if !self.is_plain {
                // Indents and runs of spaces would only take the room that labels need.
                let mut spaces = 2;
                all.retain(|glyph| {
                    spaces = if glyph.symbol == " " { spaces + 1 } else { 0 };
                    spaces <= 2
                });
            }
            let follows_blank = rows.last().is_none_or(|row| row.glyphs.is_empty());
            if self.is_plain || !all.is_empty() || !follows_blank {
                rows.push(WrappedLine { offsets: start..start, ..WrappedLine::default() });
                self.lay_out_line(all, room, &mut rows);
                if let Some(last) = rows.last_mut() {
                    last.offsets.end = end;
                }
            }
            start = end + 1;
        }
        if rows.is_empty() {
            rows.push(WrappedLine::default());
        }
        rows
    }

    /// A labelled stretch stays on one row if it can, and so does a word.
    fn lay_out_line(&self, line: Vec<Glyph>, room: u16, rows: &mut Vec<WrappedLine>) {
        let marks: Vec<Option<usize>> =
            line.iter().map(|glyph| self.mark_at(glyph.offset)).collect();
        let measures: Vec<(u16, bool)> =
            line.iter().map(|glyph| (glyph.width, glyph.symbol == " ")).collect();
        let ahead = |from: usize, stops_at_space: bool| {
            let same = (from..marks.len())
                .take_while(|&at| marks[at] == marks[from] && !(stops_at_space && measures[at].1));
            same.take(usize::from(room) + 1)
                .fold(0u16, |sum, at| sum.saturating_add(measures[at].0))
        };
        for (at, glyph) in line.into_iter().enumerate() {
            let mark = marks[at];
            let opens = at == 0 || marks[at - 1] != mark;
            let label = mark.map_or(0, |mark| width(&self.marks[mark].name) + 2);
            let whole = (opens && mark.is_some()).then(|| ahead(at, false).max(label));
            let word = (opens || measures[at - 1].1)
                .then(|| ahead(at, true).max(label * u16::from(opens)));
            let needed = whole.into_iter().chain(word).find(|&needed| needed <= room);
            let Some(mut row) = rows.pop() else { return };
            let mut x = if opens { row.start_for(mark) } else { row.next_column };
            if x > 0 && x + needed.unwrap_or(0).max(glyph.width) > room {
                if glyph.symbol == " " {
                    rows.push(row);
                    continue;
                }
                rows.push(row);
                row = WrappedLine { offsets: glyph.offset..glyph.offset, ..WrappedLine::default() };
                x = 0;
            }
            row.next_column = x + glyph.width;
            match (mark, row.brackets.last_mut()) {
                (Some(_), _) if glyph.symbol == " " => {}
                (Some(mark), Some((columns, last))) if *last == mark => {
                    columns.end = columns.end.max(row.next_column)
                }
                (Some(mark), _) => row.brackets.push((x..x + label.max(glyph.width), mark)),
                (None, _) => {}
            }
            row.offsets.end = glyph.offset + 1;
            row.glyphs.push((x, glyph));
            rows.push(row);
        }
    }
}
