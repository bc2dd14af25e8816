//! Cuts a block in which every line has the same bars, or the same tabs.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::kinds::{are_headings, has_caption, has_gap, is_rule};
use super::{Block, Cell, CutLine, Measure, measure_of};
use crate::tables::delimited::{Delimiter, is_markdown_rule};
use crate::tables::line::{is_bar, is_box_drawing};
use crate::tables::{Content, MOST_COLUMNS};

/// More lines than this above the first rule are rows, not a wrapped header.
const MOST_HEADER_LINES: usize = 4;

/// The tables of one paragraph.
pub fn find(lines: &[&str], paragraph: Range<usize>) -> Vec<Block> {
    let is_drawn = |line: &str| line.contains(is_bar) || is_rule(line);
    let is_one_table = |one: &&str, next: &&str| {
        is_drawn(one) && is_drawn(next) && !(is_rule(one) && is_rule(next))
    };
    let (mut blocks, mut start) = (Vec::new(), paragraph.start);
    for run in lines[paragraph.clone()].chunk_by(is_one_table) {
        // A report may have bars in its header alone, and its rows go on below.
        let mut below = lines[start + run.len()..paragraph.end].iter().take(MOST_HEADER_LINES);
        let is_boxed = run[0].trim_start().starts_with(|c| c == '+' || is_box_drawing(c));
        if run.len() > 1 && (is_boxed || !below.any(|line| has_gap(line))) {
            blocks.extend(with_bars(lines, start..start + run.len()));
        }
        start += run.len();
    }
    if blocks.is_empty() { Vec::from_iter(with_tabs(lines, paragraph)) } else { blocks }
}

fn with_tabs(lines: &[&str], paragraph: Range<usize>) -> Option<Block> {
    let is_tabbed = |at: &usize| lines[*at].contains('\t');
    let (first, last) = (paragraph.clone().find(is_tabbed)?, paragraph.clone().rfind(is_tabbed)?);
    let cell = |raw| Cell { text: Delimiter::Tab(0).unmarked(raw), ..Cell::default() };
    let cut = |at: usize| CutLine { at, cells: lines[at].split('\t').map(cell).collect() };
    let (header, tabs) = (cut(first), |at: usize| lines[at].matches('\t').count());
    let is_even = (first..=last).all(|at| tabs(at) == tabs(first) && !lines[at].contains("  "));
    // A spreadsheet leaves the corner empty over its super-headers too.
    if !is_even || first == last || lines[first].starts_with(char::is_whitespace) {
        return None;
    }
    are_headings(&header.texts())
        .then(|| Block {
            header: vec![header],
            body: (first + 1..=last).map(cut).collect(),
            is_padded: false,
        })
        .filter(Block::has_even_columns)
}

/// A bar that parts cells.
#[derive(Clone, Copy)]
struct Bar {
    byte: usize,
    /// The byte after it.
    end: usize,
    column: usize,
}

fn bars(line: &str, measure: Measure) -> Vec<Bar> {
    let (mut found, mut from, mut column) = (Vec::new(), 0, 0);
    for (byte, bar) in line.match_indices(is_bar).filter(|it| !line[..it.0].ends_with('\\')) {
        column += measure(&line[from..byte]);
        from = byte;
        found.push(Bar { byte, end: byte + bar.len(), column });
    }
    found
}

fn with_bars(lines: &[&str], run: Range<usize>) -> Option<Block> {
    let measure = measure_of(&lines[run.clone()]);
    let is_markdown = is_markdown_rule(lines[run.start + 1]) && !is_rule(lines[run.start]);
    let is_text = |&at: &usize| !(is_rule(lines[at]) || is_markdown && at == run.start + 1);
    let is_framed = |line: &str| line.trim().starts_with(is_bar) && line.trim().ends_with(is_bar);
    let is_title = |&at: &usize| is_framed(lines[at]) && bars(lines[at], measure).len() == 2;
    let texts: Vec<usize> = run.clone().filter(is_text).skip_while(is_title).collect();
    if texts.len() < 2 || lines[run.clone()].iter().any(|line| is_typed(line)) {
        return None;
    }
    let mut all_bars: Vec<Vec<Bar>> = texts.iter().map(|&at| bars(lines[at], measure)).collect();
    let borders: Vec<usize> = all_bars[0].iter().map(|bar| bar.column).collect();
    let is_border = |bar: &Bar| borders.binary_search(&bar.column).is_ok();
    let is_padded = (all_bars.iter())
        .all(|bars| bars.iter().filter(|bar| is_border(bar)).count() == borders.len());
    if is_padded {
        // Other bars are a cell's text, unless they line up: then the first line spans columns.
        let mut others = all_bars.iter().flatten().filter(|bar| !is_border(bar));
        let mut seen = FxHashSet::default();
        if !is_markdown && !others.all(|bar| seen.insert(bar.column)) {
            return None;
        }
        all_bars.iter_mut().for_each(|bars| bars.retain(is_border));
    }
    let is_even = all_bars.iter().all(|bars| bars.len() == borders.len());
    if !is_even && !is_markdown || borders.len() >= MOST_COLUMNS {
        return None;
    }
    let style = Style {
        measure,
        is_markdown,
        has_frame: texts.iter().all(|&at| is_framed(lines[at])),
        is_even,
        is_padded,
        is_spaced: lines[texts[0]].contains(" |") || lines[texts[0]].contains(" │"),
    };
    let mut cut_lines =
        style.cut(texts.iter().zip(&all_bars).map(|(&at, it)| (at, lines[at], &it[..])));
    let width = cut_lines.iter().map(|line| line.cells.len()).max().filter(|&it| it > 1)?;
    cut_lines.iter_mut().for_each(|line| line.cells.resize(width, Cell::default()));

    let ruled = underlined_header(&cut_lines, is_markdown);
    let headed = ruled.unwrap_or_else(|| usize::from(are_headings(&cut_lines[0].texts())));
    let mut body = cut_lines.split_off(headed);
    body.retain(|line| line.filled().next().is_some());
    let has_columns = cut_lines.iter().chain(&body).any(|line| line.filled().count() > 1);
    let block = Some(Block { header: cut_lines, body, is_padded })
        .filter(|block| has_columns && !block.body.is_empty())?;
    // Signatures have bars too, with spaces around them and with no rule under the first line.
    let is_plain = match headed {
        0 => width > 2 && (style.has_frame || !style.is_spaced && block.body.len() > 2),
        _ => style.has_frame || is_padded || !style.is_spaced,
    };
    (ruled.is_some() || is_plain && block.has_even_columns()).then_some(block)
}

