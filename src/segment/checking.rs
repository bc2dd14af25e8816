//! Checks the grammar's parse of a draft against what its cut was chosen for.
//!
//! The grammar has learnt from signatures. Amid a page's prose it may pass over the phone, the
//! address or the name that made the lines a contact, and then the draft states them.

use std::ops::Range;

use super::cut::{Fields, PieceParser};
use super::details::{Detail, DetailKind, details_in, keys_of};
use super::drafts::DraftWriter;
use super::names::Likeness;
use crate::Result;
use crate::contact::{Draft, Label, Reader, Reading, Span};
use crate::text::{fold, overlap};

/// Parses a draft, and states in it what the parse missed. A signature may quote others' details,
/// so unless `is_from_page` only a kind of detail that the parse has none of is stated.
pub fn checked_reading(
    draft: &mut Draft,
    is_from_page: bool,
    parser: &PieceParser,
) -> Result<Reading> {
    let mut reader = Reader::new(parser.parser.clone());
    let reading = reader.read(draft)?;
    let (text, stated) = (draft.text.clone(), draft.stated.len());
    let bytes: Vec<usize> = text.char_indices().map(|it| it.0).chain([text.len()]).collect();
    let spans: Vec<(Range<usize>, Label)> =
        reading.spans.iter().map(|it: &Span| (bytes[it.start]..bytes[it.end], it.label)).collect();
    let has = |test: fn(Label) -> bool| spans.iter().any(|span| test(span.1));
    let known = keys_of(&reading.record, |_| true);

    let mut writer = DraftWriter::from(std::mem::take(draft));
    let (mut start, mut above, mut lacks_name) = (0, "", !has(|it| it == Label::LastName));
    for line in text.split('\n') {
        let place = |detail: &Detail| start + detail.bytes.start..start + detail.bytes.end;
        let mut details = details_in(line, above);
        details.retain(|it| it.kind != DetailKind::Number && !writer.rules_out(place(it)));
        for detail in &details {
            let (own, is_email) = (place(detail), detail.kind == DetailKind::Email);
            let span = spans.iter().find(|span| overlap(&span.0, &own));
            let is_first = !has(if is_email { |it| it == Label::Email } else { Label::is_phone });
            match span {
                _ if known.contains(&detail.key) => {}
                // The field has grown over a bracket or a word.
                Some((grown, Label::Email))
                    if is_email && line[detail.bytes.clone()].contains('@') =>
                {
                    writer.state(grown.start..own.start.max(grown.start), Label::None);
                    writer.state(own.end.min(grown.end)..grown.end, Label::None);
                    writer.state(own, Label::Email);
                }
                Some((_, label))
                    if label.is_phone() || matches!(label, Label::Im | Label::Email) => {}
                Some((bytes, Label::PostalCode)) if *bytes == own && !is_from_page => {}
                _ if is_first || is_from_page => writer.state(own, detail.label()),
                _ => {}
            }
        }
        if lacks_name && !writer.rules_out(start..start + line.len()) {
            for (bytes, label) in name_in(line, &parser.fields(line, &details), &known) {
                writer.state(start + bytes.start..start + bytes.end, label);
                lacks_name = false;
            }
        }
        (start, above) = (start + line.len() + 1, line);
    }
    if is_from_page {
        stray_names(&text, &spans, &known).into_iter().for_each(|it| writer.state(it, Label::None));
    }
    *draft = writer.finish();
    if draft.stated.len() == stated { Ok(reading) } else { reader.read(draft) }
}

/// The names on other lines than that of the name which the contact's only address spells, such as
/// the donor of a professor's chair.
fn stray_names(text: &str, spans: &[(Range<usize>, Label)], keys: &[String]) -> Vec<Range<usize>> {
    let mailboxes: Vec<_> = keys.iter().filter_map(|key| key.split_once('@')).collect();
    let [(mailbox, _)] = mailboxes[..] else { return Vec::new() };
    let line = |bytes: &Range<usize>| text[..bytes.start].matches('\n').count();
    let names = spans.iter().filter(|span| span.1.is_name()).map(|span| &span.0);
    let surnames = spans.iter().filter(|span| span.1 == Label::LastName).map(|span| &span.0);
    let is_spelt = |bytes: &&Range<usize>| {
        let word = fold(&text[(*bytes).clone()]);
        word.len() > 2 && fold(mailbox).contains(&word)
    };
    let own = names
        .clone()
        .find(is_spelt)
        .map(line)
        .filter(|&own| surnames.clone().any(|it| line(it) == own));
    let is_stray = |bytes: &&Range<usize>| {
        own.is_some_and(|own| line(bytes) != own) && surnames.clone().count() > 1
    };
    names.filter(is_stray).cloned().collect()
}

/// The parts of a name that a line has by itself, if one of the contact's addresses spells it, or
/// the lexicons know it and the grammar is sure.
fn name_in(line: &str, fields: &Fields, keys: &[String]) -> Vec<(Range<usize>, Label)> {
    const SURE: f32 = 0.9;
    let is_spelt = |word: &String| {
        let mut mailboxes = keys.iter().filter_map(|key| key.split_once('@'));
        word.len() > 2 && mailboxes.any(|(mailbox, _)| fold(mailbox).contains(word))
    };
    let is_sure = fields.likeness == Likeness::Known && fields.full_name > SURE;
    let is_name = fields.is_person() && (is_sure || fields.name_words.iter().any(is_spelt));
    let mut end = 0;
    let place = |(part, label): &(String, Label)| {
        let start = end + line[end..].find(part)?;
        end = start + part.len();
        Some((start..end, *label))
    };
    fields.name.iter().filter(|_| is_name).filter_map(place).collect()
}
