//! The export dialog: a row for each setting, with its choices side by side.

use ratatui::layout::Rect;

use super::canvas::{Canvas, indent, narrow, row, width};
use super::{scroll, theme};
use crate::tui::action::Action;
use crate::tui::export::{ExportDialog, Setting};
use crate::tui::state::App;
use crate::tui::typing::Input;

const CAPTIONS: u16 = 12;

pub fn draw(canvas: &mut Canvas, area: Rect, app: &App) {
    let (settings, inside) = (&app.export, canvas.pane(area, "Export", true));
    let rows = settings.rows();
    let places_of = |&setting: &Setting| {
        let choices = settings.choices(setting).unwrap_or_default().0;
        flow(&choices, inside.width.saturating_sub(CAPTIONS))
    };
    let places: Vec<Vec<(u16, usize)>> = rows.iter().map(places_of).collect();
    // Each setting has a blank row above it.
    let top_of = |at: usize| -> usize {
        places[..at].iter().map(|own| 2 + own.last().map_or(0, |last| last.1)).sum()
    };
    let (wanted, count) = (top_of(settings.row)..top_of(settings.row + 1), top_of(rows.len()));
    let top = scroll(&mut 0, wanted, count, inside.height);
    for (at, &setting) in rows.iter().enumerate() {
        let line =
            |y: usize| (top_of(at) + 1 + y).checked_sub(top).map_or(Rect::ZERO, |y| row(inside, y));
        let has_focus = at == settings.row && settings.file.free_name.is_none();
        let (caption, typed) = describe(settings, setting);
        let (pointer, style) = if has_focus { ('›', theme::KEY) } else { (' ', theme::PLAIN) };
        canvas.put(line(0), &format!("{pointer} {caption}"), style);
        canvas.on_click(line(0), Action::ClickRow(at));
        if let Some((input, placeholder)) = typed {
            let caret = canvas.view.caret;
            canvas.input(indent(line(0), CAPTIONS), input, placeholder);
            if !has_focus {
                canvas.view.caret = caret;
            }
        }
        let (choices, taken) = settings.choices(setting).unwrap_or_default();
        for (choice, (text, &(x, y))) in choices.iter().zip(&places[at]).enumerate() {
            let place = narrow(indent(line(y), CAPTIONS + x), width(text) + 2);
            let (dot, style) = match choice == taken {
                true if has_focus => ('●', theme::SELECTED),
                true => ('●', theme::PLAIN),
                false => ('○', theme::FAINT),
            };
            canvas.put(place, &format!("{dot} {text}"), style);
            canvas.on_click(place, Action::Choose { row: at, choice });
        }
    }
    canvas.more(inside, top, count);
}

/// The column and the row of each choice, set like words in a paragraph.
fn flow(choices: &[&str], room: u16) -> Vec<(u16, usize)> {
    let place = |(x, y): &mut (u16, usize), text: &&str| {
        let cells = width(text).min(room) + 2;
        if *x > 0 && *x + cells > room {
            (*x, *y) = (0, *y + 1);
        }
        Some((std::mem::replace(x, *x + cells + 3), *y))
    };
    choices.iter().scan((0, 0), place).collect()
}

/// A setting's caption and, if it is typed, its input and what that shows while empty.
fn describe(settings: &ExportDialog, setting: Setting) -> (&str, Option<(&Input, &str)>) {
    let path = Some((&settings.file.name, "a name"));
    match setting {
        Setting::Format => ("Format", None),
        Setting::Path => (if settings.is_split { "Folder" } else { "File" }, path),
        Setting::Scope => ("Contacts", None),
        Setting::Phones => ("Phones", None),
        Setting::Country => {
            ("Country", Some((&settings.country, "to assume where none is shown, such as US")))
        }
        Setting::Columns => {
            ("Columns", Some((&settings.columns, "the usual, or the path of a mapping file")))
        }
    }
}
