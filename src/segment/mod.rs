//! Decides where contacts begin and end, and gives a [`Draft`] for each.
//!
//! [`drafts_from_paste`] takes a text, and [`Intake::read`] takes files, folders and standard input.
//!
//! | step | module |
//! | --- | --- |
//! | read the inputs in order, an item or a message at a time | `batches`, `item`, `message` |
//! | choose a method | `method` |
//! | cut a table, a headed page, or a message or list | `directory`, `headed`, `outline`, `joining` |
//! | keep each person once | `people` |

mod batches;
mod details;
mod directory;
mod headed;
pub mod identity;
mod item;
mod joining;
mod message;
mod method;
mod names;
mod outline;
mod people;

use std::path::PathBuf;

pub use batches::Batches;
pub use method::Finder;
pub use names::second_name;

use crate::Result;
use crate::contact::Draft;
use crate::input::{Encoding, Event, Format};

/// What to tell the user when a text gives no draft.
pub const NO_CONTACT: &str = "no contact was found. If there is one, give just its lines.";

/// The contacts in a paste: one contact, several, a message with or without its headers, or HTML.
///
/// A paste that is one contact comes back whole. One without any gives none: see [`NO_CONTACT`].
pub fn drafts_from_paste(paste: &str) -> Result<Vec<Draft>> {
    if paste.trim().is_empty() {
        return Ok(Vec::new());
    }
    let (mut drafts, mut first_failure) = (Vec::new(), None);
    for event in Intake::default().read_bytes(paste.as_bytes())? {
        match event {
            Event::Contact(found) => drafts.push(found.draft),
            Event::Failure(failure) => first_failure = first_failure.or(Some(failure.cause)),
            Event::Remark(_) => {}
        }
    }
    first_failure.filter(|_| drafts.is_empty()).map_or(Ok(drafts), Err)
}

/// How to read inputs. By default everything is detected, and the shipped models are used.
#[derive(Debug, Clone, Default)]
pub struct Intake {
    pub format: Option<Format>,
    pub encoding: Option<Encoding>,
    /// The headings or numbers of the columns of a CSV file that hold the contacts' text.
    pub columns: Vec<String>,
    pub finder: Finder,
}

impl Intake {
    /// Reads files and folders, and `-` as standard input. Flatten it for single events.
    pub fn read(&self, paths: &[PathBuf]) -> Batches<'_> {
        Batches::new(self, paths)
    }

    /// Reads the bytes of one input.
    pub fn read_bytes(&self, bytes: &[u8]) -> Result<Vec<Event>> {
        Ok(Batches::of_bytes(self, bytes)?.flatten().collect())
    }
}
