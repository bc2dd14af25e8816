//! The main screen: the text on the left; the form, the tree or the picker on the right.

use cardfill::Label;
use ratatui::layout::Rect;

use super::canvas::{Canvas, width};
use super::text::{Mark, TextPane};
use super::tree::TreePane;
use super::{form, leftovers, panes, picker, theme};
use crate::tui::keys::Context;
use crate::tui::review::{Review, colour_group, extent, lower_caption};
use crate::tui::state::{App, Mode};

pub fn draw(canvas: &mut Canvas, area: Rect, app: &App) {
    let picking = if let Mode::Picker(picking) = &app.mode { Some(picking) } else { None };
    // While a label is being picked, the text shows the parse that it would give.
    let review = picking.and_then(|picking| picking.preview.as_ref()).unwrap_or(&app.review);
    let longest_line = app.review.draft.text.lines().take(200).map(width).max().unwrap_or(0);
    let is_editing = matches!(app.mode, Mode::Editor(_));
    let left_wants = if is_editing { area.width } else { longest_line.saturating_add(10) };
    let [mut left, right] =
        panes::pair(area, left_wants, form::record_width(&app.review.reading.record));
    leftovers::draw_preview(canvas, &mut left, &app.queue.leftovers);
    let form_has_focus = match app.mode {
        Mode::Main => app.form_row.is_some(),
        Mode::Value { .. } => true,
        _ => false,
    };

    let mut text = TextPane { text: &review.draft.text, ..TextPane::default() };
    text.pinned = review.draft.pins.iter().map(|pin| pin.start..pin.end).collect();
    if let Mode::Editor(editor) = &app.mode {
        (text.caret, text.is_plain) = (Some(editor.caret), true);
    } else {
        (text.marks, text.selection) = (marks(review), app.selected());
    }
    if let Mode::Splitting { cut } = app.mode {
        (text.caret, text.selection) = (Some(cut), app.selected().map(|range| range.start..cut));
    }
    let title = if is_editing { "Editing the text" } else { "Text" };
    let inside = canvas.pane(left, title, !form_has_focus && app.context() != Context::Picker);
    text.draw(canvas, inside);

    if let Some(picking) = picking {
        let title = picking
            .words
            .as_ref()
            .map_or("Add a value".into(), |words| format!("{} is…", review.quote(words)));
        let changes = picking.words.as_ref().map(|_| review.described_changes());
        let inside = canvas.pane(right, &title, true);
        picker::draw(canvas, inside, &picking.picker, changes.as_deref());
    } else if let Mode::Moving { owners, .. } = &app.mode {
        let inside = canvas.pane(right, "Move the line to…", true);
        picker::draw(canvas, inside, owners, None);
    } else if app.shows_tree && !form_has_focus {
        let style_of = |name: &str| theme::colour_group(name.parse().ok().and_then(colour_group));
        let tree = TreePane {
            tree: &review.reading.tree,
            text: text.text,
            selection: app.selected(),
            style_of,
        };
        let inside = canvas.pane(right, "Parse tree", false);
        tree.draw(canvas, inside);
    } else {
        let inside = canvas.pane(right, "Contact", form_has_focus);
        form::draw(canvas, inside, app);
    }
}

/// The mark under the words at which a second contact may start.
const NEW_CONTACT: &str = "split?";

fn marks(review: &Review) -> Vec<Mark> {
    let mut marks: Vec<Mark> = Vec::new();
    for span in &review.reading.spans {
        let (range, name) = (extent(span), short_name(span.label));
        let (name, style) = match () {
            _ if review.possible_cuts.contains(&range.start) => (NEW_CONTACT.into(), theme::DOUBT),
            _ if review.doubts.contains(&range) => (format!("{name}?"), theme::DOUBT),
            _ if review.is_changed(&range) => {
                (name, theme::colour_group(colour_group(span.label)).bold())
            }
            _ => (name, theme::colour_group(colour_group(span.label))),
        };
        marks.push(Mark { range, name, style, is_value: true });
    }
    let missed = review.doubts.iter().filter(|doubt| review.span_at(doubt).is_none());
    marks.extend(missed.map(|range| Mark {
        range: range.clone(),
        name:
            if review.possible_cuts.contains(&range.start) { NEW_CONTACT } else { "none?" }.into(),
        style: theme::DOUBT,
        is_value: false,
    }));
    marks.sort_by_key(|mark| mark.range.start);
    marks
}

/// A name that fits under a short word.
fn short_name(label: Label) -> String {
    let name = lower_caption(label);
    name.trim_end_matches(" name").trim_end_matches(" code").to_owned()
}
