pub use crate::book::{
    Book, Card, Change, DraftSet, Duplicate, Entry, Filed, Id, Incoming, Matches, Merge, Order,
    PagePins, Query, Side, Unsaved, Writer, add_tags, default_path, has_tag,
};
