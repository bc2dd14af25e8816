//! Reads a whole file as text, for the commands that look for no contacts in it.

use std::path::Path;

use super::decode::{Encoding, decode};
use super::event::Place;
use super::format::Format;
use super::html;
use super::limits::checked_lines;
use super::stream::Stream;
use crate::Result;
use crate::text::text_of;

/// A whole file as text.
pub struct TextFile {
    pub text: String,
    pub format: Format,
    /// How to name the file in a message.
    pub name: String,
    /// What to tell the user, if its encoding had to be guessed.
    pub warning: Option<String>,
}

impl TextFile {
    /// Reads a file, or `-` as standard input. What is not given is detected.
    pub fn read(
        path: &Path,
        format: Option<Format>,
        encoding: Option<Encoding>,
    ) -> Result<TextFile> {
        let name = Place::of(path).to_string();
        let read = || {
            let bytes = Stream::open(path)?.read_rest()?;
            let format = format.or_else(|| Format::of_path(path));
            let is_html = format.unwrap_or_else(|| Format::of_start(&bytes)) == Format::Html;
            let declared = || html::declared_encoding(&bytes).filter(|_| is_html);
            let decoded = decode(&bytes, encoding.or_else(declared))?;
            Ok(TextFile {
                format: format.unwrap_or_else(|| Format::of_start(decoded.text.as_bytes())),
                text: decoded.text.into_owned(),
                name: name.clone(),
                warning: decoded.warning.map(|warning| format!("{name}: {warning}")),
            })
        };
        read().map_err(|error: crate::Error| error.at(&name))
    }

    /// Its text as a model of sections reads it. The headings of HTML become `#` lines.
    pub fn page(&self) -> Result<String> {
        let outline =
            (self.format == Format::Html).then(|| html::outline_of(&self.text)).transpose()?;
        Ok(text_of(&checked_lines(outline.as_ref().unwrap_or(&self.text))?))
    }
}
