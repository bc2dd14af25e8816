//! Labelled pages, as they are read from and written to JSON Lines.

use serde::{Deserialize, Serialize};

use crate::{Error, Result};

/// A labelled stretch of a page. Offsets count code points, end exclusive.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Mark {
    pub start: usize,
    pub end: usize,
    /// `owner.field`, or any name without a dot.
    pub label: String,
}

/// A page with its labelled values, sorted and apart from each other.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Document {
    #[serde(default)]
    pub id: serde_json::Value,
    pub text: String,
    pub spans: Vec<Mark>,
}

impl Document {
    fn from_json(line: &str) -> Result<Document> {
        let mut document: Document = serde_json::from_str(line).map_err(|cause| {
            let cause = cause.to_string().replace(" at line 1 column", " at column");
            Error::new(format!(
                "{cause}. Each line must be JSON with \"text\" and \"spans\"; see docs/sections.md."
            ))
        })?;
        document.spans.sort();
        let length = document.text.chars().count();
        let ends = std::iter::once(0).chain(document.spans.iter().map(|span| span.end));
        for (done, Mark { start, end, label }) in ends.zip(&document.spans) {
            let fault = match () {
                _ if start >= end || *end > length => "is empty or outside the text",
                _ if *start < done => "overlaps the one before it",
                _ if label.is_empty() || label.ends_with('.') => {
                    "has no label, or none after its dot"
                }
                _ => continue,
            };
            return Err(Error::new(format!(
                "the span {start}..{end} {fault}. Correct it; offsets count Unicode code points, and the end is exclusive."
            )));
        }
        Ok(document)
    }
}

/// Reads a document from each line of `jsonl`. `source` names it in errors.
pub fn documents_from_jsonl(source: &str, jsonl: &str) -> Result<Vec<Document>> {
    let lines = jsonl.lines().zip(1..).flat_map(|(line, number)| {
        line.split('\r').map(move |part| (part.trim_start_matches('\u{feff}'), number))
    });
    lines
        .filter(|(line, _)| !line.trim().is_empty())
        .map(|(line, number)| {
            Document::from_json(line).map_err(|error| error.at(format!("{source}:{number}")))
        })
        .collect()
}
