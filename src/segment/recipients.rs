//! Reads a paste that is only a list of recipients or of names, as mail programs copy them.
//!
//! Outlook parts recipients by semicolons and may write `Lee, Ann` without quotes. Gmail and Apple
//! Mail part them by commas. Such a list states its contacts, so nothing is scored.

use super::drafts::DraftWriter;
use super::names::{Likeness, Name};
use crate::contact::{Draft, Label};
use crate::mail::{recipients_value, sender_of};
use crate::text::{Kind, Line, tokenize};

/// A display name has at most this many words.
const LONGEST_NAME: usize = 8;
/// Only this many bytes are read to tell whether an entry starts with a surname.
const LONGEST_ENTRY: usize = 200;
/// Two names without a header or a semicolon may as well be a person and their firm.
const FEWEST_PLAIN_NAMES: usize = 3;

/// A display name and an address. One of them may be empty.
struct Recipient<'a> {
    name: &'a str,
    email: &'a str,
}

/// A draft for each recipient, if the lines are nothing but a list of them.
pub fn recipients_in(lines: &[Line]) -> Option<Vec<Draft>> {
    let has_header = recipients_value(&lines.first()?.text).is_some();
    let mut text = String::new();
    for line in lines {
        let value = recipients_value(&line.text);
        // A long list is wrapped anywhere.
        let is_wrapped = value.is_none()
            && (text.ends_with([',', ';', '<'])
                || (has_header || line.text.trim_start().starts_with('<')) && !text.ends_with('>'));
        text.extend([if is_wrapped { " " } else { "\n" }, value.unwrap_or(&line.text).trim()]);
    }
    let has_semicolons = split_outside_quotes(&text, ';').len() > 1;
    let mut recipients = Vec::new();
    for line in text.lines() {
        for entry in entries_of(line, has_semicolons) {
            recipients.push(Recipient::of(entry)?);
        }
    }
    let count = |test: &dyn Fn(&Recipient) -> bool| recipients.iter().filter(|it| test(it)).count();
    let (bare, unaddressed) = (count(&|it| it.name.is_empty()), count(&|it| it.email.is_empty()));
    let is_like = |least| {
        count(&|it| {
            it.email.is_empty()
                && Name::of(it.name).is_whole(it.name)
                && Name::of(it.name).likeness() >= least
        })
    };
    let is_list = match recipients.len() {
        all if has_header => all > 1 || unaddressed == 0,
        0 | 1 => false,
        // A name over or beside its addresses is one contact.
        all if bare > 0 => bare == all || unaddressed == 0 && (lines.len() == 1 || bare + 1 < all),
        _ if unaddressed == 0 => true,
        all => {
            (has_semicolons || all >= FEWEST_PLAIN_NAMES && unaddressed == all)
                && is_like(Likeness::Possible) == unaddressed
                && is_like(Likeness::Known) * 3 >= unaddressed * 2
        }
    };
    (is_list && !recipients.is_empty()).then(|| recipients.iter().map(Recipient::draft).collect())
}

fn split_outside_quotes(text: &str, separator: char) -> Vec<&str> {
    let (mut is_quoted, mut depth) = (false, 0_usize);
    let is_separator = |c: char| {
        match c {
            '"' | '“' | '”' => is_quoted = !is_quoted,
            '(' | '[' | '<' => depth += 1,
            ')' | ']' | '>' => depth = depth.saturating_sub(1),
            _ => {}
        }
        c == separator && !is_quoted && depth == 0
    };
    text.split(is_separator).collect()
}

fn entries_of(line: &str, has_semicolons: bool) -> Vec<&str> {
    let mut entries = Vec::new();
    for part in split_outside_quotes(line, ';') {
        if has_semicolons && part.matches('<').count() < 2 {
            entries.push(part);
            continue;
        }
        // A surname before a comma belongs to what follows, as in `Lee, Ann <ann@example.org>`.
        let (mut start, mut end) = (0, 0);
        for piece in split_outside_quotes(part, ',') {
            let is_surname = start == end
                && !piece.contains('@')
                && Name::of(&part[start..part.floor_char_boundary(start + LONGEST_ENTRY)])
                    .has_surname_first();
            end += piece.len() + 1;
            if !is_surname || end > part.len() {
                entries.push(&part[start..end - 1]);
                start = end;
            }
        }
    }
    // The last of some names may follow `and`.
    let is_names = entries.len() > 1 && !line.contains('@');
    let last = entries.pop_if(|_| is_names).into_iter().flat_map(|last| last.split(" and "));
    entries.extend(last);
    entries.into_iter().map(str::trim).filter(|entry| !entry.is_empty()).collect()
}

impl<'a> Recipient<'a> {
    /// Reads `Ann Lee <ann@example.org>`, with any kind of brackets, or either part alone.
    fn of(entry: &'a str) -> Option<Recipient<'a>> {
        // The tokens of a whole paste on one line would take fifty times its size.
        let tokens = tokenize(Some(entry).filter(|it| it.len() <= 10 * LONGEST_ENTRY)?);
        let mut emails = tokens.iter().filter(|token| token.kind == Kind::Email);
        let (before, email) = match (emails.next(), emails.next_back()) {
            (None, _) => (entry, ""),
            (Some(first), last) => {
                let last = last.unwrap_or(first);
                let before = entry[..first.bytes.start].trim_end_matches("mailto:").trim_end();
                let is_set_off = before.is_empty() || before.ends_with(['<', '(', '[', '"', '\'']);
                let is_last = !entry[last.bytes.end..].contains(char::is_alphanumeric);
                let is_one = first.text(entry).eq_ignore_ascii_case(last.text(entry));
                Some((before, last.text(entry))).filter(|_| is_set_off && is_last && is_one)?
            }
        };
        let name = before.trim_matches(|c: char| c.is_whitespace() || "\"'“”<([".contains(c));
        let is_name = name.split(' ').count() <= LONGEST_NAME
            && !name.contains([':', '|', '\t'])
            && !name.contains(|c: char| c.is_numeric())
            && name.matches(',').count() <= 1
            && (name.starts_with(char::is_alphabetic) || name.is_empty() && !email.is_empty());
        is_name.then_some(Recipient { name, email })
    }

    fn draft(&self) -> Draft {
        let mut writer = DraftWriter::default();
        let name = sender_of(self.name, "").map(|sender| sender.name).unwrap_or_default();
        let start = writer.push("", self.name);
        if Name::of(&name).likeness() > Likeness::Unlike {
            writer.state_name(start, &name);
        }
        if !self.email.is_empty() {
            let is_named = !self.name.is_empty();
            let start = writer.push(if is_named { " <" } else { "" }, self.email);
            writer.state(start..start + self.email.len(), Label::Email);
            writer.push("", if is_named { ">" } else { "" });
        }
        writer.finish()
    }
}
