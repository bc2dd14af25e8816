//! A page as the annotator sees it: leaves of text in order, and the tags around them.

use crate::text::{Gap, tidy};
use crate::{Error, Result};

/// The most leaves in a page.
pub const MAX_LEAVES: usize = 5000;

#[derive(Debug, Clone, Default)]
pub struct Page {
    pub leaves: Vec<Leaf>,
    pub tags: Vec<Tag>,
}

/// A text node of HTML, or a line of plain text. It takes one label.
#[derive(Debug, Clone)]
pub struct Leaf {
    /// Tidied, and not empty.
    pub text: String,
    /// What parts it from the leaf before. `Wide` is for a line that is indented.
    pub gap: Gap,
    /// The tag that holds it, as an index into [`Page::tags`].
    pub parent: Option<usize>,
    /// Whether its words count as unknown. That is so only in the copies that training makes.
    pub(super) is_masked: bool,
}

/// An element of HTML.
#[derive(Debug, Clone)]
pub struct Tag {
    pub name: String,
    /// Names and values. Each class counts as an attribute of its own.
    pub attributes: Vec<(String, String)>,
    pub parent: Option<usize>,
    /// How many elements stand before it in its parent.
    pub position: usize,
}

impl Tag {
    pub(super) fn classes(&self) -> impl Iterator<Item = &str> {
        self.attributes.iter().filter(|(name, _)| name == "class").map(|class| class.1.as_str())
    }
}

impl Page {
    /// Plain text, with a leaf for each line that is not blank.
    pub fn of_lines(text: &str) -> Result<Page> {
        let (mut page, mut follows_blank) = (Page::default(), true);
        for line in text.replace("\r\n", "\n").split(['\n', '\r', '\u{85}', '\u{2028}']) {
            let gap = match () {
                _ if follows_blank => Gap::Paragraph,
                _ if line.starts_with(char::is_whitespace) => Gap::Wide,
                _ => Gap::Line,
            };
            follows_blank = !page.push(line, gap, None)?;
        }
        Ok(page)
    }

    /// Adds a leaf unless `text` is blank, and says whether it did.
    pub fn push(&mut self, text: &str, gap: Gap, parent: Option<usize>) -> Result<bool> {
        let text = tidy(text);
        if text.is_empty() {
            return Ok(false);
        }
        if self.leaves.len() == MAX_LEAVES {
            return Err(Error::new(format!(
                "the page has more than the limit of {MAX_LEAVES} pieces of text. Split it into several."
            )));
        }
        self.leaves.push(Leaf { text, gap, parent, is_masked: false });
        Ok(true)
    }

    /// The tags around a leaf, from the inside out.
    pub(super) fn tags_around(&self, leaf: usize) -> impl Iterator<Item = &Tag> {
        self.ancestors(self.leaves[leaf].parent).map(|tag| &self.tags[tag])
    }

    /// A tag and those around it, from the inside out, as indices into [`Page::tags`].
    pub(super) fn ancestors(&self, tag: Option<usize>) -> impl Iterator<Item = usize> {
        std::iter::successors(tag, |&inner| self.tags[inner].parent)
    }
}
