//! Keeps the pins of a page's review, so that the next review of that page starts with them.
//!
//! Each page has a file in the folder `BOOK.pins`. It is named by a hash of the page's text and of
//! the form's root element, so it is found wherever the page is moved or piped from, and is never
//! applied to another page. It holds none of the text. Like `unsaved`, this does not touch the book.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::file::{beside, remove_if_present};
use crate::annotate::{Annotator, Label, Page, Pins};
use crate::export::{Overwrite, create_private_folder, explain_write, write_file};

const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Stored<Pins> {
    version: u32,
    pins: Pins,
}

/// Labels are kept by name, so that they outlive a new model and most changes to the DTD.
#[derive(Serialize, Deserialize)]
struct StoredPin {
    leaf: usize,
    /// There is none for a leaf that is left out.
    element: Option<String>,
    continues: bool,
}

/// The file of one page's pins. Its errors are fit to show.
pub struct PagePins<'a> {
    annotator: &'a Annotator,
    leaves: usize,
    folder: PathBuf,
    path: PathBuf,
}

impl<'a> PagePins<'a> {
    /// Nothing is created until there is a pin to keep.
    pub fn new(book: &Path, page: &Page, annotator: &'a Annotator) -> PagePins<'a> {
        let texts = page.leaves.iter().map(|leaf| leaf.text.as_str());
        let key = Vec::from_iter([annotator.root()].into_iter().chain(texts)).join("\n");
        let name = Uuid::new_v5(&Uuid::NAMESPACE_OID, key.as_bytes()).simple();
        let folder = beside(book, ".pins");
        let path = folder.join(format!("{name}.json"));
        PagePins { annotator, leaves: page.leaves.len(), folder, path }
    }

    /// The pins that were kept, and how many more name an element that the form no longer has.
    pub fn load(&self) -> io::Result<(Pins, usize)> {
        let stored = self.read().map_err(|cause| {
            let path = self.path.display();
            io::Error::other(format!(
                "cannot read the pins in {path}: {cause}. Deleting it starts afresh."
            ))
        })?;
        let numbered = |pin: &StoredPin| {
            let labels = self.annotator.labels();
            let is_meant =
                |label: &Label| self.named(*label) == (pin.element.as_deref(), pin.continues);
            Some((pin.leaf, labels.iter().position(is_meant)?)).filter(|_| pin.leaf < self.leaves)
        };
        let pins: Pins = stored.iter().filter_map(numbered).collect();
        let unknown = stored.len() - pins.len();
        Ok((pins, unknown))
    }

    /// Replaces what is kept, unless that cannot be read. Without pins there is no file.
    pub fn keep(&self, pins: &Pins) -> io::Result<()> {
        self.load()?;
        if pins.is_empty() {
            return remove_if_present(&self.path).map_err(|cause| explain_write(&self.path, cause));
        }
        let stored = |(&leaf, &label): (&usize, &usize)| {
            let (element, continues) = self.named(self.annotator.labels()[label]);
            StoredPin { leaf, element: element.map(String::from), continues }
        };
        let stored = Stored { version: FORMAT, pins: Vec::from_iter(pins.iter().map(stored)) };
        create_private_folder(&self.folder).map_err(|cause| explain_write(&self.folder, cause))?;
        write_file(&self.path, Overwrite::Yes, &serde_json::to_vec(&stored)?)
    }

    fn named(&self, label: Label) -> (Option<&str>, bool) {
        let name = label.element().map(|element| self.annotator.dtd().name(element));
        (name, matches!(label, Label::Continues(_)))
    }

    fn read(&self) -> io::Result<Vec<StoredPin>> {
        let bytes = match std::fs::read(&self.path) {
            Err(cause)
                if matches!(cause.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) =>
            {
                return Ok(Vec::new());
            }
            read => read?,
        };
        if serde_json::from_slice::<Stored<Option<IgnoredAny>>>(&bytes)?.version > FORMAT {
            return Err(io::Error::other("it is from a newer cardfill"));
        }
        Ok(serde_json::from_slice::<Stored<_>>(&bytes)?.pins)
    }
}
