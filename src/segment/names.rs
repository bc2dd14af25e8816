//! What the lexicons say of a text: whether it is a person's name, and which word is which part.

use std::ops::Range;

use crate::contact::{Label, Reading, Span};
use crate::lexicon::{Entry, List, look_up};
use crate::text::{fold, slice};

/// The lists whose words speak against a person's name.
const TRADE: [List; 5] = [
    List::JobWords,
    List::CompanyWords,
    List::LegalForms,
    List::DepartmentWords,
    List::StreetWords,
];
const MOST_WORDS: usize = 6;

/// How much a text is like a person's name.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    #[default]
    Unlike,
    /// It is written as one, and no word of it means something else.
    Possible,
    Known,
}

pub fn entry_of(text: &str) -> Entry {
    look_up(&fold(text))
}

fn strongest(entry: Entry, lists: &[List]) -> usize {
    lists.iter().map(|&list| entry.band(list)).max().unwrap_or(0)
}

fn is_trade(word: &str) -> bool {
    let entry = entry_of(word);
    word.len() > 2
        && strongest(entry, &TRADE) > strongest(entry, &[List::GivenNames, List::Surnames]) + 1
}

pub fn is_place(text: &str) -> bool {
    let town = text.split(',').next().unwrap_or(text);
    strongest(entry_of(town), &[List::Cities, List::States, List::Countries]) >= 4
}

fn has_word_of(text: &str, lists: &[List], band: usize) -> bool {
    let mut words = text.split(|c: char| !c.is_alphanumeric()).take(12);
    words.any(|word| word.len() > 1 && strongest(entry_of(word), lists) >= band)
}

pub fn is_department(text: &str) -> bool {
    has_word_of(text, &[List::DepartmentWords, List::Subjects], 3) && !is_company(text)
}

pub fn is_company(text: &str) -> bool {
    let last = text.rsplit(' ').next().unwrap_or(text);
    last.len() < text.len() && entry_of(last).band(List::LegalForms) >= 4
}

pub fn is_job(text: &str) -> bool {
    has_word_of(text, &[List::JobWords], 4)
}

/// Where a second person's full name starts in the text of one contact, in code points.
///
/// The grammar expects one name, so it may have read the other as a company or as nothing. Such a
/// stretch counts if it is a known name, and an address that is not the first person's spells it.
pub fn second_name(text: &str, reading: &Reading) -> Option<usize> {
    let written = |span: &Span| slice(text, span.start, span.end);
    // Each run of name fields, with its first name and its last.
    let mut names: Vec<(usize, [Option<&str>; 2])> = Vec::new();
    let mut is_open = false;
    for span in &reading.spans {
        let part = [Label::FirstName, Label::LastName].iter().position(|&it| it == span.label);
        let is_full = |name: &(usize, [Option<&str>; 2])| name.1.iter().all(Option::is_some);
        let starts_anew =
            names.last().is_some_and(is_full) && (part.is_some() || span.label == Label::Title);
        if span.label.is_name() && (!is_open || starts_anew) {
            names.push((span.start, [None; 2]));
        }
        if let Some((part, name)) = part.zip(names.last_mut()) {
            name.1[part] = Some(written(span));
        }
        is_open = span.label.is_name();
    }
    let mut full = names
        .iter()
        .filter_map(|(start, [first, last])| Some((*start, fold((*first)?), fold((*last)?))));
    let (own_start, own_first, own_last) = full.next()?;
    // A signature may repeat its name in another script, in another order or in short.
    let is_other = |first: &str, last: &str| {
        last.is_ascii() == own_last.is_ascii()
            && last != own_first
            && (last != own_last || first.chars().next() != own_first.chars().next())
    };
    let labelled = full.find(|(_, first, last)| is_other(first, last)).map(|name| name.0);

    let emails = reading.record.values(Label::Email);
    let is_own = |text: &str| fold(text).contains(&own_last);
    let others: Vec<&str> =
        emails.into_iter().filter(|it| !is_own(it.split('@').next().unwrap_or(it))).collect();
    let is_person = |span: &&Span| {
        let name = Name::of(written(span));
        matches!(span.label, Label::Company | Label::Department | Label::JobTitle)
            && span.start > own_start
            && name.likeness() == Likeness::Known
            && !is_own(written(span))
            && others.iter().any(|email| name.is_in(email))
    };
    labelled.into_iter().chain(reading.spans.iter().find(is_person).map(|span| span.start)).min()
}

