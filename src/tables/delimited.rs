//! Tables whose cells are parted by one tab or one pipe each, wherever those fall on the line.

use super::LineLabel::{self, *};
use super::line::{evident_label, is_bar};
use super::markdown::shown_text;
use crate::learn::LabelSet;

/// What parts the cells.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Delimiter {
    /// With the number of tabs that indent every line.
    Tab(usize),
    /// With whether lines start with one too.
    Pipe(bool),
}

/// Whether this is the rule under a Markdown table's header.
pub fn is_markdown_rule(line: &str) -> bool {
    line.contains('|') && line.contains('-') && line.chars().all(|c| "|-: \t".contains(c))
}

impl Delimiter {
    /// The delimiter of a table's headers and rows, unless they are aligned instead.
    pub fn of(lines: &[&str], is_markdown: bool) -> Option<Delimiter> {
        let most = |count: usize| count * 5 >= lines.len() * 4;
        let holding = |test: &dyn Fn(&str) -> bool| lines.iter().filter(|line| test(line)).count();
        let is_framed = holding(&|line| line.trim_start().starts_with(is_bar)) * 2 > lines.len();
        let tabbed = holding(&|line| line.contains('\t'));
        let delimiter =
            if most(holding(&|line| line.contains(is_bar))) && (is_framed || !most(tabbed)) {
                Delimiter::Pipe(is_framed)
            } else if tabbed * 2 > lines.len() {
                Delimiter::Tab(
                    lines.iter().map(|it| it.len() - it.trim_start_matches('\t').len()).min()?,
                )
            } else {
                return None;
            };
        let rows: Vec<Vec<&str>> = lines.iter().map(|line| delimiter.split(line)).collect();
        let slots = rows.iter().map(Vec::len).max()?;
        let is_even = rows.iter().all(|row| row.len() == slots || row.len() == 1);
        let is_filled = |cell: &&str| !cell.trim().is_empty();
        let has_gaps = |row: &&Vec<&str>| {
            row.iter().any(|cell| cell.trim().contains("  ") || cell.contains("...."))
        };
        let fits = match delimiter {
            // Tabs that align text leave empty slots in the rows that have most of them.
            Delimiter::Tab(_) => {
                is_even || rows.iter().any(|row| row.len() == slots && row.iter().all(is_filled))
            }
            // A report's bars are aligned, and its headers span several columns.
            Delimiter::Pipe(_) => is_even || !are_bars_aligned(lines),
        };
        (is_markdown || fits && rows.iter().filter(has_gaps).count() * 2 <= rows.len())
            .then_some(delimiter)
    }

    pub fn split(self, line: &str) -> Vec<&str> {
        match self {
            Delimiter::Tab(indent) => line.split('\t').skip(indent).collect(),
            Delimiter::Pipe(is_framed) => {
                let line = line.trim();
                let inner = line.strip_prefix(is_bar).filter(|_| is_framed);
                let line = inner.map_or(line, |inner| inner.strip_suffix(is_bar).unwrap_or(inner));
                let mut last = ' ';
                line.split(|c| std::mem::replace(&mut last, c) != '\\' && is_bar(c)).collect()
            }
        }
    }

    /// A cell's text, without a spreadsheet's quotes or Markdown's marks.
    pub fn unmarked(self, cell: &str) -> String {
        let cell = cell.trim();
        let within =
            |mark: &str| cell.strip_prefix(mark)?.strip_suffix(mark).filter(|it| !it.is_empty());
        if let Delimiter::Tab(_) = self {
            let quoted = within("\"").filter(|inner| !inner.replace("\"\"", "").contains('"'));
            return quoted.map_or(cell.into(), |inner| inner.replace("\"\"", "\""));
        }
        shown_text(cell)
    }
}

fn are_bars_aligned(lines: &[&str]) -> bool {
    let second = |line: &&str| line.chars().skip(2).position(is_bar);
    lines.iter().filter(|line| second(line) == second(&lines[lines.len() - 1])).count() * 5
        >= lines.len() * 4
}

/// What each line may be. A Markdown table and a block from a spreadsheet are tables for certain,
/// so the chain chooses only among the labels of their parts.
pub fn allowed_labels(lines: &[&str]) -> Vec<LabelSet> {
    let set =
        |labels: &[LineLabel]| labels.iter().map(|&label| label as usize).collect::<LabelSet>();
    let mut allowed = vec![LabelSet::ANY; lines.len()];
    let body = |line: &str, delimiter: Delimiter| {
        let filled = delimiter.split(line).iter().filter(|cell| !cell.trim().is_empty()).count();
        set(&[DataRow, SectionDataRow, if filled > 1 { DataRow } else { SectionHeader }])
    };
    let tabs = |line: &str| {
        let is_aligned = line.contains("  ") || line.contains(":\t") || line.starts_with('>');
        if is_aligned || line.trim().is_empty() { 0 } else { line.matches('\t').count() }
    };
    let mut at = 0;
    for run in lines.chunk_by(|one, next| tabs(one) > 0 && tabs(one) == tabs(next)) {
        if run.len() > 2
            && run[..2].iter().any(|line| line.trim().contains('\t') && !line.starts_with('\t'))
        {
            for (offset, line) in run.iter().enumerate() {
                let heads =
                    if offset < 3 { set(&[Title, SuperHeader, TableHeader]) } else { set(&[]) };
                allowed[at + offset] = body(line, Delimiter::Tab(0)).union(heads);
            }
        }
        at += run.len();
    }
    at = 0;
    for run in lines.chunk_by(|one, next| one.contains('|') && next.contains('|')) {
        let is_text = |line: &&str| evident_label(line).is_none() || !line.contains('-');
        if let [header, rule, rows @ ..] = run
            && is_markdown_rule(rule)
            && rows.iter().all(is_text)
            && !rows.is_empty()
            && header.matches('|').count() == rule.matches('|').count()
        {
            allowed[at] = set(&[TableHeader]);
            for (offset, row) in rows.iter().enumerate() {
                allowed[at + 2 + offset] = body(row, Delimiter::Pipe(true));
            }
        }
        at += run.len();
    }
    allowed
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tabs_that_align_are_no_delimiter() {
        let aligned = ["Ann\t\t555-0100\tSales", "Christopher\t555-0101\tLegal"];
        assert_eq!(Delimiter::of(&aligned, false), None);
        let ragged = ["Ann\t\tSales", "Christopher\t555-0101\tLegal", "Bo\t555-0102"];
        assert_eq!(Delimiter::of(&ragged, false), Some(Delimiter::Tab(0)));
    }

    #[test]
    fn markdown_cells_lose_their_marks() {
        let pipe = Delimiter::Pipe(true);
        let cells = pipe.split(r"| **Ann** | a\|b || [Write](mailto:a@example.org)<br>x |");
        let cells: Vec<String> = cells.iter().map(|cell| pipe.unmarked(cell)).collect();
        assert_eq!(cells, ["Ann", "a|b", "", "Write <a@example.org>\nx"]);
    }
}
