//! `cardfill train entities`.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use cardfill::unstable::entities::{Language, Letters, Sentence, read_corpus};
use cardfill::unstable::input::{Encoding, Format};
use cardfill::unstable::learn::Progress;
use cardfill::unstable::train::entities::{epochs, train};
use clap::Args;

use super::model_output::ModelOutput;
use super::progress::Stages;
use crate::cli::input::read_file;

#[derive(Args)]
pub struct Data {
    /// Labelled sentences, in JSON Lines or Shakti Standard Format
    #[arg(required = true)]
    data: Vec<PathBuf>,
    /// The files' encoding, such as windows-1256 [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,
}

impl Data {
    /// What to call each file, and its sentences.
    pub fn read(&self) -> Result<Vec<(String, Vec<Sentence>)>> {
        let read = |path: &PathBuf| {
            let file = read_file(path, Some(Format::Text), self.encoding)?;
            let sentences = read_corpus(&file.name, &file.text)?;
            Ok((file.name, sentences))
        };
        self.data.iter().map(read).collect()
    }
}

#[derive(Args)]
pub struct Train {
    #[command(flatten)]
    data: Data,
    #[command(flatten)]
    output: ModelOutput,
    /// The language: bn, hi, or, te or ur [default: told from the script]
    #[arg(long, value_name = "CODE")]
    lang: Option<Language>,
}

impl Train {
    pub fn run(self) -> Result<()> {
        let (mut sentences, mut language) = (Vec::new(), self.lang);
        for (source, file) in self.data.read()? {
            if self.lang.is_none() {
                let letters = Letters::of_sentences(&file);
                let own = letters.main_language().context(source.clone())?;
                let first = *language.get_or_insert(own);
                ensure!(
                    own == first,
                    "{source} is in {own}, but the files before it are in {first}. Train a model for each language."
                );
            }
            sentences.extend(file);
        }
        let language = language.context("there is no training file")?;
        self.output.write(|| {
            let stages = Stages::new();
            stages.begin(&format!("{language} entities"), epochs(&sentences));
            Ok(train(&sentences, language, || stages.advance())?.to_bytes())
        })
    }
}
