//! `cardfill eval pages`.

use std::collections::BTreeSet;
use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use cardfill::unstable::ParallelMap;
use cardfill::unstable::eval::pages::{GoldPage, PageResult, page_figures};
use cardfill::unstable::sections::SectionModel;
use cardfill::unstable::text::printable;
use clap::Args;

use crate::cli::labelled::read_gold;
use crate::cli::models::finder;

#[derive(Args)]
pub struct Eval {
    /// Files that list whole pages and their contacts
    #[arg(required = true)]
    data: Vec<PathBuf>,
    /// Read each page as the text that a browser copies, and count only the details that it shows
    #[arg(long)]
    copied: bool,
    /// A model from `cardfill train cuts` [default: the shipped one]
    #[arg(long, value_name = "PATH")]
    model: Option<PathBuf>,
    /// Measure the owners that `cardfill sections` finds. --model is then from `train sections`
    #[arg(long, conflicts_with = "copied")]
    owners: bool,
    /// List the contacts that were missed or wrong
    #[arg(long)]
    errors: bool,
}

impl Eval {
    pub fn run(self) -> Result<()> {
        let (pages, model) = (read_gold(&self.data)?, self.model.as_deref());
        ensure!(!pages.is_empty(), "there are no pages to measure. Check the files.");
        let results = if self.owners {
            let shipped = || Ok(SectionModel::shipped().clone());
            let model = model.map_or_else(shipped, SectionModel::from_file)?;
            pages.iter().par_map(|page| page.measure_owners(&model))
        } else {
            let finder = finder(model)?;
            pages.iter().par_map(|page| page.measure(&finder, self.copied))
        };
        let results: Vec<PageResult> = results.collect::<cardfill::Result<_>>()?;
        report(
            &pages,
            &results.iter().collect::<Vec<_>>(),
            self.errors,
            &mut std::io::stdout().lock(),
        )
    }
}

/// Prints the figures of each kind of page, and then of all.
pub fn report(
    pages: &[GoldPage],
    results: &[&PageResult],
    errors: bool,
    out: &mut impl Write,
) -> Result<()> {
    for (page, result) in pages.iter().zip(results).filter(|it| errors && !it.1.is_right()) {
        writeln!(
            out,
            "{}",
            printable(&format!("{} ({}): {} right", page.file.display(), page.kind, result.right))
        )?;
        for (fault, contacts) in [("missed", &result.missed), ("wrong", &result.wrong)] {
            contacts
                .iter()
                .try_for_each(|it| writeln!(out, "  {fault:6} {}", printable(&it.to_string())))?;
        }
    }
    for kind in pages.iter().map(|page| &page.kind).collect::<BTreeSet<_>>() {
        let own: Vec<_> =
            pages.iter().zip(results).filter(|it| it.0.kind == *kind).map(|it| *it.1).collect();
        writeln!(out, "{:10} {}", printable(kind), page_figures(&own))?;
    }
    Ok(writeln!(out, "{}", page_figures(results))?)
}