/// The words of a name at the start of a cell.
pub struct Name<'a> {
    /// Each with its bytes in the cell, without honorifics and suffixes.
    words: Vec<(Range<usize>, &'a str)>,
    /// How many words stand before a comma, in `Last, First`.
    before_comma: Option<usize>,
}

impl<'a> Name<'a> {
    /// Reads up to what follows a name: `Ann Lee, Acme`, `Ann Lee - Sales`, `Ann Lee (chair)`.
    pub fn of(cell: &'a str) -> Name<'a> {
        let mut name = Name { words: Vec::new(), before_comma: None };
        let mut at = 0;
        for written in
            cell.lines().next().unwrap_or_default().split_inclusive([' ', ',']).take(3 * MOST_WORDS)
        {
            let word = written.trim_end_matches([' ', ',', '*']);
            let (bytes, entry) = (at..at + word.len(), entry_of(word));
            at += written.len();
            let is_more =
                |list| entry.band(list) > strongest(entry, &[List::GivenNames, List::Surnames]);
            let is_opening = name.words.len() == name.before_comma.unwrap_or(0);
            let is_aside =
                word.starts_with(['"', '“']) || word.starts_with('(') && word.ends_with(')');
            if word.is_empty()
                || is_aside
                || is_opening && word.len() > 1 && !is_initial(word) && is_more(List::Honorifics)
            {
                continue;
            }
            if !word.starts_with(char::is_alphabetic) || word.contains('@') {
                break;
            }
            if name.words.len() < 2 || is_initial(word) || !is_more(List::Suffixes) {
                name.words.push((bytes, word));
            }
            if written.ends_with(',') {
                if name.before_comma.is_some() || !name.is_surname(&cell[at..]) {
                    break;
                }
                name.before_comma = Some(name.words.len());
            }
        }
        name.before_comma = name.before_comma.filter(|&count| count < name.words.len());
        name
    }

    /// Whether the words so far are a surname alone, given what follows their comma.
    fn is_surname(&self, rest: &str) -> bool {
        let given = |word: &str| entry_of(word).band(List::GivenNames);
        let next = rest.split_whitespace().next().unwrap_or_default();
        match &self.words[..] {
            [] | [_] => true,
            [(_, first), ..] => {
                is_particle(first)
                    || given(next) > given(first) && !is_trade(next) && !is_initial(first)
            }
        }
    }

    /// Whether it is written as `Lee, Ann`.
    pub fn has_surname_first(&self) -> bool {
        self.before_comma.is_some()
    }

    /// Whether it reaches the end of the text that it was read from.
    pub fn is_whole(&self, text: &str) -> bool {
        self.words.last().is_some_and(|word| word.0.end == text.len())
    }

    pub fn likeness(&self) -> Likeness {
        let words = || self.words.iter().map(|word| word.1);
        let whole: Vec<&str> = words().collect();
        let is_written = |word: &str| {
            word.chars().all(|c| {
                !c.is_numeric() && (c.is_alphabetic() || !c.is_ascii() || "-.'".contains(c))
            }) && (!word.starts_with(char::is_lowercase)
                || is_particle(word)
                || word.contains(['\'', '’', '-']))
        };
        if let [word] = whole[..] {
            return unspaced_likeness(word);
        }
        if !(2..=MOST_WORDS).contains(&whole.len())
            || !words().all(is_written)
            || words().any(is_trade)
            || is_place(&whole.join(" "))
        {
            return Likeness::Unlike;
        }
        let is_given = |word: &str| {
            let entry = entry_of(word.split('-').next().unwrap_or(word));
            let band = entry.band(List::GivenNames);
            is_initial(word) || band > 0 && band + 1 >= entry.band(List::CommonWords)
        };
        let is_known = is_given(whole[self.before_comma.unwrap_or(0)])
            || self.before_comma.is_none() && self.order() < 0 && is_given(whole[whole.len() - 1]);
        if is_known { Likeness::Known } else { Likeness::Possible }
    }

    /// Whether a word of the name is in the first part of an address.
    pub fn is_in(&self, email: &str) -> bool {
        let user = fold(email.split('@').next().unwrap_or_default());
        self.words
            .iter()
            .map(|word| fold(word.1))
            .any(|word| word.len() > 2 && user.contains(&word))
    }

    /// Above zero if the given name seems to come first, and below if last.
    pub fn order(&self) -> isize {
        let [(_, first), .., (_, last)] = &self.words[..] else { return 0 };
        let is_shouted = |word: &str| {
            isize::from(
                word.len() > 2
                    && !is_initial(word)
                    && word.contains(char::is_uppercase)
                    && !word.contains(char::is_lowercase),
            )
        };
        match self.before_comma {
            Some(_) => 0,
            None => givenness(first) - givenness(last) + 8 * (is_shouted(last) - is_shouted(first)),
        }
    }

    /// The bytes of the words that are surely the first name and the last name.
    pub fn parts(&self, is_surname_first: bool) -> Vec<(Range<usize>, Label)> {
        let count = self.words.len();
        let (first, last) = match self.before_comma {
            _ if count < 2 => return Vec::new(),
            Some(before) => (before, 0..before),
            None if is_surname_first && count == 2 => (1, 0..1),
            None if is_surname_first => return Vec::new(),
            None => (0, count - 1..count),
        };
        let surname = self.words[last].iter().map(|word| (word.0.clone(), Label::LastName));
        surname.chain([(self.words[first].0.clone(), Label::FirstName)]).collect()
    }
}

/// How much likelier a word is a given name than a surname.
pub fn givenness(word: &str) -> isize {
    let entry = entry_of(word);
    if is_initial(word) {
        4
    } else {
        entry.band(List::GivenNames) as isize - entry.band(List::Surnames) as isize
    }
}

/// Whether a cell could be a given name or a surname by itself.
pub fn is_name_part(cell: &str, list: List) -> bool {
    let entry = entry_of(cell);
    entry.band(list) > 0 && entry.band(list) + 2 >= entry.band(List::CommonWords) && !is_trade(cell)
}

fn is_initial(word: &str) -> bool {
    word.starts_with(char::is_uppercase)
        && word.split(['.', '-']).all(|part| part.chars().count() <= 1)
}

fn is_particle(word: &str) -> bool {
    entry_of(word).band(List::NameParticles) > 0
}

/// Chinese, Japanese and Korean names have no space, and start with the surname.
fn unspaced_likeness(word: &str) -> Likeness {
    let is_unspaced =
        word.chars().all(|c| c >= '\u{3040}') && (2..=6).contains(&word.chars().count());
    let mut starts = word.char_indices().skip(1).take(3).map(|(at, _)| &word[..at]);
    match is_unspaced && !is_place(word) {
        true if starts.any(|start| entry_of(start).band(List::Surnames) > 0) => Likeness::Known,
        true => Likeness::Possible,
        false => Likeness::Unlike,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn first_and_last_names_are_found_in_either_order() {
        for (cell, parts) in [
            ("Dr. Maria J. Okafor, PhD", "Okafor Maria"),
            ("Okafor, Maria J.", "Okafor Maria"),
            ("van der Berg, Anna", "van der Berg Anna"),
            ("Peter Quill, Acme Tools", "Quill Peter"),
            ("Peter Quill - Sales", "Quill Peter"),
        ] {
            let name = Name::of(cell);
            let found: Vec<&str> =
                name.parts(false).into_iter().map(|part| &cell[part.0]).collect();
            assert_eq!((found.join(" "), name.likeness()), (parts.into(), Likeness::Known));
        }
    }

    #[test]
    fn roles_firms_and_towns_are_no_names() {
        for cell in
            ["Sales Manager", "Tidewell Ltd", "New York", "18 Mill Lane", "Tel:", "on leave"]
        {
            assert_eq!(Name::of(cell).likeness(), Likeness::Unlike, "{cell}");
        }
    }
}
