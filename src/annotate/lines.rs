//! A page as a reader sees it: leaves run together in lines, and a line stands under another.

use std::ops::Range;

use super::page::{Page, Tag};
use crate::text::Gap;

/// Tags that name what follows them.
const HEADINGS: [&str; 9] = ["h1", "h2", "h3", "h4", "h5", "h6", "dt", "th", "summary"];

/// Enough for a list in a table's cell.
const TAG_LEVELS: usize = 3;

/// The line that a leaf is on.
#[derive(Debug, Clone)]
pub struct Line {
    pub leaves: Range<usize>,
    pub characters: usize,
    /// The innermost tag around all of it that is not a link, as an index into [`Page::tags`].
    pub holder: Option<usize>,
    /// The first leaf of the last line that is set in another style. All items of a list have the
    /// same lead, which is mostly its caption, whatever the markup.
    pub lead: Option<usize>,
    /// The first leaf of the last line that is marked up as a heading.
    pub heading: Option<usize>,
    /// The leaf before each of the nearest tags around it, such as the cell to the left of its own.
    pub before_tags: [Option<usize>; TAG_LEVELS],
}

impl Line {
    /// The leaves that may be the caption of a `leaf` on this line, each with the name of its feature.
    pub fn captions(&self, leaf: usize) -> impl Iterator<Item = (&'static str, usize)> {
        let first = Some(self.leaves.start).filter(|&first| first < leaf);
        let named = [("line start", first), ("lead", self.lead), ("heading", self.heading)];
        let all = named.into_iter().chain(self.before_tags.map(|leaf| ("before tag", leaf)));
        all.filter_map(|(name, leaf)| Some((name, leaf?)))
    }
}

/// The line of each leaf.
pub fn line_of_each_leaf(page: &Page) -> Vec<Line> {
    let (mut lines, mut heading) = (Vec::<Line>::new(), None);
    let mut first_leaves = vec![None; page.tags.len()];
    for (at, leaf) in page.leaves.iter().enumerate().rev() {
        page.ancestors(leaf.parent).for_each(|tag| first_leaves[tag] = Some(at));
    }
    for own in page.leaves.chunk_by(|_, next| next.gap <= Gap::Space) {
        let leaves = lines.len()..lines.len() + own.len();
        let around = |leaf: usize| page.ancestors(page.leaves[leaf].parent);
        let holds_all = |&tag: &usize| around(leaves.end - 1).any(|other| other == tag);
        let holder = around(leaves.start).filter(|&tag| page.tags[tag].name != "a").find(holds_all);
        let characters = own.iter().map(|leaf| leaf.text.chars().count()).sum();
        let mut tags = page.ancestors(holder);
        let before_tags = [(); TAG_LEVELS].map(|()| first_leaves[tags.next()?]?.checked_sub(1));
        let mut line = Line { leaves, characters, holder, lead: None, heading, before_tags };
        line.lead = lines.last().and_then(|last| match has_same_style(page, last, &line) {
            true => last.lead,
            false => Some(last.leaves.start),
        });
        if page.ancestors(holder).any(|tag| HEADINGS.contains(&&*page.tags[tag].name)) {
            heading = Some(line.leaves.start);
        }
        lines.resize(line.leaves.end, line);
    }
    lines
}

/// In plain text, the only style is to start a paragraph.
fn has_same_style(page: &Page, a: &Line, b: &Line) -> bool {
    let Some((own, other)) = a.holder.zip(b.holder) else {
        let starts_paragraph = |line: &Line| page.leaves[line.leaves.start].gap == Gap::Paragraph;
        return starts_paragraph(a) == starts_paragraph(b);
    };
    let names = |line: &Line| page.ancestors(line.holder).map(|tag| &page.tags[tag].name);
    names(a).eq(names(b)) && share_a_class(&page.tags[own], &page.tags[other])
}

/// The items of a list may differ in classes such as `first` and `odd`.
fn share_a_class(a: &Tag, b: &Tag) -> bool {
    a.classes().eq(b.classes()) || a.classes().any(|own| b.classes().any(|other| own == other))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::html::leaves_of;

    #[test]
    fn the_items_of_a_list_share_its_caption_as_their_lead() {
        let leads = |page: Page| -> Vec<String> {
            let text =
                |lead: Option<usize>| lead.map_or("-".into(), |at| page.leaves[at].text.clone());
            line_of_each_leaf(&page).into_iter().map(|line| text(line.lead)).collect()
        };
        for markup in [
            "<h2>Pets</h2><ul><li>Mog<li><a>Rex</a><li>Tib</ul>",
            "<p><b>Pets</b><br>Mog<br>Rex <i>II</i>",
            "<p class=title>Pets<p class='pet odd'>Mog<p class='pet even'>Rex<p class=pet>Tib",
        ] {
            assert_eq!(
                leads(leaves_of(markup).unwrap()),
                ["-", "Pets", "Pets", "Pets"],
                "{markup}"
            );
        }
        assert_eq!(leads(Page::of_lines("Pets\nMog\nRex").unwrap()), ["-", "Pets", "Pets"]);
    }
}
