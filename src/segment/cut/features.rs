//! Lists the runs of pieces that could be a contact, and describes each by small numbers.
//!
//! A stored model refers to features by their place, so a new one goes at the end, and an old one
//! keeps its meaning.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::analysis::{Analysis, Medium, PROPOSERS, running_totals};
use super::captions::Caption;
use super::piece::Piece;
use crate::learn::Feature;
use crate::lexicon::{Cue, List, look_up};
use crate::mail::Zone;
use crate::mail::traits::{LineKind, count_bucket, holds};
use crate::segment::details::DetailKind;
use crate::segment::identity::is_role_address;
use crate::segment::names::{Likeness, entry_of};
use crate::text::fold;

/// Every feature is below this.
pub const LEVELS: usize = 16;
const OF_PIECE: usize = 31;
const OF_TEXT: usize = 10;
const OF_RUN: usize = 60;
const OF_PROPOSAL: usize = 5;
/// These came with version 2 of the model.
const MORE_OF_PIECE: usize = 3;
const MORE_OF_RUN: usize = 14;
/// A run is described by the piece before it, its first two, its last, and the piece after it.
pub const FEATURES: usize =
    5 * (OF_PIECE + MORE_OF_PIECE) + OF_TEXT + OF_RUN + PROPOSERS * OF_PROPOSAL + MORE_OF_RUN;

/// No run has more pieces, e-mail addresses or people than this, unless a method proposes it.
const LONGEST_RUN: usize = 30;
const MOST_EMAILS: usize = 6;
const MOST_PEOPLE: usize = 4;
/// How many pieces away the address that spells a name is sought.
const SIGHT: usize = 12;

/// The place of [`ties_above`] among the features of a piece.
const TIES: usize = 25;

/// The features of one run.
pub type Row = [u8; FEATURES];

/// The runs of a text, by their start and then their end.
#[derive(Default)]
pub struct Candidates {
    pub runs: Vec<Range<usize>>,
    pub rows: Vec<Row>,
}

fn level(value: usize) -> u8 {
    value.min(LEVELS - 1) as u8
}

fn graded(probability: f32) -> usize {
    const STEPS: [f32; 11] = [0.001, 0.01, 0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95, 0.99, 0.999];
    STEPS.partition_point(|&step| step < probability)
}

/// `a - b` within -3 to 3, as a number from 1 to 7.
fn difference(a: usize, b: usize) -> usize {
    (a as isize - b as isize).clamp(-3, 3).wrapping_add(4) as usize
}

/// What is known of each piece in its surroundings.
pub struct Describer<'a> {
    text: &'a Analysis<'a>,
    of_text: [u8; OF_TEXT],
    /// With one of zeros at each end.
    of_pieces: Vec<[u8; OF_PIECE]>,
    more_of_pieces: Vec<[u8; MORE_OF_PIECE]>,
    captions: Vec<Caption>,
    /// How many distinct e-mail addresses and phones the text has.
    distinct: [usize; 2],
    /// The nearest piece with an e-mail address that spells a name in this one.
    own_email: Vec<Option<usize>>,
    /// The nearest piece whose name this one's address spells.
    owner: Vec<Option<usize>>,
    /// Running totals of the pieces with a detail, and of those with a person.
    details: Vec<usize>,
    people: Vec<usize>,
    /// How often each detail is in the text.
    occurrences: FxHashMap<&'a str, usize>,
    innermost: Vec<usize>,
    proposed: [Proposed; PROPOSERS],
}

/// The proposal of one method that each piece is in, and the running total of their starts.
type Proposed = (Vec<Option<Range<usize>>>, Vec<usize>);

/// The tags around a piece, and whether it has an e-mail address, a phone, a name and a blank above.
type Pattern = (Option<Feature>, [bool; 4]);

