//! A labelled text as another office would have typed it, so that no one habit is relied on.

use fastrand::Rng;

use crate::tables::{LabelledLines, LineLabel};

/// The same lines with another margin, and perhaps without their rules, bars, leaders or tags.
pub fn vary(text: &LabelledLines, rng: &mut Rng) -> LabelledLines {
    let [drops_rules, drops_bars, drops_leaders, drops_tags] =
        [0.3, 0.5, 0.4, 0.5].map(|odds| rng.f32() < odds);
    let has_tabs = text.lines.iter().any(|line| line.1.contains('\t'));
    let margin = " ".repeat(if has_tabs { 0 } else { rng.usize(..4) });
    let mut varied = LabelledLines::default();
    for (label, line) in &text.lines {
        let mut line = format!("{margin}{line}");
        if drops_bars && *label != LineLabel::NonTable {
            line = line.replace('|', " ").replace(" :", "  ");
        }
        if drops_leaders && label.is_data() {
            line = line.replace("...", "   ").replace(" ..", "   ").replace(" . ", "   ");
        }
        match label {
            LineLabel::Separator if drops_rules => varied.push_blanks(1),
            LineLabel::NonTable if drops_tags && line.trim_start().starts_with('<') => {}
            _ => varied.push(*label, line),
        }
    }
    varied
}

/// A text's tables between other texts' prose, so that real prose is seen beside many tables.
pub fn transplant(
    tables: &LabelledLines,
    hosts: &[&LabelledLines],
    rng: &mut Rng,
) -> LabelledLines {
    let is_prose =
        |line: &(LineLabel, String)| matches!(line.0, LineLabel::NonTable | LineLabel::BlankLine);
    let passages = hosts.iter().flat_map(|host| host.lines.split(|line| !is_prose(line)));
    let paragraphs: Vec<_> = passages
        .flat_map(|lines| lines.split(|line| line.0 == LineLabel::BlankLine))
        .filter(|it| !it.is_empty())
        .collect();
    let mut text = LabelledLines::default();
    let mut add_prose = |text: &mut LabelledLines| {
        let first = rng.usize(..paragraphs.len().max(1));
        for paragraph in paragraphs.iter().skip(first).take(rng.usize(1..=3)) {
            text.push_blanks(1);
            text.lines.extend_from_slice(paragraph);
        }
        text.push_blanks(rng.usize(1..=2));
    };
    for run in tables.lines.chunk_by(|one, next| is_prose(one) == is_prose(next)) {
        // A few lines inside a table are its spacing or a page's header.
        if run.iter().filter(|line| line.0 == LineLabel::NonTable).count() > 3 {
            add_prose(&mut text);
        } else {
            text.lines.extend_from_slice(run);
        }
    }
    add_prose(&mut text);
    text
}
