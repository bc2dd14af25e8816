//! Reads Shakti Standard Format.
//!
//! A line is an address and a token, an address and `((` to open a group, or `))` to close one. A
//! group is an entity if it has the attribute `ne`. Lines in angle brackets mark the sentences.
//! Addresses are not checked, since the brackets say the same.

use super::{Entity, Sentence, Tag};
use crate::{Error, Result};

pub fn is_shakti(content: &str) -> bool {
    content.split(['\n', '\r']).take(200).any(|line| {
        let mut columns = line.split_whitespace();
        (columns.next().is_some_and(is_address) && columns.next() == Some("(("))
            || line.starts_with("<Sentence")
    })
}

fn is_address(column: &str) -> bool {
    column.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.')
}

/// The sentences of numbered lines. An error comes with the number of its line.
pub fn read<'a>(
    lines: impl Iterator<Item = (&'a str, usize)>,
) -> std::result::Result<Vec<Sentence>, (usize, Error)> {
    let (mut reader, mut last) = (Reader::default(), 0);
    for (line, number) in lines {
        reader.take(line.trim(), number).map_err(|error| (number, error))?;
        last = number;
    }
    reader.end_sentence().map_err(|error| (last, error))?;
    Ok(reader.sentences)
}

#[derive(Default)]
struct Reader {
    sentences: Vec<Sentence>,
    sentence: Sentence,
    /// The line of each open group, and its place among the entities if it is one.
    open: Vec<(usize, Option<usize>)>,
}

impl Reader {
    fn take(&mut self, line: &str, number: usize) -> Result<()> {
        let at = self.sentence.tokens.len();
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            [markup, ..] if markup.starts_with('<') => {
                if markup.trim_start_matches(['<', '/']).to_lowercase().starts_with("sentence") {
                    self.end_sentence()?;
                }
            }
            ["))", ..] | [_, "))"] => {
                let (_, entity) = self.open.pop().ok_or_else(|| {
                    Error::new("this `))` closes no group. Remove it, or add the `((` before it.")
                })?;
                if let Some(entity) = entity {
                    self.sentence.entities[entity].end = at;
                }
            }
            [address, "((", ..] if is_address(address) => {
                let entity = tag_of(line)?.map(|tag| Entity::new(at..at, tag));
                self.open.push((number, entity.map(|_| self.sentence.entities.len())));
                self.sentence.entities.extend(entity);
            }
            [address, token, ..] if is_address(address) => self.sentence.tokens.push(token.into()),
            [address] if is_address(address) => {}
            _ => {
                return Err(Error::new(format!(
                    "expected an address such as 2.1 and then a token or `((`, or else `))`, but found {:?}. Correct the line.",
                    crate::text::slice(line, 0, 40)
                )));
            }
        }
        Ok(())
    }

    fn end_sentence(&mut self) -> Result<()> {
        if let Some((line, _)) = self.open.last() {
            return Err(Error::new(format!(
                "the sentence ends, but the group from line {line} is still open. Add its `))`."
            )));
        }
        let mut sentence = std::mem::take(&mut self.sentence);
        sentence.entities.retain(|entity| entity.start < entity.end);
        sentence.entities.dedup();
        if !sentence.tokens.is_empty() {
            self.sentences.push(sentence);
        }
        Ok(())
    }
}

/// The tag in `<ne=NEP>` or `<fs af='...' ne='NEP'>`.
fn tag_of(line: &str) -> Result<Option<Tag>> {
    let attributes = line.split(['<', '>', ' ', '\t']).filter_map(|part| part.split_once('='));
    let code = attributes
        .filter(|(name, _)| name.eq_ignore_ascii_case("ne"))
        .map(|(_, code)| code.trim_matches(['\'', '"']))
        .find(|code| !code.is_empty());
    code.map(str::parse).transpose()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::entities::CorpusFormat;

    const ROAD: &str = "<Story id=\"\">\n<Sentence id=\"1\">\n0\t((\tSSF\t\n1\t((\tNP\t<ne=NEL>\n\
        1.1\t((\tNP\t<NE=NEp>\n1.1.1\t((\tNP\t<fs ne='NETP'>\n1.1.1.1\tmahatma\n\t))\n\
        1.1.2\tgandhi\t\t\n\t))\n1.2\troad\n\t))\n2\t((\tNP\t\n2.1\t<\n\t))\n\t))\n</Sentence>\n\
        <Sentence id=\"2\">\n1\tyes\n</Sentence>\n</Story>";

    #[test]
    fn nested_groups_become_nested_entities() {
        let expected = ["[NEL [NEP [NETP mahatma ] gandhi ] road ] <", "yes"];
        let found = CorpusFormat::of(ROAD).unwrap().read("file", ROAD).unwrap();
        assert_eq!(found, expected.map(Sentence::from_brackets));
    }

    #[test]
    fn faults_are_named_with_their_line() {
        let fault = |from, to| {
            CorpusFormat::Shakti.read("file", &ROAD.replacen(from, to, 1)).unwrap_err().to_string()
        };
        assert!(fault("\t))\n", "").starts_with("file:16: the sentence ends, but the group from"));
        assert!(fault("1\tyes", "\t))").starts_with("file:19: this `))` closes no group"));
        assert!(fault("NEL", "LOC").starts_with("file:4: unknown label \"LOC\""));
        assert!(fault("1.2\troad", "road").starts_with("file:11: expected an address"));
    }
}
