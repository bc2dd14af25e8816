//! The right-hand side of a rule: a regular expression over symbols.

use crate::{Error, Result};

/// Brackets nest no deeper than this, which bounds the recursion of everything that walks a pattern.
const DEEPEST: usize = 64;

/// What a symbol may consist of.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Pattern {
    Symbol(String),
    Sequence(Vec<Pattern>),
    Choice(Vec<Pattern>),
    /// `?` is optional, `+` is repeated, and `*` is both.
    Repeat {
        body: Box<Pattern>,
        optional: bool,
        repeated: bool,
    },
}

impl Pattern {
    /// Reads a pattern such as `title* (Given last_name? | last_name)`.
    pub fn parse(text: &str) -> Result<Pattern> {
        let mut reader = PatternReader { rest: text };
        let pattern = reader.choice(0)?;
        match reader.peek() {
            None => Ok(pattern),
            Some(c) => Err(Error::new(format!(
                "unexpected {c:?}. A rule is made of names, spaces and ( ) | ? * +"
            ))),
        }
    }
}

struct PatternReader<'a> {
    rest: &'a str,
}

impl PatternReader<'_> {
    fn peek(&mut self) -> Option<char> {
        self.rest = self.rest.trim_start();
        self.rest.chars().next()
    }

    fn take(&mut self, mark: char) -> bool {
        let found = self.peek() == Some(mark);
        if found {
            self.rest = &self.rest[1..];
        }
        found
    }

    fn choice(&mut self, depth: usize) -> Result<Pattern> {
        if depth > DEEPEST {
            return Err(Error::new(format!(
                "brackets nest more than {DEEPEST} deep. Give the inner part a rule of its own."
            )));
        }
        let mut options = vec![self.sequence(depth)?];
        while self.take('|') {
            options.push(self.sequence(depth)?);
        }
        Ok(Pattern::Choice(options))
    }

    fn sequence(&mut self, depth: usize) -> Result<Pattern> {
        let mut parts = Vec::new();
        while self.peek().is_some_and(|c| c == '(' || is_name_char(c)) {
            let body = self.atom(depth)?;
            parts.push(match ['?', '*', '+'].into_iter().find(|&mark| self.take(mark)) {
                Some(mark) => Pattern::Repeat {
                    body: Box::new(body),
                    optional: mark != '+',
                    repeated: mark != '?',
                },
                None => body,
            });
        }
        if parts.is_empty() {
            let found = self.peek().map_or("the end of the rule".into(), |c| format!("{c:?}"));
            return Err(Error::new(format!("expected a name or '(', found {found}")));
        }
        Ok(Pattern::Sequence(parts))
    }

    fn atom(&mut self, depth: usize) -> Result<Pattern> {
        if self.take('(') {
            let inner = self.choice(depth + 1)?;
            return if self.take(')') {
                Ok(inner)
            } else {
                Err(Error::new("a '(' is not closed. Add its ')'."))
            };
        }
        let (name, rest) =
            self.rest.split_at(self.rest.find(|c| !is_name_char(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        Ok(Pattern::Symbol(name.into()))
    }
}

fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}
