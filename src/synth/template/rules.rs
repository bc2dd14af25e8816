//! The rule files of `training/conventions`, read on first use into named sections.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::syntax::{Choice, Part};
use crate::{Error, Result};

macro_rules! files {
    ($($name:literal)*) => {
        &[$(($name, include_str!(concat!("../../../training/conventions/", $name, ".txt")))),*]
    };
}

const FILES: &[(&str, &str)] = files![
    "layout" "people" "organisations" "roles" "phrases" "sentences" "languages" "countries-english" "countries-europe" "countries-world" "countries-scripts"
    "countries-indic" "footers" "pastes" "tables" "mail" "sections"
];

/// The rules of a country, of a language, or of everyone.
#[derive(Debug, Default)]
pub struct Section {
    /// By name. A variant holds for people with its trait, or for all if the trait is empty.
    pub rules: FxHashMap<&'static str, Vec<(&'static str, Choice)>>,
}

impl Section {
    /// The variant of a rule that suits a person with these traits.
    pub fn rule(&self, name: &str, traits: &[String]) -> Option<&Choice> {
        let variants = self.rules.get(name)?;
        let special = variants.iter().find(|(needed, _)| traits.iter().any(|has| has == needed));
        let general = || variants.iter().find(|(needed, _)| needed.is_empty());
        special.or_else(general).map(|(_, choice)| choice)
    }
}

type Sections = FxHashMap<&'static str, Section>;

pub static SECTIONS: LazyLock<Sections> = LazyLock::new(|| {
    let mut sections = Sections::default();
    for (name, content) in FILES {
        read(name, content, &mut sections).expect("the built-in conventions are well formed");
    }
    sections
});

/// The alternatives of a rule that is a plain list, for a generator that picks among them itself.
///
/// # Panics
///
/// If there is no such rule.
pub fn word_list(section: &'static str, rule: &str) -> &'static [&'static str] {
    type Lists = FxHashMap<&'static str, Vec<&'static str>>;
    static LISTS: LazyLock<FxHashMap<&str, Lists>> = LazyLock::new(|| {
        let plain = |parts: &'static Vec<Part>| match &parts[..] {
            [Part::Text(text)] => Some(text.as_str()),
            _ => None,
        };
        let lists = |section: &'static Section| -> Lists {
            let rules = section.rules.iter().map(|(&name, variants)| (name, &variants[0].1));
            rules
                .map(|(name, it)| (name, it.alternatives.iter().filter_map(plain).collect()))
                .collect()
        };
        SECTIONS.iter().map(|(&name, section)| (name, lists(section))).collect()
    });
    &LISTS[section][rule]
}

/// Adds a file's rules. A rule that is stated again gains alternatives.
fn read(file: &str, content: &'static str, sections: &mut Sections) -> Result<()> {
    let (mut section, mut head) = ("common", None);
    for (line, number) in content.lines().zip(1..) {
        let place = || format!("{file}.txt:{number}");
        if line.trim().is_empty() || line.starts_with('#') {
            continue;
        }
        if let Some(name) = line.strip_prefix("== ") {
            (section, head) = (name, None);
            continue;
        }
        let continued = head.filter(|_| line.starts_with(' ')).map(|head| (head, line));
        let (name, body) = (continued.or_else(|| line.split_once(" = ")))
            .ok_or_else(|| Error::new("expected `name = alternatives`").at(place()))?;
        head = Some(name);
        let (name, needed) = name.split_once('@').unwrap_or((name, ""));
        let choice = Choice::parse(body).map_err(|error| error.at(place()))?;
        let variants = sections.entry(section).or_default().rules.entry(name).or_default();
        match variants.iter_mut().find(|variant| variant.0 == needed) {
            Some((_, earlier)) => earlier.extend(choice),
            None => variants.push((needed, choice)),
        }
    }
    Ok(())
}
