//! `cardfill sections`: the owners of a headed page, each with its fields.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use cardfill::unstable::input::{Encoding, Event, Format};
use cardfill::unstable::sections::{Document, Owner, SectionModel};
use cardfill::unstable::segment::Intake;
use cardfill::unstable::text::{printable, tidy};
use clap::{Args, ValueEnum};
use serde_json::json;

use super::input::{read_text, tell};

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
pub struct Choice {
    /// A model from `cardfill train sections` [default: the shipped one]
    #[arg(long, value_name = "PATH")]
    model: Option<PathBuf>,
}

impl Choice {
    pub fn load(&self) -> cardfill::Result<SectionModel> {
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
        let file = read_text(&self.file, format, self.encoding)?;
        ensure!(
            file.format != Format::Jsonl,
            "{}: this is JSON Lines. Add --from jsonl to have each line answered with its spans.",
            file.name
        );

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
            Event::Leftover(..) => continue,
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
