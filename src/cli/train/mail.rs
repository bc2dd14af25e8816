//! `cardfill train mail`.

use std::path::PathBuf;

use anyhow::Result;
use cardfill::unstable::train::mail::train_mail;
use clap::Args;

use super::model_output::ModelOutput;
use super::progress::Stages;
use crate::cli::labelled::read_messages;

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
        let texts = read_messages(&self.data)?;
        self.output.write(|| Ok(train_mail(&texts, self.seed, &Stages::new()).to_bytes()))
    }
}
