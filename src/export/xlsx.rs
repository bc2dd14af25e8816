//! An Excel workbook (ECMA-376) with one sheet, in which every cell is text.
//!
//! A text cell keeps the zero of `02134` and the plus of a phone number, and never runs as a
//! formula, so nothing needs a guard. A library for this would add far more to the build than
//! these five small parts need.

use std::io::{self, BufWriter, Seek, Write};

use quick_xml::escape::partial_escape;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::Sink;
use super::spool::IN_MEMORY_BYTES;
use super::table::Cell;

/// Excel's limits.
const MAX_ROWS: usize = 1 << 20;
const MAX_COLUMNS: usize = 1 << 14;
const MAX_CELL_UNITS: usize = 32_767;

/// Indexes into `cellXfs` below.
const TEXT_STYLE: u8 = 1;
const HEADING_STYLE: u8 = 2;
/// In characters. It shows a phone number or a usual name whole.
const COLUMN_WIDTH: u8 = 20;

const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n";

/// The parts that are the same in every workbook. Number format 49 is Excel's "Text".
const FIXED_PARTS: [(&str, &str); 5] = [
    (
        "[Content_Types].xml",
        r#"<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="xml" ContentType="application/xml"/>
<Override PartName="/xl/workbook.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"/>
<Override PartName="/xl/worksheets/sheet1.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"/>
<Override PartName="/xl/styles.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.styles+xml"/>
</Types>"#,
    ),
    (
        "_rels/.rels",
        r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="rId1" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument" Target="xl/workbook.xml"/>
</Relationships>"#,
    ),
    (
        "xl/workbook.xml",
        r#"<workbook xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main" xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships">
<bookViews><workbookView/></bookViews>
<sheets><sheet name="Contacts" sheetId="1" r:id="rId1"/></sheets>
</workbook>"#,
    ),
    (
        "xl/_rels/workbook.xml.rels",
        r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="rId1" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet" Target="worksheets/sheet1.xml"/>
<Relationship Id="rId2" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/styles" Target="styles.xml"/>
</Relationships>"#,
    ),
    (
        "xl/styles.xml",
        r#"<styleSheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">
<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="3">
<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>
<xf numFmtId="49" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>
<xf numFmtId="49" fontId="1" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/>
</cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>"#,
    ),
];

/// Writes the workbook, with a bold heading that stays in view, and finishes the sink.
pub fn write(
    mut sink: Sink,
    headings: &[String],
    rows: impl Iterator<Item = io::Result<Vec<Cell>>>,
) -> io::Result<()> {
    // A ZIP writer goes back to fill in sizes, which a pipe does not allow.
    let mut archive = ZipWriter::new(tempfile::spooled_tempfile(IN_MEMORY_BYTES));
    let options = SimpleFileOptions::default().compression_level(Some(3));
    for (name, content) in FIXED_PARTS {
        archive.start_file(name, options)?;
        write!(archive, "{DECLARATION}{content}")?;
    }
    archive.start_file("xl/worksheets/sheet1.xml", options)?;
    let mut sheet = BufWriter::new(&mut archive);
    write!(
        sheet,
        r#"{DECLARATION}<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">
<sheetViews><sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>
<cols><col min="1" max="{}" width="{COLUMN_WIDTH}" customWidth="1" style="{TEXT_STYLE}"/></cols>
<sheetData>"#,
        headings.len()
    )?;
    write_row(&mut sheet, 1, HEADING_STYLE, headings.iter().map(String::as_str))?;
    for (row, number) in rows.zip(2..) {
        write_row(&mut sheet, number, TEXT_STYLE, row?.iter().map(Cell::as_str))?;
    }
    // Without this, Excel marks each postcode as a number that is stored as text.
    write!(
        sheet,
        r#"</sheetData><ignoredErrors><ignoredError sqref="A1:XFD{MAX_ROWS}" numberStoredAsText="1"/></ignoredErrors></worksheet>"#
    )?;
    sheet.into_inner()?;
    let mut file = archive.finish()?;
    file.rewind()?;
    io::copy(&mut file, &mut sink)?;
    sink.finish()
}

fn write_row<'a>(
    out: &mut impl Write,
    number: usize,
    style: u8,
    cells: impl Iterator<Item = &'a str>,
) -> io::Result<()> {
    write!(out, r#"<row r="{number}">"#)?;
    for (column, text) in cells.enumerate().filter(|(_, text)| !text.is_empty()) {
        if number > MAX_ROWS
            || column >= MAX_COLUMNS
            || text.encode_utf16().count() > MAX_CELL_UNITS
        {
            return Err(io::Error::other(format!(
                "row {number} does not fit in a workbook, which holds {MAX_ROWS} rows, {MAX_COLUMNS} columns and {MAX_CELL_UNITS} characters in a cell. Use --to csv."
            )));
        }
        // Excel reads `_x0041_` as an escape, and XML has no way to write these two characters.
        let text = escape_underscores(text).replace(['\u{fffe}', '\u{ffff}'], "");
        write!(
            out,
            r#"<c r="{}{number}" s="{style}" t="inlineStr"><is><t xml:space="preserve">{}</t></is></c>"#,
            column_name(column),
            partial_escape(text)
        )?;
    }
    write!(out, "</row>")
}

fn escape_underscores(text: &str) -> String {
    let is_escape = |rest: &[u8]| matches!(rest, [b'x', digits @ .., b'_'] if digits.iter().all(u8::is_ascii_hexdigit));
    let mut escaped = String::with_capacity(text.len());
    for (at, c) in text.char_indices() {
        escaped.push(c);
        if c == '_' && text.as_bytes().get(at + 1..at + "_x0000_".len()).is_some_and(is_escape) {
            escaped.push_str("x005F_");
        }
    }
    escaped
}

/// `A` for 0, and `AA` for 26.
fn column_name(column: usize) -> String {
    let before = if column < 26 { String::new() } else { column_name(column / 26 - 1) };
    format!("{before}{}", char::from(b'A' + (column % 26) as u8))
}
