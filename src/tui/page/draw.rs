//! The screen of an annotated page: its text on the left; the tree or the picker on the right.

use cardfill::unstable::annotate::{Child, Node};
use cardfill::unstable::contact::Tree;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

use super::{Labelling, Mode, PageReview, applies, colour_group};
use crate::tui::action::Action;
use crate::tui::draw::canvas::{Canvas, indent, row};
use crate::tui::draw::text::{Mark, TextPane};
use crate::tui::draw::tree::TreePane;
use crate::tui::draw::{LEGEND, View, frame, help, panes, picker, styled_notice, theme};
use crate::tui::event_loop::Screen;
use crate::tui::keys::{Context, PAGE_KEYS};
use crate::tui::wording::counted;

pub fn draw(review: &PageReview, view: &mut View, area: Rect) -> Buffer {
    let mut hints = review.context().hints();
    hints.retain(|hint| match hint.action {
        Action::NextDoubt => !review.doubts.is_empty(),
        Action::Confirm | Action::Remove if review.context() == Context::Page => {
            review.selection.is_some()
        }
        Action::Undo => review.history.next(&Action::Undo).is_some(),
        _ => review.context() != Context::Page || applies(&hint.action),
    });
    frame(view, area, message(review), hints, |canvas, top, body| {
        let rest = canvas.put(top, "cardfill", theme::STRONG);
        let pins = counted(review.labelling.pins.len(), "pin");
        let rest = canvas.put_right(rest, &pins, theme::FAINT);
        if review.is_exported() {
            canvas.put_right(rest, "exported · ", theme::GOOD);
        }
        match review.mode {
            Mode::Help { top } => {
                canvas.view.help_max_top = help::draw(canvas, body, top, &PAGE_KEYS, applies)
            }
            Mode::Naming => {
                let line = row(canvas.pane(body, "Export XML", true), 1);
                canvas.put(line, "File", theme::KEY);
                canvas.input(indent(line, 6), &review.target.name, "a name");
            }
            _ => text_and_tree(canvas, body, review),
        }
    })
}

fn message(review: &PageReview) -> (String, Style) {
    let lacking = review.annotator.lacking(&review.labelling.annotation);
    let advice = match (&review.notice, &review.mode) {
        (Some(notice), _) => return styled_notice(notice),
        (_, Mode::Naming) if let Some(question) = review.target.question() => {
            return (question, theme::DOUBT);
        }
        (_, Mode::Picker { picker, preview: None }) if picker.chosen().is_some() => {
            return ("With the other pins, the DTD allows no such tree.".into(), theme::ERROR);
        }
        (_, Mode::Picker { .. }) => "A \"more\" label adds the line to the element before.".into(),
        (_, Mode::Help { .. }) => LEGEND.into(),
        (_, Mode::Naming) => "Beside its page, the file can serve as a further example.".into(),
        _ if review.selected_leaves().any(|leaf| review.doubts.contains(&leaf)) => {
            "If this is wrong, enter picks another label. If it is right, press space.".into()
        }
        _ if !review.doubts.is_empty() => {
            let doubts = counted(review.doubts.len(), "doubt");
            format!("{doubts} marked ?. n goes there; e exports it as it is.")
        }
        _ if !lacking.is_empty() => {
            format!("A required <{}> has no text. e exports it empty.", lacking[0].0)
        }
        _ => "Nothing is in doubt. If it looks right, e exports it.".into(),
    };
    (advice, theme::FAINT)
}

fn text_and_tree(canvas: &mut Canvas, area: Rect, review: &PageReview) {
    // While a label is being picked, the text shows what it would give.
    let (picker, preview) = match &review.mode {
        Mode::Picker { picker, preview } => (Some(picker), preview.as_deref()),
        _ => (None, None),
    };
    let labelling = preview.unwrap_or(&review.labelling);
    let [left, right] = panes::pair(area, area.width / 2, area.width / 2);
    let marks =
        (0..labelling.annotation.labels.len()).filter_map(|leaf| mark(review, labelling, leaf));
    let text = TextPane {
        text: &review.text,
        marks: marks.collect(),
        pinned: labelling.pins.keys().map(|&leaf| review.range_of(leaf)).collect(),
        selection: review.selected(),
        ..TextPane::default()
    };
    let inside = canvas.pane(left, "Page", picker.is_none());
    text.draw(canvas, inside);

    if let Some(picker) = picker {
        let title = format!("{} is…", review.quote(review.selected_leaves()));
        let changes = preview.map(|preview| review.described_changes(preview));
        let inside = canvas.pane(right, &title, true);
        picker::draw(canvas, inside, picker, changes.as_deref());
    } else {
        let tree = TreePane {
            tree: &tree(review, &labelling.annotation.tree),
            text: &review.text,
            selection: review.selected(),
            style_of: |name| theme::colour_group(name.split(' ').next().and_then(colour_group)),
        };
        let inside = canvas.pane(right, "XML tree", false);
        tree.draw(canvas, inside);
    }
}

fn has_changed(labelling: &Labelling, leaf: usize) -> bool {
    labelling.changes.binary_search_by_key(&leaf, |change| change.0).is_ok()
}

fn mark(review: &PageReview, labelling: &Labelling, leaf: usize) -> Option<Mark> {
    let label = labelling.annotation.labels[leaf];
    let name = review.annotator.caption(label);
    let style = theme::colour_group(review.element_of(label).and_then(colour_group));
    let is_doubtful =
        review.doubts.binary_search(&leaf).is_ok() && !labelling.pins.contains_key(&leaf);
    let (name, style) = match () {
        _ if is_doubtful => (format!("{name}?"), theme::DOUBT),
        _ if label == 0 => return None,
        _ if has_changed(labelling, leaf) => (name, style.bold()),
        _ => (name, style),
    };
    Some(Mark { range: review.range_of(leaf), name, style, is_value: label > 0 })
}

/// An element whose text is one leaf is a single row.
fn tree(review: &PageReview, node: &Node) -> Tree {
    let leaf_row = |name: &str, leaf: usize| {
        let signs = [
            (review.labelling.pins.contains_key(&leaf), " ●"),
            (has_changed(&review.labelling, leaf), " ↻"),
            (review.doubts.binary_search(&leaf).is_ok(), " ?"),
        ];
        let signs: String = signs.iter().filter(|sign| sign.0).map(|sign| sign.1).collect();
        let range = review.range_of(leaf);
        Tree {
            name: format!("{name}{signs}"),
            start: range.start,
            end: range.end,
            children: vec![],
        }
    };
    let name = review.annotator.dtd().name(node.element);
    let branch = |child: &Child| match child {
        Child::Leaf(leaf) => leaf_row("·", *leaf),
        Child::Element(inner) => tree(review, inner),
    };
    match &node.children[..] {
        [] => Tree { name: format!("{name} (empty)"), ..Tree::default() },
        [Child::Leaf(leaf)] => leaf_row(name, *leaf),
        children => {
            let first = node.extent().map_or(0..0, |(first, _)| review.range_of(first));
            let children = children.iter().map(branch).collect();
            Tree { name: name.into(), start: first.start, end: first.end, children }
        }
    }
}
