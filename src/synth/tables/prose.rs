//! Text that is no table, with the kinds that look most like one.

use super::pen::{Pen, padded, wrapped};
use crate::synth::contacts::invent;
use crate::tables::LineLabel::NonTable;

/// Writes one block of any kind, and the space after it.
pub fn block(pen: &mut Pen) {
    match pen.rng.usize(..20) {
        0..8 => paragraph(pen),
        8..11 => {
            heading(pen);
            paragraph(pen);
        }
        11 | 12 => list(pen),
        13 => page_break(pen),
        14 => captioned_values(pen),
        15 => diagram(pen),
        16 => references(pen),
        17 => signature(pen),
        _ => {
            heading(pen);
            heading(pen);
            paragraph(pen);
        }
    }
    pen.blanks(1..=1);
}

/// A message or a bare signature, without a table.
pub fn message(pen: &mut Pen) {
    pen.margin = 0;
    if pen.chance(0.5) {
        let greeting = pen.word("greeting");
        pen.line(NonTable, 0, greeting);
        pen.blanks(1..=1);
        block(pen);
    }
    for _ in 0..pen.rng.usize(1..=3) {
        signature(pen);
        pen.blanks(1..=2);
    }
}

fn paragraph(pen: &mut Pen) {
    let space = pen.pick(&[" ", "  "]);
    let sentences: Vec<String> = (0..pen.rng.usize(1..=4)).map(|_| pen.sentence()).collect();
    let mut text = " ".repeat(pen.pick(&[0, 0, 2, 5])) + &sentences.join(space);
    match pen.rng.usize(..14) {
        0 => text = text.to_uppercase(),
        1 | 2 => text = text.trim_end_matches('.').to_string() + " as follows:",
        _ => {}
    }
    let width = if pen.chance(0.08) { 400 } else { pen.width - pen.margin };
    let (lines, is_justified) = (wrapped(&text, width), width < 400 && pen.chance(0.12));
    for (at, line) in lines.iter().enumerate() {
        let mut words: Vec<String> = line.split(' ').map(String::from).collect();
        for _ in line.len()..if is_justified && at + 1 < lines.len() { width } else { 0 } {
            let widened = pen.rng.usize(..words.len());
            words[widened].push(' ');
        }
        pen.line(NonTable, pen.margin, &words.join(" "));
    }
}

fn heading(pen: &mut Pen) {
    let case = pen.rng.usize(..3);
    let text = pen.cased(case, 1..=3);
    match pen.rng.usize(..5) {
        0 | 1 => pen.centred(NonTable, pen.width, &text),
        2 => {
            let number = format!("{}.{}  {text}", pen.rng.usize(1..9), pen.rng.usize(1..9));
            pen.line(NonTable, 0, &number);
        }
        _ => pen.line(NonTable, 0, &text),
    }
    pen.blanks(0..=1);
}

fn list(pen: &mut Pen) {
    let (style, indent) = (pen.rng.usize(..7), pen.margin + pen.pick(&[0, 2, 4]));
    let (is_spaced, is_terse, gap) = (pen.chance(0.4), pen.chance(0.4), pen.rng.usize(1..=4));
    for item in 1..=pen.rng.u8(2..6) {
        let mark = match style {
            0 => format!("{item}."),
            1 => format!("({item})"),
            2 => format!("({})", char::from(b'a' + item - 1)),
            _ => ["-", "o", "*", "--"][style - 3].into(),
        } + &" ".repeat(gap);
        let text = if is_terse { pen.cased(0, 1..=4) } else { pen.sentence() };
        hanging(pen, indent, &mark, &text);
        pen.page.push_blanks(usize::from(is_spaced));
    }
}

fn references(pen: &mut Pen) {
    for item in 1..pen.rng.usize(3..5) {
        let text = format!("{}, \"{}\", {}.", pen.cased(1, 1..=2), pen.cased(1, 3..=6), pen.date());
        hanging(pen, pen.margin, &format!("[{item}]   "), &text);
        pen.blanks(1..=1);
    }
}

