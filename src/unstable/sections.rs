pub use crate::sections::{
    Document, Edges, MAX_DEPTH, MAX_LINES, Mark, Method, Owner, SectionModel, documents_from_jsonl,
};
