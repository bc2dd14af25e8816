//! The pieces that a text is cut between: its lines, and the parts of a line that has several
//! cells, recipients or sentences.

use std::ops::Range;

use super::fields::Fields;
use crate::segment::details::{Detail, details_in};
use crate::text::{Line, fold};

/// A longer line with a detail is cut into sentences.
const LONGEST_UNCUT: usize = 140;

/// A line, or a part of one.
#[derive(Debug, Clone)]
pub struct Piece<'a> {
    /// The index of its line.
    pub line: usize,
    /// Where it starts in its line.
    pub offset: usize,
    pub text: &'a str,
    pub details: Vec<Detail>,
    pub fields: Fields,
    /// Whether it gives the name or a detail of the assistant to the person above it.
    pub is_assistant: bool,
}

impl Piece<'_> {
    /// Whether it has an e-mail address or a phone.
    pub fn has_detail(&self) -> bool {
        self.details.iter().any(Detail::is_main)
    }
}

/// The pieces of some lines, not yet parsed. A line for which `is_row` holds stays whole.
pub fn pieces_of(lines: &[Line], is_row: impl Fn(usize) -> bool) -> Vec<Piece<'_>> {
    let mut pieces: Vec<Piece> = Vec::with_capacity(lines.len());
    for (at, line) in lines.iter().enumerate() {
        let cuts = if is_row(at) { Vec::new() } else { cuts_in(&line.text) };
        let ends = cuts.iter().copied().chain([line.text.len()]);
        for bytes in [0].into_iter().chain(cuts.iter().copied()).zip(ends).map(|(a, b)| a..b) {
            let text = &line.text[bytes.clone()];
            let details = details_in(text, pieces.last().map_or("", |above| above.text));
            let fields = Fields::default();
            pieces.push(Piece {
                line: at,
                offset: bytes.start,
                text,
                details,
                fields,
                is_assistant: false,
            });
        }
    }
    mark_assistants(&mut pieces, lines);
    pieces
}

/// Where a new cell, recipient or sentence starts in a line.
fn cuts_in(line: &str) -> Vec<usize> {
    let is_list = line.matches('@').nth(1).is_some();
    let is_long = line.len() > LONGEST_UNCUT && !details_in(line, "").is_empty();
    if !is_list && !is_long && !line.contains('\t') {
        return Vec::new();
    }
    let (mut cuts, mut start, mut last, mut has_tab) = (Vec::new(), 0, "", false);
    for piece in line.split_inclusive([' ', '\t']) {
        let word = piece.trim_end();
        // `Dr.` and `Inc.` end no sentence, and `Tel:` ends no cell.
        let ends_sentence = last.ends_with(['.', '!', '?'])
            && (last.len() > 5 || last.starts_with(|c: char| !c.is_uppercase()) && last.len() > 3)
            && word.starts_with(char::is_uppercase);
        let ends_recipient =
            last.contains('@') && [">,", ">;", "),", ");"].iter().any(|it| last.ends_with(it));
        let ends_cell = has_tab && !last.is_empty() && !last.ends_with(':');
        if !word.is_empty() {
            cuts.extend(
                (ends_cell || is_long && ends_sentence || is_list && ends_recipient)
                    .then_some(start),
            );
            (last, has_tab) = (word, false);
        }
        has_tab |= piece.ends_with('\t');
        start += piece.len();
    }
    cuts
}

/// Whether a text starts as `Executive Assistant: Leo Brandt` does, and not as the job
/// `Assistant to Ann Lee` or `Teaching assistant: Leo Brandt`.
fn introduces_assistant(text: &str) -> bool {
    const KINDS: [&str; 9] = [
        "",
        "executive",
        "exec",
        "personal",
        "legal",
        "my",
        "administrative",
        "admin",
        "scheduling",
    ];
    const TITLES: [&str; 8] =
        ["assistant", "asst", "assistante", "assistenz", "assistentin", "asistente", "pa", "ea"];
    let Some((caption, _)) = text.split_once([':', '–']).or(text.split_once(" - ")) else {
        return false;
    };
    let caption = Some(caption).filter(|it| it.len() < 40).map(fold).unwrap_or_default();
    let caption = ["phone", "email", "tel", "contact"]
        .iter()
        .fold(&*caption, |it, end| it.trim_end_matches(end));
    TITLES.iter().any(|title| caption.strip_suffix(title).is_some_and(|kind| KINDS.contains(&kind)))
}

/// An assistant's details are on their line, and on the lines right below it that have nothing but
/// a further kind of detail. They follow some of the contact's own.
fn mark_assistants(pieces: &mut [Piece], lines: &[Line]) {
    const OWN_PIECES: usize = 6;
    for at in 1..pieces.len() {
        if !introduces_assistant(pieces[at].text) {
            continue;
        }
        let follows_details = pieces[..at].iter().rev().take(OWN_PIECES).any(Piece::has_detail);
        let is_in_block = lines[pieces[at].line].blanks_before == 0;
        let mut kinds: Vec<_> = pieces[at].details.iter().map(|detail| detail.kind).collect();
        let is_bare = pieces[at].text.trim_end().ends_with(':');
        let mut extent: Range<usize> = at..at + usize::from(follows_details || is_in_block);
        while let Some(next) = pieces.get(extent.end).filter(|_| follows_details) {
            let is_name = is_bare && extent.len() == 1;
            let is_further = next.has_detail()
                && next
                    .text
                    .split_whitespace()
                    .filter(|it| !it.contains(|c: char| c == '@' || c.is_numeric()))
                    .count()
                    <= 3
                && next.details.iter().all(|it| it.is_main() && !kinds.contains(&it.kind));
            if lines[next.line].blanks_before > 0 || !is_name && !is_further {
                break;
            }
            kinds.extend(next.details.iter().map(|detail| detail.kind));
            extent.end += 1;
        }
        pieces[extent].iter_mut().for_each(|piece| piece.is_assistant = true);
    }
    pieces.iter_mut().filter(|piece| piece.is_assistant).for_each(|piece| piece.details.clear());
}
