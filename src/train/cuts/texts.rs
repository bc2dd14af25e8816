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
use crate::segment::details::details_in;
use crate::synth::contacts::invent;
use crate::synth::directories::{
    Person, amid_page, as_html, cards, desks, directory, form, office,
};
use crate::synth::mail::Composer;
use crate::synth::sections::{invent_page, invent_record, office_title};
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
const ON_PAGES: usize = 75;
const FORMS: usize = 15;
const VARIATIONS: usize = 40;
/// How many contacts, headed pages and WHOIS records are invented.
const INVENTED: usize = 1200;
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
    pub is_real_page: bool,
    pub gold: Gold,
    pub weight: f32,
    pub fold: Option<usize>,
}

pub fn fold_of(index: usize) -> usize {
    index % FOLDS
}

impl TrainingText {
    fn new(content: String, is_html: bool, gold: Gold) -> TrainingText {
        TrainingText {
            content,
            is_html,
            is_message: false,
            is_real_page: false,
            gold,
            weight: 1.0,
            fold: None,
        }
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
        for (at, lines) in messages.iter().enumerate() {
            let text = TrainingText::message(lines.clone(), &mut rng);
            texts.push(TrainingText { fold: Some(fold_of(at)), ..text });
        }
        // Sentences such as "try my dentist Nora Quill on 555-0177", which no real contact is.
        let written: Vec<LabelledText> = written_examples().into_iter().map(Into::into).collect();
        let mut invented: Vec<LabelledText> =
            (0..INVENTED).map(|_| invent(&mut rng).into()).collect();
        invented.extend(written);
        let notes = invented.iter().filter(|it| !it.could_sign() && Person::of(it).is_some());
        let notes: Vec<Marked> = notes.map(LabelledText::marked).collect();
        for fold in 0..FOLDS {
            let composed = compose(&self.contacts_in(fold), &messages, &notes, &mut rng);
            texts
                .extend(composed.into_iter().map(|text| TrainingText { fold: Some(fold), ..text }));
        }
        texts.extend(compose(&invented.iter().collect::<Vec<_>>(), &messages, &notes, &mut rng));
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
        is_real_page: true,
        ..TrainingText::new(content, is_html, Gold::Contacts { contacts, has_unlisted })
    };
    let mut forms = vec![text((page.content()?, page.contacts.clone()), page.is_html())];
    if page.is_html() {
        forms.push(text(page.copied()?, false));
    }
    Ok(forms)
}

/// Single contacts, lists, messages, pages, tables and forms made from some contacts.
fn compose(
    contacts: &[&LabelledText],
    messages: &[Marked],
    notes: &[Marked],
    rng: &mut Rng,
) -> Vec<TrainingText> {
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
    let is_firm = |text: &LabelledText| {
        text.spans.iter().all(|it| !it.label.is_name())
            && text.spans.iter().any(|it| it.label.is_phone())
    };
    let firms = contacts.iter().zip(&marked).filter(|(text, _)| is_firm(text)).map(|it| it.1);
    // One person keeps the list from being empty.
    let firms: Vec<&Marked> = firms.chain(&named[0][..1]).collect();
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
    for at in 0..ON_PAGES {
        let contact = match at % 3 {
            0 => office(&people, rng),
            1 => notes[rng.usize(..notes.len())].clone(),
            _ => firms[rng.usize(..firms.len())].clone(),
        };
        let lines = amid_page(&contact, &mut composer, rng);
        let (markup, zones) = as_html(&lines, rng);
        texts.push(if rng.bool() {
            TrainingText::new(markup, true, Gold::Zones(zones))
        } else {
            TrainingText::marked(lines)
        });
    }
    for _ in 0..PAGES {
        let lines =
            [Composer::list, Composer::signature, Composer::message][rng.usize(..3)](&mut composer);
        let (markup, zones) = as_html(&lines, rng);
        texts.push(TrainingText::new(markup, true, Gold::Zones(zones)));
    }
    for _ in 0..DIRECTORIES {
        let (content, is_html, listed) = directory(&people, &mut composer, rng);
        texts.push(TrainingText::listing(
            content,
            is_html,
            listed.into_iter().map(gold_of).collect(),
        ));
    }
    for _ in 0..VARIATIONS {
        let (content, listed) = cards(&people, rng);
        texts.push(TrainingText::listing(content, true, listed.into_iter().map(gold_of).collect()));
        // Desks are apart and a person's offices are not, so the score must see as many of each.
        for _ in 0..3 {
            let (content, listed) = desks(&people, rng);
            let (is_html, listed) = (content.starts_with('<'), listed.into_iter().map(gold_of));
            texts.push(TrainingText::listing(content, is_html, listed.collect()));
        }
        texts.push(TrainingText {
            is_message: true,
            ..TrainingText::marked(composer.unsigned_reply())
        });
        let any = |rng: &mut Rng| &named[0][rng.usize(..named[0].len())];
        texts.extend(in_two_columns(any(rng), &[any(rng), any(rng)]).map(TrainingText::marked));
        for _ in 0..3 {
            let (own, others) = (any(rng), [any(rng), any(rng)]);
            texts.extend(with_offices(own, &others, rng).map(TrainingText::marked));
        }
        texts.extend(
            with_firm_first(&named[0][rng.usize(..named[0].len())]).map(TrainingText::marked),
        );
        for _ in 0..2 {
            let mut list =
                [notes, &named[0], &named[0]].map(|all| all[rng.usize(..all.len())].clone());
            let list = &mut list[..rng.usize(2..=3)];
            rng.shuffle(list);
            texts.push(TrainingText::marked(list.join(&(String::new(), LabelSet::ANY))));
        }
    }
    let short = [named[0].iter().filter_map(with_first_name_only).collect::<Vec<Marked>>()];
    if !short[0].is_empty() {
        let mut composer = Composer::new(&short, &[], rng.fork());
        texts.extend((0..2 * VARIATIONS).map(|_| TrainingText::message(composer.message(), rng)));
    }
    texts
}

