//! The kinds of input, and how each is recognised by its file name or its start.

use std::path::Path;
use std::sync::LazyLock;

use regex::bytes::Regex;

/// How much of an input is looked at to tell its format.
pub const SNIFFED_BYTES: usize = 1 << 16;

/// What an input is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Text,
    Jsonl,
    Eml,
    Mbox,
    Html,
    Csv,
}

fn pattern(source: &str) -> Regex {
    Regex::new(source).expect("the pattern is valid")
}

impl Format {
    /// The format that a file's extension promises.
    pub fn of_path(path: &Path) -> Option<Format> {
        Some(match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "jsonl" | "ndjson" => Format::Jsonl,
            "eml" => Format::Eml,
            "mbox" | "mbx" => Format::Mbox,
            "html" | "htm" | "xhtml" => Format::Html,
            "csv" | "tsv" => Format::Csv,
            _ => return None,
        })
    }

    /// The format that an input's first bytes show. CSV cannot be told from an address.
    pub(crate) fn of_start(bytes: &[u8]) -> Format {
        let start = &bytes[..bytes.len().min(SNIFFED_BYTES)];
        let start = start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(start).trim_ascii_start();
        let first_line = start.split(|byte| b"\r\n".contains(byte)).next().unwrap_or_default();
        if is_mbox_separator(first_line)
            && has_header_line(start[first_line.len()..].trim_ascii_start())
        {
            Format::Mbox
        } else if has_header_line(start) && is_message(start) {
            Format::Eml
        } else if first_line.starts_with(b"{")
            && first_line.windows(6).any(|six| six == b"\"text\"")
        {
            Format::Jsonl
        } else if is_html(start) {
            Format::Html
        } else {
            Format::Text
        }
    }
}

/// Whether `line` is the `From ` line before a message of an mbox, and not a sentence.
pub fn is_mbox_separator(line: &[u8]) -> bool {
    static FROM: LazyLock<Regex> = LazyLock::new(|| {
        pattern(
            r"(?-u)^From +(?:(?:\S+(?: at \S+)? +)?\w{3},? .*\d:\d\d.*\d{4}.*|\S+@\S+|-|MAILER-DAEMON)\s*$",
        )
    });
    line.starts_with(b"From ") && FROM.is_match(line)
}

/// Whether `bytes` start with a header's name and its colon.
pub fn has_header_line(bytes: &[u8]) -> bool {
    let name =
        bytes.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte));
    let length = name.count();
    length > 0 && bytes.get(length) == Some(&b':')
}

/// A message has only header lines before its first blank one, and among them what no contact has.
fn is_message(start: &[u8]) -> bool {
    let end: &[u8] = if start.contains(&b'\n') { b"\n" } else { b"\r" };
    let lines = start.split(|byte| end.contains(byte));
    let header: Vec<&[u8]> =
        lines.clone().take_while(|line| !line.trim_ascii().is_empty()).collect();
    let has = |names: &[&str]| {
        let is_named = |line: &&[u8], name: &&str| {
            line.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name.as_bytes()))
        };
        header.iter().any(|line| names.iter().any(|name| is_named(line, name)))
    };
    let is_header = |line: &&[u8]| has_header_line(line) || line[0].is_ascii_whitespace();
    let has_body = lines.skip(header.len()).any(|line| !line.trim_ascii().is_empty());
    has(&["mime-version:", "content-type:", "message-id:", "received:", "return-path:"])
        && header.iter().take(3).all(is_header)
        || has(&["from:"])
            && has(&["subject:", "date:", "to:"])
            && has_body
            && header.iter().all(is_header)
}

/// HTML starts with a tag, or has several. `Ann <ann@example.org>` and `<b@example.org>` have none.
fn is_html(start: &[u8]) -> bool {
    static TAG: LazyLock<Regex> = LazyLock::new(|| {
        pattern(
            r"(?i-u)<(?:!doctype html|/?(?:html|head|body|meta|style|div|p|br|span|table|tr|td|a|b|i|strong|font|img|ul|li|address|h[1-6]))(?:\s[^<>]*)?/?>",
        )
    });
    let tags: Vec<_> = TAG.find_iter(start).collect();
    let tagged_lines =
        start.split(|&byte| byte == b'\n').filter(|line| line.contains(&b'<')).count();
    let lines = start.split(|&byte| byte == b'\n').filter(|line| line.len() > 1).count();
    !tags.is_empty() && start.starts_with(b"<") || tags.len() >= 2 && tagged_lines * 2 >= lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formats_are_told_by_their_start() {
        for (start, format) in [
            ("From ann@example.org Tue Mar  5 10:14:00 2024\nFrom: Ann\n\nHi", Format::Mbox),
            ("From: Ann <ann@example.org>\r\nSubject: Hi\r\n\r\nHello", Format::Eml),
            ("\u{feff}{\"id\":1,\"text\":\"Ann\"}", Format::Jsonl),
            ("Ann Lee<br>Acme<br/>555-0100", Format::Html),
            ("<!-- sig --><div>Ann</div>", Format::Html),
            ("<b@example.org> Ann <a@example.org>", Format::Text),
            ("From the desk of Ann Lee\nTel: 555-0100", Format::Text),
            ("Name: Ann Lee\nFrom: Leeds\nDate: 3 May", Format::Text),
        ] {
            assert_eq!(Format::of_start(start.as_bytes()), format, "{start}");
        }
    }
}
