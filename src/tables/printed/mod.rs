//! Tables as programs print them: so regular that their own geometry tells the header and the cells.
//!
//! The chain CRF judges a line by how full it looks, so it is lost among empty cells and in a table
//! of one row. A block that passes the strict tests here overrules it. All else, such as a report
//! with headings over several columns, is left to it.
//!
//! | step | module |
//! | --- | --- |
//! | cut a block whose lines have the same bars or tabs | `barred` |
//! | cut a block whose columns are flush with their headings | `aligned` |
//! | tell headings, rules, prompts and row counts by their look | `kinds` |
//! | join the lines of a wrapped row | `rows` |

mod aligned;
mod barred;
mod kinds;
mod rows;

use std::ops::Range;

use rustc_hash::FxHashSet;
use unicode_width::UnicodeWidthStr;

pub use kinds::are_headings;

use super::LineLabel::{self, *};
use super::locate::Region;
use super::{Content, Grid, GridRow, cue_of};
use kinds::{is_prompt, is_row_count};

/// A longer line is no row of a printed table.
const LONGEST_LINE: usize = 8192;
/// How many lines of a block are looked at to judge it.
const SAMPLE: usize = 200;

/// Gives the width of a text.
type Measure = fn(&str) -> usize;

/// A terminal gives a wide character two columns, but sqlite3 and pandas pad as if it took one. The
/// right measure makes more words line up.
fn measure_of(lines: &[&str]) -> Measure {
    let measures: [Measure; 2] = [|text| text.width(), |text| text.chars().count()];
    let edges = |measure: Measure| {
        let words = lines.iter().take(SAMPLE).flat_map(|it| aligned::words(it, measure));
        let edges = words.flat_map(|word| [(word.place.start, true), (word.place.end, false)]);
        edges.collect::<FxHashSet<_>>().len()
    };
    let is_wide = |line: &&str| !line.is_ascii() && measures[0](line) != measures[1](line);
    measures[usize::from(lines.iter().any(is_wide) && edges(measures[1]) < edges(measures[0]))]
}

/// What one line has in one column.
#[derive(Debug, Clone, Default)]
struct Cell {
    text: String,
    /// Its display columns.
    place: Range<usize>,
    /// What joins it to the cell above, if the program has marked it as going on from there.
    joint: Option<&'static str>,
}

/// A line of text, cut into as many cells as the table has columns.
#[derive(Debug, Clone)]
struct CutLine {
    at: usize,
    cells: Vec<Cell>,
}

impl CutLine {
    fn texts(&self) -> Vec<&str> {
        self.cells.iter().map(|cell| cell.text.as_str()).collect()
    }

    /// The cells that are not empty, with their columns.
    fn filled(&self) -> impl Iterator<Item = (usize, &Cell)> {
        self.cells.iter().enumerate().filter(|(_, cell)| !cell.text.is_empty())
    }
}

/// A table's lines of text, without its rules.
struct Block {
    header: Vec<CutLine>,
    body: Vec<CutLine>,
    /// Whether its cells are padded to one width. Only then may a long one have been wrapped.
    is_padded: bool,
}

impl Block {
    /// Whether each column has one kind of thing, which a signature in columns has not.
    fn has_even_columns(&self) -> bool {
        let width = self.body[0].cells.len();
        let texts = |column: usize| {
            let texts = self.body.iter().take(SAMPLE).map(move |line| &*line.cells[column].text);
            texts.filter(|text| Content::of(text) != Content::Mark)
        };
        let is_even = |column: usize| {
            let count = |content| texts(column).filter(|it| Content::of(it) == content).count();
            let [phones, emails, words] =
                [Content::Phone, Content::Email, Content::Text].map(count);
            let (most, fewest) = (phones.max(emails), phones.min(emails));
            let is_caption = |text: &&str| {
                kinds::has_caption(text) || width == 2 && column == 0 && cue_of(text).is_some()
            };
            (most == 0 || (fewest + words) * 2 <= most)
                && texts(column).filter(is_caption).count() * 2 <= texts(column).count()
        };
        (0..width).all(is_even)
    }
}

/// A printed table, with its wrapped rows joined.
pub struct PrintedTable {
    /// From its first line of text to its last.
    lines: Range<usize>,
    rows: Vec<GridRow>,
    is_headed: bool,
}

