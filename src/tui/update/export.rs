//! The export dialog.

use std::path::Path;

use cardfill::unstable::book;
use cardfill::unstable::export::{Overwrite, Summary};

use crate::tui::action::Action;
use crate::tui::effect::{Effect, Export};
use crate::tui::export::Scope;
use crate::tui::notice::Notice;
use crate::tui::review::name_of;
use crate::tui::state::{App, Mode};
use crate::tui::wording::counted;

impl App {
    /// The first set on offer leaves nothing out, not even a contact that was never saved.
    pub(super) fn open_export(&mut self) {
        let (in_book, unsaved) = (self.book_size.unwrap_or(0), self.queue.unsaved().count());
        let search = self.browser.as_ref().filter(|browser| !browser.query.text.is_empty());
        let matches = search.map_or(0, |browser| browser.results.total);
        let record = &self.review.reading.record;
        let scopes = [
            (matches > 0, Scope::Matches, format!("The {matches} that the search found")),
            (
                in_book > 0 && unsaved > 0,
                Scope::BookAndUnsaved,
                format!("All: {in_book} in the book and {unsaved} unsaved"),
            ),
            (in_book > 0, Scope::Book, format!("The whole book: {}", counted(in_book, "contact"))),
            (
                !self.saved.is_empty(),
                Scope::SavedNow,
                format!("The {} saved since cardfill started", self.saved.len()),
            ),
            (
                unsaved > 1 || unsaved == 1 && in_book == 0,
                Scope::Unsaved,
                counted(unsaved, "unsaved contact"),
            ),
            (
                !record.is_empty() && self.browser.is_none() && (in_book, unsaved) != (0, 1),
                Scope::OnScreen,
                format!("Only {}", name_of(record)),
            ),
        ];
        self.export.scopes =
            scopes.into_iter().filter(|scope| scope.0).map(|scope| (scope.1, scope.2)).collect();
        (self.export.row, self.export.scope, self.export.file.free_name) = (0, 0, None);
        if self.export.scopes.is_empty() {
            self.notice = Notice::info("There is nothing to export yet. Paste a signature first.");
        } else {
            self.mode = Mode::Export;
        }
    }

    /// The dialog stays open until the export has worked.
    pub(super) fn in_export(&mut self, action: &Action) -> Option<Effect> {
        self.mode = Mode::Export;
        match action {
            _ if self.export.file.free_name.is_some() => {
                let overwrite = self.export.file.answer(action)?;
                return self.write_export(overwrite);
            }
            Action::Back => self.mode = Mode::Main,
            Action::Accept => return self.write_export(Overwrite::No),
            _ => self.export.apply(action),
        }
        None
    }

    fn write_export(&mut self, overwrite: Overwrite) -> Option<Effect> {
        let scope = self.export.scopes.get(self.export.scope)?.0;
        let from_book = match scope {
            Scope::BookAndUnsaved | Scope::Book => Some(String::new()),
            Scope::Matches => Some(self.browser.as_ref()?.query.text.clone()),
            _ => None,
        };
        let waiting: Vec<_> = match scope {
            Scope::BookAndUnsaved | Scope::Unsaved => {
                self.queue.unsaved().map(AsRef::as_ref).collect()
            }
            Scope::OnScreen => self.queue.current().into_iter().collect(),
            _ => Vec::new(),
        };
        let mut cards = Vec::new();
        for card in waiting {
            let reading =
                self.reader.read(&card.draft).ok().filter(|reading| !reading.record.is_empty());
            let uid = card.entry.as_ref().map(|entry| entry.uid.clone());
            cards.extend(reading.map(|reading| (uid, book::Card::new(&card.draft, &reading))));
        }
        if scope == Scope::SavedNow {
            cards.extend(
                self.saved.iter().map(|entry| (Some(entry.uid.clone()), entry.card.clone())),
            );
        }
        Some(Effect::Export(
            Export { settings: self.export.clone(), overwrite, from_book, cards }.into(),
        ))
    }

    pub(super) fn exported(&mut self, summary: Summary, path: &Path) {
        self.mode = Mode::Main;
        let done =
            format!("Exported {} to {}", counted(summary.contacts, "contact"), path.display());
        self.notice = Notice::success([vec![done], summary.remarks()].concat().join("  "));
    }
}
