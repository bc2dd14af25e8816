//! The text of a DTD piece by piece, with parameter entities expanded where XML expands them.

use std::fmt::Display;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::DEEPEST_ENTITY;
use crate::{Error, Result};

/// The most bytes that all references to parameter entities may come to.
const MOST_EXPANSION: usize = 1 << 20;

/// The file, or the text of an entity.
struct Source {
    text: Rc<str>,
    at: usize,
    entity: String,
    /// Tells this reference from every other.
    serial: usize,
}

pub struct Scanner {
    current: Source,
    /// The sources that `current` interrupts, the file first.
    outer: Vec<Source>,
    /// An external entity has no text.
    parameters: FxHashMap<String, Option<Rc<str>>>,
    expanded: usize,
    line: usize,
}

impl Scanner {
    pub fn new(text: &str) -> Scanner {
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        let current = Source { text: text.into(), at: 0, entity: String::new(), serial: 0 };
        Scanner { current, outer: vec![], parameters: FxHashMap::default(), expanded: 0, line: 1 }
    }

    /// The line of the file that is being read.
    pub fn line(&self) -> usize {
        self.line
    }

    /// Which source is being read. Brackets must open and close in the same one.
    pub fn source(&self) -> usize {
        self.current.serial
    }

    pub fn error(&self, cause: impl Display) -> Error {
        let error = Error::new(cause.to_string());
        match self.current.entity.as_str() {
            "" => error.at(format!("line {}", self.line)),
            entity => error.at(format!("line {}, in %{entity};", self.line)),
        }
    }

    pub fn expected(&self, what: &str) -> Error {
        let word = self.rest().chars().take_while(|c| !c.is_whitespace()).take(20);
        match word.collect::<String>() {
            _ if self.rest().is_empty() => self.error(format!("expected {what}, found the end.")),
            word if word.is_empty() => self.error(format!("expected {what}, found a space.")),
            word => self.error(format!("expected {what}, found {word:?}.")),
        }
    }

    /// What is left of the current source.
    pub fn rest(&self) -> &str {
        &self.current.text[self.current.at..]
    }

    pub fn advance(&mut self, bytes: usize) {
        if self.outer.is_empty() {
            self.line += self.rest()[..bytes].matches('\n').count();
        }
        self.current.at += bytes;
    }

    pub fn take(&mut self, mark: &str) -> bool {
        let is_there = self.rest().starts_with(mark);
        self.advance(if is_there { mark.len() } else { 0 });
        is_there
    }

    /// Takes all before `end`, and `end`. `what` names the thing that it closes.
    pub fn take_through(&mut self, end: &str, what: &str) -> Result<String> {
        let Some((before, _)) = self.rest().split_once(end) else {
            return Err(self.error(format!("{what} is not closed. Add its {end}")));
        };
        let before = before.to_owned();
        self.advance(before.len() + end.len());
        Ok(before)
    }

    /// Skips white space, and steps into and out of entities. Says whether there was any.
    pub fn space(&mut self) -> Result<bool> {
        let mut was_space = false;
        loop {
            let spaces =
                self.rest().len() - self.rest().trim_start_matches([' ', '\t', '\n']).len();
            self.advance(spaces);
            was_space |= spaces > 0;
            if self.rest().is_empty()
                && let Some(outer) = self.outer.pop()
            {
                self.current = outer;
            } else if self.rest().strip_prefix('%').is_some_and(|it| it.starts_with(starts_name)) {
                self.advance(1);
                self.enter()?;
            } else {
                return Ok(was_space);
            }
            was_space = true;
        }
    }

    pub fn required_space(&mut self, before: &str) -> Result<()> {
        if self.space()? { Ok(()) } else { Err(self.expected(&format!("a space before {before}"))) }
    }

    fn enter(&mut self) -> Result<()> {
        let entity = self.name("an entity's name")?;
        if !self.take(";") {
            return Err(self.expected(&format!("';' after %{entity}")));
        }
        if self.outer.len() == DEEPEST_ENTITY {
            return Err(self.error(format!(
                "entities refer to themselves, or nest more than {DEEPEST_ENTITY} deep. Write them out."
            )));
        }
        let text = self.parameter(&entity)?;
        let source = Source { text, at: 0, entity, serial: self.expanded };
        self.outer.push(std::mem::replace(&mut self.current, source));
        Ok(())
    }

