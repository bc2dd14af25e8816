//! Reads one document that is held in memory, whatever its format.

use super::cut::PieceParser;
use super::{Findings, Intake, NO_CONTACT, folded_remark};
use crate::contact::Draft;
use crate::input::office::{self, Opened, ocr};
use crate::input::sheet::Sheet;
use crate::input::stated::vcard;
use crate::input::{Encoding, Event, Format, Found, Place, decode, html, message};
use crate::text::{with_line_feeds, without_colours, without_ligatures};
use crate::{Error, Result};

/// A whole file, or one message of a mailbox.
pub struct Document {
    pub bytes: Result<Vec<u8>>,
    pub place: Place,
    pub format: Format,
    /// Whether the bytes have been turned into UTF-8 already.
    pub is_decoded: bool,
    /// Whether it is all the input. Of many messages, the details in their bodies are not reported.
    pub is_alone: bool,
}

/// What a document gave.
#[derive(Default)]
pub struct Outcome {
    pub events: Vec<Event>,
    /// Whether it is a message, whose contacts are compared with those of all other mail.
    pub is_mail: bool,
}

/// The reading of one document. Its methods for each kind of source are in the modules beside this.
pub(super) struct Session<'a> {
    pub intake: &'a Intake,
    /// All the documents of one run share it.
    pub piece_parser: &'a PieceParser,
    pub place: Place,
    pub encoding: Option<Encoding>,
    pub is_alone: bool,
    pub outcome: Outcome,
}

impl Document {
    /// The contacts in the document, and any leftover, failure or remark.
    pub fn read(&self, intake: &Intake, piece_parser: &PieceParser) -> Outcome {
        let is_mail = matches!(self.format, Format::Eml | Format::Mbox | Format::Emlx);
        let mut session = Session {
            intake,
            piece_parser,
            place: self.place.clone(),
            encoding: intake.encoding.filter(|_| !self.is_decoded),
            is_alone: self.is_alone,
            outcome: Outcome { events: Vec::new(), is_mail },
        };
        let read = self
            .bytes
            .as_ref()
            .map_err(Error::clone)
            .and_then(|bytes| session.read(bytes, self.format));
        let Outcome { events, is_mail } = &mut session.outcome;
        let has_result =
            events.iter().any(|event| matches!(event, Event::Contact(_) | Event::Failure(_)));
        match read {
            Err(cause) => events.push(self.place.failure(cause)),
            Ok(()) if !has_result && !*is_mail => events.push(self.place.remark(NO_CONTACT)),
            Ok(()) => {}
        }
        session.outcome
    }
}

