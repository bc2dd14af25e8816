//! Reads the sheets of a workbook with calamine. Hidden sheets are passed over.

use std::io::Cursor;

use calamine::{Data, Reader, SheetType, SheetVisible, Xlsx};
use quick_xml::events::{BytesStart, Event};

use super::damaged;
use crate::input::limits::{MAX_CELLS, MAX_COLUMNS, MAX_UNPACKED_BYTES, too_large};
use crate::input::sheet::{Cells, Sheet, TITLE_ROWS, too_many_columns};
use crate::{Error, ErrorKind, Result};

type Sheets = Vec<(String, Sheet)>;

/// Gathers the cells that are not empty, within the limits of a whole workbook.
#[derive(Default)]
struct Collector {
    sheets: Sheets,
    cells: usize,
    bytes: usize,
}

impl Collector {
    /// Adds a cell to the last sheet. Rows and columns count from 0.
    fn add(&mut self, row: usize, column: usize, text: &str) -> Result<()> {
        let (Some((_, sheet)), text) = (self.sheets.last_mut(), text.trim()) else { return Ok(()) };
        if text.is_empty() {
            return Ok(());
        } else if column >= MAX_COLUMNS {
            return Err(too_many_columns());
        }
        if sheet.rows.last().is_none_or(|last| last.number != row + 1) {
            sheet.rows.push(Cells { line: row + 1, number: row + 1, values: Vec::new() });
        }
        let values = &mut sheet.rows.last_mut().expect("a row was just added").values;
        self.cells += (column + 1).saturating_sub(values.len());
        self.bytes += text.len();
        values.resize(values.len().max(column + 1), String::new());
        values[column] = text.replace("\r\n", "\n");
        check(self.cells, self.bytes)
    }

    /// A workbook has no short rows, so a cell beyond the last heading has not been pushed there.
    fn finish(mut self) -> Sheets {
        for (_, sheet) in &mut self.sheets {
            let width = sheet.rows.iter().map(|row| row.values.len()).max().unwrap_or(0);
            let top = sheet.rows.iter_mut().take(TITLE_ROWS);
            top.for_each(|row| row.values.resize(width, String::new()));
        }
        self.sheets.retain(|(_, sheet)| !sheet.rows.is_empty());
        self.sheets
    }
}

fn check(cells: usize, bytes: usize) -> Result<()> {
    if cells > MAX_CELLS {
        return Err(Error::of_kind(
            ErrorKind::TooLarge,
            format!(
                "the workbook has more cells than the limit of {MAX_CELLS}. Split it, or delete the columns that you do not need."
            ),
        ));
    }
    if bytes > MAX_UNPACKED_BYTES {
        Err(too_large("the workbook's text", MAX_UNPACKED_BYTES))
    } else {
        Ok(())
    }
}

fn visible_sheets<'a>(workbook: &impl Reader<Cursor<&'a [u8]>>) -> Vec<String> {
    let sheets = workbook.sheets_metadata().iter();
    let visible =
        sheets.filter(|it| it.visible == SheetVisible::Visible && it.typ == SheetType::WorkSheet);
    visible.map(|sheet| sheet.name.clone()).collect()
}

/// Reads an .xlsx file cell by cell, with the zeros that a cell's format puts before its number.
pub fn read_xlsx(bytes: &[u8]) -> Result<Sheets> {
    let (mut workbook, mut all) =
        (Xlsx::new(Cursor::new(bytes)).map_err(damaged)?, Collector::default());
    for name in visible_sheets(&workbook) {
        let mut cells = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
        all.sheets.push((name, Sheet::default()));
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
            let format = cells.styles().get(style).and_then(|style| style.number_format.as_ref());
            let text =
                text_of(&cell.get_value().clone().into(), format.map_or("", |it| &it.format_code));
            let (row, column) = cell.get_position();
            all.add(row as usize, column as usize, &text)?;
        }
    }
    Ok(all.finish())
}

/// Reads a workbook of another kind.
pub fn read<'a, Workbook>(bytes: &'a [u8]) -> Result<Sheets>
where
    Workbook: Reader<Cursor<&'a [u8]>, Error: std::fmt::Display>,
{
    let (mut workbook, mut all) =
        (Workbook::new(Cursor::new(bytes)).map_err(damaged)?, Collector::default());
    for name in visible_sheets(&workbook) {
        let range = workbook.worksheet_range(&name).map_err(damaged)?;
        all.sheets.push((name, Sheet::default()));
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            all.add(top as usize + row, left as usize + column, &text_of(value, ""))?;
        }
    }
    Ok(all.finish())
}

fn text_of(value: &Data, format: &str) -> String {
    match value {
        Data::Int(_) | Data::Float(_) => with_formatted_prefix(value.to_string(), format),
        Data::DateTime(time) if time.is_datetime() => match time.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, ..) => {
                format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}")
            }
        },
        Data::Error(_) => String::new(),
        _ => value.to_string(),
    }
}

/// The postcode 02134 is often the number 2134 in the format `00000`, and a phone's plus may be
/// only in its format too.
fn with_formatted_prefix(digits: String, format: &str) -> String {
    let shown = format.replace(['\\', '"'], "");
    let is_plain = shown.chars().all(|c| "0#+-() ".contains(c))
        && digits.bytes().all(|it| it.is_ascii_digit());
    match shown.chars().next() {
        Some('0') if is_plain => {
            format!("{digits:0>width$}", width = shown.matches(['0', '#']).count())
        }
        Some('+') if is_plain => format!("+{digits}"),
        _ => digits,
    }
}

/// An .ods file can say that a cell is repeated a million times, and calamine would make them all.
pub fn check_ods(content: &str) -> Result<()> {
    let repeats = |tag: &BytesStart, name: &str| -> usize {
        let value = tag.try_get_attribute(name).ok().flatten();
        value.and_then(|it| str::from_utf8(&it.value).ok()?.parse().ok()).unwrap_or(1)
    };
    let mut reader = quick_xml::Reader::from_str(content);
    let (mut rows, mut row_repeats, mut columns, mut cell_repeats) = (0_usize, 1, 0_usize, 1);
    let (mut width, mut earlier_cells, mut cells, mut bytes) = (0, 0_usize, 0, 0_usize);
    loop {
        let (size, is_filled) = match reader.read_event().map_err(damaged)? {
            Event::Eof => return Ok(()),
            Event::Start(tag) | Event::Empty(tag) => match tag.local_name().as_ref() {
                b"table" => {
                    (rows, width, earlier_cells) = (0, 0, cells);
                    continue;
                }
                b"table-row" => {
                    row_repeats = repeats(&tag, "table:number-rows-repeated");
                    (rows, columns) = (rows.saturating_add(row_repeats), 0);
                    continue;
                }
                b"table-cell" | b"covered-table-cell" => {
                    cell_repeats = repeats(&tag, "table:number-columns-repeated");
                    columns = columns.saturating_add(cell_repeats);
                    let has_value = tag
                        .attributes()
                        .flatten()
                        .any(|it| it.key.as_ref().starts_with(b"office:"));
                    (if has_value { tag.len() } else { 0 }, has_value)
                }
                b"s" => (repeats(&tag, "text:c"), true),
                _ => continue,
            },
            Event::Text(text) if !text.trim_ascii().is_empty() => (text.len(), true),
            _ => continue,
        };
        if is_filled {
            width = width.max(columns);
            cells = earlier_cells.saturating_add(rows.saturating_mul(width));
            bytes =
                bytes.saturating_add(size.saturating_mul(row_repeats).saturating_mul(cell_repeats));
            check(cells, bytes)?;
        }
    }
}
