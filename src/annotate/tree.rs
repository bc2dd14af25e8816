//! An annotation's tree, and the labels that it gives to leaves.

use super::dtd::ElementId;

/// What a leaf is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Label {
    /// It belongs to no element.
    None,
    /// It is the first thing in such an element.
    Starts(ElementId),
    /// It is further text of such an element, as in `<p>one <b>two</b></p>`.
    Continues(ElementId),
}

impl Label {
    pub fn element(self) -> Option<ElementId> {
        match self {
            Label::None => None,
            Label::Starts(element) | Label::Continues(element) => Some(element),
        }
    }
}

/// An element of the XML.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Node {
    pub element: ElementId,
    pub children: Vec<Child>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Child {
    /// The text of the page's leaf of this number.
    Leaf(usize),
    Element(Node),
}

impl Child {
    /// The first and the last leaf in it, unless it has none.
    pub fn extent(&self) -> Option<(usize, usize)> {
        match self {
            Child::Leaf(leaf) => Some((*leaf, *leaf)),
            Child::Element(node) => node.extent(),
        }
    }

    fn edge_leaf(&self, is_last: bool) -> Option<usize> {
        match self {
            Child::Leaf(leaf) => Some(*leaf),
            Child::Element(node) => node.edge_leaf(is_last),
        }
    }
}

impl Node {
    /// The first and the last leaf in it, unless it has none.
    pub fn extent(&self) -> Option<(usize, usize)> {
        let first = self.edge_leaf(false)?;
        Some((first, self.edge_leaf(true)?))
    }

    fn edge_leaf(&self, is_last: bool) -> Option<usize> {
        let mut leaves = self.children.iter().filter_map(|child| child.edge_leaf(is_last));
        if is_last { leaves.next_back() } else { leaves.next() }
    }

    /// The elements directly in it.
    pub(crate) fn elements(&self) -> impl Iterator<Item = &Node> {
        self.children.iter().filter_map(|child| match child {
            Child::Element(node) => Some(node),
            Child::Leaf(_) => None,
        })
    }

    /// This element and all within it, in document order.
    pub(crate) fn descendants(&self) -> Vec<&Node> {
        std::iter::once(self).chain(self.elements().flat_map(Node::descendants)).collect()
    }

    /// The label of each of a page's `leaves`.
    pub(crate) fn labels(&self, leaves: usize) -> Vec<Label> {
        let mut labels = vec![Label::None; leaves];
        for Node { element, children } in self.descendants() {
            for (at, child) in children.iter().enumerate() {
                if let Child::Leaf(leaf) = child {
                    labels[*leaf] =
                        if at == 0 { Label::Starts } else { Label::Continues }(*element);
                }
            }
        }
        labels
    }
}
