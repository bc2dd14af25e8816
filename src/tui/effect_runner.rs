//! The form's only way to the disk and the clipboard. It carries out [`Effect`]s.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use cardfill::Parser;
use cardfill::unstable::book::{Book, Entry, Merge, Unsaved};
use cardfill::unstable::contact::Reader;
use cardfill::unstable::export::{
    E164, Exporter, Format, Item, Mapping, Options, Paste, Sink, Summary, spreadsheet_row,
};

use super::action::Action;
use super::clipboard::Clipboard;
use super::effect::{Effect, Export, Outcome, SaveRequest};
use super::file_prompt::{expanded, free_name};
use super::notice::Notice;
use super::queue::QueueItem;
use super::state::App;
use super::wording::counted;

pub struct EffectRunner {
    path: PathBuf,
    /// Opened on first need, and tried again at each need until that works.
    book: Option<Book>,
    unsaved: Unsaved,
    clipboard: Box<dyn Clipboard>,
}

impl EffectRunner {
    pub fn new(book: &Path, clipboard: Box<dyn Clipboard>) -> EffectRunner {
        EffectRunner { path: book.into(), book: None, unsaved: Unsaved::new(book), clipboard }
    }

    /// The shipped parser with what the book's corrections teach.
    fn reader(&mut self) -> Reader {
        // A book that cannot be read is reported when the form opens.
        let lessons = self.book().and_then(|book| Ok(book.lessons()?)).unwrap_or_default();
        Reader::new(Parser::new()).with_lessons(lessons.into())
    }

    fn save(&mut self, request: SaveRequest) -> Result<Outcome> {
        let book = self.book()?;
        let (entry, verb) = match request {
            SaveRequest::Checked(card) => match book.same_person(&card.record)?.first() {
                None => (book.save(&card)?, "Saved"),
                Some(found) => {
                    let merge = Merge::new(&found.entry, &card);
                    if !merge.differences.is_empty() {
                        return Ok(Outcome::PossibleDuplicate(merge.into(), found.likeness));
                    }
                    (book.merge(&merge)?, "The book already had")
                }
            },
            SaveRequest::New(card) => (book.save(&card)?, "Saved"),
            SaveRequest::Over(entry, card) => (book.update(&entry, &card)?, "Updated"),
            SaveRequest::Merged(merge) => (book.merge(&merge)?, "Merged"),
        };
        Ok(Outcome::Saved { entry: entry.into(), verb })
    }

    /// The form as it opens: on `drafts`, with whatever earlier runs left unsaved behind them.
    pub fn start(&mut self, drafts: Vec<QueueItem>) -> App {
        let mut app = App::new(self.reader());
        let mut recovered = self.unsaved.recover();
        recovered.drafts.retain(|draft| drafts.iter().all(|card| card.draft != *draft));
        if !recovered.drafts.is_empty() {
            let count = counted(recovered.drafts.len(), "unsaved contact");
            app.notice =
                Notice::info(format!("Brought back {count} from last time. s saves, x skips."));
        }
        app.enqueue(drafts.into_iter().chain(recovered.drafts.into_iter().map(QueueItem::new)));
        if let Some(problem) = recovered.problems.first() {
            app.notice = Notice::error(format!("cardfill {problem}"));
        }
        match self.book().and_then(|book| Ok(book.count()?)) {
            Ok(size) => app.book_size = Some(size),
            Err(error) => {
                app.notice =
                    Notice::error(format!("You can parse and export, but not save: {error}"))
            }
        }
        app
    }

    /// Applies an action, and carries out all that it leads to.
    pub fn dispatch(&mut self, app: &mut App, action: Action) {
        let mut next = app.update(action);
        while let Some(effect) = next {
            let changes_book =
                matches!(effect, Effect::Save(_) | Effect::Delete { .. } | Effect::Undelete(_));
            let outcome = self.perform(effect);
            if changes_book {
                app.book_size = self.book.as_ref().and_then(|book| book.count().ok());
            }
            next = app.on_outcome(outcome);
        }
    }

