//! From labelled lines to owners: who has which values, under which headings, and what they inherit.

use std::ops::Range;

use super::hierarchy::ancestors;
use super::model::{Labelled, Prediction};
use super::scheme::{CONTACT, PAGE};
use crate::text::{fold, tidy};

/// The fields that an owner without them takes from the sections above it and from the page.
const INHERITED: [&str; 3] = ["organization", "address", "web"];

/// Only the first firms of a page are compared with its e-mail addresses.
const MOST_FIRMS: usize = 20;

/// A value of an owner.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Value<'a> {
    pub field: &'a str,
    pub text: &'a str,
    /// Where it is in the page, in bytes.
    pub bytes: Range<usize>,
    /// Where its line is, without bullets and a heading's marks.
    pub line: Range<usize>,
    /// Where the line's key is. It may be empty.
    pub key: Range<usize>,
}

impl Value<'_> {
    /// Whether it is a way to reach its owner.
    pub fn is_reachable(&self) -> bool {
        ["phone", "fax", "email", "address"].contains(&self.field)
    }
}

/// A person, a desk or an office.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Owner<'a> {
    /// The part of its labels before the dot.
    pub role: &'a str,
    /// The headings above it, the outermost first.
    pub headings: Vec<String>,
    pub values: Vec<Value<'a>>,
    pub inherited: Vec<Value<'a>>,
    /// The lines of its section in which no value was found, in bytes.
    pub remarks: Vec<Range<usize>>,
}

impl<'a> Owner<'a> {
    /// Whether it holds what the page says outside any owner's section.
    pub fn is_page(&self) -> bool {
        self.role == PAGE
    }

    /// Whether it is a section of a contact page, and not a role in a record.
    pub fn is_section(&self) -> bool {
        self.role == CONTACT
    }

    pub fn has(&self, field: &str) -> bool {
        self.values.iter().any(|value| value.field == field)
    }

    fn inherits(&self, field: &str) -> bool {
        self.inherited.iter().any(|value| value.field == field)
    }

    /// Whether it has an e-mail address whose domain starts like the firm's name.
    fn is_at(&self, firm: &Value) -> bool {
        let word = firm.text.split(' ').map(fold).find(|word| word.len() > 3);
        let mut domains = self.values.iter().filter_map(|value| value.text.split_once('@'));
        word.is_some_and(|word| domains.any(|(_, domain)| fold(domain).starts_with(&word)))
    }

    /// The first run of `field` that is not one person's own. Of several firms it is the last,
    /// since a page's title or a faculty comes before the body that the address is of.
    fn shared(&self, field: &str) -> Vec<Value<'a>> {
        let common = self.values.iter().take_while(|value| value.field != "name");
        let run = common
            .skip_while(|value| value.field != field)
            .take_while(|value| value.field == field)
            .cloned();
        if field == "address" { run.collect() } else { run.last().into_iter().collect() }
    }
}

/// An owner while its page is read.
struct Entry<'a> {
    owner: Owner<'a>,
    /// The vertex of its heading.
    heading: Option<usize>,
    /// The entry that it inherits from.
    above: Option<usize>,
}

