//! Reads a paste as the paths of files that were dropped on the terminal.

use std::path::PathBuf;

use cardfill::unstable::input::percent_decoded;

use super::file_prompt::expanded;

/// Enough for a few hundred paths.
const MAX_BYTES: usize = 32 << 10;

/// The ways in which `text` may be a list of absolute paths. Only the disk can tell which is right.
///
/// Terminals send a path as it is, in quotes, with backslashes before spaces, or as a `file:` URL.
pub fn readings(text: &str) -> Vec<Vec<PathBuf>> {
    if text.len() > MAX_BYTES {
        return Vec::new();
    }
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty()).map(String::from);
    let paths = |words: Vec<String>| -> Option<Vec<PathBuf>> {
        words.iter().map(|word| Some(path_of(word)).filter(|path| path.is_absolute())).collect()
    };
    [lines.collect(), shell_words(text)]
        .into_iter()
        .filter_map(paths)
        .filter(|it| !it.is_empty())
        .collect()
}

fn shell_words(text: &str) -> Vec<String> {
    let (mut words, mut word, mut quote) = (Vec::new(), String::new(), None);
    let mut characters = text.chars();
    while let Some(c) = characters.next() {
        match (c, quote) {
            ('\\', None) if !cfg!(windows) => word.extend(characters.next()),
            ('\'' | '"', None) => quote = Some(c),
            (_, Some(open)) if c == open => quote = None,
            (_, None) if c.is_ascii_whitespace() => words.push(std::mem::take(&mut word)),
            _ => word.push(c),
        }
    }
    words.into_iter().chain([word]).filter(|word| !word.is_empty()).collect()
}

fn path_of(word: &str) -> PathBuf {
    let Some(url) = word.strip_prefix("file://") else { return expanded(word) };
    let url = url.trim_start_matches("localhost");
    // On Windows the drive follows a slash: `file:///C:/`.
    percent_decoded(if cfg!(windows) { url.trim_start_matches('/') } else { url }).into()
}
