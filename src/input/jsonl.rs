//! Reads JSON Lines, in which each line is one contact with its pins.

use serde::Deserialize;
use serde_json::Value;

use super::decode::{Encoding, decode};
use super::event::{Event, Failure, Found, Place};
use super::limits::{MAX_ITEM_BYTES, too_large};
use super::stream::Stream;
use crate::contact::{Draft, Pin};
use crate::{Error, Result};

/// The most lines that are handed on at a time, which bounds the memory.
const BATCH: usize = 512;

#[derive(Deserialize)]
struct Request {
    #[serde(default)]
    id: Value,
    text: String,
    #[serde(default)]
    pins: Vec<Pin>,
}

/// Reads lines, and remembers what is known of their encoding.
pub struct Jsonl {
    /// The encoding that the user named, unless the stream has been decoded already.
    encoding: Option<Encoding>,
    /// Whether a character beyond ASCII has shown what the encoding is.
    is_encoding_known: bool,
}

impl Jsonl {
    pub fn new(encoding: Option<Encoding>) -> Jsonl {
        Jsonl { encoding, is_encoding_known: encoding.is_some() }
    }

    /// The lines that have arrived, so that a program which sends one and waits gets its answer.
    /// There are none at the end of the input.
    pub fn next_batch(&mut self, stream: &mut Stream, file: &Place) -> Result<Vec<Event>> {
        let (mut events, mut line, mut bytes) = (Vec::new(), Vec::new(), 0);
        while events.is_empty()
            || events.len() < BATCH && bytes < MAX_ITEM_BYTES && stream.has_line_ready()
        {
            stream.read_line(&mut line)?;
            if line.is_empty() {
                break;
            }
            bytes += line.len();
            if !self.is_encoding_known && !line.is_ascii() {
                self.is_encoding_known = true;
                if str::from_utf8(&line).is_err() && !stream.is_pipe {
                    events.extend(decode_rest(stream, &line)?.map(|warning| file.remark(&warning)));
                    continue;
                }
            }
            // JSON cannot hold a carriage return, so it is a line end.
            let parts = line.split(|&byte| byte == b'\r');
            let parts = parts.map(|part| part.strip_prefix("\u{feff}".as_bytes()).unwrap_or(part));
            for (at, part) in parts.filter(|part| !part.trim_ascii().is_empty()).enumerate() {
                stream.lines_read += at.min(1);
                events.push(self.event(part, file.at_line(stream.lines_read)));
            }
        }
        Ok(events)
    }

    fn event(&self, line: &[u8], place: Place) -> Event {
        match self.request(line) {
            Ok(Request { id, text, pins }) => {
                Found { id: Some(id), ..place.found(Draft { pins, ..Draft::new(text) }) }.into()
            }
            Err(cause) => {
                let request = serde_json::from_str::<Value>(&String::from_utf8_lossy(line));
                let id = request.ok().and_then(|request| request.get("id").cloned());
                Event::Failure(Failure { cause, place, id: Some(id.unwrap_or_default()) })
            }
        }
    }

    fn request(&self, line: &[u8]) -> Result<Request> {
        if line.len() > MAX_ITEM_BYTES {
            return Err(too_large("the line", MAX_ITEM_BYTES));
        }
        let text = match self.encoding {
            Some(_) => decode(line, self.encoding)?.text,
            None => str::from_utf8(line).map(Into::into).map_err(|_| {
                Error::new("the line is not UTF-8. Name its encoding with --encoding.")
            })?,
        };
        serde_json::from_str(&text).map_err(|cause| {
            let cause = cause.to_string().replace(" at line 1 column", " at column");
            Error::new(format!("{cause}. Each line must be JSON like {{\"text\":\"Ann Lee\"}}."))
        })
    }
}

/// Converts the rest of a file to UTF-8, starting with `line`. If no single encoding fits, the
/// bytes are left unchanged and each bad line is reported by itself.
fn decode_rest(stream: &mut Stream, line: &[u8]) -> Result<Option<String>> {
    let rest = [line, &stream.read_rest()?].concat();
    let decoded =
        decode(&rest, None).map(|decoded| (decoded.text.into_owned().into(), decoded.warning));
    let (bytes, warning) = decoded.unwrap_or((rest, None));
    stream.lines_read -= 1;
    stream.replace_rest(bytes);
    Ok(warning)
}
