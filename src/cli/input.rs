//! The options that say what to read, and the reading itself, with its messages and progress bar.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use cardfill::Parser;
use cardfill::unstable::input::{Encoding, Event, Format, TextFile};
use cardfill::unstable::segment::{CutModel, Finder, Intake};
use cardfill::unstable::text::printable;
use clap::{Args, ValueEnum};
use indicatif::{ProgressBar, ProgressStyle};

/// The heading in `--help` of the input options that few runs need.
const MORE_INPUT: &str = "More input options";

/// A job that is over sooner shows no bar.
const PROGRESS_DELAY: Duration = Duration::from_millis(300);

#[derive(Clone, Copy, ValueEnum)]
enum From {
    /// Tell by the file's name and its start. It also opens workbooks, documents, .msg, PDFs and images
    #[value(aliases = ["xlsx", "xls", "ods", "docx", "odt", "rtf", "msg", "emlx", "pdf", "image"])]
    Auto,
    /// One contact, several, or a message as it is pasted
    Text,
    /// A line of JSON with "text" for each contact
    Jsonl,
    /// One e-mail message with its headers
    Eml,
    /// A mailbox
    Mbox,
    /// A signature or a page
    Html,
    /// A sheet with a contact in each row
    #[value(aliases = ["tsv", "google", "outlook"])]
    Csv,
    /// Cards from an address book or a phone
    #[value(alias = "vcf")]
    Vcard,
    /// An export from Thunderbird or a directory server
    Ldif,
    /// Contacts that cardfill exported as json or jsonl
    Json,
}

#[derive(Args)]
pub struct Input {
    /// Files, folders or Maildirs to read [default: standard input]
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// What the input is
    #[arg(long, value_enum, default_value = "auto", value_name = "KIND")]
    from: From,
    /// The input's encoding, such as windows-1252 [default: detected]
    #[arg(long, value_name = "NAME", help_heading = MORE_INPUT)]
    pub encoding: Option<Encoding>,
    /// The sheet's column with the text, by heading or number; repeat it to join several [default: detected]
    #[arg(long, value_name = "COLUMN", help_heading = MORE_INPUT)]
    column: Vec<String>,
    /// A model from `cardfill train mail` [default: the shipped one]
    #[arg(long, value_name = "PATH", help_heading = MORE_INPUT)]
    mail_model: Option<PathBuf>,
}

impl Input {
    /// Hands each batch of events to `take`, in order, and tells its failures and remarks on
    /// standard error. Returns how many failures there were.
    pub fn read(
        &self,
        parser: &Parser,
        mut take: impl FnMut(Vec<Event>) -> Result<()>,
    ) -> Result<usize> {
        let intake = self.intake(parser)?;
        let standard_input = ["-".into()];
        let files = if self.files.is_empty() { &standard_input[..] } else { &self.files };
        files.iter().for_each(|file| prompt_if_terminal(file));
        let mut batches = intake.read(files);
        let (started, mut bar, mut failures) = (Instant::now(), None::<ProgressBar>, 0);
        while let Some(batch) = batches.next() {
            if batch.is_empty() {
                let (done, total) = batches.progress();
                if started.elapsed() > PROGRESS_DELAY && done > 0 {
                    bar.get_or_insert_with(|| progress_bar(total)).set_position(done);
                }
                continue;
            }
            bar.take().inspect(ProgressBar::finish_and_clear);
            for event in &batch {
                match event {
                    Event::Failure(failure) => tell(&failure.to_string()),
                    Event::Remark(remark) => tell(remark),
                    Event::Leftover(place, leftover) => tell(&format!("{place}: {leftover}")),
                    Event::Contact(_) => {}
                }
                failures += usize::from(matches!(event, Event::Failure(_)));
            }
            take(batch)?;
        }
        Ok(failures)
    }

    pub fn intake(&self, parser: &Parser) -> Result<Intake> {
        let format = match self.from {
            From::Auto => None,
            From::Text => Some(Format::Text),
            From::Jsonl => Some(Format::Jsonl),
            From::Eml => Some(Format::Eml),
            From::Mbox => Some(Format::Mbox),
            From::Html => Some(Format::Html),
            From::Csv => Some(Format::Csv),
            From::Vcard => Some(Format::Vcard),
            From::Ldif => Some(Format::Ldif),
            From::Json => Some(Format::Json),
        };
        let finder = Finder {
            mail: super::models::mail_model(self.mail_model.as_deref())?,
            cuts: CutModel::shipped(),
            parser: parser.clone(),
        };
        Ok(Intake { format, encoding: self.encoding, columns: self.column.clone(), finder })
    }
}

/// A whole file, or `-` for standard input. Any doubt about its encoding is told.
pub fn read_file(
    path: &Path,
    format: Option<Format>,
    encoding: Option<Encoding>,
) -> Result<TextFile> {
    prompt_if_terminal(path);
    let file = TextFile::read(path, format, encoding)?;
    file.warning.as_deref().inspect(|warning| tell(warning));
    Ok(file)
}

/// Like [`read_file`], for a subcommand that can do nothing without text.
pub fn read_text(
    path: &Path,
    format: Option<Format>,
    encoding: Option<Encoding>,
) -> Result<TextFile> {
    let file = read_file(path, format, encoding)?;
    ensure!(
        !file.text.trim().is_empty(),
        "{} is empty. Give a file, or pipe in a text.",
        file.name
    );
    Ok(file)
}

/// Without this, a subcommand that waits for a terminal would seem to hang.
fn prompt_if_terminal(path: &Path) {
    if path == "-" && std::io::stdin().is_terminal() {
        tell("paste a text, and then press Ctrl-D on a new line.");
    }
}

/// Writes a message on standard error. If that is closed too, there is nobody left to tell.
pub fn tell(message: &str) {
    use std::io::Write;
    let _ = writeln!(std::io::stderr(), "cardfill: {}", printable(message));
}

/// It is drawn only on a terminal. A `total` of 0 means a pipe, whose length is unknown.
fn progress_bar(total: u64) -> ProgressBar {
    let template = match total {
        0 => "{elapsed_precise} reading mail {spinner} {bytes}",
        _ => "{elapsed_precise} reading mail {wide_bar} {percent:>3}%",
    };
    ProgressBar::new(total)
        .with_style(ProgressStyle::with_template(template).expect("the template is valid"))
        .with_finish(indicatif::ProgressFinish::AndClear)
}
