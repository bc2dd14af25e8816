//! Decodes one MIME message, and the messages attached to it.

use std::sync::LazyLock;

use mail_parser::decoders::base64::base64_decode;
use mail_parser::{HeaderName, MessageParser, MessagePart, MimeHeaders, PartType};
use regex::bytes::{Captures, Regex};

use super::decode::{Encoding, decode, is_iso_2022_jp, quoted_printable};
use super::format::has_header_line;
use super::limits::MAX_MIME_CONTAINERS;
use super::stated::StatedContact;
use super::stream::normalize_line_ends;
use super::{Format, html};
use crate::contact::Sender;
use crate::mail::{sender_in_header, sender_of};
use crate::text::fold;
use crate::{Error, ErrorKind, Result};

/// A message, whatever file it came in.
#[derive(Default)]
pub struct Message {
    pub sender: Option<Sender>,
    /// In seconds since 1970.
    pub sent: Option<i64>,
    /// The forms of its text, the plain one first. Each may have several parts.
    pub bodies: Vec<Vec<Body>>,
    /// The bytes of each attached vCard file.
    pub vcards: Vec<Vec<u8>>,
    /// The contacts that are attached to an Outlook message.
    pub contacts: Vec<StatedContact>,
}

pub enum Body {
    Text(String),
    Html(String),
}

/// One form of a message's text, as a reader sees it.
pub fn text_of(parts: &[Body]) -> Result<String> {
    let text = |part: &Body| match part {
        Body::Text(text) => Ok(text.clone()),
        Body::Html(markup) => html::text_of(markup),
    };
    Ok(parts.iter().map(text).collect::<Result<Vec<_>>>()?.join("\n"))
}

/// The message of an .emlx file, which has its length before it and Apple's notes after it.
pub fn in_emlx(file: &[u8]) -> &[u8] {
    static NOTES: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"(?-u)<\?xml [^>]*>\s*<!DOCTYPE plist").expect("it is valid"));
    let file = file.strip_prefix("\u{feff}".as_bytes()).unwrap_or(file).trim_ascii_start();
    let message = &file[file.iter().take_while(|byte| byte.is_ascii_digit()).count()..];
    // The length is wrong once the file's line ends or its encoding have been changed.
    &message[..NOTES.find_iter(message).last().map_or(message.len(), |notes| notes.start())]
}

/// A message, and then those attached to it. `encoding` is for text that declares none, or a false one.
pub fn read(raw: &[u8], encoding: Option<Encoding>) -> Result<Vec<Message>> {
    let raw = raw.strip_prefix("\u{feff}".as_bytes()).unwrap_or(raw).trim_ascii_start();
    let raw = normalize_line_ends(raw);
    check_nesting(&raw)?;
    let has_header = has_header_line(&raw) || raw.starts_with(b"From ");
    let parser =
        MessageParser::new().with_mime_headers().with_address_headers().with_date_headers();
    let message = parser.parse(&*raw).filter(|_| has_header).ok_or_else(|| {
        Error::new("this is no e-mail message: it has no headers. Read it with --from text.")
    })?;
    let (mut messages, mut unread) = (Vec::new(), vec![&message]);
    while let Some(message) = unread.pop() {
        let is_card = |part: &&MessagePart| {
            let is_named = part
                .attachment_name()
                .is_some_and(|name| Format::of_path(name.as_ref()) == Some(Format::Vcard));
            is_named
                || ["vcard", "x-vcard", "directory"].iter().any(|kind| is_text_of_kind(part, kind))
        };
        let vcards = message.parts.iter().filter(is_card).filter_map(|part| {
            let bytes = transfer_decoded(message, part)?;
            let text = declared_charset(part)
                .map(|_| part_text(message, part, encoding))
                .filter(|it| !it.is_empty());
            Some(text.map_or(bytes, String::into_bytes))
        });
        messages.push(Message {
            sender: sender(message, encoding),
            sent: message.date().map(mail_parser::DateTime::to_timestamp),
            bodies: bodies(message, encoding, |part| !is_card(&part)),
            vcards: vcards.collect(),
            contacts: Vec::new(),
        });
        unread.extend(message.parts.iter().rev().filter_map(MessagePart::message));
    }
    Ok(messages)
}

