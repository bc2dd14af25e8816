//! Tables of figures as reports print them: titles, stacked headers, sections, totals and notes.

use super::pen::{Pen, capitalised, padded, wrapped};
use super::prose::page_break;
use crate::tables::LineLabel::{self, *};

/// The habits of one table.
struct Style {
    margin: usize,
    stub: usize,
    columns: usize,
    width: usize,
    /// What stands between columns, in the header and perhaps in the rows.
    bar: char,
    bars_rows: bool,
    rule: Option<&'static str>,
    has_leaders: bool,
    is_double_spaced: bool,
    case: usize,
    decimals: usize,
    digits: u32,
    has_commas: bool,
    missing: &'static str,
    sparseness: f32,
}

pub fn write(pen: &mut Pen) {
    let columns = pen.pick(&[1, 2, 2, 3, 3, 3, 4, 4, 5, 6, 8]);
    let style = Style {
        margin: pen.pick(&[0, 0, 0, 1, 4, 8]),
        stub: pen.rng.usize(18..=if columns > 4 { 32 } else { 48 }),
        columns,
        width: pen.rng.usize(10..=if columns > 4 { 12 } else { 17 }),
        bar: pen.pick(&[' ', ' ', ' ', ' ', ' ', '|', ':']),
        bars_rows: pen.chance(0.6),
        rule: pen.pick(&[None, None, Some("-"), Some("-"), Some("="), Some("_")]),
        has_leaders: pen.chance(0.3),
        is_double_spaced: pen.chance(0.07),
        case: pen.pick(&[0, 0, 0, 1, 1, 2]),
        decimals: pen.pick(&[0, 0, 1, 2]),
        digits: pen.rng.u32(1..=5),
        has_commas: pen.chance(0.8),
        missing: pen.pick(&["", "-", "--", "0", "NA", "........"]),
        sparseness: pen.pick(&[0.0, 0.0, 0.05, 0.3]),
    };
    if pen.chance(0.1) {
        let folio = format!("{}-{}", pen.word("noun").to_uppercase(), pen.rng.usize(1..400));
        pen.centred(NonTable, style.right(), &folio);
        pen.blanks(0..=1);
    }
    let has_title = pen.chance(0.8);
    if has_title {
        style.rule_at_times(pen, 0.2);
        title(pen, style.margin, style.right());
    }
    if pen.chance(0.92) {
        style.header(pen);
    }
    style.body(pen);
    style.rule_at_times(pen, 0.85);
    notes(pen, style.margin, has_title);
}

pub fn title(pen: &mut Pen, margin: usize, right: usize) {
    let case = pen.rng.usize(..3);
    let mut text = pen.cased(case, 2..=6);
    if pen.chance(0.3) {
        text = format!("{} {text}", pen.word("title word"));
    }
    if pen.chance(0.35) {
        text += &format!(", {} {}", pen.word("month"), pen.year());
    }
    if pen.chance(0.45) {
        let number = pen.pick(&["1", "2", "12", "A", "B-3", "II", "IV"]);
        text =
            format!("Table {number}{}{text}", pen.pick(&[". ", ".  ", ": ", " - ", ".--", "  "]));
    }
    let mut lines = wrapped(&if case == 2 { text.to_uppercase() } else { text }, right.max(50));
    if pen.chance(0.2) {
        lines.insert(0, pen.cased(case.max(1), 1..=3));
    }
    if pen.chance(0.4) {
        lines.push(pen.word("unit title").into());
    }
    if pen.chance(0.1) {
        lines.push(pen.date());
    }
    let (is_centred, is_spaced) = (pen.chance(0.6), pen.chance(0.15));
    for line in lines {
        if is_centred {
            pen.centred(Title, right, &line)
        } else {
            pen.line(Title, margin, &line)
        }
        pen.page.push_blanks(usize::from(is_spaced));
    }
    pen.blanks(0..=1);
}

pub fn notes(pen: &mut Pen, margin: usize, has_title: bool) {
    pen.blanks(0..=1);
    if pen.chance(0.06) {
        pen.line(TableCaption, margin, "Notes");
        for _ in 0..pen.rng.usize(1..5) {
            pen.blanks(0..=1);
            wrapped(&format!("-  {}", pen.sentence()), pen.width)
                .iter()
                .for_each(|line| pen.line(TableCaption, margin, line));
        }
        return;
    }
    if !has_title && pen.chance(0.5) {
        let caption = format!("Table {}: {}", pen.rng.usize(1..9), pen.cased(1, 2..=4));
        pen.blanks(1..=1);
        return pen.centred(TableCaption, pen.width, &caption);
    }
    let (style, is_spaced, indent) = (pen.rng.usize(..7), pen.chance(0.3), pen.pick(&[0, 0, 2, 3]));
    let mut notes = Vec::new();
    for note in 1..=pen.pick(&[0, 0, 0, 1, 1, 2, 3, 4]) {
        let mark = match style {
            0 | 1 => format!("{note}/"),
            2 => format!("({note})"),
            3 => format!("{note}"),
            4 => format!("[{note}]"),
            5 => "*".repeat(note),
            _ => format!("{} =", pen.pick(&["p", "r", "e", "NA"])),
        };
        let mut text = format!("{mark} {} {}.", pen.word("caveat"), pen.phrase(1..=4));
        for _ in 0..pen.pick(&[0, 0, 0, 1, 1, 2, 4]) {
            text += &format!(" {}", pen.sentence());
        }
        notes.push((TableFootnote, text));
    }
    if pen.chance(0.35) {
        let mut text = pen.word("caption").to_string();
        (0..pen.pick(&[1, 1, 2, 4])).for_each(|_| text += &format!(" {}", pen.sentence()));
        notes.insert(pen.pick(&[0, notes.len(), notes.len()]), (TableCaption, text));
    }
    for (label, text) in notes {
        for line in wrapped(&(" ".repeat(indent) + &text), pen.width) {
            pen.line(label, margin, &line);
        }
        pen.page.push_blanks(usize::from(is_spaced));
    }
}

