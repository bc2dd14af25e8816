//! Text that is no table, with the kinds that look most like one.

use super::builder::{DocumentBuilder, padded, wrapped};
use crate::synth::contacts::invent;
use crate::tables::LineLabel::NonTable;

/// Writes one block of any kind, and the space after it.
pub fn block(builder: &mut DocumentBuilder) {
    match builder.rng.usize(..20) {
        0..8 => paragraph(builder),
        8..11 => {
            heading(builder);
            paragraph(builder);
        }
        11 | 12 => list(builder),
        13 => page_break(builder),
        14 => captioned_values(builder),
        15 => diagram(builder),
        16 => references(builder),
        17 => signature(builder),
        _ => {
            heading(builder);
            heading(builder);
            paragraph(builder);
        }
    }
    builder.blanks(1..=1);
}

/// A message or a bare signature, without a table.
pub fn message(builder: &mut DocumentBuilder) {
    builder.margin = 0;
    if builder.chance(0.5) {
        let greeting = builder.word("greeting");
        builder.line(NonTable, 0, greeting);
        builder.blanks(1..=1);
        block(builder);
    }
    for _ in 0..builder.rng.usize(1..=3) {
        signature(builder);
        builder.blanks(1..=2);
    }
}

fn paragraph(builder: &mut DocumentBuilder) {
    let space = builder.pick(&[" ", "  "]);
    let sentences: Vec<String> =
        (0..builder.rng.usize(1..=4)).map(|_| builder.sentence()).collect();
    let mut text = " ".repeat(builder.pick(&[0, 0, 2, 5])) + &sentences.join(space);
    match builder.rng.usize(..14) {
        0 => text = text.to_uppercase(),
        1 | 2 => text = text.trim_end_matches('.').to_string() + " as follows:",
        _ => {}
    }
    let width = if builder.chance(0.08) { 400 } else { builder.width - builder.margin };
    let (lines, is_justified) = (wrapped(&text, width), width < 400 && builder.chance(0.12));
    for (at, line) in lines.iter().enumerate() {
        let mut words: Vec<String> = line.split(' ').map(String::from).collect();
        for _ in line.len()..if is_justified && at + 1 < lines.len() { width } else { 0 } {
            let widened = builder.rng.usize(..words.len());
            words[widened].push(' ');
        }
        builder.line(NonTable, builder.margin, &words.join(" "));
    }
}

fn heading(builder: &mut DocumentBuilder) {
    let case = builder.rng.usize(..3);
    let text = builder.cased(case, 1..=3);
    match builder.rng.usize(..5) {
        0 | 1 => builder.centred(NonTable, builder.width, &text),
        2 => {
            let number = format!("{}.{}  {text}", builder.rng.usize(1..9), builder.rng.usize(1..9));
            builder.line(NonTable, 0, &number);
        }
        _ => builder.line(NonTable, 0, &text),
    }
    builder.blanks(0..=1);
}

fn list(builder: &mut DocumentBuilder) {
    let (style, indent) = (builder.rng.usize(..7), builder.margin + builder.pick(&[0, 2, 4]));
    let (is_spaced, is_terse, gap) =
        (builder.chance(0.4), builder.chance(0.4), builder.rng.usize(1..=4));
    for item in 1..=builder.rng.u8(2..6) {
        let mark = match style {
            0 => format!("{item}."),
            1 => format!("({item})"),
            2 => format!("({})", char::from(b'a' + item - 1)),
            _ => ["-", "o", "*", "--"][style - 3].into(),
        } + &" ".repeat(gap);
        let text = if is_terse { builder.cased(0, 1..=4) } else { builder.sentence() };
        hanging(builder, indent, &mark, &text);
        builder.page.push_blanks(usize::from(is_spaced));
    }
}

fn references(builder: &mut DocumentBuilder) {
    for item in 1..builder.rng.usize(3..5) {
        let text = format!(
            "{}, \"{}\", {}.",
            builder.cased(1, 1..=2),
            builder.cased(1, 3..=6),
            builder.date()
        );
        hanging(builder, builder.margin, &format!("[{item}]   "), &text);
        builder.blanks(1..=1);
    }
}

