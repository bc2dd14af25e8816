//! Tables of figures as reports print them: titles, stacked headers, sections, totals and notes.

use super::builder::{DocumentBuilder, capitalised, padded, wrapped};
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

pub fn write(builder: &mut DocumentBuilder) {
    let columns = builder.pick(&[1, 2, 2, 3, 3, 3, 4, 4, 5, 6, 8]);
    let style = Style {
        margin: builder.pick(&[0, 0, 0, 1, 4, 8]),
        stub: builder.rng.usize(18..=if columns > 4 { 32 } else { 48 }),
        columns,
        width: builder.rng.usize(10..=if columns > 4 { 12 } else { 17 }),
        bar: builder.pick(&[' ', ' ', ' ', ' ', ' ', '|', ':']),
        bars_rows: builder.chance(0.6),
        rule: builder.pick(&[None, None, Some("-"), Some("-"), Some("="), Some("_")]),
        has_leaders: builder.chance(0.3),
        is_double_spaced: builder.chance(0.07),
        case: builder.pick(&[0, 0, 0, 1, 1, 2]),
        decimals: builder.pick(&[0, 0, 1, 2]),
        digits: builder.rng.u32(1..=5),
        has_commas: builder.chance(0.8),
        missing: builder.pick(&["", "-", "--", "0", "NA", "........"]),
        sparseness: builder.pick(&[0.0, 0.0, 0.05, 0.3]),
    };
    if builder.chance(0.1) {
        let folio =
            format!("{}-{}", builder.word("noun").to_uppercase(), builder.rng.usize(1..400));
        builder.centred(NonTable, style.right(), &folio);
        builder.blanks(0..=1);
    }
    let has_title = builder.chance(0.8);
    if has_title {
        style.rule_at_times(builder, 0.2);
        title(builder, style.margin, style.right());
    }
    if builder.chance(0.92) {
        style.header(builder);
    }
    style.body(builder);
    style.rule_at_times(builder, 0.85);
    notes(builder, style.margin, has_title);
}

pub fn title(builder: &mut DocumentBuilder, margin: usize, right: usize) {
    let case = builder.rng.usize(..3);
    let mut text = builder.cased(case, 2..=6);
    if builder.chance(0.3) {
        text = format!("{} {text}", builder.word("title_word"));
    }
    if builder.chance(0.35) {
        text += &format!(", {} {}", builder.word("month"), builder.year());
    }
    if builder.chance(0.45) {
        let number = builder.pick(&["1", "2", "12", "A", "B-3", "II", "IV"]);
        text = format!(
            "Table {number}{}{text}",
            builder.pick(&[". ", ".  ", ": ", " - ", ".--", "  "])
        );
    }
    let mut lines = wrapped(&if case == 2 { text.to_uppercase() } else { text }, right.max(50));
    if builder.chance(0.2) {
        lines.insert(0, builder.cased(case.max(1), 1..=3));
    }
    if builder.chance(0.4) {
        lines.push(builder.word("unit_title").into());
    }
    if builder.chance(0.1) {
        lines.push(builder.date());
    }
    let (is_centred, is_spaced) = (builder.chance(0.6), builder.chance(0.15));
    for line in lines {
        if is_centred {
            builder.centred(Title, right, &line)
        } else {
            builder.line(Title, margin, &line)
        }
        builder.page.push_blanks(usize::from(is_spaced));
    }
    builder.blanks(0..=1);
}

pub fn notes(builder: &mut DocumentBuilder, margin: usize, has_title: bool) {
    builder.blanks(0..=1);
    if builder.chance(0.06) {
        builder.line(TableCaption, margin, "Notes");
        for _ in 0..builder.rng.usize(1..5) {
            builder.blanks(0..=1);
            wrapped(&format!("-  {}", builder.sentence()), builder.width)
                .iter()
                .for_each(|line| builder.line(TableCaption, margin, line));
        }
        return;
    }
    if !has_title && builder.chance(0.5) {
        let caption = format!("Table {}: {}", builder.rng.usize(1..9), builder.cased(1, 2..=4));
        builder.blanks(1..=1);
        return builder.centred(TableCaption, builder.width, &caption);
    }
    let (style, is_spaced, indent) =
        (builder.rng.usize(..7), builder.chance(0.3), builder.pick(&[0, 0, 2, 3]));
    let mut notes = Vec::new();
    for note in 1..=builder.pick(&[0, 0, 0, 1, 1, 2, 3, 4]) {
        let mark = match style {
            0 | 1 => format!("{note}/"),
            2 => format!("({note})"),
            3 => format!("{note}"),
            4 => format!("[{note}]"),
            5 => "*".repeat(note),
            _ => format!("{} =", builder.pick(&["p", "r", "e", "NA"])),
        };
        let mut text = format!("{mark} {} {}.", builder.word("caveat"), builder.phrase(1..=4));
        for _ in 0..builder.pick(&[0, 0, 0, 1, 1, 2, 4]) {
            text += &format!(" {}", builder.sentence());
        }
        notes.push((TableFootnote, text));
    }
    if builder.chance(0.35) {
        let mut text = builder.word("caption").to_string();
        (0..builder.pick(&[1, 1, 2, 4])).for_each(|_| text += &format!(" {}", builder.sentence()));
        notes.insert(builder.pick(&[0, notes.len(), notes.len()]), (TableCaption, text));
    }
    for (label, text) in notes {
        for line in wrapped(&(" ".repeat(indent) + &text), builder.width) {
            builder.line(label, margin, &line);
        }
        builder.page.push_blanks(usize::from(is_spaced));
    }
}

