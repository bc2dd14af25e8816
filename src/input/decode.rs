//! From bytes to text: byte-order marks, UTF-16, legacy code pages, and files that are not text.

use std::borrow::Cow;
use std::str::FromStr;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

use crate::lexicon::look_up;
use crate::text::fold;
use crate::{Error, Result};

/// A character encoding, by any of the names that the web knows it by.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Encoding(&'static encoding_rs::Encoding);

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(name: &str) -> Result<Encoding> {
        let known = encoding_rs::Encoding::for_label_no_replacement(name.as_bytes());
        known.map(Encoding).ok_or_else(|| {
            Error::new(format!(
                "{name:?} is no known encoding. Use a name such as utf-8, utf-16le, windows-1252, macintosh or shift_jis."
            ))
        })
    }
}

impl Encoding {
    /// The encoding with this number in Windows.
    pub(super) fn of_code_page(number: u16) -> Option<Encoding> {
        codepage::to_encoding_no_replacement(number).map(Encoding)
    }

    /// The code page in which Windows holds text that travels in this encoding, if that is known.
    pub(super) fn as_windows_stores_it(self) -> Option<Encoding> {
        match self.0.name() {
            "ISO-2022-JP" | "EUC-JP" => Some(Encoding(encoding_rs::SHIFT_JIS)),
            "KOI8-R" | "KOI8-U" | "ISO-8859-5" => Some(Encoding(encoding_rs::WINDOWS_1251)),
            "ISO-8859-2" => Some(Encoding(encoding_rs::WINDOWS_1250)),
            name if name.starts_with("UTF") || name.starts_with("ISO") => None,
            _ => Some(self),
        }
    }

    pub(super) fn is_utf_8(self) -> bool {
        self.0 == UTF_8
    }

    /// Whether ASCII text is other bytes in it, so that it must be decoded before it is searched.
    pub(crate) fn is_wide(self) -> bool {
        self.0 == UTF_16LE || self.0 == UTF_16BE
    }
}

/// A decoded text.
pub struct Decoded<'a> {
    pub text: Cow<'a, str>,
    /// What to tell the user, if the encoding had to be guessed.
    pub warning: Option<String>,
}

/// How files that are not text start, and what to do with one. The commands that look for
/// contacts open most of these before they get here.
const BINARY: [(&[u8], &str); 9] = [
    (b"%PDF-", "a PDF file. Copy its text, or convert it with `pdftotext -layout`"),
    (b"\x89PNG", "a PNG image. Run it through an OCR program such as tesseract"),
    (b"\xff\xd8\xff", "a JPEG image. Run it through an OCR program such as tesseract"),
    (b"GIF8", "a GIF image. Run it through an OCR program such as tesseract"),
    (b"PK\x03\x04", "a ZIP archive, or a Word or Excel file. Unpack it, or save it as text or CSV"),
    (b"\x1f\x8b", "a gzip archive. Unpack it first"),
    (b"\xd0\xcf\x11\xe0", "an Outlook .msg or older Office file. Save it as .eml, text or CSV"),
    (b"!BDN", "an Outlook .pst file. Convert it to mbox with `readpst`"),
    (b"{\\rtf", "an RTF document. Save it as plain text or HTML"),
];

fn not_text(what: &str) -> Error {
    Error::new(format!("cardfill reads text, and this is {what}."))
}

/// Refuses bytes that start as a known kind of binary file does.
pub fn refuse_binary(start: &[u8]) -> Result<()> {
    BINARY
        .iter()
        .find(|kind| start.starts_with(kind.0))
        .map_or(Ok(()), |kind| Err(not_text(kind.1)))
}

/// Decodes a whole file, in the `named` encoding unless it has a byte-order mark.
pub fn decode(bytes: &[u8], named: Option<Encoding>) -> Result<Decoded<'_>> {
    refuse_binary(bytes)?;
    let mut warning = None;
    let text = if let Some(text) = from_utf_32(bytes) {
        Cow::Owned(text)
    } else if let Some(Encoding(encoding)) = named.or_else(|| wide_encoding(bytes)) {
        encoding.decode(bytes).0
    } else if str::from_utf8(bytes).is_ok() {
        (if is_iso_2022_jp(bytes) { encoding_rs::ISO_2022_JP } else { UTF_8 }).decode(bytes).0
    } else {
        refuse_controls(&String::from_utf8_lossy(bytes))?;
        refuse_mixture(bytes)?;
        let encoding = legacy_encoding(bytes);
        warning = Some(format!(
            "this is not UTF-8, so it was read as {}. If its accents look wrong, name its encoding with --encoding.",
            encoding.name()
        ));
        encoding.decode(bytes).0
    };
    refuse_controls(&text)?;
    Ok(Decoded { text, warning })
}

