//! Reads files, folders and standard input, a batch at a time and in order.
//!
//! The items of a batch are read in parallel. Contacts from mail are held back until the mail
//! ends, so that each person is given once.

use std::path::PathBuf;

use rustc_hash::FxHashSet;

use super::item::Document;
use super::people::{each_person_once, fingerprint};
use super::{Intake, NO_CONTACT};
use crate::Result;
use crate::input::{
    Event, Format, Found, InputFile, Jsonl, Mbox, Place, Stream, decode, list, refuse_binary,
    wide_encoding,
};
use crate::parallel::ParallelMap;

/// A batch ends at this many items or bytes.
const BATCH_ITEMS: usize = 256;
const BATCH_BYTES: usize = 8 << 20;

/// An iterator over batches of events. While it reads mail, a batch may be empty: that is the
/// time to show [`Batches::progress`].
pub struct Batches<'a> {
    intake: &'a Intake,
    files: std::vec::IntoIter<InputFile>,
    open: Option<OpenInput>,
    mail: MailContacts,
    bytes_closed: u64,
    total_bytes: u64,
}

struct OpenInput {
    stream: Stream,
    place: Place,
    size: u64,
    is_decoded: bool,
    splitter: Splitter,
}

enum Splitter {
    Whole(Format),
    Mbox(Mbox),
    Jsonl(Jsonl),
}

/// The contacts of the messages read so far.
#[derive(Default)]
struct MailContacts {
    first_file: Option<Place>,
    messages: usize,
    failures: usize,
    seen: FxHashSet<String>,
    contacts: Vec<Found>,
}

