//! Reads the declarations of a DTD: elements, attributes, entities and conditional sections.

use rustc_hash::{FxHashMap, FxHashSet};

use super::scanner::Scanner;
use super::{Attribute, Value};
use crate::Result;
use crate::grammar::Pattern;

const MOST_ELEMENTS: usize = 1000;
/// Brackets nest no deeper than this, which bounds the recursion of all that walks a pattern.
const DEEPEST_GROUP: usize = 32;
const ATTRIBUTE_TYPES: [&str; 9] =
    ["CDATA", "ID", "IDREF", "IDREFS", "ENTITY", "ENTITIES", "NMTOKEN", "NMTOKENS", "NOTATION"];

#[derive(Default)]
pub struct Declarations {
    pub elements: Vec<Declaration>,
    /// By element, the attributes that have to be written.
    pub attributes: FxHashMap<String, Vec<Attribute>>,
    pub entities: FxHashMap<String, Option<String>>,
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
}

struct Reader {
    text: Scanner,
    found: Declarations,
    /// Each element with each of its attributes, and with `#ID` if one is an ID.
    declared: FxHashSet<(String, String)>,
    open_sections: usize,
}

pub fn read(text: &str) -> Result<Declarations> {
    let (found, declared) = Default::default();
    let mut reader = Reader { text: Scanner::new(text), found, declared, open_sections: 0 };
    if reader.text.rest().starts_with("<?xml ") {
        reader.text.take_through("?>", "the XML declaration")?;
    }
    loop {
        reader.text.space()?;
        if reader.text.rest().is_empty() && reader.open_sections == 0 {
            return Ok(reader.found);
        }
        reader.markup()?;
    }
}

impl Reader {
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
            text.name("the notation's name")?;
            text.required_space("SYSTEM or PUBLIC")?;
            self.external_id()?;
        } else {
            return Err(self.stranger());
        }
        self.text.space()?;
        self.close(">", source, "'>' to end the declaration")
    }

    /// Says what is wrong with something that is no declaration.
    fn stranger(&self) -> crate::Error {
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

    fn close(&mut self, mark: &str, opened_in: usize, what: &str) -> Result<()> {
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

    fn attribute_list(&mut self) -> Result<()> {
        self.text.required_space("the element's name")?;
        let element = self.text.name("the element's name")?;
        while self.text.space()? && !self.text.rest().starts_with('>') {
            let (line, name) = (self.text.line(), self.text.name("an attribute's name or '>'")?);
            self.text.required_space("the attribute's type")?;
            let (kind, choices) = self.attribute_type()?;
            self.text.required_space("#REQUIRED, #IMPLIED or a default")?;
            let is_required = self.text.take("#REQUIRED");
            let default = if is_required { None } else { self.attribute_default()? };
            // The first declaration of an attribute holds.
            if !self.declared.insert((element.clone(), name.clone())) {
                continue;
            }
            let is_id = kind == "ID";
            if is_id
                && (default.is_some() || !self.declared.insert((element.clone(), "#ID".into())))
            {
                return Err(self.text.error(
                    "an element may have one ID attribute, without a default. Make this one CDATA.",
                ));
            }
            if default.as_ref().is_some_and(|it| !choices.is_empty() && !choices.contains(it)) {
                let cause =
                    format!("the default of {name} is not among its values. Choose one of them.");
                return Err(self.text.error(cause));
            }
            let value = match (default, &choices[..]) {
                // A reader that ignores the DTD still has to see the namespaces.
                (Some(uri), _) if name.split(':').next() == Some("xmlns") => Value::Given(uri),
                _ if !is_required => continue,
                _ if is_id => Value::UniqueId,
                _ if kind == "CDATA" && !name.starts_with("xmlns") => Value::Given(String::new()),
                (_, [only]) => Value::Given(only.clone()),
                _ => Value::Unknown,
            };
            let attributes = self.found.attributes.entry(element.clone()).or_default();
            attributes.push(Attribute { name, line, value });
        }
        Ok(())
    }

    /// The type's keyword if it has one, and its values if it lists them.
    fn attribute_type(&mut self) -> Result<(String, Vec<String>)> {
        const WHAT: &str = "an attribute's type, such as CDATA, ID or (a | b)";
        let (mut kind, mut choices) = (String::new(), Vec::new());
        if !self.text.rest().starts_with('(') {
            kind = self.text.name(WHAT)?;
            if !ATTRIBUTE_TYPES.contains(&kind.as_str()) {
                return Err(self.text.error(format!("expected {WHAT}, found {kind:?}.")));
            } else if kind != "NOTATION" {
                return Ok((kind, choices));
            }
            self.text.required_space("the notations")?;
        }
        let source = self.text.source();
        while self.text.take(if choices.is_empty() { "(" } else { "|" }) {
            self.text.space()?;
            choices.push(self.text.token("a value")?);
            self.text.space()?;
        }
        self.close(")", source, "a list such as (a | b)").map(|()| (kind, choices))
    }

    fn attribute_default(&mut self) -> Result<Option<String>> {
        if self.text.take("#IMPLIED") {
            return Ok(None);
        }
        if self.text.take("#FIXED") {
            self.text.required_space("the fixed value")?;
        }
        self.text.quoted("#REQUIRED, #IMPLIED or a quoted default").map(Some)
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
                self.text.name("the notation's name")?;
            }
            None
        } else {
            Some(self.text.entity_value()?)
        };
        if is_parameter {
            self.text.declare(name, value);
        } else {
            self.found.entities.entry(name).or_insert(value);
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
