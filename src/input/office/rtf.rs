//! Reads the text of an RTF document (version 1.9), with its tables and links.
//!
//! HTML that Outlook has wrapped in RTF is read as the RTF that shows it.

use encoding_rs::{Encoding, WINDOWS_1252};
use rustc_hash::FxHashMap;

use super::document::Document;

/// Groups that hold no text of the document, beside those that start with `\*`.
const UNSEEN: [&str; 12] = [
    "colortbl",
    "stylesheet",
    "info",
    "pict",
    "object",
    "listtable",
    "listoverridetable",
    "revtbl",
    "pntext",
    "listtext",
    "nonshppict",
    "nonesttables",
];
/// Groups after `\*` that do hold text: a field's instruction and a text box.
const STARRED_BUT_READ: [&str; 2] = ["fldinst", "shpinst"];
/// A font's `\fcharset`, and its code page.
const CHARSETS: [(i32, u16); 14] = [
    (77, 10000),
    (128, 932),
    (129, 949),
    (134, 936),
    (136, 950),
    (161, 1253),
    (162, 1254),
    (163, 1258),
    (177, 1255),
    (178, 1256),
    (186, 1257),
    (204, 1251),
    (222, 874),
    (238, 1250),
];
const SYMBOLS: [(&str, &str); 12] = [
    ("line", "\n"),
    ("tab", "\t"),
    ("emdash", "—"),
    ("endash", "–"),
    ("bullet", "•"),
    ("lquote", "‘"),
    ("rquote", "’"),
    ("ldblquote", "“"),
    ("rdblquote", "”"),
    ("emspace", " "),
    ("enspace", " "),
    ("qmspace", " "),
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Destination {
    Text,
    FontTable,
    Instruction,
    /// A shape's properties, among which may be its text.
    Shape,
    Unseen,
}

/// What a group inherits and then restores.
#[derive(Clone, Copy)]
struct State {
    destination: Destination,
    is_hidden: bool,
    font: i32,
    /// How many characters follow each `\u` for readers that do not know it.
    fallbacks: usize,
}

struct Reader {
    document: Document,
    state: State,
    default_encoding: &'static Encoding,
    default_font: i32,
    fonts: FxHashMap<i32, &'static Encoding>,
    /// Text that waits to be decoded, since a character may take two bytes or two units.
    bytes: Vec<u8>,
    units: Vec<u16>,
    to_skip: usize,
    is_starred: bool,
    /// Whether the paragraph, the row and the table are open ones.
    is_table_paragraph: bool,
    is_in_row: bool,
    is_in_table: bool,
}

/// Any bytes give some document, as they do in a word processor.
pub fn read(file: &[u8]) -> Document {
    let mut rest = file.strip_prefix("\u{feff}".as_bytes()).unwrap_or(file);
    let state = State { destination: Destination::Text, is_hidden: false, font: 0, fallbacks: 1 };
    let (document, fonts, bytes, units) = Default::default();
    let mut reader = Reader {
        document,
        state,
        default_encoding: WINDOWS_1252,
        default_font: 0,
        fonts,
        bytes,
        units,
        to_skip: 0,
        is_starred: false,
        is_table_paragraph: false,
        is_in_row: false,
        is_in_table: false,
    };
    let mut outer = Vec::new();
    while let [byte, after @ ..] = rest {
        rest = after;
        match byte {
            b'{' | b'}' => {
                reader.flush();
                reader.to_skip = 0;
                match byte {
                    b'{' => outer.push(reader.state),
                    _ => reader.state = outer.pop().unwrap_or(reader.state),
                }
            }
            b'\\' => rest = reader.control(rest),
            b'\r' | b'\n' | 0 => {}
            _ => reader.byte(*byte),
        }
    }
    reader.flush();
    reader.document.flush();
    reader.document
}

impl Reader {
    /// Takes what follows a backslash, and returns the rest.
    fn control<'a>(&mut self, rest: &'a [u8]) -> &'a [u8] {
        let letters = rest.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
        if letters == 0 {
            let [symbol, rest @ ..] = rest else { return rest };
            match symbol {
                b'\'' => {
                    let (digits, rest) = rest.split_at(rest.len().min(2));
                    let byte =
                        str::from_utf8(digits).ok().and_then(|it| u8::from_str_radix(it, 16).ok());
                    byte.inspect(|&byte| self.byte(byte));
                    return rest;
                }
                b'*' => self.is_starred = true,
                b'~' => self.byte(b' '),
                b'_' => self.byte(b'-'),
                b'\r' | b'\n' => self.word("par", None),
                b'\\' | b'{' | b'}' => self.byte(*symbol),
                _ => {}
            }
            return rest;
        }
        let (word, rest) = rest.split_at(letters);
        let is_in_number =
            |(at, byte): &(usize, &u8)| byte.is_ascii_digit() || (*at, **byte) == (0, b'-');
        let (digits, rest) =
            rest.split_at(rest.iter().enumerate().take_while(is_in_number).count());
        let number = str::from_utf8(digits).ok().and_then(|digits| digits.parse().ok());
        let rest = rest.strip_prefix(b" ").unwrap_or(rest);
        if word == b"bin" {
            return rest.get(number.unwrap_or(0).max(0) as usize..).unwrap_or_default();
        }
        self.word(&String::from_utf8_lossy(word), number);
        rest
    }

    fn byte(&mut self, byte: u8) {
        if self.to_skip > 0 {
            self.to_skip -= 1;
        } else {
            if !self.units.is_empty() {
                self.flush();
            }
            self.bytes.push(byte);
        }
    }

    fn word(&mut self, word: &str, number: Option<i32>) {
        if word == "u" {
            if !self.bytes.is_empty() {
                self.flush();
            }
            // A unit above 32767 is written as a negative number.
            self.units.extend(number.map(|unit| unit as u16));
            self.to_skip = self.state.fallbacks;
            return;
        }
        // Word repeats `\uc` between the two halves of a surrogate pair.
        if word != "uc" {
            self.flush();
        }
        let is_starred = std::mem::take(&mut self.is_starred);
        let code_page = |page: i32| codepage::to_encoding_no_replacement(page.try_into().ok()?);
        let state = &mut self.state;
        match (word, number) {
            _ if state.destination == Destination::Unseen => {}
            _ if UNSEEN.contains(&word) || is_starred && !STARRED_BUT_READ.contains(&word) => {
                state.destination = Destination::Unseen;
            }
            ("fonttbl", _) => state.destination = Destination::FontTable,
            ("fldinst", _) => state.destination = Destination::Instruction,
            ("shpinst", _) => state.destination = Destination::Shape,
            ("shptxt", _) => state.destination = Destination::Text,
            ("shprslt", _) => state.destination = Destination::Unseen,
            ("mac", _) => self.default_encoding = encoding_rs::MACINTOSH,
            ("ansicpg", Some(page)) => {
                self.default_encoding = code_page(page).unwrap_or(WINDOWS_1252)
            }
            ("deff", Some(font)) => (self.default_font, state.font) = (font, font),
            ("f", Some(font)) => state.font = font,
            ("fcharset", Some(charset)) => {
                let page = CHARSETS
                    .iter()
                    .find(|it| it.0 == charset)
                    .and_then(|it| code_page(it.1.into()));
                self.fonts.extend(
                    page.or((charset == 0).then_some(WINDOWS_1252)).map(|it| (state.font, it)),
                );
            }
            ("uc", Some(count)) => state.fallbacks = count.max(0) as usize,
            ("v" | "deleted", _) => state.is_hidden = number != Some(0),
            ("plain", _) => (state.is_hidden, state.font) = (false, self.default_font),
            _ if state.destination != Destination::Text => {}
            ("pard", _) => self.is_table_paragraph = false,
            ("intbl", _) => self.is_table_paragraph = true,
            ("par" | "page" | "sect" | "nestcell", _) => {
                self.enter_paragraph();
                self.document.end_paragraph();
            }
            ("cell", _) => {
                self.is_table_paragraph = true;
                self.enter_paragraph();
                self.document.end_cell();
            }
            ("row", _) => {
                self.is_in_row = false;
                self.document.end_row();
            }
            _ => SYMBOLS.iter().filter(|it| it.0 == word).for_each(|it| self.write(it.1)),
        }
    }

    /// RTF marks only the ends of cells and rows, so their starts follow from the next paragraph.
    fn enter_paragraph(&mut self) {
        if self.document.is_in_cell() {
            return;
        }
        match (
            self.is_table_paragraph,
            std::mem::replace(&mut self.is_in_table, self.is_table_paragraph),
        ) {
            (true, false) => self.document.start_table(),
            (false, true) => self.document.end_table(),
            _ => {}
        }
        if self.is_table_paragraph {
            if !std::mem::replace(&mut self.is_in_row, true) {
                self.document.start_row();
            }
            self.document.start_cell();
        }
    }

    fn flush(&mut self) {
        if self.bytes.is_empty() && self.units.is_empty() {
            return;
        }
        let encoding = self.fonts.get(&self.state.font).unwrap_or(&self.default_encoding);
        let text = encoding.decode_without_bom_handling(&self.bytes).0.into_owned()
            + &String::from_utf16_lossy(&self.units);
        self.bytes.clear();
        self.units.clear();
        self.write(&text);
    }

    fn write(&mut self, text: &str) {
        match self.state.destination {
            Destination::Text if !self.state.is_hidden => {
                self.enter_paragraph();
                self.document.push(text);
            }
            Destination::Instruction => {
                text.split(['"', ' ']).for_each(|part| self.document.link(part))
            }
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn characters_come_from_code_pages_fonts_and_escapes() {
        let rtf = br#"{\rtf1\ansi\ansicpg1252{\fonttbl{\f0 Arial;}{\f1\fcharset204 Arial;}{\f2\fcharset128 Mincho;}}
{\*\generator Writer;}No\'e9mi {\f1\'c8\'e2\'e0\'ed} {\f2\'8e\'52\'93\'63} \u321?ukasz{\v  hidden}\par
{\field{\*\fldinst HYPERLINK "mailto:n@example.org"}{\fldrslt Write}} \{1\}\par}"#;
        assert_eq!(read(rtf).text, "Noémi Иван 山田 Łukasz\nWrite {1} n@example.org\n");
    }

    #[test]
    fn rows_become_lines_of_cells() {
        let document =
            read(br"{\rtf1 Staff\par\trowd\pard\intbl A\cell\cell C\cell\row\pard After\par}");
        assert_eq!(document.text, "Staff\nA\t\tC\nAfter\n");
        assert_eq!(
            document.html(),
            Some("Staff<br><table><tr><td>A</td><td></td><td>C</td></table>After<br>")
        );
    }
}
