//! Finds the contacts of a message: its signatures, and the cards attached to it.

use super::item::Session;
use crate::Result;
use crate::contact::Draft;
use crate::input::message::{Message, text_of};
use crate::input::{Event, Found};
use crate::text::without_ligatures;

impl Session<'_> {
    /// Reads a message and those attached to it. Each one's sender comes first.
    pub(super) fn read_messages(&mut self, messages: Vec<Message>) -> Result<()> {
        self.outcome.is_mail = true;
        let (mut sent, mut read) = (None, String::new());
        for message in messages {
            // An attached message without a date is no newer than the one around it.
            sent = message.sent.or(sent);
            let first = self.outcome.events.len();
            for body in &message.bodies {
                let text = text_of(body)?;
                let text = without_ligatures(&text);
                if self.is_alone {
                    read.extend([&text, "\n\n"]);
                }
                let drafts = self.intake.finder.in_message(
                    &text,
                    message.sender.as_ref(),
                    self.piece_parser,
                )?;
                if !drafts.is_empty() {
                    self.add_drafts(drafts);
                    break;
                }
            }
            for bytes in &message.vcards {
                if let Err(cause) = self.read_attached_cards(bytes) {
                    self.outcome.events.push(self.place.failure(cause.at("its attached card")));
                }
            }
            message.contacts.into_iter().for_each(|contact| self.add_stated(contact));
            let found =
                self.outcome.events[first..].iter_mut().filter_map(|event| event.contact_mut());
            found.for_each(|found: &mut Found| found.sent = sent);
        }
        if self.is_alone {
            let drafts: Vec<Draft> = self
                .outcome
                .events
                .iter()
                .filter_map(Event::contact)
                .map(|it| it.draft.clone())
                .collect();
            let leftovers = self.leftovers(&read, &drafts, &self.place);
            self.outcome.events.extend(leftovers);
        }
        Ok(())
    }
}
