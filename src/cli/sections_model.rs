//! `cardfill train sections` and `cardfill eval sections`.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::Result;
use cardfill::unstable::intake::Format;
use cardfill::unstable::sections::{
    Document, Mark, Method, Scores, SectionTraining, documents_from_jsonl, find_spans,
};
use cardfill::unstable::text::{printable, slice};
use clap::Args;

use super::input::read_text;
use super::model_output::ModelOutput;
use super::progress::Stages;
use super::sections::Choice;

#[derive(Args)]
pub struct Train {
    /// Labelled pages, as JSON Lines
    #[arg(required = true)]
    data: Vec<PathBuf>,
    #[command(flatten)]
    output: ModelOutput,
    /// Also learn from this many invented contact pages
    #[arg(long, default_value_t = 0, value_name = "COUNT", value_parser = clap::value_parser!(u16).range(..=20_000))]
    pages: u16,
    /// Also learn from this many invented WHOIS records, in labels such as admin.email
    #[arg(long, default_value_t = 0, value_name = "COUNT", value_parser = clap::value_parser!(u16).range(..=20_000))]
    records: u16,
    /// The same data and seed give the same model
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

impl Train {
    pub fn run(self) -> Result<()> {
        let training = SectionTraining {
            pages: self.pages.into(),
            records: self.records.into(),
            seed: self.seed,
            method: Method::FULL,
        };
        let documents = read_all(&self.data)?;
        self.output.write(|| Ok(training.run(&documents, &Stages::new())?.to_bytes()))
    }
}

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
        let (gold, model) = (read_all(&self.data)?, self.model.load()?);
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

fn read_all(paths: &[PathBuf]) -> Result<Vec<Document>> {
    let read = |path: &Path| {
        let file = read_text(path, Some(Format::Jsonl), None)?;

        anyhow::Ok(documents_from_jsonl(&file.name, &file.text)?)
    };
    Ok(paths.iter().map(|path| read(path)).collect::<Result<Vec<_>>>()?.concat())
}