impl Style {
    fn right(&self) -> usize {
        self.margin + self.stub + self.columns * self.width
    }

    fn rule_at_times(&self, pen: &mut Pen, probability: f32) {
        if let Some(rule) = self.rule.filter(|_| pen.chance(probability)) {
            pen.line(Separator, self.margin, &rule.repeat(self.right() - self.margin));
        }
    }

    /// A line with a stub and cells that are each `span` columns wide.
    fn spanning(&self, pen: &mut Pen, label: LineLabel, stub: &str, cells: &[String], span: usize) {
        let (mut line, width) = (padded(stub, self.stub), span * self.width - 1);
        for (at, cell) in cells.iter().enumerate() {
            line.push(if at == 0 || self.bars_rows || label.is_header() { self.bar } else { ' ' });
            let is_centred = span > 1 || self.bar != ' ' && label.is_header();
            line += &if is_centred { format!("{cell:^width$}") } else { format!("{cell:>width$}") };
        }
        pen.line(label, self.margin, line.trim_end());
    }

    fn underline(&self, pen: &mut Pen, groups: usize, span: usize) {
        let dashes = "-".repeat(span * self.width - 3);
        self.spanning(pen, Separator, "", &vec![dashes; groups], span);
    }

    fn header(&self, pen: &mut Pen) {
        self.rule_at_times(pen, 0.8);
        if self.columns > 1 && pen.chance(0.35) {
            let groups = if self.columns.is_multiple_of(2) && self.columns > 2 { 2 } else { 1 };
            for _ in 0..pen.pick(&[1, 1, 1, 2, 3]) {
                let name = |_| {
                    if pen.chance(0.5) { pen.word("period").into() } else { pen.cased(0, 1..=2) }
                };
                let names: Vec<String> = (0..groups).map(name).collect();
                self.spanning(pen, SuperHeader, "", &names, self.columns / groups);
                let is_spaced = self.rule.is_none() && pen.chance(0.3);
                pen.page.push_blanks(usize::from(is_spaced));
            }
            if pen.chance(0.6) {
                self.underline(pen, groups, self.columns / groups);
            }
        }
        let (kind, year) = (pen.rng.usize(..6), pen.year());
        let heading = |column: usize| {
            let text = match kind {
                0 => (year + column).to_string(),
                1 => format!("{}. {}", &pen.word("month")[..3], year + column / 2),
                2 => format!("{} {}", pen.cased(0, 1..=2), pen.word("heading").to_lowercase()),
                3 => pen.cased(1, 1..=2),
                _ => pen.word("heading").into(),
            };
            wrapped(&if self.case == 2 { text.to_uppercase() } else { text }, self.width - 3)
        };
        let stacks: Vec<Vec<String>> = (0..self.columns).map(heading).collect();
        let height = stacks.iter().map(Vec::len).max().unwrap_or(1);
        let (stub_line, stub) = (pen.rng.usize(..height + 1), pen.word("stub"));
        let stub = " ".repeat(pen.pick(&[0, 0, self.stub / 3])) + stub;
        for line in 0..height {
            let cell = |stack: &Vec<String>| {
                (line + stack.len())
                    .checked_sub(height)
                    .map_or(String::new(), |at| stack[at].clone())
            };
            let cells: Vec<String> = stacks.iter().map(cell).collect();
            self.spanning(pen, TableHeader, if line == stub_line { &stub } else { "" }, &cells, 1);
        }
        match self.rule {
            Some(_) => self.rule_at_times(pen, 1.0),
            None if pen.chance(0.5) => self.underline(pen, self.columns, 1),
            None => {}
        }
        if pen.chance(0.1) {
            let unit = pen.word("unit").to_string();
            self.spanning(pen, SubHeader, "", &[unit], self.columns);
        }
        pen.blanks(0..=1);
    }

