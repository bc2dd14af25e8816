//! A page together with the tree that it should get.

use super::align::{align, over_leaves, surroundings};
use super::document::{Document, Text};
use super::dtd::{Dtd, ElementId};
use super::page::Page;
use super::tree::{Label, Node};
use crate::text::slice;
use crate::{Error, Result};

#[derive(Debug, Clone)]
pub struct Example {
    pub page: Page,
    pub tree: Node,
    /// Where an element's text is part of a leaf: what stands before it, and what after.
    pub(super) surroundings: Vec<(ElementId, [String; 2])>,
    /// A remark on each text of the XML that was not found on the page.
    pub remarks: Vec<String>,
}

impl Example {
    /// Reads `xml`, checks it against the DTD, and finds its texts on the page.
    pub fn new(page: Page, xml: &str, dtd: &Dtd) -> Result<Example> {
        let document = Document::read(xml, dtd)?;
        let matches = align(&page, &document, dtd);
        let mut is_found = vec![false; document.texts.len()];
        matches.iter().for_each(|found| is_found[found.texts.clone()].fill(true));
        let lost = document.texts.iter().zip(is_found).filter(|(_, is_found)| !is_found);
        let remarks: Vec<String> = lost.map(|(text, _)| remark(text, dtd)).collect();
        if remarks.len() * 2 > document.texts.len() {
            return Err(Error::new(format!(
                "{} of its {} texts are not on the page. Check that it is this page's XML, in the page's order and words.",
                remarks.len(),
                document.texts.len()
            )));
        }
        let single = matches.iter().filter(|found| found.leaves.len() + found.texts.len() == 2);
        let surroundings = single.filter_map(|found| {
            let text = &document.texts[found.texts.start];
            let (before, after) = surroundings(&page.leaves[found.leaves.start].text, &text.text)?;
            Some((text.element, [before.into(), after.into()]))
        });
        let (surroundings, tree) =
            (surroundings.collect(), over_leaves(&document.root, &matches, dtd));
        Ok(Example { page, tree, surroundings, remarks })
    }

    /// The label of each leaf.
    pub fn labels(&self) -> Vec<Label> {
        self.tree.labels(self.page.leaves.len())
    }
}

fn remark(text: &Text, dtd: &Dtd) -> String {
    format!(
        "line {}: {:?} in <{}> has no piece of the page to itself in this order, so nothing is learnt from it.",
        text.line,
        slice(&text.text, 0, 40),
        dtd.name(text.element)
    )
}
