//! Labelled messages, for training and measuring, and what they say about each line.

use std::path::Path;

use serde::Deserialize;

use super::model::Zone;
use super::traits::{LineKind, Traits};
use crate::contact::{Example, Label, Span};
use crate::input::decode;
use crate::learn::LabelSet;
use crate::text::lines_of;
use crate::{Error, Result};

/// A stretch of a text, in code points.
#[derive(Debug, Clone, Deserialize)]
pub struct Stretch {
    pub start: usize,
    pub end: usize,
    #[serde(default)]
    pub label: String,
}

/// A line of a training file: a message with its sender's `block` and the `spans` in it, a message
/// with `zones`, or a contact with only `spans`.
#[derive(Debug, Clone, Deserialize)]
pub struct LabelledText {
    #[serde(default)]
    pub id: serde_json::Value,
    pub text: String,
    #[serde(default)]
    pub spans: Vec<Span>,
    pub block: Option<Stretch>,
    pub zones: Option<Vec<Stretch>>,
}

/// Lines as they were written, each with the zones that it may be in.
pub type Marked = Vec<(String, LabelSet)>;

pub fn any_of(zones: &[Zone]) -> LabelSet {
    zones.iter().map(|&zone| zone as usize).collect()
}

/// Reads a file of JSON Lines.
pub fn read_labelled(path: &Path) -> Result<Vec<LabelledText>> {
    let bytes = std::fs::read(path).map_err(|cause| Error::unreadable(path, &cause))?;
    let content = decode(&bytes, None).map_err(|error| error.at(path.display()))?.text;
    let lines = content.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty());
    let read = |(line, number)| {
        LabelledText::from_json(line).map_err(|cause| {
            Error::new(format!("{}:{number}: {cause}. See docs/input.md.", path.display()))
        })
    };
    lines.map(read).collect()
}

impl From<Example> for LabelledText {
    fn from(Example { id, text, spans, .. }: Example) -> LabelledText {
        LabelledText { id, text, spans, block: None, zones: None }
    }
}

impl LabelledText {
    fn from_json(line: &str) -> std::result::Result<LabelledText, String> {
        let mut labelled: LabelledText = serde_json::from_str(line).map_err(|e| e.to_string())?;
        labelled.spans.retain(|span| span.label != Label::None);
        labelled.spans.sort_by_key(|span| span.start);
        let stretches = labelled.block.iter().chain(labelled.zones.iter().flatten());
        let mut extents = (stretches.map(|stretch| (stretch.start, stretch.end)))
            .chain(labelled.spans.iter().map(|span| (span.start, span.end)));
        let length = labelled.text.chars().count();
        match extents.find(|&(start, end)| start > end || end > length) {
            Some((start, end)) => {
                Err(format!("{start}..{end} is outside the text's {length} characters"))
            }
            None => Ok(labelled),
        }
    }

    /// Whether it is one contact and no message.
    pub fn is_contact(&self) -> bool {
        self.block.is_none() && self.zones.is_none()
    }

    /// Whether it is a contact that could stand in a list or under a message: it has an owner and
    /// some detail, and is no sentence.
    pub(crate) fn could_sign(&self) -> bool {
        let has = |test: fn(Label) -> bool| self.spans.iter().any(|span| test(span.label));
        let first_field = self.spans.first().map_or(0, |span| span.start);
        let first_line = self.lines().find(|line| line.2 > first_field).map_or("", |line| line.0);
        has(|label| label.is_name() || label == Label::Company)
            && has(|label| !label.is_name() && label != Label::Company)
            && Traits::of(first_line, |_| {}).line_kind != LineKind::Prose
    }

    /// The lines, each with its extent in code points.
    fn lines(&self) -> impl Iterator<Item = (&str, usize, usize)> {
        self.text.split('\n').scan(0, |start, line| {
            let extent = (*start, *start + line.chars().count());
            *start = extent.1 + 1;
            Some((line.trim_end_matches('\r'), extent.0, extent.1))
        })
    }

