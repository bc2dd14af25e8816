//! Layouts that come from programs: a filled web form, and a row of a spreadsheet.

use super::channels::{Cues, plain_phone_label};
use super::values::ContactValues;
use crate::contact::Label;
use crate::synth::template::{Expander, SpannedText};

/// The values of a name or an address as cells of their own, if `apart`.
fn cells(
    group: &SpannedText,
    whole: &'static str,
    apart: bool,
) -> Vec<(&'static str, SpannedText)> {
    if !apart {
        return vec![(whole, group.replace("\n", ", "))];
    }
    // A credential away from the name's line would have no label.
    let values = group.values().filter(|value| value.0 != Label::Suffix);
    values.map(|(label, text)| (label.name(), SpannedText::new(label, text))).collect()
}

/// The name, the roles and the addresses, each cell with the stem of its caption's rule.
fn groups(card: &ContactValues, expander: &mut Expander) -> [Vec<(&'static str, SpannedText)>; 3] {
    let has_surname = card.name.value(Label::LastName).is_some();
    let mut name = cells(&card.name, "name", has_surname && expander.chance(0.45));
    if expander.chance(0.15) {
        name.reverse();
    }
    let mut roles: Vec<_> = card
        .roles
        .iter()
        .map(|(label, text)| (label.name(), SpannedText::new(*label, text)))
        .collect();
    if expander.chance(0.5) {
        roles.reverse();
    }
    let apart = expander.chance(0.55);
    let addresses = card.addresses.iter().flat_map(|address| cells(address, "address", apart));
    [name, roles, addresses.collect()]
}

/// `Name: ...`, a value a line.
pub fn form(card: &ContactValues, expander: &mut Expander) -> SpannedText {
    let cues = Cues::captions(card, &expander.text("caption_form"));
    let [name, roles, address] = groups(card, expander).map(|group| {
        group.iter().map(|(stem, value)| cues.mark(stem, value, expander)).collect::<Vec<_>>()
    });
    let mut rest = [roles, cues.write_all(card, expander), address];
    if expander.chance(0.6) {
        expander.rng.shuffle(&mut rest);
    }
    let mut form = expander.maybe(0.2, "form_heading");
    form.add("\n", &SpannedText::join(name.into_iter().chain(rest.into_iter().flatten()), "\n"));
    form.add("\n", &expander.maybe(0.3, "form_remark"));
    form
}

/// Cells without captions. Nothing marks a number's kind, so there is one plain number at most.
pub fn row(card: &ContactValues, expander: &mut Expander) -> SpannedText {
    let [name, roles, address] = groups(card, expander)
        .map(|group| group.into_iter().map(|cell| cell.1).collect::<Vec<_>>());
    let phone = card.channels.iter().find(|(label, text)| label.is_phone() && text.len() > 6);
    let phone =
        phone.map(|(_, text)| SpannedText::new(plain_phone_label(card.is_business()), text));
    let links = card.channels.iter().filter(|value| matches!(value.0, Label::Email | Label::Web));
    let mut channels: Vec<_> =
        links.map(|(label, text)| SpannedText::new(*label, text)).chain(phone).collect();
    expander.rng.shuffle(&mut channels);
    let mut groups = [name, roles, channels, address];
    if groups.iter().flatten().all(SpannedText::is_empty) {
        return form(card, expander);
    }
    let fixed = usize::from(expander.chance(0.85));
    if expander.chance(0.5) {
        expander.rng.shuffle(&mut groups[fixed..]);
    }
    let mut row = expander.maybe(0.12, "row_key");
    for cell in groups.iter().flatten() {
        row.add(if expander.chance(0.06) { "\t\t" } else { "\t" }, cell);
    }
    row.add("\t", &expander.maybe(0.15, "row_remark"));
    if expander.chance(0.15) { row.replace("\t", "\",\"").between("\"", "\"") } else { row }
}
