//! Writes a tree as an XML document.

use quick_xml::escape::{escape, partial_escape};

use super::captions::Captions;
use super::dtd::{Dtd, Value, is_forbidden};
use super::page::Page;
use super::tree::{Child, Node};
use crate::text::Gap;

struct Writer<'a> {
    page: &'a Page,
    dtd: &'a Dtd,
    captions: &'a Captions,
    xml: String,
    ids: usize,
}

pub fn write(tree: &Node, page: &Page, dtd: &Dtd, captions: &Captions, address: &str) -> String {
    let root = dtd.name(tree.element);
    let xml = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!DOCTYPE {root} SYSTEM \"{}\">\n",
        percent_encoded(address)
    );
    let mut writer = Writer { page, dtd, captions, xml, ids: 0 };
    writer.element(tree, Some(0));
    writer.xml + "\n"
}

fn percent_encoded(address: &str) -> String {
    let encoded = |byte: u8| match byte {
        _ if byte.is_ascii_alphanumeric() || b"/:._-~".contains(&byte) => char::from(byte).into(),
        _ => format!("%{byte:02X}"),
    };
    address.bytes().map(encoded).collect()
}

impl Writer<'_> {
    /// Inside text there is no `depth`, since an indent would become part of it.
    fn element(&mut self, node: &Node, depth: Option<usize>) {
        let element = &self.dtd.elements[node.element];
        self.xml.extend(["<", &element.name]);
        for attribute in &element.attributes {
            let value = match &attribute.value {
                Value::Given(value) => escape(value).into_owned(),
                _ => {
                    self.ids += 1;
                    format!("id{}", self.ids)
                }
            };
            self.xml.extend([" ", &attribute.name, "=\"", &value, "\""]);
        }
        if node.children.is_empty() {
            return self.xml.push_str("/>");
        }
        self.xml.push('>');
        let depth = depth.filter(|_| !element.holds_text);
        let mut previous = None;
        for (at, child) in node.children.iter().enumerate() {
            self.new_line(depth.map(|depth| depth + 1));
            if let Some((first, last)) = child.extent().filter(|_| depth.is_none())
                && let Some(previous) = previous.replace(last)
                && (previous + 1 < first || self.page.leaves[first].gap != Gap::Glued)
            {
                self.xml.push(' ');
            }
            match child {
                Child::Element(inner) => self.element(inner, depth.map(|depth| depth + 1)),
                Child::Leaf(leaf) => {
                    self.text(*leaf, &element.name, [at == 0, at + 1 == node.children.len()])
                }
            }
        }
        self.new_line(depth);
        self.xml.extend(["</", &element.name, ">"]);
    }

    fn new_line(&mut self, depth: Option<usize>) {
        if let Some(depth) = depth {
            self.xml.extend(["\n", &"  ".repeat(depth)]);
        }
    }

    fn text(&mut self, leaf: usize, element: &str, [is_first, is_last]: [bool; 2]) {
        let mut text = self.page.leaves[leaf].text.as_str();
        for (is_at_edge, at_end) in [(is_first, false), (is_last, true)] {
            if is_at_edge {
                text = self.captions.strip(element, text, at_end);
            }
        }
        self.xml.push_str(&partial_escape(text.replace(is_forbidden, "\u{fffd}")));
    }
}
