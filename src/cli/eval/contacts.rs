//! `cardfill eval contacts`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use cardfill::unstable::contact::{Draft, Reader, Search};
use cardfill::unstable::eval::contacts::{score, simulate_corrections, wrong_fields};
use cardfill::unstable::text::{printable, slice};
use cardfill::{Pin, Span};
use clap::Args;

use crate::cli::labelled::read_contacts;
use crate::cli::models::parser;
use cardfill::unstable::ParallelMap;

#[derive(Args)]
pub struct Eval {
    /// Labelled contacts
    #[arg(required = true)]
    data: Vec<PathBuf>,
    /// A model from `cardfill train contacts` [default: the shipped one]
    #[arg(long, value_name = "PATH")]
    model: Option<PathBuf>,
    /// Measure only the examples with these values of `source`
    #[arg(long, value_delimiter = ',')]
    source: Vec<String>,
    /// List the wrong fields
    #[arg(long)]
    errors: bool,
    /// Search the whole chart, to see what pruning costs
    #[arg(long)]
    unpruned: bool,
    /// Count the keys that the form takes to get each example right
    #[arg(long, conflicts_with_all = ["errors", "unpruned"])]
    keys: bool,
}

impl Eval {
    pub fn run(self) -> Result<()> {
        let mut gold = read_contacts(&self.data)?;
        gold.retain(|example| self.source.is_empty() || self.source.contains(&example.source));
        ensure!(
            !gold.is_empty(),
            "there are no examples to measure. Check the files and --source."
        );
        if self.keys {
            let count = crate::tui::count_keys(&parser(self.model.as_deref())?, &gold);
            return Ok(writeln!(std::io::stdout(), "{count}")?);
        }
        let reader = Reader::new(parser(self.model.as_deref())?).with_search(if self.unpruned {
            Search::Full
        } else {
            Search::Pruned
        });
        let parse = |at: usize, pins: &[Pin]| {
            Ok(reader
                .clone()
                .read(&Draft { pins: pins.to_vec(), ..Draft::new(&gold[at].text) })?
                .spans)
        };
        let found: Vec<Vec<Span>> =
            (0..gold.len()).par_map(|at| parse(at, &[])).collect::<cardfill::Result<_>>()?;

        let mut out = std::io::stdout().lock();
        for (example, spans) in gold.iter().zip(&found).filter(|_| self.errors) {
            for pin in wrong_fields(example, spans) {
                let guesses: Vec<&str> = spans
                    .iter()
                    .filter(|span| span.start < pin.end && pin.start < span.end)
                    .map(|span| span.label.name())
                    .collect();
                let guess = if guesses.is_empty() { "none".into() } else { guesses.join("+") };
                let line = format!(
                    "{} {:?} is {} not {guess}",
                    example.id,
                    slice(&example.text, pin.start, pin.end),
                    pin.label
                );
                writeln!(out, "{}", printable(&line))?;
            }
        }
        let figures = score(&gold, &found);
        let by_field: Vec<String> =
            figures.by_field.iter().map(|(label, f1)| format!("{label}={f1:.0}")).collect();
        writeln!(out, "{}\n{figures} {}", by_field.join(" "), simulate_corrections(&gold, parse)?)?;
        Ok(())
    }
}
