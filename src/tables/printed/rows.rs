//! Makes the rows of a printed table from its lines.
//!
//! Without a rule between rows, a line with empty cells may be a sparse row or the rest of a wrapped
//! one. The evidence is added up as log-odds. A program wraps only where the next word would not
//! fit, seldom in a narrow column, and hardly ever in a number.

use unicode_width::UnicodeWidthStr;

use super::{Block, Cell, CutLine};
use crate::lexicon::{List, look_up};
use crate::tables::LineLabel::{self, *};
use crate::tables::{Content, GridRow};
use crate::text::fold;

/// Log-odds that a line goes on from the one above, for evidence that is weak, strong and decisive.
const WEAK: f32 = 1.5;
const STRONG: f32 = 4.0;
const DECISIVE: f32 = 8.0;
/// A narrower column is wrapped only to fit the table in a terminal.
const NARROWEST_LIMIT: usize = 16;
const NARROWEST_TERMINAL: usize = 64;
/// sqlite3 cuts a cell at this width, also inside a word.
const SQLITE_LIMIT: usize = 60;

/// What is usual in one column.
#[derive(Default)]
struct ColumnProfile {
    start: usize,
    /// That of its widest text.
    width: usize,
    /// Of the lines that surely start a row, the share that leave it empty.
    emptiness: f32,
    /// Whether the cells of those lines start with a capital.
    is_capitalised: bool,
    /// How many words follow another in a cell, and how many of those are in lower case.
    later_words: usize,
    later_in_lower_case: usize,
}

struct Profile {
    columns: Vec<ColumnProfile>,
    width: usize,
}

pub fn of(block: &Block) -> Vec<GridRow> {
    let profile = Profile::of(block);
    let continues = continuations(block, &profile);
    let mut rows: Vec<GridRow> = Vec::new();
    let mut start = 0;
    for end in (1..=block.body.len()).filter(|&end| continues.get(end) != Some(&true)) {
        rows.push(profile.row(DataRow, &block.body[start..end]));
        start = end;
    }
    rows.retain(|row| !row.cells.is_empty());
    label_sections(&mut rows, profile.columns.len());
    let header = block.header.chunks(1).map(|line| profile.row(TableHeader, line));
    header.chain(rows).collect()
}

/// Whether each line of the body goes on from the one above.
fn continuations(block: &Block, profile: &Profile) -> Vec<bool> {
    let pairs = || block.body.windows(2).map(|pair| (&pair[0], &pair[1]));
    let touch = |(above, line): &(&CutLine, &CutLine)| line.at == above.at + 1;
    // Rules between rows may also part only groups of rows, or a total from the rest.
    let inner = pairs().filter(touch).count();
    let fit =
        pairs().filter(touch).filter(|it| profile.log_odds(it.0, it.1, true) > -STRONG).count();
    let are_ruled = inner + 1 < block.body.len() && fit * 5 >= inner * 4;
    let continues = |pair: (&CutLine, &CutLine)| {
        let is_marked = pair.1.cells.iter().any(|cell| cell.joint.is_some());
        block.is_padded
            && touch(&pair)
            && (is_marked || are_ruled || profile.log_odds(pair.0, pair.1, false) > 0.0)
    };
    [false].into_iter().chain(pairs().map(continues)).collect()
}

impl Profile {
    fn of(block: &Block) -> Profile {
        let lines = || block.header.iter().chain(&block.body);
        let opens = |pair: &&[CutLine]| {
            let is_new = |(column, cell): (usize, &Cell)| {
                let above = &pair[0].cells[column].text;
                above.is_empty() || are_like_values(above, &cell.text)
            };
            pair[1].at > pair[0].at + 1 || pair[1].filled().any(is_new)
        };
        let later = block.body.windows(2).filter(opens).map(|pair| &pair[1]);
        let starts: Vec<&CutLine> = block.body[..1].iter().chain(later).collect();
        let profile = |column: usize| {
            let cells = || lines().map(|line| &line.cells[column]).filter(|it| !it.text.is_empty());
            let firsts = || starts.iter().map(|line| &line.cells[column].text);
            let empty = firsts().filter(|text| text.is_empty()).count();
            let capitals = firsts().filter(|text| text.starts_with(char::is_uppercase)).count();
            let later =
                || block.body.iter().flat_map(|it| it.cells[column].text.split(' ').skip(1));
            ColumnProfile {
                start: cells().map(|cell| cell.place.start).min().unwrap_or(0),
                width: cells().map(|cell| cell.place.len()).max().unwrap_or(0),
                emptiness: (empty as f32 + 0.5) / (starts.len() as f32 + 1.0),
                is_capitalised: capitals > 0 && capitals * 5 >= (starts.len() - empty) * 4,
                later_words: later().count(),
                later_in_lower_case: later()
                    .filter(|it| it.starts_with(char::is_lowercase))
                    .count(),
            }
        };
        let ends = lines().flat_map(|line| &line.cells).map(|cell| cell.place.end);
        let columns = (0..block.body[0].cells.len()).map(profile).collect();
        Profile { columns, width: ends.max().unwrap_or(0) }
    }

