//! Makes one card of a saved entry and a new paste.
//!
//! The outcome is the new paste, with the values that only the entry has as additions to its draft.
//! Reopening and parsing it therefore gives the merged record again.

use super::entry::{Card, Entry, add_tags};
use crate::contact::{
    Addition, Address, Draft, Extra, Field, Label, Record, Respelling, fields_of, record_of,
};
use crate::export::phone::{dialled, is_plain, same_line, split_extension};
use crate::segment::identity::is_short_for;
use crate::text::{fold, slice, tidy};

/// Which of the two cards has a value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Side {
    Saved,
    New,
}

/// A value that only one of the two cards has.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Difference {
    pub side: Side,
    /// Its `address` counts the addresses of the merged card.
    pub field: Field,
    /// Whether the merged card gets it. The person may change this.
    pub keep: bool,
}

/// A merge to show, adjust and then give to [`Writer::merge`](super::Writer::merge).
#[derive(Debug, Clone, PartialEq)]
pub struct Merge {
    /// In the order of the form, a saved value before the new one that may replace it.
    pub differences: Vec<Difference>,
    /// Other entries that the new card was made from. The merge deletes them.
    pub(super) absorbed: Vec<Entry>,
    entry: Entry,
    new: Card,
}

impl Merge {
    /// Merges as a person would: a new job, company or name replaces the old, and the rest adds up.
    pub fn new(entry: &Entry, new: &Card) -> Merge {
        let mut merge = Merge::keeping_all(entry, new);
        let all = merge.differences.clone();
        for difference in &mut merge.differences {
            difference.keep = !is_outdated(difference, &all, &entry.card.record, &new.record);
        }
        merge
    }

    /// Merges several entries into the oldest, each as if it were saved after those before it.
    /// The differences are those between the newest and all the rest. Nothing, for fewer than two.
    pub fn of_entries(mut entries: Vec<Entry>) -> Option<Merge> {
        entries.sort_by_key(|entry| entry.id);
        let [oldest, between @ .., newest] = &entries[..] else { return None };
        let mut so_far = oldest.clone();
        for entry in between {
            so_far.card = Merge::new(&so_far, &entry.card).card();
        }
        let merge = Merge::new(&so_far, &newest.card);
        Some(Merge { entry: oldest.clone(), absorbed: entries.split_off(1), ..merge })
    }

    /// A merge that gives up no value.
    pub(super) fn keeping_all(entry: &Entry, new: &Card) -> Merge {
        let mut new = new.clone();
        carry_over(&entry.card.draft, &mut new.draft);
        let differences = differences(&entry.card, &new);
        Merge { differences, absorbed: Vec::new(), entry: entry.clone(), new }
    }

    /// Whether the new card says anything that the entry does not, tags aside.
    pub fn adds_anything(&self) -> bool {
        adds_to(&self.entry.card, &self.new)
    }

    /// The entry that is merged into.
    pub fn entry(&self) -> &Entry {
        &self.entry
    }

    /// The merged card, as the differences now stand.
    pub fn card(&self) -> Card {
        let mut card = self.new.clone();
        let mut fields = fields_of(&card.record);
        settle_sender(&mut card, &fields);
        for Difference { side, field, keep } in &self.differences {
            let leaves = |new: &Field| match side {
                Side::Saved => *keep && covers(field, new),
                Side::New => !keep && new == field,
            };
            for left in fields.extract_if(.., |new| leaves(new)) {
                blank_out(&mut card.draft, &self.new, &left);
            }
            if *side == Side::Saved && *keep {
                card.draft.additions.push(addition(field));
            }
        }
        let added = self.differences.iter().filter(|it| it.side == Side::Saved && it.keep);
        card.record = record_of(fields.into_iter().chain(added.map(|it| it.field.clone())));
        card
    }
}

/// The values that only one of two cards has, all to be kept.
fn differences(saved: &Card, new: &Card) -> Vec<Difference> {
    let places = address_places(saved.record.addresses(), new);
    let mut saved_fields = fields_of(&saved.record);
    for field in saved_fields.iter_mut().filter(|field| field.label.is_address()) {
        field.address = places.get(field.address).copied().unwrap_or_default();
    }
    let new_fields = fields_of(&new.record);
    let only = |side, own: &[Field], others: &[Field]| -> Vec<_> {
        let own = own.iter().filter(|field| !others.iter().any(|other| covers(other, field)));
        own.map(|field| Difference { side, field: field.clone(), keep: true }).collect()
    };
    let mut differences = [
        only(Side::Saved, &saved_fields, &new_fields),
        only(Side::New, &new_fields, &saved_fields),
    ]
    .concat();
    differences.sort_by_key(|Difference { side, field, .. }| {
        let group = if field.label.is_address() { Label::Street } else { field.label };
        (group, field.address, field.label, *side)
    });
    differences
}

