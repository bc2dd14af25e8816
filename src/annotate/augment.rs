//! Data augmentation: copies of a few examples, changed as the pages of one site differ.
//!
//! Three examples that all have an e-mail address do not show a page without one. So in a copy
//!
//! - an optional element may be taken off the page, with its caption;
//! - or it may stay under an unknown caption, and is then left out, as an unwanted section is;
//! - some words of a long text may become a link or be emphasised, which splits its leaf;
//! - and the words of a value may be masked, since the next page will have others.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use fastrand::Rng;

use super::dtd::{Dtd, ElementId, Slot};
use super::example::Example;
use super::lines::{Line, line_of_each_leaf};
use super::page::{Leaf, Page, Tag};
use super::tree::{Child, Label, Node};
use crate::text::Gap;

/// Copies are made until there are this many pages, or this many leaves. Many examples need none.
const ENOUGH_PAGES: usize = 24;
const ENOUGH_LEAVES: usize = 10_000;

/// The chance that a copy loses an optional element,
const LOSS_CHANCE: f32 = 0.3;
/// and then, if that has a caption, that its text stays under an unknown one.
const UNWANTED_CHANCE: f32 = 0.6;
const MASK_CHANCE: f32 = 0.8;
const MARKUP_CHANCE: f32 = 0.4;

/// A text of fewer words is a value rather than prose, and gets no markup.
const LEAST_PROSE_WORDS: usize = 7;
const MOST_MARKED_WORDS: usize = 4;
const INLINE_TAGS: [&str; 5] = ["a", "em", "i", "strong", "b"];

/// The copies leave out texts that look like values, more often than real pages do. This factor on
/// the odds of every label against `none` makes up for that.
pub const PRIOR_CORRECTION: f32 = 2.0;

/// Each example followed by its copies, and how many versions of each that makes.
pub fn augmented(examples: &[&Example], dtd: &Dtd) -> (Vec<Example>, usize) {
    let leaves: usize = examples.iter().map(|example| example.page.leaves.len()).sum();
    let versions = (ENOUGH_PAGES / examples.len().max(1)).min(ENOUGH_LEAVES / leaves.max(1)).max(1);
    let (captioned, mut rng) = (captioned_elements(examples), Rng::with_seed(1));
    let mut all = Vec::new();
    for &example in examples {
        all.push(example.clone());
        let mut captions = captions_in(example);
        captions.retain(|(element, _)| captioned.contains(element));
        let lines = &line_of_each_leaf(&example.page);
        for _ in 1..versions {
            let fates = vec![Fate::Stays; example.page.leaves.len()];
            let mut editor = Editor { dtd, captions: &captions, lines, rng: &mut rng, fates };
            let tree = editor.thinned(&example.tree);
            all.push(editor.rebuilt(&example.page, &tree));
        }
    }
    (all, versions)
}

/// Each run of children of one kind that has text: their element, and their leaves.
fn runs_in(node: &Node) -> Vec<(ElementId, Range<usize>)> {
    let mut runs: Vec<(ElementId, Range<usize>)> = Vec::new();
    for child in node.elements() {
        match (child.extent(), runs.last_mut()) {
            (Some((_, last)), Some(run)) if run.0 == child.element => run.1.end = last + 1,
            (Some((first, last)), _) => runs.push((child.element, first..last + 1)),
            (None, _) => {}
        }
    }
    runs
}

/// The element of each run, and the leaf before the run if that is left out. Of elements that start
/// together only the outermost counts, so a list has the caption and its first item does not.
fn captions_in(example: &Example) -> Vec<(ElementId, Option<usize>)> {
    let (labels, mut starts) = (example.labels(), BTreeSet::new());
    let runs = example.tree.descendants().into_iter().flat_map(runs_in);
    let before = |leaf: usize| leaf.checked_sub(1).filter(|&leaf| labels[leaf] == Label::None);
    runs.filter(|run| starts.insert(run.1.start)).map(|run| (run.0, before(run.1.start))).collect()
}

/// The elements that always follow the same left-out text, which no other element follows.
fn captioned_elements(examples: &[&Example]) -> BTreeSet<ElementId> {
    let mut pairs = BTreeSet::new();
    for example in examples {
        let text = |leaf: Option<usize>| leaf.map(|leaf| &example.page.leaves[leaf].text);
        pairs.extend(captions_in(example).into_iter().map(|(element, leaf)| (element, text(leaf))));
    }
    let (mut captions, mut elements) = (BTreeMap::<_, usize>::new(), BTreeMap::<_, usize>::new());
    for (element, caption) in &pairs {
        *captions.entry(element).or_default() += 1;
        *elements.entry(caption).or_default() += 1;
    }
    let own = pairs.iter().filter(|(element, caption)| {
        caption.is_some() && captions[element] == 1 && elements[caption] == 1
    });
    own.map(|pair| pair.0).collect()
}

/// What becomes of a leaf in a copy.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Fate {
    Stays,
    Masked,
    Removed,
}

struct Editor<'a> {
    dtd: &'a Dtd,
    /// Each caption's element and leaf.
    captions: &'a [(ElementId, Option<usize>)],
    lines: &'a [Line],
    rng: &'a mut Rng,
    fates: Vec<Fate>,
}

