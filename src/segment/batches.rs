//! Reads files, folders and standard input, a batch at a time and in order.
//!
//! The items of a batch are read in parallel. Contacts from mail are held back until the mail
//! ends, so that each person is given once.

use std::path::PathBuf;

use rustc_hash::FxHashMap;

use super::cut::PieceParser;
use super::item::{Document, Outcome};
use super::people::{each_person_once, fingerprint};
use super::{Intake, NO_CONTACT, folded_remark};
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
    piece_parser: PieceParser,
    bytes_closed: u64,
    total_bytes: u64,
    is_one_file: bool,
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
    /// The place in `contacts` of each fingerprint.
    seen: FxHashMap<String, usize>,
    /// How many contacts were found, with the repeats.
    found: usize,
    contacts: Vec<Found>,
}

impl<'a> Batches<'a> {
    pub(crate) fn new(intake: &'a Intake, paths: &[PathBuf]) -> Batches<'a> {
        let files = list(paths);
        let total_bytes = files.iter().flat_map(|file| &file.size).sum();
        let is_one_file = files.len() <= 1;
        let (files, mail) = (files.into_iter(), MailContacts::default());
        let piece_parser = PieceParser::new(&intake.finder.parser);
        Batches {
            intake,
            files,
            open: None,
            mail,
            piece_parser,
            bytes_closed: 0,
            total_bytes,
            is_one_file,
        }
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
                        is_alone: false,
                    }),
                }
                continue;
            };
            let (place, is_decoded) = (open.place.clone(), open.is_decoded);
            let (content, place, format, is_last) = match &mut open.splitter {
                Splitter::Jsonl(_) => break,
                Splitter::Whole(format) => {
                    (Some(open.stream.read_rest_within(format.size_limit())), place, *format, true)
                }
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
            let is_alone = self.is_one_file && place.message.is_none();
            items.extend(content.map(|bytes| Document {
                bytes,
                place,
                format,
                is_decoded,
                is_alone,
            }));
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
        let read: Vec<Outcome> =
            items.iter().par_map(|item| item.read(self.intake, &self.piece_parser)).collect();
        let mut batch = Vec::new();
        for (item, Outcome { events, is_mail }) in items.iter().zip(read) {
            if is_mail {
                self.mail.first_file.get_or_insert_with(|| Place::of(&item.place.file));
                self.mail.messages += 1;
            }
            for event in events {
                match event {
                    Event::Contact(found) if is_mail => self.mail.add(*found),
                    Event::Failure(_) if is_mail => {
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
        let MailContacts { first_file, messages, failures, contacts, found, .. } =
            std::mem::take(&mut self.mail);
        let first_file = first_file?;
        let people = each_person_once(contacts, &self.intake.finder.parser);
        Some(match messages - failures {
            1 if people.is_empty() && failures == 0 => vec![first_file.remark(NO_CONTACT)],
            read if people.is_empty() && read > 0 => {
                vec![Event::Remark(format!("no contact was found in the {read} messages read."))]
            }
            _ => {
                let folded = folded_remark(found - people.len()).map(Event::Remark);
                people.into_iter().map(Event::from).chain(folded).collect()
            }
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
        self.found += 1;
        let place = *self.seen.entry(fingerprint(&found.draft)).or_insert(self.contacts.len());
        match self.contacts.get_mut(place) {
            Some(first) => first.sent = first.sent.max(found.sent),
            None => self.contacts.push(found),
        }
    }
}

impl OpenInput {
    fn new(mut stream: Stream, file: &InputFile, intake: &Intake) -> Result<OpenInput> {
        let start = stream.peek()?;
        let (place, size) = (Place::of(&file.path), file.size.clone().unwrap_or(0));
        if let Some(format) = Format::of_signature(start) {
            return Ok(OpenInput {
                stream,
                place,
                size,
                is_decoded: false,
                splitter: Splitter::Whole(format),
            });
        }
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
        // An export may be named .jsonl, and programs save vCards under any name.
        let by_name = file.format.filter(|_| !matches!(sniffed, Format::Json | Format::Vcard));
        let splitter = match named.or(by_name).unwrap_or(sniffed) {
            Format::Jsonl => Splitter::Jsonl(Jsonl::new(intake.encoding.filter(|_| !is_decoded))),
            _ if is_empty => Splitter::Whole(Format::Text),
            Format::Mbox => {
                stream.convert_lone_carriage_returns()?;
                Splitter::Mbox(Mbox::default())
            }
            format => Splitter::Whole(format),
        };
        Ok(OpenInput { stream, place, size, is_decoded, splitter })
    }
}
