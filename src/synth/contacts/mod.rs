//! Invented contacts, and new layouts of real ones, to train on.
//!
//! Real labelled contacts are few and mostly English. [`invent`] makes up contacts from many
//! countries in today's styles, [`relayout`] writes a real contact's values out anew, and [`remix`]
//! puts another's values in its layout. [`written_examples`] were invented one by one.
//!
//! | step | module |
//! | --- | --- |
//! | gather a contact's values | `values` |
//! | lay them out | `style`, `signature`, `channels`, `tabular`, `printed` |
//!
//! `training/conventions/README.md` describes the rules and how to add a country.

mod channels;
mod printed;
mod relayout;
mod remix;
mod signature;
mod style;
mod tabular;
#[cfg(test)]
mod tests;
mod values;
mod written;

pub use relayout::relayout;
pub use remix::remix;
pub use written::written_examples;

use crate::contact::Example;
use crate::synth::template::Expander;

/// Makes up one labelled contact. Its `source` is its style and its country: `press/GB`.
///
/// The same seed gives the same contacts. Each value is optional, so very rarely the text is empty.
pub fn invent(rng: &mut fastrand::Rng) -> Example {
    let mut expander = Expander::anywhere(rng);
    let style = expander.pick(style::STYLES, |style| style.weight);
    let spanned = style.invent(&mut expander);
    Example { source: format!("{}/{}", style.name, expander.country()), ..spanned.into_example() }
}