impl Editor<'_> {
    /// `node` without some of its optional elements. It records the fates of their leaves.
    fn thinned(&mut self, node: &Node) -> Node {
        let (mut node, parent) = (node.clone(), &self.dtd.elements[node.element]);
        // An element within text is part of a sentence, and stays.
        for (element, leaves) in runs_in(&node).into_iter().filter(|_| !parent.holds_text) {
            if self.rng.f32() >= LOSS_CHANCE {
                continue;
            }
            let mut rest = node.clone();
            rest.children.retain(|child| child.extent().is_none_or(|it| !leaves.contains(&it.0)));
            let step = |state, child: &Node| parent.step(state, Slot::Element(child.element));
            let end = rest.elements().try_fold(0, step);
            if rest.extent().is_none() || !end.is_some_and(|end| parent.automaton.accepts[end]) {
                continue;
            }
            node = rest;
            let own = |leaf: &usize| self.captions.contains(&(element, Some(*leaf)));
            match leaves.start.checked_sub(1).filter(own) {
                Some(caption)
                    if self.all_see(&leaves, caption) && self.rng.f32() < UNWANTED_CHANCE =>
                {
                    self.fates[caption] = Fate::Masked
                }
                caption => {
                    self.fates[caption.unwrap_or(leaves.start)..leaves.end].fill(Fate::Removed)
                }
            }
        }
        for child in &mut node.children {
            if let Child::Element(inner) = child {
                *inner = self.thinned(inner);
            }
        }
        node
    }

    /// Whether the features of all these leaves have `caption`. If not, masking it would leave them
    /// as they are under another label, and teach only that they are often left out.
    fn all_see(&self, leaves: &Range<usize>, caption: usize) -> bool {
        let sees = |leaf: usize| self.lines[leaf].captions(leaf).any(|seen| seen.1 == caption);
        (leaves.start + 1..leaves.end).all(sees)
    }

    /// The page after the leaves have met their fates, with `tree` over its new leaves.
    fn rebuilt(&mut self, old: &Page, tree: &Node) -> Example {
        let mut page = Page { leaves: Vec::new(), tags: self.renumbered_tags(old) };
        let (mut places, mut gap) = (Vec::new(), Gap::Glued);
        let labels = tree.labels(old.leaves.len());
        for (at, leaf) in old.leaves.iter().enumerate() {
            let start = page.leaves.len();
            gap = gap.max(leaf.gap);
            if self.fates[at] != Fate::Removed {
                let is_masked = self.fates[at] == Fate::Masked
                    || labels[at] != Label::None && self.rng.f32() < MASK_CHANCE;
                let gap = std::mem::replace(&mut gap, Gap::Glued);
                self.push_marked_up(&mut page, Leaf { gap, is_masked, ..leaf.clone() });
            }
            places.push(start..page.leaves.len());
        }
        Example { page, tree: moved(tree, &places), surroundings: Vec::new(), remarks: Vec::new() }
    }

    /// The tags, with the positions that they have once those which lost all their text are gone.
    fn renumbered_tags(&self, page: &Page) -> Vec<Tag> {
        let mut keeps_text = vec![None; page.tags.len()];
        for (leaf, &fate) in page.leaves.iter().zip(&self.fates) {
            for tag in page.ancestors(leaf.parent) {
                keeps_text[tag] = keeps_text[tag].max(Some(fate != Fate::Removed));
            }
        }
        let (mut tags, mut lost_children) = (page.tags.clone(), vec![0; page.tags.len()]);
        for (tag, keeps_text) in tags.iter_mut().zip(keeps_text) {
            if let Some(parent) = tag.parent {
                tag.position -= lost_children[parent];
                lost_children[parent] += usize::from(keeps_text == Some(false));
            }
        }
        tags
    }

    /// Adds `leaf`, or up to three leaves of which one is in an inline tag.
    fn push_marked_up(&mut self, page: &mut Page, leaf: Leaf) {
        let words: Vec<&str> = leaf.text.split(' ').collect();
        let is_prose = leaf.parent.is_some() && words.len() >= LEAST_PROSE_WORDS;
        if !is_prose || self.rng.f32() >= MARKUP_CHANCE {
            return page.leaves.push(leaf);
        }
        let start = self.rng.usize(..words.len());
        let end = words.len().min(start + self.rng.usize(1..=MOST_MARKED_WORDS));
        let name = INLINE_TAGS[self.rng.usize(..INLINE_TAGS.len())];
        let attributes = Vec::from_iter((name == "a").then(|| ("href".into(), String::new())));
        let (inner, outer) = (Some(page.tags.len()), leaf.parent);
        page.tags.push(Tag { name: name.into(), attributes, parent: outer, position: 0 });
        let mut gap = leaf.gap;
        for (part, parent) in [(0..start, outer), (start..end, inner), (end..words.len(), outer)] {
            if !part.is_empty() {
                page.leaves.push(Leaf { text: words[part].join(" "), gap, parent, ..leaf });
                // Punctuation often follows the tag at once.
                gap = if parent == inner && self.rng.bool() { Gap::Glued } else { Gap::Space };
            }
        }
    }
}

/// `node` with each leaf replaced by those at its place.
fn moved(node: &Node, places: &[Range<usize>]) -> Node {
    let mut children = Vec::new();
    for child in &node.children {
        match child {
            Child::Leaf(leaf) => children.extend(places[*leaf].clone().map(Child::Leaf)),
            Child::Element(inner) => children.push(Child::Element(moved(inner, places))),
        }
    }
    Node { element: node.element, children }
}
