//! Reads the files of an annotation: a page, and the XML or DTD that goes with it.

use std::path::Path;
use std::sync::LazyLock;

use regex::bytes::Regex;

use super::decode::{Decoded, decode};
use super::format::Format;
use super::html;
use super::limits::check_size;
use super::stream::Stream;
use super::text_file::TextFile;
use crate::annotate::Page;
use crate::{Error, Result};

/// The leaves of HTML or of plain text.
pub fn leaves_of(file: &TextFile) -> Result<Page> {
    check_size(&file.text)?;
    let page = match file.format {
        Format::Html => html::leaves_of(&file.text)?,
        _ => Page::of_lines(&file.text)?,
    };
    if page.leaves.is_empty() {
        return Err(Error::new(
            "the page has no text. If a script fills it, save it from a browser once it has loaded.",
        ));
    }
    Ok(page)
}

/// Reads a document or a DTD. By XML's rules it is UTF-8 unless it says otherwise, and since the
/// output is checked against the same DTD by other programs, nothing is guessed.
pub fn read_xml(path: &Path) -> Result<String> {
    static DECLARATION: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r#"(?-u)^<\?xml[^>]+encoding\s*=\s*["']([\w.-]+)"#)
            .expect("the pattern is valid")
    });
    let bytes = Stream::open(path)?.read_rest()?;
    let declared = DECLARATION.captures(&bytes).filter(|_| str::from_utf8(&bytes).is_err());
    let name = declared.map(|found| String::from_utf8_lossy(&found[1]).to_lowercase());
    let encoding = name.filter(|name| !name.starts_with("utf")).and_then(|name| name.parse().ok());
    match decode(&bytes, encoding) {
        Ok(Decoded { text, warning: None }) => check_size(&text).map(|()| text.into_owned()),
        _ => {
            super::decode::refuse_binary(&bytes)?;
            let mut lines = bytes.split(|&byte| byte == b'\n');
            let line = lines.position(|line| str::from_utf8(line).is_err()).unwrap_or(0) + 1;
            Err(Error::new(format!(
                "line {line}: this is not UTF-8 text. Save it as UTF-8, or declare its encoding, as in <?xml version=\"1.0\" encoding=\"windows-1252\"?>."
            )))
        }
    }
}
