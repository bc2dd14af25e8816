pub use crate::book::{Book, Card, Entry, Likeness, Merge, Page, Side, Unsaved, default_path};
