//! Annotates a page into XML that is valid for a DTD, after Chidlovskii and Fuselier, "A
//! Probabilistic Learning Method for XML Annotation of Documents".
//!
//! A [`Page`] is a sequence of text leaves. A maximum-entropy classifier gives each leaf a
//! probability for each [`Label`], the [`Dtd`] becomes a probabilistic grammar, and the chart finds
//! the labels and the tree that are likeliest together.
//!
//! | job | module |
//! | --- | --- |
//! | what is read | `dtd`, `page`, `lines` |
//! | an example: a page, its XML, and which leaf is which text | `example`, `document`, `align`, `augment` |
//! | what is learnt, and its file | `model`, `classifier`, `features`, `shapes`, `counts`, `runs`, `captions` |
//! | from a DTD to a grammar | `blanks`, `unfold` |
//! | from a page and pins to a tree, and to XML | `annotator`, `search`, `tree`, `xml` |
//!
//! `eval::annotate` has the paper's other methods, and the figures.

mod align;
mod annotator;
pub(crate) mod augment;
mod blanks;
mod captions;
pub(crate) mod classifier;
mod counts;
mod document;
mod dtd;
mod example;
mod features;
mod lines;
pub(crate) mod model;
mod page;
mod runs;
pub(crate) mod search;
mod shapes;
#[cfg(test)]
mod tests;
mod tree;
mod unfold;
mod xml;

pub use annotator::{Annotation, Annotator, Evidence, Pins};
pub use dtd::Dtd;
pub use example::Example;
pub use features::Features;
pub use model::Model;
pub use page::{Page, Tag};
pub use tree::{Child, Label, Node};
