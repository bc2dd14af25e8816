//! Undoes what editors, terminals and mail programs do to a text, so that all its forms parse alike.

use std::borrow::Cow;
use std::sync::LazyLock;

use regex::Regex;
use unicode_normalization::UnicodeNormalization;

use super::tidy::is_invisible;

/// A line that is not blank, without its quotation and emphasis marks.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Line {
    pub text: String,
    /// Its place among all the lines of the text, from 0.
    pub number: usize,
    /// How many `>` marks it had.
    pub depth: usize,
    pub blanks_before: usize,
}

/// `text` with every kind of line end as a line feed.
///
/// A terminal turns CRLF into CR CR, and a second conversion turns it into CR CR LF.
pub fn with_line_feeds(text: &str) -> Cow<'_, str> {
    const RARE_ENDS: [char; 5] = ['\u{b}', '\u{c}', '\u{85}', '\u{2028}', '\u{2029}'];
    if !text.contains('\r') && !text.contains(RARE_ENDS) {
        return Cow::Borrowed(text);
    }
    let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n");
    let halved = text.replace("\r\r", "\n");
    let text = if halved.contains('\r') { text.replace('\r', "\n") } else { halved };
    Cow::Owned(text.replace(RARE_ENDS, "\n"))
}

/// The lines of a text whose line ends are line feeds.
pub fn lines_of(text: &str) -> Vec<Line> {
    let mut lines: Vec<Line> = Vec::new();
    for (number, written) in text.split('\n').enumerate() {
        let plain = with_plain_characters(written);
        let (depth, unquoted) = without_quotation_marks(&plain);
        if !unquoted.trim().is_empty() {
            let blanks_before = lines.last().map_or(0, |last| number - last.number - 1);
            let text =
                with_address_apart(without_emphasis(&without_markdown_links(unquoted.trim_end())));
            lines.push(Line { text, number, depth, blanks_before });
        }
    }
    // With a blank after every line, the line ends were doubled on the way.
    if lines.iter().skip(1).all(|line| line.blanks_before > 0) {
        lines.iter_mut().for_each(|line| line.blanks_before /= 2);
    }
    lines
}

/// The text of some neighbouring lines, without their common indentation.
pub fn text_of(lines: &[Line]) -> String {
    let indent = |line: &Line| line.text.len() - line.text.trim_start_matches([' ', '\t']).len();
    let common = lines.iter().map(indent).min().unwrap_or(0);
    let mut text = String::new();
    for line in lines {
        if !text.is_empty() {
            text += if line.blanks_before > 0 { "\n\n" } else { "\n" };
        }
        text += &line.text[common..];
    }
    text
}

/// `text` without the codes with which a terminal colours it.
pub fn without_colours(text: &str) -> Cow<'_, str> {
    static COLOUR: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"\x1b\[[0-9;]*[mK]").expect("the pattern is valid"));
    if text.contains('\x1b') { COLOUR.replace_all(text, "") } else { text.into() }
}

fn with_plain_characters(line: &str) -> Cow<'_, str> {
    let line = without_colours(line);
    if line.is_ascii() {
        return line;
    }
    let plain = |c: char| if c.is_whitespace() && c != '\t' { ' ' } else { c };
    Cow::Owned(line.chars().filter(|&c| !is_invisible(c)).map(plain).nfc().collect())
}

fn without_quotation_marks(line: &str) -> (usize, &str) {
    let (mut depth, mut rest) = (0, line);
    while let Some(inner) = rest.trim_start_matches([' ', '\t']).strip_prefix('>') {
        (depth, rest) = (depth + 1, inner.strip_prefix(' ').unwrap_or(inner));
    }
    (depth, rest)
}

/// Writes `[Ann](mailto:ann@example.org)` as `Ann <ann@example.org>`, and other links likewise.
fn without_markdown_links(line: &str) -> Cow<'_, str> {
    static LINK: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(
            r"!?\[([^\[\]]*)\]\((?:mailto:([^\s()?]+)[^\s()]*|tel:([^()]+)|(https?://[^\s()]+))\)",
        )
        .expect("the pattern is valid")
    });
    if !line.contains("](") {
        return line.into();
    }
    LINK.replace_all(line, |link: &regex::Captures| {
        let target = link.iter().skip(2).flatten().next().map_or("", |target| target.as_str());
        let is_shown =
            link[1].contains(target) || link.get(3).is_some() && super::holds_phone(&link[1]);
        if is_shown { link[1].into() } else { format!("{} <{target}>", &link[1]) }
    })
}

