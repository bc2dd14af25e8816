//! The form's only way to the disk and the clipboard. It carries out [`Effect`]s.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use cardfill::Parser;
use cardfill::unstable::book::{
    Book, DraftSet, Entry, Filed, Id, Incoming, Matches, Merge, Order, Query, Unsaved, Writer,
};
use cardfill::unstable::contact::Reader;
use cardfill::unstable::export::{
    E164, Exporter, Format, Item, Mapping, Options, Sink, Summary, spreadsheet_row,
};
use cardfill::unstable::input::Event;
use cardfill::unstable::segment::{Intake, PasteContents, identity};
use rustc_hash::FxHashSet;

use super::action::Action;
use super::clipboard::Clipboard;
use super::effect::{BookEdit, Effect, Export, ItemToSave, Outcome, SaveRequest};
use super::file_prompt::{expanded, free_name};
use super::notice::Notice;
use super::queue::{Queue, QueueItem};
use super::state::{App, MergeOffer};
use super::wording::counted;
use crate::settings::Settings;

pub struct EffectRunner {
    path: PathBuf,
    /// Opened on first need, and tried again at each need until that works.
    book: Option<Book>,
    unsaved: Unsaved,
    /// The queue as `unsaved` last saw it.
    kept: Option<Queue>,
    clipboard: Box<dyn Clipboard>,
}

impl EffectRunner {
    pub fn new(book: &Path, clipboard: Box<dyn Clipboard>) -> EffectRunner {
        EffectRunner {
            path: book.into(),
            book: None,
            unsaved: Unsaved::new(book),
            kept: None,
            clipboard,
        }
    }

    /// The shipped parser with what the book's corrections teach.
    fn reader(&mut self) -> Reader {
        // A book that cannot be read is reported when the form opens.
        let lessons = self.book().and_then(|book| Ok(book.lessons()?)).unwrap_or_default();
        Reader::new(Parser::new()).with_lessons(lessons.into())
    }

