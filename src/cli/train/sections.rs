//! `cardfill train sections`.

use std::path::PathBuf;

use anyhow::Result;
use cardfill::unstable::sections::Method;
use cardfill::unstable::train::sections::SectionTraining;
use clap::Args;

use super::model_output::ModelOutput;
use super::progress::Stages;
use crate::cli::labelled::{read_gold, read_pages};

#[derive(Args)]
pub struct Train {
    /// Labelled pages, as JSON Lines
    #[arg(required = true)]
    data: Vec<PathBuf>,
    #[command(flatten)]
    output: ModelOutput,
    /// Also learn from this many invented contact pages
    #[arg(long, default_value_t = 0, value_name = "COUNT", value_parser = clap::value_parser!(u16).range(..=20_000))]
    pages: u16,
    /// With them, learn from the real pages that this file lists with their contacts
    #[arg(long, value_name = "FILE", requires = "pages")]
    real_pages: Vec<PathBuf>,
    /// Also learn from this many invented WHOIS records, in labels such as admin.email
    #[arg(long, default_value_t = 0, value_name = "COUNT", value_parser = clap::value_parser!(u16).range(..=20_000))]
    records: u16,
    /// The same data and seed give the same model
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

impl Train {
    pub fn run(self) -> Result<()> {
        let training = SectionTraining {
            pages: self.pages.into(),
            real_pages: &read_gold(&self.real_pages)?,
            records: self.records.into(),
            seed: self.seed,
            method: Method::FULL,
        };
        let documents = read_pages(&self.data)?;
        self.output.write(|| Ok(training.run(&documents, &Stages::new())?.to_bytes()))
    }
}
