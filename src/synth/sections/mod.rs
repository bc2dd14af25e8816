//! Invented pages to train on: contact pages in `page`, and WHOIS records in `record`.
//!
//! The values come from the contact parser's invented people, through `fake_values`, and the words around
//! them from `training/conventions/sections.txt`.

mod fake_values;
mod page;
mod record;

pub use page::{invent_page, office_title};
pub use record::invent_record;

use crate::sections::{Document, Mark};

impl Document {
    fn push_value(&mut self, owner: &str, field: &str, value: &str) {
        let start = self.text.chars().count();
        self.text += value;
        let (end, label) = (start + value.chars().count(), format!("{owner}.{field}"));
        self.spans.push(Mark { start, end, label });
    }
}
