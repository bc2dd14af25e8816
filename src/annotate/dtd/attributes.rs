//! Reads attribute lists, to learn which attributes a valid document has to write.

use super::declarations::Reader;
use super::scanner::{continues_name, starts_name};
use super::{Attribute, Value};
use crate::Result;

const TYPES: [&str; 9] =
    ["CDATA", "ID", "IDREF", "IDREFS", "ENTITY", "ENTITIES", "NMTOKEN", "NMTOKENS", "NOTATION"];

struct Type {
    /// One of [`TYPES`], or empty for a plain list.
    keyword: String,
    choices: Vec<String>,
}

impl Type {
    fn allows_default(&self, value: &str) -> bool {
        let words: Vec<&str> = value.split_ascii_whitespace().collect();
        let is_token = |word: &&str| {
            word.chars().all(continues_name)
                && (self.keyword.starts_with("NMTOKEN") || word.starts_with(starts_name))
        };
        let is_counted = words.len() == 1 || words.len() > 1 && self.keyword.ends_with('S');
        match self.keyword.as_str() {
            "CDATA" => true,
            "ID" => false,
            "" | "NOTATION" => self.choices.iter().any(|choice| choice == value.trim()),
            _ => is_counted && words.iter().all(is_token),
        }
    }
}

impl Reader {
    /// Reads what follows `<!ATTLIST`.
    pub fn attribute_list(&mut self) -> Result<()> {
        self.text.required_space("the element's name")?;
        let element = self.text.name("the element's name")?;
        while self.text.space()? && !self.text.rest().starts_with('>') {
            self.attribute(&element)?;
        }
        Ok(())
    }

    fn attribute(&mut self, element: &str) -> Result<()> {
        let (line, name) = (self.text.line(), self.text.name("an attribute's name or '>'")?);
        self.text.required_space("the attribute's type")?;
        let kind = self.attribute_type()?;
        self.text.required_space("#REQUIRED, #IMPLIED or a default")?;
        let is_required = self.text.take("#REQUIRED");
        let default = if is_required { None } else { self.attribute_default(&kind)? };
        // The first declaration of an attribute holds.
        if !self.declared.insert((element.into(), name.clone())) {
            return Ok(());
        }
        if kind.keyword == "ID" && !self.declared.insert((element.into(), "#ID".into())) {
            return Err(self.text.error("an element may have one ID. Make this one CDATA."));
        }
        let is_namespace = name.split(':').next() == Some("xmlns");
        let value = match (default, kind.keyword.as_str(), &kind.choices[..]) {
            // A reader that ignores the DTD still has to see the namespaces.
            (Some(uri), ..) if is_namespace => Value::Given(uri),
            _ if !is_required => return Ok(()),
            (_, "ID", _) => Value::UniqueId,
            (_, "CDATA", _) if !is_namespace => Value::Given(String::new()),
            (_, _, [only]) => Value::Given(only.clone()),
            _ => Value::Unknown,
        };
        let attributes = self.found.attributes.entry(element.into()).or_default();
        attributes.push(Attribute { name, line, value });
        Ok(())
    }

    fn attribute_type(&mut self) -> Result<Type> {
        const WHAT: &str = "an attribute's type, such as CDATA, ID or (a | b)";
        let (mut keyword, mut choices) = (String::new(), Vec::new());
        if !self.text.rest().starts_with('(') {
            keyword = self.text.name(WHAT)?;
            if !TYPES.contains(&keyword.as_str()) {
                return Err(self.text.error(format!("expected {WHAT}, found {keyword:?}.")));
            } else if keyword != "NOTATION" {
                return Ok(Type { keyword, choices });
            }
            self.text.required_space("the notations")?;
        }
        let (source, mut seen) = (self.text.source(), rustc_hash::FxHashSet::default());
        while self.text.take(if choices.is_empty() { "(" } else { "|" }) {
            self.text.space()?;
            let choice = self.text.token("a value")?;
            if !seen.insert(choice.clone()) {
                return Err(self.text.error(format!("{choice} is listed twice. Keep one.")));
            } else if !keyword.is_empty() {
                self.owed.push((("notation", choice.clone()), self.text.line()));
            }
            choices.push(choice);
            self.text.space()?;
        }
        self.close(")", source, "a list such as (a | b)").map(|()| Type { keyword, choices })
    }

    fn attribute_default(&mut self, kind: &Type) -> Result<Option<String>> {
        if self.text.take("#IMPLIED") {
            return Ok(None);
        }
        if self.text.take("#FIXED") {
            self.text.required_space("the fixed value")?;
        }
        let literal = self.text.quoted("#REQUIRED, #IMPLIED or a quoted default")?;
        let value =
            self.found.entities.resolved(&literal).map_err(|cause| self.text.error(cause))?;
        if !kind.allows_default(&value) {
            return Err(self.text.error(format!(
                "the default {value:?} is not a value of its type. Change it, or write #IMPLIED."
            )));
        }
        let entities = value.split_whitespace().filter(|_| kind.keyword.starts_with("ENTIT"));
        self.owed.extend(entities.map(|name| (("unparsed entity", name.into()), self.text.line())));
        Ok(Some(value))
    }
}
