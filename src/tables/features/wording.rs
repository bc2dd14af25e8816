//! The few English words and the openings that tell a table's parts from prose.

use crate::tables::content::Content;
use crate::tables::line::{Break, Line};

/// The closed class of a word.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum WordClass {
    Other,
    /// Joins the nouns of a title or a label: `of`, `and`.
    Link,
    /// Stands in sentences, and seldom in labels: `is`, `that`.
    Clause,
    Time,
    Unit,
    Total,
    /// Names a table: `Table`, `Exhibit`.
    Table,
    /// Is common in titles: `Summary`, `Directory`.
    Heading,
    /// Opens a note on the whole table.
    Note,
    /// Is common in notes: `rounding`, `preliminary`.
    Caveat,
    TextLayout,
}

pub const SENSES: usize = WordClass::TextLayout as usize + 1;

#[rustfmt::skip]
pub fn sense_of(word: &str) -> WordClass {
    let word = word.trim_matches(|c: char| c.is_ascii_punctuation()).as_bytes();
    let mut buffer = [0; 12];
    let Some(lower) = buffer.get_mut(..word.len()) else { return WordClass::Other };
    lower.iter_mut().zip(word).for_each(|(lower, byte)| *lower = byte.to_ascii_lowercase());
    match &*lower {
        b"of" | b"and" | b"for" | b"in" | b"by" | b"to" | b"on" | b"from" | b"or" | b"at"
        | b"with" => WordClass::Link,
        b"the" | b"a" | b"an" | b"is" | b"are" | b"was" | b"were" | b"be" | b"been" | b"that"
        | b"which" | b"it" | b"we" | b"you" | b"i" | b"will" | b"would" | b"has" | b"have"
        | b"had" | b"not" | b"but" | b"if" | b"can" | b"these" | b"as" | b"our" | b"your"
        | b"their" | b"they" | b"shall" | b"should" | b"please" => WordClass::Clause,
        b"jan" | b"feb" | b"mar" | b"apr" | b"may" | b"jun" | b"jul" | b"aug" | b"sep" | b"sept"
        | b"oct" | b"nov" | b"dec" | b"january" | b"february" | b"march" | b"april" | b"june"
        | b"july" | b"august" | b"september" | b"october" | b"november" | b"december" | b"year"
        | b"years" | b"month" | b"months" | b"quarter" | b"weeks" | b"ended" | b"fiscal"
        | b"date" | b"today" | [b'1', b'9', b'0'..=b'9', b'0'..=b'9']
        | [b'2', b'0', b'0'..=b'9', b'0'..=b'9'] => WordClass::Time,
        b"thousand" | b"thousands" | b"million" | b"millions" | b"billion" | b"billions"
        | b"dollars" | b"percent" | b"tons" | b"acres" | b"pounds" | b"bushels" | b"units"
        | b"number" | b"rate" | b"amount" | b"change" | b"average" | b"unaudited" => WordClass::Unit,
        b"total" | b"totals" | b"subtotal" | b"net" => WordClass::Total,
        b"table" | b"exhibit" | b"schedule" => WordClass::Table,
        b"summary" | b"statement" | b"statements" | b"directory" | b"list" | b"attendees"
        | b"participants" | b"members" | b"staff" | b"contacts" | b"roster" | b"statistics"
        | b"results" | b"consolidated" | b"continued" => WordClass::Heading,
        b"note" | b"notes" | b"source" | b"sources" => WordClass::Note,
        b"rounding" | b"preliminary" | b"revised" | b"includes" | b"excludes" | b"indicates"
        | b"denotes" | b"see" | b"data" | b"estimated" | b"represents" => WordClass::Caveat,
        b"page" => WordClass::TextLayout,
        _ => WordClass::Other,
    }
}

/// How a line starts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Opening {
    Capital,
    Lower,
    Figure,
    /// `1/`, `(2)`, `*`, `p =`.
    NoteMark,
    /// A digit and then a sentence, which is what becomes of a raised mark.
    Digit,
    /// `3.1` or `2.`, before words.
    Numbered,
    Bullet,
    Bracket,
    Table,
    Note,
    Total,
    /// `Subject:`.
    Caption,
    /// `#`, `>`, `<`.
    Markup,
    Other,
}

pub fn opening_of(line: &Line) -> Opening {
    let Some(word) = line.words.first() else { return Opening::Other };
    let (first, next) = (line.text_of(word), line.words.get(1));
    let second = next.map_or("", |next| line.text_of(next));
    let leads_words = next.is_some_and(|next| next.content == Content::Text);
    let is_short = |mark: &str| {
        mark.len() <= 2 && mark.bytes().all(|byte| byte.is_ascii_alphanumeric()) && !mark.is_empty()
    };
    let enclosed =
        first.strip_prefix(['(', '[', '\\']).and_then(|it| it.strip_suffix([')', ']', '\\']));
    let is_marked =
        first.strip_suffix('/').or(first.strip_prefix('/')).or(enclosed).is_some_and(is_short)
            || first.starts_with(['*', '†', '‡', '¹', '²', '³'])
                && !line.text.trim_end().ends_with('*')
            || first.len() <= 4 && second == "=";
    match sense_of(first) {
        WordClass::Table => Opening::Table,
        WordClass::Note => Opening::Note,
        WordClass::Total => Opening::Total,
        _ if is_marked => Opening::NoteMark,
        _ if first.len() == 1 && word.content == Content::Number && leads_words => {
            let is_close = next.is_some_and(|next| next.before == Break::Space);
            if is_close { Opening::Digit } else { Opening::Numbered }
        }
        _ if word.content == Content::Number && first.contains('.') && leads_words => {
            Opening::Numbered
        }
        _ if word.content.is_figure() => Opening::Figure,
        _ if matches!(first, "-" | "--" | "o" | "•" | "+") => Opening::Bullet,
        _ if first.starts_with(['(', '[']) => Opening::Bracket,
        _ if first.starts_with(['#', '>', '<']) => Opening::Markup,
        _ if first.ends_with(':') && next.is_some() => Opening::Caption,
        _ if first.starts_with(char::is_lowercase) => Opening::Lower,
        _ if first.starts_with(char::is_alphabetic) => Opening::Capital,
        _ => Opening::Other,
    }
}

/// Whether a note such as `2/ Revised.` starts inside a line, after the end of another.
pub fn has_note_mark(text: &str) -> bool {
    text.as_bytes().windows(4).any(|four| matches!(four, [b' ', b'1'..=b'9', b'/', b' ']))
}
