//! Reads the files of an annotation: a page, and the XML or DTD that goes with it.

use std::path::Path;
use std::sync::LazyLock;

use regex::bytes::Regex;

use super::limits::check_size;
use super::stream::Stream;
use super::{Decoded, Encoding, Format, decode, html};
use crate::annotate::Page;
use crate::{Error, Result};

/// Reads HTML or plain text; `-` is standard input. Also gives any doubt about its encoding.
pub fn read_page(path: &Path, named: Option<Encoding>) -> Result<(Page, Option<String>)> {
    let bytes = Stream::open(path)?.read_rest()?;
    let Decoded { text, doubt } =
        decode(&bytes, named.or_else(|| html::declared_encoding(&bytes)))?;
    check_size(&text)?;
    let is_text = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("txt"));
    let page = match Format::of_path(path).unwrap_or_else(|| Format::of_start(text.as_bytes())) {
        Format::Html if !is_text => html::leaves_of(&text)?,
        _ => Page::of_lines(&text)?,
    };
    if page.leaves.is_empty() {
        return Err(Error::new(
            "the page has no text. If a script fills it, save it from a browser once it has loaded.",
        ));
    }
    Ok((page, doubt))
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
        Ok(Decoded { text, doubt: None }) => check_size(&text).map(|()| text.into_owned()),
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
