//! Writes a real contact out anew, so that the model meets real values in more layouts.

use fastrand::Rng;

use super::card::Card;
use super::filter::Filter;
use super::passage::Passage;
use super::style::{Layout, lay_out, roughen};
use super::writer::Writer;
use super::{signature, tabular};
use crate::contact::{Example, Label};

/// Each layout with its weight, and how likely it is to be all in lower case.
const LAYOUTS: &[(Layout, u32, f32)] = &[
    (signature::signature, 34, 0.01),
    (signature::plain, 12, 0.03),
    (signature::company_first, 14, 0.02),
    (signature::press, 7, 0.0),
    (signature::one_line, 14, 0.1),
    (signature::run_on, 9, 0.3),
    (tabular::form, 6, 0.03),
    (tabular::row, 4, 0.03),
];

/// The values of `example` in another layout, or its layout with another name or other lines around
/// it. A bare name, company or address may gain invented values. `id` and `source` are kept.
pub fn relayout(example: &Example, rng: &mut Rng) -> Example {
    let original = Passage::of(example);
    let mut card = Card::of(&original);
    if card.is_empty() {
        return example.clone();
    }
    let country = Writer::living_in("US", rng).text("relayout_countries");
    let writer = &mut Writer::living_in(&country, rng);
    let passage = if original.text().contains('\n') && writer.chance(0.25) {
        let renamed = if writer.chance(0.7) { renamed(&original, writer) } else { original };
        Card::of(&renamed).introduce(writer);
        roughen(signature::surround(&renamed, writer), 0.04, writer)
    } else {
        if original.text().contains('\n') {
            thin(&mut card, writer);
        } else if writer.chance(0.75) {
            complete(&mut card, writer);
        }
        let &(layout, _, lower_case) = writer.pick(LAYOUTS, |entry| entry.1);
        roughen(lay_out(&card, layout, writer), lower_case, writer)
    };
    Example { id: example.id.clone(), source: example.source.clone(), ..passage.into_example() }
}

/// Drops some values, unless that would leave none.
fn thin(card: &mut Card, writer: &mut Writer) {
    let mut thinned = card.clone();
    if writer.chance(0.06) {
        thinned.name = Passage::default();
    }
    if writer.chance(0.2) {
        thinned.addresses.clear();
    }
    let loss = *writer.pick(&[0.0, 0.0, 0.2, 0.5], |_| 1);
    thinned.roles.retain(|_| !writer.chance(loss));
    thinned.channels.retain(|_| !writer.chance(loss));
    if writer.chance(0.08) {
        thinned.roles.clear();
    }
    if !thinned.is_empty() {
        *card = thinned;
    }
}

/// Makes a contact of a fragment, so that its value is seen among others.
fn complete(card: &mut Card, writer: &mut Writer) {
    if card.roles.is_empty() && writer.chance(0.5) {
        card.roles.push((Label::Company, writer.text("Company")));
    }
    if card.name.is_empty() && writer.chance(0.7) {
        card.name = writer.write("Name");
    }
    if card.is_business() && !card.name.is_empty() && writer.chance(0.5) {
        card.roles.insert(0, (Label::JobTitle, writer.text("Job")));
    }
    card.introduce(writer);
    for (label, rule) in [(Label::WorkPhone, "landline"), (Label::Email, "Email")] {
        if writer.chance(0.6) {
            card.channels.push((label, writer.text(rule)));
        }
    }
}

/// The same text about a person with an invented name, in sign-offs and e-mail addresses too.
fn renamed(original: &Passage, writer: &mut Writer) -> Passage {
    let swaps: Vec<(&str, String)> =
        [(Label::FirstName, "any_given"), (Label::LastName, "any_surname")]
            .into_iter()
            .filter_map(|(label, rule)| Some((original.value(label)?, writer.text(rule))))
            .filter(|(old, _)| old.chars().count() > 2 && old.is_ascii())
            .collect();
    original.map(|label, text| {
        swaps.iter().fold(text.to_string(), |text, (old, new)| match label {
            Label::FirstName | Label::LastName if text == *old => new.clone(),
            Label::None => replace_word(&text, old, new),
            Label::Email | Label::Web | Label::Im => text
                .replace(old, &Filter::Slug.apply(new))
                .replace(&old.to_lowercase(), &Filter::Slug.apply(new)),
            _ => text,
        })
    })
}

fn replace_word(text: &str, old: &str, new: &str) -> String {
    let is_gap = |c: char| !c.is_alphabetic();
    let pieces = text.split_inclusive(is_gap).map(|piece| match piece.trim_end_matches(is_gap) {
        word if word == old => piece.replacen(old, new, 1),
        _ => piece.into(),
    });
    pieces.collect()
}
