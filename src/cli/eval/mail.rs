//! `cardfill eval mail`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use cardfill::unstable::eval::mail::measure_mail;
use cardfill::unstable::learn::percent;
use cardfill::unstable::segment::Finder;
use cardfill::unstable::text::printable;
use clap::Args;

use crate::cli::labelled::read_messages;
use crate::cli::models::mail_model;

#[derive(Args)]
pub struct Eval {
    /// Labelled messages or contacts
    #[arg(required = true)]
    data: Vec<PathBuf>,
    /// A model from `cardfill train mail` [default: the shipped one]
    #[arg(long, value_name = "PATH")]
    model: Option<PathBuf>,
    /// List the texts that went wrong, with the contacts found in them
    #[arg(long)]
    errors: bool,
}

impl Eval {
    pub fn run(self) -> Result<()> {
        let texts = read_messages(&self.data)?;
        ensure!(!texts.is_empty(), "there are no examples to measure. Check the files.");
        let finder = Finder { mail: mail_model(self.model.as_deref())?, ..Finder::default() };
        let figures = measure_mail(&texts, &finder)?;
        let mut out = std::io::stdout().lock();
        for (id, drafts) in figures.faults.iter().filter(|_| self.errors) {
            let texts: Vec<&String> = drafts.iter().map(|draft| &draft.text).collect();
            writeln!(out, "{}", printable(&format!("{id} gave {texts:?}")))?;
        }
        if figures.signed > 0 {
            let (signed, message, block) = (figures.signed, figures.message_f1, figures.block_f1);
            let gap = block - message;
            writeln!(
                out,
                "signed={signed} field_f1={message:.2} block_field_f1={block:.2} gap={gap:.2}"
            )?;
        }
        for (group, all, outcome, some) in [
            ("unsigned", figures.unsigned, "with_phone_or_address", figures.false_contacts),
            ("contacts", figures.contacts, "whole", figures.whole_contacts),
        ] {
            if all > 0 {
                let share = percent(some, all);
                writeln!(out, "{group}={all} {outcome}={some} share={share:.2}")?;
            }
        }
        Ok(())
    }
}
