//! The texts that the score learns from: real ones, and those composed from real contacts.

use std::collections::BTreeMap;

use fastrand::Rng;

use crate::eval::pages::{GoldContact, GoldPage};
use crate::learn::LabelSet;
use crate::mail::LabelledText;
use crate::mail::Zone;
use crate::mail::labelled::{Marked, any_of};
use crate::parallel::ParallelMap;
use crate::sections::Document;
use crate::synth::contacts::invent;
use crate::synth::directories::{Person, as_html, directory, form, office};
use crate::synth::mail::Composer;
use crate::synth::sections::{invent_page, invent_record};
use crate::text::slice;
use crate::train::contacts::written_examples;
use crate::{Error, Result};

/// The data is parted into this many folds, and nothing is composed from two of them.
pub const FOLDS: usize = 3;
/// How many texts of each kind are made from each fold, and again from invented contacts.
const SINGLES: usize = 500;
const LISTS: usize = 50;
const PASTES: usize = 330;
const MESSAGES: usize = 60;
const THREADS: usize = 20;
const PAGES: usize = 60;
const DIRECTORIES: usize = 110;
const FORMS: usize = 15;
/// How many contacts, headed pages and WHOIS records are invented.
const INVENTED: usize = 500;
const HEADED_PAGES: usize = 260;
const RECORDS: usize = 40;
/// A real page with one contact weighs as much as this many other texts.
const PAGE_WEIGHT: f32 = 5.0;
/// Of what follows the last labelled line of a message, this many lines are kept.
const TAIL: usize = 8;

/// The labelled data.
#[derive(Default)]
pub struct CutData {
    pub pages: Vec<GoldPage>,
    /// Messages and contacts.
    pub texts: Vec<LabelledText>,
}

pub enum Gold {
    /// The zones that each line may be in. For HTML, only the lines that are not blank have them.
    Zones(Vec<LabelSet>),
    /// `has_unlisted` says that people without a phone or an e-mail address are not among them.
    Contacts { contacts: Vec<GoldContact>, has_unlisted: bool },
}

pub struct TrainingText {
    pub content: String,
    pub is_html: bool,
    /// Whether it is known to be the body of a message.
    pub is_message: bool,
    pub gold: Gold,
    pub weight: f32,
    pub fold: Option<usize>,
}

pub fn fold_of(index: usize) -> usize {
    index % FOLDS
}

impl TrainingText {
    fn new(content: String, is_html: bool, gold: Gold) -> TrainingText {
        TrainingText { content, is_html, is_message: false, gold, weight: 1.0, fold: None }
    }

    fn marked(lines: Marked) -> TrainingText {
        let (lines, zones): (Vec<String>, Vec<LabelSet>) = lines.into_iter().unzip();
        TrainingText::new(lines.join("\n"), false, Gold::Zones(zones))
    }

    fn message(mut lines: Marked, rng: &mut Rng) -> TrainingText {
        let is_known =
            |line: &(String, LabelSet)| line.1 != any_of(&Zone::ALL) && line.1 != LabelSet::ANY;
        lines.truncate(lines.iter().rposition(is_known).map_or(0, |last| last + TAIL));
        TrainingText { is_message: rng.bool(), ..TrainingText::marked(lines) }
    }

    fn listing(content: String, is_html: bool, contacts: Vec<GoldContact>) -> TrainingText {
        TrainingText::new(content, is_html, Gold::Contacts { contacts, has_unlisted: false })
    }
}

impl CutData {
    pub(super) fn contacts_in(&self, fold: usize) -> Vec<&LabelledText> {
        let contacts = self.texts.iter().filter(|text| text.is_contact()).enumerate();
        contacts.filter(|(at, _)| fold_of(*at) == fold).map(|(_, text)| text).collect()
    }

    pub(super) fn texts(&self, seed: u64) -> Result<Vec<TrainingText>> {
        let mut rng = Rng::with_seed(seed);
        let mut texts = Vec::new();
        for (at, forms) in self.pages.iter().par_map(forms_of).enumerate() {
            let forms = forms.map_err(|error: Error| error.at(self.pages[at].file.display()))?;
            texts.extend(
                forms.into_iter().map(|text| TrainingText { fold: Some(fold_of(at)), ..text }),
            );
        }
        let messages: Vec<Marked> =
            self.texts.iter().filter(|it| !it.is_contact()).par_map(LabelledText::marked).collect();
        texts.extend(messages.iter().map(|lines| TrainingText::message(lines.clone(), &mut rng)));
        for fold in 0..FOLDS {
            let composed = compose(&self.contacts_in(fold), &messages, &mut rng);
            texts
                .extend(composed.into_iter().map(|text| TrainingText { fold: Some(fold), ..text }));
        }
        let mut invented: Vec<LabelledText> =
            (0..INVENTED).map(|_| invent(&mut rng).into()).collect();
        invented.extend(written_examples().into_iter().map(Into::into));
        texts.extend(compose(&invented.iter().collect::<Vec<_>>(), &messages, &mut rng));
        texts.extend((0..HEADED_PAGES).filter_map(|_| headed(&invent_page(&mut rng))));
        texts.extend((0..RECORDS).filter_map(|_| headed(&invent_record(&mut rng))));
        Ok(texts)
    }
}

