//! vCard 3.0 (RFC 2426), the version that most address books read.

use super::Item;
use super::dialling::for_dialling;
use super::item::derived_uid;
use super::name::{display_name, personal_name};
use super::slots::{ADDRESS_PARTS, Slots};
use crate::contact::{Extra, Label};
use crate::input::stated::vcard::{AS_WRITTEN, CHECKSUM, PRODUCT, checksum};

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

/// A card for a phone alone, as in a QR code. It has nothing that serves only to read it back.
pub fn vcard_text(item: &Item) -> String {
    write_card(item, CardWriter { is_brief: true, ..CardWriter::default() }).0
}

/// The card, and how many values went to its note.
pub fn card(item: &Item) -> (String, usize) {
    write_card(item, CardWriter::default())
}

/// The text of a property that holds one label's values, as other programs need it.
fn property_text(label: Label, values: &[&str]) -> String {
    let text = values.join(", ");
    match label {
        _ if label.is_phone() => for_dialling(&text),
        Label::Web => {
            // A URI is not escaped as text is, so what would need escaping is percent-encoded.
            let link = percent_encoded(&text, |c| !matches!(c, '\\' | ',' | ';' | ' '));
            let has_scheme = link.split_once(':').is_some_and(|(scheme, rest)| {
                scheme.bytes().all(|byte| byte.is_ascii_alphabetic())
                    && !rest.starts_with(|c: char| c.is_ascii_digit())
            });
            if has_scheme { link } else { format!("https://{}", link.trim_start_matches('/')) }
        }
        _ => text,
    }
}

fn percent_encoded(text: &str, is_kept: impl Fn(char) -> bool) -> String {
    let encoded = |c: char| match c {
        _ if is_kept(c) || !c.is_ascii() => c.to_string(),
        _ => format!("%{:02X}", c as u8),
    };
    text.chars().map(encoded).collect()
}

fn write_card(item: &Item, mut card: CardWriter) -> (String, usize) {
    let (record, mut slots) = (item.record, Slots::new(item.record));
    let site = |is_home| if is_home { "HOME" } else { "WORK" };
    card.line("BEGIN:VCARD");
    card.line("VERSION:3.0");
    if !card.is_brief {
        card.text("PRODID", PRODUCT);
        card.text("UID", &item.uid_or_derived());
    }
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
    card.values("TITLE", Label::JobTitle, &slots.all(Label::JobTitle));
    for (label, types) in PHONES {
        for phone in slots.all(label) {
            match label {
                // vCard has no type for a direct line. Apple's label says it; others ignore that.
                Label::DirectPhone => {
                    let group = card.new_group();
                    card.values(&format!("{group}TEL;TYPE={types}"), label, &[phone]);
                    card.text(&format!("{group}X-ABLabel"), "Direct");
                }
                Label::Fax => card.values(
                    &format!("TEL;TYPE={},{types}", site(item.is_home(&phone))),
                    label,
                    &[phone],
                ),
                _ => card.values(&format!("TEL;TYPE={types}"), label, &[phone]),
            }
        }
    }
    for email in slots.all(Label::Email) {
        card.text(&format!("EMAIL;TYPE=INTERNET,{}", site(item.is_home(&email))), &email);
    }
    for number in 0..record.addresses().len() {
        let parts = ADDRESS_PARTS.map(|part| {
            slots.address_part(number, part).join(if part == Label::Street { "\n" } else { ", " })
        });
        // The post office box and the extended address stay empty, as RFC 6350 advises.
        card.parts(
            &format!("ADR;TYPE={}", site(item.is_home_address(number))),
            &[&[const { String::new() }; 2], &parts[..]].concat(),
        );
    }
    for link in slots.all(Label::Web) {
        card.values("URL", Label::Web, &[link]);
    }
    if !item.tags.is_empty() {
        let tags: Vec<String> = item.tags.iter().map(|tag| escaped(tag)).collect();
        card.line(&format!("CATEGORIES:{}", tags.join(",")));
    }
    let unplaced: Vec<&Extra> = item.extras.iter().filter(|extra| !card.extra(extra)).collect();
    card.text("NOTE", &slots.notes(&item.notes, unplaced.into_iter()));
    card.line("END:VCARD");
    (card.text, slots.left_over())
}

/// Named by the UID, so that a second export replaces the card even if the person's name changed.
/// Another program's UID may not be fit for a name, and then one is derived from it.
pub fn file_stem(item: &Item) -> String {
    const MAX_STEM_BYTES: usize = 100;
    let uid = item.uid_or_derived();
    let is_fit = uid.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
    if is_fit && (1..=MAX_STEM_BYTES).contains(&uid.len()) { uid.into() } else { derived_uid(&uid) }
}

#[derive(Default)]
struct CardWriter {
    text: String,
    groups: usize,
    is_brief: bool,
}

impl CardWriter {
    /// A prefix that ties some properties together.
    fn new_group(&mut self) -> String {
        self.groups += 1;
        format!("item{}.", self.groups)
    }

    /// Writes a label's values as one property, and keeps them in [`AS_WRITTEN`] if that changes them.
    fn values(&mut self, property: &str, label: Label, values: &[String]) {
        let values: Vec<&str> = values.iter().map(String::as_str).collect();
        let (text, written) = (property_text(label, &values), values.join("\n"));
        if text == written || self.is_brief {
            return self.text(property, &text);
        }
        let written =
            percent_encoded(&written, |c| c.is_ascii_alphanumeric() || "+-./()_@".contains(c));
        self.text(
            &format!("{property};{AS_WRITTEN}={written};{CHECKSUM}={}", checksum(&text)),
            &text,
        );
    }

    /// Writes an extra as its own property, if it has one, and returns whether it did.
    fn extra(&mut self, extra: &Extra) -> bool {
        // The lines may come from a JSON file, and must not start or end a card.
        let is_property = |line: &str| {
            let name = line.split([':', ';']).next().unwrap_or_default().to_ascii_uppercase();
            line.contains(':')
                && !["", "BEGIN", "END", "VERSION"].contains(&name.as_str())
                && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
        };
        let lines: Vec<&str> = extra.vcard.iter().flat_map(|lines| lines.split('\n')).collect();
        if lines.is_empty() || !lines.iter().all(|line| is_property(line)) {
            return false;
        }
        let group = if lines.len() > 1 { self.new_group() } else { String::new() };
        lines.iter().for_each(|line| self.line(&format!("{group}{line}")));
        true
    }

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
            self.text.extend([part, "\r\n "]);
            (rest, room) = (&rest[part.len()..], MAX_LINE_BYTES - 1);
        }
        self.text.extend([rest, "\r\n"]);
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
