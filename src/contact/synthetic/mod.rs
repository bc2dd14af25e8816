//! Invented contacts, and new layouts of real ones, to train on.
//!
//! Real labelled signatures are few, old and mostly English. [`invent`] makes up contacts from
//! many countries in today's styles, and [`relayout`] writes a real contact's values out anew.
//!
//! | step | module |
//! | --- | --- |
//! | read the wording in `training/conventions` and the word pools | `conventions`, `template`, `pools` |
//! | expand a rule for one person, into labelled text | `writer`, `filter`, `passage` |
//! | gather a contact's values | `card` |
//! | lay them out | `style`, `signature`, `channels`, `tabular` |
//!
//! `training/conventions/README.md` describes the rules and how to add a country.

mod card;
mod channels;
mod conventions;
mod filter;
mod passage;
mod pools;
mod relayout;
mod signature;
mod style;
mod tabular;
mod template;
#[cfg(test)]
mod tests;
mod writer;

pub use relayout::relayout;

use super::Example;
use writer::Writer;

/// Makes up one labelled contact. Its `source` is its style and its country: `press/GB`.
///
/// The same seed gives the same contacts.
pub fn invent(rng: &mut fastrand::Rng) -> Example {
    let mut writer = Writer::anywhere(rng);
    let style = writer.pick(style::STYLES, |style| style.weight);
    let passage = style.invent(&mut writer);
    Example { source: format!("{}/{}", style.name, writer.country()), ..passage.into_example() }
}
