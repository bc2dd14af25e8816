//! Chooses the fields that the chart may use.
//!
//! A field lies on one line. It is a candidate when the token scorer gives its label at every
//! token, both its edges and all its joins more than a small probability. The scorer's own best
//! fields and the pinned ones are always candidates, so there is always a parse that obeys the pins.

use std::collections::BTreeMap;
use std::ops::Range;

use super::correction::Correction;
use super::features::Block;
use super::token_scorer::{TokenScores, best_label};
use super::{LABELS, Label};

/// The least probability of a candidate's labels, edges and joins.
const FLOOR: f32 = 0.005;
/// A correction shows that the scorer was wrong, so the search widens.
const FLOOR_WITH_PINS: f32 = 0.002;
/// The most tokens in a candidate that no pin asks for.
const LONGEST_FIELD: usize = 48;
/// How many tokens a field may grow on each side of a pin, against the token scorer's judgement.
const GROWTH: usize = 20;

/// How much of the chart is searched.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Search {
    #[default]
    Pruned,
    /// Every label over every stretch of every line. It is slow, and there to measure pruning.
    Full,
}

/// A run of tokens, with a bit for each label that it may take.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct CandidateSpan {
    pub tokens: Range<usize>,
    labels: u32,
}

impl CandidateSpan {
    pub fn labels(&self) -> impl Iterator<Item = Label> {
        let labels = self.labels;
        Label::fields().filter(move |&label| labels & bit(label) != 0)
    }
}

fn bit(label: Label) -> u32 {
    1 << label as u32
}

/// The candidate fields of a block, and whether each token may be left outside them all.
pub fn candidates(
    block: &Block,
    scores: &TokenScores,
    pins: &[Option<Label>],
    correction: Option<&Correction>,
    search: Search,
) -> (Vec<CandidateSpan>, Vec<bool>) {
    let mut found = BTreeMap::<(usize, usize), u32>::new();
    let mut add = |tokens: Range<usize>, labels: u32| {
        *found.entry((tokens.start, tokens.end)).or_default() |= labels
    };
    let mut skippable = vec![true; block.len()];
    let floor = if pins.iter().any(Option::is_some) { FLOOR_WITH_PINS } else { FLOOR };
    for line in &block.lines {
        if search == Search::Full {
            let all = Label::fields().map(bit).sum();
            line.clone()
                .for_each(|start| (start + 1..=line.end).for_each(|end| add(start..end, all)));
            continue;
        }
        // Where the scorer has no idea, everything is plausible; the floor then rises to bound the work.
        let attempts = [floor, 0.02, 0.05, 0.3]
            .into_iter()
            .map(|floor| plausible(scores, pins, line.clone(), floor));
        let affordable = { attempts }.find(|stretches| stretches.len() <= 40 + 3 * line.len());
        affordable.into_iter().flatten().for_each(|stretch| add(stretch.tokens, stretch.labels));
        for (tokens, label) in best_fields(scores, line.clone()) {
            add(tokens, bit(label));
        }
        if pins[line.clone()].iter().any(Option::is_some) {
            around_pins(scores, pins, line.clone(), floor, &mut add);
        } else {
            line.clone().for_each(|token| {
                skippable[token] = scores.network[token][Label::None as usize] >= floor / 10.0
            });
        }
    }
    // A correction must be able to leave the rest as it was.
    if let Some(Correction { labels, fields, .. }) = correction {
        fields.iter().for_each(|field| add(field.clone(), bit(labels[field.start])));
        skippable.iter_mut().zip(*labels).for_each(|(may, &label)| *may |= label == Label::None);
    }
    (
        found
            .into_iter()
            .map(|((start, end), labels)| CandidateSpan { tokens: start..end, labels })
            .collect(),
        skippable,
    )
}

/// The fields that the network alone would choose among `tokens`.
pub fn best_fields(scores: &TokenScores, tokens: Range<usize>) -> Vec<(Range<usize>, Label)> {
    let mut fields: Vec<(Range<usize>, Label)> = Vec::new();
    for token in tokens {
        let label = best_label(&scores.network[token]);
        match fields.last_mut() {
            Some((field, last))
                if field.end == token && *last == label && scores.joins[token] > 0.5 =>
            {
                field.end += 1
            }
            _ if label != Label::None => fields.push((token..token + 1, label)),
            _ => {}
        }
    }
    fields
}

fn plausible(
    scores: &TokenScores,
    pins: &[Option<Label>],
    line: Range<usize>,
    floor: f32,
) -> Vec<CandidateSpan> {
    let labels_of = |token: usize| {
        (0..LABELS - 1)
            .map(|label| u32::from(scores.network[token][label] >= floor) << label)
            .sum::<u32>()
    };
    let allowed: Vec<u32> = line.clone().map(labels_of).collect();
    let mut stretches = Vec::new();
    for start in line.clone().filter(|&start| may_divide(scores, pins, start, floor)) {
        let mut labels = u32::MAX;
        for last in start..line.end.min(start + LONGEST_FIELD) {
            labels &= allowed[last - line.start];
            if labels == 0 || (last > start && scores.joins[last] < floor) {
                break;
            }
            if may_divide(scores, pins, last + 1, floor) {
                stretches.push(CandidateSpan { tokens: start..last + 1, labels });
            }
        }
    }
    stretches
}

/// Whether a field may start or end just before `token`.
fn may_divide(scores: &TokenScores, pins: &[Option<Label>], token: usize, floor: f32) -> bool {
    1.0 - scores.joins[token] >= floor || pins.get(token) != pins.get(token.wrapping_sub(1))
}

/// Adds the fields that hold a pinned run of tokens, whatever the scorer thinks of their label.
fn around_pins(
    scores: &TokenScores,
    pins: &[Option<Label>],
    line: Range<usize>,
    floor: f32,
    add: &mut impl FnMut(Range<usize>, u32),
) {
    let mut end = line.start;
    for run in pins[line.clone()].chunk_by(|a, b| a == b) {
        let start = end;
        end += run.len();
        let Some(label) = run[0].filter(|&label| label != Label::None) else { continue };
        let is_free = |token: &usize| pins[*token].is_none_or(|pin| pin == label);
        let is_edge = |token: &usize| may_divide(scores, pins, *token, floor);
        let firsts = (line.start..start)
            .rev()
            .take(GROWTH)
            .take_while(is_free)
            .filter(is_edge)
            .take(GROWTH / 2);
        let ends = (end..line.end)
            .take(GROWTH)
            .take_while(is_free)
            .map(|last| last + 1)
            .filter(is_edge)
            .take(GROWTH / 2);
        for first in firsts.chain([start]) {
            ends.clone().chain([end]).for_each(|end| add(first..end, bit(label)));
        }
    }
}
