//! Finds the name of a contact that has none among its own lines.
//!
//! A profile has the name at its top and the details far below, and a signature may have a slogan
//! or a picture between them. The contact's e-mail address tells which name is its own.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::cut::{Analysis, Cut, PieceParser};
use super::identity::is_role_address;
use crate::mail::Zone;
use crate::text::fold;

/// How many pieces above a contact its name is sought.
const REACH: usize = 400;
/// A line of more words is no name by itself.
const MOST_WORDS: usize = 7;
/// A shorter part of a name is in many addresses by chance.
const SHORTEST_PART: usize = 4;

/// For the first piece of each such contact, the piece with its name. Where that is in a contact
/// without details, it is all of that contact's pieces.
pub fn far_names(
    text: &Analysis,
    cut: &Cut,
    parser: &PieceParser,
) -> FxHashMap<usize, Range<usize>> {
    let mut names = FxHashMap::default();
    // A name is not sought beyond another person's details.
    let mut floor = 0;
    for (number, contact) in cut.contacts.iter().enumerate() {
        let pieces = &text.pieces[contact.clone()];
        let details = pieces.iter().flat_map(|piece| &piece.details);
        let addresses = details.filter(|it| !is_role_address(&it.key));
        let mailbox = addresses.filter_map(|it| it.key.split_once('@')).next().map(|it| fold(it.0));
        let is_named = |mailbox: &String| {
            let mut names = pieces.iter().map(|piece| &piece.fields);
            names
                .any(|it| it.is_person() || it.name_words.iter().any(|word| mailbox.contains(word)))
        };
        if let Some(mailbox) = mailbox.filter(|it| !is_named(it)) {
            let above = (floor.max(contact.start.saturating_sub(REACH))..contact.start).rev();
            let mut above = above.take_while(|&at| is_same_writer(text, at, contact.start));
            if let Some(at) = above.find(|&at| is_spelt(text, at, &mailbox, parser)) {
                let bare = cut.contacts[..number].iter().rev().find(|it| it.start <= at);
                let name = bare.filter(|it| it.contains(&at)).cloned().unwrap_or(at..at + 1);
                // A desk's lines may name someone, but they stay the desk's.
                if !text.pieces[name.clone()].iter().any(|piece| piece.has_detail()) {
                    names.insert(contact.start, name);
                }
            }
        }
        let is_person =
            names.contains_key(&contact.start) || pieces.iter().any(|it| it.fields.is_person());
        if is_person && pieces.iter().any(|piece| piece.has_detail()) {
            floor = contact.end;
        }
    }
    names
}

fn is_same_writer(text: &Analysis, at: usize, other: usize) -> bool {
    let is_header =
        text.page().is_none() && text.labelling.zones[text.pieces[at].line] == Zone::Header;
    !is_header && text.line_of(at).depth == text.line_of(other).depth
}

/// Whether a piece is a person's name, and the part of an address before the `@` has its surname.
/// For a page's title the start of the first name is enough.
fn is_spelt(text: &Analysis, at: usize, mailbox: &str, parser: &PieceParser) -> bool {
    let piece = &text.pieces[at];
    let is_in = |word: &str| word.len() >= SHORTEST_PART && mailbox.contains(word);
    let is_title = text.style(at).heading == 1;
    let starts =
        |word: &str| is_title && mailbox.len() >= SHORTEST_PART && word.starts_with(mailbox);
    let words = || piece.text.split_whitespace().map(fold);
    if !piece.details.is_empty()
        || text.traits(at).words > MOST_WORDS
        || !words().any(|word| is_in(&word) || starts(&word))
    {
        return false;
    }
    let fields = parser.fields(piece.text, &[]);
    let [first, .., last] = &fields.name_words[..] else { return false };
    fields.is_person() && fields.starts_with_name && (is_in(last) || starts(first))
}
