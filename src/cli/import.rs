//! `cardfill import`: puts the contacts of any input into the book, in one transaction.
//!
//! A contact that needs a person's look goes to the queue of unsaved pastes, where the form finds it.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use cardfill::Parser;
use cardfill::unstable::ParallelMap;
use cardfill::unstable::book::{
    Book, Card, DraftSet, Filed, Incoming, Unsaved, Writer, add_tags, default_path,
};
use cardfill::unstable::contact::{Draft, Reader};
use cardfill::unstable::input::Leftover;
use clap::Args;

use super::book::existing_book;
use super::input::Input;
use crate::settings::Settings;
use crate::tui::{Review, contents_of, counted};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// Give every contact this tag; repeat it for several
    #[arg(long, value_name = "TAG")]
    tag: Vec<String>,
    /// Say what would happen, and change nothing
    #[arg(long)]
    dry_run: bool,
    /// Undo the latest import
    #[arg(long, conflicts_with_all = ["files", "tag", "dry_run"])]
    undo: bool,
}

/// What became of the contacts.
#[derive(Default)]
struct Tally {
    added: usize,
    merged: usize,
    known: usize,
    doubtful: usize,
    conflicts: usize,
    /// Those that an earlier run left for the form.
    waiting: usize,
}

impl Arguments {
    pub fn run(self, book: Option<PathBuf>) -> Result<ExitCode> {
        if self.undo {
            return undo(book);
        }
        let (path, settings) = (book.map_or_else(default_path, Ok)?, Settings::load()?);
        let (parser, mut events) = (Parser::new(), Vec::new());
        let failures = self.input.read(&parser, |batch| {
            events.extend(batch);
            Ok(())
        })?;
        let contents = contents_of(events);
        if contents.drafts.is_empty() && failures > 0 {
            return Ok(ExitCode::FAILURE);
        }
        let book = match self.dry_run || contents.drafts.is_empty() {
            true => Book::open_existing(&path)?.map_or_else(|| Book::in_memory(&path), Ok)?,
            false => Book::open(&path)?,
        };
        let reader = Reader::new(parser).with_lessons(book.lessons()?.into());
        let tags = &self.tag;
        let read = |draft: Draft| {
            let mut draft = Draft { mends_case: settings.mend_case, ..draft };
            add_tags(&mut draft.tags, tags);
            let review = Review::new(&mut reader.clone(), draft);
            Incoming {
                is_doubtful: !review.is_sure(),
                card: Card::new(&review.draft, &review.reading),
            }
        };
        let incoming: Vec<Incoming> = contents.drafts.into_iter().par_map(read).collect();
        let file = |writer: &mut Writer| self.file(writer, &path, &incoming, &contents.leftovers);
        let (tally, change) = if self.dry_run { book.dry_run(file) } else { book.change(file) }?;
        self.report(&tally, !change.is_empty());
        Ok(if failures == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }

    /// The queue is written before the transaction ends, so that a failure there imports nothing.
    fn file(
        &self,
        writer: &mut Writer,
        book: &Path,
        incoming: &[Incoming],
        leftovers: &[Leftover],
    ) -> cardfill::Result<Tally> {
        let mut unsaved = Unsaved::new(book);
        let earlier = unsaved.waiting();
        let (mut waiting, mut queued, mut tally) =
            (DraftSet::new(&earlier), Vec::new(), Tally::default());
        for contact in incoming {
            let draft = &contact.card.draft;
            if waiting.has_source_of(draft) {
                tally.waiting += 1;
                continue;
            }
            let filed = writer.file(contact)?;
            *match filed {
                Filed::Added(_) => &mut tally.added,
                Filed::Merged(_) => &mut tally.merged,
                Filed::Known(_) => &mut tally.known,
                Filed::Doubtful => &mut tally.doubtful,
                Filed::Conflict => &mut tally.conflicts,
            } += 1;
            if matches!(filed, Filed::Doubtful | Filed::Conflict) {
                waiting.insert(draft);
                queued.push(draft);
            }
        }
        if !self.dry_run {
            writer.record_import()?;
            unsaved.keep(queued, leftovers)?;
        }
        Ok(tally)
    }

    fn report(&self, tally: &Tally, has_changed_book: bool) {
        let Tally { added, merged, known, doubtful, conflicts, waiting } = tally;
        let start = if self.dry_run { "Dry run, so nothing was changed: " } else { "" };
        eprintln!("{start}{added} added, {merged} merged, {known} already there.");
        let reasons = [
            (doubtful, "in doubt"),
            (conflicts, "perhaps in the book already"),
            (waiting, "queued before"),
        ];
        let reasons: Vec<String> = reasons
            .iter()
            .filter(|it| *it.0 > 0)
            .map(|(count, why)| format!("{count} {why}"))
            .collect();
        if !reasons.is_empty() {
            let next = if self.dry_run { "" } else { " Run `cardfill` to review them." };
            eprintln!(
                "{} queued for the form: {}.{next}",
                doubtful + conflicts + waiting,
                reasons.join(", ")
            );
        }
        if has_changed_book && !self.dry_run {
            eprintln!("`cardfill import --undo` takes this import back.");
        }
    }
}

fn undo(book: Option<PathBuf>) -> Result<ExitCode> {
    let Some(book) = existing_book(book)? else { return Ok(ExitCode::FAILURE) };
    match book.undo_import()? {
        (0, 0) => eprintln!("There is no import to undo."),
        (undone, 0) => eprintln!("Undid the import of {}.", counted(undone, "contact")),
        (undone, spared) => eprintln!(
            "Undid the import of {}, and kept {spared} that you have changed since.",
            counted(undone, "contact")
        ),
    }
    if !Unsaved::new(book.path()).waiting().is_empty() {
        eprintln!("Contacts are still queued for the form. There, = and X discard them.");
    }
    Ok(ExitCode::SUCCESS)
}