impl<'a> Labelled<'a> {
    /// The owners that have a value, in the order of the page.
    pub fn owners(&self) -> Vec<Owner<'a>> {
        let entries = self.entries();
        let page = entries.iter().position(|entry| entry.owner.is_page());
        let above: Vec<Option<usize>> = entries.iter().map(|entry| entry.above).collect();
        let values = entries.iter().flat_map(|entry| &entry.owner.values);
        let firms: Vec<&Value> =
            values.filter(|value| value.field == "organization").take(MOST_FIRMS).collect();
        let complete = |(at, entry): (usize, &Entry<'a>)| {
            let mut owner = entry.owner.clone();
            let page = page.filter(|_| !owner.is_page());
            for source in ancestors(&above, at).chain(page).map(|at| &entries[at].owner) {
                // A firm that the page merely lists is not at the page's address.
                if is_another_firm(&owner, source) {
                    break;
                }
                for field in INHERITED {
                    if !owner.has(field) && !owner.inherits(field) {
                        owner.inherited.extend(source.shared(field));
                    }
                }
            }
            if owner.is_section() && !owner.has("organization") && !owner.inherits("organization") {
                owner.inherited.splice(
                    ..0,
                    firms.iter().find(|firm| owner.is_at(firm)).map(|&firm| firm.clone()),
                );
            }
            owner
        };
        entries
            .iter()
            .enumerate()
            .filter(|(_, entry)| !entry.owner.values.is_empty())
            .map(complete)
            .collect()
    }

    fn entries(&self) -> Vec<Entry<'a>> {
        let parents: Vec<Option<usize>> =
            self.predictions.iter().map(|prediction| prediction.parent).collect();
        let first_heading = self.predictions.iter().position(|it| it.is_heading).unwrap_or(0);
        let mut entries: Vec<Entry> = Vec::new();
        // The first and the newest entry under each heading, and the newest of each role.
        let mut under = vec![None::<(usize, usize)>; parents.len()];
        let mut newest = rustc_hash::FxHashMap::<&str, usize>::default();
        for (at, prediction) in self.predictions.iter().enumerate() {
            let Some(mut role) = prediction.owner else { continue };
            // A firm and its address above all the headings of a record have no role in it.
            let is_masthead = at < first_heading
                && self.line_of(prediction).key.is_empty()
                && prediction.field.is_some_and(|field| INHERITED.contains(&field));
            if is_masthead && !role.is_empty() && !self.is_contact_page {
                role = PAGE;
            }
            let own = |(first, last): (usize, usize)| {
                (entries[first].owner.role == role).then_some((first, last))
            };
            let section = ancestors(&parents, at).find_map(|above| own(under[above]?));
            if prediction.is_heading {
                let above = section.map(|section| section.0);
                let mut headings =
                    above.map_or(Vec::new(), |above| entries[above].owner.headings.clone());
                headings.push(self.title(prediction));
                under[at] = Some((entries.len(), entries.len()));
                newest.insert(role, entries.len());
                entries.push(Entry {
                    owner: Owner { role, headings, ..Owner::default() },
                    heading: Some(at),
                    above,
                });
                continue;
            }
            // A heading that the hierarchy missed has no children, but still heads what follows it.
            let latest = newest.get(role).copied();
            let is_missed = |&entry: &usize| {
                entries[entry].heading.is_some_and(|at| parents.get(at + 1) != Some(&Some(at)))
            };
            let current = latest.filter(is_missed).or(section.map(|section| section.1)).or(latest);
            let Some(field) = prediction.field else {
                let line = self.bytes(&self.line_of(prediction).body);
                current
                    .into_iter()
                    .for_each(|entry| entries[entry].owner.remarks.push(line.clone()));
                continue;
            };
            let entry = match current {
                Some(entry) if !self.starts_another(&entries[entry].owner, prediction) => entry,
                _ => {
                    let heading = current.and_then(|entry| entries[entry].heading).filter(|_| {
                        role != CONTACT
                            || section.is_some()
                            || latest.as_ref().is_some_and(is_missed)
                            || field == "name"
                                && latest.is_some_and(|last| entries[last].owner.has("name"))
                    });
                    let first = heading.and_then(|heading| under[heading]).map(|section| section.0);
                    let headings = match first {
                        Some(first) => entries[first].owner.headings.clone(),
                        None => self.role_in_key(prediction).into_iter().collect(),
                    };
                    if let Some((heading, first)) = heading.zip(first) {
                        under[heading] = Some((first, entries.len()));
                    }
                    newest.insert(role, entries.len());
                    entries.push(Entry {
                        owner: Owner { role, headings, ..Owner::default() },
                        heading,
                        above: first,
                    });
                    entries.len() - 1
                }
            };
            let (line, tokens) = (self.line_of(prediction), &prediction.vertex.tokens);
            entries[entry].owner.values.push(Value {
                field,
                text: self.page.text_of(tokens),
                bytes: self.bytes(tokens),
                line: self
                    .bytes(&(line.body.start.min(tokens.start)..line.body.end.max(tokens.end))),
                key: self.bytes(&line.key),
            });
        }
        entries
    }

    /// Whether a value is the name of a further person or firm under the same heading.
    fn starts_another(&self, owner: &Owner, prediction: &Prediction) -> bool {
        let line = self.line_of(prediction);
        let is_reachable = || owner.values.iter().any(Value::is_reachable);
        match prediction.field {
            Some("name") if owner.is_section() || owner.is_page() => {
                let has_channel = || owner.has("phone") || owner.has("email");
                let start = self.bytes(&line.tokens).start;
                let is_named_above =
                    owner.values.iter().any(|it| it.field == "name" && it.bytes.end <= start);
                is_named_above
                    || owner.has("name") && is_reachable()
                    || line.starts_paragraph && has_channel()
            }
            Some("organization") => owner.is_section() && line.starts_paragraph && is_reachable(),
            _ => false,
        }
    }

    fn title(&self, prediction: &Prediction) -> String {
        let (line, tokens) = (self.line_of(prediction), &prediction.vertex.tokens);
        tidy(self.page.text_of(match () {
            _ if line.key.contains(&tokens.start) => &line.key,
            _ if prediction.label.is_some() && !tokens.is_empty() && line.style.is_none() => tokens,
            _ => &line.body,
        }))
    }

    /// A record without headings starts each key with its role, as in `Admin Email`.
    fn role_in_key(&self, prediction: &Prediction) -> Option<String> {
        let key = &self.line_of(prediction).key;
        let has_role = prediction.owner.is_some_and(|role| !role.is_empty()) && key.len() > 1;
        (has_role && !self.is_contact_page).then(|| self.page.token(key.start).into())
    }

    fn bytes(&self, tokens: &Range<usize>) -> Range<usize> {
        let start = self.page.tokens.get(tokens.start).map_or(0, |token| token.bytes.start);
        start..start + self.page.text_of(tokens).len()
    }
}

fn is_another_firm(owner: &Owner, source: &Owner) -> bool {
    let firm = |owner: &Owner| {
        owner
            .values
            .iter()
            .find(|value| value.field == "organization")
            .map(|value| fold(value.text))
    };
    firm(owner).is_some_and(|own| firm(source).is_none_or(|other| other != own))
}