    fn parameter(&mut self, name: &str) -> Result<Rc<str>> {
        let text = match self.parameters.get(name) {
            Some(Some(text)) => text.clone(),
            Some(None) => {
                return Err(self.error(format!(
                    "%{name}; is an external entity, and nothing is ever fetched. Paste its declarations in its place."
                )));
            }
            None => {
                return Err(self.error(format!(
                    "%{name}; is not declared. Declare it above with <!ENTITY % {name} \"...\">."
                )));
            }
        };
        self.expanded += text.len() + 1;
        if self.expanded > MOST_EXPANSION {
            return Err(self.error(format!(
                "with %{name}; the entities expand to more than the limit of 1 MB. Use fewer levels of them."
            )));
        }
        Ok(text)
    }

    /// The first declaration of an entity holds.
    pub fn declare(&mut self, name: String, text: Option<String>) {
        self.parameters.entry(name).or_insert(text.map(Rc::from));
    }

    pub fn name(&mut self, what: &str) -> Result<String> {
        if self.rest().starts_with(starts_name) {
            self.token(what)
        } else {
            Err(self.expected(what))
        }
    }

    /// Like a name, but it may start with a digit.
    pub fn token(&mut self, what: &str) -> Result<String> {
        let token: String = self.rest().chars().take_while(|&c| continues_name(c)).collect();
        self.advance(token.len());
        if token.is_empty() { Err(self.expected(what)) } else { Ok(token) }
    }

    pub fn quoted(&mut self, what: &str) -> Result<String> {
        match ["\"", "'"].into_iter().find(|quote| self.take(quote)) {
            Some(quote) => self.take_through(quote, "a quoted text"),
            None => Err(self.expected(what)),
        }
    }

    /// An entity's quoted value, with characters and parameter entities put in.
    pub fn entity_value(&mut self) -> Result<String> {
        let literal = self.quoted("a quoted value, SYSTEM or PUBLIC")?;
        let (mut value, mut rest) = (String::new(), literal.as_str());
        while let Some(at) = rest.find(['%', '&']) {
            value.push_str(&rest[..at]);
            let (mark, after) = rest[at..].split_at(1);
            let (name, after) = after.split_once(';').unwrap_or_default();
            let is_name = name.starts_with(starts_name) && name.chars().all(continues_name);
            match (mark, referred_character(name)) {
                ("&", Some(c)) => value.push(c),
                ("&", None) if is_name => value.extend(["&", name, ";"]),
                _ if is_name => value.push_str(&self.parameter(name)?),
                _ => {
                    let code = mark.as_bytes()[0];
                    return Err(self.error(format!(
                        "a {mark} in an entity's value starts no reference. Write it as &#{code};"
                    )));
                }
            }
            rest = after;
        }
        Ok(value + rest)
    }
}

/// The character that a reference such as `#233` or `#xE9` stands for.
pub fn referred_character(reference: &str) -> Option<char> {
    let number = reference.strip_prefix('#')?;
    let (digits, radix) = number.strip_prefix('x').map_or((number, 10), |digits| (digits, 16));
    char::from_u32(u32::from_str_radix(digits, radix).ok()?).filter(|&c| !is_forbidden(c))
}

/// Whether XML has no way to hold `c`.
pub fn is_forbidden(c: char) -> bool {
    c < ' ' && !matches!(c, '\t' | '\n' | '\r') || matches!(c, '\u{fffe}' | '\u{ffff}')
}

/// XML's `NameStartChar`.
pub fn starts_name(c: char) -> bool {
    matches!(c, ':' | '_' | 'A'..='Z' | 'a'..='z' | '\u{c0}'..='\u{d6}' | '\u{d8}'..='\u{f6}'
        | '\u{f8}'..='\u{2ff}' | '\u{370}'..='\u{37d}' | '\u{37f}'..='\u{1fff}' | '\u{200c}' | '\u{200d}'
        | '\u{2070}'..='\u{218f}' | '\u{2c00}'..='\u{2fef}' | '\u{3001}'..='\u{d7ff}'
        | '\u{f900}'..='\u{fdcf}' | '\u{fdf0}'..='\u{fffd}' | '\u{10000}'..='\u{effff}')
}

/// XML's `NameChar`.
pub fn continues_name(c: char) -> bool {
    starts_name(c)
        || matches!(c, '-' | '.' | '0'..='9' | '\u{b7}' | '\u{300}'..='\u{36f}' | '\u{203f}' | '\u{2040}')
}
