//! Finds the cards in a text, and gives each property as one line of vCard 3.0.
//!
//! calcard reads the properties. This step does what it leaves out: character sets that differ
//! from line to line, flawed quoted-printable, cards that are indented or cut short, and the line
//! number of each card.

use std::borrow::Cow;
use std::sync::LazyLock;

use regex::bytes::Regex;

use crate::input::decode::{Encoding, decode, quoted_printable};

const BEGIN: &str = "BEGIN:VCARD";

/// One card of a text.
pub struct Card<'a> {
    /// The line on which it starts, from 1.
    pub line: usize,
    pub has_end: bool,
    lines: Vec<&'a str>,
}

/// Whether a line starts a card, perhaps after an indent or the marks of a quotation.
pub fn begins_card(line: &str) -> bool {
    line.trim_end().trim_start_matches(is_margin).eq_ignore_ascii_case(BEGIN)
}

fn is_margin(c: char) -> bool {
    matches!(c, ' ' | '\t' | '>' | '\u{a0}' | '\u{feff}')
}

/// The cards of a text whose lines end in line feeds, and the text around them.
pub fn cards(text: &str) -> (Vec<Card<'_>>, String) {
    let (mut cards, mut around) = (Vec::<Card>::new(), String::new());
    // A card of version 2.1 may hold its AGENT's card, which is then the next one.
    let (mut open, mut margin) = (Vec::<usize>::new(), "");
    for (written, number) in text.lines().zip(1..) {
        // Files that were joined may lack a line end between two cards.
        let joined = written.len() == "END:VCARD".len() + BEGIN.len()
            && written.eq_ignore_ascii_case("END:VCARDBEGIN:VCARD");
        let pieces = if joined { [Some("END:VCARD"), Some(BEGIN)] } else { [Some(written), None] };
        for written in pieces.into_iter().flatten() {
            let line = written.strip_prefix(margin).unwrap_or(written);
            let is_folded = !open.is_empty() && line.starts_with([' ', '\t']);
            if begins_card(written) && !is_folded {
                let last = open.last().and_then(|&card| cards[card].lines.last());
                if !last.is_some_and(|last| last.trim_end().eq_ignore_ascii_case("AGENT:")) {
                    open.clear();
                }
                margin = &written[..written.len() - written.trim_start_matches(is_margin).len()];
                open.push(cards.len());
                cards.push(Card { line: number, has_end: false, lines: Vec::new() });
            } else if let Some(&card) = open.last() {
                if line.trim_end().eq_ignore_ascii_case("END:VCARD") {
                    cards[card].has_end = true;
                    open.pop();
                } else {
                    cards[card].lines.push(line);
                }
            } else {
                around.extend([written, "\n"]);
            }
        }
    }
    (cards, around)
}

impl Card<'_> {
    /// Its properties, each unfolded and decoded.
    pub fn properties(&self) -> Vec<String> {
        // A blank after `BEGIN` shows that every line end was doubled on the way.
        let is_doubled = self.lines.iter().step_by(2).all(|line| line.is_empty());
        let lines =
            self.lines.iter().skip(usize::from(is_doubled)).step_by(1 + usize::from(is_doubled));
        let (mut properties, mut encoding) = (Vec::<String>::new(), Transfer::None);
        for line in lines {
            match properties.last_mut() {
                Some(last) if encoding == Transfer::QuotedPrintable && last.ends_with('=') => {
                    last.pop();
                    last.push_str(line);
                }
                _ if line.is_empty() => {}
                Some(last) if encoding == Transfer::Base64 && !line.contains(':') => {
                    last.push_str(line.trim())
                }
                Some(last) if line.starts_with([' ', '\t']) => {
                    let lacked_value = !last.contains(':');
                    last.push_str(&line[1..]);
                    if lacked_value {
                        encoding = Transfer::of(last);
                    }
                }
                // Some programs do not escape the line ends in a note.
                Some(last) if !starts_property(line) => last.extend(["\\n", line]),
                _ => {
                    encoding = Transfer::of(line);
                    properties.push(line.to_string());
                }
            }
        }
        properties.iter().filter_map(|property| as_version_3(property)).collect()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Transfer {
    None,
    QuotedPrintable,
    Base64,
}

impl Transfer {
    fn of(property: &str) -> Transfer {
        let head = property.split(':').next().unwrap_or_default();
        let mut encodings = head.split(';').skip(1).map(Transfer::of_parameter);
        encodings.find(|encoding| *encoding != Transfer::None).unwrap_or(Transfer::None)
    }

    fn of_parameter(parameter: &str) -> Transfer {
        match parameter.to_ascii_uppercase().trim_start_matches("ENCODING=") {
            "QUOTED-PRINTABLE" => Transfer::QuotedPrintable,
            "BASE64" | "B" => Transfer::Base64,
            _ => Transfer::None,
        }
    }
}

fn starts_property(line: &str) -> bool {
    let rest = line.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || "-_.".contains(c));
    rest.len() < line.len() && rest.starts_with([':', ';']) && !rest.starts_with("://")
}