    /// The log-odds that `line` goes on from `above`. Between rules, a cell may have line breaks of its own.
    fn log_odds(&self, above: &CutLine, line: &CutLine, is_ruled: bool) -> f32 {
        let empty = self.columns.iter().zip(&line.cells).filter(|(_, cell)| cell.text.is_empty());
        let surprise: f32 = empty.map(|(column, _)| -column.emptiness.ln()).sum();
        let lacks_key = line.cells[0].text.is_empty() && self.columns[0].emptiness < 0.3;
        // One more line of one cell, such as a second phone number, is likelier than so bare a row.
        if let [(column, cell)] = line.filled().collect::<Vec<_>>()[..]
            && lacks_key
            && self.columns.len() > 2
            && !above.cells[column].text.is_empty()
            && !Content::of(&cell.text).is_figure()
        {
            return STRONG;
        }
        let of_cell = |(column, cell): (usize, &Cell)| {
            self.cell_log_odds(&self.columns[column], &above.cells[column], cell, is_ruled)
        };
        surprise.min(STRONG)
            + if lacks_key { WEAK } else { -WEAK }
            + line.filled().map(of_cell).sum::<f32>()
    }

    fn cell_log_odds(
        &self,
        column: &ColumnProfile,
        above: &Cell,
        cell: &Cell,
        is_ruled: bool,
    ) -> f32 {
        let is_narrow = column.width < NARROWEST_LIMIT && self.width < NARROWEST_TERMINAL;
        let is_prose = column.later_in_lower_case * 3 > column.later_words * 2;
        let is_phrase = |cell: &Cell| cell.text.contains(' ');
        let is_lower = cell.text.starts_with(char::is_lowercase);
        match () {
            _ if above.text.is_empty() => -2.0 * DECISIVE,
            _ if column.is_cut(above) && column.width == SQLITE_LIMIT => STRONG,
            _ if are_like_values(&above.text, &cell.text) => -DECISIVE,
            _ if !column.overflows(above, cell) || is_narrow => {
                if is_ruled {
                    0.0
                } else {
                    -DECISIVE
                }
            }
            _ if is_lower && column.is_capitalised => STRONG,
            _ if Content::of(&format!("{} {}", above.text, cell.text)) == Content::Phone => WEAK,
            _ if column.later_words == 0 => -STRONG,
            _ if !is_lower && (is_prose || is_phrase(above) && is_phrase(cell)) => -STRONG,
            _ => 0.0,
        }
    }

    fn row(&self, label: LineLabel, lines: &[CutLine]) -> GridRow {
        let line = Some(lines[0].at..lines[lines.len() - 1].at + 1);
        let mut row = GridRow { line, ..GridRow::new(label) };
        for (at, column) in self.columns.iter().enumerate() {
            let (mut text, mut above) = (String::new(), None);
            for cell in lines.iter().map(|line| &line.cells[at]).filter(|it| !it.text.is_empty()) {
                text.extend(above.map(|above| column.joint(above, cell)));
                text += &cell.text;
                above = Some(cell);
            }
            row.add_lines(at..at + 1, &text);
        }
        row
    }
}

impl ColumnProfile {
    /// Whether the first word of `cell` would not have fitted after `above`.
    fn overflows(&self, above: &Cell, cell: &Cell) -> bool {
        let word = cell.text.split(' ').next().unwrap_or_default();
        above.place.len() + 1 + word.width() > self.width
    }

    /// Whether a cell reaches the edge of a wide column, so that it may end inside a word.
    fn is_cut(&self, cell: &Cell) -> bool {
        self.width >= NARROWEST_LIMIT && cell.place.end >= self.start + self.width
    }

    /// What stood between two lines of a cell before it was wrapped.
    fn joint(&self, above: &Cell, cell: &Cell) -> &'static str {
        let tail = above.text.rsplit(' ').next().unwrap_or_default();
        let head = cell.text.split(' ').next().unwrap_or_default();
        let is_word = |word: &str| look_up(&fold(word)).band(List::CommonWords) > 0;
        let are_words = || is_word(tail) && is_word(head) && !is_word(&format!("{tail}{head}"));
        let is_sliced = self.is_cut(above) && self.width == SQLITE_LIMIT;
        let is_flush = cell.place.start == self.start;
        let is_one_word = tail == above.text && !head.starts_with(char::is_uppercase);
        match cell.joint {
            Some(joint) => joint,
            _ if is_sliced && is_flush && !are_words() => "",
            _ if is_sliced => " ",
            _ if !self.overflows(above, cell) => "\n",
            _ if [&above.text, &cell.text].iter().all(|it| Content::of(it).is_channel()) => "\n",
            _ if tail.len() > 1 && tail.ends_with('-') => "",
            _ if self.is_cut(above) && is_one_word && !are_words() => "",
            _ => " ",
        }
    }
}

/// Whether two cells are each a whole number, date, phone number or e-mail address.
fn are_like_values(above: &str, text: &str) -> bool {
    let is_fragment = above.starts_with(['(', '+']) && Content::of(above) != Content::Phone
        || text.contains(':') != above.contains(':');
    Content::of(above) != Content::Text && Content::of(above) == Content::of(text) && !is_fragment
}

/// A row with only its first cell is a section header if such rows part the whole table into groups.
fn label_sections(rows: &mut [GridRow], width: usize) {
    let is_lone = |row: &GridRow| matches!(&row.cells[..], [cell] if cell.columns.start == 0 && Content::of(&cell.text) == Content::Text);
    let lone = rows.iter().filter(|row| is_lone(row)).count();
    let cells: usize = rows.iter().filter(|row| !is_lone(row)).map(|row| row.cells.len()).sum();
    let are_sections = lone > 1
        && width > 2
        && is_lone(&rows[0])
        && !is_lone(&rows[rows.len() - 1])
        && !rows.windows(2).any(|pair| pair.iter().all(is_lone))
        && cells * 5 >= (rows.len() - lone) * width * 4;
    for row in rows.iter_mut().filter(|_| are_sections) {
        row.label = if is_lone(row) { SectionHeader } else { SectionDataRow };
    }
}
