//! Holds rows back for a format whose heading is known only after the last contact.

use std::io::{self, BufRead, BufReader, BufWriter, Seek, Write};
use std::marker::PhantomData;

use serde::Serialize;
use serde::de::DeserializeOwned;
use tempfile::SpooledTempFile;

use super::explain_write;

/// How much stays in memory. The rest goes to a temporary file that has no name.
pub const IN_MEMORY_BYTES: usize = 4 << 20;

/// A queue that is filled once and then read once.
pub struct Spool<T> {
    lines: BufWriter<SpooledTempFile>,
    row: PhantomData<T>,
}

impl<T: Serialize + DeserializeOwned> Spool<T> {
    pub fn new() -> Spool<T> {
        Spool {
            lines: BufWriter::new(tempfile::spooled_tempfile(IN_MEMORY_BYTES)),
            row: PhantomData,
        }
    }

    pub fn push(&mut self, row: &T) -> io::Result<()> {
        writeln!(self.lines, "{}", serde_json::to_string(row)?).map_err(in_temporary_folder)
    }

    /// The rows, in the order in which they came.
    pub fn into_rows(self) -> io::Result<impl Iterator<Item = io::Result<T>>> {
        let mut file =
            self.lines.into_inner().map_err(|it| in_temporary_folder(it.into_error()))?;
        file.rewind()?;
        Ok(BufReader::new(file).lines().map(|line| Ok(serde_json::from_str(&line?)?)))
    }
}

fn in_temporary_folder(cause: io::Error) -> io::Error {
    explain_write(&std::env::temp_dir(), cause)
}
