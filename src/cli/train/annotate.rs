//! `cardfill train annotate`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use cardfill::unstable::annotate::{Annotator, Dtd, Example, Features, Model};
use cardfill::unstable::input::{Encoding, read_xml};
use clap::Args;

use super::model_output::ModelOutput;
use crate::cli::annotate::{dtd, name_of, page};
use crate::cli::input::tell;

/// More remarks than this on one example are only counted.
const MOST_REMARKS: usize = 5;

#[derive(Args)]
pub struct Examples {
    /// Pages of HTML or plain text, each with its XML beside it: march.html and march.xml
    #[arg(required = true, value_name = "PAGE")]
    pub pages: Vec<PathBuf>,
    /// The DTD that the XML is valid for
    #[arg(long)]
    pub dtd: PathBuf,
    /// The pages' encoding, such as windows-1252 [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,
}

impl Examples {
    pub fn read(&self, dtd: &Dtd) -> Result<Vec<Example>> {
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
        if let Some((name, line)) = dtd.undeclared().next() {
            let file = name_of(&self.examples.dtd);
            tell(&format!("{file}: line {line}: {name} is not declared, so it is never written."));
        }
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
