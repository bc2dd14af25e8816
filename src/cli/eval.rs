//! `cardfill eval`: measures a model on labelled examples.

use std::process::ExitCode;

use clap::Subcommand;

use super::{contacts, mail};

#[derive(Subcommand)]
pub enum Task {
    /// The contact parser
    Contacts(contacts::Eval),
    /// The line labeller that finds the contacts in a message
    Mail(mail::Eval),
}

impl Task {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        match self {
            Task::Contacts(task) => task.run(),
            Task::Mail(task) => task.run(),
        }?;
        Ok(ExitCode::SUCCESS)
    }
}
