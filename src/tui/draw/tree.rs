//! The tree pane: a parse tree of any grammar, with the selected leaves highlighted.

use std::ops::Range;

use cardfill::unstable::contact::Tree;
use cardfill::unstable::text::{overlap, slice};
use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::{Canvas, row};
use super::{scroll, theme};
use crate::tui::action::Action;

pub struct TreePane<'a> {
    pub tree: &'a Tree,
    pub text: &'a str,
    pub selection: Option<Range<usize>>,
    /// The style of a leaf's name.
    pub style_of: fn(&str) -> Style,
}

impl TreePane<'_> {
    pub fn draw(&self, canvas: &mut Canvas, area: Rect) {
        let mut rows = Vec::new();
        flatten(self.tree, String::new(), "", &mut rows);
        let is_selected = |node: &Tree| {
            let touches = |selection| overlap(selection, &(node.start..node.end));
            node.children.is_empty() && self.selection.as_ref().is_some_and(touches)
        };
        let focus = rows.iter().position(|(_, node)| is_selected(node));
        let focus = focus.unwrap_or(canvas.view.side_top);
        let top = scroll(&mut canvas.view.side_top, focus..focus + 1, rows.len(), area.height);
        for (y, (branches, node)) in rows.iter().skip(top).take(area.height.into()).enumerate() {
            let rest = canvas.put(row(area, y), branches, theme::FAINT);
            if node.children.is_empty() {
                let rest =
                    canvas.put(rest, &format!("{} ", node.name), (self.style_of)(&node.name));
                let style = if is_selected(node) { theme::SELECTED } else { theme::PLAIN };
                canvas.put(rest, slice(self.text, node.start, node.end), style);
            } else {
                canvas.put(rest, &node.name, theme::STRONG);
            }
            if node.start < node.end {
                canvas.on_click(row(area, y), Action::Select(node.start..node.end));
            }
        }
        canvas.more(area, top, rows.len());
    }
}

fn flatten<'a>(node: &'a Tree, branches: String, trunk: &str, rows: &mut Vec<(String, &'a Tree)>) {
    rows.push((branches, node));
    for (at, child) in node.children.iter().enumerate() {
        let (branch, below) =
            if at + 1 == node.children.len() { ("╰ ", "  ") } else { ("├ ", "│ ") };
        flatten(child, format!("{trunk}{branch}"), &format!("{trunk}{below}"), rows);
    }
}
