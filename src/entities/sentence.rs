//! A sentence and its entities, as in a line of a labelled file.

use std::cmp::Reverse;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::Tag;
use crate::{Error, Result};

/// A run of tokens with a tag.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Entity {
    pub start: usize,
    pub end: usize,
    pub label: Tag,
    /// The chain's probability. An entity that was read from a file or found by rule has none.
    #[serde(skip)]
    pub confidence: Option<f32>,
}

impl Entity {
    pub fn new(tokens: Range<usize>, label: Tag) -> Entity {
        Entity { start: tokens.start, end: tokens.end, label, confidence: None }
    }

    pub fn tokens(&self) -> Range<usize> {
        self.start..self.end
    }
}

/// Tokens, with entities that are sorted by start, outer before inner.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(expecting = "an object with \"tokens\"")]
pub struct Sentence {
    /// Passed from the input to the output.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub id: Option<serde_json::Value>,
    pub tokens: Vec<String>,
    #[serde(default)]
    pub entities: Vec<Entity>,
}

impl Sentence {
    /// The entities that lie inside no other.
    pub fn maximal(&self) -> impl Iterator<Item = &Entity> {
        let mut done = 0;
        self.entities.iter().filter(move |entity| {
            let is_maximal = entity.start >= done;
            if is_maximal {
                done = entity.end;
            }
            is_maximal
        })
    }

    /// Sorts the entities, and checks that each lies in the sentence and crosses no other.
    pub(super) fn checked(mut self) -> Result<Sentence> {
        self.entities.sort_by_key(|entity| (entity.start, Reverse(entity.end)));
        let mut open_ends = Vec::new();
        for &Entity { start, end, .. } in &self.entities {
            open_ends.truncate(open_ends.partition_point(|&open_end| open_end > start));
            if start >= end || end > self.tokens.len() {
                return Err(Error::new(format!(
                    "the entity {start}..{end} is empty or lies outside the sentence's {} tokens. Offsets count tokens, and the end is exclusive.",
                    self.tokens.len()
                )));
            }
            if open_ends.last().is_some_and(|&open_end| end > open_end) {
                return Err(Error::new(format!(
                    "the entity {start}..{end} crosses another. Make it lie inside the other or apart from it."
                )));
            }
            open_ends.push(end);
        }
        Ok(self)
    }
}

#[cfg(test)]
impl Sentence {
    /// Reads words with brackets between them: `[NEL [NEP gandhi ] road ]`.
    pub(crate) fn from_brackets(text: &str) -> Sentence {
        let (mut sentence, mut open) = (Sentence::default(), Vec::new());
        for word in text.split_whitespace() {
            let at = sentence.tokens.len();
            if let Some(code) = word.strip_prefix('[') {
                open.push(sentence.entities.len());
                sentence.entities.push(Entity::new(at..at, code.parse().unwrap()));
            } else if word == "]" {
                sentence.entities[open.pop().unwrap()].end = at;
            } else {
                sentence.tokens.push(word.into());
            }
        }
        sentence
    }
}