/// Whether `new` has a value, a note or an extra that `old` lacks.
pub(super) fn adds_to(old: &Card, new: &Card) -> bool {
    adds_notes_or_extras(&old.draft, &new.draft)
        || differences(old, new).iter().any(|it| it.side == Side::New)
}

/// Whether `new` has a note or an extra that `old` lacks.
pub(super) fn adds_notes_or_extras(old: &Draft, new: &Draft) -> bool {
    // Some formats must call every address home or work, so that alone is no news.
    let mut extras = new.extras.iter().filter(|extra| extra.about.is_none());
    let is_known = |extra: &Extra| {
        old.extras.iter().any(|it| {
            it == extra
                || !it.value.is_empty() && (&it.name, &it.value) == (&extra.name, &extra.value)
        })
    };
    !old.notes.contains(new.notes.trim()) || !extras.all(is_known)
}

/// Gives `new` the notes, tags and UID of `old`, and those of its extras that `new` does not replace.
fn carry_over(old: &Draft, new: &mut Draft) {
    if old.notes.contains(new.notes.trim()) {
        new.notes.clone_from(&old.notes);
    } else if !new.notes.contains(old.notes.trim()) {
        new.notes = format!("{}\n{}", old.notes, new.notes);
    }
    let tags = std::mem::replace(&mut new.tags, old.tags.clone());
    add_tags(&mut new.tags, &tags);
    let kept = old.extras.iter().filter(|extra| {
        new.extras.iter().all(|it| (&it.name, &it.about) != (&extra.name, &extra.about))
    });
    new.extras = kept.chain(&new.extras).cloned().collect();
    new.uid = new.uid.take().or(old.uid.clone());
}

/// Whether a person would give a value up in a merge. `all` are the merge's differences.
fn is_outdated(value: &Difference, all: &[Difference], old: &Record, new: &Record) -> bool {
    let label = value.field.label;
    let is_contested =
        all.iter().any(|other| other.field.label == label && other.side != value.side);
    let [old_value, new_value] = [old, new].map(|record| fold(&record.values(label).concat()));
    let is_short_form = new_value != old_value
        && (old_value.starts_with(&new_value) || is_short_for(&new_value, &old_value));
    let loser = match label {
        // `R.` and `Bob` do not replace `Robert`, nor `Alder` `Alder Works Ltd`.
        Label::FirstName | Label::MiddleName if is_short_form => Side::New,
        Label::LastName | Label::Company if old_value.contains(&new_value) => Side::New,
        Label::Title | Label::FirstName | Label::MiddleName | Label::LastName | Label::Company => {
            Side::Saved
        }
        Label::JobTitle | Label::Department => {
            return value.side == Side::Saved && (is_contested || has_new_employer(old, new));
        }
        _ => return false,
    };
    is_contested && value.side == loser
}

/// Whether both records name a company, and no name is part of another.
fn has_new_employer(old: &Record, new: &Record) -> bool {
    let [old, new] =
        [old, new].map(|it| it.values(Label::Company).into_iter().map(fold).collect::<Vec<_>>());
    let is_related = |a: &String| new.iter().any(|b| a.contains(b) || b.contains(a));
    !old.is_empty() && !new.is_empty() && !old.iter().any(is_related)
}

/// Whether `a` says all that `b` does: it is the same text in a case that is no worse, or it is the
/// same phone number with at least as many digits.
fn covers(a: &Field, b: &Field) -> bool {
    let same_number = || {
        let (full, short) = (dialled(&a.value), dialled(&b.value));
        let has_code = |field: &Field| field.value.contains('+');
        same_line(&full, &short)
            && (has_code(a), full.len()) >= (has_code(b), short.len())
            && fold(split_extension(&a.value).1) == fold(split_extension(&b.value).1)
            && is_plain(&b.value)
    };
    let is_mixed = |field: &Field| {
        field.value.contains(char::is_uppercase) && field.value.contains(char::is_lowercase)
    };
    let loses_case = is_mixed(b) && !is_mixed(a) && !matches!(a.label, Label::Email | Label::Web);
    (a.label, a.address) == (b.label, b.address)
        && ((a.value.to_lowercase() == b.value.to_lowercase() && !loses_case)
            || (a.label.is_phone() && same_number()))
}

