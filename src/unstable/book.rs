pub use crate::book::{
    Book, Card, Entry, Likeness, Merge, SearchResults, Side, Unsaved, default_path,
};
