//! Lays out a table of words: in fixed columns, with tabs, with pipes, or in a box.

use unicode_width::UnicodeWidthStr;

use super::builder::{DocumentBuilder, padded, wrapped};
use super::prose::page_break;
use super::report::{notes, title};
use crate::tables::LineLabel::{self, *};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Layout {
    Fixed,
    /// Aligned with tabs, as many as it takes.
    TabStops,
    /// One tab between cells, as a spreadsheet copies them.
    Tabs,
    Markdown,
    Pipes,
    Boxed,
}

/// The rows under one section header, if there is one.
pub struct Section {
    pub name: Option<String>,
    pub rows: Vec<Vec<String>>,
}

struct Listing {
    layout: Layout,
    widths: Vec<usize>,
    is_padded: bool,
    margin: usize,
    gutter: usize,
    hanging: usize,
}

/// A table of terms, codes and descriptions.
pub fn write_terms(builder: &mut DocumentBuilder) {
    let kinds: Vec<usize> = (0..builder.rng.usize(2..=5)).map(|_| builder.rng.usize(..8)).collect();
    let row = |builder: &mut DocumentBuilder| -> Vec<String> {
        let cell = |kind: &usize| match kind {
            0 => builder.rng.usize(..300).to_string(),
            1 => {
                format!("{}-{}", builder.word("noun")[..3].to_uppercase(), builder.rng.usize(..99))
            }
            2 => format!(
                "{}/{}/{}",
                builder.rng.usize(1..13),
                builder.rng.usize(1..29),
                builder.year()
            ),
            3 => builder.cased(0, 2..=5),
            4 => builder.word("participle").into(),
            _ => builder.cased(1, 1..=2),
        };
        kinds.iter().map(cell).collect()
    };
    let rows = (0..builder.rng.usize(3..12)).map(|_| row(builder)).collect();
    let header: Vec<String> = kinds.iter().map(|_| builder.word("text_heading").into()).collect();
    let (has_title, has_header) = (builder.chance(0.5), builder.chance(0.85));
    if has_title {
        title(builder, builder.margin, builder.width);
    }
    write(builder, has_header.then_some(&header), &[Section { name: None, rows }]);
    notes(builder, builder.margin, has_title);
}

pub fn write(builder: &mut DocumentBuilder, header: Option<&Vec<String>>, sections: &[Section]) {
    use Layout::*;
    let layout = builder.pick(&[
        Fixed, Fixed, Fixed, Fixed, Fixed, TabStops, Tabs, Tabs, Markdown, Markdown, Pipes, Boxed,
    ]);
    let rows = || sections.iter().flat_map(|section| &section.rows).chain(header);
    let is_stacked = layout == Fixed && sections[0].rows[0].len() > 2 && builder.chance(0.12);
    let limit = if matches!(layout, Fixed | Boxed) && builder.chance(0.4) {
        builder.rng.usize(16..28)
    } else {
        200
    };
    let width = |column: usize| {
        let lines = rows().flat_map(|row| lines_of(&row[column], limit));
        lines.map(|line| line.width()).max().unwrap_or(0)
    };
    let listing = Listing {
        layout,
        widths: (0..sections[0].rows[0].len()).map(width).collect(),
        is_padded: !matches!(layout, Markdown | Pipes) || builder.chance(0.6),
        margin: if layout == Fixed { builder.pick(&[0, 0, builder.margin, 3, 6]) } else { 0 },
        gutter: builder.rng.usize(2..=5),
        hanging: builder.pick(&[0, 0, 1, 2]),
    };
    let is_spaced = layout == Fixed && builder.chance(if is_stacked { 0.8 } else { 0.1 })
        || layout == Boxed && builder.chance(0.4);
    let (has_sections, underline) = (sections[0].name.is_some(), builder.rng.usize(..4));
    let repeats_header = has_sections && header.is_some() && builder.chance(0.2);
    let indent = if has_sections && layout == Fixed && !repeats_header {
        builder.pick(&[0, 0, 2])
    } else {
        0
    };
    let (style, parts_sections) = (builder.rng.usize(..7), builder.chance(0.7));
    for (at, section) in sections.iter().enumerate() {
        if at > 0 && (repeats_header || parts_sections && !matches!(layout, Markdown | Boxed)) {
            builder.blanks(1..=1);
        }
        if let Some(name) = section.name.as_ref().filter(|_| repeats_header) {
            builder.line(
                Title,
                listing.margin,
                &if layout == Markdown { format!("## {name}") } else { name.clone() },
            );
            builder.blanks(0..=1);
        }
        if let Some(header) = header.filter(|_| at == 0 || repeats_header) {
            listing.header(builder, header, indent, underline);
        }
        let name = section.name.as_ref().filter(|_| !repeats_header);
        name.inspect(|name| listing.section_header(builder, name, style));
        for row in &section.rows {
            let label = if name.is_some() { SectionDataRow } else { DataRow };
            listing.row(builder, label, indent, row);
            if is_stacked {
                let second = builder.cased(1, 1..=2);
                builder.line(label, listing.margin + indent + listing.hanging, &second);
            }
            match layout {
                Boxed if is_spaced => listing.rule(builder),
                Fixed if builder.chance(0.008) => page_break(builder),
                _ => builder.page.push_blanks(usize::from(is_spaced)),
            }
        }
    }
    if layout == Boxed && !is_spaced {
        listing.rule(builder);
    }
}

