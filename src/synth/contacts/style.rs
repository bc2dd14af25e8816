//! The styles of invented contact: how common each is, what it holds and how it is laid out.

use super::values::{ContactValues, FieldRates};
use super::{printed, signature, tabular};
use crate::contact::Label;
use crate::synth::template::{Expander, SpannedText};

pub type Layout = fn(&ContactValues, &mut Expander) -> SpannedText;

pub struct Style {
    pub name: &'static str,
    pub weight: u32,
    /// Without a card and a layout, the style is the rule of its name.
    card: Option<(FieldRates, Layout)>,
    /// How likely it is to be all in lower case.
    lower_case: f32,
}

const WORK: FieldRates = FieldRates {
    name: 1.0,
    job: 0.88,
    company: 0.85,
    address: 0.5,
    phone: 0.95,
    email: 0.6,
    web: 0.5,
};
const PRESS: FieldRates =
    FieldRates { name: 0.93, job: 0.5, company: 0.65, address: 0.08, ..BRIEF };
const BRIEF: FieldRates =
    FieldRates { job: 0.45, company: 0.6, address: 0.35, email: 0.8, web: 0.1, ..WORK };
const SLIM: FieldRates =
    FieldRates { job: 0.7, company: 0.7, address: 0.1, phone: 0.3, email: 0.2, ..BRIEF };
const HOME: FieldRates =
    FieldRates { job: 0.0, company: 0.0, address: 0.45, email: 0.55, web: 0.12, ..WORK };
const CARD: FieldRates = FieldRates { job: 0.7, company: 1.0, address: 0.75, ..WORK };
const LISTING: FieldRates = FieldRates { name: 0.0, job: 0.0, address: 0.85, email: 0.4, ..CARD };
const FOOTER: FieldRates = FieldRates { company: 0.7, email: 0.65, web: 0.15, ..LISTING };
const POST: FieldRates =
    FieldRates { company: 0.25, address: 1.0, phone: 0.2, email: 0.05, web: 0.0, ..HOME };

const fn laid_out(
    name: &'static str,
    weight: u32,
    rates: FieldRates,
    layout: Layout,
    lower_case: f32,
) -> Style {
    Style { name, weight, card: Some((rates, layout)), lower_case }
}

const fn worded(name: &'static str, weight: u32, lower_case: f32) -> Style {
    Style { name, weight, card: None, lower_case }
}

pub const STYLES: &[Style] = &[
    laid_out("signature", 330, WORK, signature::signature, 0.008),
    laid_out("short_signature", 45, SLIM, signature::signature, 0.02),
    laid_out("personal_signature", 35, HOME, signature::signature, 0.05),
    laid_out("card", 70, WORK, signature::plain, 0.02),
    laid_out("press", 90, PRESS, signature::press, 0.0),
    laid_out("company_first", 55, CARD, signature::company_first, 0.02),
    laid_out("listing", 30, LISTING, signature::company_first, 0.03),
    laid_out("listing_line", 12, LISTING, signature::one_line, 0.08),
    laid_out("envelope", 30, POST, signature::plain, 0.08),
    laid_out("one_line", 55, BRIEF, signature::one_line, 0.08),
    laid_out("personal_line", 25, HOME, signature::one_line, 0.15),
    laid_out("run_on", 30, BRIEF, signature::run_on, 0.3),
    laid_out("personal_run_on", 22, HOME, signature::run_on, 0.35),
    laid_out("form", 28, BRIEF, tabular::form, 0.03),
    laid_out("personal_form", 10, HOME, tabular::form, 0.03),
    laid_out("row", 22, BRIEF, tabular::row, 0.03),
    laid_out("footer", 130, FOOTER, printed::footer, 0.0),
    laid_out("page_contact", 25, CARD, printed::footer, 0.0),
    laid_out("scanned_card", 60, CARD, printed::scanned_card, 0.0),
    worded("legal_sentence", 22, 0.0),
    worded("author_note", 14, 0.0),
    worded("coded_address", 22, 0.7),
    worded("profile_top", 20, 0.0),
    worded("map_listing", 20, 0.0),
    worded("calendar_invitation", 14, 0.0),
    worded("chat_message", 14, 0.05),
    worded("sentence", 70, 0.25),
    worded("bare_name", 18, 0.12),
    worded("bare_company", 6, 0.12),
    worded("bare_address", 45, 0.35),
];

impl Style {
    pub fn invent(&self, expander: &mut Expander) -> SpannedText {
        expander.add_trait(self.name);
        let spanned = match self.card {
            Some((rates, layout)) => {
                lay_out(&ContactValues::invent(rates, expander), layout, expander)
            }
            None => merged(expander.write(self.name), expander),
        };
        add_typing_noise(in_own_digits(spanned, expander), self.lower_case, expander)
    }
}

/// Writes numbers and addresses in the digits that start at the rule `zero`, where there is one.
fn in_own_digits(spanned: SpannedText, expander: &mut Expander) -> SpannedText {
    let Some(zero) = expander.text("zero").chars().next() else { return spanned };
    let own = |c: char| char::from_u32(u32::from(zero) + c.to_digit(10)?);
    spanned.map(|label, text| match label.is_phone() || label.is_address() {
        true => text.chars().map(|c| own(c).unwrap_or(c)).collect(),
        false => text.into(),
    })
}

/// Lays a card out, and mends the labels of values that have come to share a line.
pub fn lay_out(card: &ContactValues, layout: Layout, expander: &mut Expander) -> SpannedText {
    card.introduce(expander);
    merged(layout(card, expander), expander)
}

fn merged(mut spanned: SpannedText, expander: &Expander) -> SpannedText {
    spanned.merge_neighbours(|department| expander.mentions("unit_stem", department));
    spanned
}

/// Changes case and white space as typists and mail programs do.
pub fn add_typing_noise(
    mut spanned: SpannedText,
    lower_case: f32,
    expander: &mut Expander,
) -> SpannedText {
    if expander.chance(lower_case) {
        spanned = spanned.map(|_, text| text.to_lowercase());
    } else if expander.chance(0.14) {
        let capitalised: fn(Label) -> bool = match expander.rng.u8(..14) {
            0 => |_| true,
            1..3 => |label| !matches!(label, Label::Email | Label::Web | Label::Im | Label::None),
            3..7 => Label::is_name,
            7..10 => |label| label == Label::Company,
            10 => |label| label == Label::JobTitle,
            11 => |label| label.is_name() || label == Label::JobTitle,
            12 => |label| matches!(label, Label::City | Label::Country),
            _ => Label::is_address,
        };
        spanned = spanned
            .map(|label, text| if capitalised(label) { text.to_uppercase() } else { text.into() });
    }
    if expander.chance(0.14) {
        spanned = spanned.replace("\n", &expander.text("odd_line_end"));
    }
    spanned
}
