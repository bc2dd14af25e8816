//! Renders the README's animation from the cells of the real screens.
//!
//! GitHub shows an SVG as an image, in which CSS runs and scripts do not. Each screen is a group that
//! a CSS animation shows in its turn. Without animation, only the corrected contact is visible.

use std::time::Duration;

use ratatui::buffer::Cell;
use ratatui::style::{Color, Modifier};

use super::*;

const CELL: (u16, u16) = (9, 20);
const MARGIN: u16 = 12;
const CAPTION_HEIGHT: u16 = 40;
const PAPER: &str = "#14161b";
const CAPTION_PAPER: &str = "#2a2f3a";
const INK: &str = "#e4e6eb";

/// A shop that is named after its founder. Any reader takes it for a person at home.
const PASTE: &str = "Laura Bennett\n18 Mill Lane, Salem, OR 97301\n(503) 555-0100";

struct Frame {
    cells: Buffer,
    caption: &'static str,
    duration: Duration,
}

#[test]
fn the_picture_shows_a_correction_that_really_spreads() {
    let (mut form, mut frames) = (Harness::new(), Vec::new());
    form.area = Rect::new(0, 0, 100, 18);
    let mut show = |form: &mut Harness, caption, millis| {
        frames.push(Frame {
            cells: form.cells(),
            caption,
            duration: Duration::from_millis(millis),
        });
        frames.len() - 1
    };
    show(&mut form, "Paste a contact.", 1500);
    show(form.paste(PASTE), "It is read as a person at home, but Laura Bennett is a shop.", 3500);
    assert_eq!(form.values(Label::LastName), ["Bennett"]);
    assert_eq!(form.values(Label::HomePhone), ["(503) 555-0100"]);

    show(form.press("\t"), "Tab selects the first word.", 1500);
    show(form.press("\r"), "Enter lists its labels.", 1500);
    show(form.press("com"), "A few letters find the right one.", 2500);
    let still = show(
        form.press("\r"),
        "One word is corrected, and the surname and the phone follow.",
        4500,
    );
    let pins = &form.app.review.draft.pins;
    assert_eq!(Vec::from_iter(pins.iter().map(|pin| slice(PASTE, pin.start, pin.end))), ["Laura"]);
    assert_eq!(form.values(Label::Company), ["Laura Bennett"]);
    assert_eq!(form.values(Label::WorkPhone), ["(503) 555-0100"]);
    assert!(form.notice().contains("home phone → work phone"), "{}", form.notice());

    show(form.press("s"), "s saves it in your contact book.", 3000);
    assert_eq!(form.in_book(Label::WorkPhone), ["(503) 555-0100"]);
    screens::keep_current("assets/screen.svg", &svg(&frames, still));
}

/// The frames in a loop. That of the number `still` shows where animation is off.
fn svg(frames: &[Frame], still: usize) -> String {
    let area = frames[0].cells.area;
    let (width, bottom) = (area.width * CELL.0 + 2 * MARGIN, area.height * CELL.1 + 2 * MARGIN);
    let height = bottom + CAPTION_HEIGHT;
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" width=\"{width}\" height=\"{height}\" \
         font-family=\"DejaVu Sans Mono,Menlo,Consolas,monospace\" font-size=\"15\">\n\
         <title>cardfill: a contact is pasted, one word is corrected, two more fields follow, and it is saved</title>\n\
         <style>\n{}</style>\n\
         <rect width=\"{width}\" height=\"{height}\" rx=\"8\" fill=\"{CAPTION_PAPER}\"/>\n\
         <rect width=\"{width}\" height=\"{bottom}\" rx=\"8\" fill=\"{PAPER}\"/>\n",
        animation(frames)
    );
    for (number, Frame { cells, caption, .. }) in frames.iter().enumerate() {
        svg += &format!(
            "<g id=\"f{number}\" opacity=\"{}\">\n{}\
             <text x=\"{}\" y=\"{}\" text-anchor=\"middle\" font-family=\"sans-serif\" font-size=\"17\" fill=\"{INK}\">{caption}</text>\n</g>\n",
            u8::from(number == still),
            screen(cells),
            width / 2,
            height - CAPTION_HEIGHT / 3,
        );
    }
    svg + "</svg>\n"
}