    /// Writes the unsaved drafts where the next run will find them.
    pub fn keep(&mut self, app: &App) -> cardfill::Result<()> {
        self.unsaved.keep(app.queue.unsaved().map(|card| &card.draft))
    }

    fn perform(&mut self, effect: Effect) -> Outcome {
        let before = match effect {
            Effect::Save(_) => "Not saved, but still here (e exports it): ",
            Effect::Export(_) => "Not exported: ",
            Effect::ReadClipboard => "",
            _ => "That failed: ",
        };
        self.attempt(effect).unwrap_or_else(|error| Outcome::Failed(format!("{before}{error:#}")))
    }

    fn attempt(&mut self, effect: Effect) -> Result<Outcome> {
        Ok(match effect {
            Effect::Save(request) => self.save(*request)?,
            Effect::Search { query, rows } => {
                Outcome::Found { first: rows.start, results: self.book()?.search(&query, rows)? }
            }
            Effect::Delete { uid } => Outcome::Deleted(self.book()?.delete(&uid)?.map(Box::new)),
            Effect::Undelete(entry) => Outcome::Undeleted(self.book()?.undelete(&entry)?.into()),
            Effect::Export(export) => {
                let path = export.settings.file.path();
                let already_exists = |error: &anyhow::Error| {
                    error
                        .downcast_ref::<std::io::Error>()
                        .is_some_and(|error| error.kind() == ErrorKind::AlreadyExists)
                };
                match self.export(&export, &path) {
                    Err(error) if already_exists(&error) => Outcome::FileExists(free_name(&path)),
                    summary => Outcome::Exported(summary?, std::path::absolute(path)?),
                }
            }
            Effect::ReadClipboard => Outcome::Pasted(self.clipboard.read()?),
            Effect::Copy(record) => {
                Outcome::Copied { is_certain: self.clipboard.write(&spreadsheet_row(&record))? }
            }
        })
    }

    fn book(&mut self) -> Result<&Book> {
        Ok(match &mut self.book {
            Some(book) => book,
            closed => closed.insert(Book::open(&self.path)?),
        })
    }

    fn export(&mut self, export: &Export, path: &Path) -> Result<Summary> {
        let settings = &export.settings;
        ensure!(!path.as_os_str().is_empty(), "the file has no name. Type one.");
        let is_book = path
            .canonicalize()
            .is_ok_and(|path| self.path.canonicalize().is_ok_and(|book| book == path));
        ensure!(!is_book, "{} is the book itself. Choose another name.", path.display());
        let e164 = match settings.country.text.trim() {
            _ if !settings.is_e164 => None,
            "" => Some(E164::default()),
            country => Some(E164::assuming(country)?),
        };
        let has_columns =
            settings.format == Format::Csv && !settings.columns.text.trim().is_empty();
        let columns =
            has_columns.then(|| Mapping::read(&expanded(&settings.columns.text))).transpose()?;
        let options = Options { format: settings.format, e164, columns, ..Options::default() };
        let overwrite = export.overwrite;
        let mut exporter = match settings.is_split {
            true => Exporter::cards_in(path, overwrite, options)?,
            false => Exporter::new(Sink::file(path, overwrite)?, options)?,
        };
        let mut write = |entry: Entry| match export
            .cards
            .iter()
            .any(|(uid, _)| uid.as_ref() == Some(&entry.uid))
        {
            true => Ok(()),
            false => exporter.write(&entry.item()),
        };
        match export.from_book.as_deref() {
            Some("") => self.book()?.entries().try_for_each(|entry| anyhow::Ok(write(entry?)?))?,
            Some(query) => self
                .book()?
                .search(query, 0..usize::MAX)?
                .entries
                .into_iter()
                .try_for_each(write)?,
            None => {}
        }
        for (uid, card) in &export.cards {
            let paste =
                Paste { text: &card.draft.text, pins: &card.draft.pins, spans: &card.spans };
            exporter.write(&Item {
                uid: uid.as_deref(),
                pastes: vec![paste],
                ..Item::new(&card.record)
            })?;
        }
        Ok(exporter.finish()?)
    }
}
