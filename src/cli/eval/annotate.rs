//! `cardfill eval annotate`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};
use cardfill::unstable::annotate::Features;
use cardfill::unstable::eval::annotate::{Tally, compare_methods, measure};
use cardfill::unstable::learn::percent;
use clap::Args;
use serde::Deserialize;

use crate::cli::annotate::{annotator, dtd, name_of};
use crate::cli::train::annotate::Examples;

/// How many folds there are unless a file names them.
const FOLDS: usize = 4;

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
    // Only joint decoding shows doubts.
    let silent = method.ends_with("joint").then(|| format!(" silent_pages={}", tally.silent_pages));
    format!(
        "method={method} pages={} trees={} right_pages={}{} wrong_leaves={} leaves={:.2} wrong_subtrees={} subtrees={:.2}",
        tally.pages,
        tally.trees,
        tally.right_pages,
        silent.unwrap_or_default(),
        tally.leaves - tally.right_leaves,
        percent(tally.right_leaves, tally.leaves),
        tally.subtrees - tally.right_subtrees,
        percent(tally.right_subtrees, tally.subtrees),
    )
}
