//! `cardfill entities`: shows the people, places and other entities in a text.

use std::io::{BufWriter, IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use cardfill::unstable::entities::{CorpusFormat, Language, Model, Prose, Tag, Tagged, Tagger};
use cardfill::unstable::input::{Encoding, Format, TextFile};
use cardfill::unstable::text::printable;
use clap::{Args, ValueEnum};
use crossterm::style::{Color, Stylize};
use serde::Serialize;

use super::input::{read_text, tell};

#[derive(Clone, Copy, ValueEnum)]
enum From {
    /// Tell by how the input starts
    Auto,
    /// Running text
    Text,
    /// A line of JSON with "tokens" for each sentence
    Jsonl,
    /// Shakti Standard Format
    Ssf,
}

#[derive(Clone, Copy, ValueEnum)]
enum To {
    /// The text, with each entity in brackets
    Text,
    /// One object with the text, and the entities by code point offsets
    Json,
    /// A line for each sentence, with its tokens and the entities by token offsets
    Jsonl,
}

/// The options that choose a model.
#[derive(Args)]
pub struct Choice {
    /// The language: bn, hi, or, te or ur [default: told from the script]
    #[arg(long, value_name = "CODE")]
    lang: Option<Language>,
    /// A model from `cardfill train entities` [default: the shipped one]
    #[arg(long, value_name = "PATH")]
    model: Option<PathBuf>,
}

impl Choice {
    pub fn tagger(&self) -> Result<Tagger> {
        let model = self.model.as_deref().map(Model::from_file).transpose()?;
        Ok(Tagger { language: self.lang, model })
    }
}

#[derive(Args)]
pub struct Arguments {
    /// The file to read [default: standard input]
    #[arg(default_value = "-", hide_default_value = true)]
    file: PathBuf,
    #[command(flatten)]
    choice: Choice,
    /// What the input is
    #[arg(long, value_enum, default_value = "auto", value_name = "KIND")]
    from: From,
    /// What to write [default: text for running text, and otherwise jsonl]
    #[arg(long, value_enum, value_name = "FORMAT")]
    to: Option<To>,
    /// The input's encoding, such as windows-1256 [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,
}

impl Arguments {
    pub fn run(self) -> Result<ExitCode> {
        let tagger = self.choice.tagger()?;
        let TextFile { name: source, text, .. } =
            read_text(&self.file, Some(Format::Text), self.encoding)?;
        let text = text.as_str();
        let format = match self.from {
            From::Auto => CorpusFormat::of(text),
            From::Text => None,
            From::Jsonl => Some(CorpusFormat::JsonLines),
            From::Ssf => Some(CorpusFormat::Shakti),
        };
        let (prose, sentences) = match format {
            Some(format) => {
                let sentences = format.read(&source, text)?;
                (Prose::of_sentences(&sentences), sentences)
            }
            None => {
                let prose = Prose::new(text);
                let sentences = prose.sentences();
                (prose, sentences)
            }
        };
        let tagged = tagger.tag(sentences).context(source)?;
        tagged.remarks.iter().for_each(|remark| tell(remark));

        let mut out = BufWriter::new(std::io::stdout().lock());
        match self.to.unwrap_or(if format.is_some() { To::Jsonl } else { To::Text }) {
            To::Text => out.write_all(marked(&prose, &tagged).as_bytes())?,
            To::Json => writeln!(out, "{}", serde_json::to_string(&Answer::new(&prose, &tagged))?)?,
            To::Jsonl => {
                for sentence in &tagged.sentences {
                    writeln!(out, "{}", serde_json::to_string(sentence)?)?;
                }
            }
        }
        out.flush()?;
        Ok(ExitCode::SUCCESS)
    }
}

/// The text, with each entity as `[words caption]`. In a terminal the marks are coloured.
fn marked(prose: &Prose, tagged: &Tagged) -> String {
    let is_coloured = std::io::stdout().is_terminal() && crate::tui::is_colour_wanted();
    let mut marks: Vec<(usize, String)> = Vec::new();
    for (entity, _, bytes) in prose.locate(&tagged.sentences) {
        let paint = |mark: String| {
            if is_coloured { mark.with(colour(entity.label)).to_string() } else { mark }
        };
        // Holders come before their parts, so a part closes before any mark at its end.
        let opening = marks.partition_point(|mark| mark.0 <= bytes.start);
        marks.insert(opening, (bytes.start, paint("[".into())));
        let closing = marks.partition_point(|mark| mark.0 < bytes.end);
        marks.insert(closing, (bytes.end, paint(format!(" {}]", entity.label.caption()))));
    }
    let shown = |piece: &str| printable(&piece.replace("\r\n", "\n").replace('\r', "\n"));
    let (mut text, mut done) = (String::new(), 0);
    for (byte, mark) in marks {
        text.extend([shown(&prose.text()[done..byte]), mark]);
        done = byte;
    }
    text + shown(&prose.text()[done..]).trim_end() + "\n"
}

fn colour(tag: Tag) -> Color {
    match tag {
        Tag::Person | Tag::PersonTitle | Tag::Designation => Color::DarkCyan,
        Tag::Organisation => Color::DarkMagenta,
        Tag::Place => Color::DarkGreen,
        Tag::Time | Tag::Number | Tag::Measure => Color::DarkYellow,
        _ => Color::Blue,
    }
}

#[derive(Serialize)]
struct Answer<'a> {
    language: &'static str,
    text: &'a str,
    entities: Vec<Located<'a>>,
}

#[derive(Serialize)]
struct Located<'a> {
    start: usize,
    end: usize,
    label: Tag,
    text: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    confidence: Option<f32>,
}

impl<'a> Answer<'a> {
    fn new(prose: &'a Prose, tagged: &Tagged) -> Answer<'a> {
        let entities = prose.locate(&tagged.sentences).map(|(entity, extent, bytes)| Located {
            start: extent.start,
            end: extent.end,
            label: entity.label,
            text: &prose.text()[bytes],
            confidence: entity.confidence.map(|it| (it * 1000.0).round() / 1000.0),
        });
        Answer {
            language: tagged.language.code(),
            text: prose.text(),
            entities: entities.collect(),
        }
    }
}
