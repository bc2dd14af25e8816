//! What choosing a run would gain, by a text's labels: about 1 for a right contact, 0 for one that
//! does not count, and -1 for a wrong one.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::eval::pages::GoldContact;
use crate::learn::LabelSet;
use crate::mail::Zone;
use crate::mail::traits::LineKind;
use crate::segment::cut::{Analysis, Piece};
use crate::segment::details::{Detail, DetailKind};
use crate::text::fold;

const WRONG: f32 = -1.0;
/// For a contact in the page's frame, which is worth having if it has more than a number.
const OPTIONAL: f32 = 0.5;
/// For a repeat of some details of a contact, which is folded into it.
const REPEAT: f32 = -0.1;
/// For each detail that is nobody's, and for each other person's name.
const STRAY_DETAIL: f32 = -0.4;
const STRAY_NAME: f32 = -0.3;
/// For the job title, for a fax, and for each line that plainly belongs to a contact or plainly does not.
const JOB: f32 = 0.25;
const FAX: f32 = 0.25;
const LINE: f32 = 0.08;

/// The gains of runs, given the zones that each line of the text may be in.
pub fn by_zones(text: &Analysis, zones: &[LabelSet], runs: &[Range<usize>]) -> Vec<f32> {
    let set_of = |at: usize| match (zones[text.pieces[at].line], text.pieces[at].offset) {
        (set, 1..) if set.single() == Some(Zone::First as usize) => {
            LabelSet::only(Zone::Rest as usize)
        }
        (set, _) => set,
    };
    let sets: Vec<LabelSet> = (0..text.pieces.len()).map(set_of).collect();
    let must_be =
        |at: usize, zone: Zone| sets.get(at).is_some_and(|set| set.single() == Some(zone as usize));
    let gain = |run: &Range<usize>| {
        let may_go_on =
            sets[run.start + 1..run.end].iter().all(|set| set.contains(Zone::Rest as usize));
        if !must_be(run.start, Zone::First) && !must_be(run.start, Zone::Rest) {
            let is_free = may_go_on && sets[run.start].contains(Zone::First as usize);
            // A message's labels give only its sender, and are silent on whom its body names.
            let Piece { fields, details, .. } = &text.pieces[run.start];
            let is_note =
                run.len() == 1 && fields.full_name > 0.0 && details.iter().any(Detail::is_main);
            let is_free = is_free || is_note && text.traits(run.start).line_kind == LineKind::Prose;
            return if is_free { 0.0 } else { WRONG };
        }
        let first = (0..=run.start).rfind(|&at| !must_be(at, Zone::Rest)).unwrap_or(0);
        let end = (run.start + 1..).find(|&at| !must_be(at, Zone::Rest)).unwrap_or(run.end);
        let has_all_details =
            (first..run.start).chain(run.end..end).all(|at| text.pieces[at].details.is_empty());
        let share = (run.end.min(end) - run.start) as f32 / (end - first) as f32;
        match () {
            _ if !may_go_on => WRONG,
            _ if run.start == first && run.end >= end => 1.0,
            // The right run may not be among the candidates, and then the nearest should win.
            _ if has_all_details && share > 0.5 => 0.6 * share,
            _ => 0.0,
        }
    };
    runs.iter().map(gain).collect()
}

/// A gold contact, as far as the text shows it.
struct Target {
    details: BTreeSet<String>,
    /// For each word of its name, the pieces that have it.
    name: Vec<Vec<usize>>,
    job: Vec<usize>,
    optional: bool,
}

impl Target {
    fn is_named_in(&self, run: &Range<usize>) -> bool {
        self.name.iter().all(|pieces| has_any(pieces, run))
    }
}

fn has_any(pieces: &[usize], run: &Range<usize>) -> bool {
    pieces.get(pieces.partition_point(|&at| at < run.start)).is_some_and(|&at| at < run.end)
}

