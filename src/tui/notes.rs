//! Notes and tags, as they are typed on one line for one contact or for several.

use cardfill::unstable::book::{add_tags, has_tag};
use cardfill::unstable::contact::Draft;

/// Stands for a line end while a note is being typed.
const LINE_END: &str = "↵";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Tags,
    Note,
}

impl Kind {
    /// What a contact has now, as a line to edit.
    pub fn line_of(self, draft: &Draft) -> String {
        match self {
            Kind::Tags => draft.tags.join(", "),
            Kind::Note => draft.notes.replace('\n', LINE_END),
        }
    }
}

/// A line that was typed.
#[derive(Debug, Clone)]
pub struct NoteEdit {
    pub kind: Kind,
    pub line: String,
    /// Whether it is for several contacts, and so adds to what each has. `-tag` then takes one away.
    pub is_shared: bool,
}

impl NoteEdit {
    pub fn apply(&self, draft: &mut Draft) {
        match self.kind {
            Kind::Tags => {
                if !self.is_shared {
                    draft.tags.clear();
                }
                for tag in self.line.split(',').map(str::trim) {
                    let removed = tag.strip_prefix('-').filter(|_| self.is_shared);
                    let tag = removed.unwrap_or(tag).trim_start_matches('#');
                    match removed {
                        Some(_) => draft.tags.retain(|own| !has_tag(&[tag.into()], own)),
                        None => add_tags(&mut draft.tags, &[tag.into()]),
                    }
                }
            }
            Kind::Note => {
                let note = self.line.trim().replace(LINE_END, "\n");
                if !self.is_shared || draft.notes.is_empty() {
                    draft.notes = note;
                } else if !draft.notes.contains(&note) {
                    draft.notes += &format!("\n{note}");
                }
            }
        }
    }
}
