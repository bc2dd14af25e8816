//! `cardfill eval entities`.

use std::io::Write;

use anyhow::{Context, Result, ensure};
use cardfill::unstable::eval::entities::{Figures, measure};
use clap::Args;

use crate::cli::entities::Choice;
use crate::cli::input::tell;
use crate::cli::train::entities::Data;

#[derive(Args)]
pub struct Eval {
    #[command(flatten)]
    data: Data,
    #[command(flatten)]
    choice: Choice,
}

impl Eval {
    pub fn run(self) -> Result<()> {
        let tagger = self.choice.tagger()?;
        let (mut gold, mut found) = (Vec::new(), Vec::new());
        for (source, file) in self.data.read()? {
            ensure!(
                file.iter().any(|sentence| !sentence.entities.is_empty()),
                "{source} has no entities to measure against. Give a labelled file."
            );
            let tagged = tagger.tag(file.clone()).context(source.clone())?;
            tagged.remarks.iter().for_each(|it| tell(&format!("{source}: {it}")));
            gold.extend(file);
            found.extend(tagged.sentences);
        }
        let Figures { maximal, nested, lexical, nested_lexical, by_tag } = measure(&gold, &found);
        let mut out = std::io::stdout().lock();
        writeln!(out, "{:17} entities precision recall     F1 nested lexical F1", "tag")?;
        for (tag, [whole, by_token]) in by_tag {
            writeln!(
                out,
                "{:4} {:12} {:8} {:9.2} {:6.2} {:6.2} {:17.2}",
                tag.code(),
                tag.caption(),
                whole.gold,
                whole.precision(),
                whole.recall(),
                whole.f1(),
                by_token.f1()
            )?;
        }
        write!(out, "sentences={}", gold.len())?;
        for (name, tally) in [
            ("maximal", maximal),
            ("nested", nested),
            ("lexical", lexical),
            ("nested_lexical", nested_lexical),
        ] {
            let (precision, recall, f1) = (tally.precision(), tally.recall(), tally.f1());
            write!(out, " {name}_precision={precision:.2} {name}_recall={recall:.2}")?;
            write!(out, " {name}_f1={f1:.2}")?;
        }
        Ok(writeln!(out)?)
    }
}
