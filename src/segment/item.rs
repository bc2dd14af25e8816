//! Reads one document that is held in memory: a text, a page, a sheet or a message.

use super::{Intake, NO_CONTACT, message};
use crate::input::{Event, Format, Place, decode, html, sheet};
use crate::parallel::ParallelMap;
use crate::{Error, Result};

/// A whole file, or one message of a mailbox.
pub struct Document {
    pub bytes: Result<Vec<u8>>,
    pub place: Place,
    pub format: Format,
    /// Whether the bytes have been turned into UTF-8 already.
    pub is_decoded: bool,
}

impl Document {
    pub fn is_mail(&self) -> bool {
        matches!(self.format, Format::Eml | Format::Mbox)
    }

    /// The contacts in the document, and any failure or remark.
    pub fn events(&self, intake: &Intake) -> Vec<Event> {
        let mut events = Vec::new();
        if let Err(cause) = self.read(intake, &mut events) {
            events.push(self.place.failure(cause));
        }
        events
    }

    fn read(&self, intake: &Intake, events: &mut Vec<Event>) -> Result<()> {
        let bytes = self.bytes.as_ref().map_err(Error::clone)?;
        let encoding = intake.encoding.filter(|_| !self.is_decoded);
        let drafts = if self.is_mail() {
            message::drafts(bytes, encoding, &intake.finder)?
        } else {
            let declared =
                || html::declared_encoding(bytes).filter(|_| self.format == Format::Html);
            let decoded = decode(bytes, encoding.or_else(declared))?;
            events.extend(decoded.warning.map(|warning| self.place.remark(&warning)));
            if decoded.text.trim().is_empty() {
                return Err(Error::new("the input is empty. Give a file, or pipe in a signature."));
            }
            match self.format {
                Format::Csv => return self.read_sheet(&decoded.text, intake, events),
                Format::Html => intake.finder.in_html(&decoded.text)?,
                _ => intake.finder.in_text(&decoded.text)?,
            }
        };
        if drafts.is_empty() && !self.is_mail() {
            events.push(self.place.remark(NO_CONTACT));
        }
        events.extend(drafts.into_iter().map(|draft| self.place.found(draft).into()));
        Ok(())
    }

    /// Every row gives one contact, so that its other cells are never lost or doubled.
    fn read_sheet(&self, text: &str, intake: &Intake, events: &mut Vec<Event>) -> Result<()> {
        let is_open = intake.columns.is_empty();
        if let Some(entries) = is_open.then(|| intake.finder.in_sheet_directory(text)).flatten() {
            let found = |(draft, columns)| self.place.found_in_row(draft, columns).into();
            events.extend(entries.into_iter().map(found));
            return Ok(());
        }
        let rows = sheet::rows(text, &intake.columns)?;
        if rows.is_empty() {
            events.push(self.place.remark("the sheet has no rows below its header."));
        }
        events.extend(rows.into_iter().par_map(|row| {
            let place = self.place.at_line(row.line);
            let draft = match intake.finder.in_cell(&row.text) {
                Ok(draft) => draft,
                Err(cause) => return place.failure(cause),
            };
            place.found_in_row(draft, row.columns).into()
        }));
        Ok(())
    }
}
