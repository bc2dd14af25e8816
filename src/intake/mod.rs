//! From what people paste or point at to [`Draft`]s, one for each contact.
//!
//! [`drafts_from_paste`] takes a text, and [`Intake::read`] takes files, folders and standard input.
//!
//! | step | module |
//! | --- | --- |
//! | list the files, open each and tell its [`Format`] | `folder`, `stream`, `format`, `batches` |
//! | cut it into items | `mbox`, `jsonl`, `sheet` |
//! | turn an item's bytes into text | `item`, `decode`, `message`, [`html`], `clean` |
//! | choose a method, and find the contacts | `method`, `directory`, `headed`, [`mail`] |
//! | keep each person once | `people` |
//! | read a page to annotate, its XML and its DTD | `page` |
//! | read a whole file as text | `text_file` |

mod batches;
mod clean;
mod decode;
mod directory;
mod event;
mod folder;
mod format;
mod headed;
pub mod html;
mod item;
mod jsonl;
pub mod limits;
pub mod mail;
mod mbox;
mod measure;
mod message;
mod method;
mod page;
mod people;
mod sheet;
mod stream;
mod text_file;

use std::path::PathBuf;

pub use batches::Batches;
pub use decode::{Decoded, Encoding, decode};
pub use directory::Source;
pub use event::{Event, Failure, Found, Place};
pub use format::Format;
pub use measure::{MailFigures, measure_mail};
pub use method::Finder;
pub use page::{leaves_of, read_xml};
pub use text_file::TextFile;

use crate::Result;
use crate::contact::Draft;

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
