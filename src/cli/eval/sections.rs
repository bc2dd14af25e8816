//! `cardfill eval sections`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use cardfill::unstable::eval::sections::{Scores, find_spans};
use cardfill::unstable::sections::Mark;
use cardfill::unstable::text::{printable, slice};
use clap::Args;

use crate::cli::labelled::read_pages;
use crate::cli::sections::Choice;

#[derive(Args)]
pub struct Eval {
    /// Labelled pages, as JSON Lines
    #[arg(required = true)]
    data: Vec<PathBuf>,
    #[command(flatten)]
    model: Choice,
    /// List the spans that were missed or wrongly found
    #[arg(long)]
    errors: bool,
}

impl Eval {
    pub fn run(self) -> Result<()> {
        let (gold, model) = (read_pages(&self.data)?, self.model.load()?);
        let (mut out, mut scores) = (std::io::stdout().lock(), Scores::default());
        for (page, found) in gold.iter().zip(find_spans(&model, &gold)?) {
            scores.add_page(&page.spans, &found);
            for (fault, spans, others) in
                [("missed", &page.spans, &found), ("wrong", &found, &page.spans)]
            {
                for Mark { start, end, label } in
                    spans.iter().filter(|span| self.errors && !others.contains(span))
                {
                    let line = format!(
                        "{} {fault} {label} {:?}",
                        page.id,
                        slice(&page.text, *start, *end)
                    );
                    writeln!(out, "{}", printable(&line))?;
                }
            }
        }
        for (label, counts) in &scores.by_label {
            let (f1, gold) = (counts.f1(), counts.gold);
            writeln!(out, "{:28} F1 {f1:6.2} of {gold}", printable(label))?;
        }
        let all = scores.all;
        writeln!(
            out,
            "pages={} spans={} precision={:.2} recall={:.2} f1={:.2} macro_f1={:.2}",
            gold.len(),
            all.gold,
            all.precision(),
            all.recall(),
            all.f1(),
            scores.macro_f1()
        )?;
        Ok(())
    }
}
