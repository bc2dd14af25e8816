//! `cardfill eval lists`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use cardfill::unstable::eval::lists::{ListFigures, measure_lists};
use cardfill::unstable::text::printable;
use clap::Args;

use crate::cli::labelled::read_messages;
use crate::cli::models::finder;

#[derive(Args)]
pub struct Eval {
    /// Labelled contacts, as JSON Lines
    #[arg(required = true)]
    data: Vec<PathBuf>,
    /// A model from `cardfill train cuts` [default: the shipped one]
    #[arg(long, value_name = "PATH")]
    model: Option<PathBuf>,
    /// List the contacts that are right alone and wrong in their list
    #[arg(long)]
    errors: bool,
}

impl Eval {
    pub fn run(self) -> Result<()> {
        let blocks = read_messages(&self.data)?;
        ensure!(!blocks.is_empty(), "there are no examples to measure. Check the files.");
        let figures =
            measure_lists(&blocks.iter().collect::<Vec<_>>(), &finder(self.model.as_deref())?)?;
        report(&figures, self.errors, &mut std::io::stdout().lock())
    }
}

pub fn report(figures: &ListFigures, errors: bool, out: &mut impl Write) -> Result<()> {
    for (block, found) in figures.faults.iter().filter(|_| errors) {
        writeln!(out, "{}", printable(&format!("{block:?} gave {found:?}")))?;
    }
    Ok(writeln!(out, "{figures}")?)
}