/// What a run holds. It is extended a piece at a time.
#[derive(Default)]
struct Contents<'a> {
    keys: Vec<&'a str>,
    /// How many distinct details of each kind.
    kinds: [usize; 4],
    cued_phones: usize,
    repeated_elsewhere: usize,
    /// The pieces with the first and the last detail, and with the first person.
    first_detail: Option<usize>,
    last_detail: Option<usize>,
    first_person: Option<usize>,
    surnames: Vec<&'a str>,
    /// The highest grade of a name: anywhere, in a later piece, and below a detail.
    names: [usize; 3],
    people_below_detail: usize,
    /// Bounds of the pieces that its names' addresses are in, and that its addresses' names are in.
    own_emails: Option<(usize, usize)>,
    owners: Option<(usize, usize)>,
    spelt_names: usize,
    /// How many pieces have a job, an organisation, an address, prose, and no field at all.
    counts: [usize; 5],
    /// How many pieces after the first follow a blank, are headings, rules or sign-offs, are links,
    /// and have the style of the first.
    inner: [usize; 5],
    /// The most that a later piece is like a first line, and that any piece is like a body or footer.
    likeliest_first: f32,
    likeliest_outside: f32,
    inside: f32,
    least_depth: usize,
    /// The most pieces between two details.
    widest_gap: usize,
    /// One more than the fewest ties across a blank line inside it, or 0 if it has none.
    fewest_ties: usize,
    /// How many details stand beside or right below each kind of [`Caption`].
    captioned: [usize; 5],
    /// How many pieces below a detail name an office, and a desk.
    later_offices: usize,
    later_desks: usize,
    role_addresses: usize,
}

fn widened(bounds: Option<(usize, usize)>, at: Option<usize>) -> Option<(usize, usize)> {
    at.map(|at| bounds.map_or((at, at), |(low, high)| (low.min(at), high.max(at)))).or(bounds)
}

