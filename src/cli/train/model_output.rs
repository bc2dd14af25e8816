//! The `-o MODEL` that every `cardfill train` task has.

use std::fs::File;
use std::io::Read;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use cardfill::unstable::export::{Overwrite, Sink, write_file};
use cardfill::unstable::learn::MODEL_MAGIC;
use clap::Args;

use crate::cli::input::tell;

#[derive(Args)]
pub struct ModelOutput {
    /// Where to write the model; an earlier model there is replaced
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,
}

impl ModelOutput {
    /// Writes the bytes that `train` gives. A path that will not do is reported before the wait.
    pub fn write(&self, train: impl FnOnce() -> Result<Vec<u8>>) -> Result<()> {
        let name = self.output.display();
        if self.output.is_file() {
            let mut start = Vec::new();
            let file = File::open(&self.output);
            file.and_then(|file| file.take(MODEL_MAGIC.len() as u64).read_to_end(&mut start))?;
            ensure!(
                start.is_empty() || start == MODEL_MAGIC,
                "{name} exists and is not a model, so it was left alone. Choose another name."
            );
        }
        // A trial opening, but not of a pipe or a device, whose reader would see it end.
        if self.output.is_file() || self.output.is_dir() || !self.output.exists() {
            Sink::file(&self.output, Overwrite::Yes)?;
        }
        write_file(&self.output, Overwrite::Yes, &train()?)?;
        tell(&format!("wrote {name}."));
        Ok(())
    }
}
