//! `cardfill train tables`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use cardfill::unstable::train::tables::TableTraining;
use clap::Args;

use super::model_output::ModelOutput;
use super::progress::Stages;
use crate::cli::labelled::read_table_lines;

#[derive(Args)]
pub struct Train {
    /// Files of LABEL<TAB>line, or folders of such .tsv files
    data: Vec<PathBuf>,
    #[command(flatten)]
    output: ModelOutput,
    #[command(flatten)]
    settings: Settings,
}

#[derive(Args)]
pub struct Settings {
    /// How many invented documents are added in training
    #[arg(long, value_name = "COUNT", default_value_t = TableTraining::default().invented as u16)]
    invented: u16,
    /// The same data and seed give the same model
    #[arg(long, default_value_t = TableTraining::default().seed)]
    seed: u64,
}

impl Settings {
    pub fn training(&self) -> TableTraining {
        TableTraining { invented: self.invented.into(), seed: self.seed }
    }
}

impl Train {
    pub fn run(self) -> Result<()> {
        let data = read_table_lines(&self.data)?;
        ensure!(
            !data.is_empty() || self.settings.invented > 0,
            "there is nothing to train on. Give labelled files, or leave out --invented 0."
        );
        self.output.write(|| Ok(self.settings.training().run(&data, &Stages::new()).to_bytes()))
    }
}
