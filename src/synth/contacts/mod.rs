//! Invented contacts, and new layouts of real ones, to train on.
//!
//! Real labelled signatures are few, old and mostly English. [`invent`] makes up contacts from
//! many countries in today's styles, and [`relayout`] writes a real contact's values out anew.
//!
//! | step | module |
//! | --- | --- |
//! | gather a contact's values | `values` |
//! | lay them out | `style`, `signature`, `channels`, `tabular` |
//!
//! `training/conventions/README.md` describes the rules and how to add a country.

mod channels;
mod relayout;
mod signature;
mod style;
mod tabular;
#[cfg(test)]
mod tests;
mod values;

pub use relayout::relayout;

use crate::contact::Example;
use crate::synth::template::Expander;

/// Makes up one labelled contact. Its `source` is its style and its country: `press/GB`.
///
/// The same seed gives the same contacts.
pub fn invent(rng: &mut fastrand::Rng) -> Example {
    let mut expander = Expander::anywhere(rng);
    let style = expander.pick(style::STYLES, |style| style.weight);
    let spanned = style.invent(&mut expander);
    Example { source: format!("{}/{}", style.name, expander.country()), ..spanned.into_example() }
}
