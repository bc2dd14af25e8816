//! Runs the parser on a draft: tokens, token scorers, candidates, chart, confidence, form.

use std::sync::Arc;

use super::candidates::Search;
use super::entity_hints::constraints_from_entities;
use super::features::Block;
use super::model::PreparedBlock;
use super::soft_constraint::{SoftConstraint, constraints_from_hints};
use super::{Draft, Field, Label, Lessons, Parser, Pin, Reading, Sender, Span, fill, record_of};
use crate::text::{Token, tokenize_with_cuts};
use crate::{Error, ErrorKind, Result};

/// The most tokens in one contact. A long signature has about 200.
pub const MAX_TOKENS: usize = 2000;
/// The most bytes in one contact, which bounds the work before its tokens are counted.
const MAX_BYTES: usize = 200_000;

/// Parses drafts. It keeps the last text's look-ups, which a correction does not change.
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
    constraints: Vec<SoftConstraint>,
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
        Reader { search, ..self }
    }

    /// The best parse that obeys the draft's pins.
    pub fn read(&mut self, draft: &Draft) -> Result<Reading> {
        let tokens = checked_tokens(draft)?;
        let is_same = |last: &CachedBlock| {
            last.prepared.block.text == draft.text
                && last.prepared.block.tokens == tokens
                && last.sender == draft.sender
        };
        let cached = self.last.take().filter(is_same).unwrap_or_else(|| {
            let block = Block::new(&draft.text, tokens, draft.sender.as_ref());
            let mut constraints = self.lessons.constraints(&block);
            constraints.extend(constraints_from_entities(&block.text, &block.tokens));
            CachedBlock {
                constraints,
                prepared: self.parser.model.prepare(block),
                sender: draft.sender.clone(),
            }
        });
        let constraints = [
            cached.constraints.clone(),
            constraints_from_hints(&cached.prepared.block, &draft.hints),
        ]
        .concat();
        let pins = token_pins(&cached.prepared.block.tokens, &draft.binding_pins());
        let reading = self.parser.model.parse(&cached.prepared, &pins, &constraints, self.search);
        self.last = Some(cached);

        let mut reading = reading?;
        reading.fields = fill::fields(draft, &reading.spans, &reading.tree);
        if let Some(sender) = &draft.sender {
            self.fill_from_sender(sender, &mut reading.fields);
        }
        reading.record = record_of(reading.fields.iter().cloned());
        Ok(reading)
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
