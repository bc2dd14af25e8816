//! Trains a contact model.
//!
//! 1. `corpus` joins the given examples with the committed and generated ones, in three folds.
//! 2. `token_scorers` trains the boosted trees and the network, with and without each fold.
//! 3. `exercise` makes a training tree from each example's labels.
//! 4. `grammar_weights` runs the perceptron without each fold. The model gets the mean weights.
//! 5. `calibrate` fits the confidence on each fold as parsed without it.
//!
//! Those same parses give cross-validated figures at no extra cost.

mod adapt;
mod calibrate;
mod compare;
mod corpus;
mod exercise;
mod grammar_weights;
mod token_scorers;

use std::borrow::Cow;

use fastrand::Rng;
use rayon::prelude::*;

use super::candidates::Search;
use super::decoder::Decoder;
use super::reader::token_pins;
use super::scoring::{SHIPPED_GRAMMAR, Scoring};
use super::token_scorer::{Opinion, TokenScorer};
use super::{Corrections, Example, Figures, Label, Model, Pin, Span, score, simulate_corrections};
use crate::learn::{LEAST_RECORDS, Progress, Vocabulary};
use crate::{Error, Result};
use calibrate::{UNCALIBRATED, calibrate};
use corpus::{FOLDS, Origin, Sample, corpus};
use exercise::Exercise;
use grammar_weights::{EPOCHS, add_span_features, exercises, initial_weights, train_weights};

pub use adapt::retrain_rules;
pub use corpus::written_examples;
pub(super) use exercise::simplicity;

/// How many passages the network reads at full effort.
const PASSAGES: f32 = 400_000.0;

impl Origin {
    /// How many records a sample counts as. A new layout of an example is no new record, and
    /// invented contacts are so many that they would fill the vocabulary with names.
    fn records(self) -> f32 {
        match self {
            Origin::Given | Origin::Part | Origin::Written => 1.0,
            Origin::Invented | Origin::Reserved => 0.125,
            Origin::Relaid => 0.0,
        }
    }
}

/// How to train.
#[derive(Debug, Clone)]
pub struct Training {
    /// The source of a rule file.
    pub grammar: String,
    pub seed: u64,
    /// Scales the time spent, where 1 is what the shipped model had.
    pub effort: f32,
    /// Whether the committed and generated examples join the given ones.
    pub augment: bool,
}

impl Default for Training {
    fn default() -> Training {
        Training { grammar: SHIPPED_GRAMMAR.into(), seed: 1, effort: 1.0, augment: true }
    }
}

/// How a set of examples was parsed by models that had not seen them.
#[derive(Debug, Clone)]
pub struct Assessment {
    pub name: &'static str,
    pub figures: Figures,
    pub corrections: Corrections,
}

impl Assessment {
    /// `parse` is given the index of an example, and pins.
    pub fn measure(
        name: &'static str,
        gold: &[Example],
        parse: impl Fn(usize, &[Pin]) -> Result<Vec<Span>> + Sync,
    ) -> Result<Assessment> {
        let found: Vec<_> =
            (0..gold.len()).into_par_iter().map(|at| parse(at, &[])).collect::<Result<_>>()?;
        Ok(Assessment {
            name,
            figures: score(gold, &found),
            corrections: simulate_corrections(gold, parse)?,
        })
    }
}

/// An example with the opinion of the token scorer that did not see it.
struct HeldOut<'a> {
    sample: &'a Sample,
    scorer: &'a TokenScorer,
    /// Without pins.
    opinion: Opinion,
}

impl<'a> HeldOut<'a> {
    fn new(sample: &'a Sample, scorer: &'a TokenScorer) -> HeldOut<'a> {
        HeldOut {
            sample,
            scorer,
            opinion: scorer.opinion(&sample.block, &[]).leaving_phones_open(),
        }
    }

    fn opinion_with(&self, pins: &[Option<Label>]) -> Cow<'_, Opinion> {
        if pins.iter().all(Option::is_none) {
            return Cow::Borrowed(&self.opinion);
        }
        Cow::Owned(self.scorer.opinion(&self.sample.block, pins).leaving_phones_open())
    }
}

