//! Renders the README's picture from the cells of the real screen.

use ratatui::buffer::Cell;
use ratatui::style::{Color, Modifier};

use super::*;

const CELL: (u16, u16) = (9, 20);
const MARGIN: u16 = 12;
const PAPER: &str = "#14161b";
const INK: &str = "#e4e6eb";

#[test]
fn the_picture_is_of_the_real_screen() {
    let mut form = Harness::new();
    form.area = Rect::new(0, 0, 104, 19);
    form.paste(include_str!("../../../assets/samples/signature.txt")).press("\t\t\t\t ");
    screens::keep_current("assets/screen.svg", &svg(&form.cells()));
}

fn svg(cells: &Buffer) -> String {
    let (width, height) =
        (cells.area.width * CELL.0 + 2 * MARGIN, cells.area.height * CELL.1 + 2 * MARGIN);
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" width=\"{width}\" height=\"{height}\" \
         font-family=\"DejaVu Sans Mono,Menlo,Consolas,monospace\" font-size=\"15\">\n\
         <title>cardfill: a signature with a label under each field, and the filled form beside it</title>\n\
         <rect width=\"{width}\" height=\"{height}\" rx=\"8\" fill=\"{PAPER}\"/>\n"
    );
    for (row, y) in
        cells.content.chunks(cells.area.width.into()).zip((MARGIN..).step_by(CELL.1.into()))
    {
        let look = |cell: &Cell| (cell.style(), cell.symbol() == " ", stroke(cell).is_some());
        let mut x = MARGIN;
        for run in row.chunk_by(|a, b| look(a) == look(b)) {
            svg += &element(run, x, y);
            x += run.len() as u16 * CELL.0;
        }
    }
    svg + "</svg>\n"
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
