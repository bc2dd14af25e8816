//! The contact book: one SQLite file that several running copies may share.
//!
//! A [`Card`] is one version of a contact, and an [`Entry`] is a contact in a [`Book`] with all its
//! versions. Every write goes through a [`Writer`] and returns a [`Change`], which can be reverted.
//!
//! | job | module |
//! | --- | --- |
//! | read and write the tables | `rows`, `index` |
//! | create, recognise, check and upgrade the file | `file` |
//! | open the book and read entries, also past damage | `store`, `rescue` |
//! | save, update, delete, and undo any of these | `change` |
//! | find entries by words, digits or tags, forgiving a slip | `search`, `near` |
//! | find the same person, and make one card of two | `duplicates`, `merge` |
//! | add many contacts without asking | `import` |
//! | learn from the saved corrections | `lessons` |
//! | keep pastes that are not saved yet | `unsaved` |
//! | keep the pins of an annotated page | `page_pins` |

mod change;
mod duplicates;
mod entry;
mod error;
mod file;
mod import;
mod index;
mod lessons;
mod merge;
mod near;
mod page_pins;
mod rescue;
mod rows;
mod search;
mod store;
mod unsaved;

pub use change::{Change, Writer};
pub use duplicates::Duplicate;
pub use entry::{Card, Entry, Id, add_tags, has_tag};
pub use file::default_path;
pub use import::{Filed, Incoming};
pub use merge::{Merge, Side};
pub use page_pins::PagePins;
pub use search::{Matches, Order, Query};
pub use store::Book;
pub use unsaved::{DraftSet, Unsaved};
