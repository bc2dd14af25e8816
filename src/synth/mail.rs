//! Composes training texts of the kinds that the labelled mail lacks: today's signatures and
//! footers, other languages, threads whose quoted signatures are known, and lists of contacts.

use fastrand::Rng;

use super::template::Expander;
use crate::learn::LabelSet;
use crate::mail::Zone::{self, *};
use crate::mail::labelled::{Marked, any_of};

/// The section of `training/conventions` that has the phrases.
const SECTION: &str = "mail";

/// What texts are composed from.
pub struct Composer<'a> {
    /// Groups of contacts. Each group is drawn from equally often.
    contacts: &'a [Vec<Marked>],
    /// The opening lines of real messages.
    bodies: Vec<&'a [(String, LabelSet)]>,
    rng: Rng,
}

fn is_in(line: &(String, LabelSet), zone: Zone) -> bool {
    line.1 == any_of(&[zone])
}

fn blank() -> (String, LabelSet) {
    (String::new(), LabelSet::ANY)
}

impl<'a> Composer<'a> {
    /// `contacts` must have a group, and no empty one.
    pub fn new(contacts: &'a [Vec<Marked>], messages: &'a [Marked], rng: Rng) -> Composer<'a> {
        let opening = |message: &'a Marked| {
            let is_body = |line: &&(String, LabelSet)| {
                line.0.trim().is_empty()
                    || line.1.contains(Body as usize) && !line.1.contains(Rest as usize)
            };
            let lines = &message[..message.iter().take(14).take_while(is_body).count()];
            Some(&lines[..=lines.iter().rposition(|line| is_in(line, Body))?])
        };
        Composer { contacts, bodies: messages.iter().filter_map(opening).collect(), rng }
    }

    fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }

    fn phrase(&mut self, rule: &str) -> String {
        Expander::living_in(SECTION, &mut self.rng).text(rule)
    }

    /// Adds a phrase, which is wrapped as often as not.
    fn add(&mut self, text: &mut Marked, rule: &str, zone: Zone) {
        let phrase = self.phrase(rule);
        let width = if self.chance(50) { usize::MAX } else { self.rng.usize(68..80) };
        for paragraph in phrase.split('\n') {
            let mut line = String::new();
            for word in paragraph.split_inclusive(' ') {
                if line.len() + word.len() > width && !line.is_empty() {
                    text.push((std::mem::take(&mut line), any_of(&[zone])));
                }
                line += word;
            }
            text.push((line, any_of(&[zone])));
        }
    }

    fn space(&mut self, text: &mut Marked, percent: u8) {
        if self.chance(percent) {
            text.extend(vec![blank(); 1 + usize::from(self.chance(15))]);
        }
    }

    /// The lines of a contact from its first field to its last, at times with blanks between.
    fn contact(&mut self, group: usize) -> Marked {
        let contacts = &self.contacts[group];
        let contact = &contacts[self.rng.usize(..contacts.len())];
        let blanks = [0, 0, 0, 0, 0, 0, 0, 0, 25, 100][self.rng.usize(..10)];
        let mut lines = Marked::new();
        for line in contact.iter().filter(|line| is_in(line, First) || is_in(line, Rest)) {
            lines.extend((!lines.is_empty() && self.chance(blanks)).then(blank));
            lines.push(line.clone());
        }
        lines
    }

    fn any_contact(&mut self) -> Marked {
        let group = self.rng.usize(..self.contacts.len());
        self.contact(group)
    }

    fn add_footers(&mut self, text: &mut Marked, percent: u8) {
        while self.chance(percent) {
            self.space(text, 85);
            if self.chance(20) {
                self.add(text, "rule", Footer);
            }
            self.add(text, "footer", Footer);
        }
    }

    /// A signature as someone selects it, perhaps with its sign-off and its disclaimer.
    pub fn signature(&mut self) -> Marked {
        let mut text = Marked::new();
        for (section, percent) in [("sign_off", 55), ("first_name", 12), ("dashes", 18)] {
            if self.chance(percent) {
                self.add(&mut text, section, Closing);
                self.space(&mut text, 50);
            }
        }
        text.extend(self.any_contact());
        self.add_footers(&mut text, 30);
        text
    }

    fn body(&mut self) -> Marked {
        if !self.bodies.is_empty() && self.chance(45) {
            return self.bodies[self.rng.usize(..self.bodies.len())].to_vec();
        }
        let mut text = Marked::new();
        if self.chance(65) {
            self.add(&mut text, "greeting", Body);
        }
        for _ in 0..self.rng.usize(1..4) {
            self.space(&mut text, 80);
            self.add(&mut text, "body", Body);
        }
        text
    }

    /// One person's message, which is signed in full, by a first name or not at all.
    pub fn message(&mut self) -> Marked {
        let mut text = self.body();
        if self.chance(8) {
            self.space(&mut text, 80);
            self.add(&mut text, "introduction", Body);
            self.space(&mut text, 80);
            text.extend(if self.chance(60) { self.any_contact() } else { self.list() });
            self.space(&mut text, 100);
            self.add(&mut text, "body", Body);
        }
        self.space(&mut text, 90);
        if self.chance(68) {
            text.extend(self.signature());
            return text;
        }
        for section in ["sign_off", "first_name"] {
            if self.chance(55) {
                self.add(&mut text, section, Closing);
            }
        }
        self.add_footers(&mut text, 45);
        text
    }

    /// A message with earlier ones below or above it.
    pub fn thread(&mut self) -> Marked {
        let mut text = self.message();
        for _ in 0..self.rng.usize(1..3) {
            let mut earlier = Marked::new();
            let is_quoted = self.chance(55);
            self.add(&mut earlier, if is_quoted { "attribution" } else { "header" }, Header);
            self.space(&mut earlier, 75);
            let marks = if is_quoted { "> " } else { "" };
            earlier.extend(text.into_iter().map(|(line, zones)| (format!("{marks}{line}"), zones)));
            let reply = self.message();
            let is_below = is_quoted && self.chance(15);
            let halves = if is_below { [earlier, reply] } else { [reply, earlier] };
            text = halves.join(&blank());
        }
        if self.chance(25) {
            let mut header = Marked::new();
            self.add(&mut header, "header", Header);
            text = [header, text].join(&blank());
        }
        text
    }

    /// A message of a few words that nobody has signed.
    pub fn unsigned_reply(&mut self) -> Marked {
        let mut text = Marked::new();
        for (rule, zone, percent) in
            [("greeting", Body, 45), ("reply", Body, 100), ("sign_off", Closing, 40)]
        {
            if self.chance(percent) {
                self.add(&mut text, rule, zone);
                self.space(&mut text, 75);
            }
        }
        text
    }

    /// A paragraph of a message's body.
    pub fn prose(&mut self) -> String {
        self.phrase("body")
    }

    /// Whole signatures as they were written, with their sign-offs and disclaimers, one below another.
    pub fn pasted_signatures(&mut self) -> Marked {
        let contacts = &self.contacts[self.rng.usize(..self.contacts.len())];
        let mut text = Marked::new();
        for _ in 0..self.rng.usize(2..9) {
            text.extend_from_slice(&contacts[self.rng.usize(..contacts.len())]);
            self.add_footers(&mut text, 4);
            text.push(blank());
        }
        text
    }

    /// Several contacts, one after another.
    pub fn list(&mut self) -> Marked {
        let mut text = Marked::new();
        let group = self.rng.usize(..self.contacts.len());
        let (style, one_line_each) = (self.rng.u8(..100), self.chance(15));
        let (rule, comma) = (self.phrase("rule"), [", ", " | ", " - ", "\t"][self.rng.usize(..4)]);
        for at in 0..self.rng.usize(2..6) {
            let mut contact = self.contact(group);
            if one_line_each || style < 60 {
                contact.retain(|line| !line.0.trim().is_empty());
            }
            if one_line_each {
                let parts: Vec<&str> = contact.iter().take(5).map(|line| line.0.trim()).collect();
                contact = vec![(parts.join(comma), any_of(&[First]))];
            }
            match style {
                _ if at == 0 => {}
                0..12 => {}
                _ if one_line_each && style < 80 => {}
                12..22 | 90.. => {
                    self.space(&mut text, if style < 22 { 0 } else { 100 });
                    text.push((rule.clone(), any_of(&[Closing, Footer])));
                    self.space(&mut text, if style < 22 { 0 } else { 100 });
                }
                80..90 => text.extend([blank(), blank()]),
                _ => text.push(blank()),
            }
            if let Some(first) = contact.first_mut().filter(|_| style % 16 == 0) {
                first.0 = format!("{}. {}", at + 1, first.0);
            }
            if !one_line_each && style % 8 == 1 {
                self.add(&mut text, "sign_off", Closing);
            }
            text.extend(contact);
        }
        text
    }
}
