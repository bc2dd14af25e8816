//! The kinds of input, and how each is recognised by its file name or its start.

use std::path::Path;
use std::sync::LazyLock;

use regex::bytes::Regex;

use super::limits::{MAX_ADDRESS_BOOK_BYTES, MAX_ITEM_BYTES};
use super::stated::vcard::begins_card;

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
    Vcard,
    Ldif,
    /// cardfill's own export, as an array or as lines.
    Json,
    /// A message in a file of Apple Mail.
    Emlx,
    Rtf,
    /// The container of .docx, .xlsx, .odt and .ods.
    Zip,
    /// The container of .msg and .xls.
    Compound,
    Pdf,
    Image,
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
            "vcf" | "vcard" => Format::Vcard,
            "ldif" | "ldi" => Format::Ldif,
            "emlx" => Format::Emlx,
            _ => return None,
        })
    }

    /// The format of a file that is not plain text. Its first bytes decide, whatever its name.
    pub(crate) fn of_signature(start: &[u8]) -> Option<Format> {
        Some(match start {
            [b'%', b'P', b'D', b'F', b'-', ..] => Format::Pdf,
            [b'P', b'K', 3, 4, ..] => Format::Zip,
            [0xd0, 0xcf, 0x11, 0xe0, ..] => Format::Compound,
            [b'{', b'\\', b'r', b't', b'f', ..]
            | [0xef, 0xbb, 0xbf, b'{', b'\\', b'r', b't', b'f', ..] => Format::Rtf,
            [0x89, b'P', b'N', b'G', ..]
            | [0xff, 0xd8, 0xff, ..]
            | [b'G', b'I', b'F', b'8', b'7' | b'9', b'a', ..]
            | [b'I', b'I', b'*', 0, ..]
            | [b'M', b'M', 0, b'*', ..]
            | [b'B', b'M', _, _, _, _, 0, 0, 0, 0, ..]
            | [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => Format::Image,
            _ => return None,
        })
    }

    /// Whether it is one of the formats of [`Format::of_signature`].
    pub(crate) fn is_binary(self) -> bool {
        matches!(self, Format::Rtf | Format::Zip | Format::Compound | Format::Pdf | Format::Image)
    }

    /// The most bytes in a file of this format that is read whole.
    pub(crate) fn size_limit(self) -> usize {
        match self {
            Format::Vcard | Format::Ldif | Format::Json => MAX_ADDRESS_BOOK_BYTES,
            _ => MAX_ITEM_BYTES,
        }
    }

    /// The format that an input's first bytes show. CSV cannot be told from an address.
    pub(crate) fn of_start(bytes: &[u8]) -> Format {
        let start = &bytes[..bytes.len().min(SNIFFED_BYTES)];
        let start = start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(start).trim_ascii_start();
        let first_line = start.split(|byte| b"\r\n".contains(byte)).next().unwrap_or_default();
        let rest = start[first_line.len()..].trim_ascii_start();
        let is_length =
            !first_line.is_empty() && first_line.trim_ascii().iter().all(u8::is_ascii_digit);
        if mbox_separator(first_line).is_some() && has_header_line(rest) {
            Format::Mbox
        } else if is_length && has_header_line(rest) && is_message(rest) {
            Format::Emlx
        } else if str::from_utf8(first_line).is_ok_and(begins_card) {
            Format::Vcard
        } else if is_ldif(start) {
            Format::Ldif
        } else if is_export(start) {
            Format::Json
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

/// How surely a line is the `From ` line before a message of an mbox.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Separator {
    /// It has a sender and a whole date, and nothing else.
    Certain,
    /// It is one only if a header follows it. Thunderbird writes `From ` alone.
    BeforeHeader,
}

/// Whether `line` is a separator, and not a sentence that starts with "From".
pub fn mbox_separator(line: &[u8]) -> Option<Separator> {
    static DATED: LazyLock<Regex> = LazyLock::new(|| {
        pattern(
            r#"(?-u)^From +(?:(?:"[^"]*"\S*|\S+(?: at \S+)?) +)?(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun),? +(?:\w{3} +\d+|\d+[ -]\w{3})[- \d]* \d+:\d\d[-+:()\d A-Z]*(?:remote from \S+)?\s*$"#,
        )
    });
    static LOOSE: LazyLock<Regex> = LazyLock::new(|| {
        pattern(r"(?-u)^From +(?:(?:\S+@\S+|-|MAILER-DAEMON)(?: .*\d:\d\d.*)?)?\s*$")
    });
    match line.starts_with(b"From ") {
        true if DATED.is_match(line) => Some(Separator::Certain),
        true if LOOSE.is_match(line) => Some(Separator::BeforeHeader),
        _ => None,
    }
}

fn is_ldif(start: &[u8]) -> bool {
    static ENTRY: LazyLock<Regex> = LazyLock::new(|| {
        pattern(
            r"(?i-u)^(?:(?:#[^\r\n]*| [^\r\n]*|version: *1 *)?[\r\n])*dn:(?:: *[\w+/=]{8}| *\w+ *=| *[\r\n]+objectclass:)",
        )
    });
    matches!(start.first(), Some(b'#' | b'v' | b'd' | b'D')) && ENTRY.is_match(start)
}

/// Whether this is JSON with the `record` of an export, or an export of nothing.
fn is_export(start: &[u8]) -> bool {
    static RECORD: LazyLock<Regex> =
        LazyLock::new(|| pattern(r#"(?s-u)^(?:\[\s*\]\s*$|(?:\[\s*)?\{.*?"record"\s*:\s*\{)"#));
    matches!(start.first(), Some(b'[' | b'{')) && RECORD.is_match(start)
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
            ("[\n{\"id\":\"a\",\"record\":{},\"text\":\"Ann\"}]", Format::Json),
            ("begin:vcard\nfn:Ann", Format::Vcard),
            ("# Export\nversion: 1\n\ndn: cn=Ann\nsn: Lee", Format::Ldif),
            ("DN: 555-0100\nAnn Lee", Format::Text),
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
