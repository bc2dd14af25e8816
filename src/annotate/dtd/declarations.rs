//! Reads the declarations of a DTD: elements, entities, notations and conditional sections.

use regex::Regex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Attribute;
use super::entities::Entities;
use super::scanner::{Scanner, is_forbidden};
use crate::grammar::Pattern;
use crate::{Error, Result};

pub const MOST_ELEMENTS: usize = 1000;
/// Brackets nest no deeper than this, which bounds the recursion of all that walks a pattern.
const DEEPEST_GROUP: usize = 32;

#[derive(Default)]
pub struct Declarations {
    pub elements: Vec<Declaration>,
    /// By element, the attributes that have to be written.
    pub attributes: FxHashMap<String, Vec<Attribute>>,
    pub entities: Entities,
}

pub struct Declaration {
    pub name: String,
    pub line: usize,
    pub content: Content,
}

pub enum Content {
    Empty,
    Any,
    /// Text, and these elements in any order.
    Mixed(Vec<String>),
    Children(Pattern),
    /// It is only named in the content of another.
    Undeclared,
}

/// The kind and the name of a notation or an unparsed entity.
pub(super) type Datum = (&'static str, String);

pub(super) struct Reader {
    pub text: Scanner,
    pub found: Declarations,
    /// Each element with each of its attributes, and with `#ID` if one is an ID.
    pub declared: FxHashSet<(String, String)>,
    /// What has to be declared by the end, each with the line that uses it, and what has been.
    pub owed: Vec<(Datum, usize)>,
    known: FxHashSet<Datum>,
    open_sections: usize,
}

pub fn read(text: &str) -> Result<Declarations> {
    let (found, declared, owed, known) = Default::default();
    let mut reader =
        Reader { text: Scanner::new(text), found, declared, owed, known, open_sections: 0 };
    reader.prologue()?;
    while !reader.text.space().map(|_| reader.text.rest().is_empty())? || reader.open_sections > 0 {
        reader.markup()?;
    }
    match reader.owed.iter().find(|(datum, _)| !reader.known.contains(datum)) {
        Some(((kind, name), line)) => {
            Err(Error::new(format!("line {line}: the {kind} {name} is not declared. Declare it.")))
        }
        None => Ok(reader.found),
    }
}

impl Reader {
    fn prologue(&mut self) -> Result<()> {
        if let Some(at) = self.text.rest().find(is_forbidden) {
            self.text.advance(at);
            return Err(self.text.error("XML forbids the control character here. Remove it."));
        }
        if !self.text.rest().starts_with("<?xml ") {
            return Ok(());
        }
        let declaration = self.text.take_through("?>", "the XML declaration")?;
        let sound =
            r#"^<\?xml\s+(version\s*=\s*["']1\.\d["']\s+)?encoding\s*=\s*["'][\w.-]+["']\s*$"#;
        // A document or a schema may start so, and is better told by what follows.
        let next = self.text.rest().split_whitespace().next().unwrap_or_default();
        let is_other = next == "<!DOCTYPE" || next.ends_with("schema");
        if is_other || Regex::new(sound).expect("the pattern is valid").is_match(&declaration) {
            return Ok(());
        }
        Err(self.text.error(
            "in a DTD, XML wants this as <?xml version=\"1.0\" encoding=\"UTF-8\"?>. Write it so, or remove it.",
        ))
    }

    fn markup(&mut self) -> Result<()> {
        let (source, text) = (self.text.source(), &mut self.text);
        if text.take("<!--") {
            let comment = text.take_through("-->", "a comment")?;
            if comment.contains("--") || comment.ends_with('-') {
                return Err(text.error("XML forbids -- inside a comment. Remove it."));
            }
            return Ok(());
        } else if text.rest().starts_with("<?xml ") {
            return Err(text.error("<?xml ...?> may stand only at the very start. Remove it."));
        } else if text.take("<?") {
            return text.take_through("?>", "a processing instruction").map(drop);
        } else if text.take("<![") {
            return self.section();
        } else if self.open_sections > 0 && text.take("]]>") {
            self.open_sections -= 1;
            return Ok(());
        } else if text.take("<!ELEMENT") {
            self.element()?;
        } else if text.take("<!ATTLIST") {
            self.attribute_list()?;
        } else if text.take("<!ENTITY") {
            self.entity()?;
        } else if text.take("<!NOTATION") {
            text.required_space("the notation's name")?;
            self.known.insert(("notation", text.name("the notation's name")?));
            text.required_space("SYSTEM or PUBLIC")?;
            self.external_id()?;
        } else {
            return Err(self.stranger());
        }
        self.text.space()?;
        self.close(">", source, "'>' to end the declaration")
    }

    /// Says what is wrong with something that is no declaration.
    fn stranger(&self) -> Error {
        let start = self.text.rest().split_whitespace().next().unwrap_or_default();
        if start.eq_ignore_ascii_case("<!DOCTYPE") {
            self.text.error("this is a document's DOCTYPE, not a DTD. Give a file with just the declarations, which stand between its [ and ].")
        } else if start.starts_with('<') && start.ends_with("schema") {
            self.text.error(
                "this is an XML Schema, which is not supported. Write its elements as a DTD.",
            )
        } else if start.is_empty() && self.open_sections > 0 {
            self.text.error("an INCLUDE section is not closed. Add its ]]>")
        } else {
            self.text.expected("<!ELEMENT, <!ATTLIST, <!ENTITY or a comment")
        }
    }

    pub fn close(&mut self, mark: &str, opened_in: usize, what: &str) -> Result<()> {
        if !self.text.take(mark) {
            return Err(self.text.expected(what));
        }
        if self.text.source() != opened_in {
            return Err(self.text.error(format!(
                "this '{mark}' closes what was opened in another entity, which XML forbids. Keep the two together."
            )));
        }
        Ok(())
    }

    fn section(&mut self) -> Result<()> {
        self.text.space()?;
        let is_included = self.text.take("INCLUDE");
        if !is_included && !self.text.take("IGNORE") {
            return Err(self.text.expected("INCLUDE or IGNORE"));
        }
        self.text.space()?;
        if !self.text.take("[") {
            return Err(self.text.expected("'['"));
        }
        self.open_sections += usize::from(is_included);
        let mut ignored = usize::from(!is_included);
        while ignored > 0 {
            ignored += self.text.take_through("]]>", "an IGNORE section")?.matches("<![").count();
            ignored -= 1;
        }
        Ok(())
    }

    fn element(&mut self) -> Result<()> {
        let line = self.text.line();
        self.text.required_space("the element's name")?;
        let name = self.text.name("the element's name")?;
        if let Some(earlier) = self.found.elements.iter().find(|earlier| earlier.name == name) {
            let cause = format!("{name} is declared on line {} already. Keep one.", earlier.line);
            return Err(self.text.error(cause));
        }
        if self.found.elements.len() == MOST_ELEMENTS {
            return Err(self.text.error(format!(
                "there are more than the limit of {MOST_ELEMENTS} elements. Keep those that you need."
            )));
        }
        self.text.required_space("the element's content")?;
        let source = self.text.source();
        let content = if self.text.take("EMPTY") {
            Content::Empty
        } else if self.text.take("ANY") {
            Content::Any
        } else if self.text.take("(") {
            self.text.space()?;
            if self.text.take("#PCDATA") {
                Content::Mixed(self.mixed(source)?)
            } else {
                Content::Children(self.group(source, 0)?)
            }
        } else if self.text.rest().starts_with(['-', 'O']) {
            return Err(self.text.error("SGML's marks for omitted tags are not XML. Remove them."));
        } else {
            return Err(self
                .text
                .expected("EMPTY, ANY or a content in brackets, such as (#PCDATA)"));
        };
        self.found.elements.push(Declaration { name, line, content });
        Ok(())
    }

    /// Reads what follows `(#PCDATA`.
    fn mixed(&mut self, source: usize) -> Result<Vec<String>> {
        let mut names = Vec::new();
        while self.text.space().map(|_| self.text.take("|"))? && names.len() <= MOST_ELEMENTS {
            self.text.space()?;
            let name = self.text.name("an element's name")?;
            if names.contains(&name) {
                return Err(self.text.error(format!("{name} is listed twice. Keep one.")));
            }
            names.push(name);
        }
        self.close(")", source, "'|' or ')', as in (#PCDATA | a | b)*")?;
        if !self.text.take("*") && !names.is_empty() {
            return Err(self.text.expected("'*' after mixed content, as in (#PCDATA | a | b)*"));
        }
        Ok(names)
    }

    /// Reads what follows a `(`.
    fn group(&mut self, source: usize, depth: usize) -> Result<Pattern> {
        if depth == DEEPEST_GROUP {
            let cause = format!("brackets nest more than {DEEPEST_GROUP} deep. Use fewer.");
            return Err(self.text.error(cause));
        }
        let (mut parts, mut joint) = (vec![self.particle(depth)?], None);
        while let Some(mark) = [",", "|"].into_iter().find(|mark| self.text.take(mark)) {
            if *joint.get_or_insert(mark) != mark {
                return Err(self.text.error("one group has both ',' and '|'. Put brackets round the choice, as in (a, (b | c))."));
            }
            parts.push(self.particle(depth)?);
        }
        if self.text.rest().starts_with('&') {
            return Err(self.text.error("SGML's '&' is not XML. Write (a | b)* for any order."));
        }
        self.close(")", source, "',', '|' or ')'")?;
        let group = if joint == Some("|") { Pattern::Choice } else { Pattern::Sequence };
        Ok(self.repeated(group(parts)))
    }

    fn particle(&mut self, depth: usize) -> Result<Pattern> {
        self.text.space()?;
        let source = self.text.source();
        let particle = if self.text.take("(") {
            self.group(source, depth + 1)?
        } else if self.text.take("#PCDATA") {
            return Err(self.text.error("#PCDATA must come first, as in (#PCDATA | a | b)*."));
        } else {
            let name = self.text.name("an element's name or '('")?;
            self.repeated(Pattern::Symbol(name))
        };
        self.text.space()?;
        Ok(particle)
    }

    fn repeated(&mut self, body: Pattern) -> Pattern {
        match ["?", "*", "+"].into_iter().find(|mark| self.text.take(mark)) {
            Some(mark) => {
                Pattern::Repeat { body: body.into(), optional: mark != "+", repeated: mark != "?" }
            }
            None => body,
        }
    }

    fn entity(&mut self) -> Result<()> {
        self.text.required_space("the entity's name")?;
        let is_parameter = self.text.take("%");
        self.text.space()?;
        let name = self.text.name("the entity's name")?;
        self.text.required_space("the entity's value")?;
        let value = if self.text.rest().starts_with(['S', 'P']) {
            self.external_id()?;
            if self.text.take("NDATA") {
                self.text.required_space("the notation's name")?;
                let notation = self.text.name("the notation's name")?;
                self.owed.push((("notation", notation), self.text.line()));
                self.known.insert(("unparsed entity", name.clone()));
            }
            None
        } else {
            Some(self.text.entity_value()?)
        };
        if is_parameter {
            self.text.declare(name, value);
        } else {
            self.found.entities.declare(name, value);
        }
        Ok(())
    }

    /// Passes over the address of something external.
    fn external_id(&mut self) -> Result<()> {
        let is_public = self.text.take("PUBLIC");
        if !is_public && !self.text.take("SYSTEM") {
            return Err(self.text.expected("SYSTEM or PUBLIC"));
        }
        self.text.required_space("the quoted identifier")?;
        self.text.quoted("a quoted identifier")?;
        if self.text.space()? && is_public && self.text.rest().starts_with(['"', '\'']) {
            self.text.quoted("a quoted address")?;
            self.text.space()?;
        }
        Ok(())
    }
}
