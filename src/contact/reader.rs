//! Runs the parser on a draft: tokens, token scorers, candidates, chart, confidence, form.

use std::ops::Range;
use std::sync::Arc;

use super::candidates::Search;
use super::decoder::FirstParse;
use super::entity_hints::constraints_from_entities;
use super::evidence::Query;
use super::features::Block;
use super::model::{Model, PreparedBlock};
use super::soft_constraint::{SoftConstraint, constraints_from_hints};
use super::{
    Draft, Field, Label, Lessons, Parser, Pin, Reading, Sender, Span, exact, fill, record_of,
};
use crate::text::{Kind, Token, slice, tidy, tokenize_with_cuts};
use crate::{Error, ErrorKind, Result};

/// The most tokens in one contact. A long signature has about 200.
pub const MAX_TOKENS: usize = 2000;
/// The most bytes in one contact, which bounds the work before its tokens are counted.
const MAX_BYTES: usize = 200_000;
/// The confidence of a field that the draft has a doubt about.
const CONFIDENCE_IN_DOUBT: f32 = 0.5;
/// The penalty on a word for a label outside its [`Confinement`]. No score comes near it.
const CONFINEMENT_PENALTY: f32 = 100.0;

/// The labels that the words of some characters may take, as in a cell that holds a full name.
pub(crate) struct Confinement {
    pub characters: Range<usize>,
    pub allows: fn(Label) -> bool,
}

impl Confinement {
    /// The indexes of its tokens, other than punctuation.
    fn words<'a>(&'a self, tokens: &'a [Token]) -> impl Iterator<Item = usize> + 'a {
        let Range { start, end } = self.characters;
        (0..tokens.len())
            .filter(move |&at| tokens[at].kind != Kind::Mark && tokens[at].overlaps(start, end))
    }
}

/// Parses drafts. It keeps the last text's look-ups and first parse, which a correction does not change.
#[derive(Debug, Clone)]
pub struct Reader {
    parser: Parser,
    lessons: Arc<Lessons>,
    search: Search,
    last: Option<CachedBlock>,
}

#[derive(Debug, Clone)]
struct CachedBlock {
    prepared: PreparedBlock,
    sender: Option<Sender>,
    hints: Vec<Pin>,
    constraints: Vec<SoftConstraint>,
    first: Option<FirstParse>,
}

impl Reader {
    pub fn new(parser: Parser) -> Reader {
        Reader { parser, lessons: Arc::default(), search: Search::Pruned, last: None }
    }

    /// Adds a personal layer over the parser's model.
    pub fn with_lessons(self, lessons: Arc<Lessons>) -> Reader {
        Reader { lessons, last: None, ..self }
    }

    /// Teaches the personal layer a draft that was saved with these spans.
    pub fn learn(&mut self, draft: &Draft, spans: &[Span]) {
        Arc::make_mut(&mut self.lessons).learn(draft, spans);
        self.last = None;
    }

    pub fn with_search(self, search: Search) -> Reader {
        Reader { search, last: None, ..self }
    }

    /// The best parse that obeys the draft's pins.
    pub fn read(&mut self, draft: &Draft) -> Result<Reading> {
        let tokens = checked_tokens(draft)?;
        if !exact::is_exact(draft, &tokens) {
            let reading = self.parse(draft, tokens, &[])?;
            let addresses = fill::address_starts(&reading.spans, &reading.tree);
            return Ok(self.filled(draft, reading, &addresses));
        }
        let labels = token_pins(&tokens, &draft.binding_pins()).into_iter().flatten().collect();
        let reading = exact::reading(tokens, labels);
        let addresses = exact::address_starts(&reading);
        Ok(self.filled(draft, reading, &addresses))
    }

    /// The best parse in which the confined words have only the labels allowed to them.
    pub(crate) fn read_confined(&mut self, draft: &Draft, limit: &Confinement) -> Result<Reading> {
        let free = self.read(draft)?;
        if limit.words(&free.tokens).all(|word| (limit.allows)(free.labels[word])) {
            return Ok(free);
        }
        // A constraint on `none` adds its negated bonus to every field, so the words join one.
        let penalties =
            |word: usize| {
                Label::all().filter(|&label| !(limit.allows)(label)).map(move |label| {
                    SoftConstraint { tokens: word..word + 1, label, bonus: -CONFINEMENT_PENALTY }
                })
            };
        let penalties: Vec<_> = limit.words(&free.tokens).flat_map(penalties).collect();
        let reading = self.parse(draft, free.tokens, &penalties)?;
        let addresses = fill::address_starts(&reading.spans, &reading.tree);
        Ok(self.filled(draft, reading, &addresses))
    }

