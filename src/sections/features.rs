//! The features of a vertex: those of its own line, and those of its parent, children and siblings.
//!
//! They follow the paper's table 1. In place of all the words of a child or a sibling stand its key
//! and its class, since values seldom recur and must not be learnt.

use std::ops::Range;

use super::hierarchy::ancestors;
use super::layout::{Line, PageLayout, Style};
use super::words::TokenFeatures;
use crate::learn::Feature;
use crate::lexicon::{Entry, List};
use crate::text::{Kind, PHONE_DIGITS};

/// Only the first words of a key, a title or a value are features.
const MOST_WORDS: usize = 8;
/// Only the first e-mail addresses of a page are compared with its words.
const MOST_ADDRESSES: usize = 40;

/// A value on a line, or all of a line that has none.
#[derive(Debug, Clone)]
pub struct Vertex {
    pub line: usize,
    pub tokens: Range<usize>,
}

/// The parent of each vertex. A line's first vertex stands for it, and is the parent of its others.
pub fn vertex_parents(vertices: &[Vertex], line_parents: &[Option<usize>]) -> Vec<Option<usize>> {
    let first = |line: usize| vertices.partition_point(|vertex| vertex.line < line);
    let parent = |(at, vertex): (usize, &Vertex)| {
        Some(first(vertex.line))
            .filter(|&first| first < at)
            .or(line_parents[vertex.line].map(first))
    };
    vertices.iter().enumerate().map(parent).collect()
}

fn named(name: &str) -> Feature {
    Feature::named(name)
}

/// What other lines see of a line.
struct Summary {
    /// The cue of its key, or else the class of its value.
    class: Feature,
    /// Its key or its title as a whole, and word by word.
    caption: Feature,
    caption_words: Vec<Feature>,
    style: usize,
}

/// All that does not depend on the hierarchy.
pub struct Evidence<'a> {
    page: &'a PageLayout<'a>,
    vertices: &'a [Vertex],
    summaries: Vec<Summary>,
    /// For each vertex, its class and its own features.
    own: Vec<(Feature, Vec<Feature>)>,
}

