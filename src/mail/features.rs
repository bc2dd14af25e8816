//! The features of each line in its surroundings: neighbours, paragraphs and the whole text.
//!
//! How deeply a line is quoted is no feature, so a quoted signature looks like any other. Only a
//! change of depth counts, as a border.

use std::ops::Range;

use super::traits::{LineKind, Traits, count_bucket, holds};
use crate::learn::{Feature, Items, Vocabulary};
use crate::text::Line;

/// How far a line looks up and down for the rest of its contact.
const SIGHT: usize = 12;
/// The names of [`Traits::shares`].
pub const SHARES: [Feature; 4] = [
    Feature::named("capitalised share"),
    Feature::named("plain share"),
    Feature::named("number share"),
    Feature::named("mark share"),
];

/// The traits and the binary features of every line of a text.
pub struct Description {
    pub traits: Vec<Traits>,
    pub features: Vec<Vec<Feature>>,
}

impl Description {
    pub fn of(lines: &[Line]) -> Description {
        let mut features = vec![Vec::new(); lines.len()];
        let traits = describe(lines, |at, feature| features[at].push(feature));
        Description { traits, features }
    }

    pub fn items(&self, vocabulary: &Vocabulary) -> Items {
        let mut items = Items::default();
        let share_ids = SHARES.map(|feature| vocabulary.id(feature));
        for (features, traits) in self.features.iter().zip(&self.traits) {
            items.push(
                features.iter().filter_map(|&feature| vocabulary.id(feature)),
                share_ids.iter().zip(traits.shares).filter_map(|(id, share)| Some(((*id)?, share))),
            );
        }
        items
    }
}

/// The traits of each line. `take` is given each binary feature, after the index of its line.
pub fn describe(lines: &[Line], mut take: impl FnMut(usize, Feature)) -> Vec<Traits> {
    let traits_of =
        |(at, line): (usize, &Line)| Traits::of(&line.text, |feature| take(at, feature));
    let traits: Vec<Traits> = lines.iter().enumerate().map(traits_of).collect();
    let (text, mut features) = (Surroundings::new(lines, &traits), Vec::new());
    for paragraph in 0..text.paragraphs.len() {
        for at in text.paragraphs[paragraph].lines.clone() {
            let mut note = |name: &str, values: &[usize]| {
                let narrowed = |feature: Feature, &value: &usize| feature.with(value);
                features.push(values.iter().fold(Feature::named(name), narrowed));
            };
            text.note_neighbours(at, &mut note);
            text.note_paragraphs(at, paragraph, &mut note);
            text.note_contact(at, &mut note);
            text.note_words(at, &mut features);
            features.drain(..).for_each(|feature| take(at, feature));
        }
    }
    traits
}

struct Paragraph {
    lines: Range<usize>,
    holds: usize,
}

struct Surroundings<'a> {
    lines: &'a [Line],
    traits: &'a [Traits],
    paragraphs: Vec<Paragraph>,
    /// For each line, the lines and the prose lines of its author that come before it, and after.
    before: Vec<(usize, usize)>,
    after: Vec<(usize, usize)>,
}

