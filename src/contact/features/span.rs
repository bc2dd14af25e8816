//! The features of a candidate field as a whole, which a chain of token labels cannot see.

use std::ops::Range;

use super::agrees::Agrees;
use super::block::{Block, Boundary, Shape};
use super::{bucket, feature};
use crate::contact::Label;
use crate::learn::Feature;
use crate::lexicon::{Entry, List};

/// The lists that say what a stretch of words is about.
const TOPIC_LISTS: [List; 10] = [
    List::JobWords,
    List::CompanyWords,
    List::LegalForms,
    List::DepartmentWords,
    List::Subjects,
    List::Organisations,
    List::StreetWords,
    List::UnitWords,
    List::SignOffs,
    List::JobTitles,
];

/// How many lines above and below are searched for another organisation.
const NEARBY_LINES: usize = 5;

/// Appends the features of the tokens `span`, which lie on one line, to `out`.
pub fn span_features(block: &Block, span: Range<usize>, out: &mut Vec<Feature>) {
    let is_word = |token: &usize| !block.is_mark(*token);
    let core = match (span.clone().find(is_word), span.clone().rfind(is_word)) {
        (Some(first), Some(last)) => first..last + 1,
        _ => span.clone(),
    };
    extent_features(block, &span, &core, out);
    content_features(block, &span, &core, out);
    lexicon_features(block, &core, out);
    neighbour_features(block, &span, out);
}

fn extent_features(
    block: &Block,
    span: &Range<usize>,
    core: &Range<usize>,
    out: &mut Vec<Feature>,
) {
    let (before, after) =
        (block.boundary_before(span.start) as usize, block.boundary_after(span.end) as usize);
    let (line, line_number) = (block.line_of(span.start), block.tokens[span.start].line);
    let words = |tokens: Range<usize>| tokens.filter(|&token| !block.is_mark(token)).count();
    let fills = usize::from(words(line.start..core.start) == 0) * 2
        + usize::from(words(core.end..line.end) == 0);
    out.extend([
        feature!("bias"),
        feature!("before").with(before),
        feature!("after").with(after),
        feature!("between").with(before).with(after),
        feature!("words").with(bucket(words(core.clone()))),
        feature!("fills line").with(fills).with(words(core.clone()).min(4)),
        feature!("line").with(line_number.min(6)).with(fills / 2),
        feature!("lines below").with((block.lines.len() - line_number).min(4)),
        feature!("line length").with(bucket(line.len())).with(fills),
    ]);
    let mut inner = 0_u32;
    (core.start + 1..core.end)
        .filter(|&token| !block.is_mark(token))
        .for_each(|token| inner |= 1 << block.boundary_before(token) as u32);
    out.extend(
        (Boundary::OtherMark as usize..Boundary::Line as usize)
            .filter(|kind| inner >> kind & 1 == 1)
            .map(|kind| feature!("holds").with(kind)),
    );
    let count =
        |mark| block.words[span.clone()].iter().filter(|word| word.first_char == mark).count();
    if count('(') != count(')') {
        out.push(feature!("unbalanced"));
    }
}

fn content_features(
    block: &Block,
    span: &Range<usize>,
    core: &Range<usize>,
    out: &mut Vec<Feature>,
) {
    let words = &block.words[core.clone()];
    let (first, last) = (&words[0], &words[words.len() - 1]);
    let (mut text, mut shapes, mut previous) = (feature!("text"), feature!("shapes"), None);
    let (mut any, mut all) = (0, u32::MAX);
    for (word, agreement) in words.iter().zip(&block.agreement[core.clone()]) {
        text = text.and(word.name);
        let shape = if matches!(word.shape, Shape::Number | Shape::Mark) {
            word.name
        } else {
            feature!("case").with(word.shape as usize)
        };
        if previous.replace(shape) != Some(shape) {
            shapes = shapes.and(shape);
        }
        if word.shape != Shape::Mark {
            (any, all) = (any | agreement.0, all & agreement.0);
        }
    }
    out.extend([
        text,
        shapes,
        feature!("first").and(first.name),
        feature!("last").and(last.name),
        feature!("outer shapes").with(first.shape as usize).with(last.shape as usize),
    ]);
    out.extend(
        words
            .iter()
            .take(12)
            .filter(|word| !matches!(word.shape, Shape::Number | Shape::Mark))
            .map(|word| feature!("has").and(word.name)),
    );
    for (mark, name) in
        [(span.start, feature!("opens with")), (span.end - 1, feature!("closes with"))]
    {
        if !core.contains(&mark) {
            out.push(
                name.and(block.words[mark].name)
                    .with(usize::from(block.folded(core.end - 1..core.end).len() <= 4)),
            );
        }
    }
    let ways = super::agrees::Agreement(any).ways();
    out.extend(ways.map(|way| feature!("agrees").with(way).with((all >> way & 1) as usize)));

    let numbers = core.clone().filter(|&token| block.words[token].shape == Shape::Number);
    let digits: usize =
        numbers.map(|token| block.tokens[token].end - block.tokens[token].start).sum();
    if digits > 0 {
        out.push(
            feature!("digits").with(digits.min(16)).with(usize::from(first.run_digits == digits)),
        );
    }
}

