//! What the classifier knows of a leaf. Models hold these features' hashes: add, but never rename.
//!
//! No feature looks at a neighbour's label, because joint decoding needs the leaves' labels to be
//! independent given the page. Word lists stand in for the paper's part-of-speech tags.

use super::lines::{Line, line_of_each_leaf};
use super::page::{Page, Tag};
use crate::learn::Feature;
use crate::lexicon::look_up;
use crate::text::{Kind, fold, slice, tokenize};

/// A long leaf is judged by this many characters, and its end.
pub(super) const LONGEST: usize = 200;
const TAG_LEVELS: usize = 4;
/// Further out, classes tend to name the page and not the field.
const STYLE_LEVELS: usize = 3;

/// Which features a model learns from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Features {
    All,
    /// A leaf's own text alone: no tag, no position and no neighbour.
    Content,
}

/// What a leaf's neighbours are told of it.
struct Outline {
    /// Its whole text and its first word, unless it is masked.
    words: Option<[Feature; 2]>,
    shape: Feature,
    tag: Feature,
}

impl Features {
    /// The features of each leaf.
    pub(crate) fn of(self, page: &Page) -> Vec<Vec<Feature>> {
        let mut all = vec![vec![Feature::named("bias")]; page.leaves.len()];
        let outline = |(leaf, features)| content(page, leaf, features);
        let outlines: Vec<Outline> = all.iter_mut().enumerate().map(outline).collect();
        let lines = line_of_each_leaf(page);
        for (leaf, features) in all.iter_mut().enumerate() {
            if self == Features::All {
                layout(page, leaf, features);
                neighbours(&outlines, leaf, features);
                in_line(page, &lines[leaf], &outlines, leaf, features);
            }
            features.sort_unstable();
            features.dedup();
        }
        all
    }
}

/// 0, 1, 2, 3, and then a step for each doubling.
fn band(count: usize) -> usize {
    if count < 4 { count } else { count.ilog2() as usize + 2 }
}

/// `A` for a capital, `a` for another letter, `0` for a digit; any other character is itself.
fn class(c: char) -> usize {
    (match c {
        _ if c.is_uppercase() => 'A',
        _ if c.is_alphabetic() => 'a',
        _ if c.is_numeric() => '0',
        _ => c,
    }) as usize
}

fn content(page: &Page, leaf: usize, features: &mut Vec<Feature>) -> Outline {
    let named = Feature::named;
    let (whole, is_masked) = (page.leaves[leaf].text.as_str(), page.leaves[leaf].is_masked);
    let text = slice(whole, 0, LONGEST);
    let mut words = Vec::new();
    for token in tokenize(text) {
        let spelling = token.text(text);
        let is_word = matches!(token.kind, Kind::Word | Kind::Syllable);
        words.extend(is_word.then_some(spelling));
        features.push(match token.kind {
            _ if is_word && is_masked => continue,
            Kind::Word | Kind::Syllable => named("word").with_str(&fold(spelling)),
            Kind::Number => named("digits").with(band(spelling.chars().count())),
            Kind::Mark => named("mark").with_str(spelling),
            Kind::Email => named("email"),
            Kind::Link => named("link"),
        });
    }
    let word = |word: Option<&&str>| word.map(|word| fold(word)).unwrap_or_default();
    let (first, last, folded) = (word(words.first()), word(words.last()), fold(text));
    for (name, term) in [("listed", &folded), ("first listed", &first), ("last listed", &last)] {
        let lists = look_up(term).bands().filter(|&(_, band)| band > 2);
        features.extend(lists.map(|(list, _)| named(name).with(list as usize)));
    }

    let mut classes: Vec<usize> = text.chars().map(class).collect();
    classes.dedup();
    let shape = |length| classes.iter().take(length).fold(named("shape"), |all, &c| all.with(c));
    let capitalised = words.iter().filter(|word| word.starts_with(char::is_uppercase)).count();
    let has = |wanted: char| usize::from(classes.contains(&(wanted as usize)));
    let count = named("words").with(band(whole.split(' ').count()));
    let end = named("end").with(whole.chars().next_back().map_or(0, class));
    let case = named("case").with(has('A')).with(has('a'));
    let whole_text = named("whole").with_str(if folded.is_empty() { text } else { &folded });
    let outline = Outline {
        words: (!is_masked).then(|| [whole_text, named("first word").with_str(&first)]),
        shape: shape(5),
        tag: page.tags_around(leaf).next().map_or(named("no tag"), with_classes),
    };
    features.extend(outline.words.into_iter().flatten());
    features.extend((!is_masked).then(|| named("last word").with_str(&last)));
    features.extend([shape(1), shape(2), shape(5), shape(12)]);
    features.extend([count, end, case, count.and(end), count.and(case)]);
    features.extend([
        named("length").with(band(whole.chars().count() / 4)),
        named("has digit").with(has('0')),
        named("capitalised").with(4 * capitalised / words.len().max(1)),
    ]);
    outline
}

