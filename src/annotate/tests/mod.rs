//! Checks the annotator on plain text, and its search against enumeration.

mod decoding;
mod examples;

use super::*;

const BOOK: &str = "<!ELEMENT Book (author, Section+)>
    <!ELEMENT Section (title, (para | footnote)+)>
    <!ELEMENT author (#PCDATA)> <!ELEMENT title (#PCDATA)>
    <!ELEMENT para (#PCDATA)> <!ELEMENT footnote (#PCDATA)>";

fn page(lines: &str) -> Page {
    Page::of_lines(&lines.replace('|', "\n")).unwrap()
}

/// Each example is its lines, with `|` between them, and its XML.
fn trained(dtd: &str, examples: &[(&str, &str)]) -> crate::Result<Annotator> {
    let dtd = Dtd::parse(dtd)?;
    let example = |&(lines, xml): &(&str, &str)| Example::new(page(lines), xml, &dtd).unwrap();
    let examples: Vec<Example> = examples.iter().map(example).collect();
    let model = Model::train(&Vec::from_iter(&examples), &dtd, Features::All)?;
    Annotator::new(dtd, Model::from_bytes(&model.to_bytes())?)
}

/// A tree as `Book(author(0) Section(..))`, with leaves by number.
fn outline(node: &Node, dtd: &Dtd) -> String {
    let child = |child: &Child| match child {
        Child::Leaf(leaf) => leaf.to_string(),
        Child::Element(inner) => outline(inner, dtd),
    };
    let children: Vec<String> = node.children.iter().map(child).collect();
    format!("{}({})", dtd.name(node.element), children.join(" "))
}

/// Pins each leaf in turn to one of these captions, which have `|` between them.
fn pins(annotator: &Annotator, captions: &str) -> Pins {
    let label =
        |caption| (0..annotator.labels().len()).find(|&it| annotator.caption(it) == caption);
    captions.split('|').map(|caption| label(caption).unwrap()).enumerate().collect()
}

/// The XML of `lines`, without its first two lines and its indents.
fn xml(annotator: &Annotator, lines: &str, pins: &Pins) -> crate::Result<String> {
    let page = page(lines);
    let annotation = annotator.annotate(&annotator.weigh(&page)?, pins)?;
    annotator.check(&annotation)?;
    Ok(annotator.xml(&page, &annotation, "x.dtd").lines().skip(2).map(str::trim).collect())
}
