//! `cardfill train mail` and `cardfill eval mail`.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use cardfill::Parser;
use cardfill::unstable::intake::mail::{LabelledText, MailModel, read_labelled, train_mail};
use cardfill::unstable::intake::{Finder, measure_mail};
use cardfill::unstable::learn::percent;
use cardfill::unstable::text::printable;
use clap::Args;

use super::model_output::ModelOutput;
use super::progress::Stages;

#[derive(Args)]
pub struct Train {
    /// Labelled messages and contacts, to add to the examples that are built in
    data: Vec<PathBuf>,
    #[command(flatten)]
    output: ModelOutput,
    /// The same data and seed give the same model
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

impl Train {
    pub fn run(self) -> Result<()> {
        let texts = read_all(&self.data)?;
        self.output.write(|| Ok(train_mail(&texts, self.seed, &Stages::new()).to_bytes()))
    }
}

#[derive(Args)]
pub struct Eval {
    /// Labelled messages or contacts
    #[arg(required = true)]
    data: Vec<PathBuf>,
    /// A model from `cardfill train mail` [default: the shipped one]
    #[arg(long, value_name = "PATH")]
    model: Option<PathBuf>,
    /// List the texts that went wrong, with the contacts found in them
    #[arg(long)]
    errors: bool,
}

impl Eval {
    pub fn run(self) -> Result<()> {
        let texts = read_all(&self.data)?;
        ensure!(!texts.is_empty(), "there are no examples to measure. Check the files.");
        let finder = Finder { mail: model(self.model.as_deref())?, parser: Parser::new() };
        let figures = measure_mail(&texts, &finder)?;
        let mut out = std::io::stdout().lock();
        for (id, drafts) in figures.faults.iter().filter(|_| self.errors) {
            let texts: Vec<&String> = drafts.iter().map(|draft| &draft.text).collect();
            writeln!(out, "{}", printable(&format!("{id} gave {texts:?}")))?;
        }
        if figures.signed > 0 {
            let (signed, message, block) = (figures.signed, figures.message_f1, figures.block_f1);
            let gap = block - message;
            writeln!(
                out,
                "signed={signed} field_f1={message:.2} block_field_f1={block:.2} gap={gap:.2}"
            )?;
        }
        for (group, all, outcome, some) in [
            ("unsigned", figures.unsigned, "with_phone_or_address", figures.false_contacts),
            ("contacts", figures.contacts, "whole", figures.whole_contacts),
        ] {
            if all > 0 {
                let share = percent(some, all);
                writeln!(out, "{group}={all} {outcome}={some} share={share:.2}")?;
            }
        }
        Ok(())
    }
}

/// The line labeller of a model file, or the shipped one.
pub fn model(path: Option<&Path>) -> Result<MailModel> {
    Ok(path.map_or_else(|| Ok(MailModel::shipped()), MailModel::from_file)?)
}

fn read_all(paths: &[PathBuf]) -> Result<Vec<LabelledText>> {
    let files = paths.iter().map(|path| read_labelled(path));
    Ok(files.collect::<cardfill::Result<Vec<_>>>()?.concat())
}