impl Style {
    fn right(&self) -> usize {
        self.margin + self.stub + self.columns * self.width
    }

    fn rule_at_times(&self, builder: &mut DocumentBuilder, probability: f32) {
        if let Some(rule) = self.rule.filter(|_| builder.chance(probability)) {
            builder.line(Separator, self.margin, &rule.repeat(self.right() - self.margin));
        }
    }

    /// A line with a stub and cells that are each `span` columns wide.
    fn spanning(
        &self,
        builder: &mut DocumentBuilder,
        label: LineLabel,
        stub: &str,
        cells: &[String],
        span: usize,
    ) {
        let (mut line, width) = (padded(stub, self.stub), span * self.width - 1);
        for (at, cell) in cells.iter().enumerate() {
            line.push(if at == 0 || self.bars_rows || label.is_header() { self.bar } else { ' ' });
            let is_centred = span > 1 || self.bar != ' ' && label.is_header();
            line += &if is_centred { format!("{cell:^width$}") } else { format!("{cell:>width$}") };
        }
        builder.line(label, self.margin, line.trim_end());
    }

    fn underline(&self, builder: &mut DocumentBuilder, groups: usize, span: usize) {
        let dashes = "-".repeat(span * self.width - 3);
        self.spanning(builder, Separator, "", &vec![dashes; groups], span);
    }

    fn header(&self, builder: &mut DocumentBuilder) {
        self.rule_at_times(builder, 0.8);
        if self.columns > 1 && builder.chance(0.35) {
            let groups = if self.columns.is_multiple_of(2) && self.columns > 2 { 2 } else { 1 };
            for _ in 0..builder.pick(&[1, 1, 1, 2, 3]) {
                let name = |_| {
                    if builder.chance(0.5) {
                        builder.word("period").into()
                    } else {
                        builder.cased(0, 1..=2)
                    }
                };
                let names: Vec<String> = (0..groups).map(name).collect();
                self.spanning(builder, SuperHeader, "", &names, self.columns / groups);
                let is_spaced = self.rule.is_none() && builder.chance(0.3);
                builder.page.push_blanks(usize::from(is_spaced));
            }
            if builder.chance(0.6) {
                self.underline(builder, groups, self.columns / groups);
            }
        }
        let (kind, year) = (builder.rng.usize(..6), builder.year());
        let heading = |column: usize| {
            let text = match kind {
                0 => (year + column).to_string(),
                1 => format!("{}. {}", &builder.word("month")[..3], year + column / 2),
                2 => format!(
                    "{} {}",
                    builder.cased(0, 1..=2),
                    builder.word("heading").to_lowercase()
                ),
                3 => builder.cased(1, 1..=2),
                _ => builder.word("heading").into(),
            };
            wrapped(&if self.case == 2 { text.to_uppercase() } else { text }, self.width - 3)
        };
        let stacks: Vec<Vec<String>> = (0..self.columns).map(heading).collect();
        let height = stacks.iter().map(Vec::len).max().unwrap_or(1);
        let (stub_line, stub) = (builder.rng.usize(..height + 1), builder.word("stub"));
        let stub = " ".repeat(builder.pick(&[0, 0, self.stub / 3])) + stub;
        for line in 0..height {
            let cell = |stack: &Vec<String>| {
                (line + stack.len())
                    .checked_sub(height)
                    .map_or(String::new(), |at| stack[at].clone())
            };
            let cells: Vec<String> = stacks.iter().map(cell).collect();
            self.spanning(
                builder,
                TableHeader,
                if line == stub_line { &stub } else { "" },
                &cells,
                1,
            );
        }
        match self.rule {
            Some(_) => self.rule_at_times(builder, 1.0),
            None if builder.chance(0.5) => self.underline(builder, self.columns, 1),
            None => {}
        }
        if builder.chance(0.1) {
            let unit = builder.word("unit").to_string();
            self.spanning(builder, SubHeader, "", &[unit], self.columns);
        }
        builder.blanks(0..=1);
    }

