//! `cardfill train entities` and `cardfill eval entities`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use cardfill::unstable::entities::{
    Figures, Language, Letters, Sentence, iterations, measure, read_corpus, train,
};
use cardfill::unstable::intake::{Encoding, Format};
use cardfill::unstable::learn::Progress;
use clap::Args;

use super::entities::Choice;
use super::input::{read_file, tell};
use super::model_output::ModelOutput;
use super::progress::Stages;

#[derive(Args)]
struct Data {
    /// Labelled sentences, in JSON Lines or Shakti Standard Format
    #[arg(required = true)]
    data: Vec<PathBuf>,
    /// The files' encoding, such as windows-1256 [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,
}

impl Data {
    /// What to call each file, and its sentences.
    fn read(&self) -> Result<Vec<(String, Vec<Sentence>)>> {
        let read = |path: &PathBuf| {
            let file = read_file(path, Some(Format::Text), self.encoding)?;
            let sentences = read_corpus(&file.name, &file.text)?;
            Ok((file.name, sentences))
        };
        self.data.iter().map(read).collect()
    }
}

#[derive(Args)]
pub struct Train {
    #[command(flatten)]
    data: Data,
    #[command(flatten)]
    output: ModelOutput,
    /// The language: bn, hi, or, te or ur [default: told from the script]
    #[arg(long, value_name = "CODE")]
    lang: Option<Language>,
}

impl Train {
    pub fn run(self) -> Result<()> {
        let (mut sentences, mut language) = (Vec::new(), self.lang);
        for (source, file) in self.data.read()? {
            if self.lang.is_none() {
                let letters = Letters::of_sentences(&file);
                let own = letters.main_language().context(source.clone())?;
                let first = *language.get_or_insert(own);
                ensure!(
                    own == first,
                    "{source} is in {own}, but the files before it are in {first}. Train a model for each language."
                );
            }
            sentences.extend(file);
        }
        let language = language.context("there is no training file")?;
        self.output.write(|| {
            let stages = Stages::new();
            stages.begin(&format!("{language} entities"), iterations(&sentences));
            Ok(train(&sentences, language, || stages.advance())?.to_bytes())
        })
    }
}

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
