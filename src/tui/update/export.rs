//! The export dialog.

use std::path::Path;

use cardfill::unstable::book::Card;
use cardfill::unstable::export::{Overwrite, Summary};

use crate::tui::action::Action;
use crate::tui::effect::{Effect, Export};
use crate::tui::export::Scope;
use crate::tui::notice::Notice;
use crate::tui::review::name_of;
use crate::tui::state::{App, Mode, Tab};
use crate::tui::wording::counted;

impl App {
    /// The first set on offer leaves nothing out, not even a contact that was never saved.
    pub(super) fn open_export(&mut self) {
        let (in_book, unsaved) = (self.book_size.unwrap_or(0), self.queue.unsaved().count());
        let (browser, is_in_book) = (&self.browser, self.tab == Tab::Book);
        let is_narrowed =
            is_in_book && (!browser.query.text.is_empty() || browser.duplicates.is_some());
        let (selected, matches) = (browser.selected.len(), browser.matches.best().len());
        let record = &self.review.reading.record;
        let scopes = [
            (is_in_book && selected > 0, Scope::Selected, format!("The {selected} selected")),
            (
                is_narrowed && matches > 0,
                Scope::Matches,
                format!("The {matches} that the search found"),
            ),
            (
                in_book > 0 && unsaved > 0,
                Scope::BookAndUnsaved,
                format!("All: {in_book} in the book and {unsaved} unsaved"),
            ),
            (in_book > 0, Scope::Book, format!("The whole book: {}", counted(in_book, "contact"))),
            (
                !self.queue.saved.is_empty(),
                Scope::SavedNow,
                format!("The {} saved since cardfill started", self.queue.saved.len()),
            ),
            (
                unsaved > 1 || unsaved == 1 && in_book == 0,
                Scope::Unsaved,
                counted(unsaved, "unsaved contact"),
            ),
            (
                !record.is_empty() && !is_in_book && (in_book, unsaved) != (0, 1),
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

    /// Does what opening the dialog, typing `name` and pressing Enter would.
    pub(super) fn export_to(&mut self, name: &str) -> Option<Effect> {
        self.open_export();
        if !matches!(self.mode, Mode::Export) {
            return None;
        }
        self.export.apply(&Action::Type(name.into()));
        self.in_export(&Action::Accept)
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
        let ids = match scope {
            Scope::BookAndUnsaved | Scope::Book => None,
            Scope::Selected => Some(self.browser.targets()),
            Scope::Matches => Some(self.browser.matches.best().to_vec()),
            Scope::SavedNow => Some(self.queue.saved.iter().map(|entry| entry.id).collect()),
            Scope::Unsaved | Scope::OnScreen => Some(Vec::new()),
        };
        let places: Vec<usize> = match scope {
            Scope::BookAndUnsaved | Scope::Unsaved => self.queue.unsaved_places().collect(),
            Scope::OnScreen => vec![self.queue.at],
            _ => Vec::new(),
        };
        let entries = places.iter().map(|&at| self.queue.items[at].entry.clone());
        let cards = self.review_each(&places, |review| Card::new(&review.draft, &review.reading));
        let cards = entries.zip(cards).filter(|(_, card)| !card.record.is_empty()).collect();
        Some(Effect::Export(Export { settings: self.export.clone(), overwrite, ids, cards }.into()))
    }

    pub(super) fn exported(&mut self, summary: Summary, path: &Path) {
        self.mode = Mode::Main;
        let done =
            format!("Exported {} to {}", counted(summary.contacts, "contact"), path.display());
        self.notice = Notice::success([vec![done], summary.remarks()].concat().join("  "));
    }
}
