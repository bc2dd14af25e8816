//! Invented documents to train on, since the labelled ones are few, old and all fixed-width.
//!
//! | part | module |
//! | --- | --- |
//! | words, phrases and chance, from `training/tables/words.txt` | `pen` |
//! | what is no table: prose, lists, signatures, diagrams | `prose` |
//! | tables of figures | `report` |
//! | tables of people and of words, in every layout | `directory`, `listing` |
//! | a labelled text in another style, or among other prose | `variation` |

mod directory;
mod listing;
mod pen;
mod prose;
mod report;
mod variation;

use fastrand::Rng;
pub use variation::{transplant, vary};

use crate::tables::LabelledLines;
use pen::Pen;

/// Makes up a document with any number of tables. The same seed gives the same documents.
pub fn invent_document(rng: &mut Rng) -> LabelledLines {
    let mut pen = Pen::new(rng);
    match pen.rng.usize(..10) {
        0..4 => report_with_prose(&mut pen),
        4..8 => directory_with_prose(&mut pen),
        _ => prose::message(&mut pen),
    }
    pen.page
}

fn report_with_prose(pen: &mut Pen) {
    for _ in 0..pen.rng.usize(1..=2) {
        for _ in 0..pen.rng.usize(..4) {
            prose::block(pen);
        }
        if pen.chance(0.75) {
            report::write(pen)
        } else {
            listing::write_terms(pen)
        }
        pen.blanks(1..=3);
    }
    for _ in 0..pen.rng.usize(..3) {
        prose::block(pen);
    }
}

fn directory_with_prose(pen: &mut Pen) {
    let is_bare = pen.chance(0.4);
    for _ in 0..if is_bare { 0 } else { pen.rng.usize(..3) } {
        prose::block(pen);
    }
    directory::write(pen);
    if !is_bare {
        pen.blanks(1..=2);
        if pen.chance(0.3) { prose::signature(pen) } else { prose::block(pen) }
    }
}
