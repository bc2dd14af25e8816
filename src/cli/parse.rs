//! `cardfill parse`: fills the form for each contact in the input, without a screen.
//!
//! One input of JSON Lines is answered as it arrives. Any other input is read to its end first,
//! because a CSV file among the inputs adds columns that the output's header must name.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use cardfill::unstable::contact::Reader;
use cardfill::unstable::export::{Exporter, Format, Item, Sink, with_standard_digits};
use cardfill::unstable::input::{Event, Failure, Found};
use cardfill::unstable::text::slice;
use cardfill::{Parse, Record, Span};
use clap::Args;
use serde::Serialize;

use super::book::existing_book;
use super::destination::with_advice;
use super::input::{Input, tell};
use super::output::{Output, To};
use cardfill::unstable::ParallelMap;

/// The heading in `--help` of the options that choose a model.
const MODELS: &str = "Models";
/// How much of a contact's text a message quotes.
const SHOWN_CHARACTERS: usize = 60;
/// The most contacts that are parsed at a time, which bounds the memory.
const BATCH: usize = 512;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
    /// A model from `cardfill train contacts` [default: the shipped one]
    #[arg(long, value_name = "PATH", help_heading = MODELS)]
    model: Option<PathBuf>,
    /// Use what the corrections in your book have taught, as the form does
    #[arg(long, help_heading = MODELS)]
    personal: bool,
}

impl Arguments {
    pub fn run(self, book: Option<PathBuf>) -> Result<ExitCode> {
        let parser = super::models::parser(self.model.as_deref())?;
        let book = if self.personal { existing_book(book)? } else { None };
        let lessons = book.map(|book| book.lessons()).transpose()?.unwrap_or_default();
        let reader = Reader::new(parser.clone()).with_lessons(lessons.into());
        let (mut job, mut waiting) = (None, Vec::new());
        let is_one_input =
            self.input.files.len() <= 1 && !self.input.files.iter().any(|it| it.is_dir());
        let read_failures = self.input.read(&parser, |events| {
            waiting.extend(events);
            if is_one_input && (job.is_some() || waiting.last().is_some_and(is_line_of_json)) {
                let mut started =
                    job.take().map_or_else(|| Job::new(&self, &reader, &waiting), Ok)?;
                started.write(&std::mem::take(&mut waiting))?;
                started.flush()?;
                job = Some(started);
            }
            Ok(())
        })?;
        // Bad input alone makes no output, so that it cannot replace a good file with an empty one.
        let has_output = |event| is_line_of_json(event) || matches!(event, Event::Contact(_));
        if job.is_none() && read_failures > 0 && !waiting.iter().any(has_output) {
            return Ok(ExitCode::FAILURE);
        }
        let mut job = job.map_or_else(|| Job::new(&self, &reader, &waiting), Ok)?;
        waiting.chunks(BATCH).try_for_each(|batch| job.write(batch))?;
        let failures = read_failures + job.parse_failures;
        job.finish()?;
        Ok(if failures == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }
}

fn is_line_of_json(event: &Event) -> bool {
    match event {
        Event::Contact(found) => found.id.is_some(),
        Event::Failure(failure) => failure.id.is_some(),
        Event::Leftover(..) | Event::Remark(_) => false,
    }
}

/// The parsing and writing under way.
struct Job<'a> {
    output: &'a Output,
    reader: &'a Reader,
    /// Whether a parse that was made in finding a contact is the one wanted.
    reuses_parses: bool,
    writer: Writer,
    parse_failures: usize,
}

enum Writer {
    Export(Box<Exporter>),
    /// Text that this command formats itself: trees, or responses to lines of JSON.
    Direct(Sink),
}

/// What is kept of a contact's parse. `direct_text` is for [`Writer::Direct`].
struct Parsed {
    spans: Vec<Span>,
    record: Record,
    direct_text: String,
}

#[derive(Serialize)]
struct JsonResponse<'a> {
    id: &'a Option<serde_json::Value>,
    /// Left out where the caller sent it.
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<&'a str>,
    spans: &'a [Span],
    record: &'a Record,
    #[serde(skip_serializing_if = "str::is_empty")]
    notes: &'a str,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    tags: &'a [String],
    #[serde(skip_serializing_if = "serde_json::Map::is_empty")]
    columns: serde_json::Map<String, serde_json::Value>,
}