/// Whether an attachment's bytes are vCards.
pub fn is_vcard(bytes: &[u8]) -> bool {
    Format::of_start(bytes) == Format::Vcard
}

pub fn too_deep() -> Error {
    Error::of_kind(
        ErrorKind::TooLarge,
        format!(
            "the message has more nested parts than the limit of {MAX_MIME_CONTAINERS}. Save the inner message by itself."
        ),
    )
}

/// Counted before parsing, because freeing a deeply nested message would overflow the stack.
fn check_nesting(raw: &[u8]) -> Result<()> {
    static CONTAINER: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"(?i-u)(?:multipart|message)\s*/").expect("it is valid"));
    CONTAINER.find_iter(raw).nth(MAX_MIME_CONTAINERS).map_or(Ok(()), |_| Err(too_deep()))
}

fn sender(message: &mail_parser::Message, encoding: Option<Encoding>) -> Option<Sender> {
    let header = message.headers().iter().find(|header| header.name == HeaderName::From)?;
    let raw = message.raw_message.get(header.offset_start as usize..header.offset_end as usize)?;
    let mut sender = if raw.windows(2).any(|pair| pair == b"=?") {
        let from = message.from()?.first()?;
        let name = from.name().unwrap_or("");
        let name = if name.contains('\u{fffd}') {
            leniently_decoded_name(raw, encoding)?
        } else {
            name.into()
        };
        // Archives hide an address as `ann at example.org (Ann Lee)`.
        sender_of(&name, &from.address().unwrap_or("").replacen(" at ", "@", 1))?
    } else {
        let text = decode(raw, encoding.filter(|_| str::from_utf8(raw).is_err())).ok()?.text;
        sender_in_header(&text.split_whitespace().collect::<Vec<_>>().join(" "))?
    };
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

/// The name in a From header whose encoded words have a false or unknown character set.
fn leniently_decoded_name(raw: &[u8], encoding: Option<Encoding>) -> Option<String> {
    static WORD: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?i-u)=\?[^?]*\?([bq])\?([^?]*)\?=\s*").expect("it is valid")
    });
    let bytes = WORD.replace_all(raw, |word: &Captures| match &word[1] {
        b"b" | b"B" => base64_decode(&word[2]).unwrap_or_default(),
        _ => quoted_printable(String::from_utf8_lossy(&word[2]).replace('_', "=20").as_bytes()),
    });
    Some(decode(&bytes, encoding).ok()?.text.split('<').next()?.to_string())
}

fn is_text_of_kind(part: &MessagePart, subtype: &str) -> bool {
    match part.content_type() {
        Some(kind) => {
            kind.ctype() == "text"
                && kind.subtype().is_some_and(|it| it.eq_ignore_ascii_case(subtype))
        }
        None => subtype == "plain",
    }
}