    fn figure(&self, builder: &mut DocumentBuilder) -> String {
        if builder.chance(self.sparseness) {
            return self.missing.into();
        }
        let digits = builder.rng.u32(self.digits.saturating_sub(2).max(1)..=self.digits);
        let whole = builder.rng.usize(..10_usize.pow(digits));
        let mut text = match whole {
            1000.. if self.has_commas => format!("{},{:03}", whole / 1000, whole % 1000),
            _ => whole.to_string(),
        };
        if self.decimals > 0 && self.digits < 5 {
            text += &format!(".{}", &builder.rng.usize(10..100).to_string()[..self.decimals]);
        }
        match builder.rng.usize(..24) {
            0 => format!("-{text}"),
            1 => format!("({text})"),
            2 => format!("${text}"),
            _ => text,
        }
    }

    /// A row. If its name needs several lines, those before the last are section headers.
    fn row(
        &self,
        builder: &mut DocumentBuilder,
        mut label: LineLabel,
        mut indent: usize,
        name: &str,
    ) {
        let mut lines = wrapped(name, self.stub.saturating_sub(indent + 3));
        let last = lines.pop().unwrap_or_default();
        let hanging = indent + builder.rng.usize(1..=2);
        for line in lines {
            self.heading(builder, indent, &line);
            (label, indent) = (SectionDataRow, hanging);
        }
        let mut stub = " ".repeat(indent) + &last;
        if self.has_leaders {
            stub += &".".repeat(self.stub.saturating_sub(stub.len()));
        }
        let mut cells: Vec<String> = (0..self.columns).map(|_| self.figure(builder)).collect();
        if cells.iter().all(String::is_empty) {
            cells[0] = "0".into();
        }
        self.spanning(builder, label, &stub, &cells, 1);
        builder.page.push_blanks(usize::from(self.is_double_spaced));
    }

    fn heading(&self, builder: &mut DocumentBuilder, indent: usize, text: &str) {
        self.spanning(builder, SectionHeader, &(" ".repeat(indent) + text), &[String::new()], 1);
    }

    fn rows(&self, builder: &mut DocumentBuilder, label: LineLabel, indent: usize, most: usize) {
        let (longest, first_year) =
            (builder.pick(&[1, 2, 2, 4]), builder.chance(0.08).then(|| builder.year()));
        for row in 0..builder.rng.usize(if label == DataRow { 2 } else { 1 }..=most) {
            let name = match first_year {
                Some(year) => (year + row).to_string(),
                None => builder.cased(self.case, 1..=longest),
            };
            // A row under one with data of its own is in no section for that.
            let deeper = if row > 0 && builder.chance(0.12) { 2 } else { 0 };
            self.row(builder, label, indent + deeper, &name);
        }
    }

    fn total(&self, builder: &mut DocumentBuilder, label: LineLabel, indent: usize) {
        if builder.chance(0.4) {
            self.underline(builder, self.columns, 1);
        }
        let name = capitalised(&format!("total {}", builder.phrase(0..=1)));
        self.row(builder, label, indent, name.trim_end());
    }

    fn body(&self, builder: &mut DocumentBuilder) {
        if builder.chance(0.45) {
            for _ in 0..builder.pick(&[1, 1, 2]) {
                self.rows(builder, DataRow, 0, 9);
                if builder.chance(0.04) {
                    page_break(builder);
                    self.rows(builder, DataRow, 0, 4);
                }
                builder.blanks(0..=1);
            }
            if builder.chance(0.4) {
                let indent = builder.pick(&[0, 2, 4]);
                self.total(builder, DataRow, indent);
            }
            return;
        }
        let step = builder.pick(&[0, 1, 2, 2, 2, 3, 4]);
        let (is_centred, is_spaced) = (builder.chance(0.12), step == 0 || builder.chance(0.5));
        let (colon, case) = (builder.pick(&["", ":"]), builder.pick(&[self.case, self.case, 2]));
        let has_units = !is_centred && builder.chance(0.08);
        for section in 0..builder.rng.usize(1..=4) {
            if !is_centred && (step > 0 || section == 0) && builder.chance(0.3) {
                self.rows(builder, DataRow, 0, 3);
                builder.page.push_blanks(usize::from(is_spaced));
            }
            if has_units {
                let unit = builder.word("unit").to_string();
                self.spanning(builder, SubHeader, "", &[unit], self.columns);
            }
            let name = builder.cased(case, 1..=2);
            if is_centred {
                builder.centred(SectionHeader, self.right(), &name);
            } else if !has_units && self.columns > 2 && builder.chance(0.05) {
                let unit = builder.word("unit").to_string();
                self.spanning(builder, SectionHeader, &name, &[unit], self.columns);
            } else {
                self.heading(builder, 0, &(name + colon));
            }
            builder.page.push_blanks(usize::from(builder.rng.f32() < 0.15));
            self.rows(builder, SectionDataRow, step, 5);
            if step > 0 && builder.chance(0.25) {
                let name = builder.cased(self.case, 1..=2) + colon;
                self.heading(builder, step, &name);
                self.rows(builder, SectionDataRow, 2 * step, 3);
            }
            if builder.chance(0.35) {
                let indent = step + builder.pick(&[0, 2]);
                self.total(builder, SectionDataRow, indent);
            }
            builder.page.push_blanks(usize::from(is_spaced));
        }
    }
}
