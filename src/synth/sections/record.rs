//! Invented WHOIS records, in layouts and with headings that a small labelled set lacks.

use fastrand::Rng;

use super::fake_values::{FakeFirm, address_lines, part, wording};
use crate::contact::Label;
use crate::sections::Document;

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    /// `Name: Ann Lee` under a heading.
    Keyed,
    /// `Ann Lee` under a heading.
    Bare,
    /// `Admin Name: Ann Lee`, without headings.
    Flat,
}

/// The orders in which registries give the lines of a contact. Each is a list of keys in the wording.
const KEYED: [&str; 4] = [
    "handle name organization street city state postcode country phone fax email",
    "organization name street postcode city country phone fax email changed",
    "name email phone fax address changed",
    "handle name organization address phone email changed",
];
const BARE: [&str; 5] = [
    "name organization address phone fax email",
    "organization name address phone email",
    "name organization email address phone fax",
    "organization address email phone",
    "handle name address phone email",
];

/// Makes up one labelled record. The same seed gives the same records.
pub fn invent_record(rng: &mut Rng) -> Document {
    let layout =
        [Layout::Keyed, Layout::Keyed, Layout::Bare, Layout::Bare, Layout::Flat][rng.usize(..5)];
    let order = match layout {
        Layout::Keyed => KEYED[rng.usize(..KEYED.len())],
        Layout::Bare => BARE[rng.usize(..BARE.len())],
        Layout::Flat => KEYED[0],
    };
    let key = |line| (line, wording(&format!("{line}_key"), rng));
    let mut lines: Vec<_> = order.split(' ').map(key).collect();
    if rng.f32() < 0.25 {
        lines.retain(|line| ["name", "email"].contains(&line.0) || rng.f32() < 0.3);
    }
    let mut builder = RecordBuilder {
        layout,
        lines,
        heading: wording("record_heading", rng),
        colon: wording("colon", rng),
        indent: ["", "  ", "    ", "\t"][rng.usize(..4)],
        record: Document::default(),
        rng,
    };
    builder.remarks("preamble");
    let mut roles = ["registrant", "admin", "tech", "billing", "zone", "registrar"];
    let first_moved = [0, 1, 1, 3][builder.rng.usize(..4)];
    builder.rng.shuffle(&mut roles[first_moved..]);
    for role in roles {
        let share = match role {
            "zone" => 0.15,
            "billing" | "registrar" => 0.35,
            _ => 0.85,
        };
        if builder.rng.f32() < share {
            builder.contact(role);
        }
    }
    builder.remarks("closing");
    builder.record
}

struct RecordBuilder<'a> {
    rng: &'a mut Rng,
    record: Document,
    layout: Layout,
    /// What each line of a contact holds, and its key.
    lines: Vec<(&'static str, String)>,
    /// A heading, with `*` for its title.
    heading: String,
    colon: String,
    indent: &'static str,
}

impl RecordBuilder<'_> {
    fn remarks(&mut self, list: &str) {
        for _ in 0..self.rng.usize(..4) {
            self.record.text += &(wording(list, self.rng) + "\n");
        }
    }

    fn contact(&mut self, role: &str) {
        let is_flat = self.layout == Layout::Flat;
        let title = wording(&format!("{role}{}", if is_flat { "_prefix" } else { "" }), self.rng);
        if !is_flat {
            self.record.text += &format!("\n{}\n", self.heading.replace('*', &title));
        }
        let mut firm = FakeFirm::new(self.rng);
        for (line, key) in self.lines.clone() {
            let start = match self.layout {
                Layout::Flat => format!("{title} {key}: "),
                Layout::Bare if line != "fax" => self.indent.into(),
                _ => format!("{}{key}{}", self.indent, self.colon),
            };
            let (field, values) = match line {
                _ if self.rng.f32() < 0.1 => continue,
                _ if self.layout != Layout::Bare && self.rng.f32() < 0.07 => {
                    (None, vec![wording("placeholder", self.rng)])
                }
                "handle" | "changed" => (None, vec![wording(line, self.rng)]),
                "address" => (Some("address"), address_lines(self.rng)),
                "street" => (Some("address"), vec![part(Label::Street, self.rng)]),
                "city" => (Some("address"), vec![part(Label::City, self.rng)]),
                "state" => (Some("address"), vec![part(Label::State, self.rng)]),
                "postcode" => (Some("address"), vec![part(Label::PostalCode, self.rng)]),
                "country" => (Some("address"), vec![wording("country_code", self.rng)]),
                "name" if self.rng.f32() < 0.25 => {
                    (Some(line), vec![wording("role_name", self.rng)])
                }
                "phone" | "fax" if self.rng.bool() => (
                    Some(line),
                    vec![format!("+{}.5550{}", self.rng.u8(1..99), self.rng.u32(10_000..99_999))],
                ),
                _ => (Some(line), vec![firm.value(line, self.rng)]),
            };
            for value in values {
                self.record.text += &start;
                match field.filter(|_| role != "registrar") {
                    Some(field) => self.record.push_value(role, field, &value),
                    None => self.record.text += &value,
                }
                self.record.text.push('\n');
            }
        }
    }
}
