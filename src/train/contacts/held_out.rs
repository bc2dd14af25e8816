//! Samples as judged by token scorers that did not see them, and the corrections that they need.

use fastrand::Rng;

use super::corpus::Sample;
use crate::Result;
use crate::contact::correction::Correction;
use crate::contact::decoder::{Decoder, FirstParse};
use crate::contact::evidence::Query;
use crate::contact::features::Block;
use crate::contact::model::PreparedBlock;
use crate::contact::reader::token_pins;
use crate::contact::token_scorer::{TokenScorer, TokenScores, sequence};
use crate::contact::{Label, Pin, Span};
use crate::eval::contacts::{wrong_fields, wrong_words};
use crate::learn::Sequence;
use crate::text::tokenize_with_cuts;

/// How often a later mistake is corrected with the earlier ones left standing.
const OUT_OF_ORDER: f32 = 0.4;

/// A sample with the scores of a token scorer that was not trained on it.
pub struct HeldOut<'a> {
    pub sample: &'a Sample,
    scorer: &'a TokenScorer,
    sequence: Sequence,
    /// Without pins.
    scores: TokenScores,
}

impl<'a> HeldOut<'a> {
    pub fn new(sample: &'a Sample, scorer: &'a TokenScorer) -> HeldOut<'a> {
        let sequence = sequence(&sample.block, &scorer.vocabulary);
        HeldOut {
            sample,
            scorer,
            scores: scorer.scores(&sequence).with_home_and_work_pooled(),
            sequence,
        }
    }

    pub fn query(&self) -> Query<'_> {
        Query::new(&self.sample.block, &self.scores)
    }

    fn pinned_scores(&self, pins: &[Option<Label>]) -> TokenScores {
        self.scorer.pinned_scores(&self.sequence, &self.scores, pins)
    }

    /// The spans that `decoder` finds under `pins`.
    pub fn parse(&self, decoder: &Decoder, pins: &[Pin]) -> Result<Vec<Span>> {
        let Block { text, tokens, .. } = &self.sample.block;
        let cuts: Vec<usize> = pins.iter().flat_map(|pin| [pin.start, pin.end]).collect();
        let splits_token =
            tokens.iter().any(|token| cuts.iter().any(|&cut| token.start < cut && cut < token.end));
        let recut = splits_token.then(|| {
            PreparedBlock::new(Block::new(text, tokenize_with_cuts(text, &cuts), None), self.scorer)
        });
        let (query, sequence) =
            recut.as_ref().map_or((self.query(), &self.sequence), |it| (it.query(), &it.sequence));
        let pins = &token_pins(&query.block.tokens, pins);
        Ok(decoder
            .parse(Query { pins, ..query }, &mut None, || {
                self.scorer.pinned_scores(sequence, query.scores, pins)
            })?
            .spans)
    }

    /// Calls `visit` with each correction that a person might make to the parse of `decoder`. Most
    /// start at the first mistake, on its first word or on all of it; some start elsewhere or go on.
    pub fn for_each_correction(&self, decoder: &Decoder, mut visit: impl FnMut(Query)) {
        let (gold, block) = (&self.sample.example, &self.sample.block);
        // Every call makes the same choices.
        let rng = &mut Rng::with_seed(gold.text.len() as u64);
        let first @ FirstParse { labels, fields } = &decoder.first_parse(self.query());
        let span = |field: &std::ops::Range<usize>| {
            Span::new(
                block.tokens[field.start].start,
                block.tokens[field.end - 1].end,
                labels[field.start],
            )
        };
        let spans: Vec<Span> = fields.iter().map(span).collect();
        let (words, fields) = (wrong_words(gold, &spans), wrong_fields(gold, &spans));
        let mut choices: Vec<&[Pin]> =
            [words.get(..1), fields.get(..1)].into_iter().flatten().collect();
        if fields.len() > 1 {
            let later = rng.usize(1..fields.len());
            choices.push(if rng.f32() < OUT_OF_ORDER {
                &fields[later..=later]
            } else {
                &fields[..=later]
            });
        }
        let mut choices: Vec<_> =
            choices.into_iter().map(|pins| token_pins(&block.tokens, pins)).collect();
        choices.dedup();
        for pins in &choices {
            if let Some(correction) = Correction::new(block, &self.scores, first, pins) {
                let scores = &self.pinned_scores(pins);
                visit(Query { scores, pins, correction: Some(&correction), ..self.query() });
            }
        }
    }
}