impl<'a> Evidence<'a> {
    pub fn new(
        page: &'a PageLayout,
        words: &[TokenFeatures],
        vertices: &'a [Vertex],
    ) -> Evidence<'a> {
        let title = title_of(&page.lines);
        let summarise = |(at, line)| summary(page, words, line, title == Some(at));
        let summaries: Vec<Summary> = page.lines.iter().enumerate().map(summarise).collect();
        let emails = (0..words.len()).filter(|&at| page.tokens[at].kind == Kind::Email);
        let parts = emails.take(MOST_ADDRESSES).filter_map(|at| page.token(at).split_once('@'));
        let (mailboxes, domains): (String, String) = parts.unzip();
        let addresses = [mailboxes.to_lowercase(), domains.to_lowercase()];
        let own = |vertex: &Vertex| {
            own_features(page, words, vertex, &summaries[vertex.line], &addresses)
        };
        Evidence { page, vertices, own: vertices.iter().map(own).collect(), summaries }
    }

    /// Hands `take` the features of each vertex. Without `parents` they are its own line's alone.
    pub fn for_each_vertex(
        &self,
        parents: Option<&[Option<usize>]>,
        mut take: impl FnMut(&[Feature]),
    ) {
        let Some(parents) = parents else {
            return self.own.iter().for_each(|own| take(&own.1));
        };
        let mut children = vec![Vec::new(); parents.len() + 1];
        for (line, parent) in parents.iter().enumerate() {
            children[parent.unwrap_or(parents.len())].push(line);
        }
        let lines = &self.page.lines;
        let mut is_reachable = vec![false; lines.len()];
        for (at, parent) in parents.iter().enumerate().rev() {
            if let &Some(parent) = parent {
                is_reachable[parent] |= is_reachable[at] || lines[at].has_channel;
            }
        }
        let class =
            |line: Option<&usize>| line.map_or(named("nothing"), |&at| self.summaries[at].class);
        let caption =
            |line: Option<&usize>| line.map_or(named("nothing"), |&at| self.summaries[at].caption);
        let first_channel = lines.iter().position(|line| line.has_channel).unwrap_or(lines.len());
        let (mut features, mut last_title) = (Vec::new(), None::<usize>);
        for (vertex, (own_class, own)) in self.vertices.iter().zip(&self.own) {
            let (at, parent) = (vertex.line, parents[vertex.line]);
            let summary = &self.summaries[at];
            let siblings = &children[parent.unwrap_or(parents.len())];
            let place = siblings.partition_point(|&sibling| sibling < at);
            let (elder, younger) = (siblings[..place].last(), siblings.get(place + 1));
            let parent_style = parent.map_or(0, |parent| self.summaries[parent].style + 1);
            let is_parted = usize::from(lines[at].starts_paragraph);
            let next = Some(at + 1).filter(|&next| next < lines.len());
            let is_next_parted = next.map_or(2, |next| usize::from(lines[next].starts_paragraph));
            features.clone_from(own);
            features.extend([
                named("parent style").with(parent_style).with(is_parted).with(place.min(1)),
                named("parent, class").and(class(parent.as_ref())).and(*own_class),
                named("parent, caption").and(caption(parent.as_ref())).and(summary.caption),
                named("place").with(place.min(5)).with(parent_style.min(1)).and(*own_class),
                named("place, parent")
                    .with(place.min(3))
                    .and(caption(parent.as_ref()))
                    .and(*own_class),
                named("elder").and(class(elder)),
                named("younger").and(class(younger)),
                named("elder, class").and(class(elder)).and(*own_class),
                named("younger, class").and(class(younger)).and(*own_class),
                named("elder's caption").and(caption(elder)),
                named("younger's caption").and(caption(younger)),
                named("above")
                    .and(class(at.checked_sub(1).as_ref()))
                    .with(is_parted)
                    .with(summary.style),
                named("below").and(class(next.as_ref())).with(is_next_parted).with(summary.style),
                named("children").with(children[at].len().min(3)).with(summary.style),
                named("first child").and(class(children[at].first())).and(*own_class),
                named("from the top").with(at.min(4)).and(*own_class),
                named("from the end").with((lines.len() - at).min(5)).and(*own_class),
            ]);
            // Sections come in rows: a line that looks like its siblings is a heading if they are.
            let is_alike = |&&other: &&usize| {
                (self.summaries[other].style, is_reachable[other])
                    == (summary.style, is_reachable[at])
            };
            let peers = elder.iter().chain(&younger).filter(|other| is_alike(other)).count();
            let reach = named("reachable").with(usize::from(is_reachable[at]));
            let is_first = usize::from(vertex.tokens.start <= lines[at].body.start);
            features.extend([
                reach.with(summary.style),
                reach.and(named("peers")).with(peers).with(summary.style.min(1)).with(is_first),
                reach.and(named("peers, style")).with(peers).with(summary.style),
                named("past the first channel")
                    .with(usize::from(at > first_channel))
                    .with(summary.style)
                    .with(is_parted),
            ]);
            for (height, above) in ancestors(parents, at).take(2).enumerate() {
                let above = &self.summaries[above];
                features.push(named("ancestor").with(height).and(above.caption));
                // A parent that is itself a field leaves the heading to the grandparent.
                features.extend(above.caption_words.iter().map(|&word| named("over").and(word)));
            }
            if let Some(title) = last_title.filter(|&title| title < at) {
                let words = self.summaries[title].caption_words.iter();
                features.extend(words.map(|&word| named("last title").and(word)));
            }
            if lines[at].starts_paragraph && lines[at].style.is_some() && !lines[at].key.is_empty()
            {
                last_title = Some(at);
            } else if lines[at].starts_paragraph && last_title != at.checked_sub(1) {
                last_title = Some(at).filter(|_| lines[at].style.is_some());
            }
            take(&features);
        }
    }
}

