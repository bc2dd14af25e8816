pub use crate::annotate::{
    Annotation, Annotator, Child, Dtd, Evidence, Example, Features, Model, Node, Page, Pins,
};
