//! Keeps one signature for each person, out of the many that a mailbox or a thread holds.
//!
//! Two signatures are one person's if their names agree and they share an address, a phone number
//! or a company. Only signatures that have something in common at first sight are parsed to see.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::contact::{Draft, Label, Parser, Reader, Record};
use crate::parallel::ParallelMap;
use crate::text::{Kind, fold, tokenize};

/// What two drafts with the same words and sender share, however they were quoted and wrapped.
pub fn fingerprint(draft: &Draft) -> String {
    let sender = draft.sender.as_ref().map_or("", |sender| &sender.email);
    format!("{} {}", fold(&draft.text), sender.to_lowercase())
}

/// Of each person's items, the one with the most fields, at the place of their first.
pub fn each_person_once<T: Sync>(
    items: Vec<T>,
    draft_of: impl Fn(&T) -> &Draft + Sync,
    parser: &Parser,
) -> Vec<T> {
    if items.len() < 2 {
        return items;
    }
    let clues: Vec<FxHashSet<String>> =
        items.iter().par_map(|item| clues(draft_of(item))).collect();
    let mut holders = FxHashMap::<&str, usize>::default();
    clues.iter().flatten().for_each(|clue| *holders.entry(clue).or_default() += 1);
    let identify = |(item, clues): (&T, &FxHashSet<String>)| {
        clues.iter().find(|clue| holders[clue.as_str()] > 1)?;
        Some(Person::of(&Reader::new(parser.clone()).read(draft_of(item)).ok()?.record))
    };
    let people: Vec<Option<Person>> = items.iter().zip(&clues).par_map(identify).collect();

    // The item chosen for each person, and the latest people to show each key.
    let mut chosen: Vec<usize> = Vec::new();
    let mut owners = FxHashMap::<&str, Vec<usize>>::default();
    for (at, person) in people.iter().enumerate() {
        let Some(person) = person else {
            chosen.push(at);
            continue;
        };
        let known = person.keys.iter().filter_map(|key| owners.get(key.as_str()));
        let mut known = known.flat_map(|places| places.iter().rev().take(MOST_COMPARED)).copied();
        let other = |place: usize| people[chosen[place]].as_ref();
        let place = known.find(|&place| other(place).is_some_and(|other| person.may_be(other)));
        match place {
            Some(place) if other(place).is_some_and(|other| other.fields >= person.fields) => {}
            Some(place) => chosen[place] = at,
            None => chosen.push(at),
        }
        let place = place.unwrap_or(chosen.len() - 1);
        person.keys.iter().for_each(|key| owners.entry(key).or_default().push(place));
    }
    let mut items: Vec<Option<T>> = items.into_iter().map(Some).collect();
    chosen.into_iter().filter_map(|at| items[at].take()).collect()
}

/// How many earlier holders of a shared address are compared, so that time stays linear.
const MOST_COMPARED: usize = 50;

/// A draft's addresses, its sender's name and its first two words.
fn clues(draft: &Draft) -> FxHashSet<String> {
    let tokens = tokenize(&draft.text);
    let of_kind = |kinds: &'static [Kind]| {
        let found = tokens.iter().filter(move |token| kinds.contains(&token.kind));
        found.map(|token| fold(token.text(&draft.text)))
    };
    let mut clues: FxHashSet<String> = of_kind(&[Kind::Email]).collect();
    let is_name_like = |word: &String| {
        word.len() > 1 && crate::lexicon::look_up(word).band(crate::lexicon::List::Honorifics) < 4
    };
    clues.insert(of_kind(&[Kind::Word, Kind::Syllable]).filter(is_name_like).take(2).collect());
    let sender = draft.sender.iter().flat_map(|sender| [fold(&sender.name), fold(&sender.email)]);
    clues.extend(sender.filter(|clue| !clue.is_empty()));
    clues
}

struct Person {
    first_name: String,
    last_name: String,
    /// Each e-mail address, and the name joined to each phone number and company.
    keys: Vec<String>,
    fields: usize,
}

impl Person {
    fn of(record: &Record) -> Person {
        let folded = |label| record.values(label).into_iter().map(fold);
        let [first_name, last_name] =
            [Label::FirstName, Label::LastName].map(|label| folded(label).collect::<String>());
        let phones = Label::fields().filter(|label| label.is_phone()).flat_map(folded);
        // The last digits are the same with and without a calling code.
        let endings = phones.map(|phone| phone.chars().rev().take(7).collect());
        let mut details: Vec<String> = endings.chain(folded(Label::Company)).collect();
        details.push(Label::fields().flat_map(folded).collect());
        let named = details.iter().map(|detail| format!("{first_name} {last_name} {detail}"));
        let emails = record.values(Label::Email).into_iter().map(str::to_lowercase);
        let keys = emails.chain(named).collect();
        let fields = Label::fields().map(|label| record.values(label).len()).sum();
        Person { first_name, last_name, keys, fields }
    }

    /// Colleagues share `info@`, so an address is not enough. A name may be short or missing.
    fn may_be(&self, other: &Person) -> bool {
        let agree = |one: &str, another: &str| one.starts_with(another) || another.starts_with(one);
        agree(&self.first_name, &other.first_name) && agree(&self.last_name, &other.last_name)
    }
}