/// The property without a character set or quoted-printable, and with `TYPE=` before bare types.
fn as_version_3(property: &str) -> Option<String> {
    let mut is_quoted = false;
    let mut is_unquoted = |c: char, wanted: char| {
        is_quoted ^= c == '"';
        c == wanted && !is_quoted
    };
    let (head, value) =
        property.split_once(|c| is_unquoted(c, ':')).or_else(|| property.split_once(':'))?;
    let mut parts = head.split(|c| is_unquoted(c, ';'));
    let (mut line, mut charset) = (parts.next()?.to_string(), None);
    for parameter in parts.filter(|parameter| !parameter.is_empty()) {
        match (Transfer::of_parameter(parameter), parameter.split_once('=')) {
            (Transfer::QuotedPrintable, _) => {}
            (Transfer::Base64, _) => line += ";ENCODING=b",
            (_, Some((name, set))) if name.eq_ignore_ascii_case("CHARSET") => {
                charset = set.parse().ok()
            }
            (_, Some((name, _))) if name.eq_ignore_ascii_case("ENCODING") => {}
            (_, Some(_)) => line.extend([";", parameter]),
            (_, None) => line.extend([";TYPE=", parameter]),
        }
    }
    let value: Cow<str> = match Transfer::of(head) {
        Transfer::QuotedPrintable => {
            let text = text_of(&quoted_printable(value.as_bytes()), charset);
            text.replace("\r\n", "\n").replace(['\r', '\n'], "\\n").into()
        }
        _ => value.into(),
    };
    line.push(':');
    // A backslash that escapes nothing is itself, as always in version 2.1.
    let mut chars = value.chars().peekable();
    while let Some(c) = chars.next() {
        line.push(c);
        if c == '\\' {
            line.push(chars.next_if(|next| "\\,;:\"nN".contains(*next)).unwrap_or('\\'));
        }
    }
    Some(line)
}

fn text_of(bytes: &[u8], charset: Option<Encoding>) -> String {
    let named = charset.filter(|_| str::from_utf8(bytes).is_err());
    decode(bytes, named).map_or_else(|_| String::from_utf8_lossy(bytes).into(), |it| it.text.into())
}

/// A file that is not UTF-8 as a whole, with each line converted from the character set that it
/// names, and with characters rejoined that a fold has cut in two.
pub fn with_declared_charsets(bytes: &[u8]) -> Cow<'_, [u8]> {
    static CUT: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?-u)([\x80-\xff])\r?\n[ \t]([\x80-\xbf])").expect("it is valid")
    });
    static CHARSET: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"(?i-u)^[^:]*;CHARSET=([\w-]+)").expect("it is valid"));
    if str::from_utf8(bytes).is_ok() {
        return bytes.into();
    }
    let (mut converted, mut charset) = (Vec::with_capacity(bytes.len()), None::<Encoding>);
    for line in CUT.replace_all(bytes, b"$1$2").split_inclusive(|&byte| byte == b'\n') {
        // A line that names no set is most likely in that of the last line that did.
        let named =
            CHARSET.captures(line).and_then(|found| str::from_utf8(&found[1]).ok()?.parse().ok());
        charset = named.or(charset);
        match charset.filter(|charset| str::from_utf8(line).is_err() && !charset.is_utf_8()) {
            Some(_) => converted.extend(text_of(line, charset).bytes()),
            None => converted.extend(line),
        }
    }
    converted.into()
}
