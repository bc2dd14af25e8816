//! Cuts a block whose columns are parted by spaces alone.
//!
//! Seen from afar, the block is strips of ink with white rivers between them. A column is one strip or
//! several, with a heading, and with all its cells flush on one side or centred. Dynamic programming
//! finds the best way to group the strips. If there is none, no program printed the block.

use std::ops::Range;

use super::kinds::{are_headings, has_gap, is_rule};
use super::{Block, Cell, CutLine, Measure, SAMPLE, is_output, measure_of};
use crate::lexicon::look_up;
use crate::tables::{Content, MOST_COLUMNS};
use crate::text::{fold, is_year};

const MOST_HEADER_LINES: usize = 3;
/// Programs leave at most this many spaces between full cells. People who type leave more.
const WIDEST_GUTTER: usize = 3;

#[derive(Debug, Clone)]
pub struct Word {
    bytes: Range<usize>,
    pub place: Range<usize>,
}

pub fn words(line: &str, measure: Measure) -> Vec<Word> {
    let (mut found, mut byte, mut column) = (Vec::new(), 0, 0);
    for word in line.split(' ') {
        let (bytes, place) = (byte..byte + word.len(), column..column + measure(word));
        (byte, column) = (bytes.end + 1, place.end + 1);
        found.extend((!word.is_empty()).then_some(Word { bytes, place }));
    }
    found
}

/// The table of one paragraph, which may have lines without gaps before and after it. If its header
/// is underlined, it may go on in the next paragraphs. One that `follows_rows` must be underlined.
pub fn find(lines: &[&str], paragraph: Range<usize>, follows_rows: bool) -> Option<Block> {
    let gapped = paragraph.clone().find(|&at| has_gap(lines[at]))?;
    if lines[paragraph.clone()].iter().any(|line| line.contains('\t')) {
        return None;
    }
    let measure = measure_of(&lines[paragraph.clone()]);
    let before = gapped.saturating_sub(1).max(paragraph.start);
    let mut near = gapped + 1..paragraph.end.min(gapped + 1 + MOST_HEADER_LINES);
    if let Some(rule) = near.find(|&at| is_rule(lines[at])) {
        // The top of a wrapped heading may be one word, but one on the left is a title.
        let is_top = words(lines[before], measure)[0].place.start
            > words(lines[gapped], measure)[0].place.end;
        let tops = [Some(before).filter(|_| is_top && !is_rule(lines[before])), Some(gapped)];
        let found = tops.into_iter().flatten().find_map(|top| {
            let read =
                |spreads| Reader::new(lines, top..rule, true, measure).read(paragraph.end, spreads);
            read(true).or_else(|| read(false))
        });
        if found.is_some() {
            return found;
        }
    }
    let mut tops = vec![paragraph.start, (paragraph.start + 1).min(before), before, gapped];
    tops.dedup();
    tops.into_iter().filter(|&top| !is_rule(lines[top])).find_map(|top| {
        let is_ruled = top + 1 < paragraph.end && is_rule(lines[top + 1]);
        let is_open = is_ruled || !follows_rows;
        is_open.then(|| {
            Reader::new(lines, top..top + 1, is_ruled, measure).read(paragraph.end, false)
        })?
    })
}

/// One attempt to read a block under a given header.
struct Reader<'a> {
    lines: &'a [&'a str],
    measure: Measure,
    header: Range<usize>,
    is_ruled: bool,
    /// The display columns of the words of the header's last line, or of the dashes under each heading.
    headings: Vec<Range<usize>>,
    is_dashed: bool,
    /// Whether any line has a word in each display column.
    ink: Vec<bool>,
}