/// The keys and titles of some lines, by which a model tells one family of pages from another.
pub fn page_features(
    page: &PageLayout,
    words: &[TokenFeatures],
    lines: impl Iterator<Item = usize>,
) -> Vec<Feature> {
    let mut features = vec![named("page")];
    for line in lines.map(|at| &page.lines[at]) {
        let key = line.key.clone().take(MOST_WORDS).map(|at| words[at].name());
        features.push(key.fold(named("page's key"), Feature::and));
        if line.style.is_some() && line.starts_paragraph {
            features.push(named("page's title").and(class_of(page, &line.body)));
        }
        if line.key.len() > 1 {
            features.push(named("page's first word").and(words[line.key.start].name()));
        }
        let spelt = caption_of(line).take(MOST_WORDS).filter_map(|at| words[at].spelling);
        features.extend(
            spelt.map(|word| named("page").with(usize::from(line.style.is_some())).and(word)),
        );
    }
    features.sort_unstable();
    features.dedup();
    features
}

fn caption_of(line: &Line) -> Range<usize> {
    if line.style.is_some() && line.key.is_empty() { line.body.clone() } else { line.key.clone() }
}

/// The marked heading that outranks all others. Sites number their levels as they please, so
/// only this difference is a feature.
fn title_of(lines: &[Line]) -> Option<usize> {
    let levels = lines.iter().enumerate().filter_map(|(at, line)| match line.style {
        Some(Style::Level(level)) => Some((level, at)),
        _ => None,
    });
    let (top, at) = levels.clone().min()?;
    (levels.filter(|other| other.0 == top).count() == 1).then_some(at)
}

fn summary(page: &PageLayout, words: &[TokenFeatures], line: &Line, is_title: bool) -> Summary {
    let caption = caption_of(line).filter(|&at| page.tokens[at].kind != Kind::Mark);
    let caption: Vec<TokenFeatures> = caption.take(2 * MOST_WORDS).map(|at| words[at]).collect();
    let spelt = caption.iter().take(MOST_WORDS).flat_map(|word| [word.spelling, word.stem]);
    let mut caption_words: Vec<Feature> = spelt.flatten().collect();
    // Han characters mean little singly.
    if page.count(&line.key, Kind::Syllable) > 0 {
        caption_words.extend(caption.windows(2).map(|pair| pair[0].name().and(pair[1].name())));
    }
    let class = match line.cue {
        Some(cue) => named("cue").with(cue as usize).with(usize::from(line.value.is_empty())),
        None => class_of(page, &line.value).with(usize::from(line.key.is_empty())),
    };
    let style = match line.style {
        None => 0,
        Some(Style::Level(_)) => 1 + usize::from(is_title),
        Some(Style::Numbered(_)) => 4,
        Some(Style::Bracketed) => 5,
        Some(Style::Colon) => 6,
        Some(Style::Bare { is_capitals, stands_alone }) => {
            7 + 2 * usize::from(is_capitals) + usize::from(stands_alone)
        }
    };
    let caption = caption.iter().fold(named("caption"), |whole, word| whole.and(word.name()));
    Summary { class, caption, caption_words, style }
}

/// A first guess at what a run of tokens is.
fn class_of(page: &PageLayout, tokens: &Range<usize>) -> Feature {
    let entries = || page.words[tokens.clone()].iter().map(|word| word.1);
    let has = |list, least| entries().any(|entry| entry.band(list) >= least);
    let (words, digits, term) = (page.word_count(tokens), page.digits(tokens), page.term(tokens));
    let is_name = |entry: Entry, list| entry.band(list) >= entry.band(List::CommonWords).max(2);
    named(match () {
        _ if tokens.is_empty() => "empty",
        _ if page.count(tokens, Kind::Email) > 0 => "e-mail",
        _ if page.count(tokens, Kind::Link) > 0 => "link",
        _ if digits >= *PHONE_DIGITS.start() && words <= 1 => "phone",
        _ if words > 8 => "prose",
        _ if words == 0 => "number",
        _ if digits > 0 && (has(List::StreetWords, 4) || has(List::UnitWords, 4)) => "street",
        _ if digits > 0 => "words and digits",
        _ if term.band(List::Countries) > 0 => "country",
        _ if term.band(List::Cities).max(term.band(List::States)) >= 4 => "place",
        _ if words > 1 && (has(List::LegalForms, 4) || has(List::CompanyWords, 6)) => "company",
        _ if term.band(List::JobTitles) > 0 => "job",
        _ if words > 1
            && entries().any(|entry| is_name(entry, List::GivenNames))
            && entries().any(|entry| is_name(entry, List::Surnames)) =>
        {
            "person"
        }
        _ if has(List::Subjects, 3) || has(List::DepartmentWords, 3) => "department",
        _ if words == 1 => "word",
        _ => "words",
    })
}

