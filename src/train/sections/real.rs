//! Real pages, whose labels list the contacts and say nothing of where they stand.
//!
//! Their names, jobs, phones and e-mail addresses are looked up in the text. Of the rest it is
//! only known what it cannot be, so training sums over all else.

use std::ops::Range;

use super::TrainingPage;
use crate::Result;
use crate::eval::pages::{GoldContact, GoldPage};
use crate::sections::layout::PageLayout;
use crate::sections::scheme::{CONTACT, HEADING, PAGE};
use crate::segment::details::{DetailKind, details_in};
use crate::segment::names::{Likeness, Name};
use crate::text::{Kind, PHONE_DIGITS, digits_in, fold, overlap, tokenize};

/// A contact's values lie within this many lines of its first detail, and lines further from any
/// detail are not learnt from.
const REACH: usize = 12;

/// The lines of a page that are near a detail, and its contacts.
pub struct Excerpt {
    pub text: String,
    contacts: Vec<GoldContact>,
}

/// What is known of the unlabelled parts of a line.
#[derive(Clone, Copy)]
pub struct Limits {
    /// It goes on with a contact above it, so it starts no new owner.
    is_inside_contact: bool,
    /// It has a phone or an address of some contact, which the page may well repeat.
    has_listed_detail: bool,
}

impl Limits {
    /// Whether an unlabelled `value` of the line may be this field.
    pub fn allow(self, field: &str, value: &str) -> bool {
        match field {
            "phone" | "email" => self.has_listed_detail,
            // People without details are not listed.
            "name" => !self.is_inside_contact && Name::of(value).likeness() > Likeness::Unlike,
            HEADING => !self.is_inside_contact,
            _ => true,
        }
    }
}

/// The line and the tokens of a value, and its field.
type Value = (usize, Range<usize>, &'static str);

fn near_details(text: &str) -> String {
    let lines: Vec<&str> = text.lines().collect();
    let filled: Vec<usize> = (0..lines.len()).filter(|&at| !lines[at].trim().is_empty()).collect();
    let (mut is_near, mut other_numbers) = (vec![false; lines.len()], 0);
    for (place, &at) in filled.iter().enumerate() {
        if details_in(lines[at], "").iter().any(|detail| detail.is_main()) {
            let last = filled[(place + REACH / 2).min(filled.len() - 1)];
            is_near[filled[place.saturating_sub(REACH)]..=last].fill(true);
        } else if digits_in(lines[at]) >= *PHONE_DIGITS.start() && other_numbers < REACH {
            // A few dates and codes teach what is no phone.
            (is_near[at], other_numbers) = (true, other_numbers + 1);
        }
    }
    let kept = (0..lines.len()).filter(|&at| is_near[at] || at > 0 && is_near[at - 1]);
    kept.flat_map(|at| [if is_near[at] { lines[at] } else { "" }, "\n"]).collect()
}

impl Excerpt {
    /// Of the page as `cardfill sections` reads it.
    pub fn of(page: &GoldPage) -> Result<Excerpt> {
        Ok(Excerpt { text: near_details(&page.outline()?), contacts: page.contacts.clone() })
    }

    /// `labels` are those of the family of contact pages.
    pub(super) fn labelled(&self, family: usize, labels: &[String]) -> Result<TrainingPage<'_>> {
        let mut labelled = TrainingPage::unlabelled(&self.text, family)?;
        let (page, details) = (&labelled.page, details_of(&labelled.page));
        let unknown = Limits { is_inside_contact: false, has_listed_detail: false };
        let mut limits = vec![unknown; page.lines.len()];
        let is_one_of_many = self.contacts.iter().filter(|it| !it.optional).count() > 1;
        for contact in &self.contacts {
            let is_section = !contact.optional && (is_one_of_many || !contact.name.is_empty());
            let keys = contact.comparable().details;
            let details: Vec<_> = details.iter().filter(|it| keys.contains(&it.0)).collect();
            details.iter().for_each(|(_, value)| limits[value.0].has_listed_detail = true);
            let values = values_of(page, contact, &details, is_section);
            let lines = values.iter().map(|value| value.0);
            if let Some((first, last)) = lines.clone().min().zip(lines.max()) {
                limits[first + 1..=last].iter_mut().for_each(|it| it.is_inside_contact = true);
            }
            for (line, tokens, field) in values {
                let label = format!("{}.{field}", if is_section { CONTACT } else { PAGE });
                let own = &mut labelled.values[line];
                if own.iter().all(|it| !overlap(&it.0, &tokens)) {
                    own.extend(labels.binary_search(&label).ok().map(|label| (tokens, label)));
                    own.sort_by_key(|it| it.0.start);
                }
            }
        }
        Ok(TrainingPage { limits: Some(limits), ..labelled })
    }
}

