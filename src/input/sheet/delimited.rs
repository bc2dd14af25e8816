//! Cuts CSV into cells, whatever its delimiter.

use super::header::known_headings;
use super::text_column::{has_text_heading, is_header, usual_width};
use super::{Cells, SAMPLE_ROWS, Sheet, TITLE_ROWS, too_many_columns};
use crate::input::limits::MAX_COLUMNS;
use crate::tables::is_fence;
use crate::text::{with_line_feeds, without_colours};
use crate::{Error, Result};

const DELIMITERS: [u8; 3] = [b',', b';', b'\t'];
/// No header is longer. It bounds the work on a paste that is no sheet.
const MAX_HEADER_BYTES: usize = 20_000;
/// LinkedIn's export starts with this line and a paragraph, above its header.
const LINKEDIN_PREAMBLE: &str = "Notes:\n\"";

impl Sheet {
    /// Reads a file that is known to be CSV.
    pub fn of_csv(text: &str) -> Result<Sheet> {
        let text = without_colours(text);
        let text = with_line_feeds(&text);
        // Excel reads and writes a first line that names the delimiter.
        let (delimiter, skipped) = match text.as_bytes() {
            [b's', b'e', b'p', b'=', delimiter, b'\n', ..] => (*delimiter, 1),
            _ => (likeliest_delimiter(&text), 0),
        };
        let rows: Vec<Cells> =
            cells(&text, delimiter).skip(skipped).filter(|row| !is_fence(row.get(0))).collect();
        if let Some(line) = unclosed_quote(&text, delimiter) {
            let row = rows.iter().rfind(|row| row.line <= line).map_or(1, |row| row.number);
            return Err(Error::new(format!(
                "a quote opens in row {row}, at line {line}, and never closes. Close it, or double it."
            )));
        }
        if rows.iter().any(|row| row.values.len() > MAX_COLUMNS) {
            return Err(too_many_columns());
        }
        Ok(Sheet { rows })
    }

    /// The sheet that a text of unknown kind is, if it starts with known headings and its rows are
    /// as wide as they. A table that is set out for the eye is not one.
    pub fn of_paste(text: &str) -> Result<Option<Sheet>> {
        let text = with_line_feeds(text);
        let has_preamble = text.starts_with(LINKEDIN_PREAMBLE) || text.starts_with("sep=");
        let mut top = text.lines().filter(|line| !line.trim().is_empty() && !is_fence(line));
        let is_header = |line: &str, delimiter: u8| {
            let line = Some(line)
                .filter(|it| it.len() < MAX_HEADER_BYTES && it.contains(char::from(delimiter)));
            line.and_then(|line| cells(line, delimiter).next()).is_some_and(|row| {
                let known = known_headings(&row.values);
                known > 2 || known == 2 && row.filled() <= 4
            })
        };
        let top = top.by_ref().take(if has_preamble { TITLE_ROWS } else { 1 });
        let Some(delimiter) =
            { top }.find_map(|line| DELIMITERS.into_iter().find(|&it| is_header(line, it)))
        else {
            return Ok(None);
        };
        let sheet = match Sheet::of_csv(&text) {
            Err(_) if delimiter == b'\t' => return Ok(None),
            sheet => sheet?,
        };

        let table = || sheet.rows.iter().skip_while(|row| row.values.len() == 1);
        let width = table().next().map_or(0, |header| header.values.len());
        let even = table().filter(|row| row.values.len() == width).count();
        // Uneven rows between tabs are a page's table, with its section headings and wrapped cells.
        let is_even =
            if delimiter == b'\t' { even == table().count() } else { even * 2 > table().count() };
        Ok((even > 1 && is_even).then_some(sheet))
    }
}

/// The rows that are not empty.
fn cells(text: &str, delimiter: u8) -> impl Iterator<Item = Cells> {
    let mut reader = csv::ReaderBuilder::new();
    reader.delimiter(delimiter).has_headers(false).flexible(true);
    // A flexible reader of a string has no way to fail.
    let records = reader.from_reader(text.as_bytes()).into_records().flatten();
    let mut number = 0;
    let rows = records.map(move |record| {
        // A record's position is that of the empty lines before it.
        let (line, byte) = record.position().map_or((1, 0), |at| (at.line(), at.byte()));
        let blanks =
            text.as_bytes()[byte as usize..].iter().take_while(|&&byte| byte == b'\n').count();
        let values = record.iter().map(|value| value.trim().to_string()).collect();
        number += blanks + 1;
        Cells { line: line as usize + blanks, number, values }
    });
    rows.filter(|row| row.filled() > 0)
}

/// The line of a quote that does not close. It would swallow the rows after it, up to the end of
/// the file or to a quote that opens another cell.
fn unclosed_quote(text: &str, delimiter: u8) -> Option<usize> {
    let (bytes, mut at) = (text.as_bytes(), 0);
    let ends_cell = |byte: &u8| *byte == delimiter || *byte == b'\n';
    while at < bytes.len() {
        if bytes[at] == b'"' {
            let (start, mut is_open) = (at, false);
            // A doubled quote closes the cell and opens it again.
            while at < bytes.len() && (is_open || bytes[at] == b'"') {
                is_open ^= bytes[at] == b'"';
                at += 1;
            }
            let is_followed =
                bytes[at..].iter().find(|&&byte| byte != b' ').is_some_and(|it| !ends_cell(it));
            if is_open || is_followed && bytes[start..at].contains(&b'\n') {
                return Some(text[..start].matches('\n').count() + 1);
            }
        }
        at += bytes[at..].iter().take_while(|byte| !ends_cell(byte)).count() + 1;
    }
    None
}

/// The delimiter that gives most known headings, or else gives most rows one width without cutting
/// through quoted cells. If none does, the file has one column.
fn likeliest_delimiter(text: &str) -> u8 {
    let fitness = |delimiter: u8| {
        let rows: Vec<Cells> = cells(text, delimiter).take(SAMPLE_ROWS).collect();
        let widths: Vec<usize> = rows.iter().map(|row| row.values.len()).collect();
        let (width, alike) = usual_width(&widths);
        let values = rows.iter().flat_map(|row| &row.values);
        let unbalanced_quotes = values.filter(|value| value.matches('"').count() % 2 == 1).count();
        let is_headed = rows.iter().take(TITLE_ROWS).any(|row| is_header(row, width));
        let is_one_column =
            rows.first().is_some_and(|row| row.values.len() == 1 && has_text_heading(row));
        let is_plausible = width > 1 && alike * 2 >= rows.len() && !is_one_column;
        let share = 100 * alike.saturating_sub(unbalanced_quotes) / rows.len().max(1);
        let known = rows.iter().take(TITLE_ROWS).map(|row| known_headings(&row.values)).max();
        let known = known.filter(|&known| known > 1);
        (is_plausible || known.is_some()).then_some((known, is_headed, share, delimiter != b','))
    };
    let fit = DELIMITERS.into_iter().filter_map(|delimiter| Some((fitness(delimiter)?, delimiter)));
    fit.max().map_or(b'\t', |(_, delimiter)| delimiter)
}
