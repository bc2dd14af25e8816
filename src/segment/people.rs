//! Folds the repeats of a person into one contact: the signatures of a mailbox or a thread, and
//! what a page says twice. [`identity`](super::identity) decides who is the same person.

use rustc_hash::{FxHashMap, FxHashSet};

use super::details::{keys_of, phone_key};
use super::identity::Identity;
use crate::contact::{Addition, Draft, Field, Label, Parse, Parser, Reader, Record, fields_of};
use crate::input::Found;
use crate::parallel::ParallelMap;
use crate::text::fold;

/// How many earlier holders of a key, and members of a group, are compared, so that time stays linear.
const MOST_COMPARED: usize = 50;

/// What two drafts with the same words and sender share, however they were quoted and wrapped.
pub fn fingerprint(draft: &Draft) -> String {
    let sender = draft.sender.as_ref().map_or("", |sender| &sender.email);
    format!("{} {}", fold(&draft.text), sender.to_lowercase())
}

/// The record of a draft. It is empty if the draft is too long to parse.
pub fn record_of_draft(draft: &Draft, parser: &Parser) -> Record {
    Reader::new(parser.clone()).read(draft).map(|reading| reading.record).unwrap_or_default()
}

fn records_of<'a>(parses: impl Iterator<Item = &'a Option<Parse>>) -> Vec<Record> {
    parses.map(|it| it.as_ref().map(|parse| parse.record.clone()).unwrap_or_default()).collect()
}

/// One contact for each person, at the place of their first. It is their newest signature with a
/// job, and it gains the numbers and addresses of the others. Of two sent at once the later is newer.
pub fn each_person_once(mut contacts: Vec<Found>, parser: &Parser) -> Vec<Found> {
    if contacts.len() < 2 {
        return contacts;
    }
    let parse = |found: &mut Found| {
        found.parse = Reader::new(parser.clone()).read(&found.draft).ok().map(Parse::of);
    };
    contacts.iter_mut().par_map(parse).for_each(drop);
    let records = records_of(contacts.iter().map(|found| &found.parse));
    let times: Vec<i64> = contacts.iter().map(|found| found.sent.unwrap_or(0)).collect();
    let mut contacts: Vec<Option<Found>> = contacts.into_iter().map(Some).collect();
    let merge = |mut group: Vec<usize>| {
        group.sort_by_key(|&at| std::cmp::Reverse((times[at], at)));
        let kept = best_of(&group, &records)?;
        let mut found = contacts[kept].take()?;
        if add_missing(&mut found.draft, &records[kept], group.iter().map(|&at| &records[at])) {
            found.parse = None;
        }
        for other in group.iter().filter_map(|&at| contacts[at].take()) {
            add_unlabelled(&mut found.draft, other.draft);
        }
        Some(found)
    };
    groups_of(&records).into_iter().filter_map(merge).collect()
}

/// One draft for each person of a paste or a page. The first mention counts as the newest, as in a
/// thread. The rows of a table stay as they are.
///
/// A page repeats its phone in its header and its footer, so a contact without a name is dropped if
/// another has all its details, unless it is an office or a desk of its own.
pub fn each_mention_once(contacts: Vec<(Draft, Option<Parse>)>) -> Vec<(Draft, Option<Parse>)> {
    let (drafts, mut parses): (Vec<Draft>, Vec<_>) = contacts.into_iter().unzip();
    let records = records_of(parses.iter());
    let free = drafts
        .iter()
        .zip(&records)
        .map(|(draft, it)| if draft.row.is_some() { Record::default() } else { it.clone() });
    let groups = groups_of(&free.collect::<Vec<_>>());
    let keys_in = |group: &Vec<usize>| -> FxHashSet<String> {
        group.iter().flat_map(|&at| keys_of(&records[at], |label| label != Label::Fax)).collect()
    };
    let keys: Vec<_> = groups.iter().map(keys_in).collect();
    let mut holders = FxHashMap::<&str, Vec<usize>>::default();
    for (group, key) in
        keys.iter().enumerate().flat_map(|(at, keys)| keys.iter().map(move |key| (at, key)))
    {
        holders.entry(key).or_default().push(group);
    }
    let record = |group: usize| &records[best_of(&groups[group], &records).unwrap_or(0)];
    let is_named = |group| !record(group).values(Label::LastName).is_empty();
    let rank = |it: usize| {
        (keys[it].len(), is_named(it), fields_of(record(it)).len(), std::cmp::Reverse(it))
    };
    let is_repeat = |&group: &usize| {
        let postcode = |it| record(it).values(Label::PostalCode).first().map(|it| fold(it));
        let covers = |&other: &usize| {
            keys[group].is_subset(&keys[other])
                && rank(other) > rank(group)
                && postcode(group).zip(postcode(other)).is_none_or(|(one, other)| one == other)
        };
        let holders = keys[group].iter().min().map_or(&[][..], |key| &holders[key.as_str()]);
        !is_named(group)
            && drafts[groups[group][0]].row.is_none()
            && holders.iter().take(MOST_COMPARED).any(covers)
    };
    let kept: Vec<usize> = (0..groups.len()).filter(|group| !is_repeat(group)).collect();
    let mut drafts: Vec<Option<Draft>> = drafts.into_iter().map(Some).collect();
    let merge = |group: &Vec<usize>| {
        let best = best_of(group, &records)?;
        let mut draft = drafts[best].take()?;
        let has_grown =
            add_missing(&mut draft, &records[best], group.iter().map(|&at| &records[at]));
        Some((draft, parses[best].take().filter(|_| !has_grown)))
    };
    kept.into_iter().map(|group| &groups[group]).filter_map(merge).collect()
}

