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
