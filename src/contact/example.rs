//! Labelled contacts, for training and measuring.
//!
//! An [`Example`] is read from JSON Lines, or from the markup in which the committed examples are
//! written: `{label|value}` marks a value, and a line `%%` ends an example.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::{Label, Span};
use crate::{Error, Result};

/// A text with its true spans, sorted and apart from each other.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Example {
    #[serde(default)]
    pub id: serde_json::Value,
    #[serde(default)]
    pub source: String,
    pub text: String,
    pub spans: Vec<Span>,
}

impl Example {
    /// Appends `text`, as a span unless `label` is [`Label::None`] or `text` is empty.
    pub fn push(&mut self, label: Label, text: &str) {
        if label != Label::None && !text.is_empty() {
            let start = self.text.chars().count();
            self.spans.push(Span::new(start, start + text.chars().count(), label));
        }
        self.text.push_str(text);
    }

    /// Reads one example in markup.
    pub fn from_markup(markup: &str) -> Result<Example> {
        let mut example = Example::default();
        let mut rest = markup;
        while let Some((plain, marked)) = rest.split_once('{') {
            let parts = marked
                .split_once('}')
                .and_then(|(inside, after)| Some((inside.split_once('|')?, after)));
            let Some(((label, value), after)) =
                parts.filter(|((_, value), _)| !value.contains(['{', '\n']))
            else {
                let line = marked.lines().next().unwrap_or_default();
                return Err(Error::new(format!(
                    "expected {{label|value}} on one line, found {line:?}"
                )));
            };
            example.push(Label::None, plain);
            example.push(label.parse()?, value);
            rest = after;
        }
        example.push(Label::None, rest);
        Ok(example)
    }

    /// The inverse of [`Example::from_markup`], for a text without braces.
    pub fn to_markup(&self) -> String {
        let part = |start, end| crate::text::slice(&self.text, start, end);
        let (mut markup, mut done) = (String::new(), 0);
        for span in &self.spans {
            markup += &format!(
                "{}{{{}|{}}}",
                part(done, span.start),
                span.label,
                part(span.start, span.end)
            );
            done = span.end;
        }
        markup + part(done, usize::MAX)
    }

    fn from_json(line: &str) -> Result<Example> {
        let mut example: Example = serde_json::from_str(line).map_err(|cause| {
            Error::new(format!(
                "{cause}. Each line must be JSON with \"text\" and \"spans\"; see docs/training.md."
            ))
        })?;
        example.spans.retain(|span| span.label != Label::None);
        example.spans.sort_by_key(|span| span.start);
        let (length, mut done) = (example.text.chars().count(), 0);
        for span in &example.spans {
            if span.start < done || span.end <= span.start || span.end > length {
                return Err(Error::new(format!(
                    "the span {}..{} is empty, overlaps another or lies outside the text's {length} characters. Correct its offsets.",
                    span.start, span.end
                )));
            }
            done = span.end;
        }
        Ok(example)
    }
}

/// Reads the examples of a markup file whose name is `source`.
pub fn examples_from_markup(source: &str, markup: &str) -> Result<Vec<Example>> {
    let lines: Vec<&str> = markup.lines().collect();
    let (mut examples, mut line) = (Vec::new(), 1);
    for block in lines.split(|line| line.trim_end() == "%%") {
        let place = format!("{source}:{line}");
        line += block.len() + 1;
        let example = Example::from_markup(block.join("\n").trim_matches('\n'))
            .map_err(|error| error.at(&place))?;
        if !example.text.trim().is_empty() {
            examples.push(Example { id: place.into(), source: source.into(), ..example });
        }
    }
    Ok(examples)
}

/// Reads a file of examples: markup if its name ends in `.txt`, and otherwise JSON Lines.
pub fn read_examples(path: &Path) -> Result<Vec<Example>> {
    let content = std::fs::read_to_string(path).map_err(|cause| Error::unreadable(path, &cause))?;
    let content = content.trim_start_matches('\u{feff}');
    if path.extension().is_some_and(|extension| extension == "txt") {
        return examples_from_markup(&path.display().to_string(), content);
    }
    let lines = content.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty());
    lines
        .map(|(line, number)| {
            Example::from_json(line)
                .map_err(|error| error.at(format!("{}:{number}", path.display())))
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_gives_code_point_offsets_and_comes_back() {
        let markup = "Grüße, {first_name|Åsa} | {city|Lund}";
        let example = Example::from_markup(markup).unwrap();
        assert_eq!(example.text, "Grüße, Åsa | Lund");
        assert_eq!(
            example.spans,
            [Span::new(7, 10, Label::FirstName), Span::new(13, 17, Label::City)]
        );
        assert_eq!(example.to_markup(), markup);
    }

    #[test]
    fn faults_are_reported_with_their_place() {
        let error =
            examples_from_markup("cards", "{city|Lund}\n%%\n{town|Lund}").unwrap_err().to_string();
        assert!(error.starts_with("cards:3: unknown label \"town\""), "{error}");
        let outside =
            Example::from_json(r#"{"text":"ab","spans":[{"start":1,"end":3,"label":"city"}]}"#);
        assert!(outside.unwrap_err().to_string().contains("1..3"));
    }
}