    fn figure(&self, pen: &mut Pen) -> String {
        if pen.chance(self.sparseness) {
            return self.missing.into();
        }
        let digits = pen.rng.u32(self.digits.saturating_sub(2).max(1)..=self.digits);
        let whole = pen.rng.usize(..10_usize.pow(digits));
        let mut text = match whole {
            1000.. if self.has_commas => format!("{},{:03}", whole / 1000, whole % 1000),
            _ => whole.to_string(),
        };
        if self.decimals > 0 && self.digits < 5 {
            text += &format!(".{}", &pen.rng.usize(10..100).to_string()[..self.decimals]);
        }
        match pen.rng.usize(..24) {
            0 => format!("-{text}"),
            1 => format!("({text})"),
            2 => format!("${text}"),
            _ => text,
        }
    }

    /// A row. If its name needs several lines, those before the last are section headers.
    fn row(&self, pen: &mut Pen, mut label: LineLabel, mut indent: usize, name: &str) {
        let mut lines = wrapped(name, self.stub.saturating_sub(indent + 3));
        let last = lines.pop().unwrap_or_default();
        let hanging = indent + pen.rng.usize(1..=2);
        for line in lines {
            self.heading(pen, indent, &line);
            (label, indent) = (SectionDataRow, hanging);
        }
        let mut stub = " ".repeat(indent) + &last;
        if self.has_leaders {
            stub += &".".repeat(self.stub.saturating_sub(stub.len()));
        }
        let mut cells: Vec<String> = (0..self.columns).map(|_| self.figure(pen)).collect();
        if cells.iter().all(String::is_empty) {
            cells[0] = "0".into();
        }
        self.spanning(pen, label, &stub, &cells, 1);
        pen.page.push_blanks(usize::from(self.is_double_spaced));
    }

    fn heading(&self, pen: &mut Pen, indent: usize, text: &str) {
        self.spanning(pen, SectionHeader, &(" ".repeat(indent) + text), &[String::new()], 1);
    }

    fn rows(&self, pen: &mut Pen, label: LineLabel, indent: usize, most: usize) {
        let (longest, first_year) = (pen.pick(&[1, 2, 2, 4]), pen.chance(0.08).then(|| pen.year()));
        for row in 0..pen.rng.usize(if label == DataRow { 2 } else { 1 }..=most) {
            let name = match first_year {
                Some(year) => (year + row).to_string(),
                None => pen.cased(self.case, 1..=longest),
            };
            // A row under one with data of its own is in no section for that.
            let deeper = if row > 0 && pen.chance(0.12) { 2 } else { 0 };
            self.row(pen, label, indent + deeper, &name);
        }
    }

    fn total(&self, pen: &mut Pen, label: LineLabel, indent: usize) {
        if pen.chance(0.4) {
            self.underline(pen, self.columns, 1);
        }
        let name = capitalised(&format!("total {}", pen.phrase(0..=1)));
        self.row(pen, label, indent, name.trim_end());
    }

    fn body(&self, pen: &mut Pen) {
        if pen.chance(0.45) {
            for _ in 0..pen.pick(&[1, 1, 2]) {
                self.rows(pen, DataRow, 0, 9);
                if pen.chance(0.04) {
                    page_break(pen);
                    self.rows(pen, DataRow, 0, 4);
                }
                pen.blanks(0..=1);
            }
            if pen.chance(0.4) {
                let indent = pen.pick(&[0, 2, 4]);
                self.total(pen, DataRow, indent);
            }
            return;
        }
        let step = pen.pick(&[0, 1, 2, 2, 2, 3, 4]);
        let (is_centred, is_spaced) = (pen.chance(0.12), step == 0 || pen.chance(0.5));
        let (colon, case) = (pen.pick(&["", ":"]), pen.pick(&[self.case, self.case, 2]));
        let has_units = !is_centred && pen.chance(0.08);
        for section in 0..pen.rng.usize(1..=4) {
            if !is_centred && (step > 0 || section == 0) && pen.chance(0.3) {
                self.rows(pen, DataRow, 0, 3);
                pen.page.push_blanks(usize::from(is_spaced));
            }
            if has_units {
                let unit = pen.word("unit").to_string();
                self.spanning(pen, SubHeader, "", &[unit], self.columns);
            }
            let name = pen.cased(case, 1..=2);
            if is_centred {
                pen.centred(SectionHeader, self.right(), &name);
            } else if !has_units && self.columns > 2 && pen.chance(0.05) {
                let unit = pen.word("unit").to_string();
                self.spanning(pen, SectionHeader, &name, &[unit], self.columns);
            } else {
                self.heading(pen, 0, &(name + colon));
            }
            pen.page.push_blanks(usize::from(pen.rng.f32() < 0.15));
            self.rows(pen, SectionDataRow, step, 5);
            if step > 0 && pen.chance(0.25) {
                let name = pen.cased(self.case, 1..=2) + colon;
                self.heading(pen, step, &name);
                self.rows(pen, SectionDataRow, 2 * step, 3);
            }
            if pen.chance(0.35) {
                let indent = step + pen.pick(&[0, 2]);
                self.total(pen, SectionDataRow, indent);
            }
            pen.page.push_blanks(usize::from(is_spaced));
        }
    }
}
