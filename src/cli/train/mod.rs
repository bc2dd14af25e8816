//! `cardfill train`: makes a model file from labelled examples.

pub mod annotate;
mod contacts;
mod cuts;
pub mod entities;
mod mail;
mod model_output;
pub mod progress;
mod sections;
pub mod tables;

use std::process::ExitCode;

use clap::Subcommand;

#[derive(Subcommand)]
pub enum Task {
    /// The contact parser
    Contacts(contacts::Train),
    /// The line labeller that finds the contacts in a message
    Mail(mail::Train),
    /// The score that chooses where contacts begin and end
    Cuts(cuts::Train),
    /// The line labeller that finds tables
    Tables(tables::Train),
    /// The labeller of headed pages
    Sections(sections::Train),
    /// The entity tagger for Bengali, Hindi, Odia, Telugu and Urdu
    Entities(entities::Train),
    /// The annotator that turns pages into XML for a DTD
    Annotate(annotate::Train),
}

impl Task {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        match self {
            Task::Contacts(task) => task.run(),
            Task::Mail(task) => task.run(),
            Task::Cuts(task) => task.run(),
            Task::Tables(task) => task.run(),
            Task::Sections(task) => task.run(),
            Task::Entities(task) => task.run(),
            Task::Annotate(task) => task.run(),
        }?;
        Ok(ExitCode::SUCCESS)
    }
}
