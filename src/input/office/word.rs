//! Reads the text of .docx and .odt files, with their headers, footers, tables and text boxes.

use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashMap;

use super::archive::Archive;
use super::damaged;
use super::document::Document;
use crate::Result;
use crate::input::limits::check_size;

pub const DOCX_BODY: &str = "word/document.xml";

/// Elements whose text is not shown: a second copy of a text box, deletions and comments, and the
/// list of a paragraph's tab stops.
const UNSEEN: [&[u8]; 7] = [
    b"Fallback",
    b"del",
    b"moveFrom",
    b"tabs",
    b"annotation",
    b"tracked-changes",
    b"automatic-styles",
];

/// A letterhead often has the details, so headers come before the body and footers after it.
pub fn read_docx(archive: &mut Archive) -> Result<Document> {
    let names = archive.names();
    let named = |start: &'static str| {
        names.iter().filter(move |it| it.starts_with(start) && it.ends_with(".xml"))
    };
    let (mut document, mut seen) = (Document::default(), Vec::new());
    for name in named("word/header").chain(named(DOCX_BODY)).chain(named("word/footer")) {
        let xml = archive.text(name)?.unwrap_or_default();
        let relations = archive.text(&format!("{}.rels", name.replacen('/', "/_rels/", 1)))?;
        let links = links(&relations.unwrap_or_default());
        // The first, even and odd pages may have the same header.
        if name != DOCX_BODY {
            let mut part = Document::default();
            read_part(&xml, &links, false, &mut part)?;
            if part.text.trim().is_empty() || seen.contains(&part.text) {
                continue;
            }
            seen.push(part.text);
        }
        read_part(&xml, &links, false, &mut document)?;
        document.end_paragraph();
    }
    Ok(document)
}

pub fn read_odt(archive: &mut Archive) -> Result<Document> {
    let mut document = Document::default();
    // The styles hold the headers and footers.
    for name in ["content.xml", "styles.xml"] {
        read_part(
            &archive.text(name)?.unwrap_or_default(),
            &FxHashMap::default(),
            true,
            &mut document,
        )?;
        document.end_paragraph();
    }
    Ok(document)
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let found =
        tag.attributes().flatten().find(|it| it.key.local_name().as_ref() == name.as_bytes())?;
    Some(unescape(str::from_utf8(&found.value).ok()?).ok()?.into())
}

/// How many columns a tag stands for. Word's tables have at most 63.
fn columns(tag: &BytesStart) -> usize {
    attribute(tag, "val").and_then(|count| count.parse().ok()).unwrap_or(0).min(63)
}

/// The target of each relationship, by its id.
fn links(relations: &str) -> FxHashMap<String, String> {
    let (mut reader, mut links) = (quick_xml::Reader::from_str(relations), FxHashMap::default());
    loop {
        match reader.read_event() {
            Ok(Event::Empty(tag) | Event::Start(tag)) => {
                links.extend(attribute(&tag, "Id").zip(attribute(&tag, "Target")))
            }
            Ok(Event::Eof) | Err(_) => return links,
            Ok(_) => {}
        }
    }
}

/// Word has its text in `t` elements, and OpenDocument anywhere in a paragraph.
fn read_part(
    xml: &str,
    links: &FxHashMap<String, String>,
    is_odt: bool,
    document: &mut Document,
) -> Result<()> {
    let mut reader = quick_xml::Reader::from_str(xml);
    reader.config_mut().expand_empty_elements = true;
    let holds_text = |name: &[u8]| if is_odt { matches!(name, b"p" | b"h") } else { name == b"t" };
    let (mut open_texts, mut is_hidden, mut is_instruction) = (0_usize, false, false);
    loop {
        let is_shown = open_texts > 0 && !is_hidden;
        match reader.read_event().map_err(damaged)? {
            Event::Eof => return Ok(()),
            Event::Start(tag) if UNSEEN.contains(&tag.local_name().as_ref()) => {
                reader.read_to_end(tag.name()).map_err(damaged)?;
            }
            Event::Start(tag) => {
                open_texts += usize::from(holds_text(tag.local_name().as_ref()));
                match tag.local_name().as_ref() {
                    b"p" | b"h" => document.flush(),
                    b"r" => is_hidden = false,
                    b"vanish" => {
                        is_hidden =
                            !matches!(attribute(&tag, "val").as_deref(), Some("0" | "false"))
                    }
                    b"instrText" => is_instruction = true,
                    b"tab" | b"ptab" => document.push("\t"),
                    b"br" | b"cr" | b"line-break" => document.push("\n"),
                    b"s" => document.push(" "),
                    b"noBreakHyphen" => document.push("-"),
                    b"tbl" | b"table" => document.start_table(),
                    b"tr" | b"table-row" => document.start_row(),
                    b"tc" | b"table-cell" => document.start_cell(),
                    b"gridSpan" => document.span_columns(columns(&tag)),
                    b"gridBefore" => document.add_empty_cells(columns(&tag)),
                    b"covered-table-cell" => document.add_empty_cells(1),
                    b"a" => attribute(&tag, "href").iter().for_each(|target| document.link(target)),
                    b"hyperlink" => {
                        attribute(&tag, "id")
                            .and_then(|id| links.get(&id))
                            .inspect(|target| document.link(target));
                    }
                    _ => {}
                }
            }
            Event::End(tag) => {
                open_texts -= usize::from(holds_text(tag.local_name().as_ref())).min(open_texts);
                match tag.local_name().as_ref() {
                    b"p" | b"h" => document.end_paragraph(),
                    b"instrText" => is_instruction = false,
                    b"tbl" | b"table" => document.end_table(),
                    b"tr" | b"table-row" => document.end_row(),
                    b"tc" | b"table-cell" => document.end_cell(),
                    _ => {}
                }
                check_size(&document.text)?;
            }
            // A link may also be a field: `HYPERLINK "mailto:ann@example.org"`.
            Event::Text(text) if is_instruction => {
                String::from_utf8_lossy(&text).split('"').for_each(|part| document.link(part));
            }
            Event::Text(text) if is_shown => {
                document.push(&String::from_utf8_lossy(&text).replace('\n', " "))
            }
            Event::GeneralRef(name) if is_shown => {
                let reference = format!("&{};", String::from_utf8_lossy(&name));
                document.push(&unescape(&reference).unwrap_or_default());
            }
            _ => {}
        }
    }
}
