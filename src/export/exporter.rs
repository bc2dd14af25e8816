//! Streams contacts into one format.

use std::io::{self, Write};
use std::path::Path;

use super::google::Google;
use super::phone::ascii_digits;
use super::sink::Folder;
use super::table::{Cell, Dialect, Table};
use super::{E164, Format, Item, Mapping, Overwrite, Sink, json, outlook, plain, vcard};
use crate::contact::{Label, Record, fields_of, record_of};

/// What to write.
#[derive(Debug, Clone, Default)]
pub struct Options {
    pub format: Format,
    pub e164: Option<E164>,
    /// The user's own columns, in place of those of [`Format::Csv`].
    pub columns: Option<Mapping>,
    /// The headings of [`Item::extras`]. They follow the columns of [`Format::Csv`], are `columns`
    /// in JSON, and go to the notes of the other formats.
    pub extra_columns: Vec<String>,
}

/// What an export did.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Summary {
    pub contacts: usize,
    /// Values that went to the notes, for want of a slot.
    pub in_notes: usize,
    /// Values that a mapping without a notes column left out.
    pub left_out: usize,
    /// Phone numbers that could not be put in E.164, and stayed as they were written.
    pub not_e164: usize,
}

impl Summary {
    /// What the user should be told, if anything.
    pub fn remarks(&self) -> Vec<String> {
        let remarks = [
            (self.in_notes, "value", "went to the notes, for want of a field in this format."),
            (
                self.left_out,
                "value",
                "had no column in the mapping. A \"notes\" column takes them.",
            ),
            (self.not_e164, "phone number", "stayed as written: invalid, or of no clear country."),
        ];
        let remark = |(count, noun, rest)| {
            format!("{count} {noun}{} {rest}", if count == 1 { "" } else { "s" })
        };
        remarks.into_iter().filter(|remark| remark.0 > 0).map(remark).collect()
    }
}

/// An export under way. No file appears or changes before [`Exporter::finish`].
pub struct Exporter {
    options: Options,
    writer: Writer,
    summary: Summary,
}

enum Writer {
    Table(Box<Table>),
    Google(Google),
    Text(Sink),
    Cards(Folder),
}

impl Exporter {
    /// Starts an export to `sink`, and writes the header if the format has a fixed one.
    pub fn new(sink: Sink, mut options: Options) -> io::Result<Exporter> {
        // Line feeds suit a pipeline, and RFC 4180's line ends a file.
        let (excel, crlf) = (Dialect { delimiter: b',', bom: true, crlf: true }, sink.is_file());
        let writer = match options.format {
            Format::Csv => {
                let (mut headings, dialect) = match &options.columns {
                    Some(mapping) => (mapping.headings(), mapping.dialect),
                    None => (Label::fields().map(Label::name).collect(), excel),
                };
                let extra = plain::distinct_headings(&headings, &options.extra_columns);
                headings.extend(extra.iter().map(String::as_str));
                Writer::Table(Table::new(sink, Dialect { crlf, ..dialect }, headings)?.into())
            }
            Format::Outlook => Writer::Table(Table::new(sink, excel, outlook::headings())?.into()),
            Format::Google => Writer::Google(Google::new(sink)),
            Format::Json | Format::Jsonl => {
                options.extra_columns = plain::distinct_headings(&[], &options.extra_columns);
                Writer::Text(sink)
            }
            Format::Vcard | Format::Training => Writer::Text(sink),
        };
        Ok(Exporter { options, writer, summary: Summary::default() })
    }

    /// Writes a vCard file for each contact into `folder`, which is created if need be.
    pub fn cards_in(folder: &Path, overwrite: Overwrite, options: Options) -> io::Result<Exporter> {
        let writer = Writer::Cards(Folder::new(folder, overwrite)?);
        Ok(Exporter { options, writer, summary: Summary::default() })
    }

