//! A ZIP archive that is known to unpack within the limits.

use std::io::{self, Cursor, Read};

use zip::ZipArchive;

use super::damaged;
use crate::Result;
use crate::input::decode;
use crate::input::limits::{MAX_UNPACKED_BYTES, too_large};

pub struct Archive<'a>(ZipArchive<Cursor<&'a [u8]>>);

impl<'a> Archive<'a> {
    /// Unpacks every file once to measure it, because the sizes that an archive states may be false.
    pub fn open(bytes: &'a [u8]) -> Result<Archive<'a>> {
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut room = MAX_UNPACKED_BYTES as u64;
        for index in 0..archive.len() {
            let file = archive.by_index(index).map_err(damaged)?;
            let size = io::copy(&mut file.take(room + 1), &mut io::sink()).map_err(damaged)?;
            room = room
                .checked_sub(size)
                .ok_or_else(|| too_large("the unpacked file", MAX_UNPACKED_BYTES))?;
        }
        Ok(Archive(archive))
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.index_for_name(name).is_some()
    }

    /// The names of its files, sorted.
    pub fn names(&self) -> Vec<String> {
        let mut names: Vec<String> = self.0.file_names().flatten().map(String::from).collect();
        names.sort();
        names
    }

    /// The text of a file, if there is one of this name.
    pub fn text(&mut self, name: &str) -> Result<Option<String>> {
        let Ok(mut file) = self.0.by_name(name) else { return Ok(None) };
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).map_err(damaged)?;
        Ok(Some(decode(&bytes, None)?.text.into_owned()))
    }
}
