//! The text nodes that a reader would see, and the title, each with the tags around it.

use scraper::{ElementRef, Node};

use super::layout::breaks_around;
use super::visibility::Visibility;
use crate::Result;
use crate::annotate::{Page, Tag};
use crate::text::Gap;

/// The attributes of a tag beyond this many are left out.
const MOST_ATTRIBUTES: usize = 24;

/// A page for the annotator.
pub fn leaves_of(markup: &str) -> Result<Page> {
    let html = super::parse(markup)?;
    let mut walk =
        Walk { visibility: Visibility::of(&html), page: Page::default(), gap: Gap::Paragraph };
    walk.visit(html.root_element(), None, 0)?;
    Ok(walk.page)
}

struct Walk {
    visibility: Visibility,
    page: Page,
    /// What has been passed since the last leaf.
    gap: Gap,
}

impl Walk {
    fn visit(&mut self, element: ElementRef, parent: Option<usize>, position: usize) -> Result<()> {
        let (tag, name) = (element.value(), element.value().name());
        if self.visibility.is_hidden(tag) && !matches!(name, "head" | "title") {
            return Ok(());
        }
        let around = match breaks_around(element) {
            0 if !matches!(name, "br" | "title") => Gap::Glued,
            0 | 1 => Gap::Line,
            _ => Gap::Paragraph,
        };
        let classes = tag.classes().map(|class| ("class", class));
        let attributes = classes.chain(tag.attrs().filter(|(name, _)| *name != "class"));
        let attributes = attributes.take(MOST_ATTRIBUTES);
        let attributes = attributes.map(|(name, value)| (name.into(), value.into())).collect();
        let own = Some(self.page.tags.len());
        self.page.tags.push(Tag { name: name.into(), attributes, parent, position });

        self.gap = self.gap.max(around);
        let mut elements = 0;
        for child in element.children() {
            match (child.value(), ElementRef::wrap(child)) {
                (_, Some(inner)) => {
                    self.visit(inner, own, elements)?;
                    elements += 1;
                }
                (Node::Text(text), _) => self.add(text, own)?,
                _ => {}
            }
        }
        self.gap = self.gap.max(around);
        Ok(())
    }

    fn add(&mut self, text: &str, parent: Option<usize>) -> Result<()> {
        let space = |is_there| if is_there { Gap::Space } else { Gap::Glued };
        self.gap = self.gap.max(space(text.starts_with(char::is_whitespace)));
        if self.page.push(text, self.gap, parent)? {
            self.gap = space(text.ends_with(char::is_whitespace));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn leaves_are_the_visible_texts_with_what_parts_them() {
        let markup = "<title>T</title><script>no</script><p>a <b class='x y'>b</b>c<br>\n d&amp;e\
                      <span hidden>no</span><p>&nbsp;";
        let page = leaves_of(markup).unwrap();
        let leaves: Vec<_> = page.leaves.iter().map(|leaf| (&*leaf.text, leaf.gap)).collect();
        let (first, rest) = (("T", Gap::Paragraph), [("b", Gap::Space), ("c", Gap::Glued)]);
        assert_eq!(leaves, [first, ("a", Gap::Paragraph), rest[0], rest[1], ("d&e", Gap::Line)]);
        assert_eq!(page.tags[page.leaves[2].parent.unwrap()].attributes.len(), 2);
    }
}
