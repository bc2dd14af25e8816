//! `cardfill train annotate` and `cardfill eval annotate`.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use cardfill::unstable::annotate::{
    Annotator, Dtd, Example, Features, Model, Tally, compare_methods, measure,
};
use cardfill::unstable::intake::{Encoding, read_xml};
use cardfill::unstable::learn::percent;
use clap::Args;
use serde::Deserialize;

use super::annotate::{annotator, dtd, name_of, page};
use super::input::tell;
use super::model_output::ModelOutput;

const FOLDS: usize = 4;
/// More remarks than this on one example are only counted.
const MOST_REMARKS: usize = 5;

#[derive(Args)]
struct Examples {
    /// Pages of HTML or plain text, each with its XML beside it: march.html and march.xml
    #[arg(required = true, value_name = "PAGE")]
    pages: Vec<PathBuf>,
    /// The DTD that the XML is valid for
    #[arg(long)]
    dtd: PathBuf,
    /// The pages' encoding, such as windows-1252 [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,
}

impl Examples {
    fn read(&self, dtd: &Dtd) -> Result<Vec<Example>> {
        self.pages.iter().map(|path| self.read_one(path, dtd)).collect()
    }

    fn read_one(&self, path: &Path, dtd: &Dtd) -> Result<Example> {
        let beside = path.with_extension("xml");
        let (name, xml_name) = (name_of(path), name_of(&beside));
        ensure!(beside != path, "{name} is not a page. Name the pages: each one's .xml is found.");
        let page = page(path, self.encoding)?;
        ensure!(
            beside.exists(),
            "{name} has no {xml_name} beside it. Write its XML there, or leave the page out."
        );
        let example = read_xml(&beside).and_then(|xml| Example::new(page, &xml, dtd));
        let example = example.context(xml_name.clone())?;
        for remark in example.remarks.iter().take(MOST_REMARKS) {
            tell(&format!("{xml_name}: {remark}"));
        }
        if let Some(more @ 1..) = example.remarks.len().checked_sub(MOST_REMARKS) {
            tell(&format!("{xml_name}: and {more} more like these."));
        }
        Ok(example)
    }
}

#[derive(Args)]
pub struct Train {
    #[command(flatten)]
    examples: Examples,
    #[command(flatten)]
    output: ModelOutput,
}

impl Train {
    pub fn run(self) -> Result<()> {
        let dtd = dtd(&self.examples.dtd)?;
        let examples = self.examples.read(&dtd)?;
        self.output.write(|| {
            let model = Model::train(&Vec::from_iter(&examples), &dtd, Features::All)?;
            let bytes = model.to_bytes();
            // A DTD that no output could be valid for is better told now.
            Annotator::new(dtd, model).context(name_of(&self.examples.dtd))?;
            let leaves: usize = examples.iter().map(|example| example.page.leaves.len()).sum();
            tell(&format!("learnt from {leaves} pieces of text."));
            Ok(bytes)
        })
    }
}

#[derive(Args)]
pub struct Eval {
    #[command(flatten)]
    examples: Examples,
    /// Measure this model [default: cross-validate the methods on the pages]
    #[arg(long, value_name = "PATH")]
    model: Option<PathBuf>,
    /// JSON with the pages of each fold, as {"folds": [["march"], ["april"]]} [default: four, in turn]
    #[arg(long, value_name = "PATH", conflicts_with = "model")]
    folds: Option<PathBuf>,
    /// Learn from each leaf's own text alone, to see what the grammar adds
    #[arg(long, conflicts_with = "model")]
    without_layout: bool,
}

#[derive(Deserialize)]
struct Folds {
    folds: Vec<Vec<String>>,
}

impl Eval {
    pub fn run(self) -> Result<()> {
        let mut out = std::io::stdout().lock();
        if let Some(model) = &self.model {
            let annotator = annotator(&self.examples.dtd, model)?;
            let tally = measure(&annotator, &self.examples.read(annotator.dtd())?)?;
            return Ok(writeln!(out, "{}", summary("joint", tally))?);
        }
        let (dtd, folds) = (dtd(&self.examples.dtd)?, self.folds()?);
        let features = if self.without_layout { Features::Content } else { Features::All };
        for (method, tally) in compare_methods(&self.examples.read(&dtd)?, &folds, &dtd, features)?
        {
            writeln!(out, "{}", summary(method, tally))?;
        }
        Ok(())
    }

    /// The fold of each page.
    fn folds(&self) -> Result<Vec<usize>> {
        let pages = &self.examples.pages;
        let Some(path) = &self.folds else {
            return Ok((0..pages.len()).map(|page| page % FOLDS).collect());
        };
        let read = || anyhow::Ok(serde_json::from_slice::<Folds>(&std::fs::read(path)?)?);
        let Folds { folds } = read().with_context(|| format!("cannot read {}", name_of(path)))?;
        let fold_of = |page: &PathBuf| {
            let stem = page.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            folds.iter().position(|fold| fold.contains(&stem)).with_context(|| {
                format!("{}: no fold has {stem:?}. Add it, or leave the page out.", name_of(path))
            })
        };
        pages.iter().map(fold_of).collect()
    }
}

fn summary(method: &str, tally: Tally) -> String {
    format!(
        "method={method} pages={} trees={} wrong_leaves={} leaves={:.2} wrong_subtrees={} subtrees={:.2}",
        tally.pages,
        tally.trees,
        tally.leaves - tally.right_leaves,
        percent(tally.right_leaves, tally.leaves),
        tally.subtrees - tally.right_subtrees,
        percent(tally.right_subtrees, tally.subtrees),
    )
}
