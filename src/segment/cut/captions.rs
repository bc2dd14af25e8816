//! What the lexicons say of a piece as a caption. `Phone` and `Leeds office` go on with a contact,
//! and `Returns` starts another.

use super::piece::Piece;
use crate::lexicon::{Cue, List};
use crate::segment::names::{entry_of, is_place};

/// A longer text before a detail, or without one, is no caption.
const MOST_WORDS: usize = 6;

/// The words of a piece before its first detail.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Caption {
    #[default]
    None,
    /// It names a way to reach someone: `Toll free`, `Give us a call`.
    Channel,
    /// It names a place: `Leeds`, `Head office`.
    Office,
    /// It is any other few words.
    Title,
    /// It names a department or a subject: `Sales`, `Media relations`.
    Desk,
}

impl Caption {
    pub fn of(piece: &Piece) -> Caption {
        /// The band from which a word is well known in a list.
        const KNOWN: usize = 3;
        let text =
            &piece.text[..piece.details.first().map_or(piece.text.len(), |it| it.bytes.start)];
        let words = text.split(|c: char| !c.is_alphanumeric() && c != '-');
        let words: Vec<&str> = words.filter(|it| !it.is_empty()).take(MOST_WORDS + 1).collect();
        if !(1..=MOST_WORDS).contains(&words.len()) || text.contains(char::is_numeric) {
            return Caption::None;
        }
        let is_channel = |cue: Cue| cue as usize <= Cue::Email as usize;
        let says_office = |word: &&str| ["office", "branch"].contains(&&*word.to_lowercase());
        let is_desk = words.iter().chain([&text]).filter(|it| !says_office(it)).any(|term| {
            let entry = entry_of(term);
            entry.band(List::DepartmentWords).max(entry.band(List::Subjects)) >= KNOWN
        });
        // Among other words, a letter or two is seldom a cue.
        let mut cues = words.iter().filter(|it| it.len() > 2).map(|it| entry_of(it).cue());
        match entry_of(text).cue() {
            Some(Cue::Address) => Caption::Office,
            _ if is_desk => Caption::Desk,
            Some(cue) if is_channel(cue) => Caption::Channel,
            _ if is_place(text) || words.iter().any(says_office) => Caption::Office,
            _ if cues.any(|cue| cue.is_some_and(is_channel)) => Caption::Channel,
            _ => Caption::Title,
        }
    }
}