/// Decodes a text that mixes UTF-8 with another encoding, which may be `named`, a line at a time.
pub fn decode_by_lines(bytes: &[u8], named: Option<Encoding>) -> String {
    let line = |line| match decode(line, named.filter(|_| str::from_utf8(line).is_err())) {
        Ok(decoded) => decoded.text,
        Err(_) => String::from_utf8_lossy(line),
    };
    bytes.split_inclusive(|&byte| byte == b'\n').map(line).collect()
}

/// Whether the bytes are ASCII with the escapes that switch to Japanese.
pub fn is_iso_2022_jp(bytes: &[u8]) -> bool {
    bytes.is_ascii()
        && bytes.contains(&0x1b)
        && bytes.windows(3).any(|it| matches!(it, [0x1b, b'$', b'B' | b'@']))
}

/// Decodes quoted-printable. An `=` that starts no escape stays as it is, as RFC 2045 advises.
pub fn quoted_printable(encoded: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(encoded.len());
    for line in encoded.split_inclusive(|&byte| byte == b'\n') {
        let (content, end) = match line.trim_ascii_end() {
            // A row of `=` is a rule that was never encoded, and no soft line break.
            [content @ .., b'='] if !content.ends_with(b"=") => (content, ""),
            content => (content, if line.ends_with(b"\n") { "\n" } else { "" }),
        };
        bytes.extend(unescaped(content, b'='));
        bytes.extend(end.bytes());
    }
    bytes
}

/// Decodes the `%20` of a URI. A `%` that starts no escape stays as it is.
pub fn percent_decoded(text: &str) -> String {
    String::from_utf8(unescaped(text.as_bytes(), b'%')).unwrap_or_else(|_| text.into())
}

