//! `cardfill grammar`: helps to edit the contact grammar.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};
use cardfill::unstable::contact::{SHIPPED_GRAMMAR, contact_grammar};
use cardfill::unstable::train::contacts::suggest_rules;
use clap::Subcommand;

use super::labelled::read_contacts;

#[derive(Subcommand)]
pub enum Command {
    /// Print the built-in rule file, to edit and give to `train contacts --grammar`
    Show,
    /// List frequent label patterns that the grammar has no group for
    Suggest {
        /// Labelled contacts
        #[arg(required = true)]
        data: Vec<PathBuf>,
        /// A rule file [default: the built-in grammar]
        #[arg(long, value_name = "PATH")]
        grammar: Option<PathBuf>,
        /// Leave out patterns that fewer examples have
        #[arg(long, default_value_t = 5, value_name = "N")]
        least: usize,
    },
}

impl Command {
    pub fn run(self) -> Result<ExitCode> {
        let mut out = std::io::stdout().lock();
        match self {
            Command::Show => write!(out, "{SHIPPED_GRAMMAR}")?,
            Command::Suggest { data, grammar, least } => {
                let mut suggestions =
                    suggest_rules(&read_grammar(grammar.as_deref())?, &read_contacts(&data)?)?;
                suggestions.retain(|suggestion| suggestion.examples >= least);
                if suggestions.is_empty() {
                    eprintln!(
                        "The grammar has a group for every pattern that {least} or more examples share."
                    );
                }
                for (suggestion, number) in suggestions.iter().zip(1..) {
                    writeln!(
                        out,
                        "# {} examples, now {}\nIdiom{number} = {:?}",
                        suggestion.examples, suggestion.groups, suggestion.pattern
                    )?;
                }
            }
        }
        Ok(ExitCode::SUCCESS)
    }
}

/// The checked source of a rule file, or of the built-in grammar.
pub fn read_grammar(path: Option<&Path>) -> Result<String> {
    let Some(path) = path else { return Ok(SHIPPED_GRAMMAR.into()) };
    let source = std::fs::read_to_string(path)
        .with_context(|| format!("cannot read {} as UTF-8 text", path.display()))?;
    contact_grammar(&source).with_context(|| path.display().to_string())?;
    Ok(source)
}
