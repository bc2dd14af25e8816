//! `cardfill train tables` and `cardfill eval tables`.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use cardfill::unstable::intake::{Format, Source};
use cardfill::unstable::tables::{
    Confusion, LabelledLines, LineLabel, Rival, TableModel, TableTraining,
};
use cardfill::unstable::text::printable;
use clap::Args;

use super::input::read_file;
use super::model_output::ModelOutput;
use super::progress::Stages;

#[derive(Args)]
pub struct Train {
    /// Files of LABEL<TAB>line, or folders of such .tsv files
    data: Vec<PathBuf>,
    #[command(flatten)]
    output: ModelOutput,
    #[command(flatten)]
    settings: Settings,
}

#[derive(Args)]
struct Settings {
    /// How many invented documents are added in training
    #[arg(long, value_name = "COUNT", default_value_t = TableTraining::default().invented as u16)]
    invented: u16,
    /// The same data and seed give the same model
    #[arg(long, default_value_t = TableTraining::default().seed)]
    seed: u64,
}

impl Settings {
    fn training(&self) -> TableTraining {
        TableTraining { invented: self.invented.into(), seed: self.seed }
    }
}

impl Train {
    pub fn run(self) -> Result<()> {
        let data = read_all(&self.data)?;
        ensure!(
            !data.is_empty() || self.settings.invented > 0,
            "there is nothing to train on. Give labelled files, or leave out --invented 0."
        );
        self.output.write(|| Ok(self.settings.training().run(&data, &Stages::new()).to_bytes()))
    }
}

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
        let data = read_all(&self.data)?;
        ensure!(!data.is_empty(), "there are no lines to measure. Check the files.");

        let found = match self.folds.map(usize::from) {
            Some(folds) => {
                ensure!(folds <= data.len(), "there are fewer files than folds. Lower --folds.");
                self.settings.training().cross_validate(&data, folds, &Stages::new())
            }
            None => {
                let model = model(self.model.as_deref())?;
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
            let train = read_all(&self.compare)?;
            writeln!(out, "\n{:16}{:>10}{:>13}", "model", "accuracy", "location F1")?;
            for (rival, name) in Rival::ALL {
                let own = rival.assess(&train, &data);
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

/// The line labeller of a model file, or the shipped one.
pub fn model(path: Option<&Path>) -> Result<TableModel> {
    Ok(path.map_or_else(|| Ok(TableModel::shipped().clone()), TableModel::from_file)?)
}

/// The texts that have lines, those of a folder in the order of their names.
fn read_all(paths: &[PathBuf]) -> Result<Vec<LabelledLines>> {
    let mut texts = Vec::new();
    for path in paths {
        let mut files = vec![path.clone()];
        if let Ok(entries) = path.read_dir() {
            files = entries.flatten().map(|entry| entry.path()).collect();
            files.retain(|file| file.extension().is_some_and(|ending| ending == "tsv"));
            files.sort();
            ensure!(
                !files.is_empty(),
                "{} holds no .tsv file. Give the folder with the labelled files.",
                path.display()
            );
        }
        for file in files {
            let file = read_file(&file, Some(Format::Text), None)?;
            texts.push(LabelledLines::parse(
                &file.name,
                &Source::of(&file, Some(Format::Text))?.text,
            )?);
        }
    }
    texts.retain(|text| !text.lines.is_empty());
    Ok(texts)
}
