//! The output options that `export` and `parse` share.
//!
//! A subcommand flattens [`Output`], asks it for an [`Exporter`], writes its items and calls
//! [`Output::finish`]. For output of its own making it asks for a [`Sink`].

use std::io::IsTerminal;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use cardfill::unstable::export::{E164, Exporter, Format, Mapping, Options, Sink};
use cardfill::unstable::text::printable;
use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::destination::{Destination, with_advice};
use crate::tui::counted;

/// The heading in `--help` of the output options that few runs need.
const MORE_OUTPUT: &str = "More output options";

/// The value of `--to`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum To {
    Format(Format),
    /// Only for `parse`, which draws it itself.
    Tree,
}

/// Reads `--to`, with or without `tree` among its values.
pub fn formats(with_tree: bool) -> impl TypedValueParser<Value = To> {
    let formats = Format::all().map(|it| PossibleValue::new(it.name()).help(it.description()));
    let tree = with_tree.then(|| PossibleValue::new("tree").help("The parse tree, drawn"));
    PossibleValuesParser::new(formats.chain(tree))
        .map(|name| Format::named(&name).map_or(To::Tree, To::Format))
}

#[derive(Args)]
pub struct Output {
    /// What to write [default: as the ending of -o suggests, or else csv]
    #[arg(long, value_name = "FORMAT", value_parser = formats(true))]
    to: Option<To>,
    #[command(flatten)]
    pub destination: Destination,
    /// Write a vCard file for each contact, into the folder that -o names
    #[arg(long, requires = "output", conflicts_with = "columns", help_heading = MORE_OUTPUT)]
    split: bool,
    /// Write phone numbers as +15035550100, using each contact's country
    #[arg(long)]
    e164: bool,
    /// The country that --e164 assumes for a contact that shows none, such as US
    #[arg(long, requires = "e164", value_parser = E164::assuming, help_heading = MORE_OUTPUT)]
    country: Option<E164>,
    /// Write CSV with your own columns
    #[arg(long, value_name = "MAPPING.toml", help_heading = MORE_OUTPUT)]
    columns: Option<PathBuf>,
    #[arg(skip)]
    default_format: Format,
}

impl Output {
    /// Takes the user's settings, for whatever the options leave open.
    pub fn set_defaults(&mut self, format: Option<Format>, country: Option<E164>) {
        self.default_format = format.unwrap_or_default();
        self.country = self.country.or(country);
    }

    /// What `--to` says, or else what the other options imply.
    pub fn to(&self) -> To {
        let implied = self.required().map(|(_, format)| format);
        let implied = implied.or_else(|| Format::of_path(self.destination.path()?));
        self.to.unwrap_or(To::Format(implied.unwrap_or(self.default_format)))
    }

    /// The option that works with only one format, and that format.
    fn required(&self) -> Option<(&str, Format)> {
        let columns = self.columns.as_ref().map(|_| ("--columns", Format::Csv));
        columns.or(self.split.then_some(("--split", Format::Vcard)))
    }

    pub fn e164(&self) -> Option<E164> {
        self.e164.then(|| self.country.unwrap_or_default())
    }

    /// Ends the program as clap does if the options contradict each other.
    fn check_usage(&self) {
        let fault = match self.required() {
            Some((option, format)) if self.to() != To::Format(format) => {
                format!("{option} works only with --to {}\n", format.name())
            }
            _ if self.split && self.destination.path().is_none() => {
                "--split needs a folder after -o\n".into()
            }
            _ if self.to.is_none()
                && self.destination.path().is_some_and(Format::is_other_workbook) =>
            {
                "the only kind of workbook that cardfill writes is .xlsx\n".into()
            }
            _ => return,
        };
        clap::Error::raw(clap::error::ErrorKind::ArgumentConflict, fault).exit()
    }

    /// Standard output, or a file that appears at [`Sink::finish`].
    pub fn sink(&self) -> Result<Sink> {
        self.check_usage();
        self.destination.sink()
    }

    /// `extra_columns` are the headings of the cells that each item passes through.
    pub fn exporter(&self, format: Format, extra_columns: Vec<String>) -> Result<Exporter> {
        self.check_usage();
        let is_on_screen = self.destination.path().is_none() && std::io::stdout().is_terminal();
        ensure!(
            format != Format::Xlsx || !is_on_screen,
            "a workbook cannot be shown in a terminal. Name a file with -o contacts.xlsx."
        );
        let options = Options {
            format,
            e164: self.e164(),
            columns: self.columns.as_deref().map(Mapping::read).transpose()?,
            extra_columns,
        };
        Ok(match self.destination.path().filter(|_| self.split) {
            Some(folder) => Exporter::cards_in(folder, self.destination.overwrite(), options)?,
            None => Exporter::new(self.sink()?, options)?,
        })
    }

    /// Completes the export, and says on standard error what the user should know.
    pub fn finish(&self, exporter: Exporter) -> Result<()> {
        let summary = exporter.finish().map_err(with_advice)?;
        if let Some(path) = self.destination.path() {
            let path = printable(&path.display().to_string());
            eprintln!("Wrote {} to {path}.", counted(summary.contacts, "contact"));
        }
        summary.remarks().iter().for_each(|remark| eprintln!("{remark}"));
        Ok(())
    }
}