/// Parts a phone from the address that a copy of a page has glued to it: `503 555-0100ann@example.org`.
fn with_address_apart(mut line: String) -> String {
    let Some(at) = line.find('@') else { return line };
    let word = line[..at].rfind(' ').map_or(0, |space| space + 1);
    let letters = word + line[word..at].find(char::is_alphabetic).unwrap_or(0);
    let start = line[..letters]
        .trim_end_matches(|c: char| c.is_ascii_digit() || " ()+-.".contains(c))
        .len();
    // A number that is whole without the word may stand before an address that starts with digits.
    if line[word..letters].ends_with(|c: char| c.is_ascii_digit())
        && start < word
        && super::holds_phone(&line[start..letters])
        && (1..*super::PHONE_DIGITS.start()).contains(&super::digits_in(&line[start..word]))
    {
        line.insert(letters, ' ');
    }
    line
}

/// Drops the stars of `*bold*` and `**bold**`. A bullet, a rule of stars and `5*4` keep theirs.
fn without_emphasis(line: &str) -> String {
    let (mut plain, mut rest) = (String::with_capacity(line.len()), line);
    while let Some(start) = rest.find('*') {
        plain += &rest[..start];
        let inside = rest[start..].trim_start_matches('*');
        let stars = &rest[start..rest.len() - inside.len()];
        let opens = stars.len() <= 2
            && !inside.starts_with(char::is_whitespace)
            && !plain.ends_with(|c: char| c.is_ascii_digit());
        let closed = inside
            .find('*')
            .filter(|_| opens)
            .and_then(|end| Some((&inside[..end], inside[end..].strip_prefix(stars)?)));
        let Some((bold, after)) = closed else {
            plain += stars;
            rest = inside;
            continue;
        };
        plain += bold;
        // The marks may be all that parts two values, as in `*Ann Lee**Director*`.
        if after.starts_with(|c: char| c == '*' || c.is_alphanumeric()) && !bold.ends_with(' ') {
            plain += if after.starts_with('*') { "  " } else { " " };
        }
        rest = after;
    }
    plain + rest
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cleaned(text: &str) -> String {
        text_of(&lines_of(&with_line_feeds(text)))
    }

    #[test]
    fn every_kind_of_line_end_gives_the_same_text() {
        let text = "Ann Lee\nAcme\n\n555-0100";
        for end in ["\r\n", "\r", "\r\r", "\r\r\n", "\n\n", "\r\n\r\n", "\u{2028}"] {
            assert_eq!(cleaned(&text.replace('\n', end)), text, "{end:?}");
        }
    }

    #[test]
    fn quoting_emphasis_and_odd_spaces_go() {
        let text = "> > *Jose\u{301}\u{a0}Ru\u{200b}iz**Chef*\n>>\n> > **Tel:** \x1b[32m555-0100\x1b[0m \n> > Fax\n";
        assert_eq!(cleaned(text), "José Ruiz  Chef\n\nTel: 555-0100\nFax");
    }

    #[test]
    fn links_are_written_out_and_glued_details_parted() {
        assert_eq!(
            cleaned("* [Ann Lee](mailto:ann@example.org?subject=Hi), Buyer"),
            "* Ann Lee <ann@example.org>, Buyer"
        );
        assert_eq!(cleaned("(503) 555-0100ann@example.org"), "(503) 555-0100 ann@example.org");
        assert_eq!(cleaned("503-555-0100 42ann@example.org"), "503-555-0100 42ann@example.org");
    }

    #[test]
    fn other_stars_stay() {
        for text in ["* Ann * Acme *", "*****", "713*555*0100", "*67 first"] {
            assert_eq!(cleaned(text), text);
        }
    }
}
