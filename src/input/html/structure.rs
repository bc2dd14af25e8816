//! What a page's markup says about the lines that it is laid out in.

use std::ops::Range;

use scraper::node::Element;

use super::semantic::Property;
use crate::learn::Feature;
use crate::tables::Grid;

/// A page as text, with its structure. Lines are counted from 0, blank ones too.
#[derive(Debug, Default)]
pub struct Rendering {
    pub text: String,
    /// One for each line of the text.
    pub styles: Vec<LineStyle>,
    /// The elements that have text, each after its parent.
    pub elements: Vec<ElementExtent>,
    /// The values that hCard or schema.org markup names, each with its line.
    pub properties: Vec<(usize, Property)>,
    /// The people and organisations that the page describes in JSON-LD.
    pub described: Vec<Vec<Property>>,
    /// The tables, whose rows know their lines.
    pub grids: Vec<Grid>,
}

/// How a line starts.
#[derive(Debug, Clone, Copy, Default)]
pub struct LineStyle {
    /// The depth of the innermost element that holds both this line and the one before.
    pub shared_depth: usize,
    /// The level of its heading, or 0.
    pub heading: usize,
    pub is_bold: bool,
    pub is_link: bool,
    pub region: Region,
    /// The same for lines that start inside the same tags.
    pub path: Option<Feature>,
}

/// The innermost part of the page whose purpose its tag or its class tells.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Region {
    Navigation,
    Header,
    Footer,
    #[default]
    Unknown,
    Contact,
    Person,
}

/// The lines of an element.
#[derive(Debug, Clone)]
pub struct ElementExtent {
    pub lines: Range<usize>,
    pub depth: usize,
    /// The same for elements inside the same tags, such as the cards of a directory.
    pub path: Feature,
    /// Whether hCard or schema.org markup says that it is a person or an organisation.
    pub is_marked: bool,
}

impl LineStyle {
    pub fn is_in_footer(&self) -> bool {
        self.region == Region::Footer
    }
}

impl Region {
    pub(super) fn of(element: &Element) -> Option<Region> {
        const WORDS: [(Region, &[&str]); 5] = [
            (
                Region::Person,
                &["person", "staff", "member", "profile", "people", "team", "faculty"],
            ),
            (Region::Contact, &["contact", "kontakt", "address", "vcard"]),
            (Region::Footer, &["footer"]),
            (Region::Header, &["header", "topbar", "top-bar", "masthead"]),
            (Region::Navigation, &["nav", "menu"]),
        ];
        // The classes of the body describe the whole page.
        let names = [Some(element.name()), element.attr("class"), element.attr("id")];
        let names = Some(names).filter(|_| !matches!(element.name(), "html" | "body"))?;
        let has = |word: &&str| names.iter().flatten().any(|name| name.contains(word));
        WORDS.iter().find(|(_, words)| words.iter().any(has)).map(|(region, _)| *region)
    }
}
