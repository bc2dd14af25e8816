//! `cardfill train contacts`.

use std::path::PathBuf;

use anyhow::Result;
use cardfill::unstable::contact::Example;
use cardfill::unstable::train::contacts::{Training, retrain_rules};
use clap::Args;

use super::model_output::ModelOutput;
use super::progress::Stages;
use crate::cli::grammar::read_grammar;
use crate::cli::labelled::read_contacts;
use crate::cli::models::parser;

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
        let examples = read_contacts(&self.data)?;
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
                    "cross-validation on the {} examples:\n  {} {}",
                    part.name, part.figures, part.corrections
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
