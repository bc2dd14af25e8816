//! Gets the text of a PDF or an image from a program on the PATH, within limits on time and size.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::input::limits::{MAX_CONVERSION_SECONDS, MAX_TEXT_BYTES, too_large};
use crate::{Error, ErrorKind, Result};

/// How often a running program is checked against the limits.
const POLL_INTERVAL: Duration = Duration::from_millis(10);
/// Names the languages for tesseract, such as `deu+eng`.
const LANGUAGES: &str = "CARDFILL_OCR_LANGUAGES";
/// The copy that the program reads. The user's own name for the file could look like an option.
const INPUT: &str = "input";

pub fn pdf_text(bytes: &[u8]) -> Result<String> {
    let mut command = Command::new("pdftotext");
    command.args(["-layout", "-enc", "UTF-8", INPUT, "-"]);
    let missing = "reading a PDF needs the program pdftotext. Install poppler (`apt install poppler-utils`, `brew install poppler`), or copy the PDF's text and paste it.";
    let text = run(command, bytes, missing, Duration::from_secs(MAX_CONVERSION_SECONDS))?;
    if text.trim().is_empty() {
        return Err(Error::new(
            "the PDF has no text, so it is probably a scan. Turn its pages into images with `pdftoppm -r 300 -png`, and give those.",
        ));
    }
    Ok(text)
}

pub fn image_text(bytes: &[u8]) -> Result<String> {
    let mut command = Command::new("tesseract");
    // Several images are read at once, and then its own threads only slow it down.
    command.args([INPUT, "stdout"]).env("OMP_THREAD_LIMIT", "1");
    if let Some(languages) = std::env::var_os(LANGUAGES).filter(|it| !it.is_empty()) {
        command.arg("-l").arg(languages);
    }
    let missing = "reading an image needs the program tesseract. Install it (`apt install tesseract-ocr`, `brew install tesseract`), or type the text.";
    let text = run(command, bytes, missing, Duration::from_secs(MAX_CONVERSION_SECONDS))?;
    if text.trim().is_empty() {
        return Err(Error::new(
            "no text was recognised in the image. Try a sharper one that is upright and cropped to the card.",
        ));
    }
    Ok(text)
}

/// Runs a program in a private folder that holds `bytes` as [`INPUT`], and returns what it prints.
fn run(mut command: Command, bytes: &[u8], if_missing: &str, time: Duration) -> Result<String> {
    let program = command.get_program().to_string_lossy().into_owned();
    let failed =
        |cause: io::Error| Error::of_kind(ErrorKind::Io, format!("cannot run {program}: {cause}."));
    let folder = tempfile::tempdir().map_err(failed)?;
    let [out, messages] = ["out", "messages"].map(|name| folder.path().join(name));
    fs::write(folder.path().join(INPUT), bytes).map_err(failed)?;
    command.current_dir(&folder).stdin(Stdio::null());
    command
        .stdout(File::create(&out).map_err(failed)?)
        .stderr(File::create(&messages).map_err(failed)?);
    let mut child = command.spawn().map_err(|cause| match cause.kind() {
        io::ErrorKind::NotFound => Error::of_kind(ErrorKind::Io, if_missing),
        _ => failed(cause),
    })?;
    let is_large = |path: &Path| path.metadata().is_ok_and(|it| it.len() > MAX_TEXT_BYTES as u64);
    let started = Instant::now();
    let status = loop {
        let status = child.try_wait().map_err(failed)?;
        let excess = match status {
            _ if is_large(&out) || is_large(&messages) => {
                too_large(&format!("the text from {program}"), MAX_TEXT_BYTES)
            }
            Some(status) => break status,
            None if started.elapsed() > time => Error::of_kind(
                ErrorKind::TooLarge,
                format!(
                    "{program} took longer than the limit of {} seconds. Give just the page with the contacts.",
                    time.as_secs()
                ),
            ),
            None => {
                std::thread::sleep(POLL_INTERVAL);
                continue;
            }
        };
        // It may have ended by itself in the meantime.
        let _ = child.kill().and_then(|()| child.wait());
        return Err(excess);
    };
    let read =
        |path: &Path| Ok(String::from_utf8_lossy(&fs::read(path).map_err(failed)?).into_owned());
    if !status.success() {
        let messages = read(&messages)?;
        let cause =
            messages.lines().rfind(|line| !line.trim().is_empty()).unwrap_or("it gave no reason");
        return Err(Error::new(format!(
            "{program} could not read it: {}. Check that the file opens, and has no password.",
            cause.trim_end_matches('.')
        )));
    }
    read(&out)
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_program_is_stopped_at_the_limit_on_time() {
        let mut command = Command::new("sleep");
        command.arg("60");
        let error = run(command, b"", "", Duration::ZERO).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::TooLarge, "{error}");
    }
}