/// A cell's lines. Phone numbers are not broken.
fn lines_of(cell: &str, width: usize) -> Vec<String> {
    wrapped(cell, if cell.ends_with(|c: char| c.is_ascii_digit()) { usize::MAX } else { width })
}

impl Listing {
    fn header(
        &self,
        builder: &mut DocumentBuilder,
        header: &[String],
        indent: usize,
        underline: usize,
    ) {
        if self.layout == Layout::Boxed {
            self.rule(builder);
        }
        self.row(builder, TableHeader, indent, header);
        match (self.layout, underline) {
            (Layout::Tabs, _) | (Layout::Fixed | Layout::TabStops | Layout::Pipes, 0) => {}
            (Layout::Fixed, 1) => builder.blanks(1..=1),
            (Layout::Fixed, 2) | (Layout::Boxed, _) => self.rule(builder),
            _ => {
                let dashes =
                    |&width: &usize| "-".repeat(if self.is_padded { width } else { width.min(3) });
                self.row(
                    builder,
                    Separator,
                    indent,
                    &self.widths.iter().map(dashes).collect::<Vec<_>>(),
                );
            }
        }
    }

    fn rule(&self, builder: &mut DocumentBuilder) {
        let dashes: Vec<String> = self.widths.iter().map(|width| "-".repeat(width + 2)).collect();
        let rule = if self.layout == Layout::Boxed {
            format!("+{}+", dashes.join("+"))
        } else {
            dashes.concat()
        };
        builder.line(Separator, self.margin, &rule);
    }

    fn section_header(&self, builder: &mut DocumentBuilder, name: &str, style: usize) {
        let name = match (style, self.layout) {
            (0 | 1, _) => name.to_uppercase(),
            (2..=4, Layout::Markdown) => format!("**{name}**"),
            (2, _) => format!("{name}:"),
            (3, Layout::Fixed) => format!("-- {name} --"),
            _ => name.into(),
        };
        if matches!(self.layout, Layout::Markdown | Layout::Boxed)
            || self.layout == Layout::Tabs && style.is_multiple_of(2)
        {
            let mut cells = vec![String::new(); self.widths.len()];
            cells[0] = name;
            return builder.line(SectionHeader, 0, &self.joined(&cells));
        }
        builder.line(SectionHeader, self.margin, &name);
        match (style, self.layout) {
            (4, Layout::Fixed) => builder.line(Separator, self.margin, &"-".repeat(name.len())),
            (5, Layout::Fixed) => builder.blanks(1..=1),
            _ => {}
        }
    }

    fn row(
        &self,
        builder: &mut DocumentBuilder,
        label: LineLabel,
        indent: usize,
        cells: &[String],
    ) {
        let stacks: Vec<_> =
            cells.iter().zip(&self.widths).map(|(cell, &width)| lines_of(cell, width)).collect();
        for line in 0..stacks.iter().map(Vec::len).max().unwrap_or(0) {
            let hanging =
                " ".repeat(if line > 0 && self.layout == Layout::Fixed { self.hanging } else { 0 });
            let cell = |stack: &Vec<String>| {
                stack.get(line).map_or(String::new(), |it| format!("{hanging}{it}"))
            };
            let text = self.joined(&stacks.iter().map(cell).collect::<Vec<_>>());
            builder.line(label, self.margin + indent, &text);
        }
    }

    fn joined(&self, cells: &[String]) -> String {
        let filled = |(cell, &width): (&String, &usize)| match self.layout {
            Layout::Fixed => padded(cell, width + self.gutter),
            Layout::TabStops => {
                cell.clone() + &"\t".repeat((width / 8 + 1).saturating_sub(cell.width() / 8))
            }
            Layout::Tabs => cell.clone(),
            _ => padded(cell, if self.is_padded { width } else { 0 }),
        };
        let cells: Vec<String> = cells.iter().zip(&self.widths).map(filled).collect();
        match self.layout {
            Layout::Fixed | Layout::TabStops => cells.concat().trim_end().into(),
            Layout::Tabs => cells.join("\t"),
            Layout::Pipes => cells.join(" | "),
            Layout::Markdown | Layout::Boxed => format!("| {} |", cells.join(" | ")),
        }
    }
}
