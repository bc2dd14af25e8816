//! Where on a line its values lie.
//!
//! A chain CRF over the tokens of one line tells values from keys, bullets and remarks. It learns
//! from the lines that hold a labelled value, so it proposes a value on nearly every line, and
//! leaves it to the tree to say whose and what that is, or that it is nothing.

use std::ops::Range;

use super::layout::{Line, PageLayout};
use super::words::TokenFeatures;
use crate::learn::Feature;
use crate::lexicon::List;
use crate::text::{Gap, Kind};

pub const OUTSIDE: usize = 0;
pub const FIRST: usize = 1;
const LATER: usize = 2;
pub const TAGS: usize = 3;

/// Hands `take` the features of each token of a line.
pub fn for_each_token(
    page: &PageLayout,
    words: &[TokenFeatures],
    line: &Line,
    mut take: impl FnMut(&[Feature]),
) {
    let named = Feature::named;
    let word = |at: usize| line.tokens.contains(&at).then(|| words[at]);
    let name = |at: usize| word(at).map_or(named("edge"), TokenFeatures::name);
    let shape = |at: usize| word(at).map_or(named("edge"), |word| word.shape);
    let gap =
        |at: usize| word(at).map_or(Gap::Line, |_| page.tokens[at].gap.min(Gap::Line)) as usize;
    let key = line.key.clone().rev().take(4).fold(named("key"), |key, at| key.and(name(at)));
    let cue = line.cue.map_or(0, |cue| cue as usize + 1);
    let is_sentence = usize::from(page.word_count(&line.value) > 7);
    let ending = page.tokens[line.tokens.end - 1].kind as usize;
    let (mut chunk, mut is_in_brackets, mut follows_email) = (0, false, false);
    let is_legal_form =
        |at: usize| usize::from(word(at).is_some() && page.words[at].1.band(List::LegalForms) >= 3);
    let band = |at: usize, list| page.words[at].1.band(list);
    let first_job = line.value.clone().skip(2).find(|&at| band(at, List::JobWords) >= 4);
    let starts_with_name = usize::from(line.value.clone().take(1).any(|at| {
        band(at, List::GivenNames).max(band(at, List::Honorifics)) > band(at, List::CommonWords)
    }));
    let mut features = Vec::new();
    for at in line.tokens.clone() {
        let zone = match () {
            _ if at < line.body.start => 0,
            _ if line.key.contains(&at) => 1,
            _ if at < line.value.start => 2,
            _ if at == line.value.start => 3,
            _ if at >= line.body.end => 4,
            _ => 5,
        };
        chunk += usize::from(at > line.value.start && page.tokens[at].gap > Gap::Glued);
        is_in_brackets |= matches!(page.token(at), "(" | "（" | "<");
        let (before, after) = (at.wrapping_sub(1), at + 1);
        let own_cue = |at: usize| word(at).and_then(|_| page.words[at].1.cue()).is_some();
        let is_past_job = first_job.map_or(0, |job| 1 + usize::from(at > job));
        features.clear();
        features.extend([
            named("zone").with(zone).with(usize::from(line.key.is_empty())),
            named("zone, cue").with(zone).with(cue),
            named("zone, shape").with(zone).and(shape(at)),
            named("zone, sentence")
                .with(zone)
                .with(is_sentence)
                .with(usize::from(line.has_channel))
                .and(shape(at)),
            named("key, chunk").and(key).with(zone).with(chunk.min(3)),
            named("token").and(name(at)),
            named("before").and(name(before)),
            named("after").and(name(after)),
            named("two before").and(name(at.wrapping_sub(2))).and(shape(before)),
            named("two after").and(shape(after)).and(name(at + 2)),
            named("gap").with(gap(at)).with(zone),
            named("gaps").with(gap(at)).with(gap(after)).and(shape(at)),
            named("shapes before").and(shape(before)).with(gap(at)).and(shape(at)),
            named("shapes after").and(shape(at)).with(gap(after)).and(shape(after)),
            named("cues")
                .with(usize::from(own_cue(at)))
                .with(usize::from(own_cue(before)))
                .and(shape(after)),
            named("brackets").with(usize::from(is_in_brackets)).with(cue).with(ending),
            named("legal form")
                .with(is_legal_form(before))
                .with(is_legal_form(at.wrapping_sub(2)))
                .and(shape(before))
                .and(shape(at)),
            named("zone, channel")
                .with(zone)
                .with(usize::from(line.has_channel))
                .with(cue.min(1))
                .with(usize::from(line.key.is_empty())),
            named("job").with(is_past_job).and(shape(before)).and(shape(at)).with(starts_with_name),
            named("past e-mail")
                .with(usize::from(follows_email))
                .with(page.tokens[at].kind as usize),
        ]);
        take(&features);
        is_in_brackets &= !matches!(page.token(at), ")" | "）" | ">");
        follows_email |= page.tokens[at].kind == Kind::Email;
    }
}

/// The tag of each token of a line with these values.
pub fn tags_of(line: &Line, values: &[Range<usize>]) -> Vec<usize> {
    let tag = |at| match values.iter().find(|value| value.contains(&at)) {
        Some(value) if value.start == at => FIRST,
        Some(_) => LATER,
        None => OUTSIDE,
    };
    line.tokens.clone().map(tag).collect()
}

/// The values that the tags of a line mark. A line without any gets one, which may be empty.
pub fn values_of(page: &PageLayout, line: &Line, tags: &[usize]) -> Vec<Range<usize>> {
    let mut values: Vec<Range<usize>> = Vec::new();
    for (at, &tag) in line.tokens.clone().zip(tags).filter(|(_, tag)| **tag != OUTSIDE) {
        match values.last_mut().filter(|last| tag == LATER && last.end == at) {
            Some(last) => last.end += 1,
            None => values.push(at..at + 1),
        }
    }
    values.retain(|value| page.count(value, Kind::Mark) < value.len());
    if values.is_empty() {
        values.push(line.value.clone());
    }
    values
}
