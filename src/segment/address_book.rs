//! Turns the entries of an address book into events: vCards, LDIF and exported JSON.

use super::item::Session;
use crate::input::stated::{StatedContact, json, ldif, vcard};
use crate::input::{Event, Format, Place};
use crate::parallel::ParallelMap;
use crate::text::with_line_feeds;
use crate::{Error, Result};

impl Session<'_> {
    /// Reads the cards of a text whose lines end in line feeds, and returns the text around them.
    pub(super) fn read_cards(&mut self, text: &str) -> String {
        let (cards, around) = vcard::cards(text);
        let read = |card: &vcard::Card| {
            // The lines of an attachment are not those of its file.
            let place = if self.outcome.is_mail {
                self.place.clone()
            } else {
                self.place.at_line(card.line)
            };
            let cut_short = (!card.has_end)
                .then(|| place.remark("the card has no END:VCARD, so it may be cut short."));
            let event = match vcard::read(card) {
                Some(contact) => self.event_of(contact, &place),
                None => place.remark("the card is a group and no contact, so it was skipped."),
            };
            cut_short.into_iter().chain([event])
        };
        let events = cards.iter().par_map(read);
        self.outcome.events.extend(events.flatten());
        around
    }

    pub(super) fn read_attached_cards(&mut self, bytes: &[u8]) -> Result<()> {
        let encoding = self.encoding.take_if(|_| str::from_utf8(bytes).is_ok());
        let text = self.decode(bytes, Format::Vcard);
        self.encoding = self.encoding.or(encoding);
        self.read_cards(&with_line_feeds(&text?));
        Ok(())
    }

    /// Reads a text whose lines end in line feeds.
    pub(super) fn read_ldif(&mut self, text: &str) -> Result<()> {
        let entries = ldif::entries(text);
        if entries.is_empty() {
            return Err(Error::new(
                "this is no LDIF: no line starts with \"dn:\". Read it with --from text.",
            ));
        }
        let read = |entry: &ldif::Entry| {
            Some(self.event_of(ldif::read(entry)?, &self.place.at_line(entry.line)))
        };
        let events: Vec<Event> = entries.iter().par_map(read).flatten().collect();
        if let skipped @ 1.. = entries.len() - events.len() {
            self.remark(&format!(
                "{skipped} of its entries are groups, branches or changes, and were skipped."
            ));
        }
        self.outcome.events.extend(events);
        Ok(())
    }

    pub(super) fn read_json(&mut self, text: &str) {
        let contacts = json::contacts(text);
        let is_numbered = contacts.len() > 1;
        let read = |(contact, number): (Result<_>, usize)| match contact
            .and_then(|contact| json::read(contact, &self.intake.finder.parser))
        {
            Ok(draft) => self.place.found(draft).into(),
            Err(cause) if is_numbered => self.place.failure(cause.at(format!("contact {number}"))),
            Err(cause) => self.place.failure(cause),
        };
        let events = contacts.into_iter().zip(1..).par_map(read);
        self.outcome.events.extend(events);
    }

    pub(super) fn add_stated(&mut self, contact: StatedContact) {
        self.outcome.events.push(self.event_of(contact, &self.place));
    }

    fn event_of(&self, contact: StatedContact, place: &Place) -> Event {
        match contact.into_draft(&self.intake.finder.parser, None) {
            Ok(Some(draft)) => place.found(draft).into(),
            Ok(None) => {
                place.remark("the entry has no name, number or address, so it was skipped.")
            }
            Err(cause) => place.failure(cause),
        }
    }
}