    fn parse(
        &mut self,
        draft: &Draft,
        tokens: Vec<Token>,
        penalties: &[SoftConstraint],
    ) -> Result<Reading> {
        let Model { token_scorer, decoder } = &*self.parser.model;
        self.last.take_if(|last| {
            last.prepared.block.text != draft.text
                || last.prepared.block.tokens != tokens
                || last.sender != draft.sender
                || last.hints != draft.hints
        });
        let CachedBlock { prepared, constraints, first, .. } = self.last.get_or_insert_with(|| {
            let block = Block::new(&draft.text, tokens, draft.sender.as_ref());
            let mut constraints = self.lessons.constraints(&block);
            constraints.extend(constraints_from_entities(&block.text, &block.tokens));
            constraints.extend(constraints_from_hints(&block, &draft.hints));
            CachedBlock {
                prepared: PreparedBlock::new(block, token_scorer),
                sender: draft.sender.clone(),
                hints: draft.hints.clone(),
                constraints,
                first: None,
            }
        });
        let pins = &token_pins(&prepared.block.tokens, &draft.binding_pins());
        let pinned_scores =
            || token_scorer.pinned_scores(&prepared.sequence, &prepared.scores, pins);
        let query = Query { pins, constraints, search: self.search, ..prepared.query() };
        if penalties.is_empty() {
            return decoder.parse(query, first, pinned_scores);
        }
        // Pruning may have removed every label that has no penalty.
        let constraints = &[constraints, penalties].concat();
        decoder.parse(
            Query { constraints, search: Search::Full, ..query },
            &mut None,
            pinned_scores,
        )
    }

    /// Adds the draft's doubts and the form. `addresses` holds the offset at which each starts.
    fn filled(&self, draft: &Draft, mut reading: Reading, addresses: &[usize]) -> Reading {
        for span in reading.spans.iter_mut().filter(|_| !draft.doubts.is_empty()) {
            let is_pinned =
                draft.pins.iter().any(|pin| pin.start < span.end && span.start < pin.end);
            let value = tidy(slice(&draft.text, span.start, span.end));
            if !is_pinned && draft.doubt_about(&value).is_some() {
                span.confidence = span.confidence.min(CONFIDENCE_IN_DOUBT);
            }
        }
        reading.fields = fill::fields(draft, &reading.spans, addresses);
        if let Some(sender) = &draft.sender {
            self.fill_from_sender(sender, &mut reading.fields);
        }
        if draft.mends_case {
            super::letter_case::mend(draft, &mut reading);
        }
        reading.record = record_of(reading.fields.iter().cloned());
        reading
    }

    fn fill_from_sender(&self, sender: &Sender, fields: &mut Vec<Field>) {
        let lacks = |fields: &[Field], label| fields.iter().all(|field| field.label != label);
        if lacks(fields, Label::FirstName) || lacks(fields, Label::LastName) {
            let header = Draft::new(format!("{} <{}>", sender.name, sender.email));
            let mut name = Reader::new(self.parser.clone())
                .read(&header)
                .map(|reading| reading.fields)
                .unwrap_or_default();
            // A text signed by someone else, or with a pet name, is not completed from the header.
            let is_in_header = |field: &Field| {
                name.iter()
                    .any(|part| part.value.to_lowercase().starts_with(&field.value.to_lowercase()))
            };
            if fields
                .iter()
                .filter(|field| matches!(field.label, Label::FirstName | Label::LastName))
                .all(is_in_header)
            {
                name.retain(|part| part.label.is_name() && lacks(fields, part.label));
                fields.extend(name);
            }
        }
        if lacks(fields, Label::Email) && !sender.email.is_empty() {
            fields.push(Field { label: Label::Email, value: sender.email.clone(), address: 0 });
        }
    }
}

fn checked_tokens(draft: &Draft) -> Result<Vec<Token>> {
    let too_long = || {
        Error::of_kind(
            ErrorKind::TooLarge,
            format!(
                "the text is too long for one contact (over {MAX_TOKENS} tokens or {MAX_BYTES} bytes). Select just the contact's part of it."
            ),
        )
    };
    if draft.text.len() > MAX_BYTES {
        return Err(too_long());
    }
    let length = draft.text.chars().count();
    let pins = draft.binding_pins();
    if let Some(pin) = pins.iter().find(|pin| pin.start >= pin.end || pin.end > length) {
        return Err(Error::of_kind(
            ErrorKind::InvalidPin,
            format!(
                "the pin {}..{} is empty or outside the text, which has {length} characters. Offsets count Unicode code points, and the end is exclusive.",
                pin.start, pin.end
            ),
        ));
    }
    let cuts: Vec<usize> = pins
        .iter()
        .flat_map(|pin| [pin.start, pin.end])
        .chain(draft.cuts.iter().copied())
        .collect();
    Some(tokenize_with_cuts(&draft.text, &cuts))
        .filter(|tokens| tokens.len() <= MAX_TOKENS)
        .ok_or_else(too_long)
}

/// The label that each token is pinned to.
pub(crate) fn token_pins(tokens: &[Token], pins: &[Pin]) -> Vec<Option<Label>> {
    let pin_of = |token: &Token| {
        pins.iter().rfind(|pin| token.overlaps(pin.start, pin.end)).map(|pin| pin.label)
    };
    tokens.iter().map(pin_of).collect()
}
