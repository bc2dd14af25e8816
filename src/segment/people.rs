//! Folds the repeats of a person into one contact: the signatures of a mailbox or a thread, and
//! what a page says twice. [`identity`](super::identity) decides who is the same person.

use rustc_hash::FxHashMap;

use super::details::{keys_of, phone_key};
use super::identity::Identity;
use crate::contact::{Addition, Draft, Field, Label, Parser, Reader, Record, fields_of};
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

/// One item for each person, at the place of their first. It is their newest signature with a job,
/// and it gains the numbers and addresses of the others. Of two `sent` at once the later is newer.
pub fn each_person_once<T>(
    mut items: Vec<T>,
    draft_of: fn(&mut T) -> &mut Draft,
    sent: impl Fn(&T) -> i64,
    parser: &Parser,
) -> Vec<T> {
    if items.len() < 2 {
        return items;
    }
    let drafts = items.iter_mut().map(|item| &*draft_of(item));
    let records: Vec<Record> = drafts.par_map(|draft| record_of_draft(draft, parser)).collect();
    let times: Vec<i64> = items.iter().map(sent).collect();
    let mut items: Vec<Option<T>> = items.into_iter().map(Some).collect();
    let merge = |mut group: Vec<usize>| {
        group.sort_by_key(|&at| std::cmp::Reverse((times[at], at)));
        let has = |at: usize, label| !records[at].values(label).is_empty();
        let fullest = group.iter().rev().max_by_key(|&&at| fields_of(&records[at]).len());
        let with_job =
            group.iter().find(|&&at| has(at, Label::JobTitle) && has(at, Label::LastName));
        let kept = *with_job.or(fullest)?;
        let mut item = items[kept].take()?;
        add_missing(draft_of(&mut item), &records[kept], group.iter().map(|&at| &records[at]));
        Some(item)
    };
    groups_of(&records).into_iter().filter_map(merge).collect()
}

/// The records of each person. A short name never joins two people whose full names differ.
pub fn groups_of(records: &[Record]) -> Vec<Vec<usize>> {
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

/// Adds to a draft the phones and e-mail addresses of `others` that its record lacks, and any
/// kind of field that it has none of. What belongs to a former employer is not added.
pub fn add_missing<'a>(draft: &mut Draft, own: &Record, others: impl Iterator<Item = &'a Record>) {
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
}