fn lexicon_features(block: &Block, core: &Range<usize>, out: &mut Vec<Feature>) {
    let phrases = block.phrases_from(core.clone());
    let is_single = core.len() == 1;
    let whole = if is_single {
        Some(block.words[core.start].entry)
    } else {
        phrases.iter().find(|phrase| phrase.tokens == *core).map(|phrase| phrase.entry)
    };
    let whole = whole.unwrap_or_default();
    out.extend(whole.bands().map(|(list, band)| {
        feature!("is").with(list as usize).with(band).with(usize::from(is_single))
    }));
    out.extend(whole.cue().map(|_| feature!("is cue")));
    if !whole.is_known() {
        out.push(feature!("is unknown").with(usize::from(is_single)));
    }
    if !is_single {
        for (name, token) in
            [(feature!("starts with"), core.start), (feature!("ends with"), core.end - 1)]
        {
            out.extend(
                block.words[token]
                    .entry
                    .bands()
                    .map(|(list, band)| name.with(list as usize).with(band / 3)),
            );
        }
        out.extend(
            topics(block, core.clone())
                .bands()
                .map(|(list, band)| feature!("about").with(list as usize).with(band / 2)),
        );
    }
    let line = block.line_of(core.start);
    for phrase in block.phrases_from(line.start.max(core.start.saturating_sub(6))..core.end) {
        let is_cut = |edge: usize| phrase.tokens.start < edge && edge < phrase.tokens.end;
        if is_cut(core.start) || is_cut(core.end) {
            out.extend(phrase.entry.bands().map(|(list, _)| feature!("cuts").with(list as usize)));
        }
    }
}

/// The highest band that any term within `tokens` has in each telling list.
fn topics(block: &Block, tokens: Range<usize>) -> Entry {
    let phrases =
        block.phrases_from(tokens.clone()).iter().filter(|phrase| phrase.tokens.end <= tokens.end);
    let entries = block.words[tokens.clone()]
        .iter()
        .flat_map(|word| [word.entry, word.tail])
        .chain(phrases.map(|phrase| phrase.entry));
    entries.filter(|entry| entry.is_known()).fold(Entry::default(), |topics, entry| {
        TOPIC_LISTS.iter().fold(topics, |topics, &list| topics.raised(list, entry.band(list)))
    })
}

