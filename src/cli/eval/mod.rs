//! `cardfill eval`: measures a model on labelled examples.

mod annotate;
mod contacts;
mod entities;
pub mod lists;
mod mail;
pub mod pages;
mod sections;
mod tables;

use std::process::ExitCode;

use clap::Subcommand;

#[derive(Subcommand)]
pub enum Task {
    /// The contact parser
    Contacts(contacts::Eval),
    /// The line labeller that finds the contacts in a message
    Mail(mail::Eval),
    /// The contacts found on whole pages
    Pages(pages::Eval),
    /// The contacts found when several are pasted at once
    Lists(lists::Eval),
    /// The line labeller that finds tables
    Tables(tables::Eval),
    /// The labeller of headed pages
    Sections(sections::Eval),
    /// The entity tagger for Bengali, Hindi, Odia, Telugu and Urdu
    Entities(entities::Eval),
    /// The annotator that turns pages into XML for a DTD
    Annotate(annotate::Eval),
}

impl Task {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        match self {
            Task::Contacts(task) => task.run(),
            Task::Mail(task) => task.run(),
            Task::Pages(task) => task.run(),
            Task::Lists(task) => task.run(),
            Task::Tables(task) => task.run(),
            Task::Sections(task) => task.run(),
            Task::Entities(task) => task.run(),
            Task::Annotate(task) => task.run(),
        }?;
        Ok(ExitCode::SUCCESS)
    }
}
