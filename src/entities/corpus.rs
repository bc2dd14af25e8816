//! Reads files of tokenised sentences.

use super::{Sentence, ssf};
use crate::{Error, Result};

/// A format for sentences that are already cut into tokens.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CorpusFormat {
    JsonLines,
    /// Shakti Standard Format.
    Shakti,
}

impl CorpusFormat {
    /// The format that `content` begins in, or nothing for running text.
    pub fn of(content: &str) -> Option<CorpusFormat> {
        let start = content.trim_start_matches('\u{feff}').trim_start();
        let is_object = start.strip_prefix('{').is_some_and(|it| it.trim_start().starts_with('"'));
        if is_object {
            Some(CorpusFormat::JsonLines)
        } else {
            ssf::is_shakti(start).then_some(CorpusFormat::Shakti)
        }
    }

    /// The sentences of `content`. An error names `source` and the line.
    pub fn read(self, source: &str, content: &str) -> Result<Vec<Sentence>> {
        let content = content.trim_start_matches('\u{feff}');
        let line_end = if content.contains('\n') { '\n' } else { '\r' };
        let lines = content.split(line_end).zip(1..).filter(|(line, _)| !line.trim().is_empty());
        let sentences = match self {
            CorpusFormat::JsonLines => lines
                .map(|(line, number)| from_json(line).map_err(|error| (number, error)))
                .collect(),
            CorpusFormat::Shakti => ssf::read(lines),
        };
        sentences.map_err(|(number, error)| error.at(format!("{source}:{number}")))
    }
}

fn from_json(line: &str) -> Result<Sentence> {
    let sentence: Sentence = serde_json::from_str(line).map_err(|cause| {
        let cause = cause.to_string().replace(" at line 1 column", " at column");
        Error::new(format!(
            r#"{cause}. Write each line as {{"tokens":["a","b"],"entities":[{{"start":0,"end":1,"label":"NEP"}}]}}."#
        ))
    })?;
    sentence.checked()
}

/// The sentences of a labelled file in either format. There is at least one.
pub fn read_corpus(source: &str, content: &str) -> Result<Vec<Sentence>> {
    let by_name =
        if source.ends_with(".ssf") { CorpusFormat::Shakti } else { CorpusFormat::JsonLines };
    let sentences = CorpusFormat::of(content).unwrap_or(by_name).read(source, content)?;
    if sentences.is_empty() {
        return Err(Error::new(format!(
            "{source} has no sentences. Give JSON Lines or Shakti Standard Format."
        )));
    }
    Ok(sentences)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(entities: &str) -> Result<Vec<Sentence>> {
        let content = format!("\n{{\"tokens\":[\"a\",\"b\",\"c\"],\"entities\":[{entities}]}}");
        CorpusFormat::of(&content).unwrap().read("file", &content)
    }

    #[test]
    fn entities_are_sorted_outer_first() {
        let found = read(r#"{"start":0,"end":1,"label":"NEP"},{"start":0,"end":2,"label":"NEL"}"#);
        assert_eq!(found.unwrap(), [Sentence::from_brackets("[NEL [NEP a ] b ] c")]);
    }

    #[test]
    fn lines_may_end_in_a_carriage_return() {
        for content in
            ["{\"tokens\":[]}\r{\"tokens\":[]}", "<Story>\r<Sentence>\r1 a\r<Sentence>\r1 b"]
        {
            assert_eq!(read_corpus("file", content).unwrap().len(), 2);
        }
    }

    #[test]
    fn faults_are_named_with_their_line() {
        for (entities, fault) in [
            (r#"{"start":0,"end":1,"label":"PER"}"#, "unknown label \"PER\""),
            (r#"{"start":2,"end":4,"label":"NEP"}"#, "the entity 2..4 is empty or lies outside"),
            (r#"{"start":0,"label":"NEP"}"#, "missing field `end`"),
            (
                r#"{"start":0,"end":2,"label":"NEP"},{"start":1,"end":3,"label":"NEL"}"#,
                "the entity 1..3 crosses",
            ),
        ] {
            let message = read(entities).unwrap_err().to_string();
            assert!(message.starts_with(&format!("file:2: {fault}")), "{message}");
        }
    }
}