fn hanging(pen: &mut Pen, indent: usize, mark: &str, text: &str) {
    for (at, line) in wrapped(text, pen.width - indent - mark.len()).iter().enumerate() {
        pen.line(NonTable, indent, &(padded(if at == 0 { mark } else { "" }, mark.len()) + line));
    }
}

pub fn page_break(pen: &mut Pen) {
    let (author, page) = (pen.cased(1, 1..=1), pen.rng.usize(1..90));
    pen.blanks(1..=3);
    if pen.chance(0.4) {
        let folio = [format!("{page}"), format!("- {page} -"), format!("[[Page {page}]]")];
        let folio = &folio[pen.rng.usize(..3)];
        pen.centred(NonTable, pen.width, folio);
    } else {
        pen.line(NonTable, 0, &format!("{}[Page {page}]", padded(&author, 62)));
        pen.line(NonTable, 0, "\u{c}");
        let (title, month, year) = (pen.cased(1, 1..=3), pen.word("month"), pen.year());
        pen.line(NonTable, 0, &format!("Memo {page:<6}  {title:^42}  {month:>10} {year}"));
    }
    pen.blanks(1..=2);
}

fn captioned_values(pen: &mut Pen) {
    let width = pen.pick(&[0, 0, 15]);
    for _ in 0..pen.rng.usize(2..6) {
        let caption = padded(&format!("{}: ", pen.word("mail header")), width);
        if pen.chance(0.12) {
            recipients(pen, &caption);
            continue;
        }
        let value = match pen.rng.usize(..4) {
            0 => pen.date(),
            1 => format!("{}@{}.example", pen.word("noun"), pen.word("noun")),
            _ => pen.cased(1, 1..=3),
        };
        pen.line(NonTable, pen.margin, &(caption + &value));
    }
}

fn recipients(pen: &mut Pen, caption: &str) {
    let (count, is_named) = (pen.rng.usize(3..14), pen.chance(0.6));
    let recipient = |_| {
        let address = format!("{}@{}.example", pen.word("noun"), pen.word("noun"));
        if is_named { format!("{} <{address}>", pen.cased(1, 1..=2)) } else { address }
    };
    let text = (0..count).map(recipient).collect::<Vec<_>>().join(", ");
    for line in wrapped(&format!("{caption}{text}"), pen.width) {
        pen.line(NonTable, pen.margin, &line);
    }
}

fn diagram(pen: &mut Pen) {
    let (boxes, indent) = (pen.rng.usize(1..=3), pen.rng.usize(3..16));
    for _ in 0..pen.rng.usize(1..=3) {
        let edge = vec!["+--------------+"; boxes].join("      ");
        let names: Vec<String> =
            (0..boxes).map(|_| format!("|{:^14}|", pen.word("noun"))).collect();
        let arrow = pen.pick(&["----->", "<---->", "------"]);
        let (down, label) = (pen.pick(&["V", "^", "/ \\", "\\"]), pen.word("participle"));
        for line in [&edge, &names.join(arrow), &edge, &format!("       {down}    {label}")] {
            pen.line(NonTable, indent, line);
        }
    }
    pen.blanks(1..=1);
    let caption = format!("Figure {}: {}", pen.rng.usize(1..9), pen.cased(1, 1..=3));
    pen.centred(NonTable, pen.width, &caption);
}

/// An invented contact, at times in two columns.
pub fn signature(pen: &mut Pen) {
    if pen.chance(0.4) {
        let sign_off = pen.word("sign-off");
        pen.line(NonTable, pen.margin, sign_off);
    }
    let text = invent(pen.rng).text;
    let lines: Vec<&str> = text.lines().collect();
    if lines.len() < 4 || lines.iter().any(|line| line.len() > 44) || pen.chance(0.5) {
        return lines.iter().for_each(|line| pen.line(NonTable, pen.margin, line));
    }
    let ((left, right), gutter) =
        (lines.split_at(lines.len().div_ceil(2)), pen.pick(&["  ", "    ", " | "]));
    let width = left.iter().map(|line| line.len()).max().unwrap_or(0);
    for (at, line) in left.iter().enumerate() {
        let text = format!("{}{gutter}{}", padded(line, width), right.get(at).unwrap_or(&""));
        pen.line(NonTable, pen.margin, text.trim_end());
    }
}
