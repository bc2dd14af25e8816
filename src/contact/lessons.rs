//! The personal layer: what saved corrections say about the next paste.
//!
//! Each corrected field is remembered under a few keys: its text, the unknown cue word before it,
//! and its slot in its organisation's layout. A stretch of a new text with one of those keys gets
//! a [`SoftConstraint`], a bonus for the remembered label. That is weighed with all the other evidence, and
//! a pin overrules it. The keys are narrow, so unrelated texts get none.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::features::{Block, Shape};
use super::reader::token_pins;
use super::soft_constraint::SoftConstraint;
use super::{Draft, Label, MAX_TOKENS, Span};
use crate::learn::Feature;
use crate::lexicon::List;
use crate::text::{Gap, tokenize_with_cuts};

/// The most tokens in a remembered field, and in the context on each side of it.
const LONGEST: usize = 24;

/// What a key says is the same, and so how far it can be trusted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum KeyKind {
    Text,
    /// Another number or address, after the same cue or in the same place.
    Slot,
    /// Other words in the same place. The words themselves usually say more.
    Layout,
}

impl KeyKind {
    /// The scorers' judgement counts once for each token, so the bonus must grow with them too.
    fn bonus(self, tokens: usize) -> f32 {
        let (base, each) = match self {
            KeyKind::Text => (20.0, 4.0),
            KeyKind::Slot => (8.0, 4.0),
            KeyKind::Layout => (6.0, 2.0),
        };
        base + each * tokens as f32
    }
}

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
            for (key, kind) in layout.keys(first..last + 1) {
                // A slogan in one signature does not make the next one's name a slogan.
                let is_rash = kind == KeyKind::Layout && label == Label::None;
                // A field that was left alone teaches nothing new, but it does unteach.
                if is_pinned && !is_rash {
                    self.labels.insert(key, label);
                } else if self.labels.get(&key).is_some_and(|&known| known != label) {
                    self.labels.remove(&key);
                }
            }
        }
    }

    pub(super) fn constraints(&self, block: &Block) -> Vec<SoftConstraint> {
        let mut constraints = Vec::new();
        if self.labels.is_empty() {
            return constraints;
        }
        let layout = Layout::new(block);
        for start in (0..block.len()).filter(|&start| !block.is_mark(start)) {
            for last in (start..block.line_of(start).end.min(start + LONGEST))
                .filter(|&last| !block.is_mark(last))
            {
                let mut known = layout
                    .keys(start..last + 1)
                    .into_iter()
                    .filter_map(|(key, kind)| Some((*self.labels.get(&key)?, kind)));
                constraints.extend(known.next().map(|(label, kind)| SoftConstraint {
                    tokens: start..last + 1,
                    label,
                    bonus: kind.bonus(last + 1 - start),
                }));
            }
        }
        constraints
    }
}

/// A block with what ties each of its lines to an organisation.
struct Layout<'a> {
    block: &'a Block,
    anchors: Vec<Vec<(Feature, KeyKind)>>,
}

impl Layout<'_> {
    /// A line with a number, an address or a cue is anchored by the organisation's domain with its
    /// place among the lines that look like it, and by the very words of the line above or below.
    /// Lines of plain words all look alike, so one of them needs the domain and the same layout
    /// throughout, or the same words on both sides.
    fn new(block: &Block) -> Layout<'_> {
        let domain = block.own_domain().map(|domain| Feature::named("domain").with_str(&domain));
        let outlines: Vec<Feature> =
            block.lines.iter().map(|line| outline(block, line.clone())).collect();
        let kinds: Vec<bool> = (block.lines.iter())
            .map(|line| line.clone().all(|token| is_plain(block, token)))
            .collect();
        let whole = kinds.iter().zip(&outlines).fold(Feature::named("layout"), |whole, line| {
            if *line.0 { whole.with(0) } else { whole.and(*line.1) }
        });
        let words_of = |line: usize| {
            let tokens = block.lines.get(line)?.clone();
            let is_telling = tokens.clone().any(|token| block.words[token].shape == Shape::Number)
                || block.folded(tokens.clone()).len() >= 20;
            is_telling.then(|| Feature::named("line").with_str(block.folded(tokens)))
        };
        let anchors = (0..block.lines.len()).map(|line| {
            let (above, below) = (words_of(line.wrapping_sub(1)), words_of(line + 1));
            let alike = outlines[..line].iter().filter(|&&earlier| earlier == outlines[line]);
            let (anchors, kind) = if kinds[line] {
                let between = above.zip(below).map(|(above, below)| above.and(below));
                ([domain.map(|it| it.and(whole).with(line)), between, None], KeyKind::Layout)
            } else {
                let by_domain = domain.map(|domain| domain.with(alike.count()));
                let [above, below] = [(above, 0), (below, 1)].map(|it| Some(it.0?.with(it.1)));
                ([by_domain, above, below], KeyKind::Slot)
            };
            anchors.into_iter().flatten().map(|anchor| (anchor, kind)).collect()
        });
        Layout { block, anchors: anchors.collect() }
    }

    /// The keys of a stretch that starts and ends with a word, the strongest first.
    fn keys(&self, tokens: Range<usize>) -> Vec<(Feature, KeyKind)> {
        let (block, line) = (self.block, self.block.line_of(tokens.start));
        let before =
            outline(block, line.start.max(tokens.start.saturating_sub(LONGEST))..tokens.start);
        let after = outline(block, tokens.end..line.end.min(tokens.end + LONGEST));
        let (first, folded) = (&block.words[tokens.start], block.folded(tokens.clone()));
        let mut keys = Vec::new();

        let runs_on = |token: usize| {
            line.start < token
                && token < line.end
                && block.words[token].gap != Gap::Wide
                && class(block, token) == class(block, token - 1)
        };
        let is_part = runs_on(tokens.start) || runs_on(tokens.end);

        // Someone who is a bystander in one signature is the contact in the next.
        let may_be_name = first.entry.band(List::GivenNames) > 3 && tokens.len() <= 4;
        if !may_be_name && folded.len() > 2 {
            let text = Feature::named("text").with_str(folded).and(before).and(after);
            // A word such as "for" says nothing about the next line that has it.
            let key = if is_part { text.with_str(block.folded(line.clone())) } else { text };
            keys.push((key, KeyKind::Text));
        }
        let cue = (line.start..tokens.start)
            .rfind(|&token| !block.is_mark(token))
            .filter(|&token| token + 3 >= tokens.start && block.words[token].cue.is_none());
        if let Some(cue) = cue.filter(|&cue| {
            cue == line.start && first.run_digits >= 7 && folded.len() == first.run_digits
        }) {
            keys.push((Feature::named("cue").with_str(block.folded(cue..cue + 1)), KeyKind::Slot));
        }
        // A stretch that is only part of a run of words, as a surname is, must match in length too.
        let extent =
            if is_part { [tokens.start - line.start, tokens.len(), line.len()] } else { [0; 3] };
        let slot = extent
            .iter()
            .fold(before.and(outline(block, tokens.clone())).and(after), |slot, &count| {
                slot.with(count)
            });
        keys.extend(self.anchors[block.tokens[tokens.start].line].iter().map(|&(anchor, kind)| {
            let is_wordy = tokens.clone().all(|token| is_plain(block, token));
            (anchor.and(slot), if is_wordy { KeyKind::Layout } else { kind })
        }));
        keys
    }
}

/// Whether a token is an ordinary word or a mark.
fn is_plain(block: &Block, token: usize) -> bool {
    block.is_mark(token) || class(block, token) == Feature::named("words")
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
