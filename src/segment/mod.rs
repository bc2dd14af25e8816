//! Decides where contacts begin and end, and gives a [`Draft`] for each.
//!
//! [`read_paste`] takes a text, and [`Intake::read`] takes files, folders and standard input.
//!
//! | step | module |
//! | --- | --- |
//! | read the inputs in order, an item or a message at a time | `batches`, `item`, `message` |
//! | take what a source states | `address_book`, `sheets` |
//! | take one text through the steps below | `finder` |
//! | read a list of recipients, which needs no model | `recipients` |
//! | find a line's phones, e-mail addresses and names | `details`, `names` |
//! | propose the rows of tables and the owners under headings | `directory`, `headed` |
//! | choose among all proposals by one learnt score | `cut` |
//! | write each contact's text, and tell whose signature it is | `drafts`, `far_names`, `checking`, `thread` |
//! | keep each person once | `identity`, `people` |
//! | list the details that reached no contact | `leftovers` |

mod address_book;
mod batches;
mod checking;
pub(crate) mod cut;
pub(crate) mod details;
mod directory;
mod drafts;
mod far_names;
mod finder;
mod headed;
pub mod identity;
mod item;
mod leftovers;
mod message;
pub(crate) mod names;
pub(crate) mod people;
mod recipients;
mod sheets;
mod thread;

use std::path::PathBuf;

pub use batches::Batches;
pub use cut::CutModel;
pub use finder::{Finder, Findings};
pub use names::second_name;

use crate::Result;
use crate::contact::Draft;
use crate::input::{Encoding, Event, Format, Leftover, STANDARD_INPUT};

/// What to tell the user when a text gives no draft.
pub const NO_CONTACT: &str = "no contact was found. If there is one, give just its lines.";

/// What to tell the user when repeats of people have been folded, if any were.
fn folded_remark(folded: usize) -> Option<String> {
    match folded {
        0 => None,
        1 => Some("1 repeat was folded into a person already found.".into()),
        _ => Some(format!("{folded} repeats were folded into people already found.")),
    }
}

/// What a paste holds.
#[derive(Debug, Clone, Default)]
pub struct PasteContents {
    pub drafts: Vec<Draft>,
    pub leftovers: Vec<Leftover>,
    /// What to tell the user, such as that one card of several could not be read.
    pub remarks: Vec<String>,
}

/// Reads a paste: one contact, several, a message with or without its headers, HTML, vCards or the
/// rows of a sheet. It fails only if nothing of it could be read.
///
/// A paste that is one contact comes back whole. One without any gives none: see [`NO_CONTACT`].
pub fn read_paste(paste: &str) -> Result<PasteContents> {
    let (mut contents, mut first_failure) = (PasteContents::default(), None);
    if paste.trim().is_empty() {
        return Ok(contents);
    }
    let without_file = |message: String| {
        let rest = message.strip_prefix(STANDARD_INPUT).unwrap_or(&message);
        match rest.strip_prefix(':') {
            Some(rest) if !rest.starts_with(' ') => format!("line {rest}"),
            _ => rest.trim_start_matches([':', ' ']).to_string(),
        }
    };
    for event in Intake::default().read_bytes(paste.as_bytes())? {
        match event {
            Event::Contact(found) => contents.drafts.push(found.draft),
            Event::Leftover(_, leftover) => contents.leftovers.push(leftover),
            Event::Failure(failure) => {
                contents.remarks.push(without_file(failure.to_string()));
                first_failure = first_failure.or(Some(failure.cause));
            }
            Event::Remark(remark) if remark.ends_with(NO_CONTACT) => {}
            Event::Remark(remark) => contents.remarks.push(without_file(remark)),
        }
    }
    first_failure.filter(|_| contents.drafts.is_empty()).map_or(Ok(contents), Err)
}

/// The drafts of [`read_paste`].
pub fn drafts_from_paste(paste: &str) -> Result<Vec<Draft>> {
    Ok(read_paste(paste)?.drafts)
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