/// The gains of runs, given the contacts of a text. In a list of people, `has_unlisted` says that
/// those without a phone or an e-mail address are not among the gold ones.
pub fn by_contacts(
    text: &Analysis,
    gold: &[GoldContact],
    has_unlisted: bool,
    runs: &[Range<usize>],
) -> Vec<f32> {
    // A name that is only in an e-mail address is not shown.
    let plain = |piece: &Piece| {
        fold(&piece.text.split(' ').filter(|it| !it.contains('@')).collect::<String>())
    };
    let folded: Vec<String> = text.pieces.iter().map(plain).collect();
    let holders = |word: &str| {
        (0..folded.len())
            .filter(|&at| text.is_near[at] && folded[at].contains(word))
            .collect::<Vec<_>>()
    };
    let shown: BTreeSet<&String> =
        text.pieces.iter().flat_map(|it| &it.details).map(|it| &it.key).collect();
    let target = |contact: &GoldContact| {
        let own = contact.comparable();
        let name = own.name.iter().filter(|word| word.len() > 1).map(|word| holders(word));
        let job = fold(&contact.job_title);
        Target {
            details: own.details.into_iter().filter(|key| shown.contains(key)).collect(),
            name: name.filter(|pieces| !pieces.is_empty()).collect(),
            job: if job.is_empty() { Vec::new() } else { holders(&job) },
            optional: contact.optional,
        }
    };
    let targets: Vec<Target> = gold.iter().map(target).collect();
    let is_known = |detail: &&Detail| targets.iter().any(|it| it.details.contains(&detail.key));
    let known: Vec<Vec<&Detail>> =
        text.pieces.iter().map(|it| it.details.iter().filter(is_known).collect()).collect();
    let gain = |run: &Range<usize>| {
        let pieces = &text.pieces[run.clone()];
        let details: BTreeSet<String> =
            known[run.clone()].iter().flatten().map(|it| it.key.clone()).collect();
        let all = pieces.iter().flat_map(|piece| &piece.details);
        let strays = all.filter(|it| it.is_main() && !details.contains(&it.key)).count();
        let named = targets.iter().filter(|it| it.name.len() > 1 && it.is_named_in(run)).count();
        let people = pieces.iter().filter(|it| it.fields.is_person()).count();
        let is_own = |it: &&Target| {
            it.details == details
                && it.is_named_in(run)
                && (!details.is_empty() || !it.name.is_empty())
        };
        let Some(own) =
            targets.iter().filter(is_own).min_by_key(|it| (it.optional, it.name.is_empty()))
        else {
            let is_unlisted =
                has_unlisted && strays + named == 0 && people == 1 && pieces[0].fields.is_person();
            return match () {
                _ if details.is_empty() => {
                    if is_unlisted {
                        0.0
                    } else {
                        WRONG
                    }
                }
                _ if targets.iter().any(|it| details.is_subset(&it.details)) => REPEAT,
                _ if details.iter().all(|key| {
                    targets.iter().any(|it| it.optional && it.details.contains(key))
                }) =>
                {
                    REPEAT
                }
                _ => WRONG,
            };
        };
        let has_more = details.len() > 1
            || pieces.iter().any(|it| it.fields.address > 0.5)
            || details.is_empty();
        let others = match own.name.len() {
            0 => named.max(people.min(1)),
            1 => named,
            _ => named - 1,
        };
        (if !own.optional {
            1.0
        } else if has_more {
            OPTIONAL
        } else {
            0.0
        }) + STRAY_DETAIL * strays.min(2) as f32
            + STRAY_NAME * others as f32
            + JOB * f32::from(has_any(&own.job, run))
            + FAX
                * f32::from(
                    pieces.iter().flat_map(|it| &it.details).any(|it| it.kind == DetailKind::Fax),
                )
            + LINE * extent_gain(text, run, own)
    };
    runs.iter().map(gain).collect()
}

/// Rewards the lines of an address or an organisation around a contact's details, and penalises
/// any other line there.
fn extent_gain(text: &Analysis, run: &Range<usize>, own: &Target) -> f32 {
    const MOST_REWARDED: f32 = 4.0;
    let is_core = |&at: &usize| {
        !text.pieces[at].details.is_empty()
            || own.job.contains(&at)
            || own.name.iter().any(|it| it.contains(&at))
    };
    let first = run.clone().find(is_core).unwrap_or(run.start);
    let last = run.clone().rfind(is_core).unwrap_or(run.start);
    let line = |at: usize| {
        let (fields, style) = (&text.pieces[at].fields, text.style(at));
        let is_field = fields.share > 0.7 && !style.is_link;
        let is_address =
            fields.address > 0.5 && text.pieces[at].text.contains(|c: char| c.is_numeric());
        let is_role = fields.organisation.max(fields.job) > 0.5;
        // An office's name stands above its details, and a person's job below their name.
        let belongs = if own.name.is_empty() {
            is_address || is_role && at < first
        } else {
            at > last && (is_address || fields.job > 0.5)
        };
        if is_field && belongs { 1.0 } else { -1.0 }
    };
    let far = (last - first).saturating_sub(8) as f32 / 4.0;
    (run.start..first).chain(last + 1..run.end).map(line).sum::<f32>().min(MOST_REWARDED) - far
}
