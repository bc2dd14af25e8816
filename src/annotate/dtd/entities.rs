//! General entities, which an example or an attribute's default refers to as `&name;`.

use quick_xml::escape::resolve_xml_entity;
use rustc_hash::FxHashMap;

use super::DEEPEST_ENTITY;
use super::scanner::referred_character;
use crate::{Error, Result};

/// The most bytes that the references in one text may come to.
const MOST_EXPANSION: usize = 10_000;

/// An external entity has no text.
#[derive(Debug, Clone, Default)]
pub struct Entities(FxHashMap<String, Option<String>>);

impl Entities {
    /// The first declaration of an entity holds.
    pub fn declare(&mut self, name: String, text: Option<String>) {
        self.0.entry(name).or_insert(text);
    }

    /// `text` with its references put in.
    pub fn resolved(&self, text: &str) -> Result<String> {
        let (mut resolved, mut budget) = (String::new(), MOST_EXPANSION);
        self.resolve(text, 0, &mut budget, &mut resolved).map(|()| resolved)
    }

    fn resolve(
        &self,
        mut text: &str,
        depth: usize,
        budget: &mut usize,
        out: &mut String,
    ) -> Result<()> {
        let stray = || Error::new("a & or < is not allowed here. Write &amp; or &lt; for it.");
        if text.contains('<') {
            return Err(stray());
        }
        while let Some((before, after)) = text.split_once('&') {
            let (name, after) = after.split_once(';').ok_or_else(stray)?;
            out.push_str(before);
            self.refer(name, depth, budget, out)?;
            text = after;
        }
        out.push_str(text);
        Ok(())
    }

    fn refer(&self, name: &str, depth: usize, budget: &mut usize, out: &mut String) -> Result<()> {
        let predefined = resolve_xml_entity(name).and_then(|text| text.chars().next());
        if let Some(c) = predefined.or_else(|| referred_character(name)) {
            out.push(c);
            return Ok(());
        }
        let cause = match self.0.get(name) {
            None => "is not declared in the DTD",
            Some(None) => "is external, and nothing is ever fetched",
            Some(Some(text)) if text.contains('<') => "holds markup",
            Some(Some(text)) if text.len() > *budget || depth > DEEPEST_ENTITY => "expands too far",
            Some(Some(text)) => {
                *budget -= text.len();
                return self.resolve(text, depth + 1, budget, out);
            }
        };
        Err(Error::new(format!("&{name}; {cause}. Write its text instead.")))
    }
}