impl<'a> Batches<'a> {
    pub(crate) fn new(intake: &'a Intake, paths: &[PathBuf]) -> Batches<'a> {
        let files = list(paths);
        let total_bytes = files.iter().flat_map(|file| &file.size).sum();
        let (files, mail) = (files.into_iter(), MailContacts::default());
        Batches { intake, files, open: None, mail, bytes_closed: 0, total_bytes }
    }

    pub(super) fn of_bytes(intake: &'a Intake, bytes: &[u8]) -> Result<Batches<'a>> {
        let file = InputFile { path: "-".into(), format: None, size: Ok(bytes.len() as u64) };
        let open = OpenInput::new(Stream::of_bytes(bytes.to_vec()), &file, intake)?;
        Ok(Batches { open: Some(open), ..Batches::new(intake, &[]) })
    }

    /// The bytes read so far, and the bytes in all, which is too few if a pipe is among the inputs.
    pub fn progress(&self) -> (u64, u64) {
        let in_open = self.open.as_ref().map_or(0, |open| open.stream.bytes_read);
        (self.bytes_closed + in_open, self.total_bytes)
    }

    /// The next items, up to any JSON Lines.
    fn next_items(&mut self) -> Vec<Document> {
        let (mut items, mut bytes) = (Vec::new(), 0);
        while items.len() < BATCH_ITEMS && bytes < BATCH_BYTES {
            let Some(open) = &mut self.open else {
                let Some(file) = self.files.next() else { break };
                let stream = file.size.clone().and_then(|_| Stream::open(&file.path));
                match stream.and_then(|stream| OpenInput::new(stream, &file, self.intake)) {
                    Ok(open) => self.open = Some(open),
                    Err(cause) => items.push(Document {
                        bytes: Err(cause),
                        place: Place::of(&file.path),
                        format: Format::Text,
                        is_decoded: false,
                    }),
                }
                continue;
            };
            let (place, is_decoded) = (open.place.clone(), open.is_decoded);
            let (content, place, format, is_last) = match &mut open.splitter {
                Splitter::Jsonl(_) => break,
                Splitter::Whole(format) => (Some(open.stream.read_rest()), place, *format, true),
                Splitter::Mbox(mbox) => match mbox.next(&mut open.stream) {
                    Ok(Some(message)) => {
                        let place =
                            Place { message: Some(message.number), ..place.at_line(message.line) };
                        (Some(message.bytes), place, Format::Eml, false)
                    }
                    end => (end.err().map(Err), place, Format::Eml, true),
                },
            };
            bytes += content.iter().flatten().map(Vec::len).sum::<usize>();
            items.extend(content.map(|bytes| Document { bytes, place, format, is_decoded }));
            if is_last {
                self.close();
            }
        }
        items
    }

    fn close(&mut self) {
        self.bytes_closed += self.open.take().map_or(0, |open| open.size);
    }

    fn read_items(&mut self, items: Vec<Document>) -> Vec<Event> {
        let read: Vec<Vec<Event>> = items.iter().par_map(|item| item.events(self.intake)).collect();
        let mut batch = Vec::new();
        for (item, events) in items.iter().zip(read) {
            if item.is_mail() {
                self.mail.first_file.get_or_insert_with(|| Place::of(&item.place.file));
                self.mail.messages += 1;
            }
            for event in events {
                match event {
                    Event::Contact(found) if item.is_mail() => self.mail.add(*found),
                    Event::Failure(_) if item.is_mail() => {
                        self.mail.failures += 1;
                        batch.push(event);
                    }
                    _ => batch.push(event),
                }
            }
        }
        batch
    }

    /// The people of all the mail, unless there was none.
    fn end_mail(&mut self) -> Option<Vec<Event>> {
        let MailContacts { first_file, messages, failures, contacts, .. } =
            std::mem::take(&mut self.mail);
        let first_file = first_file?;
        let people =
            each_person_once(contacts, |found| &mut found.draft, |_| 0, &self.intake.finder.parser);
        Some(match messages - failures {
            1 if people.is_empty() && failures == 0 => vec![first_file.remark(NO_CONTACT)],
            read if people.is_empty() && read > 0 => {
                vec![Event::Remark(format!("no contact was found in the {read} messages read."))]
            }
            _ => people.into_iter().map(Event::from).collect(),
        })
    }
}

impl Iterator for Batches<'_> {
    type Item = Vec<Event>;

    fn next(&mut self) -> Option<Vec<Event>> {
        let items = self.next_items();
        if !items.is_empty() {
            return Some(self.read_items(items));
        }
        let Some(OpenInput { stream, place, splitter: Splitter::Jsonl(lines), .. }) =
            &mut self.open
        else {
            return self.end_mail();
        };
        let batch = lines.next_batch(stream, place).map_err(|cause| place.failure(cause));
        if !batch.as_ref().is_ok_and(|events| !events.is_empty()) {
            self.close();
        }
        Some(batch.unwrap_or_else(|failure| vec![failure]))
    }
}

impl MailContacts {
    fn add(&mut self, found: Found) {
        if self.seen.insert(fingerprint(&found.draft)) {
            self.contacts.push(found);
        }
    }
}

impl OpenInput {
    fn new(mut stream: Stream, file: &InputFile, intake: &Intake) -> Result<OpenInput> {
        let start = stream.peek()?;
        refuse_binary(start)?;
        let is_empty = start.is_empty();
        let is_decoded =
            wide_encoding(start).or(intake.encoding).is_some_and(|found| found.is_wide());
        if is_decoded {
            let text = decode(&stream.read_rest()?, intake.encoding)?.text.into_owned();
            stream.replace_rest(text.into_bytes());
        }
        let implied = (!intake.columns.is_empty()).then_some(Format::Csv);
        let named = intake.format.or(implied);
        let mut sniffed = Format::of_start(stream.peek()?);
        // A pipe may bring its start in pieces, and all but a stream is read whole anyway.
        if named.is_none() && stream.is_pipe && !matches!(sniffed, Format::Mbox | Format::Jsonl) {
            stream.fill_sniff_buffer()?;
            sniffed = Format::of_start(stream.peek()?);
        }
        let splitter = match named.or(file.format).unwrap_or(sniffed) {
            Format::Jsonl => Splitter::Jsonl(Jsonl::new(intake.encoding.filter(|_| !is_decoded))),
            _ if is_empty => Splitter::Whole(Format::Text),
            Format::Mbox => {
                stream.convert_lone_carriage_returns()?;
                Splitter::Mbox(Mbox::default())
            }
            format => Splitter::Whole(format),
        };
        let size = file.size.clone().unwrap_or(0);
        Ok(OpenInput { stream, place: Place::of(&file.path), size, is_decoded, splitter })
    }
}