    pub(crate) fn marked(&self) -> Marked {
        match &self.zones {
            Some(zones) => self.marked_by_zones(zones),
            None => self.marked_by_spans(),
        }
    }

    fn marked_by_zones(&self, zones: &[Stretch]) -> Marked {
        use Zone::*;
        let mark = |(line, start, end): (&str, usize, usize)| {
            let zone = zones.iter().find(|zone| zone.start < end && start < zone.end);
            let is_full_name = || Traits::of(line, |_| {}).leading_words.len() > 1;
            let zones: &[Zone] = match zone.map_or("", |zone| zone.label.as_str()) {
                "closing" if is_full_name() => &[Closing, First, Rest],
                "closing" => &[Closing],
                // These signatures include mottoes and disclaimers.
                "personal_signature" => &[Closing, First, Rest, Footer],
                "mua_signature" => &[Footer],
                "inline_headers" | "quotation_marker" => &[Header],
                "visual_separator" => &[Body, Header, Closing, Rest, Footer],
                "technical" => &[Body, Footer],
                "quotation" | "" => &Zone::ALL,
                _ => &[Body],
            };
            (line.to_string(), any_of(zones))
        };
        self.lines().map(mark).collect()
    }

    /// Only the sender's fields are known. The lines around them are no contact, as far as the
    /// nearest header or quotation; beyond that, nothing is known.
    fn marked_by_spans(&self) -> Marked {
        use Zone::*;
        let lines: Vec<_> = self.lines().collect();
        let mut marked: Marked =
            lines.iter().map(|line| (line.0.to_string(), any_of(&Zone::ALL))).collect();
        let has_field = |&(_, start, end): &(&str, usize, usize)| {
            self.spans.iter().any(|span| span.start < end && start < span.end)
        };
        let Some((first, last)) =
            lines.iter().position(has_field).zip(lines.iter().rposition(has_field))
        else {
            return marked;
        };
        marked[first].1 = any_of(&[First]);
        marked[first + 1..=last].iter_mut().for_each(|line| line.1 = any_of(&[Rest]));

        let written = marked.iter().map(|line| line.0.as_str()).collect::<Vec<_>>().join("\n");
        let cleaned = lines_of(&written);
        let described: Vec<_> = cleaned.iter().map(|l| (l, Traits::of(&l.text, |_| {}))).collect();
        let is_own = |(line, traits): &&(&crate::text::Line, Traits)| {
            self.is_contact()
                || line.depth == 0
                    && !matches!(traits.line_kind, LineKind::Header | LineKind::Stamp)
        };
        let above = described.iter().rev().filter(|(line, _)| line.number < first);
        for (distance, (line, traits)) in above.take_while(is_own).enumerate() {
            marked[line.number].1 = any_of(match traits.line_kind {
                _ if self.is_contact() => &[Closing],
                LineKind::SignOff | LineKind::Dashes | LineKind::Rule | LineKind::Word
                    if distance < 3 =>
                {
                    &[Closing]
                }
                LineKind::Prose => &[Body],
                _ if distance < 3 => &[Body, Closing],
                LineKind::Name | LineKind::Entry => &[Body, Closing, First],
                LineKind::Other | LineKind::Link => &[Body, Closing],
                _ => &[Body, Closing, Rest],
            });
        }
        let below = described.iter().filter(|(line, _)| line.number > last);
        for (distance, (line, traits)) in below.take_while(is_own).enumerate() {
            marked[line.number].1 = any_of(match traits.line_kind {
                _ if self.is_contact() => &[Footer],
                LineKind::Name | LineKind::Entry if distance > 0 => &[Footer, Body, Header, First],
                _ if distance < 2 => &[Footer, Header],
                LineKind::Prose | LineKind::Other => &[Footer, Body, Header],
                _ => &[Footer, Body, Header, Closing, Rest],
            });
        }
        marked
    }
}