impl Session<'_> {
    fn read(&mut self, bytes: &[u8], format: Format) -> Result<()> {
        match format {
            Format::Eml | Format::Mbox => {
                return self.read_messages(message::read(bytes, self.encoding)?);
            }
            Format::Emlx => {
                return self.read_messages(message::read(message::in_emlx(bytes), self.encoding)?);
            }
            _ if format.is_binary() => {
                return self.read_opened(office::open(bytes, format, self.encoding)?);
            }
            _ => {}
        }
        let text = self.decode(bytes, format)?;
        if text.trim().is_empty() {
            return Err(Error::new("the input is empty. Give a file, or pipe in a signature."));
        }
        match format {
            Format::Csv => self.read_sheet(&Sheet::of_csv(&text)?),
            Format::Html => self.read_html(&text),
            Format::Ldif => self.read_ldif(&with_line_feeds(&without_colours(&text))),
            Format::Json => {
                self.read_json(&text);
                Ok(())
            }
            Format::Text if self.intake.format == Some(Format::Text) => self.read_free_text(&text),
            _ => self.read_text(&text),
        }
    }

    /// The text of a file. If its encoding had to be guessed, the user is told.
    pub fn decode(&mut self, bytes: &[u8], format: Format) -> Result<String> {
        let is_card = format == Format::Vcard && self.encoding.is_none();
        let bytes = if is_card { vcard::with_declared_charsets(bytes) } else { bytes.into() };
        let declared =
            || (format == Format::Html).then(|| html::declared_encoding(&bytes)).flatten();
        let decoded = decode(&bytes, self.encoding.or_else(declared))?;
        decoded.warning.inspect(|warning| self.remark(warning));
        Ok(decoded.text.into_owned())
    }

    fn read_opened(&mut self, opened: Opened) -> Result<()> {
        match opened {
            Opened::Messages(messages) => self.read_messages(messages),
            Opened::Sheets(sheets) => self.read_workbook(sheets),
            Opened::Contact(contact) => {
                self.add_stated(contact);
                Ok(())
            }
            Opened::Document(document) => match document.html() {
                Some(markup) if !matches!(Sheet::of_paste(&document.text), Ok(Some(_))) => {
                    self.read_html(markup)
                }
                _ => self.read_text(&document.text),
            },
            Opened::Recognised(text) => {
                let (text, doubts) = ocr::mended(&text);
                self.read_free_text(&text)?;
                for doubt in doubts {
                    self.remark(&format!("check {}. {}", doubt.value, doubt.reason));
                    let all = self.outcome.events.iter_mut().filter_map(Event::contact_mut);
                    for found in all.filter(|it| it.draft.text.contains(&doubt.value)) {
                        found.draft.doubts.push(doubt.clone());
                        found.parse = None;
                    }
                }
                Ok(())
            }
        }
    }

    /// Reads a text that may be vCards or the rows of a sheet, and else is free text.
    fn read_text(&mut self, text: &str) -> Result<()> {
        let plain = without_colours(text);
        let lines = with_line_feeds(&plain);
        if lines.lines().any(vcard::begins_card) {
            let around = self.read_cards(&lines);
            // "Here is my card" is no contact, but a signature below the card is.
            let has_details =
                around.lines().any(|line| crate::tables::Content::of(line).is_channel());
            return if has_details { self.read_free_text(&around) } else { Ok(()) };
        }
        match Sheet::of_paste(&lines)?.as_ref().and_then(Sheet::known) {
            Some(sheet) => self.read_known_sheet(&sheet),
            None => self.read_free_text(text),
        }
    }

    fn read_free_text(&mut self, text: &str) -> Result<()> {
        // A ligature would cut an e-mail address in two.
        let findings = self.intake.finder.in_text(&without_ligatures(text))?;
        self.add_findings(findings);
        Ok(())
    }

    fn read_html(&mut self, markup: &str) -> Result<()> {
        let findings = self.intake.finder.in_html(&without_ligatures(markup))?;
        self.add_findings(findings);
        Ok(())
    }

    /// An event for each phone and e-mail address of `text` that is in none of the drafts.
    pub fn leftovers(&self, text: &str, drafts: &[Draft], place: &Place) -> Vec<Event> {
        let leftovers = self.intake.finder.leftovers(text, drafts);
        leftovers.into_iter().map(|leftover| Event::Leftover(place.clone(), leftover)).collect()
    }

    fn add_findings(&mut self, Findings { drafts, parses, leftovers, folded }: Findings) {
        let found = |(draft, parse)| Event::from(Found { parse, ..self.place.found(draft) });
        self.outcome.events.extend(drafts.into_iter().zip(parses).map(found));
        let events = leftovers.into_iter().map(|it| Event::Leftover(self.place.clone(), it));
        self.outcome.events.extend(events);
        folded_remark(folded).inspect(|remark| self.remark(remark));
    }

    pub fn add_drafts(&mut self, drafts: Vec<Draft>) {
        self.outcome.events.extend(drafts.into_iter().map(|draft| self.place.found(draft).into()));
    }

    pub fn remark(&mut self, remark: &str) {
        self.outcome.events.push(self.place.remark(remark));
    }
}