impl Training {
    /// Trains a model. The same examples and options give the same model.
    pub fn run(
        &self,
        given: Vec<Example>,
        progress: &dyn Progress,
    ) -> Result<(Model, Vec<Assessment>)> {
        let scoring = Scoring::new(&self.grammar, Vocabulary::default())?;
        let rng = &mut Rng::with_seed(self.seed);
        let samples = self.samples(given, rng, progress)?;
        let mut scorers = token_scorers::train_token_scorers(
            &samples,
            self.passages(),
            &mut rng.clone(),
            progress,
        );
        let (decoder, report) = train_decoder(scoring, &samples, &scorers, rng, progress)?;
        Ok((Model { token_scorer: scorers.swap_remove(FOLDS), decoder }, report))
    }

    fn passages(&self) -> usize {
        (PASSAGES * self.effort) as usize
    }

    fn samples(
        &self,
        given: Vec<Example>,
        rng: &mut Rng,
        progress: &dyn Progress,
    ) -> Result<Vec<Sample>> {
        progress.begin("examples", 0);
        let samples = corpus(given, self.augment, self.effort, rng);
        if (0..FOLDS).any(|fold| samples.iter().all(|sample| sample.fold != fold)) {
            return Err(Error::new(format!(
                "there are too few examples to train on. Give at least {FOLDS} with text."
            )));
        }
        Ok(samples)
    }
}

/// The samples that the grammar is trained on, each judged by the scorer of its fold.
fn held_out<'a>(
    samples: &'a [Sample],
    scorers: &'a [TokenScorer],
    rng: &mut Rng,
) -> Vec<HeldOut<'a>> {
    let share = |origin| match origin {
        Origin::Given | Origin::Written | Origin::Reserved => 1.0,
        Origin::Part | Origin::Relaid => 0.25,
        Origin::Invented => 0.0,
    };
    let chosen: Vec<&Sample> =
        samples.iter().filter(|sample| rng.f32() < share(sample.origin)).collect();
    chosen.into_par_iter().map(|sample| HeldOut::new(sample, &scorers[sample.fold])).collect()
}

fn train_decoder(
    mut scoring: Scoring,
    samples: &[Sample],
    scorers: &[TokenScorer],
    rng: &mut Rng,
    progress: &dyn Progress,
) -> Result<(Decoder, Vec<Assessment>)> {
    progress.begin("training trees", 0);
    let mut held_out = held_out(samples, scorers, rng);
    add_span_features(&mut scoring, &held_out);
    let exercises: Vec<Exercise> =
        held_out.par_iter().flat_map_iter(|held| exercises(held, &scoring)).collect();

    progress.begin("grammar", EPOCHS * (FOLDS - 1) * exercises.len());
    let seeds: Vec<u64> = (0..FOLDS).map(|_| rng.u64(..)).collect();
    let train_without = |(fold, seed)| {
        let others = exercises.iter().filter(|exercise| exercise.fold != fold).collect();
        let weights = train_weights(
            &scoring,
            initial_weights(&scoring),
            others,
            |_, _| true,
            &mut Rng::with_seed(seed),
            progress,
        );
        Decoder { scoring: scoring.clone(), weights, calibration: UNCALIBRATED }
    };
    let mut decoders: Vec<Decoder> = seeds.into_par_iter().enumerate().map(train_without).collect();

    progress.begin("confidence", 0);
    held_out.retain(|held| held.sample.is_genuine());
    let calibration = calibrate(&mut decoders, &held_out);
    let mut report = Vec::new();
    for (name, origin) in [("given", Origin::Given), ("written", Origin::Written)] {
        let chosen: Vec<&HeldOut> =
            held_out.iter().filter(|held| held.sample.origin == origin).collect();
        if !chosen.is_empty() {
            report.push(cross_validate(name, &chosen, &decoders)?);
        }
    }
    let mean =
        |at: usize| decoders.iter().map(|decoder| decoder.weights[at]).sum::<f32>() / FOLDS as f32;
    let weights = (0..decoders[0].weights.len()).map(mean).collect();
    Ok((Decoder { scoring, weights, calibration }, report))
}

fn cross_validate(
    name: &'static str,
    held_out: &[&HeldOut],
    decoders: &[Decoder],
) -> Result<Assessment> {
    let gold: Vec<Example> = held_out.iter().map(|held| held.sample.example.clone()).collect();
    let parse = |at: usize, pins: &[Pin]| {
        let sample = held_out[at].sample;
        let pins = token_pins(&sample.block.tokens, pins);
        Ok(decoders[sample.fold]
            .decode(&sample.block, &held_out[at].opinion_with(&pins), &pins, &[], Search::Pruned)?
            .spans)
    };
    Assessment::measure(name, &gold, parse)
}