/// How a block with bars is drawn.
struct Style {
    measure: Measure,
    is_markdown: bool,
    /// Whether every line starts and ends with a bar.
    has_frame: bool,
    /// Whether every line has as many bars, and whether it has them in the same places.
    is_even: bool,
    is_padded: bool,
    /// Whether a space stands between a cell and its bar.
    is_spaced: bool,
}

impl Style {
    /// Cuts lines, each of which comes after its index and before its bars.
    fn cut<'a>(&self, lines: impl Iterator<Item = (usize, &'a str, &'a [Bar])>) -> Vec<CutLine> {
        let (mut cut_lines, mut above) = (Vec::<CutLine>::new(), Vec::<(usize, &str)>::new());
        for (at, line, bars) in lines {
            let mut raw = between(line, bars);
            if self.has_frame || !self.is_even {
                raw.pop_if(|last| last.1.trim().is_empty());
                raw.drain(..usize::from(raw.first().is_some_and(|it| it.1.trim().is_empty())));
            }
            let mut cells: Vec<Cell> =
                raw.iter().map(|it| cell(it.0, it.1, self.measure)).collect();
            if self.is_markdown {
                cells.iter_mut().for_each(|it| it.text = Delimiter::Pipe(true).unmarked(&it.text));
            } else if let Some(last) =
                cut_lines.last_mut().filter(|_| self.is_padded && self.is_spaced)
            {
                for column in 0..raw.len().min(above.len()) {
                    let is_closed = self.has_frame || column + 1 < raw.len();
                    let upper = (above[column].1, &mut last.cells[column]);
                    follow_marks(upper, (raw[column].1, &mut cells[column]), is_closed);
                }
            }
            cut_lines.push(CutLine { at, cells });
            above = raw;
        }
        cut_lines
    }
}

/// How many lines stand above the first rule, if they are a header and not the first of many ruled rows.
fn underlined_header(lines: &[CutLine], is_markdown: bool) -> Option<usize> {
    let is_parted = |pair: &[CutLine]| pair[1].at > pair[0].at + 1;
    let (header, body) = lines.split_at(lines.windows(2).position(is_parted)? + 1);
    let is_value = |text: &str| Content::of(text).is_channel() || has_caption(text);
    let heading = |column: usize| {
        let parts: Vec<&str> = header.iter().map(|line| &*line.cells[column].text).collect();
        parts.join(" ")
    };
    let headings: Vec<String> = (0..header[0].cells.len()).map(heading).collect();
    let headings: Vec<&str> = headings.iter().map(|heading| heading.trim()).collect();
    let is_only_rule = header.len() == 1 && !body.windows(2).any(is_parted);
    let is_header = header.len() <= MOST_HEADER_LINES
        && !headings.iter().any(|heading| is_value(heading))
        && (is_markdown || is_only_rule || are_headings(&headings));
    is_header.then_some(header.len())
}

/// Whether a line has what only people type: a row of dots, a rule of underscores, or the rule of a
/// packet's diagram or of boxes that stand apart.
fn is_typed(line: &str) -> bool {
    line.contains(".....")
        || is_rule(line) && ["__", "+-+-+-+", "+  "].iter().any(|mark| line.contains(mark))
}

/// The text before, between and after `bars`, each with its first display column.
fn between<'a>(line: &'a str, bars: &[Bar]) -> Vec<(usize, &'a str)> {
    let starts = [(0, 0)].into_iter().chain(bars.iter().map(|bar| (bar.end, bar.column + 1)));
    let ends = bars.iter().map(|bar| bar.byte).chain([line.len()]);
    starts.zip(ends).map(|((from, column), to)| (column, &line[from..to])).collect()
}

fn cell(start: usize, raw: &str, measure: Measure) -> Cell {
    let start = start + measure(&raw[..raw.len() - raw.trim_start().len()]);
    Cell { text: raw.trim().into(), place: start..start + measure(raw.trim()), joint: None }
}

/// Reads the marks that psql puts in a cell's padding: `+` for a line break, and a dot on both sides
/// of a cut. Each cell comes with its raw text. `is_closed` says that a bar follows.
fn follow_marks(above: (&str, &mut Cell), below: (&str, &mut Cell), is_closed: bool) {
    let ((raw_above, above), (raw, cell)) = (above, below);
    let dots = ['.', '…'];
    if let Some((before, after)) = raw_above.strip_suffix(dots).zip(raw.strip_prefix(dots)) {
        cell.joint = Some(if before.ends_with(' ') || after.starts_with(' ') { " " } else { "" });
        cell.text = after.trim().into();
    } else if raw_above.ends_with('↵')
        || raw_above.ends_with('+') && (is_closed || raw_above.ends_with(" +"))
    {
        cell.joint = Some("\n");
    } else {
        return;
    }
    above.text.pop();
    above.text.truncate(above.text.trim_end().len());
}
