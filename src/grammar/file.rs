//! Reads a rule file, whose format `docs/grammar.md` describes.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::Spanned;

use super::{Definition, Grammar, Pattern};
use crate::{Error, Result};

const VERSION: u32 = 1;

#[derive(Deserialize)]
struct Header {
    version: Spanned<u32>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RuleFile {
    #[serde(rename = "version")]
    _version: u32,
    start: Spanned<String>,
    rules: BTreeMap<String, Spanned<String>>,
    #[serde(default)]
    remember: BTreeMap<String, Spanned<Vec<String>>>,
}

impl Grammar {
    /// Reads and binarises a rule file over the given terminals. An error names the line.
    pub fn from_toml(source: &str, terminals: &[&str]) -> Result<Grammar> {
        let line_of =
            |byte: usize| 1 + source.bytes().take(byte).filter(|&byte| byte == b'\n').count();
        let fault =
            |byte: usize, cause: &str| Error::new(format!("line {}: {cause}", line_of(byte)));
        let bad_toml = |error: toml::de::Error| {
            fault(error.span().map_or(0, |span| span.start), error.message())
        };

        let version = toml::from_str::<Header>(source).map_err(bad_toml)?.version;
        if *version.get_ref() != VERSION {
            let cause = format!(
                "this cardfill reads grammars of version {VERSION}, not {}. Upgrade cardfill.",
                version.get_ref()
            );
            return Err(fault(version.span().start, &cause));
        }
        let file: RuleFile = toml::from_str(source).map_err(bad_toml)?;
        let remembering = file.remember.iter().map(|(name, children)| (name, children.span()));
        for (name, span) in remembering.chain([(file.start.get_ref(), file.start.span())]) {
            if !file.rules.contains_key(name) {
                return Err(fault(
                    span.start,
                    &format!("there is no rule {name:?}. Add it under [rules]."),
                ));
            }
        }

        let mut definitions = Vec::new();
        for (name, body) in &file.rules {
            let line = line_of(body.span().start);
            let pattern = Pattern::parse(body.get_ref())
                .map_err(|error| error.at(format!("line {line}, rule {name}")))?;
            let remembered = file
                .remember
                .get(name)
                .map(|children| children.get_ref().clone())
                .unwrap_or_default();
            definitions.push(Definition { name: name.clone(), pattern, remembered, line });
        }
        definitions
            .sort_by_key(|definition| (&definition.name != file.start.get_ref(), definition.line));
        Grammar::new(terminals, &definitions)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn faults_name_their_line_and_cause() {
        for (rules, expected) in [
            ("S = 'a'\nT = 'a c'", "line 5, rule T: \"c\" is neither a label nor a rule"),
            ("S = '(a b'", "line 4, rule S: a '(' is not closed"),
            ("S = 'a | '", "line 4, rule S: expected a name or '('"),
            ("S = 'a, b'", "line 4, rule S: unexpected ','"),
            ("S = 'T'\nT = 'a | b? T'", "line 5, rule T: it can consist of nothing but itself"),
            ("S = 'a'\na = 'b'", "line 5, rule a: its name is taken"),
            ("T = 'a'", "line 2: there is no rule \"S\""),
            ("S = 'a'\n[remember]\nT = ['a']", "line 6: there is no rule \"T\""),
            ("S = 'a'\nT = 'b", "line 5: "),
        ] {
            let source = format!("version = 1\nstart = 'S'\n[rules]\n{rules}\n");
            let error = Grammar::from_toml(&source, &["a", "b"]).unwrap_err().to_string();
            assert!(error.starts_with(expected), "{error}");
        }
    }

    #[test]
    fn a_newer_version_is_refused_before_its_keys_are_read() {
        let error = Grammar::from_toml("version = 2\nnovelty = 1", &[]).unwrap_err();
        assert!(error.to_string().contains("not 2. Upgrade"));
    }

    #[test]
    fn a_rule_whose_automaton_explodes_is_refused() {
        let source =
            format!("version = 1\nstart = 'S'\n[rules]\nS = '(a|b)* a {}'", "(a|b) ".repeat(20));
        let error = Grammar::from_toml(&source, &["a", "b"]).unwrap_err();
        assert!(error.to_string().contains("more than 1000 states"));
    }
}
