//! The personal layer: what saved corrections say about the next paste.
//!
//! Each corrected field is remembered under a few keys: its text, the unknown cue word before it,
//! and its slot in its organisation's layout. A stretch of a new text with one of those keys gets
//! [`Advice`], a bonus for the remembered label. Advice is weighed with all the other evidence, and
//! a pin overrules it. The keys are narrow, so unrelated texts get none.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::advice::Advice;
use super::features::{Block, Shape};
use super::reader::token_pins;
use super::{Draft, Label, MAX_TOKENS, Span};
use crate::learn::Feature;
use crate::lexicon::List;
use crate::text::{Gap, tokenize_with_cuts};

/// The most tokens in a remembered field, and in the context on each side of it.
const LONGEST: usize = 24;

/// The bonus for the same words, and for other words in the same place. On the scale of the
/// grammar's scores, the first overturns nearly anything and the second all but strong evidence.
const SAME_TEXT: f32 = 20.0;
const SAME_SLOT: f32 = 8.0;

/// What has been learned from corrections.
#[derive(Debug, Clone, Default)]
pub struct Lessons {
    labels: FxHashMap<Feature, Label>,
}

impl Lessons {
    /// Learns from a corrected draft and the spans that it was saved with. Later lessons win.
    pub fn learn(&mut self, draft: &Draft, spans: &[Span]) {
        let tokens = tokenize_with_cuts(&draft.text, &draft.cuts);
        if draft.pins.is_empty() || tokens.len() > MAX_TOKENS {
            return;
        }
        let pins = token_pins(&tokens, &draft.pins);
        let block = Block::new(&draft.text, tokens, None);
        let layout = Layout::new(&block);
        let span_of = |token: usize| {
            spans.iter().position(|span| block.tokens[token].overlaps(span.start, span.end))
        };
        let all: Vec<usize> = (0..block.len()).collect();
        for run in all.chunk_by(|&a, &b| {
            span_of(a) == span_of(b) && block.tokens[a].line == block.tokens[b].line
        }) {
            let label = span_of(run[0]).map_or(Label::None, |span| spans[span].label);
            let is_word = |token: &&usize| !block.is_mark(**token);
            let (Some(&first), Some(&last)) = (run.iter().find(is_word), run.iter().rfind(is_word))
            else {
                continue;
            };
            let is_pinned = run.iter().any(|&token| pins[token].is_some());
            for (key, _) in layout.keys(first..last + 1) {
                // A field that was left alone teaches nothing new, but it does unteach.
                if is_pinned {
                    self.labels.insert(key, label);
                } else if self.labels.get(&key).is_some_and(|&known| known != label) {
                    self.labels.remove(&key);
                }
            }
        }
    }

    pub(super) fn advice(&self, block: &Block) -> Vec<Advice> {
        let mut advice = Vec::new();
        if self.labels.is_empty() {
            return advice;
        }
        let layout = Layout::new(block);
        for start in (0..block.len()).filter(|&start| !block.is_mark(start)) {
            for last in (start..block.line_of(start).end.min(start + LONGEST))
                .filter(|&last| !block.is_mark(last))
            {
                let mut known = layout
                    .keys(start..last + 1)
                    .into_iter()
                    .filter_map(|(key, bonus)| Some((*self.labels.get(&key)?, bonus)));
                advice.extend(known.next().map(|(label, bonus)| Advice {
                    tokens: start..last + 1,
                    label,
                    bonus,
                }));
            }
        }
        advice
    }
}

/// A block with what ties each of its lines to an organisation.
struct Layout<'a> {
    block: &'a Block,
    anchors: Vec<Vec<Feature>>,
}

