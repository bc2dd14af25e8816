//! An open input, read by lines or whole, in bounded memory.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;
use std::sync::LazyLock;

use regex::bytes::Regex;

use super::event::unreadable;
use super::format::SNIFFED_BYTES;
use super::limits::{MAX_ITEM_BYTES, too_large};
use crate::Result;

/// The read buffer is large enough to show the format, and to make few system calls on a mailbox.
const BUFFER: usize = 1 << 19;
/// A file may be longer than its reported size, as those in `/proc` are.
const MIN_BUFFER: usize = 4096;

/// A file or standard input.
pub struct Stream {
    reader: BufReader<Box<dyn Read + Send>>,
    /// Whether reading to its end could wait for ever.
    pub is_pipe: bool,
    pub bytes_read: u64,
    pub lines_read: usize,
}

impl Stream {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Stream> {
        if path == Path::new("-") {
            return Ok(Stream::new(io::stdin(), true, BUFFER));
        }
        let file = File::open(path).map_err(|cause| unreadable(&cause))?;
        let size =
            file.metadata().ok().filter(|metadata| metadata.is_file()).map(|file| file.len());
        let buffer = size.map_or(BUFFER, |size| (size as usize).clamp(MIN_BUFFER, BUFFER));
        Ok(Stream::new(file, size.is_none(), buffer))
    }

    pub fn of_bytes(bytes: Vec<u8>) -> Stream {
        let buffer = bytes.len().clamp(1, BUFFER);
        Stream::new(Cursor::new(bytes), false, buffer)
    }

    fn new(reader: impl Read + Send + 'static, is_pipe: bool, buffer: usize) -> Stream {
        let reader = BufReader::with_capacity(buffer, Box::new(reader) as Box<dyn Read + Send>);
        Stream { reader, is_pipe, bytes_read: 0, lines_read: 0 }
    }

    /// The bytes that have arrived and are not yet read. It waits for the first.
    pub fn peek(&mut self) -> Result<&[u8]> {
        self.reader.fill_buf().map_err(|cause| unreadable(&cause))
    }

    /// Waits until [`Stream::peek`] can show enough to tell the format by.
    pub fn fill_sniff_buffer(&mut self) -> Result<()> {
        let mut start = Vec::new();
        let mut bounded = self.reader.by_ref().take(SNIFFED_BYTES as u64);
        let length = bounded.read_to_end(&mut start).map_err(|cause| unreadable(&cause))?;
        let rest = std::mem::replace(self, Stream::of_bytes(Vec::new())).reader;
        // A terminal that has ended would be waited for again.
        let rest = rest.take(if length < SNIFFED_BYTES { 0 } else { u64::MAX });
        *self = Stream::new(Cursor::new(start).chain(rest), true, BUFFER);
        Ok(())
    }

    /// Gives line feeds to an input whose lines end in carriage returns alone.
    pub fn convert_lone_carriage_returns(&mut self) -> Result<()> {
        let start = self.peek()?;
        if start.contains(&b'\r') && !start.contains(&b'\n') {
            let bytes = normalize_line_ends(&self.read_rest()?).into_owned();
            self.replace_rest(bytes);
        }
        Ok(())
    }

    /// Whether a whole line can be read without waiting.
    pub fn has_line_ready(&self) -> bool {
        !self.is_pipe || self.reader.buffer().contains(&b'\n')
    }

    /// Sets `line` to the next one, with its end. It is empty at the end of the input. Of a line
    /// over the limit, it keeps one byte more than the limit.
    pub fn read_line(&mut self, line: &mut Vec<u8>) -> Result<()> {
        line.clear();
        let mut bounded = self.reader.by_ref().take(MAX_ITEM_BYTES as u64 + 1);
        let mut length = bounded.read_until(b'\n', line).map_err(|cause| unreadable(&cause))?;
        if length > MAX_ITEM_BYTES && !line.ends_with(b"\n") {
            length += self.reader.skip_until(b'\n').map_err(|cause| unreadable(&cause))?;
        }
        self.bytes_read += length as u64;
        self.lines_read += 1;
        Ok(())
    }

    /// Reads to the end, and fails if that is over [`MAX_ITEM_BYTES`].
    pub fn read_rest(&mut self) -> Result<Vec<u8>> {
        self.read_rest_within(MAX_ITEM_BYTES)
    }

    /// Reads to the end, and fails if that is over `limit` bytes.
    pub fn read_rest_within(&mut self, limit: usize) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let mut bounded = self.reader.by_ref().take(limit as u64 + 1);
        bounded.read_to_end(&mut bytes).map_err(|cause| unreadable(&cause))?;
        self.bytes_read += bytes.len() as u64;
        if bytes.len() > limit { Err(too_large("the input", limit)) } else { Ok(bytes) }
    }

    /// Goes on with `bytes` in place of what was left.
    pub fn replace_rest(&mut self, bytes: Vec<u8>) {
        *self = Stream { lines_read: self.lines_read, ..Stream::of_bytes(bytes) };
    }
}

/// Converts lone and doubled carriage returns to line feeds. The mail parser knows only LF and CRLF.
pub fn normalize_line_ends(raw: &[u8]) -> Cow<'_, [u8]> {
    static END: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"\r\r?\n|\r").expect("it is valid"));
    match raw.iter().position(|byte| b"\r\n".contains(byte)).map(|end| &raw[end..]) {
        None | Some([b'\n', ..] | [b'\r', b'\n', ..]) => Cow::Borrowed(raw),
        Some([b'\r', b'\r', next, ..]) if *next != b'\n' => {
            let doubled = Regex::new(r"\r\r?").expect("it is valid");
            doubled.replace_all(raw, b"\n")
        }
        Some(_) => END.replace_all(raw, b"\n"),
    }
}
