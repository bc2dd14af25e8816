//! Finds which leaves of a page hold the texts of its XML.
//!
//! It is a weighted longest common subsequence, on letters and digits. A text may be one leaf,
//! several leaves in a row, or part of a leaf; and one leaf may be several texts of mixed content.

use std::ops::Range;

use super::document::Document;
use super::dtd::Dtd;
use super::page::Page;
use super::tree::{Child, Node};
use crate::text::fold;

const WHOLE_GAIN: u32 = 8;
const PART_GAIN: u32 = 4;

/// Leaves of the page and texts of the XML that are the same. One of the two is a single one.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Match {
    pub leaves: Range<usize>,
    pub texts: Range<usize>,
}

/// A text as it is written, without its spaces, and folded.
struct Spellings<'a> {
    text: &'a str,
    keys: [String; 2],
}

impl Spellings<'_> {
    fn of(text: &str) -> Spellings<'_> {
        Spellings { text, keys: [text.replace(' ', ""), fold(text)] }
    }

    fn is_like(&self, other: &Spellings) -> bool {
        self.keys.iter().zip(&other.keys).any(|(own, other)| own == other && !own.is_empty())
    }

    /// How many of `pieces`, from the first on, spell this text.
    fn spelt_by(&self, pieces: &[Spellings]) -> Option<usize> {
        (0..2).find_map(|kind| {
            let mut rest = self.keys[kind].as_str();
            for (at, piece) in pieces.iter().enumerate() {
                let key = piece.keys[kind].as_str();
                rest = rest.strip_prefix(key).filter(|_| at > 0 || !key.is_empty())?;
                if rest.is_empty() {
                    return Some(at + 1);
                }
            }
            None
        })
    }
}

/// What stands before and after `part` in `text`, if it is there as whole words.
pub fn surroundings<'a>(text: &'a str, part: &str) -> Option<(&'a str, &'a str)> {
    let around = |(at, _)| (&text[..at], &text[at + part.len()..]);
    text.match_indices(part).map(around).find(|(before, after)| {
        !before.ends_with(char::is_alphanumeric) && !after.starts_with(char::is_alphanumeric)
    })
}

struct Aligner<'a> {
    leaves: Vec<Spellings<'a>>,
    texts: Vec<Spellings<'a>>,
    /// For each text, where the texts of the outermost element with text around it end.
    ends: Vec<usize>,
    /// Whether each leaf is the page's `<title>`, which mostly repeats a heading.
    is_title: Vec<bool>,
}

/// The best matches, in order.
pub fn align(page: &Page, document: &Document, dtd: &Dtd) -> Vec<Match> {
    let is_title = |leaf| page.tags_around(leaf).next().is_some_and(|tag| tag.name == "title");
    let mut aligner = Aligner {
        leaves: page.leaves.iter().map(|leaf| Spellings::of(&leaf.text)).collect(),
        texts: document.texts.iter().map(|text| Spellings::of(&text.text)).collect(),
        ends: Vec::new(),
        is_title: (0..page.leaves.len()).map(is_title).collect(),
    };
    aligner.find_ends(&document.root, dtd);
    aligner.best_matches()
}

impl Aligner<'_> {
    fn find_ends(&mut self, node: &Node, dtd: &Dtd) {
        match node.extent() {
            Some((_, last)) if dtd.elements[node.element].holds_text => {
                self.ends.resize(last + 1, last + 1)
            }
            _ => node.elements().for_each(|child| self.find_ends(child, dtd)),
        }
    }

    /// The match that starts with this leaf and this text, and its gain.
    fn match_at(&self, leaf: usize, text: usize) -> Option<(Match, u32)> {
        let (own, other) = (&self.leaves[leaf], &self.texts[text]);
        let (leaves, texts, gain) = if let Some(leaves) = other.spelt_by(&self.leaves[leaf..]) {
            (leaves, 1, WHOLE_GAIN)
        } else if let Some(texts) = own.spelt_by(&self.texts[text..self.ends[text]]) {
            (1, texts, WHOLE_GAIN * texts as u32)
        } else if own.text.len() > other.text.len() && own.text.contains(other.text) {
            surroundings(own.text, other.text).map(|_| (1, 1, PART_GAIN))?
        } else {
            return None;
        };
        // Of two like leaves, such as a heading and a link to it, the one in company is meant.
        let are_alike = |leaf: usize, text: usize| {
            self.leaves.get(leaf).zip(self.texts.get(text)).is_some_and(|(a, b)| a.is_like(b))
        };
        let has_company = are_alike(leaf + leaves, text + texts)
            || are_alike(leaf.wrapping_sub(1), text.wrapping_sub(1));
        let gain = gain + u32::from(has_company) - u32::from(self.is_title[leaf]);
        Some((Match { leaves: leaf..leaf + leaves, texts: text..text + texts }, gain))
    }

    fn best_matches(&self) -> Vec<Match> {
        let (leaves, texts) = (self.leaves.len(), self.texts.len());
        let cell = |leaf: usize, text: usize| leaf * (texts + 1) + text;
        // The most that the leaves and the texts from each pair on can gain.
        let mut best = vec![0_u32; cell(leaves, texts) + 1];
        let taken = |best: &[u32], leaf, text| {
            let (found, gain) = self.match_at(leaf, text)?;
            Some((gain + best[cell(found.leaves.end, found.texts.end)], found))
        };
        for leaf in (0..leaves).rev() {
            for text in (0..texts).rev() {
                let passed = best[cell(leaf + 1, text)].max(best[cell(leaf, text + 1)]);
                best[cell(leaf, text)] = taken(&best, leaf, text).map_or(0, |it| it.0).max(passed);
            }
        }
        let (mut leaf, mut text, mut matches) = (0, 0, Vec::new());
        while leaf < leaves && text < texts {
            let here = best[cell(leaf, text)];
            if let Some((_, found)) = taken(&best, leaf, text).filter(|taken| taken.0 == here) {
                (leaf, text) = (found.leaves.end, found.texts.end);
                matches.push(found);
            } else if best[cell(leaf + 1, text)] == here {
                leaf += 1;
            } else {
                text += 1;
            }
        }
        matches
    }
}

/// The document's tree over the page's leaves. A leaf that is several texts, or all the text of
/// nested elements, goes to the outermost element with text that it fills or reaches across.
pub fn over_leaves(node: &Node, matches: &[Match], dtd: &Dtd) -> Node {
    let holds_text = dtd.elements[node.element].holds_text;
    let match_of = |text: usize| {
        let found = matches.get(matches.partition_point(|found| found.texts.end <= text));
        found.filter(|found| found.texts.contains(&text))
    };
    let mut children = Vec::new();
    for child in &node.children {
        let extent = child.extent();
        let found = extent.and_then(|(first, _)| match_of(first));
        let is_flattened = holds_text
            && found.zip(extent).is_some_and(|(found, (first, last))| {
                let is_all = extent == node.extent() && found.texts.end > last;
                is_all || found.texts.start < first || found.texts.end > last + 1
            });
        match child {
            Child::Element(inner) if !is_flattened => {
                let inner = over_leaves(inner, matches, dtd);
                if !holds_text || inner.extent().is_some() {
                    children.push(Child::Element(inner));
                }
            }
            _ => {
                let starting = |text| match_of(text).filter(|found| found.texts.start == text);
                let texts = extent.into_iter().flat_map(|(first, last)| first..=last);
                let leaves = texts.filter_map(starting).flat_map(|found| found.leaves.clone());
                children.extend(leaves.map(Child::Leaf));
            }
        }
    }
    Node { element: node.element, children }
}
