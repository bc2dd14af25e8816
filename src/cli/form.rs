//! `cardfill [FILE...]`: opens the form.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};
use cardfill::unstable::book::default_path;
use cardfill::unstable::contact::Draft;
use clap::Args;

use crate::tui::{self, Start};

#[derive(Args)]
#[group(skip)]
pub struct Arguments {
    /// Open the form on the contacts in these files; - is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
}

impl Arguments {
    pub fn run(mut self, book: Option<PathBuf>) -> Result<ExitCode> {
        if !tui::has_terminal() {
            eprintln!(
                "cardfill: the form needs a terminal, and there is none. In a script or a pipeline, use `cardfill parse`."
            );
            return Ok(ExitCode::from(2));
        }
        if self.files.is_empty() && !io::stdin().is_terminal() {
            self.files.push("-".into());
        }
        let mut start = Start::default();
        for file in &self.files {
            let text = if file == Path::new("-") {
                io::read_to_string(io::stdin())
            } else {
                std::fs::read_to_string(file)
            };
            let text = text.with_context(|| format!("cannot read {}", file.display()))?;
            start
                .drafts
                .extend(Some(text.trim_end()).filter(|text| !text.is_empty()).map(Draft::new));
        }
        tui::run(&book.map_or_else(default_path, Ok)?, start)
    }
}
