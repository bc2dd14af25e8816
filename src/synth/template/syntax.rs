//! The syntax of a rule: weighted alternatives made of text, digits, references and labels.

use super::filter::Filter;
use crate::contact::Label;
use crate::{Error, Result};

/// Alternatives, of which one is written.
#[derive(Debug, Default)]
pub struct Choice {
    pub alternatives: Vec<Vec<Part>>,
    /// The running sum of the alternatives' weights.
    pub weights: Vec<u32>,
}

#[derive(Debug)]
pub enum Part {
    Text(String),
    /// One character from a range.
    Random(char, char),
    Reference(Source, Vec<Filter>),
    Labelled(Label, Vec<Part>),
    Choice(Choice),
}

/// Where a reference takes its text from.
#[derive(Debug)]
pub enum Source {
    Rule(&'static str),
    /// A fact, if it has been written already.
    Known(&'static str),
    /// A list in the named pool, or else in the country's own.
    Pool(Option<&'static str>, &'static str),
}

impl Choice {
    /// Reads the right side of a rule.
    pub fn parse(source: &'static str) -> Result<Choice> {
        let (mut choice, mut rest) = (Choice::default(), source);
        loop {
            rest = rest.trim_start_matches(' ');
            let weighted = rest.split_at(rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(0));
            let weight = match (weighted.0.parse(), weighted.1.strip_prefix('*')) {
                (Ok(weight), Some(after)) => {
                    rest = after;
                    weight
                }
                _ => 1,
            };
            choice.add(weight, parts(&mut rest, &[';'])?);
            match rest.strip_prefix(';') {
                Some(after) => rest = after,
                None => return Ok(choice),
            }
        }
    }

    /// Adds the alternatives of `other`.
    pub fn extend(&mut self, other: Choice) {
        let before = self.weights.last().copied().unwrap_or(0);
        self.weights.extend(other.weights.iter().map(|sum| before + sum));
        self.alternatives.extend(other.alternatives);
    }

    fn add(&mut self, weight: u32, parts: Vec<Part>) {
        self.weights.push(self.weights.last().unwrap_or(&0) + weight);
        self.alternatives.push(parts);
    }
}

/// Reads parts up to one of `ends`, which it leaves in `rest`.
fn parts(rest: &mut &'static str, ends: &[char]) -> Result<Vec<Part>> {
    let mut found = Vec::new();
    while let Some(c) = rest.chars().next().filter(|c| !ends.contains(c)) {
        *rest = &rest[c.len_utf8()..];
        let part = match c {
            '#' => Part::Random('0', '9'),
            '%' => Part::Random('1', '9'),
            '^' => Part::Random('A', 'Z'),
            '<' => reference(take_until(rest, '>')?)?,
            '[' => Part::Choice(inline_choice(rest)?),
            '{' => {
                let label = take_until(rest, '|')?.parse()?;
                let inside = parts(rest, &['}', ';'])?;
                *rest = rest.strip_prefix('}').ok_or_else(|| missing('}', rest))?;
                Part::Labelled(label, inside)
            }
            '>' | ']' | '}' => return Err(Error::new(format!("write \\{c} for a plain {c}"))),
            _ => {
                let c = if c == '\\' { escaped(rest)? } else { c };
                if let Some(Part::Text(text)) = found.last_mut() {
                    text.push(c);
                    continue;
                }
                Part::Text(c.into())
            }
        };
        found.push(part);
    }
    Ok(found)
}

/// Reads `a|b]`. A single alternative is optional.
fn inline_choice(rest: &mut &'static str) -> Result<Choice> {
    let mut choice = Choice::default();
    choice.add(1, parts(rest, &['|', ']', ';'])?);
    while let Some(after) = rest.strip_prefix('|') {
        *rest = after;
        choice.add(1, parts(rest, &['|', ']', ';'])?);
    }
    *rest = rest.strip_prefix(']').ok_or_else(|| missing(']', rest))?;
    if choice.alternatives.len() == 1 {
        choice.add(1, Vec::new());
    }
    Ok(choice)
}

fn reference(inside: &'static str) -> Result<Part> {
    let mut words = inside.split(':');
    let name = words.next().unwrap_or_default();
    let source = match (name.strip_prefix('?'), name.strip_prefix('@')) {
        (Some(fact), _) => Source::Known(fact),
        (_, Some(list)) => match list.split_once('.') {
            Some((pool, list)) => Source::Pool(Some(pool), list),
            None => Source::Pool(None, list),
        },
        _ => Source::Rule(name),
    };
    Ok(Part::Reference(source, words.map(str::parse).collect::<Result<_>>()?))
}

fn escaped(rest: &mut &'static str) -> Result<char> {
    let c = rest.chars().next().ok_or_else(|| Error::new("a rule ends in a backslash"))?;
    *rest = &rest[c.len_utf8()..];
    Ok(match c {
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        's' => ' ',
        _ => c,
    })
}

fn take_until(rest: &mut &'static str, end: char) -> Result<&'static str> {
    let (before, after) = rest.split_once(end).ok_or_else(|| missing(end, rest))?;
    *rest = after;
    Ok(before)
}

fn missing(mark: char, rest: &str) -> Error {
    Error::new(format!("expected {mark} near {:?}", crate::text::slice(rest, 0, 30)))
}