fn animation(frames: &[Frame]) -> String {
    let total: Duration = frames.iter().map(|frame| frame.duration).sum();
    let (mut css, mut start) = (String::new(), Duration::ZERO);
    for (number, frame) in frames.iter().enumerate() {
        let [from, to] =
            [start, start + frame.duration].map(|at| 100.0 * at.div_duration_f64(total));
        // Of two keyframes at one time the later holds, so the first frame shows at 0%.
        css += &format!(
            "#f{number}{{animation:f{number} {}ms step-end infinite}}\
             @keyframes f{number}{{0%{{opacity:0}}{from:.2}%{{opacity:1}}{to:.2}%,100%{{opacity:0}}}}\n",
            total.as_millis()
        );
        start += frame.duration;
    }
    css + "@media (prefers-reduced-motion:reduce){g{animation:none!important}}\n"
}

fn screen(cells: &Buffer) -> String {
    let mut elements = String::new();
    let rows = cells.content.chunks(cells.area.width.into());
    for (row, y) in rows.zip((MARGIN..).step_by(CELL.1.into())) {
        let look = |cell: &Cell| (cell.style(), cell.symbol() == " ", stroke(cell).is_some());
        let mut x = MARGIN;
        for run in row.chunk_by(|a, b| look(a) == look(b)) {
            elements += &element(run, x, y);
            x += run.len() as u16 * CELL.0;
        }
    }
    elements
}

/// A run of cells that look alike.
fn element(run: &[Cell], x: u16, y: u16) -> String {
    let (mut colour, width) = (rgb(run[0].fg), run.len() as u16 * CELL.0);
    let has = |modifier| run[0].modifier.contains(modifier);
    let mut element = String::new();
    if has(Modifier::REVERSED) {
        element += &format!(
            "<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{}\" fill=\"{colour}\" shape-rendering=\"crispEdges\"/>\n",
            CELL.1
        );
        colour = PAPER.into();
    }
    let text: String = run.iter().map(Cell::symbol).collect();
    if stroke(&run[0]).is_some() {
        let places = run.iter().zip((x..).step_by(CELL.0.into()));
        let path: String =
            places.filter_map(|(cell, x)| Some(format!("M{x} {y}{}", stroke(cell)?))).collect();
        element += &format!("<path d=\"{path}\" fill=\"none\" stroke=\"{colour}\"/>\n");
    } else if !text.trim().is_empty() {
        let weight = if has(Modifier::BOLD) { " font-weight=\"bold\"" } else { "" };
        let text = text.replace('&', "&amp;").replace('<', "&lt;");
        element += &format!(
            "<text x=\"{x}\" y=\"{}\" textLength=\"{width}\" fill=\"{colour}\"{weight}>{text}</text>\n",
            y + 15
        );
    }
    element
}

/// Fonts leave gaps between box-drawing characters, so these are drawn as lines.
fn stroke(cell: &Cell) -> Option<&'static str> {
    Some(match cell.symbol() {
        "─" => "m0 10.5h9",
        "│" => "m4.5 0v20",
        "╭" => "m4.5 20v-5q0-4.5 4.5-4.5",
        "╮" => "m4.5 20v-5q0-4.5-4.5-4.5",
        "╰" => "m4.5 0v6q0 4.5 4.5 4.5",
        "╯" => "m4.5 0v6q0 4.5-4.5 4.5",
        _ => return None,
    })
}

/// A colour of xterm's table of 256.
fn rgb(colour: Color) -> String {
    let level = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
    let [red, green, blue] = match colour {
        Color::Indexed(grey @ 232..) => [8 + 10 * (grey - 232); 3],
        Color::Indexed(index @ 16..) => [36, 6, 1].map(|unit| level((index - 16) / unit % 6)),
        _ => return INK.into(),
    };
    format!("#{red:02x}{green:02x}{blue:02x}")
}
