//! `cardfill train cuts`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use cardfill::unstable::train::cuts::{CutData, CutTraining};
use clap::Args;

use super::model_output::ModelOutput;
use super::progress::Stages;
use crate::cli::eval::{lists, pages};
use crate::cli::labelled::{read_gold, read_messages};

#[derive(Args)]
pub struct Train {
    /// Labelled messages and contacts, to add to the examples that are built in
    data: Vec<PathBuf>,
    /// A file that lists whole pages and their contacts
    #[arg(long, value_name = "FILE")]
    pages: Vec<PathBuf>,
    #[command(flatten)]
    output: ModelOutput,
    /// First print the figures of pages and lists in cross-validation
    #[arg(long)]
    cross_validate: bool,
    /// With them, list what went wrong
    #[arg(long, requires = "cross_validate")]
    errors: bool,
    /// The same data and seed give the same model
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

impl Train {
    pub fn run(self) -> Result<()> {
        let data = CutData { pages: read_gold(&self.pages)?, texts: read_messages(&self.data)? };
        self.output.write(|| {
            let stages = Stages::new();
            let training = CutTraining::new(&data, self.seed, &stages)?;
            if self.cross_validate {
                let (found, mut out) =
                    (training.cross_validate(&stages)?, std::io::stdout().lock());
                for (form, name) in ["pages as they are", "pages as copied text"].iter().enumerate()
                {
                    writeln!(out, "{name}:")?;
                    let results: Vec<_> = found.pages.iter().map(|forms| &forms[form]).collect();
                    pages::report(&data.pages, &results, self.errors, &mut out)?;
                }
                lists::report(&found.lists, self.errors, &mut out)?;
            }
            Ok(training.train(&stages).to_bytes())
        })
    }
}
