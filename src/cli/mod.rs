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
mod import;
mod input;
mod labelled;
mod list;
mod models;
mod output;
mod parse;
mod sections;
mod settings;
mod tables;
mod train;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

/// The subcommands that `--help` lists first.
const EVERYDAY: [&str; 5] = ["import", "list", "export", "parse", "settings"];

/// Paste an e-mail signature, check the filled form, correct it, and export it.
///
/// Run cardfill and paste. Press s to save the contact. n goes to a doubtful field: Space says
/// that it is right, d that it is no field, and Enter lists other labels. e exports, q quits and ?
/// lists the keys.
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
    #[arg(long, global = true, env = "CARDFILL_BOOK", value_name = "PATH", hide_env_values = true)]
    book: Option<PathBuf>,
}

#[derive(Subcommand)]
enum Command {
    /// Put the contacts of files into the book, without the form
    Import(import::Arguments),
    /// List or search the contact book
    List(list::Arguments),
    /// Write the contact book as CSV, Excel, vCard or JSON
    Export(export::Arguments),
    /// Parse contact text without the form or the book
    Parse(parse::Arguments),
    /// Show or change the default country, export format and case mending
    Settings(settings::Arguments),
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
    /// Reads the program's arguments, or exits with help or an error of usage.
    pub fn from_command_line() -> Arguments {
        let matches = with_grouped_subcommands(Self::command()).get_matches();
        Self::from_arg_matches(&matches).unwrap_or_else(|error| error.exit())
    }

    pub fn run(self) -> anyhow::Result<ExitCode> {
        if self.command.is_none() && self.review.is_asked_for() {
            return self.review.run(&self.input.files, self.input.encoding, self.book);
        }
        let Some(command) = self.command else { return form::run(&self.input, self.book) };
        match command {
            Command::Parse(arguments) => arguments.run(self.book),
            Command::Export(arguments) => arguments.run(self.book),
            Command::List(arguments) => arguments.run(self.book),
            Command::Import(arguments) => arguments.run(self.book),
            Command::Settings(arguments) => arguments.run(),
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

/// clap has one heading for all subcommands, so they are hidden from it and listed by the template.
fn with_grouped_subcommands(program: clap::Command) -> clap::Command {
    let (header, literal) = (program.get_styles().get_header(), program.get_styles().get_literal());
    let width = program.get_subcommands().map(|it| it.get_name().len()).max().unwrap_or(0);
    let group = |heading: &str, is_everyday: bool| {
        let commands =
            program.get_subcommands().filter(|it| EVERYDAY.contains(&it.get_name()) == is_everyday);
        commands.fold(format!("{header}{heading}:{header:#}\n"), |list, command| {
            let (name, about) = (command.get_name(), command.get_about().unwrap_or_default());
            format!("{list}  {literal}{name:width$}{literal:#}  {about}\n")
        })
    };
    let (everyday, more) = (group("Everyday commands", true), group("More commands", false));
    program
        .help_template(format!("{{about-with-newline}}\n{{usage-heading}} {{usage}}\n\n{everyday}\n{{all-args}}\n\n{more}"))
        .override_usage("cardfill [OPTIONS] [FILE]...\n       cardfill <COMMAND> [--help]")
        .mut_subcommands(|command| command.hide(true))
}
