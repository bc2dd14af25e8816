//! Layouts that come from programs: a filled web form, and a row of a spreadsheet.

use super::card::Card;
use super::channels::{Cues, plain_phone_label};
use super::passage::Passage;
use super::writer::Writer;
use crate::contact::Label;

/// The values of a name or an address as cells of their own, if `apart`.
fn cells(group: &Passage, whole: &'static str, apart: bool) -> Vec<(&'static str, Passage)> {
    if !apart {
        return vec![(whole, group.replace("\n", ", "))];
    }
    // A credential away from the name's line would have no label.
    let values = group.values().filter(|value| value.0 != Label::Suffix);
    values.map(|(label, text)| (label.name(), Passage::new(label, text))).collect()
}

/// The name, the roles and the addresses, each cell with the stem of its caption's rule.
fn groups(card: &Card, writer: &mut Writer) -> [Vec<(&'static str, Passage)>; 3] {
    let has_surname = card.name.value(Label::LastName).is_some();
    let mut name = cells(&card.name, "name", has_surname && writer.chance(0.45));
    if writer.chance(0.15) {
        name.reverse();
    }
    let mut roles: Vec<_> =
        card.roles.iter().map(|(label, text)| (label.name(), Passage::new(*label, text))).collect();
    if writer.chance(0.5) {
        roles.reverse();
    }
    let apart = writer.chance(0.55);
    let addresses = card.addresses.iter().flat_map(|address| cells(address, "address", apart));
    [name, roles, addresses.collect()]
}

/// `Name: ...`, a value a line.
pub fn form(card: &Card, writer: &mut Writer) -> Passage {
    let cues = Cues::captions(card, &writer.text("caption_form"));
    let [name, roles, address] = groups(card, writer).map(|group| {
        group.iter().map(|(stem, value)| cues.mark(stem, value, writer)).collect::<Vec<_>>()
    });
    let mut rest = [roles, cues.write_all(card, writer), address];
    if writer.chance(0.6) {
        writer.rng.shuffle(&mut rest);
    }
    let mut form = writer.maybe(0.2, "form_heading");
    form.add("\n", &Passage::join(name.into_iter().chain(rest.into_iter().flatten()), "\n"));
    form.add("\n", &writer.maybe(0.3, "form_remark"));
    form
}

/// Cells without captions. Nothing marks a number's kind, so there is one plain number at most.
pub fn row(card: &Card, writer: &mut Writer) -> Passage {
    let [name, roles, address] =
        groups(card, writer).map(|group| group.into_iter().map(|cell| cell.1).collect::<Vec<_>>());
    let phone = card.channels.iter().find(|(label, text)| label.is_phone() && text.len() > 6);
    let phone = phone.map(|(_, text)| Passage::new(plain_phone_label(card.is_business()), text));
    let links = card.channels.iter().filter(|value| matches!(value.0, Label::Email | Label::Web));
    let mut channels: Vec<_> =
        links.map(|(label, text)| Passage::new(*label, text)).chain(phone).collect();
    writer.rng.shuffle(&mut channels);
    let mut groups = [name, roles, channels, address];
    if groups.iter().flatten().all(Passage::is_empty) {
        return form(card, writer);
    }
    let fixed = usize::from(writer.chance(0.85));
    if writer.chance(0.5) {
        writer.rng.shuffle(&mut groups[fixed..]);
    }
    let mut row = writer.maybe(0.12, "row_key");
    for cell in groups.iter().flatten() {
        row.add(if writer.chance(0.06) { "\t\t" } else { "\t" }, cell);
    }
    row.add("\t", &writer.maybe(0.15, "row_remark"));
    row
}
