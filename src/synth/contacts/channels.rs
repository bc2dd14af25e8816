//! Writes numbers, e-mail addresses, links and handles with their cues.
//!
//! This is where a number gets its final label. One that is unmarked, or marked only as a phone, is
//! a home number for a person with no role and a work number otherwise. Any other kind has its own cue.

use super::values::{ContactValues, Value};
use crate::contact::Label;
use crate::synth::template::{Expander, Filter, SpannedText};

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
    pub fn draw(card: &ContactValues, sparse: bool, expander: &mut Expander) -> Cues {
        let kind = expander.text(if sparse { "sparse_cue_kind" } else { "cue_kind" });
        let follows = kind != "icon" && expander.chance(0.09);
        let form = expander.text(&format!("{}_form", if follows { "following" } else { &kind }));
        let phones = card.channels.iter().filter(|value| value.0.is_phone()).count();
        let marking = if sparse { 0.25 } else { 0.68 };
        let marks_phone = expander.chance(marking + if phones > 1 { 0.25 } else { 0.0 });
        let cases = [(None, 14), (Some(Filter::Lower), 5), (Some(Filter::Upper), 1)];
        Cues {
            case: expander.pick(&cases, |case| case.1).0,
            marks_phone,
            marks_links: !follows && expander.chance(if marks_phone { 0.6 } else { 0.08 }),
            echoes: !sparse && expander.chance(0.1),
            is_business: card.is_business(),
            kind,
            form,
        }
    }

    /// A caption before every value, arranged as `form`.
    pub fn captions(card: &ContactValues, form: &str) -> Cues {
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
    pub fn write_all(&self, card: &ContactValues, expander: &mut Expander) -> Vec<SpannedText> {
        let mut channels: Vec<&Value> = card.channels.iter().collect();
        let phones = channels.iter().take_while(|value| value.0.is_phone()).count();
        if expander.chance(0.3) {
            expander.rng.shuffle(&mut channels[..phones]);
        }
        match expander.rng.u8(..100) {
            0..18 if phones < channels.len() => channels[..=phones].rotate_right(1),
            18..26 => expander.rng.shuffle(&mut channels),
            _ => {}
        }
        channels.into_iter().map(|(label, text)| self.write(*label, text, expander)).collect()
    }

    fn write(&self, label: Label, text: &str, expander: &mut Expander) -> SpannedText {
        let (label, stem, is_marked) = match label {
            Label::WorkPhone if self.is_business && text.starts_with(char::is_alphabetic) => {
                (label, "tel", false)
            }
            Label::WorkPhone | Label::HomePhone if self.goes_plain(label, text, expander) => {
                (plain_phone_label(self.is_business), "tel", self.marks_phone)
            }
            Label::Web if text.contains("linkedin") => (label, "linkedin", self.marks_links),
            Label::Web | Label::Email => (label, label.name(), self.marks_links),
            Label::Im if text.starts_with('@') => (label, "at_handle", expander.chance(0.7)),
            _ => (label, label.name(), true),
        };
        let mut value = SpannedText::new(label, text);
        if self.echoes && expander.chance(0.75) {
            value = echoed(&value, label, expander);
        }
        if label.is_phone() && text.len() > 9 && expander.chance(0.025) {
            let rule = if label == Label::Mobile { "mobile_number" } else { "landline" };
            let second = SpannedText::new(label, &expander.text(rule));
            value.add(if expander.chance(0.6) { " / " } else { ", " }, &second);
        }
        if is_marked { self.mark(stem, &value, expander) } else { value }
    }

    fn goes_plain(&self, label: Label, number: &str, expander: &mut Expander) -> bool {
        let is_extension = number.contains(char::is_alphabetic) || number.len() < 7;
        match (label, self.is_business) {
            (Label::WorkPhone, true) => expander.chance(0.7),
            (Label::WorkPhone, false) => !is_extension && expander.chance(0.87),
            (_, true) => false,
            (_, false) => expander.chance(0.6),
        }
    }

    /// Puts a cue from the rules that start with `stem` beside `value`.
    pub fn mark(&self, stem: &str, value: &SpannedText, expander: &mut Expander) -> SpannedText {
        let mut cue = expander.text(&format!("{stem}_{}", self.kind));
        let mut form = self.form.as_str();
        if cue.is_empty() {
            (cue, form) = (expander.text(&format!("{stem}_word")), "C: V");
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
fn echoed(value: &SpannedText, label: Label, expander: &mut Expander) -> SpannedText {
    let text = value.text();
    let link = match label {
        Label::Email => format!("mailto:{text}"),
        Label::Web if text.starts_with("http") => text.into(),
        Label::Web => format!("{}://{text}/", if expander.chance(0.5) { "http" } else { "https" }),
        Label::Im | Label::Fax => return value.clone(),
        _ if expander.chance(0.5) => format!("tel:{}", text.replace(' ', "%20")),
        _ => format!("tel:{}", text.replace(|c: char| !c.is_numeric() && c != '+', "")),
    };
    let form = expander.text("Echo_form").replace('L', &link);
    let (before, after) = form.split_once('\t').unwrap_or(("", &form));
    value.between(before, after)
}