impl<'a> Surroundings<'a> {
    fn new(lines: &'a [Line], traits: &'a [Traits]) -> Surroundings<'a> {
        let mut text =
            Surroundings { lines, traits, paragraphs: vec![], before: vec![], after: vec![] };
        for (at, own) in traits.iter().enumerate() {
            let is_joined =
                text.gap(at) == 0 && !matches!(own.line_kind, LineKind::Rule | LineKind::Dashes);
            match text.paragraphs.last_mut().filter(|_| is_joined) {
                Some(last) => (last.lines.end, last.holds) = (at + 1, last.holds | own.holds),
                None => text.paragraphs.push(Paragraph { lines: at..at + 1, holds: own.holds }),
            }
        }
        let count = |counts: &mut (usize, usize), at: usize, is_border: bool| {
            let so_far = if is_border { (0, 0) } else { *counts };
            *counts = match traits[at].line_kind {
                LineKind::Header => (0, 0),
                line_kind => (so_far.0 + 1, so_far.1 + usize::from(line_kind == LineKind::Prose)),
            };
            Some(so_far)
        };
        let all = 0..lines.len();
        let before = all.clone().scan((0, 0), |sum, at| count(sum, at, text.gap(at) > 2)).collect();
        let after =
            all.rev().scan((0, 0), |sum, at| count(sum, at, text.gap(at + 1) > 2)).collect();
        (text.before, text.after) = (before, after);
        text.after.reverse();
        text
    }

    /// What lies above a line: 0 to 2 blank lines, 3 for a change of depth, 4 for an end of the text.
    fn gap(&self, at: usize) -> usize {
        match self.lines.get(at.wrapping_sub(1)).zip(self.lines.get(at)) {
            Some((above, line)) if above.depth == line.depth => line.blanks_before.min(2),
            Some(_) => 3,
            None => 4,
        }
    }

    fn line_kind(&self, at: usize, offset: isize) -> usize {
        self.traits
            .get(at.wrapping_add_signed(offset))
            .map_or(99, |traits| traits.line_kind as usize)
    }

    fn note_neighbours(&self, at: usize, note: &mut impl FnMut(&str, &[usize])) {
        let line_kind = |offset| self.line_kind(at, offset);
        let (own, above, below) = (line_kind(0), self.gap(at), self.gap(at + 1));
        note("bias", &[]);
        note("look", &[own]);
        note("holds", &[self.traits[at].holds]);
        note("gap above", &[above]);
        note("gaps", &[own, above, below]);
        note("above", &[line_kind(-1), above]);
        note("below", &[line_kind(1), below]);
        note("pair above", &[own, line_kind(-1), above.min(1)]);
        note("pair below", &[own, line_kind(1), below.min(1)]);
        note("two above", &[line_kind(-1), line_kind(-2)]);
        note("two below", &[line_kind(1), line_kind(2)]);
        note("between", &[line_kind(-1), own, line_kind(1)]);
        note("second above", &[own, line_kind(-2)]);
        note("second below", &[own, line_kind(2)]);
        note("third below", &[line_kind(3)]);
        let (before, after) = (self.before[at], self.after[at]);
        note("lines before", &[count_bucket(before.0)]);
        note("lines after", &[count_bucket(after.0)]);
        note("prose before", &[own, count_bucket(before.1).min(3)]);
        note("prose after", &[own, count_bucket(after.1).min(5)]);
        note("prose around", &[before.1.min(2), after.1.min(2)]);
        note("size", &[own, count_bucket(self.lines.len()).min(5)]);
        if self.lines.len() == 1 {
            note("alone", &[self.traits[at].holds]);
        }
        if let Some(previous) = self.lines.get(at.wrapping_sub(1)).filter(|_| above == 0) {
            // A long line above, ending in a letter, was probably wrapped.
            let ends_in_letter = previous.text.ends_with(char::is_alphabetic);
            note("wrapped", &[(previous.text.len() / 15).min(6), usize::from(ends_in_letter)]);
        }
    }

    fn note_paragraphs(&self, at: usize, index: usize, note: &mut impl FnMut(&str, &[usize])) {
        let Paragraph { lines, holds: held } = &self.paragraphs[index];
        let neighbour = |offset| self.paragraphs.get(index.wrapping_add_signed(offset));
        let (own, place) = (self.line_kind(at, 0), (at - lines.start).min(2));
        note("paragraph", &[*held]);
        note("paragraph size", &[count_bucket(lines.len()), place]);
        note("paragraph opens", &[self.line_kind(lines.start, 0), own, place]);
        note(
            "paragraph closes",
            &[self.line_kind(lines.end - 1, 0), count_bucket(lines.end - at).min(3)],
        );
        let main_kinds =
            |holds: usize| holds & (holds::NAME | holds::REACH | holds::ADDRESS | holds::PROSE);
        let [above, below] =
            [-1, 1].map(|offset| neighbour(offset).map_or(999, |p| main_kinds(p.holds)));
        note("paragraph below", &[below, usize::from(held & holds::REACH != 0)]);
        if at == lines.start {
            note("paragraph above", &[above]);
            note("paragraph pair", &[above, main_kinds(*held)]);
            let opener = neighbour(-1).map_or(99, |above| self.line_kind(above.lines.start, 0));
            note("openers", &[opener, own, usize::from(above & holds::REACH != 0)]);
            // A second paragraph with the same kinds of detail is another contact.
            let repeated = neighbour(-1).map_or(0, |above| above.holds & held);
            note("repeats", &[repeated & !holds::HEADER]);
        }
    }

    /// Notes what the lines between this one and the nearest names hold.
    fn note_contact(&self, at: usize, note: &mut impl FnMut(&str, &[usize])) {
        let own = &self.traits[at];
        let is_border = |other: &Traits| {
            matches!(other.line_kind, LineKind::Prose | LineKind::Header | LineKind::Stamp)
        };
        let is_named = |other: &Traits| matches!(other.line_kind, LineKind::Name | LineKind::Entry);
        let same_depth = |&other: &usize| self.lines[other].depth == self.lines[at].depth;
        let near = |other: usize| Some(&self.traits[other]).filter(|other| !is_border(other));
        let upwards = (at.saturating_sub(SIGHT)..at).rev().take_while(same_depth).map_while(near);
        let downwards =
            (at + 1..self.lines.len()).take(SIGHT).take_while(same_depth).map_while(near);

        let (mut above, mut name_above) = (0, 0);
        for other in upwards.clone() {
            above |= other.holds;
            if is_named(other) {
                name_above = other.name_strength;
                break;
            }
        }
        let until_name = downwards.clone().take_while(|other| !is_named(other));
        let below = until_name.fold(0, |held, other| held | other.holds);
        let details = |held: usize| held & (holds::REACH | holds::ADDRESS);
        let (line_kind, gap) = (own.line_kind as usize, self.gap(at).min(1));
        note("held above", &[line_kind, details(above), name_above.min(1)]);
        note("held below", &[line_kind, details(below), below & holds::ROLE]);
        note("held twice", &[details(above) & details(below | own.holds), name_above.min(1), gap]);
        note("names", &[own.name_strength, name_above, details(above).min(1), gap]);
        let name_below =
            downwards.clone().take(3).position(is_named).map_or(9, |distance| distance);
        note("name below", &[name_below, name_above.min(1), details(above).min(1), gap]);
        note("name and details", &[own.name_strength, details(below | own.holds)]);

        // A name shows in its owner's address, before the `@`; a company shows after it.
        let owns = |other: &Traits| {
            let (local, domain) = other.email.as_deref()?.split_once('@')?;
            let words = || own.leading_words.iter().filter(|word| word.len() > 2);
            let is_in = |part: &str| usize::from(words().any(|word| part.contains(word.as_str())));
            Some(1 + is_in(local) + 2 * is_in(domain))
        };
        let owned_below = std::iter::once(own).chain(downwards).find_map(owns).unwrap_or(0);
        let owned_above = upwards.clone().find_map(owns).unwrap_or(0);
        note("owns address below", &[owned_below, line_kind]);
        note("owns addresses", &[owned_below, owned_above, gap]);
        let first_word = own.leading_words.first();
        let echoes =
            |other: &&Traits| first_word.is_some() && other.leading_words.first() == first_word;
        if let Some(echoed) = upwards.clone().find(echoes) {
            note("echoes", &[line_kind, echoed.words.min(3), details(above).min(1)]);
        }
        if let Some(echo) = self.traits[at + 1..].iter().take(4).find(echoes) {
            note("is echoed", &[line_kind, own.words.min(3), echo.line_kind as usize]);
        }
    }

    fn note_words(&self, at: usize, features: &mut Vec<Feature>) {
        let own = &self.traits[at];
        features.push(Feature::named("opens").and(own.opening));
        features.push(own.ending.with(own.line_kind as usize));
        features.push(Feature::named("opens and ends").and(own.opening).and(own.ending));
        if let Some(above) = self.traits.get(at.wrapping_sub(1)) {
            features.push(Feature::named("above opens").and(above.opening));
            features.push(Feature::named("above ends").and(above.ending).with(self.gap(at).min(1)));
            if above.opening == own.opening && above.holds == own.holds {
                features.push(Feature::named("parallel").with(own.holds));
            }
        }
        if let Some(below) = self.traits.get(at + 1) {
            features.push(Feature::named("below opens").and(below.opening));
        }
    }
}
