//! Writes a real contact out anew, so that the model meets real values in more layouts.

use fastrand::Rng;

use super::style::{Layout, add_typing_noise, lay_out};
use super::values::ContactValues;
use super::{printed, signature, tabular};
use crate::contact::{Example, Label};
use crate::synth::template::{Expander, Filter, SpannedText};

/// Each layout with its weight, and how likely it is to be all in lower case.
const LAYOUTS: &[(Layout, u32, f32)] = &[
    (signature::signature, 34, 0.01),
    (signature::plain, 12, 0.03),
    (signature::company_first, 14, 0.02),
    (signature::press, 7, 0.0),
    (signature::one_line, 14, 0.1),
    (signature::run_on, 9, 0.3),
    (printed::footer, 12, 0.0),
    (printed::scanned_card, 10, 0.0),
    (tabular::form, 6, 0.03),
    (tabular::row, 4, 0.03),
];

/// The values of `example` in another layout, or its layout with another name or other lines around
/// it. A bare name, company or address may gain invented values. `id` and `source` are kept.
pub fn relayout(example: &Example, rng: &mut Rng) -> Example {
    let original = SpannedText::of(example);
    let mut card = ContactValues::of(&original);
    if card.is_empty() {
        return example.clone();
    }
    let country = Expander::living_in("US", rng).text("relayout_countries");
    let expander = &mut Expander::living_in(&country, rng);
    let spanned = if original.text().contains('\n') && expander.chance(0.25) {
        let renamed = if expander.chance(0.7) { renamed(&original, expander) } else { original };
        ContactValues::of(&renamed).introduce(expander);
        add_typing_noise(signature::surround(&renamed, expander), 0.04, expander)
    } else {
        if original.text().contains('\n') {
            thin(&mut card, expander);
        } else if expander.chance(0.75) {
            complete(&mut card, expander);
        }
        let &(layout, _, lower_case) = expander.pick(LAYOUTS, |entry| entry.1);
        add_typing_noise(lay_out(&card, layout, expander), lower_case, expander)
    };
    Example { id: example.id.clone(), source: example.source.clone(), ..spanned.into_example() }
}

/// Drops some values, unless that would leave none.
fn thin(card: &mut ContactValues, expander: &mut Expander) {
    let mut thinned = card.clone();
    if expander.chance(0.06) {
        thinned.name = SpannedText::default();
    }
    if expander.chance(0.2) {
        thinned.addresses.clear();
    }
    let loss = *expander.pick(&[0.0, 0.0, 0.2, 0.5], |_| 1);
    thinned.roles.retain(|_| !expander.chance(loss));
    thinned.channels.retain(|_| !expander.chance(loss));
    if expander.chance(0.08) {
        thinned.roles.clear();
    }
    if thinned.roles.len() < card.roles.len() {
        thinned.promote_institute(expander);
    }
    if !thinned.is_empty() {
        *card = thinned;
    }
}

/// Makes a contact of a fragment, so that its value is seen among others.
fn complete(card: &mut ContactValues, expander: &mut Expander) {
    if card.roles.is_empty() && expander.chance(0.5) {
        card.roles.push((Label::Company, expander.text("Company")));
    }
    if card.name.is_empty() && expander.chance(0.7) {
        card.name = expander.write("Name");
    }
    if !card.roles.is_empty() && !card.name.is_empty() && expander.chance(0.5) {
        card.roles.insert(0, (Label::JobTitle, expander.text("Job")));
    }
    card.introduce(expander);
    for (label, rule) in [(Label::WorkPhone, "landline"), (Label::Email, "Email")] {
        if expander.chance(0.6) {
            card.channels.push((label, expander.text(rule)));
        }
    }
}

/// The same text about a person with an invented name, in sign-offs and e-mail addresses too.
fn renamed(original: &SpannedText, expander: &mut Expander) -> SpannedText {
    let swaps: Vec<(&str, String)> =
        [(Label::FirstName, "any_given"), (Label::LastName, "any_surname")]
            .into_iter()
            .filter_map(|(label, rule)| Some((original.value(label)?, expander.text(rule))))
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

pub fn replace_word(text: &str, old: &str, new: &str) -> String {
    let is_gap = |c: char| !c.is_alphabetic();
    let pieces = text.split_inclusive(is_gap).map(|piece| match piece.trim_end_matches(is_gap) {
        word if word == old => piece.replacen(old, new, 1),
        _ => piece.into(),
    });
    pieces.collect()
}