impl<'a> Reader<'a> {
    fn new(
        lines: &'a [&'a str],
        header: Range<usize>,
        is_ruled: bool,
        measure: Measure,
    ) -> Reader<'a> {
        let rule = if is_ruled { lines[header.end] } else { "" };
        // dpkg draws `+++-====-====`.
        let rule = if rule.contains("=-=") { rule.replace('-', " ") } else { rule.into() };
        let is_dashed = rule.trim().contains(' ');
        let headings = words(if is_dashed { &rule } else { lines[header.end - 1] }, measure);
        let headings: Vec<_> = headings.into_iter().map(|word| word.place).collect();
        let mut reader =
            Reader { lines, measure, header, is_ruled, headings, is_dashed, ink: Vec::new() };
        let header =
            reader.header.clone().flat_map(|at| words(lines[at], measure)).map(|word| word.place);
        reader.ink = inked(Vec::new(), header.chain(reader.headings.clone()));
        reader
    }

    fn read(mut self, paragraph_end: usize, spreads: bool) -> Option<Block> {
        let header_words: Vec<&str> = self.lines[self.header.end - 1].split_whitespace().collect();
        // This spares prose the rest of the work.
        if !self.is_ruled && !header_words.iter().all(|word| is_heading_word(word)) {
            return None;
        }
        // Any other rule is under more headings, or over a total.
        let below = &self.lines[self.header.end..paragraph_end];
        if below.iter().any(|line| is_rule(line) && line.trim_end() != below[0].trim_end()) {
            return None;
        }
        let mut body = self.take(self.header.end..paragraph_end)?;
        if spreads && body.last() == Some(&(paragraph_end - 1)) {
            self.take_further_paragraphs(paragraph_end, &mut body);
        }
        let strips = strips(&self.ink);
        if body.is_empty() || strips.len() > MOST_COLUMNS {
            return None;
        }
        let sample: Vec<Vec<Word>> = (self.header.clone().chain(body.iter().copied().take(SAMPLE)))
            .map(|at| words(self.lines[at], self.measure))
            .collect();
        let mut columns = self.group(&strips, &sample, false)?;
        let has_index = self.headings.first()?.start >= columns[0].end;
        if has_index || gutters(&columns).any(|gutter| gutter == 1) {
            columns = self.group(&strips, &sample, true)?;
        }
        let cut = |at: usize| self.cut(at, &columns);
        let block = Block {
            header: self.header.clone().map(cut).collect(),
            body: body.into_iter().map(cut).collect(),
            is_padded: true,
        };
        (columns.len() > 1 && self.is_table(&block, &columns)).then_some(block)
    }

    /// Takes lines while they leave a river between each two headings. Those that remain must be prose.
    fn take(&mut self, range: Range<usize>) -> Option<Vec<usize>> {
        let mut taken = Vec::new();
        for at in range.clone().filter(|&at| !is_rule(self.lines[at])) {
            let places = words(self.lines[at], self.measure).into_iter().map(|word| word.place);
            let ink = inked(self.ink.clone(), places);
            let is_parted = |pair: &[Range<usize>]| {
                let between = &ink[pair[0].end..pair[1].start];
                between.contains(&false) || between.len() < 2 && !self.is_dashed
            };
            if !self.headings.windows(2).all(is_parted) {
                let is_prose = !self.lines[at..range.end].iter().any(|line| has_gap(line));
                return is_prose.then_some(taken);
            }
            self.ink = ink;
            taken.push(at);
        }
        Some(taken)
    }

    /// Adds the rows that single blank lines part from the first ones.
    fn take_further_paragraphs(&mut self, mut end: usize, body: &mut Vec<usize>) {
        let (lines, mut kept, mut count) = (self.lines, (body.len(), self.ink.clone()), 0);
        while lines.get(end).is_some_and(|line| line.trim().is_empty()) {
            let rest = lines[end + 1..].iter().take_while(|line| is_output(line));
            let next = end + 1..end + 1 + rest.count();
            let is_new = lines[next.clone()].iter().any(|it| is_rule(it) || it.contains('\t'));
            match self.take(next.clone()).filter(|_| !is_new) {
                Some(taken) if taken.len() == next.len() && !taken.is_empty() => body.extend(taken),
                _ => break,
            }
            // A short line after the table fits its first column too.
            if count > 0 || lines[next.clone()].iter().any(|line| has_gap(line)) {
                kept = (body.len(), self.ink.clone());
            }
            (end, count) = (next.end, count + 1);
        }
        body.truncate(kept.0);
        self.ink = kept.1;
    }

    /// The display columns of each column. `is_crowded` says that one space may well be a border.
    fn group(
        &self,
        strips: &[Range<usize>],
        sample: &[Vec<Word>],
        is_crowded: bool,
    ) -> Option<Vec<Range<usize>>> {
        // For each number of strips, the best score of grouping them and where its last column starts.
        let mut best: Vec<Option<(i32, usize)>> = vec![None; strips.len() + 1];
        best[0] = Some((0, 0));
        for first in 0..strips.len() {
            let Some((score, _)) = best[first] else { continue };
            let gain = match first {
                0 => 0,
                _ => {
                    self.border_gain(strips[first - 1].end..strips[first].start, sample, is_crowded)
                }
            };
            for last in first..strips.len() {
                let column = strips[first].start..strips[last].end;
                let Some(is_column) = self.is_column(&column, sample, first == 0) else { break };
                if is_column && best[last + 1].is_none_or(|it| it.0 < score + gain) {
                    best[last + 1] = Some((score + gain, first));
                }
            }
        }
        let (mut columns, mut end) = (Vec::new(), strips.len());
        while end > 0 {
            let first = best[end]?.1;
            columns.insert(0, strips[first].start..strips[end - 1].end);
            end = first;
        }
        Some(columns)
    }

    /// How much a river looks like a border, and not like spaces inside cells that happen to line up.
    fn border_gain(&self, river: Range<usize>, sample: &[Vec<Word>], is_crowded: bool) -> i32 {
        let around = |at: usize| {
            let next = sample[at].partition_point(|word| word.place.start < river.end);
            let pair = sample[at].get(next.checked_sub(1)?..=next)?;
            (pair[1].place.start == pair[0].place.end + 1).then_some(pair)
        };
        let (last, line) = (self.header.len() - 1, self.lines[self.header.end - 1]);
        let Some(pair) = around(last).filter(|_| !self.is_dashed) else {
            return river.len().min(WIDEST_GUTTER) as i32 - 2;
        };
        let [left, right] = [0, 1].map(|side| &line[pair[side].bytes.clone()]);
        let is_phrase = left.starts_with(char::is_uppercase)
            && right.starts_with(char::is_lowercase)
            || look_up(&fold(&format!("{left} {right}"))).cue().is_some()
            || ["at", "by", "of", "on"].contains(&&*fold(right))
            || ["in", "of", "last", "first"].contains(&&*fold(left));
        if is_crowded && !is_phrase || left.contains('_') || right.contains('_') { 2 } else { -2 }
    }

    /// Whether some display columns can be one column, or nothing if no more of them can either.
    fn is_column(
        &self,
        column: &Range<usize>,
        sample: &[Vec<Word>],
        is_first: bool,
    ) -> Option<bool> {
        let headings = self.headings.iter().filter(|it| column.contains(&it.start));
        let headings: Vec<&Range<usize>> = headings.collect();
        if self.is_dashed && headings.len() > 1 {
            return None;
        } else if headings == [column] {
            return Some(true);
        }
        let is_last = column.end == self.ink.len();
        let mut margins = Vec::new();
        for (at, line) in sample.iter().enumerate() {
            let own = within(line, column);
            let is_header = at < self.header.len();
            let has_gap = own.windows(2).any(|pair| pair[1].place.start > pair[0].place.end + 1);
            // A last column has the rest of each line, but its heading tells where it starts.
            let is_rest = is_last
                && !is_header
                && headings.first().is_some_and(|it| it.start == column.start);
            if has_gap && !is_rest && !self.is_dashed {
                return None;
            }
            let is_exempt = self.is_ruled && at + 1 == self.header.len();
            if let Some((first, last)) = own.first().zip(own.last()).filter(|_| !is_exempt) {
                margins.push((first.place.start - column.start, column.end - last.place.end));
            }
        }
        let is_flush = margins.windows(2).all(|pair| pair[0].0 == pair[1].0)
            || margins.windows(2).all(|pair| pair[0].1 == pair[1].1)
            || margins.iter().all(|margin| margin.0.abs_diff(margin.1) <= 2);
        // A data frame's index has no heading.
        Some(is_flush && (!headings.is_empty() || is_first && !self.is_dashed))
    }

    fn cut(&self, at: usize, columns: &[Range<usize>]) -> CutLine {
        let words = words(self.lines[at], self.measure);
        let cell = |column| {
            let own = within(&words, column);
            let (first, last) = own.first().zip(own.last())?;
            let text = self.lines[at][first.bytes.start..last.bytes.end].into();
            Some(Cell { text, place: first.place.start..last.place.end, joint: None })
        };
        CutLine { at, cells: columns.iter().map(|it| cell(it).unwrap_or_default()).collect() }
    }

    /// Whether a block with sound columns is a printed table, and not a signature, a list of terms or
    /// a typed table with section headers.
    fn is_table(&self, block: &Block, columns: &[Range<usize>]) -> bool {
        let headings = block.header[block.header.len() - 1].texts();
        let firsts = || block.body.iter().map(|line| &*line.cells[0].text);
        let is_index = firsts().all(|it| Content::of(it).is_figure());
        let has_values = headings.iter().any(|it| Content::of(it).is_channel());
        let is_headed = (self.is_dashed && !has_values || are_headings(&headings))
            && (!headings[0].is_empty() || is_index || columns.len() > 2);

        // Two lines of prose may have their spaces in the same places, but they are not padded.
        let is_padded = |line: &CutLine| {
            has_gap(self.lines[line.at]) || self.lines[line.at].starts_with(' ') || is_index
        };
        let is_list = !headings[0].is_empty() && firsts().any(|it| it == headings[0]);
        let is_plain = self.is_ruled
            || block.has_even_columns()
                && !is_list
                && (block.body.len() > 1
                    || has_gap(self.lines[self.header.start])
                    || columns.len() > 3
                    || is_index)
                && block.body.iter().any(|line| line.filled().count() > 1 && is_padded(line));

        let is_tight =
            gutters(columns).filter(|&it| it > WIDEST_GUTTER).count() * 2 + 1 < columns.len();
        let is_section = |line: &CutLine| {
            line.filled().all(|it| it.0 == 0) && Content::of(&line.cells[0].text) == Content::Text
        };
        let is_more_details = |line: &CutLine| {
            line.cells[0].text.is_empty()
                && (gutters(columns).any(|it| it > 3 * WIDEST_GUTTER) && columns.len() == 2
                    || line.filled().any(|it| Content::of(&it.1.text).is_channel()))
        };
        let is_typed =
            !is_tight && block.body.iter().any(|it| is_section(it) || is_more_details(it));
        is_headed && is_plain && !is_typed && !has_more_headings(block)
    }
}