impl Layout<'_> {
    /// A line is anchored by the organisation's domain with its place among the lines that look like
    /// it, and by the very words of the lines above and below.
    fn new(block: &Block) -> Layout<'_> {
        let domain = block.own_domain();
        let outlines: Vec<Feature> =
            block.lines.iter().map(|line| outline(block, line.clone())).collect();
        let anchors = (0..block.lines.len()).map(|line| {
            let alike =
                outlines[..line].iter().filter(|&&earlier| earlier == outlines[line]).count();
            let by_domain =
                domain.iter().map(|domain| Feature::named("domain").with_str(domain).with(alike));
            let neighbours = [line.wrapping_sub(1), line + 1].into_iter().enumerate().filter_map(
                |(side, other)| {
                    let tokens = block.lines.get(other)?.clone();
                    let is_telling =
                        tokens.clone().any(|token| block.words[token].shape == Shape::Number)
                            || block.folded(tokens.clone()).len() >= 20;
                    is_telling
                        .then(|| Feature::named("beside").with(side).with_str(block.folded(tokens)))
                },
            );
            by_domain.chain(neighbours).collect()
        });
        Layout { block, anchors: anchors.collect() }
    }

    /// The keys of a stretch that starts and ends with a word, the strongest first.
    fn keys(&self, tokens: Range<usize>) -> Vec<(Feature, f32)> {
        let (block, line) = (self.block, self.block.line_of(tokens.start));
        let before =
            outline(block, line.start.max(tokens.start.saturating_sub(LONGEST))..tokens.start);
        let after = outline(block, tokens.end..line.end.min(tokens.end + LONGEST));
        let (first, folded) = (&block.words[tokens.start], block.folded(tokens.clone()));
        let mut keys = Vec::new();

        // Someone who is a bystander in one signature is the contact in the next.
        let may_be_name = first.entry.band(List::GivenNames) > 3 && tokens.len() <= 4;
        if !may_be_name && folded.len() > 2 {
            keys.push((
                Feature::named("text")
                    .with_str(folded)
                    .and(before)
                    .with(usize::from(line.end == tokens.end)),
                SAME_TEXT,
            ));
        }
        let cue = (line.start..tokens.start)
            .rfind(|&token| !block.is_mark(token))
            .filter(|&token| token + 3 >= tokens.start && block.words[token].cue.is_none());
        if let Some(cue) = cue.filter(|&cue| {
            cue == line.start && first.run_digits >= 7 && folded.len() == first.run_digits
        }) {
            keys.push((Feature::named("cue").with_str(block.folded(cue..cue + 1)), SAME_SLOT));
        }
        // A stretch that is only part of a run of words, as a surname is, must match in length too.
        let runs_on = |token: usize| {
            line.start < token && token < line.end && class(block, token) == class(block, token - 1)
        };
        let extent = if runs_on(tokens.start) || runs_on(tokens.end) {
            [tokens.start - line.start, tokens.len(), line.len()]
        } else {
            [0; 3]
        };
        let slot = extent
            .iter()
            .fold(before.and(outline(block, tokens.clone())).and(after), |slot, &count| {
                slot.with(count)
            });
        keys.extend(
            self.anchors[block.tokens[tokens.start].line]
                .iter()
                .map(|anchor| (anchor.and(slot), SAME_SLOT)),
        );
        keys
    }
}

/// What stays the same from one colleague to the next: cues and separators, but not names or digits.
fn class(block: &Block, token: usize) -> Feature {
    let word = &block.words[token];
    match word.shape {
        _ if word.run_digits > 0 => {
            Feature::named("digits").with(usize::from(word.run_digits >= 7))
        }
        Shape::Mark | Shape::Email | Shape::Link => word.name,
        _ if word.cue.is_some() => word.name,
        _ => Feature::named("words"),
    }
}

fn outline(block: &Block, tokens: Range<usize>) -> Feature {
    let start = tokens.start;
    let changes = tokens.filter(|&token| {
        token == start
            || class(block, token) != class(block, token - 1)
            || block.words[token].gap == Gap::Wide
    });
    changes.fold(Feature::named("outline"), |outline, token| outline.and(class(block, token)))
}
