//! `-o PATH` and `--force`, for every subcommand that writes a result.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use cardfill::unstable::export::{Overwrite, Sink};
use clap::Args;

#[derive(Args)]
pub struct Destination {
    /// Write to this file [default: standard output]
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
    /// Replace a file that exists
    #[arg(long)]
    force: bool,
}

impl Destination {
    /// The file or folder to write, unless it is standard output.
    pub fn path(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| path.as_os_str() != "-")
    }

    pub fn overwrite(&self) -> Overwrite {
        if self.force { Overwrite::Yes } else { Overwrite::No }
    }

    /// Standard output, or a file that appears at [`Sink::finish`].
    pub fn sink(&self) -> Result<Sink> {
        match self.path() {
            Some(path) => Sink::file(path, self.overwrite()).map_err(with_advice),
            None => Ok(Sink::stream(io::stdout())),
        }
    }
}

/// Adds how to consent, if the error is that a file is in the way.
pub fn with_advice(error: io::Error) -> anyhow::Error {
    match error.kind() {
        ErrorKind::AlreadyExists => anyhow!("{error}. Choose another name, or add --force."),
        _ => error.into(),
    }
}
