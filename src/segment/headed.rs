//! Headed pages: a contact page or a WHOIS record gives one contact for each owner.
//!
//! A signature may have headings too, over its two offices, and so may a message. They are left
//! to the other methods: a page counts as headed only if no one has signed it.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::method::Finder;
use crate::Result;
use crate::contact::{Draft, Label, Pin, Reader};
use crate::input::html;
use crate::input::limits::checked_lines;
use crate::lexicon::{Cue, List, look_up};
use crate::parallel::ParallelMap;
use crate::sections::{Owner, SectionModel, Value, may_be_headed};
use crate::text::{Kind, Line, fold, text_of, tokenize};

/// A longer line in a section is prose, and stays out of the contact unless it has a number or an address.
const LONGEST_REMARK: usize = 6;
/// Only the first values of a line get hints, which bounds the work on an endless one.
const MOST_HINTS: usize = 30;

impl Finder {
    /// The contacts in a page of HTML, whose heading levels its plain text would lose.
    pub(super) fn in_html(&self, markup: &str) -> Result<Vec<Draft>> {
        if let Some(drafts) = self.in_html_directory(markup)? {
            return Ok(drafts);
        }
        let is_heading = |tag: &[u8]| matches!(tag, [b'<', b'h' | b'H', b'1'..=b'6']);
        if markup.as_bytes().windows(3).any(is_heading)
            && let Some(drafts) = self.in_headed_text(&html::outline_of(markup)?)?
        {
            return Ok(drafts);
        }
        self.in_text(&html::text_of(markup)?)
    }

    /// A contact for each owner, or `None` if the text is not a headed page.
    pub fn in_headed_text(&self, text: &str) -> Result<Option<Vec<Draft>>> {
        Ok(self.in_headed_page(&checked_lines(text)?))
    }

    /// A contact for each owner, if the lines are a headed page within the limits of `sections`.
    pub(super) fn in_headed_page(&self, lines: &[Line]) -> Option<Vec<Draft>> {
        if is_message(lines) {
            return None;
        }
        let text = Some(text_of(lines)).filter(|text| may_be_headed(text))?;
        let owners = SectionModel::shipped().label(&text).ok()?.owners();
        // Two dashes start a signature, but in a record they only part its blocks.
        let is_record = owners.iter().any(|owner| !owner.is_page() && !owner.is_section());
        if !is_headed(&owners) || !is_record && lines.iter().any(|line| line.text == "--") {
            return None;
        }
        let inherited = owners.iter().flat_map(|owner| &owner.inherited);
        let inherited: FxHashSet<&str> = inherited.map(|value| value.text).collect();
        // The page is a contact of its own only for what its sections have not inherited.
        let is_news = |value: &Value| {
            (value.is_reachable() || value.field == "name") && !inherited.contains(value.text)
        };
        let is_contact = |owner: &&Owner| match () {
            _ if owner.is_page() => owner.values.iter().any(is_news),
            _ if owner.is_section() => is_reachable(owner) || owner.has("name"),
            _ => true,
        };
        let owners: Vec<&Owner> = owners.iter().filter(is_contact).collect();
        Some(owners.iter().par_map(|owner| self.draft_of(owner, &text)).collect())
    }

    /// An owner's headings, its own lines, and then what it inherits.
    fn draft_of(&self, owner: &Owner, page: &str) -> Draft {
        let mut draft = Draft::default();
        let headings: Vec<Pin> = owner
            .headings
            .iter()
            .map(|heading| push_line(&mut draft, heading, heading_label(owner, heading)))
            .collect();
        draft.hints.clone_from(&headings);

        let is_wanted = |line: &&Range<usize>| is_worth_keeping(owner, &page[(*line).clone()]);
        let remarks = owner.remarks.iter().filter(is_wanted);
        let mut lines: Vec<&Range<usize>> =
            owner.values.iter().map(|value| &value.line).chain(remarks).collect();
        lines.sort_by_key(|line| line.start);
        lines.dedup_by(|next, line| next.start < line.end);
        let mut channels = Vec::new();
        for line in lines {
            let before = owner.values.partition_point(|value| value.line.start < line.start);
            let values: Vec<&Value> = owner.values[before..]
                .iter()
                .take_while(|value| value.line.start < line.end)
                .take(MOST_HINTS)
                .collect();
            // The key of `Sales: 555-0100` is the heading, which is there already.
            let is_heading = |value: &&&Value| {
                owner.headings.iter().any(|it| page[line.start..value.bytes.start].starts_with(it))
            };
            let from =
                values.first().filter(is_heading).map_or(line.start, |value| value.bytes.start);
            let start = push_line(&mut draft, &page[from..line.end], Label::None).start;
            let hint = |bytes: &Range<usize>, label| {
                let offset =
                    |byte: usize| start + page[from..byte.clamp(from, line.end)].chars().count();
                Some(Pin { start: offset(bytes.start), end: offset(bytes.end), label })
                    .filter(|pin| pin.start < pin.end)
            };
            for value in values {
                let channel = channel_of(value).filter(|_| is_credible(owner, value));
                channels.extend(channel.and_then(|label| hint(&value.bytes, label)));
                draft.hints.extend(label_of(value).and_then(|label| hint(&value.bytes, label)));
                draft.hints.extend(
                    hint(&value.key, Label::None).filter(|_| value.key.end <= value.bytes.start),
                );
            }
        }
        for value in &owner.inherited {
            let line = push_line(&mut draft, value.text, Label::None);
            draft.hints.extend(label_of(value).map(|label| Pin { label, ..line }));
        }

        // A heading is pinned only where its hint is not enough, since a pin shows as a correction.
        let spans = Reader::new(self.parser.clone())
            .read(&draft)
            .map(|reading| reading.spans)
            .unwrap_or_default();
        let is_kept = |pin: &Pin| {
            spans
                .iter()
                .any(|span| (span.start, span.end, span.label) == (pin.start, pin.end, pin.label))
        };
        draft.pins.extend(headings.into_iter().filter(|pin| pin.start < pin.end && !is_kept(pin)));
        // So is a number that the grammar passes over, as it does amid a sentence.
        let is_missed =
            |pin: &Pin| spans.iter().all(|span| span.end <= pin.start || pin.end <= span.start);
        draft.pins.extend(channels.into_iter().filter(is_missed));
        draft
    }
}