/// For each saved address, its number in the merged card: that of the new address that it agrees
/// with, or else a free one.
fn address_places(saved: &[Address], new: &Card) -> Vec<usize> {
    // A record leaves out a repeated address, but the draft still counts it.
    let in_text = [Label::City, Label::PostalCode]
        .map(|part| new.spans.iter().filter(|span| span.label == part).count());
    let added = new.draft.additions.iter().map(|addition| addition.address + 1);
    let mut free = added.chain(in_text).fold(new.record.addresses().len(), usize::max)..;
    let mut unmatched: Vec<_> = new.record.addresses().iter().enumerate().collect();
    let place = |old| match unmatched.iter().position(|(_, address)| agree(old, address)) {
        Some(at) => unmatched.remove(at).0,
        None => free.next().unwrap_or_default(),
    };
    saved.iter().map(place).collect()
}

/// Whether two addresses have a part in common, and one only adds to the other in each part.
fn agree(a: &Address, b: &Address) -> bool {
    let folded = |address: &Address, part| -> Vec<String> {
        address.values(part).iter().map(|value| fold(value)).collect()
    };
    let within = |some: &[String], all: &[String]| some.iter().all(|value| all.contains(value));
    let parts = Label::fields().map(|part| (folded(a, part), folded(b, part)));
    let in_both: Vec<_> = parts.filter(|(a, b)| !a.is_empty() && !b.is_empty()).collect();
    !in_both.is_empty() && in_both.iter().all(|(a, b)| within(a, b) || within(b, a))
}

/// Turns what the sender filled in into additions. A sender fills only labels that have no value,
/// so its own would vanish on reopening once the merge had added one.
fn settle_sender(card: &mut Card, fields: &[Field]) {
    let has_source = |label| {
        card.spans.iter().any(|span| span.label == label)
            || card.draft.additions.iter().any(|added| added.label == label)
    };
    let filled = fields.iter().filter(|it| card.draft.sender.is_some() && !has_source(it.label));
    let additions: Vec<_> = filled.map(addition).collect();
    card.draft.additions.extend(additions);
}

fn addition(field: &Field) -> Addition {
    Addition { label: field.label, value: field.value.clone(), address: field.address }
}

/// Edits the draft so that it no longer yields `field`. The text and its labels stay as they are.
fn blank_out(draft: &mut Draft, original: &Card, field: &Field) {
    let Card { draft: Draft { respellings, .. }, spans, record } = original;
    let is_it = |value: &str| tidy(value).to_lowercase() == field.value.to_lowercase();
    draft.additions.retain(|added| {
        let is_there = !field.label.is_address() || added.address == field.address;
        !(added.label == field.label && is_there && is_it(&added.value))
    });
    match &mut draft.sender {
        Some(sender) if field.label == Label::Email && is_it(&sender.email) => sender.email.clear(),
        Some(sender) if field.label.is_name() => sender.name.clear(),
        _ => {}
    }
    let values = record.values(field.label);
    let mut sources: Vec<_> = spans.iter().filter(|span| span.label == field.label).collect();
    sources.retain(|span| {
        let respelt = respellings.iter().rfind(|it| (it.start, it.end) == (span.start, span.end));
        let written = respelt.map_or(slice(&draft.text, span.start, span.end), |it| &it.value);
        // A disguised e-mail address is in the record under another spelling.
        let is_disguised = field.label == Label::Email
            && !values.iter().any(|value| value.eq_ignore_ascii_case(&tidy(written)));
        is_it(written) || (is_disguised && is_disguise_of(written, &field.value))
    });
    if field.label.is_address() {
        // Two addresses may be in one city, and only one of them is to lose it.
        let before = record.addresses().iter().take(field.address);
        let nth = before.filter(|it| it.values(field.label).iter().any(|it| is_it(it))).count();
        sources = sources.into_iter().skip(nth).take(1).collect();
    }
    for span in sources {
        draft.respellings.push(Respelling { start: span.start, end: span.end, value: "".into() });
    }
}

/// Whether `written` holds the letters of `address` in order, as `ann at example dot org` does.
fn is_disguise_of(written: &str, address: &str) -> bool {
    let written = fold(written);
    let mut letters = written.chars();
    fold(address).chars().all(|wanted| letters.any(|letter| letter == wanted))
}