fn neighbour_features(block: &Block, span: &Range<usize>, out: &mut Vec<Feature>) {
    let (line, line_number) = (block.line_of(span.start), block.tokens[span.start].line);
    let speaks = |token: &usize| !block.is_mark(*token) || block.words[*token].cue.is_some();
    let before = (line.start..span.start).rfind(speaks);
    let after = (span.end..line.end).find(speaks);
    let name =
        |token: Option<usize>| token.map_or(feature!("edge"), |token| block.words[token].name);
    out.extend([
        feature!("word before").and(name(before)),
        feature!("word after").and(name(after)),
    ]);

    // In `555-0100 Fax 555-0101` the cue belongs to what follows it, and in `555-0100 Fax` it cannot.
    let cue = |token: Option<usize>| {
        token.and_then(|token| block.words[token].cue).map_or(0, |cue| cue as usize + 1)
    };
    let earlier = before.and_then(|before| (line.start..before).rfind(speaks));
    let line_opens_with_cue = cue(line.clone().find(speaks)) > 0;
    let own_cue = if cue(after) > 0 && !line_opens_with_cue { cue(after) } else { cue(before) };
    out.extend([
        feature!("own cue").with(own_cue),
        feature!("cues").with(cue(before)).with(cue(after)).with(usize::from(line_opens_with_cue)),
        feature!("cues before").with(cue(before)).with(cue(earlier)),
        feature!("cue before").with(cue(before)).with(usize::from(line_opens_with_cue)),
        feature!("cue after").with(cue(after)).with(usize::from(line_opens_with_cue)),
    ]);

    // An institute is the company unless its parent is named, here or in the domain.
    let own = topics(block, span.clone());
    if own.is_known() {
        let first = block.lines[line_number.saturating_sub(NEARBY_LINES)]
            .start
            .max(span.start.saturating_sub(60));
        let end = block.lines[(line_number + NEARBY_LINES).min(block.lines.len() - 1)]
            .end
            .min(span.end + 60);
        let strength = |entry: Entry| {
            [List::CompanyWords, List::LegalForms, List::Organisations]
                .iter()
                .map(|&list| entry.band(list))
                .max()
                .unwrap_or(0)
                / 2
        };
        let others = || (first..span.start).chain(span.end..end);
        let competitor =
            others().map(|token| strength(block.words[token].entry)).max().unwrap_or(0);
        let names_domain = |token: usize| {
            [Agrees::IsDomain, Agrees::PartlyInDomain, Agrees::AcronymIsDomain]
                .iter()
                .any(|&way| block.agreement[token].has(way))
        };
        out.push(
            feature!("rival")
                .with(strength(own))
                .with(competitor)
                .with(own.band(List::DepartmentWords) / 3),
        );
        out.push(
            feature!("rival in domain")
                .with(usize::from(span.clone().any(names_domain)))
                .with(usize::from(others().any(names_domain))),
        );
    }
}

/// Appends the features that say how `span` lies to the pins on its line. `joins` is the token
/// scorer's probability that a token continues the field of the one before.
pub fn pin_features(
    block: &Block,
    span: Range<usize>,
    pins: &[Option<Label>],
    joins: &[f32],
    out: &mut Vec<Feature>,
) {
    let line = block.line_of(span.start);
    let is_pinned = |token: &usize| pins[*token].is_some();
    let firmness = |tokens: Range<usize>| {
        (joins[tokens].iter().fold(1.0_f32, |least, &join| least.min(join)) * 2.99) as usize
    };
    if span.clone().any(|token| is_pinned(&token)) {
        let grown =
            span.clone().filter(|token| !is_pinned(token) && !block.is_mark(*token)).count();
        let pinned =
            span.clone().filter(|token| is_pinned(token) && !block.is_mark(*token)).count();
        out.extend([
            feature!("pinned").with(grown.min(5)),
            feature!("grown").with(usize::from(grown > 0)).with(pinned.min(3)),
            feature!("pinned after").with(block.boundary_after(span.end) as usize),
            feature!("pinned before").with(block.boundary_before(span.start) as usize),
            feature!("pinned across").with(firmness(span.start + 1..span.end)),
        ]);
        return;
    }
    let before = (line.start..span.start)
        .rfind(is_pinned)
        .map(|pin| (0, pin, pin + 1..span.start + 1, block.boundary_before(span.start)));
    let after = (span.end..line.end)
        .find(is_pinned)
        .map(|pin| (1, pin, span.end..pin + 1, block.boundary_after(span.end)));
    for (side, pin, path, boundary) in before.into_iter().chain(after) {
        let label = pins[pin].map_or(0, |label| label as usize);
        let beside = feature!("beside pin").with(side).with(path.len().min(3));
        out.extend([
            beside.with(label).with(boundary as usize),
            feature!("joined to pin")
                .with(side)
                .with(firmness(path))
                .with(usize::from(pins[pin] == Some(Label::None))),
        ]);
    }
}
