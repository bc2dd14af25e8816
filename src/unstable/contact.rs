pub use crate::contact::{
    Addition, Cell, DOUBTFUL_BELOW, Doubt, Draft, Example, Extra, Field, Lessons, Model, Reader,
    Reading, Respelling, Row, SHIPPED_GRAMMAR, Search, Sender, Tree, contact_grammar, fields_of,
    mended_case, read_examples, record_of,
};
