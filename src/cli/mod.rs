//! The command line. Each subcommand has a file with its arguments and a `run` function.

mod annotate;
mod book;
mod completions;
mod destination;
mod entities;
mod eval;
mod export;
mod forget;
mod form;
mod grammar;
mod input;
mod labelled;
mod list;
mod models;
mod output;
mod parse;
mod sections;
mod tables;
mod train;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

/// Paste an e-mail signature, check the filled form, correct it, and export it.
///
/// Run cardfill and paste. Press s to save the contact, or n, Enter, Enter to mend a doubtful
/// field first. e exports CSV, q quits and ? lists the keys.
#[derive(Parser)]
#[command(name = "cardfill", version)]
pub struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    input: input::Input,
    #[command(flatten)]
    review: annotate::Review,
    /// The contact book [default: in your data folder]
    #[arg(long, global = true, env = "CARDFILL_BOOK", value_name = "PATH")]
    book: Option<PathBuf>,
}

#[derive(Subcommand)]
enum Command {
    /// Parse contact text without the form
    Parse(parse::Arguments),
    /// Write the contact book as CSV, vCard or JSON
    Export(export::Arguments),
    /// List or search the contact book
    List(list::Arguments),
    /// Forget what your corrections have taught the parser; the contacts stay
    Forget,
    /// Write the tables of a text as CSV or JSON, each cell with its headers
    Tables(tables::Arguments),
    /// Print each owner of a headed page with its fields
    Sections(sections::Arguments),
    /// Find people, places and more in Bengali, Hindi, Odia, Telugu or Urdu text
    Entities(entities::Arguments),
    /// Turn a page into XML that is valid for a DTD
    Annotate(annotate::Arguments),
    /// Train a model on labelled examples
    #[command(subcommand)]
    Train(train::Task),
    /// Measure a model on labelled examples
    #[command(subcommand)]
    Eval(eval::Task),
    /// Show the contact grammar, or find rules that it lacks
    #[command(subcommand)]
    Grammar(grammar::Command),
    /// Print a script that completes cardfill's arguments in a shell
    Completions(completions::Arguments),
    /// Print the manual page, in roff
    Man,
}

impl Arguments {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        if self.command.is_none() && self.review.is_asked_for() {
            return self.review.run(&self.input.files, self.input.encoding);
        }
        let Some(command) = self.command else { return form::run(&self.input, self.book) };
        match command {
            Command::Parse(arguments) => arguments.run(self.book),
            Command::Export(arguments) => arguments.run(self.book),
            Command::List(arguments) => arguments.run(self.book),
            Command::Forget => forget::run(self.book),
            Command::Tables(arguments) => arguments.run(),
            Command::Sections(arguments) => arguments.run(),
            Command::Entities(arguments) => arguments.run(),
            Command::Annotate(arguments) => arguments.run(),
            Command::Train(task) => task.run(),
            Command::Eval(task) => task.run(),
            Command::Grammar(command) => command.run(),
            Command::Completions(arguments) => arguments.run(Self::command()),
            Command::Man => completions::man(Self::command()),
        }
    }
}