fn hanging(builder: &mut DocumentBuilder, indent: usize, mark: &str, text: &str) {
    for (at, line) in wrapped(text, builder.width - indent - mark.len()).iter().enumerate() {
        builder.line(
            NonTable,
            indent,
            &(padded(if at == 0 { mark } else { "" }, mark.len()) + line),
        );
    }
}

pub fn page_break(builder: &mut DocumentBuilder) {
    let (author, page) = (builder.cased(1, 1..=1), builder.rng.usize(1..90));
    builder.blanks(1..=3);
    if builder.chance(0.4) {
        let folio = [format!("{page}"), format!("- {page} -"), format!("[[Page {page}]]")];
        let folio = &folio[builder.rng.usize(..3)];
        builder.centred(NonTable, builder.width, folio);
    } else {
        builder.line(NonTable, 0, &format!("{}[Page {page}]", padded(&author, 62)));
        builder.line(NonTable, 0, "\u{c}");
        let (title, month, year) = (builder.cased(1, 1..=3), builder.word("month"), builder.year());
        builder.line(NonTable, 0, &format!("Memo {page:<6}  {title:^42}  {month:>10} {year}"));
    }
    builder.blanks(1..=2);
}

fn captioned_values(builder: &mut DocumentBuilder) {
    let width = builder.pick(&[0, 0, 15]);
    for _ in 0..builder.rng.usize(2..6) {
        let caption = padded(&format!("{}: ", builder.word("mail_header")), width);
        if builder.chance(0.12) {
            recipients(builder, &caption);
            continue;
        }
        let value = match builder.rng.usize(..4) {
            0 => builder.date(),
            1 => format!("{}@{}.example", builder.word("noun"), builder.word("noun")),
            _ => builder.cased(1, 1..=3),
        };
        builder.line(NonTable, builder.margin, &(caption + &value));
    }
}

fn recipients(builder: &mut DocumentBuilder, caption: &str) {
    let (count, is_named) = (builder.rng.usize(3..14), builder.chance(0.6));
    let recipient = |_| {
        let address = format!("{}@{}.example", builder.word("noun"), builder.word("noun"));
        if is_named { format!("{} <{address}>", builder.cased(1, 1..=2)) } else { address }
    };
    let text = (0..count).map(recipient).collect::<Vec<_>>().join(", ");
    for line in wrapped(&format!("{caption}{text}"), builder.width) {
        builder.line(NonTable, builder.margin, &line);
    }
}

fn diagram(builder: &mut DocumentBuilder) {
    let (boxes, indent) = (builder.rng.usize(1..=3), builder.rng.usize(3..16));
    for _ in 0..builder.rng.usize(1..=3) {
        let edge = vec!["+--------------+"; boxes].join("      ");
        let names: Vec<String> =
            (0..boxes).map(|_| format!("|{:^14}|", builder.word("noun"))).collect();
        let arrow = builder.pick(&["----->", "<---->", "------"]);
        let (down, label) = (builder.pick(&["V", "^", "/ \\", "\\"]), builder.word("participle"));
        for line in [&edge, &names.join(arrow), &edge, &format!("       {down}    {label}")] {
            builder.line(NonTable, indent, line);
        }
    }
    builder.blanks(1..=1);
    let caption = format!("Figure {}: {}", builder.rng.usize(1..9), builder.cased(1, 1..=3));
    builder.centred(NonTable, builder.width, &caption);
}

/// An invented contact, at times in two columns.
pub fn signature(builder: &mut DocumentBuilder) {
    if builder.chance(0.4) {
        let sign_off = builder.word("sign-off");
        builder.line(NonTable, builder.margin, sign_off);
    }
    let text = invent(builder.rng).text;
    let lines: Vec<&str> = text.lines().collect();
    if lines.len() < 4 || lines.iter().any(|line| line.len() > 44) || builder.chance(0.5) {
        return lines.iter().for_each(|line| builder.line(NonTable, builder.margin, line));
    }
    let ((left, right), gutter) =
        (lines.split_at(lines.len().div_ceil(2)), builder.pick(&["  ", "    ", " | "]));
    let width = left.iter().map(|line| line.len()).max().unwrap_or(0);
    for (at, line) in left.iter().enumerate() {
        let text = format!("{}{gutter}{}", padded(line, width), right.get(at).unwrap_or(&""));
        builder.line(NonTable, builder.margin, text.trim_end());
    }
}
