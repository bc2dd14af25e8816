//! Invented documents to train on, since the labelled ones are few, old and all fixed-width.
//!
//! | part | module |
//! | --- | --- |
//! | words, phrases and chance, from `training/conventions/tables.txt` | `builder` |
//! | what is no table: prose, lists, signatures, diagrams | `prose` |
//! | tables of figures | `report` |
//! | tables of people and of words, in every layout | `directory`, `listing` |
//! | a labelled text in another style, or among other prose | `variation` |

mod builder;
mod directory;
mod listing;
mod prose;
mod report;
mod variation;

use fastrand::Rng;
pub use variation::{transplant, vary};

use crate::tables::LabelledLines;
use builder::DocumentBuilder;

/// Makes up a document with any number of tables. The same seed gives the same documents.
pub fn invent_document(rng: &mut Rng) -> LabelledLines {
    let mut builder = DocumentBuilder::new(rng);
    match builder.rng.usize(..10) {
        0..4 => report_with_prose(&mut builder),
        4..8 => directory_with_prose(&mut builder),
        _ => prose::message(&mut builder),
    }
    builder.page
}

fn report_with_prose(builder: &mut DocumentBuilder) {
    for _ in 0..builder.rng.usize(1..=2) {
        for _ in 0..builder.rng.usize(..4) {
            prose::block(builder);
        }
        if builder.chance(0.75) {
            report::write(builder)
        } else {
            listing::write_terms(builder)
        }
        builder.blanks(1..=3);
    }
    for _ in 0..builder.rng.usize(..3) {
        prose::block(builder);
    }
}

fn directory_with_prose(builder: &mut DocumentBuilder) {
    let is_bare = builder.chance(0.4);
    for _ in 0..if is_bare { 0 } else { builder.rng.usize(..3) } {
        prose::block(builder);
    }
    directory::write(builder);
    if !is_bare {
        builder.blanks(1..=2);
        if builder.chance(0.3) { prose::signature(builder) } else { prose::block(builder) }
    }
}