/// Of a person's records, which come newest first, the first with a job, or else the fullest.
fn best_of(group: &[usize], records: &[Record]) -> Option<usize> {
    let has = |at: usize, label| !records[at].values(label).is_empty();
    let with_job = group.iter().find(|&&at| has(at, Label::JobTitle) && has(at, Label::LastName));
    with_job
        .or_else(|| group.iter().rev().max_by_key(|&&at| fields_of(&records[at]).len()))
        .copied()
}

/// The records of each person. A short name never joins two people whose full names differ.
fn groups_of(records: &[Record]) -> Vec<Vec<usize>> {
    let identities: Vec<Identity> = records.iter().map(Identity::of).collect();
    let mut groups: Vec<Vec<usize>> = Vec::new();
    let mut holders = FxHashMap::<String, Vec<usize>>::default();
    for (at, identity) in identities.iter().enumerate() {
        let keys = identity.keys();
        let is_own = |&group: &usize| {
            let members =
                || groups[group].iter().rev().take(MOST_COMPARED).map(|&it| &identities[it]);
            members().any(|it| identity.compare(it).is_some_and(|found| found.is_certain))
                && !members().any(|it| identity.contradicts(it))
        };
        let known = keys.iter().filter_map(|key| holders.get(key));
        let own = known.flat_map(|it| it.iter().rev().take(MOST_COMPARED)).copied().find(is_own);
        let group = own.unwrap_or(groups.len());
        groups.resize(groups.len().max(group + 1), Vec::new());
        groups[group].push(at);
        for key in keys {
            let holders = holders.entry(key).or_default();
            holders.extend(Some(group).filter(|group| holders.last() != Some(group)));
        }
    }
    groups
}

/// Keeps what an attached card has besides its fields.
fn add_unlabelled(draft: &mut Draft, mut other: Draft) {
    if !draft.notes.contains(&other.notes) {
        draft.notes = format!("{}\n{}", draft.notes, other.notes).trim_start().into();
    }
    draft.uid = draft.uid.take().or(other.uid);
    other.tags.retain(|tag| !draft.tags.contains(tag));
    draft.tags.extend(other.tags);
    other.extras.retain(|extra| !draft.extras.contains(extra));
    draft.extras.extend(other.extras);
}

/// Adds to a draft the phones and e-mail addresses of `others` that its record lacks, and any
/// kind of field that it has none of. What belongs to a former employer is not added. Returns whether
/// anything was.
fn add_missing<'a>(
    draft: &mut Draft,
    own: &Record,
    others: impl Iterator<Item = &'a Record>,
) -> bool {
    let before = draft.additions.len();
    let mut known = keys_of(own, |_| true);
    let mut filled: Vec<Label> = fields_of(own).iter().map(|field| field.label).collect();
    let employer = |record: &Record| record.values(Label::Company).first().map(|it| fold(it));
    for other in others {
        let has_moved = employer(own).zip(employer(other)).is_some_and(|(new, old)| new != old);
        let (had, had_address) = (filled.clone(), filled.iter().any(|label| label.is_address()));
        for Field { label, value, address } in fields_of(other) {
            let key = match label {
                Label::Email => Some(value.to_lowercase()),
                _ if label.is_phone() => phone_key(&value),
                _ => None,
            };
            let is_new = match &key {
                Some(key) => !known.contains(key),
                None => !(has_moved || had.contains(&label) || label.is_address() && had_address),
            };
            if is_new {
                known.extend(key);
                filled.push(label);
                draft.additions.push(Addition { label, value, address });
            }
        }
    }
    draft.additions.len() > before
}