impl<'a> Describer<'a> {
    pub fn new(text: &'a Analysis<'a>) -> Describer<'a> {
        let (pieces, count) = (&text.pieces, text.pieces.len());
        let mut innermost = vec![0; count];
        for (at, container) in text.containers.iter().enumerate() {
            innermost[container.pieces.clone()].fill(at);
        }
        let proposed = text.proposals.each_ref().map(|proposals| {
            let mut within = vec![None; count];
            proposals.iter().for_each(|it| within[it.clone()].fill(Some(it.clone())));
            let is_start = |(at, it): (usize, &Option<Range<usize>>)| {
                it.as_ref().is_some_and(|it| it.start == at)
            };
            let starts = running_totals(within.iter().enumerate().map(is_start).map(usize::from));
            (within, starts)
        });
        let (mut occurrences, mut distinct) = (FxHashMap::default(), [0; 2]);
        for detail in pieces.iter().flat_map(|piece| &piece.details) {
            let count: &mut usize = occurrences.entry(detail.key.as_str()).or_default();
            if *count == 0 && detail.is_main() {
                distinct[detail.kind as usize] += 1;
            }
            *count += 1;
        }
        let caption = |at: usize| match text.may_be_edge[at] && !pieces[at].fields.is_person() {
            true => Caption::of(&pieces[at]),
            false => Caption::None,
        };
        let own_email: Vec<Option<usize>> = (0..count).map(|at| spelling_of(text, at)).collect();
        let mut owner = vec![None::<usize>; count];
        for (at, email) in own_email.iter().enumerate().filter_map(|(at, it)| Some((at, (*it)?))) {
            let is_nearer =
                owner[email].is_none_or(|other| at.abs_diff(email) < other.abs_diff(email));
            owner[email] = if is_nearer { Some(at) } else { owner[email] };
        }
        let mut describer = Describer {
            text,
            of_text: [0; OF_TEXT],
            of_pieces: Vec::new(),
            more_of_pieces: Vec::new(),
            captions: (0..count).map(caption).collect(),
            distinct,
            own_email,
            owner,
            details: running_totals(pieces.iter().map(|it| usize::from(it.has_detail()))),
            people: running_totals(pieces.iter().map(|it| usize::from(it.fields.is_person()))),
            occurrences,
            innermost,
            proposed,
        };
        describer.of_text = describer.describe_text();
        describer.of_pieces = describer.describe_pieces();
        describer.more_of_pieces = describer.describe_pieces_further();
        describer
    }

    fn describe_text(&self) -> [u8; OF_TEXT] {
        let (text, count) = (self.text, self.text.pieces.len());
        let of_kind = |kind| text.labelling.traits.iter().filter(|it| it.line_kind == kind).count();
        let blanks = text.lines.iter().filter(|line| line.blanks_before > 0).count();
        let has_headers =
            text.labelling.is_header.contains(&true) || text.lines.iter().any(|it| it.depth > 0);
        [
            usize::from(text.page().is_some()),
            usize::from(matches!(text.medium, Medium::Message(_))) * 2 + usize::from(has_headers),
            (count + 1).ilog2() as usize,
            count_bucket(self.occurrences.len()),
            count_bucket(self.people[count]),
            15 * self.details[count] / count.max(1),
            15 * of_kind(LineKind::Prose) / count.max(1),
            15 * blanks / count.max(1),
            8 * self.people[count] / self.occurrences.len().max(1),
            count_bucket(of_kind(LineKind::SignOff) + of_kind(LineKind::Dashes)),
        ]
        .map(level)
    }

    fn describe_pieces(&self) -> Vec<[u8; OF_PIECE]> {
        let text = self.text;
        // Of the lines in each style, how many are near a detail and how many name a person.
        let mut styles = FxHashMap::<_, (usize, usize)>::default();
        for at in (0..text.pieces.len()).filter(|&at| text.may_be_edge[at]) {
            let counts = styles.entry(text.style(at).path).or_default();
            *counts = (counts.0 + 1, counts.1 + usize::from(text.pieces[at].fields.is_person()));
        }
        let ties = ties_above(text);
        let describe = |(at, piece): (usize, &Piece)| {
            let (traits, style, fields, line) =
                (text.traits(at), text.style(at), &piece.fields, text.line_of(at));
            let has = |kind| usize::from(piece.details.iter().any(|detail| detail.kind == kind));
            let (alike, people) = styles.get(&style.path).copied().unwrap_or_default();
            let caption = piece
                .text
                .split(':')
                .next()
                .filter(|it| it.len() < 30)
                .and_then(|it| entry_of(it).cue());
            let is_caption_alone = piece.text.trim_end().trim_end_matches(':').find(':').is_none();
            let changes_depth = at > 0 && text.line_of(at - 1).depth != line.depth;
            [
                match () {
                    _ if piece.offset > 0 => 1,
                    _ if changes_depth => 5,
                    _ => 2 + line.blanks_before.min(2),
                },
                graded(text.probability(at, Zone::First)),
                graded(text.probability(at, Zone::Rest)),
                graded(text.probability(at, Zone::Body)),
                graded(text.probability(at, Zone::Closing)),
                graded(text.probability(at, Zone::Footer) + text.probability(at, Zone::Header)),
                graded(fields.full_name),
                graded(fields.name_part),
                usize::from(fields.starts_with_name) + 2 * usize::from(fields.is_person()),
                fields.likeness as usize,
                traits.name_strength,
                graded(fields.job),
                graded(fields.organisation),
                graded(fields.address),
                (fields.share * 8.0) as usize,
                count_bucket(piece.text.split_whitespace().count()),
                traits.line_kind as usize,
                usize::from(traits.holds & holds::ROLE != 0)
                    + 2 * usize::from(traits.holds & holds::ADDRESS != 0),
                has(DetailKind::Email),
                2 * has(DetailKind::Phone) + has(DetailKind::Fax).max(has(DetailKind::Number)),
                match caption {
                    None => 0,
                    Some(Cue::Other | Cue::Header | Cue::FreeMail) => 1,
                    Some(Cue::Name | Cue::FirstName) => 4 + usize::from(is_caption_alone),
                    Some(_) => 2 + usize::from(is_caption_alone),
                },
                match piece.text.trim_end().chars().next_back() {
                    Some(':') => 3,
                    Some(',') => 2,
                    Some('.' | '!' | '?') => 0,
                    _ => 1,
                },
                self.own_email[at].map_or(0, |email| difference(email, at)),
                self.owner[at].map_or(0, |owner| difference(at, owner)),
                if style.heading > 0 {
                    8 - style.heading.min(6)
                } else {
                    usize::from(style.is_bold)
                },
                ties[at],
                usize::from(style.is_link),
                style.region as usize,
                if text.page().is_some() && alike > 1 { 1 + 8 * people / alike } else { 0 },
                usize::from(text.may_be_edge[at]) + usize::from(text.is_near[at]),
                count_bucket((line.text.len() - line.text.trim_start().len()).div_ceil(2)),
            ]
            .map(level)
        };
        let edge = [[0; OF_PIECE]];
        edge.into_iter().chain(text.pieces.iter().enumerate().map(describe)).chain(edge).collect()
    }

    /// What the pieces of a list's members have in common, whoever each member is.
    fn pattern(&self, at: usize) -> Pattern {
        let piece = &self.text.pieces[at];
        let has = |kind| piece.details.iter().any(|detail| detail.kind == kind);
        let is_named = piece.fields.likeness > Likeness::Unlike;
        let is_parted = self.text.line_of(at).blanks_before > 0;
        let traits = [has(DetailKind::Email), has(DetailKind::Phone), is_named, is_parted];
        (self.text.style(at).path, traits)
    }

    fn describe_pieces_further(&self) -> Vec<[u8; MORE_OF_PIECE]> {
        let (text, mut patterns) = (self.text, FxHashMap::<_, usize>::default());
        for at in (0..text.pieces.len()).filter(|&at| text.may_be_edge[at]) {
            *patterns.entry(self.pattern(at)).or_default() += 1;
        }
        // An address may cut a long name short.
        const STEM: usize = 5;
        let names = text.labelling.traits.iter().filter(|it| it.line_kind == LineKind::Name);
        let stems: FxHashSet<&[u8]> = names
            .flat_map(|it| &it.leading_words)
            .filter_map(|it| it.as_bytes().get(..STEM))
            .collect();
        let owner_of = |address: &str| {
            let mailbox = address.split('@').next().unwrap_or_default().as_bytes();
            match is_role_address(address) {
                true => 1,
                false => 2 + usize::from(mailbox.windows(STEM).any(|it| stems.contains(it))),
            }
        };
        let describe = |(at, piece): (usize, &Piece)| {
            let email = piece.details.iter().find(|it| it.kind == DetailKind::Email);
            [
                self.captions[at] as usize,
                email.map_or(0, |it| owner_of(&it.key)),
                count_bucket(patterns.get(&self.pattern(at)).copied().unwrap_or(0)),
            ]
            .map(level)
        };
        let edge = [[0; MORE_OF_PIECE]];
        edge.into_iter().chain(text.pieces.iter().enumerate().map(describe)).chain(edge).collect()
    }

    /// The runs that start at some pieces.
    pub fn candidates(&self, starts: Range<usize>) -> Candidates {
        let (text, mut candidates) = (self.text, Candidates::default());
        for start in starts.filter(|&at| text.may_be_edge[at]) {
            let proposed = self.proposed.iter().filter_map(|it| it.0[start].as_ref());
            let proposed_end = proposed.filter(|it| it.start == start).map(|it| it.end).max();
            let proposed_end = proposed_end.unwrap_or(0).min(start + 3 * LONGEST_RUN);
            let mut contents = Contents { least_depth: usize::MAX, ..Contents::default() };
            let mut container = self.innermost[start];
            for at in start..text.pieces.len() {
                let is_header = text.labelling.is_header[text.pieces[at].line];
                let is_full = at - start >= LONGEST_RUN
                    || contents.kinds[DetailKind::Email as usize] > MOST_EMAILS
                    || contents.surnames.len() >= MOST_PEOPLE
                    || contents.people_below_detail > 1;
                let is_far = !text.is_near[at] && text.page().is_some();
                if is_header
                    || text.line_of(at).depth != text.line_of(start).depth
                    || (is_full || is_far) && at >= proposed_end
                {
                    break;
                }
                self.extend(&mut contents, start, at);
                while let Some(parent) = text.containers[container]
                    .parent
                    .filter(|_| text.containers[container].pieces.end <= at)
                {
                    container = parent;
                }
                if text.may_be_edge[at] {
                    candidates.rows.push(self.describe_run(start..at + 1, &contents, container));
                    candidates.runs.push(start..at + 1);
                }
            }
        }
        candidates
    }

    fn extend(&self, run: &mut Contents<'a>, start: usize, at: usize) {
        let (text, piece) = (self.text, &self.text.pieces[at]);
        let (fields, style, kind) = (&piece.fields, text.style(at), text.traits(at).line_kind);
        let name = if fields.likeness == Likeness::Unlike { 0 } else { graded(fields.full_name) };
        let surname = fields.name_words.last().filter(|_| fields.is_person()).map(String::as_str);
        let is_new = surname.is_some_and(|surname| !run.surnames.contains(&surname));
        let is_repeat = surname.is_some() && !is_new;
        let grades = [true, at > start && !is_repeat, run.first_detail.is_some() && !is_repeat]
            .map(|it| if it { name } else { 0 });
        run.names = std::array::from_fn(|it| run.names[it].max(grades[it]));
        if is_new {
            run.surnames.extend(surname);
            run.first_person.get_or_insert(at);
            run.people_below_detail += usize::from(run.first_detail.is_some());
        }
        run.spelt_names +=
            usize::from(self.own_email[at].is_some_and(|it| self.owner[it] == Some(at)));
        run.own_emails = widened(run.own_emails, self.own_email[at]);
        run.owners = widened(run.owners, self.owner[at]);
        for detail in piece.details.iter().take(LEVELS) {
            if !run.keys.contains(&detail.key.as_str()) {
                run.keys.push(&detail.key);
                run.kinds[detail.kind as usize] += 1;
                run.cued_phones +=
                    usize::from(detail.kind == DetailKind::Phone && detail.cue.is_some());
                run.role_addresses +=
                    usize::from(detail.kind == DetailKind::Email && is_role_address(&detail.key));
                run.repeated_elsewhere += usize::from(self.occurrences[detail.key.as_str()] > 1);
            }
        }
        if run.first_detail.is_some() {
            run.later_offices += usize::from(self.captions[at] == Caption::Office);
            run.later_desks += usize::from(self.captions[at] == Caption::Desk);
        }
        if piece.has_detail() {
            let is_below = self.captions[at] == Caption::None
                && at > start
                && text.pieces[at - 1].details.is_empty();
            run.captioned[self.captions[at - usize::from(is_below)] as usize] += 1;
            run.widest_gap = run.widest_gap.max(run.last_detail.map_or(0, |last| at - last));
            run.first_detail.get_or_insert(at);
            run.last_detail = Some(at);
        }
        let is_empty = fields.share == 0.0 && piece.details.is_empty();
        let counts = [
            fields.job > 0.0,
            fields.organisation > 0.0,
            fields.address > 0.0,
            kind == LineKind::Prose,
            is_empty,
        ];
        run.counts = std::array::from_fn(|it| run.counts[it] + usize::from(counts[it]));
        let inside = text.chance_in_contact(at);
        run.inside += inside;
        run.likeliest_outside = run.likeliest_outside.max(1.0 - inside);
        if at > start && piece.offset == 0 {
            let inner = [
                text.line_of(at).blanks_before > 0,
                style.heading > 0,
                matches!(kind, LineKind::Rule | LineKind::Dashes | LineKind::SignOff),
                style.is_link && piece.details.is_empty(),
                style.path.is_some() && style.path == text.style(start).path,
            ];
            run.inner = std::array::from_fn(|it| run.inner[it] + usize::from(inner[it]));
            if inner[0] {
                let ties = 1 + usize::from(self.of_pieces[at + 1][TIES]);
                run.fewest_ties =
                    if run.fewest_ties == 0 { ties } else { run.fewest_ties.min(ties) };
            }
            run.likeliest_first = run.likeliest_first.max(text.probability(at, Zone::First));
            run.least_depth = run.least_depth.min(style.shared_depth);
        }
    }

    fn describe_run(&self, run: Range<usize>, contents: &Contents, container: usize) -> Row {
        let Range { start, end } = run;
        let mut row = [0; FEATURES];
        let second = if run.len() > 1 { start + 2 } else { 0 };
        let (around, rest) = row.split_at_mut(5 * OF_PIECE);
        let places = [start, start + 1, second, end, end + 1];
        for (slot, at) in around.chunks_exact_mut(OF_PIECE).zip(places) {
            slot.copy_from_slice(&self.of_pieces[at]);
        }
        let (of_text, rest) = rest.split_at_mut(OF_TEXT);
        of_text.copy_from_slice(&self.of_text);
        let (of_run, rest) = rest.split_at_mut(OF_RUN);
        let (of_proposals, rest) = rest.split_at_mut(PROPOSERS * OF_PROPOSAL);
        let (more_around, more_of_run) = rest.split_at_mut(5 * MORE_OF_PIECE);
        for (slot, at) in more_around.chunks_exact_mut(MORE_OF_PIECE).zip(places) {
            slot.copy_from_slice(&self.more_of_pieces[at]);
        }
        more_of_run.copy_from_slice(&self.describe_contents_further(&run, contents).map(level));
        for (slot, value) in
            of_run.iter_mut().zip(self.describe_contents(&run, contents, container))
        {
            *slot = level(value);
        }
        let anchor = contents.first_detail.unwrap_or(start);
        for (slot, (within, starts)) in
            of_proposals.chunks_exact_mut(OF_PROPOSAL).zip(&self.proposed)
        {
            slot[0] = level(starts[end] - starts[start + 1]);
            if let Some(own) = &within[anchor] {
                let shared = start.max(own.start)..end.min(own.end);
                let unshared = |totals: &[usize], of: &Range<usize>| {
                    totals[of.end] - totals[of.start] - (totals[shared.end] - totals[shared.start])
                };
                slot[1] = level(difference(start, own.start));
                slot[2] = level(difference(end, own.end));
                slot[3] = level(1 + unshared(&self.details, own) + unshared(&self.people, own));
                slot[4] = level(1 + unshared(&self.details, &run));
            }
        }
        row
    }

    fn describe_contents_further(&self, run: &Range<usize>, it: &Contents) -> [usize; MORE_OF_RUN] {
        let (count, [emails, phones, ..]) = (self.text.pieces.len(), it.kinds);
        let has_detail = |at: &usize| self.details[at + 1] > self.details[*at];
        // How many of its first piece and its first and last details recur `shift` pieces away.
        let echoes = |shift: isize| {
            let own = [Some(run.start), it.first_detail, it.last_detail].into_iter().flatten();
            let is_echoed = |&at: &usize| {
                let other = at.checked_add_signed(shift).filter(|&other| other < count);
                other.is_some_and(|other| self.pattern(other) == self.pattern(at))
            };
            1 + own.filter(is_echoed).count()
        };
        let shift = |(to, from): (usize, usize)| to as isize - from as isize;
        let next = (run.end..count).take(2 * SIGHT).find(has_detail).zip(it.first_detail);
        let last = (0..run.start).rev().take(2 * SIGHT).find(has_detail).zip(it.last_detail);
        let caption_of = |(at, _): (usize, usize)| {
            let is_below = self.captions[at] == Caption::None && at > 0 && !has_detail(&(at - 1));
            1 + self.captions[at - usize::from(is_below)] as usize
        };
        [
            it.captioned[Caption::Channel as usize],
            it.captioned[Caption::Office as usize],
            it.captioned[Caption::Title as usize],
            it.captioned[Caption::Desk as usize],
            it.later_offices,
            it.later_desks,
            it.role_addresses,
            emails - it.role_addresses,
            count_bucket(self.distinct[0].saturating_sub(emails)),
            count_bucket(self.distinct[1].saturating_sub(phones)),
            next.map(shift).map_or(0, echoes),
            last.map(shift).map_or(0, echoes),
            next.map_or(0, caption_of),
            last.map_or(0, caption_of),
        ]
    }

    fn describe_contents(
        &self,
        run: &Range<usize>,
        it: &Contents,
        container: usize,
    ) -> [usize; OF_RUN] {
        let (text, &Range { start, end }) = (self.text, run);
        let (count, container) = (text.pieces.len(), &text.containers[container]);
        let outer = &container.pieces;
        let depth_at = |at: usize| match text.pieces.get(at) {
            Some(piece) if piece.offset > 0 => usize::MAX / 2,
            Some(_) if at > 0 => text.style(at).shared_depth,
            _ => 0,
        };
        let inner_depth =
            if it.least_depth == usize::MAX { container.depth } else { it.least_depth };
        // How many pieces lie before the next one, or after the last one, that a total counts.
        let to_next = |totals: &[usize]| {
            (end..count.min(end + LEVELS))
                .position(|at| totals[at + 1] > totals[at])
                .unwrap_or(LEVELS)
        };
        let to_last = |totals: &[usize]| {
            (0..start)
                .rev()
                .take(LEVELS)
                .position(|at| totals[at + 1] > totals[at])
                .unwrap_or(LEVELS)
        };
        let [next_detail, next_person] = [&self.details, &self.people].map(|it| to_next(it));
        let [last_detail, last_person] = [&self.details, &self.people].map(|it| to_last(it));
        let strays = |bounds: Option<(usize, usize)>| {
            bounds.map_or(0, |(low, high)| if low < start || high >= end { 1 } else { 2 })
        };
        let [emails, phones, faxes, numbers] = it.kinds;
        let adds_kind = |at: usize| {
            let details = text.pieces.get(at).into_iter().flat_map(|piece| &piece.details);
            details
                .map(|detail| 1 + usize::from(it.kinds[detail.kind as usize] == 0))
                .max()
                .unwrap_or(0)
        };
        // What stands between the run and the next person, or the last one, has no other owner.
        let below = end..count.min(end + next_person);
        let above = start.saturating_sub(last_person)..start;
        let has_field = |at: &usize| text.may_be_edge[*at] && text.pieces[*at].fields.share > 0.5;
        let all_details = self.details[end] - self.details[start];
        [
            count_bucket(run.len()),
            emails,
            phones,
            faxes,
            numbers,
            emails + phones,
            it.cued_phones,
            (emails + phones + faxes + numbers) - it.repeated_elsewhere,
            it.surnames.len(),
            it.names[0],
            it.names[1],
            it.names[2],
            it.people_below_detail,
            it.spelt_names,
            strays(it.own_emails),
            strays(it.owners),
            it.first_detail.map_or(0, |at| 1 + at - start),
            it.last_detail.map_or(0, |at| end - at),
            it.first_person.map_or(0, |at| 1 + at - start),
            it.first_person
                .zip(it.first_detail)
                .map_or(0, |(name, detail)| (detail + 3).saturating_sub(name).max(1)),
            it.widest_gap,
            it.counts[0],
            it.counts[1],
            it.counts[2],
            it.counts[3],
            it.counts[4],
            it.inner[0],
            it.inner[1],
            it.inner[2],
            it.inner[3],
            it.inner[4],
            graded(it.likeliest_first),
            graded(it.likeliest_outside),
            graded(it.inside / run.len() as f32),
            difference(inner_depth, depth_at(start)),
            difference(inner_depth, depth_at(end)),
            count_bucket(start - outer.start),
            count_bucket(outer.end - end),
            self.details[outer.end] - self.details[outer.start] - all_details,
            self.people[start] - self.people[outer.start],
            self.people[outer.end] - self.people[end],
            count_bucket(container.repeats),
            adds_kind(end + next_detail),
            adds_kind(start.wrapping_sub(last_detail + 1)),
            self.details[below.end] - self.details[below.start],
            self.details[above.end] - self.details[above.start],
            below.take(4).filter(has_field).count(),
            above.rev().take(4).filter(has_field).count(),
            usize::from(it.first_person.is_none() && last_person < last_detail.max(1))
                * (LEVELS - last_person),
            it.fewest_ties,
            next_detail,
            next_person,
            last_detail,
            last_person,
            difference(next_person, next_detail),
            difference(last_detail, last_person),
            count_bucket(start),
            count_bucket(count - end),
            count_bucket(self.details[count] - all_details),
            text.directories
                .get(
                    text.directories
                        .partition_point(|table| table.lines().end <= text.line_of(start).number),
                )
                .filter(|table| table.lines().contains(&text.line_of(start).number))
                .map_or(0, |table| 1 + table.evidence()),
        ]
    }
}

