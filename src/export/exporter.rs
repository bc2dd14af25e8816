//! Streams contacts into one format.

use std::io::{self, Write};
use std::path::Path;

use super::google::Google;
use super::phone::ascii_digits;
use super::sheet::{Headings, Sheet};
use super::sink::Folder;
use super::table::Dialect;
use super::{E164, Format, Item, Mapping, Overwrite, Sink, json, outlook, plain, vcard};
use crate::contact::{Label, Record, fields_of, record_of};

/// What to write.
#[derive(Debug, Clone, Default)]
pub struct Options {
    pub format: Format,
    pub e164: Option<E164>,
    /// The user's own columns, in place of those of [`Format::Csv`].
    pub columns: Option<Mapping>,
    /// Names of [`Item::extras`] that get a column in this order, even where no contact has them.
    /// Other extras get theirs as they appear.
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
    /// Values for a column that the heading lacks, since it was flushed before they came.
    pub too_late: usize,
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
            (
                self.too_late,
                "value",
                "came after the heading was written. Read the input with --from json.",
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
    Sheet(Box<Sheet>),
    Google(Google),
    Text(Sink),
    Cards(Folder),
}

impl Exporter {
    /// Starts an export to `sink`.
    pub fn new(sink: Sink, options: Options) -> io::Result<Exporter> {
        // Line feeds suit a pipeline, and RFC 4180's line ends a file.
        let (excel, crlf) = (Dialect { delimiter: b',', bom: true, crlf: true }, sink.is_file());
        let labels = || Label::fields().map(|label| label.name().into()).collect();
        let sheet = |sink, dialect, fixed, optional, extra: &[String]| {
            Writer::Sheet(Sheet::new(sink, dialect, Headings { fixed, optional }, extra).into())
        };
        let extra = &options.extra_columns;
        let writer = match (options.format, &options.columns) {
            (Format::Csv, Some(mapping)) => sheet(
                sink,
                Some(Dialect { crlf, ..mapping.dialect }),
                mapping.headings(),
                &[],
                extra,
            ),
            (Format::Csv, None) => sheet(
                sink,
                Some(Dialect { crlf, ..excel }),
                labels(),
                plain::OPTIONAL_HEADINGS,
                extra,
            ),
            (Format::Xlsx, _) => sheet(sink, None, labels(), plain::OPTIONAL_HEADINGS, extra),
            (Format::Outlook, _) => {
                let headings = outlook::headings().map(String::from).collect();
                sheet(sink, Some(excel), headings, outlook::OPTIONAL_HEADINGS, &[])
            }
            (Format::Google, _) => Writer::Google(Google::new(sink)),
            (Format::Json | Format::Jsonl | Format::Vcard | Format::Training, _) => {
                Writer::Text(sink)
            }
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
        let source_uid = Some(item.uid_or_derived().into_owned());
        let (record, not_e164) = with_standard_digits(item.record, self.options.e164);
        self.summary.not_e164 += not_e164;
        let item = &Item { record: &record, source_uid, ..item.clone() };
        let Options { format, columns, extra_columns, .. } = &self.options;
        let summary = &mut self.summary;
        match (&mut self.writer, format) {
            (Writer::Sheet(sheet), _) => {
                let (row, left_over) = match (format, columns) {
                    (Format::Outlook, _) => outlook::row(item),
                    (Format::Csv, Some(mapping)) => mapping.row(item, extra_columns),
                    _ => (plain::row(item, *format == Format::Csv), 0),
                };
                match columns.as_ref().is_none_or(Mapping::has_notes) {
                    true => summary.in_notes += left_over,
                    false => summary.left_out += left_over,
                }
                summary.too_late += sheet.write(row)?;
            }
            (Writer::Google(google), _) => summary.in_notes += google.write(item)?,
            (Writer::Text(sink), Format::Json) => {
                let before = if summary.contacts == 0 { "[" } else { "," };
                write!(sink, "{before}\n{}", json::contact(item, extra_columns)?)?;
            }
            (Writer::Text(sink), Format::Jsonl) => {
                writeln!(sink, "{}", json::contact(item, extra_columns)?)?
            }
            (Writer::Text(sink), Format::Training) => write!(sink, "{}", json::examples(item)?)?,
            (Writer::Text(sink), _) => {
                let (card, in_notes) = vcard::card(item);
                summary.in_notes += in_notes;
                sink.write_all(card.as_bytes())?;
            }
            (Writer::Cards(folder), _) => {
                let (card, in_notes) = vcard::card(item);
                summary.in_notes += in_notes;
                folder.add(vcard::file_stem(item), "vcf", card)?;
            }
        }
        summary.contacts += 1;
        Ok(())
    }

    /// Lets a reader at the other end of a pipe see the contacts so far. A CSV file gains no
    /// column afterwards. Google's CSV and a workbook have to wait for the end.
    pub fn flush(&mut self) -> io::Result<()> {
        match &mut self.writer {
            Writer::Sheet(sheet) => sheet.flush(),
            Writer::Text(sink) => sink.flush(),
            Writer::Google(_) | Writer::Cards(_) => Ok(()),
        }
    }

    /// Completes the output and puts its file in place.
    pub fn finish(self) -> io::Result<Summary> {
        match self.writer {
            Writer::Sheet(sheet) => sheet.finish(),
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
