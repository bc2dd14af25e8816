//! `cardfill [FILE...]`: opens the form.

use std::io::{self, IsTerminal, Read};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use cardfill::Parser;
use cardfill::unstable::book::default_path;
use cardfill::unstable::contact::Draft;
use cardfill::unstable::input::{Event, decode};
use cardfill::unstable::text::with_line_feeds;

use super::input::{Input, tell};
use crate::settings::Settings;
use crate::tui::{self, MAX_WHOLE_PASTE_BYTES, Start};

pub fn run(input: &Input, book: Option<PathBuf>) -> Result<ExitCode> {
    if !tui::has_terminal() {
        tell(
            "the form needs a terminal, and there is none. In a script or a pipeline, use `cardfill parse`.",
        );
        return Ok(ExitCode::from(2));
    }
    let (book, settings) = (book.map_or_else(default_path, Ok)?, Settings::load()?);
    if input.files.is_empty() && io::stdin().is_terminal() {
        return tui::run(&book, &settings, Start::default());
    }
    let (events, bytes) = read(input)?;
    let has_failed = events.iter().any(|event| matches!(event, Event::Failure(_)));
    let mut start = Start { contents: tui::contents_of(events), ..Start::default() };
    if start.contents.drafts.is_empty() && has_failed {
        return Ok(ExitCode::FAILURE);
    }
    let text = bytes.as_ref().and_then(|bytes| decode(bytes, input.encoding).ok());
    // The bytes of a workbook, a document or a picture are no text to show.
    let text = text.filter(|it| {
        !it.text.contains('\0') && !it.text.starts_with("%PDF") && !it.text.starts_with("{\\rtf")
    });
    start.whole = text.map(|decoded| with_line_feeds(decoded.text.trim_end()).into());
    // The form is about to cover what was printed, so it repeats the first message.
    start.error = match (&start.whole, start.contents.remarks.as_slice()) {
        (Some(whole), _) if whole.is_empty() => Some("The input was empty.".into()),
        (Some(whole), _) if start.contents.drafts.is_empty() => {
            start.contents.drafts.push(Draft::new(whole));
            start.contents.leftovers.clear();
            Some("No signature stood out, so this is the whole text. x skips it.".into())
        }
        (_, []) => None,
        (_, [only]) => Some(only.clone()),
        (_, [first, rest @ ..]) => Some(format!("{first} ({} more when you quit)", rest.len())),
    };
    tui::run(&book, &settings, start)
}

/// All that the input yields, and its bytes if it is one text short enough to be taken whole.
fn read(input: &Input) -> Result<(Vec<Event>, Option<Vec<u8>>)> {
    if input.files.iter().all(|file| file.as_os_str() == "-") {
        let mut bytes = Vec::new();
        io::stdin().read_to_end(&mut bytes).context("cannot read standard input")?;
        let events = input.intake(&Parser::new())?.read_bytes(&bytes)?;
        for event in &events {
            if let Event::Failure(failure) = event {
                tell(&failure.to_string());
            }
        }
        return Ok((events, Some(bytes).filter(|bytes| bytes.len() <= MAX_WHOLE_PASTE_BYTES)));
    }
    let mut events = Vec::new();
    input.read(&Parser::new(), |batch| {
        events.extend(batch);
        Ok(())
    })?;
    let is_short = |file: &PathBuf| {
        file.metadata()
            .is_ok_and(|found| found.is_file() && found.len() <= MAX_WHOLE_PASTE_BYTES as u64)
    };
    let bytes = match input.files.as_slice() {
        [file] if is_short(file) => std::fs::read(file).ok(),
        _ => None,
    };
    Ok((events, bytes))
}
