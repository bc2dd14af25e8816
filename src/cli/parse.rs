//! `cardfill parse`: fills the form for each contact in the input, without a screen.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use cardfill::unstable::contact::{Draft, Reader};
use cardfill::unstable::text::printable;
use cardfill::{Parser, Pin, Record, Span};
use clap::{Args, ValueEnum};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// The most lines that are parsed at a time, which bounds the memory.
const BATCH: usize = 512;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum From {
    Auto,
    Text,
    Jsonl,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum To {
    Jsonl,
    Tree,
}

#[derive(Args)]
pub struct Arguments {
    /// Files to read [default: standard input]
    #[arg(value_name = "FILE", default_value = "-", hide_default_value = true)]
    files: Vec<PathBuf>,
    /// What the input is
    #[arg(long, value_enum, default_value = "auto")]
    from: From,
    /// What to write
    #[arg(long, value_enum, default_value = "jsonl")]
    to: To,
    /// A model from `cardfill train contacts` [default: the shipped one]
    #[arg(long, value_name = "PATH")]
    model: Option<PathBuf>,
}

#[derive(Deserialize)]
struct Request {
    #[serde(default)]
    id: serde_json::Value,
    text: String,
    #[serde(default)]
    pins: Vec<Pin>,
}

#[derive(Serialize)]
struct Answer<'a> {
    id: &'a serde_json::Value,
    spans: &'a [Span],
    record: &'a Record,
}

impl Arguments {
    pub fn run(self) -> Result<ExitCode> {
        let parser = super::contacts::parser(self.model.as_deref())?;
        let mut status = ExitCode::SUCCESS;
        let mut out = std::io::stdout().lock();
        for path in &self.files {
            let mut input: Box<dyn Read> = match path.to_str() {
                Some("-") => Box::new(std::io::stdin()),
                _ => Box::new(
                    std::fs::File::open(path)
                        .with_context(|| format!("cannot read {}", path.display()))?,
                ),
            };
            if self.from != From::Jsonl {
                let mut text = String::new();
                input.read_to_string(&mut text)?;
                ensure!(
                    !text.trim().is_empty(),
                    "the input is empty. Give a file, or pipe in a signature."
                );
                let request = Request { id: serde_json::Value::Null, text, pins: Vec::new() };
                out.write_all(self.answer(&parser, request)?.as_bytes())?;
                continue;
            }
            let (mut input, mut number) = (BufReader::with_capacity(1 << 19, input), 0);
            loop {
                let lines = ready_lines(&mut input)?;
                if lines.is_empty() {
                    break;
                }
                let answers: Vec<Result<String>> = lines
                    .par_iter()
                    .map(|line| self.answer(&parser, serde_json::from_slice(line)?))
                    .collect();
                let mut batch = String::new();
                for (answer, line) in answers.into_iter().zip(&lines) {
                    number += 1;
                    batch += &answer.unwrap_or_else(|error| {
                        eprintln!(
                            "cardfill: {}:{number}: {}",
                            path.display(),
                            printable(&error.to_string())
                        );
                        status = ExitCode::FAILURE;
                        let id = serde_json::from_slice::<serde_json::Value>(line)
                            .ok()
                            .and_then(|request| request.get("id").cloned());
                        format!("{}\n", serde_json::json!({ "id": id, "error": error.to_string() }))
                    });
                }
                out.write_all(batch.as_bytes())?;
            }
        }
        Ok(status)
    }

    fn answer(&self, parser: &Parser, request: Request) -> Result<String> {
        let draft = Draft { pins: request.pins, ..Draft::new(request.text) };
        let reading = Reader::new(parser.clone()).read(&draft)?;
        Ok(match self.to {
            To::Tree => reading.tree.draw(&draft.text),
            To::Jsonl => {
                serde_json::to_string(&Answer {
                    id: &request.id,
                    spans: &reading.spans,
                    record: &reading.record,
                })? + "\n"
            }
        })
    }
}

/// The lines that have arrived, so that a program which sends one line and waits gets its answer.
fn ready_lines(input: &mut BufReader<impl Read>) -> Result<Vec<Vec<u8>>> {
    let mut lines = Vec::new();
    while lines.is_empty() || (lines.len() < BATCH && input.buffer().contains(&b'\n')) {
        let mut line = Vec::new();
        if input.read_until(b'\n', &mut line)? == 0 {
            break;
        }
        lines.push(line);
    }
    Ok(lines)
}