/// Replaces each `mark` that has two hexadecimal digits after it with that byte.
fn unescaped(mut rest: &[u8], mark: u8) -> Vec<u8> {
    let (mut bytes, digit) =
        (Vec::with_capacity(rest.len()), |byte: u8| char::from(byte).to_digit(16));
    while let [first, after @ ..] = rest {
        let (byte, length) = match after {
            [high, low, ..]
                if *first == mark
                    && let Some((high, low)) = digit(*high).zip(digit(*low)) =>
            {
                ((high * 16 + low) as u8, 3)
            }
            _ => (*first, 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
    bytes
}

/// Random bytes have one control character in ten. Text has far fewer than one in this many.
const BYTES_PER_CONTROL: usize = 25;
/// A shorter line in a two-byte encoding can be valid UTF-8 by chance.
const MIN_UTF_8_LINE: usize = 12;
/// UTF-16 in any script has a space, digit or Latin letter at least once in this many units.
const UNITS_PER_ASCII: usize = 12;
/// How many accented words are looked up to compare code pages.
const SAMPLE_WORDS: usize = 2000;

/// Refuses binary data. Escape characters are allowed, for text copied from a terminal.
fn refuse_controls(text: &str) -> Result<()> {
    let controls = text.bytes().filter(|byte| matches!(byte, 0..=8 | 14..=25 | 28..=31)).count();
    if controls > 2 && controls * BYTES_PER_CONTROL > text.len() {
        return Err(not_text(
            "a binary file. If it is text after all, name its encoding with --encoding",
        ));
    }
    Ok(())
}

/// Refuses a file that is only partly UTF-8, since no single encoding can read it.
fn refuse_mixture(bytes: &[u8]) -> Result<()> {
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        invalid += usize::from(!chunk.invalid().is_empty());
    }
    // Two-byte East Asian encodings are valid UTF-8 here and there by chance, but never by lines.
    let is_utf_8 = |line: &[u8]| {
        line.len() > MIN_UTF_8_LINE && !line.is_ascii() && str::from_utf8(line).is_ok()
    };
    let lines = || bytes.split(|&byte| byte == b'\n');
    if valid < 2 * invalid && !(valid * 2 >= invalid && lines().any(is_utf_8)) {
        return Ok(());
    }
    let line = lines().position(|line| str::from_utf8(line).is_err()).unwrap_or(0) + 1;
    Err(Error::new(format!(
        "this is UTF-8 in parts, but line {line} is in another encoding. Mend that line, or choose one encoding with --encoding, such as utf-8 or windows-1252."
    )))
}

fn from_utf_32(bytes: &[u8]) -> Option<String> {
    let (mark, units) = bytes.as_chunks().0.split_first()?;
    let read =
        [u32::from_le_bytes, u32::from_be_bytes].into_iter().find(|read| read(*mark) == 0xfeff)?;
    Some(units.iter().map(|&unit| char::from_u32(read(unit)).unwrap_or('\u{fffd}')).collect())
}

/// UTF-16, if `bytes` have its mark or its zeros: one in each space, digit and Latin letter.
pub fn wide_encoding(bytes: &[u8]) -> Option<Encoding> {
    if let Some((marked, _)) = encoding_rs::Encoding::for_bom(bytes) {
        return Some(Encoding(marked)).filter(|marked| marked.is_wide());
    }
    let pairs = bytes.as_chunks::<2>().0;
    let count = |zero: usize| {
        pairs.iter().filter(|pair| pair[zero] == 0 && matches!(pair[1 - zero], 9..=126)).count()
    };
    let (little, big) = (count(1), count(0));
    let (encoding, most) = if little >= big { (UTF_16LE, little) } else { (UTF_16BE, big) };
    let has_one_byte_order =
        most >= 2 && most > 4 * little.min(big) && most * UNITS_PER_ASCII >= pairs.len();
    has_one_byte_order.then_some(Encoding(encoding))
}

/// The detector's choice, unless a Western code page spells more known words. A signature is so
/// short that letter statistics alone can mislead, and the detector does not know Mac OS Roman.
fn legacy_encoding(bytes: &[u8]) -> &'static encoding_rs::Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let detected = detector.guess(None, Utf8Detection::Deny);
    let words = bytes.split(|byte| byte.is_ascii() && !byte.is_ascii_alphabetic());
    let words: Vec<&[u8]> = words.filter(|word| word.len() > 2 && !word.is_ascii()).collect();
    let known = |encoding: &&'static encoding_rs::Encoding| {
        let is_known = |word: &&&[u8]| {
            let word = encoding.decode_without_bom_handling(word).0;
            // Folding hides a stray capital or symbol, which is just what a wrong code page gives.
            let is_lower = word.chars().skip(1).all(char::is_lowercase);
            let has_regular_case = is_lower || word.chars().all(char::is_uppercase);
            has_regular_case
                && word.starts_with(char::is_alphabetic)
                && look_up(&fold(&word)).is_known()
        };
        words.iter().step_by(words.len() / SAMPLE_WORDS + 1).filter(is_known).count()
    };
    let is_latin =
        words.iter().filter(|word| word.iter().any(u8::is_ascii)).count() * 2 >= words.len();
    // With no accented word, the odd bytes are dashes, quotes or no-break spaces.
    let usual = if words.is_empty() && detected.is_single_byte() {
        encoding_rs::WINDOWS_1252
    } else {
        detected
    };
    let candidates = [encoding_rs::MACINTOSH, encoding_rs::WINDOWS_1252, usual];
    candidates.into_iter().filter(|_| is_latin).max_by_key(known).unwrap_or(detected)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn legacy_code_pages_are_told_apart() {
        for (name, text) in [
            ("windows-1252", "José Peña\nCafé Müller – Zürich"),
            ("windows-1252", "Søren Kjær\nÅrhus"),
            ("macintosh", "José García\nMüller GmbH, Zürich"),
            ("windows-1250", "Łukasz Wiśniewski\nul. Długa 5, Łódź"),
            ("windows-1251", "Иван Петров\nГенеральный директор, Москва"),
            ("shift_jis", "山田 太郎\n株式会社みどり 営業部\n東京都港区"),
            ("gbk", "王伟\n北京市海淀区中关村大街\n电话 010-5550 0100"),
        ] {
            let bytes = name.parse::<Encoding>().unwrap().0.encode(text).0;
            let decoded = decode(&bytes, None).unwrap();
            assert_eq!(decoded.text, text, "{name}");
            assert!(decoded.warning.unwrap().contains("--encoding"));
        }
    }

    #[test]
    fn the_whole_file_is_judged() {
        let bytes = ["Ann Lee\n".repeat(20_000).as_bytes(), b"Jos\xe9 Garc\xeda"].concat();
        assert!(decode(&bytes, None).unwrap().text.ends_with("José García"));
    }

    #[test]
    fn a_mixture_names_its_line_and_the_flag() {
        let bytes = ["Zoë Müller, Zürich\n".as_bytes(), b"Jos\xe9"].concat();
        let message = decode(&bytes, None).err().unwrap().to_string();
        assert!(message.contains("line 2") && message.contains("--encoding"), "{message}");
        assert!(decode(&bytes, "utf-8".parse().ok()).unwrap().text.starts_with("Zoë"));
    }
}