/// The HTML form is kept beside the plain one, since it may have a signature that the other lacks.
fn bodies(
    message: &mail_parser::Message,
    encoding: Option<Encoding>,
    is_body: impl Fn(&MessagePart) -> bool,
) -> Vec<Vec<Body>> {
    let mut forms = [message.text_body.clone(), message.html_body.clone()];
    // The parser lists a part as an attachment if its transfer encoding has a flaw.
    for (part, id) in message.parts.iter().zip(0..).filter(|(part, _)| part.is_encoding_problem) {
        let is_attached = part.content_disposition().is_some_and(|it| it.is_attachment());
        for (form, subtype) in forms.iter_mut().zip(["plain", "html"]) {
            if !is_attached && is_text_of_kind(part, subtype) && !form.contains(&id) {
                form.push(id);
            }
        }
    }
    let body = |part: &MessagePart| {
        let text = part_text(message, part, encoding);
        let has = |name, value| {
            let attribute = part.content_type().and_then(|kind| kind.attribute(name));
            attribute.is_some_and(|found| found.eq_ignore_ascii_case(value))
        };
        match () {
            _ if is_text_of_kind(part, "html") => Body::Html(text),
            _ if has("format", "flowed") => Body::Text(unflowed(&text, has("delsp", "yes"))),
            _ => Body::Text(text),
        }
    };
    let distinct = forms.iter().take(1 + usize::from(forms[0] != forms[1]));
    distinct
        .map(|ids| {
            ids.iter()
                .filter_map(|&id| message.part(id))
                .filter(|it| is_body(it))
                .map(body)
                .collect()
        })
        .collect()
}

/// The character set that a part names, unless that says nothing of bytes beyond ASCII.
fn declared_charset(part: &MessagePart) -> Option<Encoding> {
    let name = part.content_type()?.attribute("charset")?;
    name.parse().ok().filter(|_| !name.to_ascii_lowercase().ends_with("ascii"))
}

/// A part's bytes. Flaws in their transfer encoding are passed over.
fn transfer_decoded(message: &mail_parser::Message, part: &MessagePart) -> Option<Vec<u8>> {
    let raw = message.raw_message.get(part.offset_body as usize..part.offset_end as usize)?;
    Some(match part.content_transfer_encoding().map(str::to_ascii_lowercase).as_deref() {
        Some("quoted-printable") => quoted_printable(raw),
        Some("base64") => base64_decode(raw)
            .or_else(|| {
                // A mailing list may add a footer in plain text.
                let is_encoded = |line: &&[u8]| {
                    line.iter().all(|it| it.is_ascii_alphanumeric() || b"+/=".contains(it))
                };
                let lines = raw.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
                base64_decode(&lines.take_while(is_encoded).collect::<Vec<_>>().concat())
                    .filter(|it| !it.is_empty())
            })
            .unwrap_or_else(|| raw.into()),
        _ => raw.into(),
    })
}

fn part_text(
    message: &mail_parser::Message,
    part: &MessagePart,
    encoding: Option<Encoding>,
) -> String {
    let (PartType::Text(parsed) | PartType::Html(parsed)) = &part.body else {
        return String::new();
    };
    let is_plain = parsed.is_ascii() && !is_iso_2022_jp(parsed.as_bytes());
    let redecoded = || {
        let bytes = transfer_decoded(message, part)?;
        let text = |named| Some(decode(&bytes, named).ok()?.text.into_owned());
        // A declared character set is wrong if UTF-8 can read the text, or if it cannot itself.
        let is_self_evident = is_iso_2022_jp(&bytes)
            || !bytes.is_ascii() && !bytes.contains(&0) && str::from_utf8(&bytes).is_ok();
        let as_declared = match declared_charset(part) {
            _ if is_self_evident => return text(None),
            Some(declared) => text(Some(declared)),
            // The parser knows a few sets that the web does not, such as UTF-7.
            None if bytes.is_ascii() && !part.is_encoding_problem => return None,
            None => None,
        };
        // A footer may have been added in another set than the writer's UTF-8.
        let is_utf_8 = |line: &[u8]| !line.is_ascii() && str::from_utf8(line).is_ok();
        let mut lines = bytes.split_inclusive(|&byte| byte == b'\n');
        if declared_charset(part).is_some_and(Encoding::is_utf_8) && lines.any(is_utf_8) {
            return Some(super::decode::decode_by_lines(&bytes, encoding));
        }
        as_declared.filter(|text| !text.contains('\u{fffd}')).or_else(|| text(encoding))
    };
    (!is_plain || part.is_encoding_problem)
        .then(redecoded)
        .flatten()
        .unwrap_or_else(|| parsed.to_string())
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
