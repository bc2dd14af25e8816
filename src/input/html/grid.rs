//! The `<table>` elements of a page, as grids of cells.
//!
//! A table that holds another only arranges the page, so just the innermost are read. A heading
//! right before a table is its title.

use scraper::{ElementRef, Html};

use super::layout::{RowLines, text_within};
use super::visibility::Visibility;
use crate::Result;
use crate::tables::{Grid, GridCell, GridRow, LineLabel, MOST_COLUMNS};

/// A cell is repeated in the rows that it spans if its text has no more bytes than this.
const LONGEST_REPEATED: usize = 200;
/// The most cells that are repeated on one page, which keeps the grids in proportion to it.
const MOST_REPEATS: usize = 200_000;

/// The tables that a reader of the page would see.
pub fn tables_of(markup: &str) -> Result<Vec<Grid>> {
    if !markup.as_bytes().windows(6).any(|six| six.eq_ignore_ascii_case(b"<table")) {
        return Ok(Vec::new());
    }
    let page = super::parse(markup)?;
    Ok(grids_in(&page, &Visibility::of(&page), &RowLines::default()))
}

/// The tables of a parsed page. The rows that are in `lines` get their lines.
pub(super) fn grids_in(page: &Html, visibility: &Visibility, lines: &RowLines) -> Vec<Grid> {
    let mut walk = Walk { visibility, lines, grids: Vec::new(), heading: None, repeats: 0 };
    walk.visit(page.root_element());
    walk.grids
}

struct Walk<'a> {
    visibility: &'a Visibility,
    lines: &'a RowLines,
    grids: Vec<Grid>,
    /// The last heading, until a table takes it.
    heading: Option<ElementRef<'a>>,
    repeats: usize,
}

impl<'a> Walk<'a> {
    fn children(&self, element: ElementRef<'a>) -> impl Iterator<Item = ElementRef<'a>> + use<'a> {
        let visibility = self.visibility;
        element.child_elements().filter(move |child| !visibility.is_hidden(child.value()))
    }

    fn visit(&mut self, element: ElementRef<'a>) {
        let (name, before) = (element.value().name(), self.grids.len());
        if matches!(name, "h1" | "h2" | "h3" | "h4" | "h5" | "h6") {
            self.heading = Some(element);
        }
        let heading = self.heading;
        self.children(element).for_each(|child| self.visit(child));
        if name == "table" && self.grids.len() == before && self.has_columns(element) {
            let grid = self.grid(element, heading);
            self.grids.push(grid);
            self.heading = None;
        }
    }

    /// A box around one cell's text has none, and does not make the table around it a layout.
    fn has_columns(&self, table: ElementRef<'a>) -> bool {
        let rows = self.children(table).flat_map(|part| self.children(part));
        rows.filter(|&row| self.children(row).nth(1).is_some()).nth(1).is_some()
    }

    fn grid(&mut self, table: ElementRef<'a>, heading: Option<ElementRef>) -> Grid {
        let visibility = self.visibility;
        let title = |element| {
            let mut row = GridRow::new(LineLabel::Title);
            row.add(0..1, &text_within(element, visibility));
            row
        };
        let mut rows: Vec<GridRow> = heading.map(title).into_iter().collect();
        for part in self.children(table) {
            let (name, mut spanning) = (part.value().name(), Vec::new());
            if name == "caption" {
                rows.push(title(part));
                continue;
            }
            for row in self.children(part) {
                rows.push(self.row(row, name == "thead", &mut spanning));
            }
        }
        Grid::of_marked(rows)
    }

    /// `spanning` holds the cells from above, each with the number of rows that it still spans.
    fn row(
        &mut self,
        element: ElementRef<'a>,
        is_head: bool,
        spanning: &mut Vec<(GridCell, usize)>,
    ) -> GridRow {
        let is_cell = |cell: &ElementRef| matches!(cell.value().name(), "td" | "th");
        let own: Vec<ElementRef> = self.children(element).filter(is_cell).collect();
        let is_header = is_head || own.iter().all(|cell| cell.value().name() == "th");
        let mut cells = std::mem::take(spanning);
        let (inherited, mut column, mut next) = (cells.len(), 0, 0);
        for cell in own {
            while next < inherited && cells[next].0.columns.start <= column {
                (column, next) = (column.max(cells[next].0.columns.end), next + 1);
            }
            let span =
                |name| cell.attr(name).and_then(|it| it.trim().parse().ok()).unwrap_or(1_usize);
            let columns = column..column + span("colspan").clamp(1, MOST_COLUMNS);
            column = columns.end;
            let rows = Some(span("rowspan")).filter(|&rows| rows > 0).unwrap_or(usize::MAX);
            cells.push((GridCell { columns, text: text_within(cell, self.visibility) }, rows));
        }
        cells.sort_by_key(|(cell, _)| cell.columns.start);
        let mut row =
            GridRow::new(if is_header { LineLabel::TableHeader } else { LineLabel::DataRow });
        row.line = self.lines.get(&std::ptr::from_ref(element.value())).cloned();
        for (mut cell, rows) in cells {
            row.add_lines(cell.columns.clone(), &cell.text);
            if rows > 1 && self.repeats < MOST_REPEATS {
                if is_header || cell.text.len() > LONGEST_REPEATED {
                    cell.text.clear();
                }
                self.repeats += 1;
                spanning.push((cell, rows - 1));
            }
        }
        row
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tables::Table;

    #[test]
    fn spans_headings_and_nesting_are_followed() {
        let page = "<table><tr><td>Menu<td><h2>Stock</h2><table>\
            <tr><th rowspan=2>Shop<th colspan=2>Sold<tr><th>May<th>June\
            <tr><td rowspan=2>Leeds<td>1<td>2<tr><td><td>4<tr hidden><td>a<td>b\
            </table><tr><td>Foot<td>er</table>";
        let tables: Vec<Table> =
            tables_of(page).unwrap().into_iter().filter_map(Table::of).collect();
        let [table] = &tables[..] else { panic!("{tables:?}") };
        let last = table.headers(&table.rows[1], 2);
        assert_eq!((table.rows.len(), table.rows[1].text(2)), (2, "4"));
        assert_eq!((last.title, last.super_headers), (&["Stock".into()][..], &["Sold".into()][..]));
        assert_eq!(
            (last.column_header, last.row_header, &*table.columns[0].header),
            ("June", "Leeds", "Shop")
        );
    }
}