/// Whether the lines have a message's header, greeting, quotation or sign-off.
fn is_message(lines: &[Line]) -> bool {
    let is_header = |line: &&Line| {
        let key = line.text.split_once(':').filter(|(key, _)| key.len() < 20);
        key.is_some_and(|(key, _)| look_up(&fold(key)).cue() == Some(Cue::Header))
    };
    let mut headers = lines.iter().filter(is_header);
    let is_greeting = |line: &Line| line.text.len() < 40 && line.text.ends_with(',');
    // `BR` and `KR` alone may as well be the countries of addresses.
    let is_sign_off = |line: &Line| {
        (3..40).contains(&line.text.trim_start().len())
            && look_up(&fold(&line.text)).band(List::SignOffs) >= 5
    };
    // A WHOIS record may end with a line or two between `>>>` and `<<<`.
    lines.iter().filter(|line| line.depth > 0 && !line.text.ends_with("<<<")).count() > 1
        || lines.first().is_some_and(is_greeting)
        || headers.clone().count() > 2
        || headers.any(|line| line.text.contains('@'))
        || lines.iter().any(|line| line.text.ends_with("wrote:") || is_sign_off(line))
}

fn is_reachable(owner: &Owner) -> bool {
    owner.values.iter().any(Value::is_reachable)
}

/// Whether several owners stand under different headings, and nobody's name outside them.
fn is_headed(owners: &[Owner]) -> bool {
    let first = owners.iter().position(|owner| !owner.headings.is_empty()).unwrap_or(0);
    let is_signed = |(at, owner): (usize, &Owner)| {
        let mut names = owner.values.iter().filter(|value| value.field == "name");
        (owner.is_page() || owner.is_section() && at < first)
            && names.any(|name| name.key.is_empty() || name.bytes.start < name.key.end)
    };
    let is_real = |owner: &&Owner| {
        !owner.headings.is_empty() && owner.values.iter().any(|value| is_credible(owner, value))
    };
    let headings: FxHashSet<_> =
        owners.iter().filter(is_real).map(|owner| &owner.headings).collect();
    headings.len() >= 2 && !owners.iter().enumerate().any(is_signed)
}

/// The model has seen no code, logs or sums, and finds phones and addresses in them.
fn is_credible(owner: &Owner, value: &Value) -> bool {
    let is_place = |word: &str| {
        let entry = look_up(&fold(word));
        [List::Cities, List::Countries, List::StreetWords]
            .iter()
            .any(|&list| entry.band(list) > entry.band(List::CommonWords).min(3))
    };
    match value.field {
        "email" => true,
        "phone" | "fax" => {
            let digits = value.text.matches(char::is_numeric).count();
            (6..=20).contains(&digits) && !value.text.contains([':', ',', '$'])
        }
        "address" => value.text.split(' ').any(is_place),
        _ => !owner.is_section() && !value.key.is_empty(),
    }
}

/// The heading of a record is a role, and so is `Technical contact` or `Company secretary`.
fn heading_label(owner: &Owner, heading: &str) -> Label {
    let entry = look_up(&fold(heading));
    let last = look_up(&fold(heading.rsplit(' ').next().unwrap_or_default()));
    let is_job = entry.band(List::JobTitles) > entry.band(List::Subjects).max(3)
        && (last.band(List::DepartmentWords) == 0 || heading.contains(" of "));
    let is_desk = entry.band(List::Subjects).max(last.band(List::DepartmentWords)) >= 5;
    let is_role =
        is_job || heading.to_lowercase().ends_with(" contact") || !owner.is_section() && !is_desk;
    if is_role { Label::JobTitle } else { Label::Department }
}

/// The contact's label for a value, where the page leaves no choice.
fn label_of(value: &Value) -> Option<Label> {
    match value.field {
        "organization" => Some(Label::Company),
        "fax" => Some(Label::Fax),
        "email" => Some(Label::Email),
        _ => None,
    }
}

fn channel_of(value: &Value) -> Option<Label> {
    match value.field {
        "phone" => Some(Label::WorkPhone),
        "fax" | "email" => label_of(value),
        _ => None,
    }
}

/// Whether a line of a section, in which no value was found, may still hold one. The other lines of
/// a record are dates and handles.
fn is_worth_keeping(owner: &Owner, line: &str) -> bool {
    let tokens = tokenize(line);
    let count = |kind| tokens.iter().filter(|token| token.kind == kind).count();
    let key = line.split_once(':').map_or(line, |(key, _)| key);
    let is_keyed =
        look_up(&fold(key)).cue().is_some_and(|cue| cue != Cue::Other && cue != Cue::Header);
    let digits = line.chars().filter(|c| c.is_numeric()).count();
    count(Kind::Email) > 0
        || owner.is_section() && (digits >= 9 || is_keyed && count(Kind::Word) <= LONGEST_REMARK)
}

/// Adds a line to a draft, and returns its extent with `label`.
fn push_line(draft: &mut Draft, line: &str, label: Label) -> Pin {
    if !draft.text.is_empty() {
        draft.text.push('\n');
    }
    let start = draft.text.chars().count();
    draft.text += line;
    Pin { start, end: start + line.chars().count(), label }
}