/// A page as it is, and as the text that a browser copies.
fn forms_of(page: &GoldPage) -> Result<Vec<TrainingText>> {
    let has_unlisted = page.contacts.iter().filter(|it| !it.name.is_empty()).count() > 1;
    let weight = (PAGE_WEIGHT / (page.contacts.len().max(1) as f32).sqrt()).max(1.0);
    let text = |(content, contacts), is_html| TrainingText {
        weight,
        ..TrainingText::new(content, is_html, Gold::Contacts { contacts, has_unlisted })
    };
    let mut forms = vec![text((page.content()?, page.contacts.clone()), page.is_html())];
    if page.is_html() {
        forms.push(text(page.copied()?, false));
    }
    Ok(forms)
}

/// Single contacts, lists, messages, pages, tables and forms made from some contacts.
fn compose(contacts: &[&LabelledText], messages: &[Marked], rng: &mut Rng) -> Vec<TrainingText> {
    let marked: Vec<Marked> = contacts.iter().par_map(|text| text.marked()).collect();
    let signs = contacts.iter().zip(&marked).filter(|(text, _)| text.could_sign());
    let signatures = [signs.map(|(_, lines)| lines.clone()).collect::<Vec<Marked>>()];
    let people: Vec<Person> = contacts.iter().filter_map(|text| Person::of(text)).collect();
    if signatures[0].is_empty() || people.is_empty() {
        return Vec::new();
    }
    let mut composer = Composer::new(&signatures, messages, rng.fork());
    // Most signatures are a person's, and then a paragraph without a name is more of the one above.
    let named = contacts.iter().zip(&marked).filter(|(text, _)| Person::of(text).is_some());
    let named = [named.map(|(_, lines)| lines.clone()).collect::<Vec<Marked>>()];
    let mut of_people = Composer::new(&named, &[], rng.fork());
    let singles = rng.choose_multiple(&marked, SINGLES).into_iter().cloned();
    let mut texts: Vec<TrainingText> = singles.map(TrainingText::marked).collect();
    for _ in 0..LISTS {
        texts.extend([composer.list(), composer.signature()].map(TrainingText::marked));
    }
    for at in 0..PASTES {
        let composer = if at % 6 == 0 { &mut composer } else { &mut of_people };
        texts.push(TrainingText::marked(composer.pasted_signatures()));
    }
    texts.extend((0..MESSAGES).map(|_| TrainingText::message(composer.message(), rng)));
    texts.extend((0..THREADS).map(|_| TrainingText::message(composer.thread(), rng)));
    texts.extend((0..FORMS).map(|_| TrainingText::message(form(&people, rng), rng)));
    for _ in 0..FORMS {
        let (markup, zones) = as_html(&office(&people, &mut composer, rng), rng);
        texts.push(TrainingText::new(markup, true, Gold::Zones(zones)));
        texts.push(TrainingText::marked(office(&people, &mut composer, rng)));
    }
    for _ in 0..PAGES {
        let lines =
            [Composer::list, Composer::signature, Composer::message][rng.usize(..3)](&mut composer);
        let (markup, zones) = as_html(&lines, rng);
        texts.push(TrainingText::new(markup, true, Gold::Zones(zones)));
    }
    for _ in 0..DIRECTORIES {
        let (content, is_html, listed) = directory(&people, &mut composer, rng);
        let gold = |it: Person| GoldContact {
            name: format!("{} {}", it.first_name, it.last_name),
            job_title: it.job,
            emails: Some(it.email).into_iter().filter(|it| !it.is_empty()).collect(),
            phones: vec![it.phone],
            optional: false,
        };
        texts.push(TrainingText::listing(content, is_html, listed.into_iter().map(gold).collect()));
    }
    texts
}

/// An invented contact page or WHOIS record. A heading, or a further name, starts another owner.
fn headed(document: &Document) -> Option<TrainingText> {
    let mut owners = BTreeMap::<(&str, usize), GoldContact>::new();
    let mut section = 0;
    for span in &document.spans {
        let (role, field) = span.label.split_once('.')?;
        let value = slice(&document.text, span.start, span.end).to_string();
        let is_further = owners.get(&(role, section)).is_some_and(|it| {
            field == "name" && !it.name.is_empty()
                || ["name", "organization"].contains(&field)
                    && it.emails.len() + it.phones.len() > 0
        });
        section += usize::from(role == "contact" && (field == "heading" || is_further));
        let owner = owners.entry((role, if role == "contact" { section } else { 0 })).or_default();
        owner.optional = role == "page";
        match field {
            "name" => owner.name = value,
            "email" => owner.emails.push(value),
            "phone" => owner.phones.push(value),
            "heading" | "job" => owner.job_title = value,
            _ => {}
        }
    }
    let is_headed = owners.values().any(|owner| !owner.optional);
    is_headed.then(|| {
        TrainingText::listing(document.text.clone(), false, owners.into_values().collect())
    })
}