/// The phones and e-mail addresses of a page, each with its key.
fn details_of(page: &PageLayout) -> Vec<(String, Value)> {
    let mut found = Vec::new();
    for (at, line) in page.lines.iter().enumerate() {
        let start = page.tokens[line.tokens.start].bytes.start;
        for detail in details_in(page.text_of(&line.tokens), "") {
            let tokens =
                page.tokens.partition_point(|it| it.bytes.end <= start + detail.bytes.start)
                    ..page.tokens.partition_point(|it| it.bytes.start < start + detail.bytes.end);
            let field = if detail.kind == DetailKind::Email { "email" } else { "phone" };
            found.push((detail.key, (at, tokens, field)));
        }
    }
    found
}

/// The values of a contact, where the page has most of them closest together.
fn values_of(
    page: &PageLayout,
    contact: &GoldContact,
    details: &[&(String, Value)],
    is_section: bool,
) -> Vec<Value> {
    let keys = contact.comparable().details;
    let around = |anchor: usize| {
        // Names and headings stand above their details more often than below.
        let distance = move |line: usize| anchor.abs_diff(line) * if line > anchor { 2 } else { 1 };
        let lines = anchor.saturating_sub(REACH)..page.lines.len().min(anchor + REACH);
        let heading = if is_section && contact.name.is_empty() { &*contact.org } else { "" };
        let phrases = [(&*contact.name, "name"), (&*contact.job_title, "job"), (heading, HEADING)];
        let phrases = phrases.into_iter().filter_map(|(phrase, field)| {
            let words = words_of(phrase);
            let holders = lines.clone().filter(|&at| field != HEADING || at <= anchor);
            let found = holders.filter_map(|at| Some((at, find(page, at, &words)?, field)));
            found.min_by_key(|value| distance(value.0))
        });
        let own = keys.iter().filter_map(|key| {
            let found = details.iter().filter(|it| it.0 == *key && lines.contains(&it.1.0));
            found.map(|it| it.1.clone()).min_by_key(|value| distance(value.0))
        });
        let values: Vec<Value> = own.chain(phrases).collect();
        let spread: usize = values.iter().map(|value| distance(value.0)).sum();
        (values, spread)
    };
    let choices = details.iter().map(|it| around(it.1.0));
    let best = choices.min_by_key(|(values, spread)| (std::cmp::Reverse(values.len()), *spread));
    best.unwrap_or_default().0
}

fn words_of(phrase: &str) -> Vec<String> {
    let words = tokenize(phrase).into_iter().filter(|token| token.kind != Kind::Mark);
    words.map(|token| fold(token.text(phrase))).collect()
}

/// The tokens of a line that have all of some words, in any order and with nothing else between.
fn find(page: &PageLayout, line: usize, words: &[String]) -> Option<Range<usize>> {
    let tokens = page.lines[line].tokens.clone();
    let own: Vec<usize> = tokens.filter(|&at| page.tokens[at].kind != Kind::Mark).collect();
    let has_all =
        |run: &&[usize]| words.iter().all(|word| run.iter().any(|&at| page.words[at].0 == *word));
    let run = own.windows(std::num::NonZero::new(words.len())?.get()).find(has_all)?;
    Some(run[0]..run[run.len() - 1] + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_contacts_values_are_found_where_they_stand_together() {
        let text = "Call 555-0100\nNews from Ann Lee\nHome\nShop\nLee, Ann\nBuyer\nRoom 4\n\
                    555-0100\nPress\nbo@example.org";
        let contacts = r#"[{"name":"Ann Lee","job_title":"Buyer","phones":["5550100"]},
                           {"org":"Press","emails":["bo@example.org"]}]"#;
        let excerpt =
            Excerpt { text: text.into(), contacts: serde_json::from_str(contacts).unwrap() };
        let labels = ["email", "heading", "job", "name", "phone"].map(|it| format!("contact.{it}"));
        let labelled = excerpt.labelled(1, &labels).unwrap();
        let values = labelled.values.iter().flatten();
        let found =
            values.map(|it| format!("{} {}", labelled.page.text_of(&it.0), &labels[it.1][8..]));
        assert_eq!(
            found.collect::<Vec<_>>().join("|"),
            "Lee, Ann name|Buyer job|555-0100 phone|Press heading|bo@example.org email"
        );
        let limits = labelled.limits.unwrap();
        assert!(limits[0].allow("phone", "555-0100") && !limits[6].allow("phone", "4"));
        assert_eq!(
            (0..10).filter(|&at| limits[at].is_inside_contact).collect::<Vec<_>>(),
            [5, 6, 7, 9]
        );
    }
}
