//! Expands rules for one invented person.
//!
//! An [`Expander`] has a country, a language and traits, which decide the rule that a name stands for.
//! A rule whose name starts with a capital is a fact, written once and then remembered, so that the
//! e-mail address can agree with the name. An alternative that needs an empty value gives way to
//! the next one.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::filter::Filter;
use super::pools;
use super::rules::{SECTIONS, Section};
use super::spanned_text::SpannedText;
use super::syntax::{Choice, Part, Source};
use crate::contact::Label;

pub struct Expander<'a> {
    pub rng: &'a mut Rng,
    country: &'static str,
    /// The sections in which a rule is sought, in order.
    scope: Vec<&'static Section>,
    traits: Vec<String>,
    facts: FxHashMap<&'static str, SpannedText>,
}

impl<'a> Expander<'a> {
    /// A person from a country drawn by the rule `countries`.
    pub fn anywhere(rng: &'a mut Rng) -> Expander<'a> {
        let country = Expander::without_country(rng).text("countries");
        Expander::living_in(&country, rng)
    }

    pub fn living_in(country: &str, rng: &'a mut Rng) -> Expander<'a> {
        let mut expander = Expander::without_country(rng);
        if let Some((name, section)) = SECTIONS.get_key_value(country) {
            expander.country = name;
            expander.scope.insert(0, section);
        }
        let used = expander.text("uses");
        let before_common = expander.scope.len() - 1;
        let sections = used.split(' ').filter_map(|name| SECTIONS.get(name));
        expander.scope.splice(before_common..before_common, sections);
        expander.traits = expander.text("traits").split(' ').map(String::from).collect();
        expander
    }

    fn without_country(rng: &'a mut Rng) -> Expander<'a> {
        let scope = vec![&SECTIONS["common"]];
        Expander { rng, country: "", scope, traits: Vec::new(), facts: FxHashMap::default() }
    }

    pub fn country(&self) -> &'static str {
        self.country
    }

    /// Lets the variants of rules for `name` apply.
    pub fn add_trait(&mut self, name: &str) {
        self.traits.push(name.into());
    }

    pub fn chance(&mut self, probability: f32) -> bool {
        self.rng.f32() < probability
    }

    /// One of `items`, each as likely as its weight.
    pub fn pick<'i, T>(&mut self, items: &'i [T], weight: impl Fn(&T) -> u32) -> &'i T {
        let mut left = self.rng.u32(..items.iter().map(&weight).sum::<u32>());
        let reached = |item: &&T| left.checked_sub(weight(item)).map(|rest| left = rest).is_none();
        items.iter().find(reached).unwrap_or(&items[0])
    }

    /// Settles a fact. An empty value rules out the alternatives that need it.
    pub fn know(&mut self, fact: &'static str, value: &str) {
        self.facts.insert(fact, SpannedText::new(Label::None, value));
    }

    /// Expands a rule. The passage is empty if there is no such rule or nothing in it fits.
    pub fn write(&mut self, rule: &str) -> SpannedText {
        let mut spanned = SpannedText::default();
        self.expand_rule(rule, &mut spanned);
        spanned
    }

    /// Expands a rule with the given probability.
    pub fn maybe(&mut self, probability: f32, rule: &str) -> SpannedText {
        if self.chance(probability) { self.write(rule) } else { SpannedText::default() }
    }

    /// Expands a rule, without its labels.
    pub fn text(&mut self, rule: &str) -> String {
        self.write(rule).text().into()
    }

    /// An address in another town of the same country.
    pub fn second_address(&mut self) -> SpannedText {
        self.facts.remove("Place");
        self.write("address")
    }

    /// Whether `text` holds, in any case, one of the plain words that `rule` lists.
    pub fn mentions(&self, rule: &str, text: &str) -> bool {
        let text = text.to_lowercase();
        let words = self.find(rule).into_iter().flat_map(|(_, choice)| &choice.alternatives);
        words.flatten().any(|part| matches!(part, Part::Text(word) if text.contains(word)))
    }

    fn find(&self, rule: &str) -> Option<(&'static str, &'static Choice)> {
        self.scope.iter().find_map(|section| {
            Some((*section.rules.get_key_value(rule)?.0, section.rule(rule, &self.traits)?))
        })
    }

    fn expand_rule(&mut self, rule: &str, out: &mut SpannedText) -> bool {
        if !rule.starts_with(char::is_uppercase) {
            return self.find(rule).is_some_and(|(_, choice)| self.expand_choice(choice, out));
        }
        if let Some((name, choice)) = self.find(rule).filter(|_| !self.facts.contains_key(rule)) {
            let mut fact = SpannedText::default();
            self.expand_choice(choice, &mut fact);
            self.facts.insert(name, fact);
        }
        self.recall(rule, out)
    }

    fn recall(&self, fact: &str, out: &mut SpannedText) -> bool {
        let known = self.facts.get(fact).filter(|value| !value.is_empty());
        known.inspect(|value| out.append(value)).is_some()
    }

    fn expand_choice(&mut self, choice: &'static Choice, out: &mut SpannedText) -> bool {
        let total = choice.weights.last().map_or(1, |&total| total.max(1));
        let drawn = self.rng.u32(..total);
        let (earlier, later) =
            choice.alternatives.split_at(choice.weights.partition_point(|&sum| sum <= drawn));
        let start = out.text().len();
        later.iter().chain(earlier).any(|parts| {
            let fits = parts.iter().all(|part| self.expand_part(part, out));
            if !fits {
                out.truncate(start);
            }
            fits
        })
    }

    fn expand_part(&mut self, part: &'static Part, out: &mut SpannedText) -> bool {
        match part {
            Part::Text(text) => out.plain(text),
            Part::Random(low, high) => {
                out.plain(self.rng.char(low..=high).encode_utf8(&mut [0; 4]))
            }
            Part::Choice(choice) => return self.expand_choice(choice, out),
            Part::Reference(source, filters) => return self.expand_reference(source, filters, out),
            Part::Labelled(label, parts) => {
                let start = out.text().len();
                if !parts.iter().all(|part| self.expand_part(part, out)) {
                    return false;
                }
                out.label_from(start, *label);
            }
        }
        true
    }

    fn expand_reference(
        &mut self,
        source: &Source,
        filters: &[Filter],
        out: &mut SpannedText,
    ) -> bool {
        if let Some((last, earlier)) = filters.split_last() {
            let mut value = SpannedText::default();
            self.expand_reference(source, earlier, &mut value);
            let value = value.map(|_, text| last.apply(text));
            out.append(&value);
            return !value.is_empty();
        }
        match *source {
            Source::Rule(rule) => self.expand_rule(rule, out),
            Source::Known(fact) => self.recall(fact, out),
            Source::Pool(pool, list) => {
                let entry = pools::draw(pool.unwrap_or(self.country), list, self.rng);
                entry.inspect(|entry| out.plain(entry)).is_some()
            }
        }
    }
}
