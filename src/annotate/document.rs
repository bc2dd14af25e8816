//! Reads an example's XML, and checks its elements against the DTD. Attributes are passed over.

use quick_xml::events::Event;

use super::dtd::{Dtd, ElementId, Slot};
use super::page::MAX_LEAVES;
use super::tree::{Child, Node};
use crate::text::tidy;
use crate::{Error, Result};

/// Elements nest no deeper than this, which bounds the recursion of all that walks a tree.
const DEEPEST: usize = 64;
const MOST_TEXT_BYTES: usize = 16 << 20;

/// A tree whose leaves are numbers of `texts`, and not yet of a page.
pub struct Document {
    pub root: Node,
    pub texts: Vec<Text>,
}

/// Text between two tags.
pub struct Text {
    /// Tidied, and not empty.
    pub text: String,
    pub element: ElementId,
    pub line: usize,
}

struct Builder<'a> {
    dtd: &'a Dtd,
    /// The open elements, with the states of their automata.
    open: Vec<(Node, usize)>,
    root: Option<Node>,
    texts: Vec<Text>,
    pending: String,
    bytes: usize,
}

impl Document {
    pub fn read(xml: &str, dtd: &Dtd) -> Result<Document> {
        let xml = xml.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        let mut reader = quick_xml::Reader::from_str(&xml);
        let (open, texts, pending) = Default::default();
        let mut builder = Builder { dtd, open, root: None, texts, pending, bytes: 0 };
        let (mut line, mut counted) = (1, 0);
        loop {
            let position = (reader.buffer_position() as usize).clamp(counted, xml.len());
            line += xml.as_bytes()[counted..position].iter().filter(|&&byte| byte == b'\n').count();
            counted = position;
            let step = match reader.read_event() {
                Ok(Event::Eof) => break,
                Ok(event) => builder.take(&event, line),
                Err(cause) => Err(Error::new(format!("{cause}. Mend the XML."))),
            };
            step.map_err(|error| error.at(format!("line {line}")))?;
        }
        match (builder.root, builder.open.last()) {
            (Some(root), _) => Ok(Document { root, texts: builder.texts }),
            (None, Some((node, _))) => Err(Error::new(format!(
                "line {line}: <{}> is not closed. Add its end tag.",
                dtd.name(node.element)
            ))),
            (None, None) => Err(Error::new("it has no element. Write the page's XML into it.")),
        }
    }
}

impl Builder<'_> {
    fn take(&mut self, event: &Event, line: usize) -> Result<()> {
        let spelt = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        match event {
            Event::Text(text) => self.add_text(&spelt(text)),
            Event::CData(text) => self.add_text(&spelt(text)),
            Event::GeneralRef(name) => self.add_text(&self.dtd.referred_text(&spelt(name))?),
            Event::Start(tag) => self.start(&spelt(tag.name().0), line),
            Event::Empty(tag) => {
                self.start(&spelt(tag.name().0), line).and_then(|()| self.end(line))
            }
            Event::End(_) => self.end(line),
            _ => Ok(()),
        }
    }

    fn add_text(&mut self, text: &str) -> Result<()> {
        self.pending.push_str(text);
        self.bytes += text.len();
        if self.bytes > MOST_TEXT_BYTES || self.texts.len() > MAX_LEAVES {
            return Err(Error::new(
                "there is more text than a page may have. Use a shorter example.",
            ));
        }
        Ok(())
    }

    fn finish_text(&mut self, line: usize) -> Result<()> {
        let text = tidy(&std::mem::take(&mut self.pending));
        match self.open.last_mut() {
            _ if text.is_empty() => Ok(()),
            Some((node, _)) if self.dtd.elements[node.element].holds_text => {
                node.children.push(Child::Leaf(self.texts.len()));
                self.texts.push(Text { text, element: node.element, line });
                Ok(())
            }
            Some((node, _)) => Err(Error::new(format!(
                "the DTD allows no text directly in <{}>. Put it into an element, or remove it.",
                self.dtd.name(node.element)
            ))),
            None => Err(Error::new("there is text outside the root element. Remove it.")),
        }
    }

    fn start(&mut self, name: &str, line: usize) -> Result<()> {
        self.finish_text(line)?;
        let element = self.dtd.id(name).ok_or_else(|| {
            Error::new(format!(
                "<{name}> is not declared in the DTD. Correct its spelling, or declare it."
            ))
        })?;
        if self.root.is_some() {
            return Err(Error::new("there is a second root element. Put one round both."));
        } else if self.open.len() == DEEPEST {
            return Err(Error::new(format!("elements nest more than {DEEPEST} deep. Use fewer.")));
        }
        if let Some((parent, state)) = self.open.last_mut() {
            let next = self.dtd.elements[parent.element].step(*state, Slot::Element(element));
            *state =
                next.ok_or_else(|| unexpected(self.dtd, parent, *state, &format!("<{name}>")))?;
        }
        self.open.push((Node { element, children: Vec::new() }, 0));
        Ok(())
    }

    fn end(&mut self, line: usize) -> Result<()> {
        self.finish_text(line)?;
        let Some((node, state)) = self.open.pop() else { return Ok(()) };
        if !self.dtd.elements[node.element].automaton.accepts[state] {
            return Err(unexpected(self.dtd, &node, state, "its end"));
        }
        match self.open.last_mut() {
            Some((parent, _)) => parent.children.push(Child::Element(node)),
            None => self.root = Some(node),
        }
        Ok(())
    }
}

fn unexpected(dtd: &Dtd, parent: &Node, state: usize, found: &str) -> Error {
    let element = &dtd.elements[parent.element];
    let named = |&place: &usize| match element.slot(place) {
        Slot::Element(child) => Some(format!("<{}>", dtd.name(child))),
        Slot::FirstText => Some("text".into()),
        Slot::LaterText => None,
    };
    let mut expected: Vec<_> = element.automaton.follow[state].iter().filter_map(named).collect();
    expected.extend(element.automaton.accepts[state].then(|| "its end".into()));
    Error::new(format!(
        "in <{}> the DTD expects {} here, not {found}. Mend the example, or the DTD.",
        element.name,
        expected.join(" or ")
    ))
}