fn gold_of(person: Person) -> GoldContact {
    GoldContact {
        name: format!("{} {}", person.first_name, person.last_name).trim().into(),
        job_title: person.job,
        emails: Some(person.email).into_iter().filter(|it| !it.is_empty()).collect(),
        phones: vec![person.phone],
        ..GoldContact::default()
    }
}

/// Whether a line with these possible zones surely belongs to a contact.
fn is_own(zones: LabelSet) -> bool {
    [Zone::First, Zone::Rest].iter().any(|&it| zones == any_of(&[it]))
}

/// The lines of a contact from its first field to its last, if the first has just two words.
fn fields_from_name(lines: &Marked) -> Option<Marked> {
    let own: Marked =
        lines.iter().filter(|line| is_own(line.1) && !line.0.trim().is_empty()).cloned().collect();
    (own.len() > 2 && own[0].0.split_whitespace().count() == 2).then_some(own)
}

/// A signature that gives no surname.
fn with_first_name_only(lines: &Marked) -> Option<Marked> {
    let mut own = fields_from_name(lines)?;
    own[0].0 = own[0].0.split_whitespace().next()?.into();
    Some(own)
}

/// The lines of a contact that have a detail, and those that have none.
fn details_and_rest(lines: &Marked) -> (Vec<&str>, Vec<&str>) {
    let own = lines.iter().filter(|line| is_own(line.1)).map(|line| line.0.trim());
    own.filter(|line| !line.is_empty()).partition(|line| !details_in(line, "").is_empty())
}

fn one_contact(lines: Vec<String>) -> Marked {
    let zone = |at| any_of(&[if at == 0 { Zone::First } else { Zone::Rest }]);
    lines.into_iter().enumerate().map(|(at, line)| (line, zone(at))).collect()
}

/// A signature with its details in a column beside its other lines. It borrows the others' phones.
fn in_two_columns(own: &Marked, others: &[&Marked]) -> Option<Marked> {
    let (mut right, left) = details_and_rest(own);
    right
        .extend(others.iter().flat_map(|it| details_and_rest(it).0).filter(|it| !it.contains('@')));
    let width =
        left.iter().map(|line| line.chars().count() + 4).max().filter(|_| left.len() > 2)?;
    let line =
        |(at, line): (usize, &&str)| format!("{line:width$}{}", right.get(at).unwrap_or(&""));
    Some(one_contact(left.iter().enumerate().map(line).collect()))
}

/// A signature with a paragraph for each of two offices, which have the others' addresses and phones.
fn with_offices(own: &Marked, others: &[&Marked], rng: &mut Rng) -> Option<Marked> {
    let own = fields_from_name(own)?;
    let mut lines: Vec<String> =
        details_and_rest(&own).1.into_iter().take(3).map(String::from).collect();
    let colon = if rng.bool() { ":" } else { "" };
    for other in others {
        let (details, rest) = details_and_rest(other);
        let phone = details.into_iter().find(|it| !it.contains('@'))?;
        let address = rest.into_iter().skip(1).filter(|it| it.contains(char::is_numeric)).take(2);
        lines.extend([String::new(), office_title(rng) + colon]);
        lines.extend(address.chain([phone]).map(String::from));
    }
    Some(one_contact(lines))
}

/// A contact with its firm and address in a paragraph above the name and the details, as on a card.
fn with_firm_first(lines: &Marked) -> Option<Marked> {
    let mut own = fields_from_name(lines)?;
    let first_detail =
        own.iter().position(|line| !details_in(&line.0, "").is_empty()).filter(|&at| at > 2)?;
    own[..first_detail].rotate_left(1);
    own.insert(first_detail - 1, (String::new(), LabelSet::ANY));
    (own[0].1, own[first_detail].1) = (any_of(&[Zone::First]), any_of(&[Zone::Rest]));
    Some(own)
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
    // A name above all the headings makes it one person's signature with their offices.
    if let Some(signer) = owners.get(&("page", 0)).filter(|it| !it.name.is_empty()) {
        let [emails, phones] =
            [|it: &GoldContact| it.emails.clone(), |it: &GoldContact| it.phones.clone()].map(
                |values: fn(&GoldContact) -> Vec<String>| {
                    owners.values().flat_map(values).collect()
                },
            );
        let whole = GoldContact { emails, phones, optional: false, ..signer.clone() };
        return (owners.len() > 1)
            .then(|| TrainingText::listing(document.text.clone(), false, vec![whole]));
    }
    let is_headed = owners.values().any(|owner| !owner.optional);
    is_headed.then(|| {
        TrainingText::listing(document.text.clone(), false, owners.into_values().collect())
    })
}
