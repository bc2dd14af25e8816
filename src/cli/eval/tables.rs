//! `cardfill eval tables`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use cardfill::unstable::eval::tables::{Baseline, Confusion};
use cardfill::unstable::tables::LineLabel;
use cardfill::unstable::text::printable;
use clap::Args;

use crate::cli::labelled::read_table_lines;
use crate::cli::models::table_model;
use crate::cli::train::progress::Stages;
use crate::cli::train::tables::Settings;

#[derive(Args)]
pub struct Eval {
    /// Files of LABEL<TAB>line, or folders of such .tsv files
    #[arg(required = true)]
    data: Vec<PathBuf>,
    /// A model from `cardfill train tables` [default: the shipped one]
    #[arg(long, value_name = "PATH")]
    model: Option<PathBuf>,
    /// Cross-validate instead: train on all but one of this many runs of files, in turn
    #[arg(long, value_name = "COUNT", conflicts_with = "model", value_parser = clap::value_parser!(u8).range(2..))]
    folds: Option<u8>,
    #[command(flatten)]
    settings: Settings,
    /// Also score the paper's four models, trained on these files
    #[arg(long, value_name = "TRAIN", conflicts_with = "folds")]
    compare: Vec<PathBuf>,
    /// List the lines that went wrong, with the true label and the one found
    #[arg(long)]
    errors: bool,
}

impl Eval {
    pub fn run(self) -> Result<()> {
        let data = read_table_lines(&self.data)?;
        ensure!(!data.is_empty(), "there are no lines to measure. Check the files.");

        let found = match self.folds.map(usize::from) {
            Some(folds) => {
                ensure!(folds <= data.len(), "there are fewer files than folds. Lower --folds.");
                self.settings.training().cross_validate(&data, folds, &Stages::new())
            }
            None => {
                let model = table_model(self.model.as_deref())?;
                data.iter().map(|text| model.label(&text.texts())).collect()
            }
        };
        let (mut out, mut all) = (std::io::stdout().lock(), Confusion::default());
        for (text, found) in data.iter().zip(&found) {
            all.add(&text.labels(), found);
            for (at, ((truth, line), found)) in text.lines.iter().zip(found).enumerate() {
                if self.errors && truth != found {
                    writeln!(
                        out,
                        "{}",
                        printable(&format!("{}:{} {truth} {found} {line}", text.name, at + 1))
                    )?;
                }
            }
        }
        writeln!(out, "{:16}{:>7}{:>8}{:>11}", "label", "lines", "recall", "precision")?;
        for label in LineLabel::all() {
            let (lines, own) =
                (all.count(|truth, _| truth == label), all.retrieval(|it| it == label));
            writeln!(out, "{label:16}{lines:7}{:8.1}{:11.1}", own.recall(), own.precision())?;
        }
        if !self.compare.is_empty() {
            let train = read_table_lines(&self.compare)?;
            writeln!(out, "\n{:16}{:>10}{:>13}", "model", "accuracy", "location F1")?;
            for (baseline, name) in Baseline::ALL {
                let own = baseline.assess(&train, &data);
                writeln!(
                    out,
                    "{name:16}{:10.1}{:13.1}",
                    own.accuracy(),
                    own.retrieval(LineLabel::is_table).f1()
                )?;
            }
        }
        let location = all.retrieval(LineLabel::is_table);
        writeln!(
            out,
            "lines={} accuracy={:.2} location_precision={:.2} location_recall={:.2} location_f1={:.2}",
            all.count(|_, _| true),
            all.accuracy(),
            location.precision(),
            location.recall(),
            location.f1()
        )?;
        Ok(())
    }
}