fn own_features(
    page: &PageLayout,
    words: &[TokenFeatures],
    vertex: &Vertex,
    summary: &Summary,
    addresses: &[String; 2],
) -> (Feature, Vec<Feature>) {
    let (line, value) = (&page.lines[vertex.line], &vertex.tokens);
    let is_in_key = value.start < line.key.end;
    // A key says nearly all, so the value's own looks get separate weights with and without one.
    let keyed =
        if line.key.is_empty() || is_in_key { 0 } else { 1 + usize::from(line.cue.is_some()) };
    let looks = class_of(page, value);
    let class = looks.with(keyed);
    let beside =
        |at: usize| if line.tokens.contains(&at) { words[at].name() } else { named("edge") };
    let outline = value.clone().take(6).fold(named("outline"), |all, at| all.and(words[at].shape));
    let mut features = vec![
        named("bias"),
        named("looks").and(looks),
        named("class").and(class),
        named("line class").and(summary.class).and(looks).with(usize::from(is_in_key)),
        named("style").with(summary.style).with(usize::from(line.starts_paragraph)),
        named("style, class").with(summary.style).and(class),
        named("rule").with(usize::from(line.follows_rule)),
        named("length").with(page.word_count(value).min(10)).with(keyed),
        named("line length").with(line.word_count.min(16) / 2).and(looks),
        named("digits").with(page.digits(value).min(13)).with(keyed),
        named("before").and(beside(value.start.wrapping_sub(1))),
        named("two before").and(beside(value.start.wrapping_sub(2))).and(looks),
        named("after").and(beside(value.end)),
        outline.with(keyed.min(1)),
        named("is a key")
            .with(usize::from(is_in_key))
            .with(usize::from(line.has_channel))
            .with(usize::from(line.cue.is_some())),
    ];
    if is_in_key || line.key.is_empty() || value.is_empty() {
        features.push(named("title").and(summary.caption));
        features.extend(summary.caption_words.iter().map(|&word| named("title word").and(word)));
    }
    if !line.key.is_empty() && !is_in_key {
        let is_later = usize::from(value.start > line.value.start);
        features.push(named("key").and(summary.caption).with(is_later));
        features.push(named("key class").and(summary.class).with(is_later));
        features.extend(summary.caption_words.iter().map(|&word| named("key word").and(word)));
    }
    let keyed = keyed.min(1);
    let listed = |name, entry: Entry| {
        entry
            .bands()
            .map(move |(list, band)| named(name).with(list as usize).with(band / 3).with(keyed))
    };
    features.extend(listed("term", page.term(value)));
    let spoken = value.clone().filter(|&at| page.tokens[at].kind != Kind::Mark);
    for (name, at) in [("first", spoken.clone().next()), ("last", spoken.clone().next_back())] {
        features.extend(at.map(|at| named(name).and(words[at].name())));
        features.extend(at.into_iter().flat_map(|at| listed(name, page.words[at].1)));
    }
    for at in value.clone().take(2 * MOST_WORDS) {
        let (folded, entry) = &page.words[at];
        features.push(named("has").and(words[at].name()));
        features.extend(listed("any", *entry));
        if page.tokens[at].kind == Kind::Word && folded.len() >= 4 {
            let parts = (0..2).filter(|&part| addresses[part].contains(folded));
            features.extend(parts.map(|part| named("in an address").with(part)));
        }
    }
    features.sort_unstable();
    features.dedup();
    (class, features)
}
