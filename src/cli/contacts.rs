//! `cardfill train contacts` and `cardfill eval contacts`.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use cardfill::unstable::contact::{
    Corrections, Draft, Example, Figures, Reader, Search, Training, read_examples, retrain_rules,
    score, simulate_corrections, wrong_fields,
};
use cardfill::unstable::text::{printable, slice};
use cardfill::{Parser, Pin, Span};
use clap::Args;
use rayon::prelude::*;

use super::grammar::read_grammar;
use super::model_output::ModelOutput;
use super::progress::Stages;

#[derive(Args)]
pub struct Train {
    /// Labelled contacts, to add to the examples that are built in
    data: Vec<PathBuf>,
    #[command(flatten)]
    output: ModelOutput,
    /// A rule file [default: the built-in grammar]
    #[arg(long, value_name = "PATH")]
    grammar: Option<PathBuf>,
    /// The same data and seed give the same model
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Time to spend, as a percentage of what the shipped model had
    #[arg(long, default_value_t = 100, value_name = "PERCENT", value_parser = clap::value_parser!(u16).range(1..=1000))]
    effort: u16,
    /// Retrain only these rules and labels of an existing model, on DATA alone
    #[arg(long, value_delimiter = ',', value_name = "RULES", requires = "data", conflicts_with_all = ["grammar", "effort"])]
    only: Vec<String>,
    /// The model that --only starts from [default: the shipped one]
    #[arg(long, value_name = "PATH", requires = "only")]
    model: Option<PathBuf>,
}

impl Train {
    pub fn run(self) -> Result<()> {
        let examples = read_all(&self.data)?;
        self.output.write(|| self.model(examples))
    }

    fn model(&self, examples: Vec<Example>) -> Result<Vec<u8>> {
        let model = if self.only.is_empty() {
            let grammar = read_grammar(self.grammar.as_deref())?;
            let training = Training {
                grammar,
                seed: self.seed,
                effort: f32::from(self.effort) / 100.0,
                augment: true,
            };
            let (model, report) = training.run(examples, &Stages::new())?;
            for part in report {
                eprintln!(
                    "cross-validation on the {} examples:\n  {}",
                    part.name,
                    summary(&part.figures, &part.corrections)
                );
            }
            model
        } else {
            retrain_rules(
                &parser(self.model.as_deref())?,
                &self.only,
                examples,
                self.seed,
                &Stages::new(),
            )?
        };
        Ok(model.to_bytes())
    }
}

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
        let mut gold = read_all(&self.data)?;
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
        let found: Vec<Vec<Span>> = (0..gold.len())
            .into_par_iter()
            .map(|at| parse(at, &[]))
            .collect::<cardfill::Result<_>>()?;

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
        writeln!(
            out,
            "{}\n{}",
            by_field.join(" "),
            summary(&figures, &simulate_corrections(&gold, parse)?)
        )?;
        Ok(())
    }
}

/// The parser of a model file, or the shipped one.
pub fn parser(model: Option<&Path>) -> Result<Parser> {
    Ok(model.map_or_else(|| Ok(Parser::new()), Parser::from_file)?)
}

pub fn read_all(paths: &[PathBuf]) -> Result<Vec<Example>> {
    let files: Vec<Vec<Example>> =
        paths.iter().map(|path| read_examples(path)).collect::<cardfill::Result<_>>()?;
    Ok(files.concat())
}

fn summary(figures: &Figures, corrections: &Corrections) -> String {
    let Figures { blocks, words, records, field_f1, by_hand, sure_share, sure_right, .. } = figures;
    let Corrections { one_word_fix, corrections, never_right } = corrections;
    format!(
        "blocks={blocks} words={words:.2} records={records:.2} field_f1={field_f1:.2} by_hand={by_hand:.2} sure_share={sure_share:.2} \
         sure_right={sure_right:.2} one_word_fix={one_word_fix:.2} corrections={corrections:.3} never_right={never_right}"
    )
}
