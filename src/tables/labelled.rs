//! Texts with a label for each line, written as `LABEL<TAB>line`.

use super::LineLabel;
use super::line::evident_label;
use crate::Result;

/// A text to train on or to measure with.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct LabelledLines {
    pub name: String,
    pub lines: Vec<(LineLabel, String)>,
}

impl LabelledLines {
    /// Reads a file's text. Only the first tab of a line ends its label, and nothing is trimmed.
    pub fn parse(name: &str, text: &str) -> Result<LabelledLines> {
        let read = |(at, line): (usize, &str)| {
            let (label, text) = line.split_once('\t').unwrap_or((line, ""));
            let label = if line.is_empty() { Ok(LineLabel::BlankLine) } else { label.parse() };
            Ok((label.map_err(|error| error.at(format!("{name}:{}", at + 1)))?, text.to_string()))
        };
        let lines = text.lines().enumerate().map(read).collect::<Result<_>>()?;
        Ok(LabelledLines { name: name.into(), lines })
    }

    pub fn texts(&self) -> Vec<&str> {
        self.lines.iter().map(|line| line.1.as_str()).collect()
    }

    pub fn labels(&self) -> Vec<LineLabel> {
        self.lines.iter().map(|line| line.0).collect()
    }

    /// Adds a line, with `label` unless it is blank or a rule.
    pub(crate) fn push(&mut self, label: LineLabel, text: impl Into<String>) {
        let text = text.into();
        self.lines.push((evident_label(&text).unwrap_or(label), text));
    }

    pub(crate) fn push_blanks(&mut self, count: usize) {
        (0..count).for_each(|_| self.push(LineLabel::BlankLine, ""));
    }
}