impl<'a> Job<'a> {
    fn new(arguments: &'a Arguments, reader: &'a Reader, events: &[Event]) -> Result<Job<'a>> {
        let output = &arguments.output;
        let mut known = rustc_hash::FxHashSet::default();
        let columns =
            events.iter().filter_map(Event::contact).flat_map(|found| found.columns.iter());
        let headings = columns.filter(|&heading| known.insert(heading));
        let headings: Vec<String> = headings.cloned().collect();
        let writer = match output.to() {
            To::Format(format)
                if format != Format::Jsonl || !events.iter().any(is_line_of_json) =>
            {
                Writer::Export(output.exporter(format, headings)?.into())
            }
            _ => Writer::Direct(output.sink()?),
        };
        let reuses_parses = !arguments.personal && matches!(writer, Writer::Export(_));
        Ok(Job { output, reader, reuses_parses, writer, parse_failures: 0 })
    }

    fn write(&mut self, events: &[Event]) -> Result<()> {
        let (output, reader) = (self.output, self.reader);
        let is_direct = matches!(self.writer, Writer::Direct(_));
        let reuses_parses = self.reuses_parses;
        let parse = |event: &Event| {
            let found = event.contact()?;
            Some(match found.parse.clone().filter(|_| reuses_parses) {
                Some(Parse { spans, record, .. }) => {
                    Ok(Parsed { spans, record, direct_text: String::new() })
                }
                None => parse(found, reader, Some(output).filter(|_| is_direct)),
            })
        };
        let parses: Vec<_> = events.iter().par_map(parse).collect();
        for (event, parsed) in events.iter().zip(parses) {
            match (event, parsed) {
                (Event::Contact(found), Some(Ok(parsed))) => {
                    self.write_contact(found, &parsed).map_err(with_advice)?
                }
                (Event::Contact(found), Some(Err(cause))) => {
                    let failure =
                        Failure { cause, place: found.place.clone(), id: found.id.clone() };
                    tell(&failure.to_string());
                    self.parse_failures += 1;
                    self.write_failure(&failure)?;
                }
                (Event::Failure(failure), _) => self.write_failure(failure)?,
                _ => {}
            }
        }
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        Ok(match &mut self.writer {
            Writer::Export(exporter) => exporter.flush(),
            Writer::Direct(sink) => sink.flush(),
        }?)
    }

    fn write_contact(&mut self, found: &Found, parsed: &Parsed) -> std::io::Result<()> {
        if let Some(&cut) = found.draft.doubtful_cuts.iter().min() {
            let second = slice(&found.draft.text, cut, cut + SHOWN_CHARACTERS)
                .lines()
                .next()
                .unwrap_or_default();
            tell(&format!(
                "{}: two people may be in one contact. The second would start at: {second}",
                found.place
            ));
        }
        let exporter = match &mut self.writer {
            Writer::Direct(sink) => return sink.write_all(parsed.direct_text.as_bytes()),
            Writer::Export(exporter) => exporter,
        };
        exporter.write(&Item::of_draft(&found.draft, &parsed.record, &parsed.spans))
    }

    /// A line of JSON is answered even when it fails, so that answers stay in step with lines.
    fn write_failure(&mut self, failure: &Failure) -> std::io::Result<()> {
        match (&mut self.writer, &failure.id) {
            (Writer::Direct(sink), Some(id)) if self.output.to() != To::Tree => {
                writeln!(
                    sink,
                    "{}",
                    serde_json::json!({ "id": id, "error": failure.cause.to_string() })
                )
            }
            _ => Ok(()),
        }
    }

    fn finish(self) -> Result<()> {
        match self.writer {
            Writer::Export(exporter) => self.output.finish(*exporter),
            Writer::Direct(sink) => sink.finish().map_err(with_advice),
        }
    }
}

/// Parses a contact. Given the output's options, it also writes the tree or the answer.
fn parse(found: &Found, reader: &Reader, direct: Option<&Output>) -> cardfill::Result<Parsed> {
    let Found { draft, id, .. } = found;
    let reading = reader.clone().read(draft)?;
    let direct_text = direct.map_or_else(String::new, |output| {
        if output.to() == To::Tree {
            return reading.tree.draw(&draft.text);
        }
        let answer = JsonResponse {
            id,
            text: id.is_none().then_some(&draft.text),
            spans: &reading.spans,
            record: &with_standard_digits(&reading.record, output.e164()).0,
            notes: &draft.notes,
            tags: &draft.tags,
            columns: draft
                .extras
                .iter()
                .map(|it| (it.name.clone(), it.value.as_str().into()))
                .collect(),
        };
        serde_json::to_string(&answer).expect("an answer is plain data") + "\n"
    });
    Ok(Parsed { spans: reading.spans, record: reading.record, direct_text })
}