    /// The form as it opens: on `contents`, with whatever earlier runs left unsaved behind them.
    /// `whole` is the text that they were cut from.
    pub fn start(
        &mut self,
        settings: &Settings,
        contents: PasteContents,
        whole: Option<&str>,
    ) -> App {
        let mut app = App::new(self.reader(), settings);
        let mut recovered = self.unsaved.recover();
        let mut items = app.new_items(contents.drafts, whole);
        let given = DraftSet::new(items.iter().map(|item| &item.draft));
        recovered.drafts.retain(|draft| !given.contains(draft));
        recovered.leftovers.retain(|leftover| !contents.leftovers.contains(leftover));
        if let count @ 1.. = recovered.drafts.len() {
            let keys = if count == 1 { "s saves, x skips" } else { "= lists them" };
            app.notice = Notice::info(format!(
                "Brought back {} from last time. {keys}.",
                counted(count, "unsaved contact")
            ));
        }
        items.extend(recovered.drafts.into_iter().map(QueueItem::new));
        app.enqueue(items);
        app.queue.leftovers = [contents.leftovers, recovered.leftovers].concat();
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
            let may_unteach = matches!(effect, Effect::Edit(..) | Effect::Revert(..));
            let changes_book =
                may_unteach || matches!(effect, Effect::Save(_) | Effect::SaveAll(_));
            let outcome = self.perform(effect);
            if changes_book {
                app.book_size = self.book.as_ref().and_then(|book| book.count().ok());
            }
            if may_unteach {
                app.reader = self.reader();
            }
            next = app.on_outcome(outcome);
        }
    }

    /// Writes the unsaved drafts where the next run will find them.
    pub fn keep(&mut self, queue: &Queue) -> cardfill::Result<()> {
        if !self.kept.as_ref().is_some_and(|kept| kept.is_identical(queue)) {
            self.unsaved.keep(queue.unsaved().map(|item| &item.draft), &queue.leftovers)?;
            self.kept = Some(queue.clone());
        }
        Ok(())
    }

    /// Like [`EffectRunner::keep`], and leaves on the disk no trace of what has left the queue.
    pub fn close(&mut self, queue: &Queue) -> cardfill::Result<()> {
        self.keep(queue).inspect(|()| self.unsaved.compact())
    }

    fn perform(&mut self, effect: Effect) -> Outcome {
        let before = match effect {
            Effect::Save(_) | Effect::SaveAll(_) => "Not saved, but still here (e exports it): ",
            Effect::Export(_) => "Not exported: ",
            Effect::ReadClipboard | Effect::Open { .. } => "",
            _ => "That failed: ",
        };
        self.attempt(effect).unwrap_or_else(|error| Outcome::Failed(format!("{before}{error:#}")))
    }

    fn attempt(&mut self, effect: Effect) -> Result<Outcome> {
        Ok(match effect {
            Effect::Save(request) => save(self.book()?, *request)?,
            Effect::SaveAll(items) => save_all(self.book()?, items)?,
            Effect::Edit(edit, report) => {
                Outcome::Edited(self.book()?.change(|writer| apply(writer, *edit))?.1, report)
            }
            Effect::Revert(change, action) => {
                Outcome::Reverted(self.book()?.revert(&change)?, action)
            }
            Effect::Search { query, order, only_duplicates } => {
                search(self.book()?, &query, order, only_duplicates)?
            }
            Effect::Load(ids) => Outcome::Loaded(self.book()?.get(&ids)?),
            Effect::OfferMerge(ids) => offer_merge(self.book()?.get(&ids)?)?,
            Effect::Open { paste, paths } => {
                match paths.iter().find(|paths| paths.iter().all(|path| path.is_file())) {
                    Some(paths) => Outcome::Opened(read_files(paths)),
                    None => Outcome::NotAFile(paste),
                }
            }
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
        Book::protect(&self.path, path)?;
        ensure!(
            !Format::is_other_workbook(path),
            "the only kind of workbook that cardfill writes is .xlsx. Change the file's ending."
        );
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
        let replaced: FxHashSet<Id> =
            export.cards.iter().flat_map(|it| &it.0).map(|entry| entry.id).collect();
        let mut write = |entry: Entry| match replaced.contains(&entry.id) {
            true => Ok(()),
            false => exporter.write(&entry.item()),
        };
        match &export.ids {
            None => self.book()?.entries().try_for_each(|entry| anyhow::Ok(write(entry?)?))?,
            // The book is not opened for nothing, since it may be damaged.
            Some(ids) if ids.is_empty() => {}
            Some(ids) => self.book()?.each(ids).try_for_each(|entry| anyhow::Ok(write(entry?)?))?,
        }
        for (entry, card) in &export.cards {
            let mut item = Item::of_draft(&card.draft, &card.record, &card.spans);
            if let Some(entry) = entry {
                (item.uid, item.source_uid) = (Some(entry.uid.as_str()), None);
            }
            exporter.write(&item)?;
        }
        Ok(exporter.finish()?)
    }
}

fn save(book: &Book, request: SaveRequest) -> Result<Outcome> {
    let (verb, saved) = match request {
        SaveRequest::Checked(card) => match book.same_person(&card)?.first() {
            None => ("Saved", book.change(|writer| writer.add(card))),
            Some(found) => {
                let merge = Merge::new(&found.entry, &card);
                match (merge.adds_anything(), merge.differences.is_empty()) {
                    (true, false) => {
                        let offer = MergeOffer {
                            merge,
                            reason: found.reason,
                            is_certain: found.is_certain,
                            row: 0,
                        };
                        return Ok(Outcome::PossibleDuplicate(offer.into()));
                    }
                    (true, true) => {
                        ("Added the notes to", book.change(|writer| writer.merge(&merge)))
                    }
                    // The new card's corrections are worth keeping, since they teach the parser.
                    (false, true) if !card.draft.pins.is_empty() => {
                        ("The book already had", book.change(|writer| writer.merge(&merge)))
                    }
                    (false, _) => (
                        "The book already had",
                        book.change(|writer| writer.add_tags_of(&found.entry, &card)),
                    ),
                }
            }
        },
        SaveRequest::New(card) => ("Saved", book.change(|writer| writer.add(card))),
        SaveRequest::Over(entry, card) => {
            ("Updated", book.change(|writer| writer.update(&entry, card)))
        }
        SaveRequest::Merged(merge) => ("Merged", book.change(|writer| writer.merge(&merge))),
    };
    let (entry, change) = saved?;
    Ok(Outcome::Saved { entry, verb, change })
}

fn save_all(book: &Book, items: Vec<ItemToSave>) -> Result<Outcome> {
    let (mut saved, mut merged, mut conflicts) = (Vec::new(), 0, Vec::new());
    let ((), change) = book.change(|writer| {
        for ItemToSave { at, entry, card } in items {
            // Filing would take a correction for a text that the book already has.
            let is_corrected = !card.draft.pins.is_empty() || !card.draft.additions.is_empty();
            let incoming = Incoming { card, is_doubtful: false };
            match entry {
                Some(entry) => saved.push((at, writer.update(&entry, incoming.card)?)),
                None => match writer.file(&incoming)? {
                    Filed::Added(entry) => saved.push((at, entry)),
                    Filed::Known(entry)
                        if is_corrected && Merge::new(&entry, &incoming.card).adds_anything() =>
                    {
                        conflicts.push(at)
                    }
                    Filed::Merged(entry) | Filed::Known(entry) => {
                        merged += 1;
                        saved.push((at, entry));
                    }
                    Filed::Doubtful | Filed::Conflict => conflicts.push(at),
                },
            }
        }
        Ok(())
    })?;
    Ok(Outcome::SavedAll { saved, merged, conflicts, change })
}

fn apply(writer: &mut Writer, edit: BookEdit) -> cardfill::Result<()> {
    match edit {
        BookEdit::Delete(ids) => ids.into_iter().try_for_each(|id| writer.delete(id).map(drop)),
        BookEdit::Notes(ids, edit) => {
            ids.into_iter().try_for_each(|id| writer.edit_notes(id, |draft| edit.apply(draft)))
        }
        BookEdit::Merge(merge) => writer.merge(&merge).map(drop),
        BookEdit::Update(entry, card) => writer.update(&entry, card).map(drop),
    }
}

fn search(book: &Book, query: &str, order: Order, only_duplicates: bool) -> Result<Outcome> {
    let matches = book.search(&Query::new(query), order)?;
    if !only_duplicates {
        return Ok(Outcome::Found(matches, None));
    }
    let groups = book.duplicates(matches.best())?;
    let ids = groups.concat();
    Ok(Outcome::Found(Matches { exact: ids.len(), ids }, Some(groups)))
}

fn offer_merge(entries: Vec<Entry>) -> Result<Outcome> {
    let pairs = entries
        .windows(2)
        .map(|pair| identity::compare(&pair[0].card.record, &pair[1].card.record));
    let weakest = pairs.collect::<Option<Vec<_>>>().and_then(|found| found.into_iter().max());
    let (reason, is_certain) = weakest
        .map_or(("nothing shows that they are one person", false), |it| (it.reason, it.is_certain));
    let merge = Merge::of_entries(entries).context("the others are no longer in the book.")?;
    Ok(Outcome::PossibleDuplicate(MergeOffer { merge, reason, is_certain, row: 0 }.into()))
}

fn read_files(paths: &[PathBuf]) -> PasteContents {
    contents_of(Intake::default().read(paths).flatten())
}

/// What some files hold. Failures come first among the remarks.
pub fn contents_of(events: impl IntoIterator<Item = Event>) -> PasteContents {
    let (mut contents, mut remarks) = (PasteContents::default(), Vec::new());
    for event in events {
        match event {
            Event::Contact(found) => contents.drafts.push(found.draft),
            Event::Leftover(_, leftover) => contents.leftovers.push(leftover),
            Event::Failure(failure) => contents.remarks.push(failure.to_string()),
            Event::Remark(remark) => remarks.push(remark),
        }
    }
    contents.remarks.append(&mut remarks);
    contents
}
