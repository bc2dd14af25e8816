//! What reading yields: contacts, leftovers, failures and remarks, each with its place.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::contact::{Draft, Extra, Label, Parse};
use crate::{Error, ErrorKind};

/// How messages name the file `-`.
pub const STANDARD_INPUT: &str = "standard input";

/// One outcome of reading.
#[derive(Debug, Clone)]
pub enum Event {
    Contact(Box<Found>),
    /// A detail of the input that reached no contact.
    Leftover(Place, Leftover),
    /// A file, a message or a line could not be read. The rest goes on.
    Failure(Failure),
    /// Something for the user to know that is no failure: no contact was found, or an encoding
    /// was guessed. It starts with its place.
    Remark(String),
}

impl Event {
    pub fn contact(&self) -> Option<&Found> {
        if let Event::Contact(found) = self { Some(found) } else { None }
    }

    pub(crate) fn contact_mut(&mut self) -> Option<&mut Found> {
        if let Event::Contact(found) = self { Some(found) } else { None }
    }
}

/// A contact, and where it came from.
#[derive(Debug, Clone)]
pub struct Found {
    pub draft: Draft,
    /// What the intake's parser made of the draft, if finding it took a parse. It saves another.
    pub parse: Option<Parse>,
    pub place: Place,
    /// For a line of JSON, its `id`, which is null if it had none.
    pub id: Option<Value>,
    /// For a contact from mail, when that was sent, in seconds since 1970.
    pub(crate) sent: Option<i64>,
    /// For a row of a sheet, the headings of the columns that pass through, which all differ.
    /// The cells that are not empty are among the draft's extras.
    pub columns: Arc<[String]>,
}

/// A phone number or an e-mail address that is in no contact.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Leftover {
    pub label: Label,
    pub value: String,
    /// The line on which it stands.
    pub context: String,
}

/// An error, and where it arose.
#[derive(Debug, Clone)]
pub struct Failure {
    pub cause: Error,
    pub place: Place,
    /// As in [`Found`].
    pub id: Option<Value>,
}

/// A file, and perhaps a line or a message in it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Place {
    /// `-` is standard input.
    pub file: Arc<Path>,
    pub line: Option<usize>,
    /// Which message of an mbox, from 1.
    pub message: Option<usize>,
    /// Which sheet of a workbook that has several. The line is then a row of it.
    pub sheet: Option<Arc<str>>,
}

impl Place {
    pub(crate) fn of(file: &Path) -> Place {
        Place { file: file.into(), line: None, message: None, sheet: None }
    }

    pub(crate) fn at_line(&self, line: usize) -> Place {
        Place { line: Some(line), ..self.clone() }
    }

    pub(crate) fn found(&self, draft: Draft) -> Found {
        Found {
            draft,
            parse: None,
            place: self.clone(),
            id: None,
            sent: None,
            columns: Arc::default(),
        }
    }

    /// The contact of a row, with the row's other cells under their headings.
    pub(crate) fn found_in_row(&self, mut draft: Draft, cells: Vec<(String, String)>) -> Found {
        let columns = cells.iter().map(|(heading, _)| heading.clone()).collect();
        let filled = cells.into_iter().filter(|(_, cell)| !cell.is_empty());
        draft.extras.extend(filled.map(|(heading, cell)| Extra::new(heading, cell)));
        Found { columns, ..self.found(draft) }
    }

    pub(crate) fn failure(&self, cause: Error) -> Event {
        Event::Failure(Failure { cause, place: self.clone(), id: None })
    }

    pub(crate) fn remark(&self, remark: &str) -> Event {
        Event::Remark(format!("{self}: {remark}"))
    }
}

impl From<Found> for Event {
    fn from(found: Found) -> Event {
        Event::Contact(Box::new(found))
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.file.to_str() {
            Some("-") => f.write_str(STANDARD_INPUT)?,
            _ => write!(f, "{}", self.file.display())?,
        }
        self.line.iter().try_for_each(|line| write!(f, ":{line}"))?;
        self.sheet.iter().try_for_each(|sheet| write!(f, " (sheet {sheet})"))?;
        self.message.iter().try_for_each(|message| write!(f, " (message {message})"))
    }
}

impl fmt::Display for Leftover {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} is in no contact", self.value)?;
        match self.context.trim() {
            context if context.is_empty() || context == self.value => f.write_str("."),
            context => write!(f, ". Its line is: {context}"),
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.place, self.cause)
    }
}

/// The error for a file that the system would not open or read.
pub(super) fn unreadable(cause: &std::io::Error) -> Error {
    Error::of_kind(
        ErrorKind::Io,
        format!("cannot read it: {cause}. Check the path and its permissions."),
    )
}
