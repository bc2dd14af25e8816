//! Reads one MIME message, and the messages attached to it.

use std::sync::LazyLock;

use mail_parser::decoders::base64::base64_decode;
use mail_parser::decoders::quoted_printable::quoted_printable_decode;
use mail_parser::{HeaderName, Message, MessageParser, MessagePart, MimeHeaders, PartType};
use regex::bytes::Regex;

use super::method::Finder;
use crate::contact::{Draft, Sender};
use crate::input::limits::MAX_MIME_CONTAINERS;
use crate::input::{Encoding, decode, has_header_line, html, normalize_line_ends};
use crate::mail::sender_of;
use crate::text::fold;
use crate::{Error, ErrorKind, Result};

/// The contacts in a message, its sender's first. `encoding` is for text that declares none.
pub fn drafts(raw: &[u8], encoding: Option<Encoding>, finder: &Finder) -> Result<Vec<Draft>> {
    let raw = raw.strip_prefix("\u{feff}".as_bytes()).unwrap_or(raw).trim_ascii_start();
    let raw = normalize_line_ends(raw);
    check_nesting(&raw)?;
    let has_header = has_header_line(&raw) || raw.starts_with(b"From ");
    let message = MessageParser::new().with_mime_headers().with_address_headers().parse(&*raw);
    let message = message.filter(|_| has_header).ok_or_else(|| {
        Error::new("this is no e-mail message: it has no headers. Read it with --from text.")
    })?;
    let (mut drafts, mut unread) = (Vec::new(), vec![&message]);
    while let Some(message) = unread.pop() {
        let sender = sender(message, encoding);
        // The HTML form may have a signature that the plain one lacks.
        let has_both = message.text_body != message.html_body;
        for parts in
            [&message.text_body, &message.html_body].into_iter().take(1 + usize::from(has_both))
        {
            let parts = parts.iter().filter_map(|&part| message.part(part));
            let texts = parts.map(|part| text_of(message, part, encoding));
            let body = texts.collect::<Result<Vec<_>>>()?.join("\n");
            let found = finder.in_message(&body, sender.as_ref())?;
            if !found.is_empty() {
                drafts.extend(found);
                break;
            }
        }
        unread.extend(message.parts.iter().rev().filter_map(MessagePart::message));
    }
    Ok(drafts)
}

/// Counted before parsing, because freeing a deeply nested message would overflow the stack.
fn check_nesting(raw: &[u8]) -> Result<()> {
    static CONTAINER: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"(?i-u)(?:multipart|message)\s*/").expect("it is valid"));
    match CONTAINER.find_iter(raw).nth(MAX_MIME_CONTAINERS) {
        None => Ok(()),
        Some(_) => Err(Error::of_kind(
            ErrorKind::TooLarge,
            format!(
                "the message has more nested parts than the limit of {MAX_MIME_CONTAINERS}. Save the inner message by itself."
            ),
        )),
    }
}

fn sender(message: &Message, encoding: Option<Encoding>) -> Option<Sender> {
    let from = message.from()?.first()?;
    let (mut name, email) = (from.name().unwrap_or("").to_string(), from.address().unwrap_or(""));
    if name.contains('\u{fffd}') {
        let header = message.headers().iter().find(|header| header.name == HeaderName::From)?;
        let raw =
            message.raw_message.get(header.offset_start as usize..header.offset_end as usize)?;
        name = decode(raw, encoding).ok()?.text.split('<').next()?.to_string();
    }
    // Archives hide an address as `ann at example.org (Ann Lee)`.
    let mut sender = sender_of(&name, &email.replacen(" at ", "@", 1))?;
    // A list that sends under its own address puts the writer's in Reply-To.
    let reply_to = message.reply_to().and_then(|addresses| addresses.first());
    let is_writers = |name: &str| !sender.name.is_empty() && fold(name) == fold(&sender.name);
    if let Some(own) =
        reply_to.filter(|to| sender.email.is_empty() && to.name().is_some_and(is_writers))
    {
        sender = sender_of(&sender.name, own.address().unwrap_or(""))?;
    }
    Some(sender)
}

fn text_of(message: &Message, part: &MessagePart, encoding: Option<Encoding>) -> Result<String> {
    let (PartType::Text(declared) | PartType::Html(declared)) = &part.body else {
        return Ok(String::new());
    };
    let raw = message.raw_message.get(part.offset_body as usize..part.offset_end as usize);
    let redecoded = raw.filter(|_| !declared.is_ascii()).and_then(|raw| {
        let bytes = match part.encoding {
            mail_parser::Encoding::None => raw.to_vec(),
            mail_parser::Encoding::QuotedPrintable => quoted_printable_decode(raw)?,
            mail_parser::Encoding::Base64 => base64_decode(raw)?,
        };
        // A declared charset is wrong if it cannot read the text, or if UTF-8 can.
        match String::from_utf8(bytes) {
            Ok(text) => Some(text).filter(|text| !text.is_ascii() && !text.contains('\0')),
            Err(_) if !declared.contains('\u{fffd}') => None,
            Err(other) => Some(decode(other.as_bytes(), encoding).ok()?.text.into_owned()),
        }
    });
    let text = redecoded.as_deref().unwrap_or(declared);
    let has = |name, value| {
        let attribute = part.content_type().and_then(|kind| kind.attribute(name));
        attribute.is_some_and(|found| found.eq_ignore_ascii_case(value))
    };
    match part.body {
        PartType::Html(_) => html::text_of(text),
        _ if has("format", "flowed") => Ok(unflowed(text, has("delsp", "yes"))),
        _ => Ok(text.to_string()),
    }
}

/// Joins the lines that end in a space, as RFC 3676 says.
fn unflowed(text: &str, deletes_space: bool) -> String {
    let (mut joined, mut flowing_at) = (String::with_capacity(text.len()), None);
    for line in text.lines() {
        let unquoted = line.trim_start_matches('>');
        let depth = line.len() - unquoted.len();
        let content = unquoted.strip_prefix(' ').unwrap_or(unquoted);
        if flowing_at != Some(depth) || content == "-- " {
            joined.extend(["\n", &line[..depth], if depth > 0 { " " } else { "" }]);
        }
        flowing_at = Some(depth).filter(|_| content.ends_with(' ') && content != "-- ");
        joined += &content[..content.len() - usize::from(flowing_at.is_some() && deletes_space)];
    }
    joined
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn flowed_lines_join_but_not_across_quoting_or_the_signature_mark() {
        let text = "Head of \r\nSales\r\n> one \r\n> two \r\nthree \r\n-- \r\n From here";
        assert_eq!(unflowed(text, false), "\nHead of Sales\n> one two \nthree \n-- \nFrom here");
        assert_eq!(unflowed("東京 \n都", true), "\n東京都");
    }
}
