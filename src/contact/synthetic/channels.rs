//! Writes numbers, e-mail addresses, links and handles with their cues.
//!
//! This is where a number gets its final label. One that is unmarked, or marked only as a phone, is
//! a work number on a business card and a home number otherwise. Any other kind has its own cue.

use super::card::{Card, Value};
use super::filter::Filter;
use super::passage::Passage;
use super::writer::Writer;
use crate::contact::Label;

/// The way in which one person marks all their channels.
pub struct Cues {
    /// The ending of the rules that give the cues: `word`, `letter` or `icon`.
    kind: String,
    /// The arrangement of the cue `C` and the value `V`.
    form: String,
    case: Option<Filter>,
    marks_phone: bool,
    marks_links: bool,
    echoes: bool,
    is_business: bool,
}

impl Cues {
    /// Cues as in a signature. With `sparse`, most of those that can be left out are.
    pub fn draw(card: &Card, sparse: bool, writer: &mut Writer) -> Cues {
        let kind = writer.text(if sparse { "sparse_cue_kind" } else { "cue_kind" });
        let follows = kind != "icon" && writer.chance(0.09);
        let form = writer.text(&format!("{}_form", if follows { "following" } else { &kind }));
        let phones = card.channels.iter().filter(|value| value.0.is_phone()).count();
        let marking = if sparse { 0.25 } else { 0.68 };
        let marks_phone = writer.chance(marking + if phones > 1 { 0.25 } else { 0.0 });
        let cases = [(None, 14), (Some(Filter::Lower), 5), (Some(Filter::Upper), 1)];
        Cues {
            case: writer.pick(&cases, |case| case.1).0,
            marks_phone,
            marks_links: !follows && writer.chance(if marks_phone { 0.6 } else { 0.08 }),
            echoes: !sparse && writer.chance(0.1),
            is_business: card.is_business(),
            kind,
            form,
        }
    }

    /// A caption before every value, arranged as `form`.
    pub fn captions(card: &Card, form: &str) -> Cues {
        Cues {
            kind: "word".into(),
            form: form.into(),
            case: None,
            marks_phone: true,
            marks_links: true,
            echoes: false,
            is_business: card.is_business(),
        }
    }

    /// Whether values that need no cue have one all the same.
    pub fn marks_links(&self) -> bool {
        self.marks_links
    }

    /// Each of the card's channels, in an order of this person's choosing.
    pub fn write_all(&self, card: &Card, writer: &mut Writer) -> Vec<Passage> {
        let mut channels: Vec<&Value> = card.channels.iter().collect();
        let phones = channels.iter().take_while(|value| value.0.is_phone()).count();
        if writer.chance(0.3) {
            writer.rng.shuffle(&mut channels[..phones]);
        }
        match writer.rng.u8(..100) {
            0..18 if phones < channels.len() => channels[..=phones].rotate_right(1),
            18..26 => writer.rng.shuffle(&mut channels),
            _ => {}
        }
        channels.into_iter().map(|(label, text)| self.write(*label, text, writer)).collect()
    }

    fn write(&self, label: Label, text: &str, writer: &mut Writer) -> Passage {
        let (label, stem, is_marked) = match label {
            Label::WorkPhone if self.is_business && text.starts_with(char::is_alphabetic) => {
                (label, "tel", false)
            }
            Label::WorkPhone | Label::HomePhone if self.goes_plain(label, text, writer) => {
                (plain_phone_label(self.is_business), "tel", self.marks_phone)
            }
            Label::Web if text.contains("linkedin") => (label, "linkedin", self.marks_links),
            Label::Web | Label::Email => (label, label.name(), self.marks_links),
            Label::Im if text.starts_with('@') => (label, "at_handle", writer.chance(0.7)),
            _ => (label, label.name(), true),
        };
        let mut value = Passage::new(label, text);
        if self.echoes && writer.chance(0.75) {
            value = echoed(&value, label, writer);
        }
        if label.is_phone() && text.len() > 9 && writer.chance(0.025) {
            let rule = if label == Label::Mobile { "mobile_number" } else { "landline" };
            let second = Passage::new(label, &writer.text(rule));
            value.add(if writer.chance(0.6) { " / " } else { ", " }, &second);
        }
        if is_marked { self.mark(stem, &value, writer) } else { value }
    }

    fn goes_plain(&self, label: Label, number: &str, writer: &mut Writer) -> bool {
        let is_extension = number.contains(char::is_alphabetic) || number.len() < 7;
        match (label, self.is_business) {
            (Label::WorkPhone, true) => writer.chance(0.7),
            (Label::WorkPhone, false) => !is_extension && writer.chance(0.87),
            (_, true) => false,
            (_, false) => writer.chance(0.6),
        }
    }

    /// Puts a cue from the rules that start with `stem` beside `value`.
    pub fn mark(&self, stem: &str, value: &Passage, writer: &mut Writer) -> Passage {
        let mut cue = writer.text(&format!("{stem}_{}", self.kind));
        let mut form = self.form.as_str();
        if cue.is_empty() {
            (cue, form) = (writer.text(&format!("{stem}_word")), "C: V");
        }
        if let Some(case) = self.case {
            cue = case.apply(&cue);
        }
        let (before, after) = form.split_once('V').unwrap_or((form, ""));
        value.between(&before.replace('C', &cue).replace("..", "."), &after.replace('C', &cue))
    }
}

/// The label of a number that nothing marks as work or home.
pub fn plain_phone_label(is_business: bool) -> Label {
    if is_business { Label::WorkPhone } else { Label::HomePhone }
}

/// The value with the link that a mail client adds when it turns HTML into text.
fn echoed(value: &Passage, label: Label, writer: &mut Writer) -> Passage {
    let text = value.text();
    let link = match label {
        Label::Email => format!("mailto:{text}"),
        Label::Web if text.starts_with("http") => text.into(),
        Label::Web => format!("{}://{text}/", if writer.chance(0.5) { "http" } else { "https" }),
        Label::Im | Label::Fax => return value.clone(),
        _ if writer.chance(0.5) => format!("tel:{}", text.replace(' ', "%20")),
        _ => format!("tel:{}", text.replace(|c: char| !c.is_numeric() && c != '+', "")),
    };
    let form = writer.text("Echo_form").replace('L', &link);
    let (before, after) = form.split_once('\t').unwrap_or(("", &form));
    value.between(before, after)
}
