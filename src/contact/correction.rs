//! What a correction says about the rest of the text.
//!
//! A pin that contradicts the first parse is a correction. It tells more than its own label: what
//! the parser had got wrong, and that the person has probably seen and accepted what stands above.
//! These features let the grammar learn which tokens should follow a pin and which should stay.

use std::ops::Range;

use super::Label;
use super::decoder::FirstParse;
use super::features::{Block, Boundary};
use super::token_scorer::{TokenScores, log_ratio};
use crate::chart::Leaf;
use crate::text::Gap;

/// How many real-valued features a correction gives each candidate: four of its own, and for each
/// relation and kind of pin how far the candidate keeps the first parse and follows the pin.
pub const CORRECTION_FEATURES: usize = OWN_FEATURES + RELATIONS * 2 * 2;
const OWN_FEATURES: usize = 4;
const RELATIONS: usize = Relation::Below as usize + 1;

/// Spoiling a right field is worse than leaving a wrong one, so a field changes only if the odds
/// clearly favour it. These bonuses for staying were set by cross-validation, for a share of harmful
/// corrections under 3%. The lower one holds in the rest of the line after a pin on one word, which
/// is often meant to spread.
const INERTIA: f32 = 4.0;
const INERTIA_AFTER_WORD: f32 = 1.5;

/// How a token stands to the nearest correction. A phrase is a run of words with no separator.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Relation {
    LaterInPhraseAndField,
    LaterInField,
    LaterInPhrase,
    LaterInLine,
    EarlierInField,
    EarlierInLine,
    /// It had the label that the correction gives, so the two may compete.
    HadNewLabel,
    /// It had the label that the correction takes away, so it may be wrong in the same way.
    HadOldLabel,
    Above,
    Below,
}

#[derive(Debug, Clone, Copy)]
struct Standing {
    relation: Relation,
    /// The label of the nearest correction, and whether that pins a single word. A person who
    /// selects several words has usually selected the whole field.
    pin: Label,
    is_one_word: bool,
    /// The token's weight within its field. Pinned tokens and marks have none.
    share: f32,
}

/// The parse without pins, and how each token stands to the pins that contradict it.
pub struct Correction<'a> {
    /// The token scorers' view without pins.
    scores: &'a TokenScores,
    pub labels: &'a [Label],
    pub fields: &'a [Range<usize>],
    standings: Vec<Standing>,
}

impl<'a> Correction<'a> {
    /// Nothing, if the first parse with these `labels` and `fields` obeys the pins.
    pub fn new(
        block: &Block,
        scores: &'a TokenScores,
        FirstParse { labels, fields }: &'a FirstParse,
        pins: &[Option<Label>],
    ) -> Option<Correction<'a>> {
        // Each run of like pins that contradicts the parse, with its first contradicted token.
        let mut corrections: Vec<(Range<usize>, usize, Label)> = Vec::new();
        for run in block.runs(pins) {
            let Some(pin) = pins[run.start] else { continue };
            corrections
                .extend(run.clone().find(|&token| labels[token] != pin).map(|at| (run, at, pin)));
        }
        let last = corrections.last()?.0.start;
        let is_free_word = |token: &usize| pins[*token].is_none() && !block.is_mark(*token);
        let line = |token: usize| block.tokens[token].line;
        let (mut standings, mut phrase_start) = (Vec::with_capacity(block.len()), 0);
        for field in block.runs(labels) {
            let words = field.clone().filter(is_free_word).count().max(1);
            for token in field.clone() {
                if !block.is_mark(token) && block.boundary_before(token) > Boundary::OtherMark {
                    phrase_start = token;
                }
                let next = corrections.partition_point(|it| it.0.start <= token);
                let is_on_line =
                    |at: usize| corrections.get(at).is_some_and(|it| line(it.1) == line(token));
                let is_earlier = is_on_line(next) && !is_on_line(next.wrapping_sub(1));
                let (run, wrong, pin) =
                    &corrections[if is_earlier { next } else { next.saturating_sub(1) }];
                let (in_field, in_phrase) =
                    (field.start < run.end && run.start < field.end, phrase_start < run.end);
                let relation = match labels[token] {
                    _ if is_earlier && in_field => Relation::EarlierInField,
                    _ if is_earlier => Relation::EarlierInLine,
                    _ if line(*wrong) == line(token) => match (in_phrase, in_field) {
                        (true, true) => Relation::LaterInPhraseAndField,
                        (false, true) => Relation::LaterInField,
                        (true, false) => Relation::LaterInPhrase,
                        (false, false) => Relation::LaterInLine,
                    },
                    _ if token < last => Relation::Above,
                    Label::None => Relation::Below,
                    label if label == *pin => Relation::HadNewLabel,
                    label if label == labels[*wrong] => Relation::HadOldLabel,
                    _ => Relation::Below,
                };
                let is_one_word =
                    block.tokens[run.start + 1..run.end].iter().all(|it| it.gap == Gap::Glued);
                let share = f32::from(is_free_word(&token)) / (words as f32).sqrt();
                standings.push(Standing { relation, pin: *pin, is_one_word, share });
            }
        }
        Some(Correction { scores, labels, fields, standings })
    }

    /// The bonus of `leaf` for leaving things as they were.
    pub fn inertia(&self, leaf: &Leaf) -> f32 {
        let of_token = |token: usize| {
            let Standing { relation, is_one_word, share, .. } = self.standings[token];
            let may_be_meant = is_one_word && relation <= Relation::LaterInLine;
            let bonus = if may_be_meant { INERTIA_AFTER_WORD } else { INERTIA };
            // Home or work follows from the other fields, so it is free to change with them.
            let is_plain = |label| matches!(label, Label::HomePhone | Label::WorkPhone);
            let (first, own) = (self.labels[token], Label::from_index(leaf.terminal));
            let first = if is_plain(first) && is_plain(own) { own } else { first };
            bonus * share * gain(leaf, first)
        };
        (leaf.start..leaf.end).map(of_token).sum()
    }

    /// The real-valued features of `leaf`.
    pub fn dense_features(&self, leaf: &Leaf) -> [f32; CORRECTION_FEATURES] {
        let (mut features, none) = ([0.0; CORRECTION_FEATURES], Label::None as usize);
        let (own, by_relation) = features.split_at_mut(OWN_FEATURES);
        for token in leaf.start..leaf.end {
            let Standing { relation, pin, is_one_word, share } = self.standings[token];
            let (first, network) = (self.labels[token] as usize, &self.scores.network[token]);
            let kept = share * gain(leaf, self.labels[token]);
            let at = 4 * relation as usize + 2 * usize::from(is_one_word);
            by_relation[at] += kept;
            if relation < Relation::Above {
                by_relation[at + 1] += share * gain(leaf, pin);
            }
            own[0] += kept;
            own[1] += kept * network[first].min(1.0);
            // A quarter of it is on the scale of the other real-valued features.
            own[2] += share * (log_ratio(network[leaf.terminal], network[none]) / 4.0);
        }
        let was_field =
            self.fields.binary_search_by_key(&(leaf.start, leaf.end), |it| (it.start, it.end));
        own[3] = f32::from(was_field.is_ok() && self.labels[leaf.start] as usize == leaf.terminal);
        features
    }
}

/// Whether `leaf` gives a token `label`, less whether leaving the token out would.
fn gain(leaf: &Leaf, label: Label) -> f32 {
    f32::from(label as usize == leaf.terminal) - f32::from(label == Label::None)
}