    /// Adds one contact.
    pub fn write(&mut self, item: &Item) -> io::Result<()> {
        // A derived UID comes from the values as they were parsed, so `--e164` does not change it.
        let uid = (self.options.format != Format::Training).then(|| item.uid_or_derived());
        let (record, not_e164) = with_standard_digits(item.record, self.options.e164);
        self.summary.not_e164 += not_e164;
        let item = &Item { record: &record, uid: uid.as_deref().or(item.uid), ..item.clone() };
        let Options { format, columns, extra_columns, .. } = &self.options;
        let summary = &mut self.summary;
        match (&mut self.writer, format) {
            (Writer::Table(table), Format::Outlook) => {
                let (row, in_notes) = outlook::cells(item, extra_columns);
                summary.in_notes += in_notes;
                table.write(&row)?;
            }
            (Writer::Table(table), _) => {
                let (mut row, left_over) = match columns {
                    Some(mapping) => mapping.cells(item),
                    None => (plain::cells(item.record), 0),
                };
                match columns.as_ref().is_some_and(Mapping::has_notes) {
                    true => summary.in_notes += left_over,
                    false => summary.left_out += left_over,
                }
                row.extend(item.extras_under(extra_columns).map(|it| Cell::passed_through(it.1)));
                table.write(&row)?;
            }
            (Writer::Google(google), _) => summary.in_notes += google.write(item, extra_columns)?,
            (Writer::Text(sink), Format::Json) => {
                let before = if summary.contacts == 0 { "[" } else { "," };
                write!(sink, "{before}\n{}", json::contact(item, extra_columns)?)?;
            }
            (Writer::Text(sink), Format::Jsonl) => {
                writeln!(sink, "{}", json::contact(item, extra_columns)?)?
            }
            (Writer::Text(sink), Format::Training) => write!(sink, "{}", json::examples(item)?)?,
            (Writer::Text(sink), _) => {
                let (card, in_notes) = vcard::card(item, extra_columns);
                summary.in_notes += in_notes;
                sink.write_all(card.as_bytes())?;
            }
            (Writer::Cards(folder), _) => {
                let (card, in_notes) = vcard::card(item, extra_columns);
                summary.in_notes += in_notes;
                folder.add(&vcard::file_name(item), card.as_bytes())?;
            }
        }
        summary.contacts += 1;
        Ok(())
    }

    /// Lets a reader at the other end of a pipe see the contacts so far. Google's CSV has to wait.
    pub fn flush(&mut self) -> io::Result<()> {
        match &mut self.writer {
            Writer::Table(table) => table.flush(),
            Writer::Text(sink) => sink.flush(),
            Writer::Google(_) | Writer::Cards(_) => Ok(()),
        }
    }

    /// Completes the output and puts its file in place.
    pub fn finish(self) -> io::Result<Summary> {
        match self.writer {
            Writer::Table(table) => table.finish(),
            Writer::Google(google) => google.finish(),
            Writer::Cards(folder) => folder.finish(),
            Writer::Text(mut sink) => {
                if self.options.format == Format::Json {
                    writeln!(sink, "{}]", if self.summary.contacts == 0 { "[" } else { "\n" })?;
                }
                sink.finish()
            }
        }?;
        Ok(self.summary)
    }
}

/// The record as exports have it: with ASCII digits in its phones and postcodes, and in E.164 if
/// that is asked for. The count is of the numbers that could not be put in E.164.
pub fn with_standard_digits(record: &Record, e164: Option<E164>) -> (Record, usize) {
    let evidence = e164.map(|e164| e164.country_evidence(record));
    let (mut fields, mut not_e164) = (fields_of(record), 0);
    for field in fields.iter_mut().filter(|field| plain::has_digits(field.label)) {
        field.value = ascii_digits(&field.value);
        if let Some(evidence) = evidence.as_ref().filter(|_| field.label.is_phone()) {
            match evidence.rewrite(&field.value) {
                Some(number) => field.value = number,
                None => not_e164 += 1,
            }
        }
    }
    (record_of(fields), not_e164)
}
