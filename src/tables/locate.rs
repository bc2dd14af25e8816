//! Groups labelled lines into tables.

use super::LineLabel::{self, *};
use super::line::{Line, evident_label};

/// A page's footer and the next one's header have at most this many lines.
const LONGEST_PAGE_BREAK: usize = 5;

/// The lines of one table, each by its place in the text, without blank lines and rules.
pub type Region = Vec<(usize, LineLabel)>;

/// The tables that have data, in order.
pub fn regions(lines: &[&str], labels: &[LineLabel]) -> Vec<Region> {
    let (mut regions, mut open) = (Vec::new(), Region::new());
    let (mut has_data, mut passed, mut turned_page) = (false, 0, false);
    for at in 0..lines.len() {
        let label = adopted(lines, labels, at);
        turned_page |= label == NonTable && is_folio(lines[at]) || lines[at].contains('\u{c}');
        if !label.is_table() {
            passed += usize::from(evident_label(lines[at]).is_none());
            continue;
        }
        let last = open.last().map_or(NonTable, |line| line.1);
        let is_interrupted =
            passed > if turned_page { LONGEST_PAGE_BREAK } else { usize::from(!has_data) };
        let starts_anew = label == Title || label.is_header() || last.is_note() && !label.is_note();
        if is_interrupted || has_data && starts_anew {
            // What seemed to head more rows is the title of the next table.
            let kept = open.iter().rposition(|line| line.1 != SectionHeader).map_or(0, |at| at + 1);
            let titles = open.split_off(if label.is_header() && !is_interrupted {
                kept
            } else {
                open.len()
            });
            regions.extend(Some(std::mem::replace(&mut open, titles)).filter(|_| has_data));
            has_data = false;
        }
        if label.is_header()
            && open.iter().rev().all(|line| matches!(line.1, Title | SectionHeader))
        {
            open.iter_mut().for_each(|line| line.1 = Title);
        }
        open.push((at, label));
        (has_data, passed, turned_page) = (has_data || label.is_data(), 0, false);
    }
    regions.extend(has_data.then_some(open));
    regions
}

/// Takes the notes out of `labels` that more than a page break parts from any table. A chain sees only
/// the line before, so once it has taken a paragraph for a caption it may go on for pages.
pub fn drop_stray_notes(labels: &mut [LineLabel]) {
    let mut passed = 0;
    for label in labels {
        if label.is_note() && passed > LONGEST_PAGE_BREAK {
            *label = NonTable;
        }
        passed = if label.is_table() { 0 } else { passed + usize::from(*label == NonTable) };
    }
}

/// A line's label, unless it was left out although it touches rows: losing a row is the worse fault.
fn adopted(lines: &[&str], labels: &[LineLabel], at: usize) -> LineLabel {
    let row = |at: Option<usize>| at.filter(|&at| labels.get(at).is_some_and(|it| it.is_data()));
    let (above, below) = (row(at.checked_sub(1)), row(Some(at + 1)));
    let Some(neighbour) = above.or(below).filter(|_| labels[at] == NonTable) else {
        return labels[at];
    };
    let (line, row) = (Line::new(lines[at]), Line::new(lines[neighbour]));
    let is_alike =
        line.pieces.iter().map(|it| it.content).eq(row.pieces.iter().map(|it| it.content));
    match line.pieces.len() {
        _ if evident_label(lines[at]).is_some() || is_folio(lines[at]) => NonTable,
        2.. if is_alike || above.and(below).is_some() => labels[neighbour],
        1 if above.and(below).is_some() => SectionHeader,
        _ => NonTable,
    }
}

/// Whether a line marks or numbers a page.
fn is_folio(line: &str) -> bool {
    let bare = line.trim_matches(|c: char| !c.is_alphanumeric());
    let words = bare.trim_end_matches(|c: char| c.is_ascii_digit() || c == ' ');
    words.is_empty() || ["Page", "PAGE", "page"].iter().any(|page| words.ends_with(page))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_note_survives_a_page_break_but_not_a_page_of_prose() {
        for (between, expected) in [(LONGEST_PAGE_BREAK, TableFootnote), (20, NonTable)] {
            let mut labels =
                [vec![DataRow], vec![NonTable; between], vec![TableFootnote; 2]].concat();
            drop_stray_notes(&mut labels);
            assert_eq!(labels[between + 1..], [expected; 2]);
        }
    }
}
