//! The command line. Each subcommand has a file with its arguments and a `run` function.

mod contacts;
mod eval;
mod grammar;
mod parse;
mod progress;
mod train;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Paste an e-mail signature, check the filled form, correct it, and export it.
#[derive(Parser)]
#[command(name = "cardfill", version)]
pub struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// The contact book [default: in your data folder]
    #[arg(long, global = true, env = "CARDFILL_BOOK", value_name = "PATH")]
    book: Option<PathBuf>,
}

#[derive(Subcommand)]
enum Command {
    /// Parse contact text without the form
    Parse(parse::Arguments),
    /// Train a model on labelled examples
    #[command(subcommand)]
    Train(train::Task),
    /// Measure a model on labelled examples
    #[command(subcommand)]
    Eval(eval::Task),
    /// Show the contact grammar, or find rules that it lacks
    #[command(subcommand)]
    Grammar(grammar::Command),
}

impl Arguments {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        match self.command {
            Command::Parse(arguments) => arguments.run(),
            Command::Train(task) => task.run(),
            Command::Eval(task) => task.run(),
            Command::Grammar(command) => command.run(),
        }
    }
}
