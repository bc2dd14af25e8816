//! `cardfill sections`, `cardfill train sections` and `cardfill eval sections`.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use cardfill::unstable::export::{Overwrite, Sink};
use cardfill::unstable::intake::{Encoding, Event, Format, Intake, TextFile};
use cardfill::unstable::sections::{
    Document, Mark, Method, Owner, Scores, SectionModel, SectionTraining, documents_from_jsonl,
    find_spans,
};
use cardfill::unstable::text::{printable, slice, tidy};
use clap::{Args, ValueEnum};
use serde_json::json;

use super::input::tell;
use super::progress::Stages;

#[derive(Clone, Copy, ValueEnum)]
enum From {
    /// Tell by the file's name and its start
    Auto,
    /// A page as plain text or Markdown
    Text,
    /// A web page
    Html,
    /// A line of JSON with "text" for each page, answered with its "spans"
    Jsonl,
}

#[derive(Args)]
struct Choice {
    /// A model from `cardfill train sections` [default: the shipped one]
    #[arg(long, value_name = "PATH")]
    model: Option<PathBuf>,
}

impl Choice {
    fn load(&self) -> cardfill::Result<SectionModel> {
        self.model
            .as_deref()
            .map_or_else(|| Ok(SectionModel::shipped().clone()), SectionModel::from_file)
    }
}

#[derive(Args)]
pub struct Arguments {
    /// A contact page or a WHOIS record [default: standard input]
    #[arg(default_value = "-", hide_default_value = true)]
    file: PathBuf,
    /// What the input is
    #[arg(long, value_enum, default_value = "auto", value_name = "KIND")]
    from: From,
    /// The input's encoding, such as windows-1252 [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,
    #[command(flatten)]
    model: Choice,
}

impl Arguments {
    pub fn run(self) -> Result<ExitCode> {
        let model = self.model.load()?;
        let lines =
            Intake { format: Some(Format::Jsonl), encoding: self.encoding, ..Intake::default() };
        let format = match self.from {
            From::Auto => None,
            From::Text => Some(Format::Text),
            From::Html => Some(Format::Html),
            From::Jsonl => return answer(&model, lines.read(&[self.file]).flatten()),
        };
        let file = TextFile::read(&self.file, format, self.encoding)?;
        ensure!(
            file.format != Format::Jsonl,
            "{}: this is JSON Lines. Add --from jsonl to have each line answered with its spans.",
            file.name
        );
        file.doubt.as_deref().inspect(|doubt| tell(doubt));
        let page = file.page().context(file.name.clone())?;
        let owners = model.label(&page).context(file.name.clone())?.owners();
        if owners.is_empty() {
            tell(&format!(
                "{}: no field was found. For a signature or a message, use `cardfill parse`.",
                file.name
            ));
        }
        let blocks: Vec<String> = owners.iter().map(describe).collect();
        std::io::stdout().write_all(printable(&blocks.join("\n")).as_bytes())?;
        Ok(ExitCode::SUCCESS)
    }
}

/// An owner's headings, and a line for each of its values.
fn describe(owner: &Owner) -> String {
    let mut block =
        if owner.headings.is_empty() { "(no heading)".into() } else { owner.headings.join(" > ") };
    if !(owner.role.is_empty() || owner.is_page() || owner.is_section()) {
        block += &format!(" [{}]", owner.role);
    }
    let own = owner.values.iter().map(|value| (value, ""));
    let values = own.chain(owner.inherited.iter().map(|value| (value, "  (inherited)")));
    let width = values.clone().map(|(value, _)| value.field.len()).fold(12, usize::max);
    for (value, note) in values {
        block += &format!("\n  {:width$}  {}{note}", value.field, tidy(value.text));
    }
    block + "\n"
}

/// Answers each line of JSON with one line, even when it fails, so that the two stay in step.
fn answer(model: &SectionModel, events: impl Iterator<Item = Event>) -> Result<ExitCode> {
    let (mut out, mut status) = (std::io::stdout().lock(), ExitCode::SUCCESS);
    for event in events {
        let (id, place, cause) = match event {
            Event::Contact(found) => match model.label(&found.draft.text) {
                Ok(labelled) => {
                    let (id, text) =
                        (found.id.clone().unwrap_or_default(), found.draft.text.clone());
                    writeln!(
                        out,
                        "{}",
                        serde_json::to_string(&Document { id, text, spans: labelled.spans() })?
                    )?;
                    continue;
                }
                Err(cause) => (found.id, found.place, cause),
            },
            Event::Failure(failure) => (failure.id, failure.place, failure.cause),
            Event::Remark(remark) => {
                tell(&remark);
                continue;
            }
        };
        tell(&format!("{place}: {cause}"));
        status = ExitCode::FAILURE;
        if let Some(id) = id {
            writeln!(out, "{}", json!({ "id": id, "error": cause.to_string() }))?;
        }
    }
    Ok(status)
}

#[derive(Args)]
pub struct Train {
    /// Labelled pages, as JSON Lines
    #[arg(required = true)]
    data: Vec<PathBuf>,
    /// Where to write the model
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,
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
        let mut file = Sink::file(&self.output, Overwrite::Yes)?;
        file.write_all(&training.run(&documents, &Stages::new())?.to_bytes())?;
        Ok(file.finish()?)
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
        let file = TextFile::read(path, Some(Format::Jsonl), None)?;
        file.doubt.as_deref().inspect(|doubt| tell(doubt));
        documents_from_jsonl(&file.name, &file.text)
    };
    Ok(paths.iter().map(|path| read(path)).collect::<cardfill::Result<Vec<_>>>()?.concat())
}