/// For each piece, how many terms tie what is above it to the rest: the rare words, domains and
/// dialling codes that stand on both sides, and only nearby. Two parts of one signature share some.
fn ties_above(text: &Analysis) -> Vec<usize> {
    const SHORTEST_WORD: usize = 4;
    const DIALLING_DIGITS: usize = 4;
    const ORDINARY: usize = 3;
    let mut extents = FxHashMap::<String, (usize, usize)>::default();
    for (at, piece) in text.pieces.iter().enumerate().filter(|it| text.may_be_edge[it.0]) {
        let words =
            piece.text.split(|c: char| !c.is_alphabetic()).filter(|it| it.len() >= SHORTEST_WORD);
        let numbers = piece.details.iter().filter(|it| it.kind != DetailKind::Email);
        let codes = numbers.map(|it| {
            piece.text[it.bytes.clone()].matches(char::is_numeric).take(DIALLING_DIGITS).collect()
        });
        for term in words.take(2 * LEVELS).map(fold).chain(codes) {
            extents.entry(term).or_insert((at, at)).1 = at;
        }
    }
    let mut ties = vec![0; text.pieces.len()];
    for (term, (first, last)) in
        extents.into_iter().filter(|(_, it)| (1..2 * SIGHT).contains(&(it.1 - it.0)))
    {
        let entry = look_up(&term);
        let is_generic = ["http", "https", "mailto"].contains(&&*term) || entry.cue().is_some();
        if !is_generic && entry.band(List::CommonWords) <= ORDINARY {
            ties[first + 1..=last].iter_mut().for_each(|it| *it += 1);
        }
    }
    ties
}

