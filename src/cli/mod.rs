//! The command line. Each subcommand has a file with its arguments and a `run` function.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

/// Paste an e-mail signature, check the filled form, correct it, and export it.
#[derive(Parser)]
#[command(name = "cardfill", version)]
pub struct Arguments {
    /// The contact book [default: in your data folder]
    #[arg(long, global = true, env = "CARDFILL_BOOK", value_name = "PATH")]
    book: Option<PathBuf>,
}

impl Arguments {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        Ok(ExitCode::SUCCESS)
    }
}
