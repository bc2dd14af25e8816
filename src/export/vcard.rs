//! vCard 3.0 (RFC 2426), the version that most address books read.

use super::Item;
use super::name::{display_name, personal_name};
use super::slots::{ADDRESS_PARTS, Slots, is_private};
use crate::contact::Label;

/// The most bytes on a line.
const MAX_LINE_BYTES: usize = 75;

const PHONES: [(Label, &str); 6] = [
    (Label::WorkPhone, "WORK,VOICE"),
    (Label::DirectPhone, "WORK,VOICE"),
    (Label::Mobile, "CELL"),
    (Label::HomePhone, "HOME,VOICE"),
    (Label::Fax, "FAX"),
    (Label::Pager, "PAGER"),
];

/// The card, and how many values went to its note.
pub fn card(item: &Item, extra_columns: &[String]) -> (String, usize) {
    let (record, mut slots, mut card) = (item.record, Slots::new(item.record), Card::default());
    let place = if is_private(record) { "HOME" } else { "WORK" };
    card.line("BEGIN:VCARD");
    card.line("VERSION:3.0");
    card.text("UID", &item.uid_or_derived());
    let name = [Label::LastName, Label::FirstName, Label::MiddleName, Label::Title, Label::Suffix];
    card.parts("N", &name.map(|part| slots.single(part)));
    card.parts("FN", &[display_name(record)]);
    card.text("NICKNAME", &slots.single(Label::Nickname));
    let organisation = [vec![slots.single(Label::Company)], slots.all(Label::Department)].concat();
    if !organisation.concat().is_empty() {
        card.parts("ORG", &organisation);
    }
    if personal_name(record).is_empty() && !organisation[0].is_empty() {
        card.line("X-ABShowAs:COMPANY");
    }
    card.text("TITLE", &slots.single(Label::JobTitle));
    for (label, types) in PHONES {
        for (phone, number) in slots.all(label).iter().zip(1..) {
            match label {
                // vCard has no type for a direct line. Apple's label says it; others ignore that.
                Label::DirectPhone => {
                    card.text(&format!("item{number}.TEL;TYPE={types}"), phone);
                    card.text(&format!("item{number}.X-ABLabel"), "Direct");
                }
                Label::Fax => card.text(&format!("TEL;TYPE={place},{types}"), phone),
                _ => card.text(&format!("TEL;TYPE={types}"), phone),
            }
        }
    }
    for email in slots.all(Label::Email) {
        card.text(&format!("EMAIL;TYPE=INTERNET,{place}"), &email);
    }
    for number in 0..record.addresses().len() {
        let parts = ADDRESS_PARTS.map(|part| {
            slots.address_part(number, part).join(if part == Label::Street { "\n" } else { ", " })
        });
        // The post office box and the extended address stay empty, as RFC 6350 advises.
        card.parts(
            &format!("ADR;TYPE={place}"),
            &[&[const { String::new() }; 2], &parts[..]].concat(),
        );
    }
    for link in slots.all(Label::Web) {
        // A URI is not escaped as text is, so what would need escaping is percent-encoded.
        card.line(&format!(
            "URL:{}",
            link.replace('\\', "%5C").replace(',', "%2C").replace(';', "%3B")
        ));
    }
    card.text("NOTE", &slots.notes(item.extras_under(extra_columns)));
    card.line("END:VCARD");
    (card.0, slots.left_over())
}

/// Named by the UID, so that a second export replaces the card even if the person's name changed.
pub fn file_name(item: &Item) -> String {
    item.uid_or_derived().replace(|c: char| !c.is_ascii_alphanumeric(), "-") + ".vcf"
}

#[derive(Default)]
struct Card(String);

impl Card {
    /// Leaves out a property with no value.
    fn text(&mut self, property: &str, value: &str) {
        if !value.is_empty() {
            self.line(&format!("{property}:{}", escaped(value)));
        }
    }

    fn parts(&mut self, property: &str, parts: &[String]) {
        let parts: Vec<String> = parts.iter().map(|part| escaped(part)).collect();
        self.line(&format!("{property}:{}", parts.join(";")));
    }

    /// Folds the line between characters, and not after a space, which some readers would trim. No
    /// control character gets through to end it early.
    fn line(&mut self, line: &str) {
        let line = line.replace(char::is_control, "");
        let (mut rest, mut room) = (line.as_str(), MAX_LINE_BYTES);
        while rest.len() > room {
            let full = &rest[..rest.floor_char_boundary(room)];
            let part = Some(full.trim_end()).filter(|part| !part.is_empty()).unwrap_or(full);
            self.0.extend([part, "\r\n "]);
            (rest, room) = (&rest[part.len()..], MAX_LINE_BYTES - 1);
        }
        self.0.extend([rest, "\r\n"]);
    }
}

fn escaped(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.replace("\r\n", "\n").chars() {
        match c {
            '\\' | ',' | ';' => escaped.extend(['\\', c]),
            '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => escaped.push_str("\\n"),
            '\t' => escaped.push(' '),
            _ => escaped.push(c),
        }
    }
    escaped
}