/// The nearest piece whose e-mail address spells a name in piece `at`, below it if in doubt.
fn spelling_of(text: &Analysis, at: usize) -> Option<usize> {
    let piece = Some(&text.pieces[at]).filter(|_| text.may_be_edge[at])?;
    let is_word = |word: &&str| word.starts_with(char::is_uppercase) && !word.contains('@');
    let words: Vec<String> = match &piece.fields {
        fields if !fields.name_words.is_empty() => fields.name_words.clone(),
        fields if fields.likeness > Likeness::Unlike => {
            piece.text.split(' ').take(3).filter(is_word).map(fold).collect()
        }
        _ => return None,
    };
    let initials: String = words.iter().filter_map(|word| word.chars().next()).collect();
    let spells = |&other: &usize| {
        let emails =
            text.pieces.get(other).into_iter().flat_map(|it| it.details.iter().take(LEVELS));
        emails.filter_map(|it| it.key.split_once('@')).any(|(local, _)| {
            // An address may cut a long name short.
            let is_spelt = |word: &String| {
                word.len() > 2 && local.contains(&word[..word.floor_char_boundary(5)])
            };
            words.iter().any(is_spelt) || initials.len() > 1 && local == initials
        })
    };
    (0..=SIGHT)
        .flat_map(|distance| [at + distance, at.wrapping_sub(distance.div_ceil(2))])
        .find(spells)
}