/// Finds the printed tables among `lines`, and corrects the chain's `labels` in and beside them.
pub fn overrule(lines: &[&str], labels: &mut [LineLabel]) -> Vec<PrintedTable> {
    let mut tables: Vec<PrintedTable> = Vec::new();
    let mut at = 0;
    while at < lines.len() {
        let paragraph = at..at + lines[at..].iter().take_while(|line| is_output(line)).count();
        if paragraph.len() < 2 {
            at = paragraph.end + 1;
            continue;
        }
        let mut blocks = barred::find(lines, paragraph.clone());
        if blocks.is_empty() {
            let done = tables.last().map_or(0, |table| table.lines.end);
            let above = (done..at).rfind(|&above| labels[above] != BlankLine);
            let follows_rows = above.is_some_and(|above| labels[above].is_data());
            blocks.extend(aligned::find(lines, paragraph.clone(), follows_rows));
        }
        at = paragraph.end + 1;
        for table in blocks.into_iter().map(PrintedTable::of) {
            at = at.max(table.lines.end);
            table.label(lines, labels, tables.last().map_or(0, |last| last.lines.end));
            tables.push(table);
        }
    }
    tables
}

/// Whether a line may be part of what a program printed.
fn is_output(line: &str) -> bool {
    line.len() <= LONGEST_LINE
        && !line.trim().is_empty()
        && !(is_prompt(line) || is_row_count(line) || super::is_fence(line))
}

impl PrintedTable {
    fn of(block: Block) -> PrintedTable {
        let first = block.header.first().unwrap_or(&block.body[0]).at;
        let lines = first..block.body[block.body.len() - 1].at + 1;
        PrintedTable { lines, is_headed: !block.header.is_empty(), rows: rows::of(&block) }
    }

    /// Labels its own lines, and keeps the lines that touch it from being more of its rows. The
    /// lines before `done` belong to another table.
    fn label(&self, lines: &[&str], labels: &mut [LineLabel], done: usize) {
        for at in self.lines.clone() {
            labels[at] = if lines[at].trim().is_empty() { BlankLine } else { Separator };
        }
        self.rows.iter().for_each(|row| labels[row.line.clone().unwrap_or(0..0)].fill(row.label));
        let is_near = |at: &usize| !lines[*at].trim().is_empty();
        for at in (done..self.lines.start).rev().take_while(is_near) {
            match labels[at] {
                _ if is_prompt(lines[at]) => labels[at] = NonTable,
                SuperHeader | TableHeader | SubHeader | SectionHeader if self.is_headed => {
                    labels[at] = Title;
                }
                DataRow | SectionDataRow if !super::has_cells(lines[at]) => labels[at] = NonTable,
                _ => {}
            }
        }
        let mut below = (self.lines.end..lines.len()).filter(|&at| labels[at] != Separator);
        let next = below.by_ref().take(2).find(is_near);
        match next {
            Some(at) if is_row_count(lines[at]) => labels[at] = TableCaption,
            Some(at) if is_prompt(lines[at]) || is_stray(lines[at], labels[at]) => {
                labels[at] = NonTable;
            }
            _ => {}
        }
    }

    pub fn first_line(&self) -> usize {
        self.lines.start
    }

    /// Its rows among the titles and notes of `region`, unless that has other rows as well.
    pub fn grid_in(&self, region: &Region, lines: &[&str]) -> Option<Grid> {
        let around = || region.iter().filter(|(at, _)| !self.lines.contains(at));
        let is_inside = region.iter().any(|(at, _)| self.lines.contains(at));
        if !is_inside || around().any(|(_, label)| label.is_data() || label.is_header()) {
            return None;
        }
        let last = region[region.len() - 1].0;
        let is_in_region = |row: &&GridRow| row.line.as_ref().is_some_and(|it| it.start <= last);
        let notes = around().filter(|(_, label)| *label == Title || label.is_note());
        let notes = notes.map(|&(at, label)| super::cells::whole_line(at, label, lines[at]));
        let mut rows: Vec<GridRow> =
            notes.chain(self.rows.iter().filter(is_in_region).cloned()).collect();
        rows.sort_by_key(|row| row.line.as_ref().map(|line| line.start));
        Some(Grid { rows })
    }
}

/// Whether a line without cells was taken for a row.
fn is_stray(line: &str, label: LineLabel) -> bool {
    label.is_data() && !super::has_cells(line)
}
