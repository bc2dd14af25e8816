//! Layouts that were not made for mail: the foot of a web page, and a card as a scanner reads it.

use super::channels::Cues;
use super::values::ContactValues;
use crate::contact::Label;
use crate::synth::template::{Expander, SpannedText};

/// A footer or a legal notice, where the company often stands in the copyright line.
pub fn footer(card: &ContactValues, expander: &mut Expander) -> SpannedText {
    let bar = expander.text("bar");
    let density = *expander.pick(&[0.0, 0.0, 0.3, 0.8], |_| 1);
    let cues = Cues::draw(card, false, expander);
    let mut parts = vec![card.name.clone()];
    let mut notes: Vec<_> = [0.5, 0.25, 0.1].map(|rate| expander.maybe(rate, "site_note")).into();
    for (label, text) in &card.roles {
        let role = SpannedText::new(*label, text);
        if *label != Label::Company || expander.chance(0.6) {
            parts.push(role.clone());
            if *label != Label::Company || expander.chance(0.92) {
                continue;
            }
        }
        let owner = role.between(&expander.text("before_owner"), &expander.text("after_owner"));
        if expander.chance(0.5) { parts.insert(0, owner) } else { notes.push(owner) }
    }
    let heading = parts.len();
    parts.extend(cues.write_all(card, expander));
    for address in &card.addresses {
        let line_end =
            if expander.chance(0.45 + density) { expander.text("comma") } else { "\n".into() };
        let mut address = address.replace("\n", &line_end);
        if cues.marks_links() && expander.chance(0.6) {
            address = cues.mark("address", &address, expander);
        }
        parts.insert(if expander.chance(0.8) { heading } else { parts.len() }, address);
    }
    for note in notes {
        let at =
            if expander.chance(0.6) { parts.len() } else { expander.rng.usize(..=parts.len()) };
        parts.insert(at, note);
    }
    let mut whole = expander.maybe(0.4, "page_heading");
    for part in &parts {
        whole.add(if expander.chance(density) { &bar } else { "\n" }, part);
    }
    whole
}

/// A business card after OCR: its areas in any order, with smudges, and often without line ends.
pub fn scanned_card(card: &ContactValues, expander: &mut Expander) -> SpannedText {
    let (mut person, mut areas) = (card.name.clone(), Vec::new());
    for (label, text) in &card.roles {
        if *label == Label::Company {
            let capitals = if expander.chance(0.5) { text.to_uppercase() } else { text.clone() };
            let mut firm = SpannedText::new(*label, &capitals);
            firm.add("\n", &expander.maybe(0.3, "tagline"));
            areas.push(firm);
        } else {
            person.add("\n", &SpannedText::new(*label, text));
        }
    }
    areas.insert(0, person);
    areas.extend(card.addresses.iter().cloned());
    let mut channels = Cues::draw(card, false, expander).write_all(card, expander);
    if !channels.is_empty() && expander.chance(0.4) {
        areas.insert(expander.rng.usize(..2), channels.remove(0));
    }
    areas.push(SpannedText::join(channels, "\n"));
    if expander.chance(0.5) {
        expander.rng.shuffle(&mut areas);
    }
    let mut whole = SpannedText::default();
    for area in &areas {
        whole.add("\n", &expander.maybe(0.12, "smudge"));
        whole.add("\n", area);
    }
    let line_end = if expander.chance(0.5) { " " } else { "\n" };
    whole.replace("\n", line_end).map(|label, text| match label {
        Label::Email | Label::Web if expander.chance(0.15) => {
            let misreadings = [("@", " @ "), ("@", "@ "), (".", " ."), (".", ". "), (".", " ")];
            let (mark, misread) = expander.pick(&misreadings, |_| 1);
            text.replacen(mark, misread, 1)
        }
        _ => text.into(),
    })
}