/// Whether the first line of the body has words or years over columns of numbers, as a report's has.
fn has_more_headings(block: &Block) -> bool {
    let (first, rest) = (&block.body[0], &block.body[1..block.body.len().min(SAMPLE)]);
    let heads_numbers = |&(column, cell): &(usize, &Cell)| {
        let is_number = |line: &CutLine| Content::of(&line.cells[column].text) == Content::Number;
        Content::of(&cell.text) == Content::Text && rest.len() > 1 && rest.iter().all(is_number)
    };
    let cells = first.texts();
    first.filled().filter(heads_numbers).count() > 1
        || cells.len() > 2 && cells.iter().all(|cell| cell.len() == 4 && is_year(cell))
        || cells[0].is_empty() && cells.len() > 2 && are_headings(&cells)
        || cells[0].is_empty() && block.header.iter().all(|line| line.cells[0].text.is_empty())
}

fn is_heading_word(word: &str) -> bool {
    !word.ends_with([',', ':', ';']) && !word.contains('@')
}

fn inked(mut ink: Vec<bool>, places: impl Iterator<Item = Range<usize>>) -> Vec<bool> {
    for place in places {
        // A word of no width, such as a lone accent, must still lie in a strip.
        let end = place.end.max(place.start + 1);
        ink.resize(ink.len().max(end), false);
        ink[place.start..end].fill(true);
    }
    ink
}

fn strips(ink: &[bool]) -> Vec<Range<usize>> {
    let mut end = 0;
    let strip = |run: &[bool]| {
        end += run.len();
        run[0].then_some(end - run.len()..end)
    };
    ink.chunk_by(|one, next| one == next).filter_map(strip).collect()
}

fn gutters(columns: &[Range<usize>]) -> impl Iterator<Item = usize> {
    columns.windows(2).map(|pair| pair[1].start - pair[0].end)
}

fn within<'a>(words: &'a [Word], column: &Range<usize>) -> &'a [Word] {
    let before = |edge: usize| words.partition_point(|word| word.place.start < edge);
    &words[before(column.start)..before(column.end)]
}
