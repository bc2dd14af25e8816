//! The contact book: one SQLite file that several running copies may share.
//!
//! A [`Card`] is what the form confirms, and an [`Entry`] is a card in a [`Book`].
//!
//! | job | module |
//! | --- | --- |
//! | create, recognise and check the file | `file` |
//! | save, update, delete and read entries | `store` |
//! | find entries by words or digits | `listing`, `search` |
//! | find the same person | `identity` |
//! | make one card of two | `merge` |
//! | learn from the saved corrections | `lessons` |
//! | keep pastes that are not saved yet | `unsaved` |

mod entry;
mod error;
mod file;
mod identity;
mod lessons;
mod listing;
mod merge;
mod search;
mod store;
mod unsaved;

pub use entry::{Card, Entry};
pub use file::default_path;
pub use identity::Likeness;
pub use merge::{Merge, Side};
pub use search::SearchResults;
pub use store::Book;
pub use unsaved::Unsaved;