fn with_classes(tag: &Tag) -> Feature {
    tag.classes().fold(Feature::named("tag").with_str(&tag.name), Feature::with_str)
}

/// The tags nearest around a line, with their classes.
pub(super) fn style(page: &Page, line: &Line) -> Feature {
    let tags = page.ancestors(line.holder).take(STYLE_LEVELS);
    tags.fold(Feature::named("style"), |all, tag| all.and(with_classes(&page.tags[tag])))
}

fn layout(page: &Page, leaf: usize, features: &mut Vec<Feature>) {
    let named = Feature::named;
    let gap_before = |leaf: usize| page.leaves.get(leaf).map_or(9, |leaf| leaf.gap as usize);
    let (gap, mut path) = (named("gap").with(gap_before(leaf)), named("path"));
    for (level, tag) in page.tags_around(leaf).take(TAG_LEVELS).enumerate() {
        let own = named("ancestor").with(level).with_str(&tag.name);
        path = path.with_str(&tag.name);
        features.extend([own, path, own.with(tag.position.min(8)), with_classes(tag).with(level)]);
        features.extend((level == 0).then(|| with_classes(tag).and(gap)));
        for (name, value) in &tag.attributes {
            // Numbers mostly count things, as in `speech12`.
            let value = slice(value, 0, 40).replace(|c: char| c.is_numeric(), "");
            let attribute = named("attribute").with_str(name);
            features.extend([attribute.with(level), attribute.with_str(&value)]);
        }
    }
    features.extend(page.tags_around(leaf).map(|tag| named("within").and(with_classes(tag))));
    features.extend([
        gap,
        gap.with(gap_before(leaf + 1)),
        named("depth").with(page.tags_around(leaf).count()),
        named("from start").with(leaf.min(4)),
        named("from end").with((page.leaves.len() - leaf).min(4)),
    ]);
}

/// The leaf before is often a caption, such as `Venue:`.
fn neighbours(outlines: &[Outline], leaf: usize, features: &mut Vec<Feature>) {
    for (name, neighbour) in [("before", leaf.wrapping_sub(1)), ("after", leaf + 1)] {
        let Some(other) = outlines.get(neighbour) else { continue };
        let tags = other.tag.and(outlines[leaf].tag);
        let seen = other.words.into_iter().flatten().chain([other.shape, other.tag, tags]);
        features.extend(seen.map(|feature| Feature::named(name).and(feature)));
    }
}

/// The leaf's place in its line, and what that line stands under.
fn in_line(
    page: &Page,
    line: &Line,
    outlines: &[Outline],
    leaf: usize,
    features: &mut Vec<Feature>,
) {
    let named = Feature::named;
    let (style, starts_line) = (style(page, line), leaf == line.leaves.start);
    let place = named("starts line").with(usize::from(starts_line));
    let length = named("line length").with(band(line.characters / 4));
    features.extend([style, place, place.and(style), length, place.and(length)]);
    for (name, caption) in line.captions(leaf) {
        let words = outlines[caption].words.into_iter().flatten();
        features.extend(words.flat_map(|it| [named(name).and(it), named(name).and(it).and(place)]));
    }
}
