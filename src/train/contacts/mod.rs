//! Trains a contact model.
//!
//! 1. `corpus` joins the given examples with the committed and generated ones, in three folds.
//! 2. `token_scorers` trains the boosted trees and the network, with and without each fold.
//! 3. `instance` makes a training tree from each example's labels.
//! 4. `grammar_weights` runs the perceptron without each fold. The model gets the mean weights.
//! 5. `calibrate` fits the confidence on each fold as parsed without it.
//!
//! Those same parses give cross-validated figures at no extra cost.

mod adapt;
mod calibrate;
mod compare;
mod corpus;
mod grammar_weights;
mod instance;
mod suggest;
mod token_scorers;

use std::borrow::Cow;

use fastrand::Rng;

use crate::contact::decoder::Decoder;
use crate::contact::reader::token_pins;
use crate::contact::scoring::Scoring;
use crate::contact::token_scorer::{TokenScorer, TokenScores};
use crate::contact::{Example, Label, Model, Pin, SHIPPED_GRAMMAR, Search, Span};
use crate::eval::contacts::{Corrections, Figures, score, simulate_corrections};
use crate::learn::{Progress, Vocabulary};
use crate::parallel::ParallelMap;
use crate::{Error, Result};
use calibrate::{UNCALIBRATED, calibrate};
use corpus::{FOLDS, Origin, Sample, corpus};
use grammar_weights::{EPOCHS, add_span_features, initial_weights, instances, train_weights};
use instance::TrainingInstance;

pub use adapt::retrain_rules;
pub use corpus::written_examples;
pub use suggest::suggest_rules;

/// How many passages the network reads at full effort.
const SEQUENCES: f32 = 400_000.0;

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
pub struct Evaluation {
    pub name: &'static str,
    pub figures: Figures,
    pub corrections: Corrections,
}

impl Evaluation {
    /// `parse` is given the index of an example, and pins.
    pub fn measure(
        name: &'static str,
        gold: &[Example],
        parse: impl Fn(usize, &[Pin]) -> Result<Vec<Span>> + Sync,
    ) -> Result<Evaluation> {
        let found: Vec<_> = (0..gold.len()).par_map(|at| parse(at, &[])).collect::<Result<_>>()?;
        Ok(Evaluation {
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
    scores: TokenScores,
}

impl<'a> HeldOut<'a> {
    fn new(sample: &'a Sample, scorer: &'a TokenScorer) -> HeldOut<'a> {
        HeldOut {
            sample,
            scorer,
            scores: scorer.scores(&sample.block, &[]).with_home_and_work_pooled(),
        }
    }

    fn scores_with(&self, pins: &[Option<Label>]) -> Cow<'_, TokenScores> {
        if pins.iter().all(Option::is_none) {
            return Cow::Borrowed(&self.scores);
        }
        Cow::Owned(self.scorer.scores(&self.sample.block, pins).with_home_and_work_pooled())
    }
}

impl Training {
    /// Trains a model. The same examples and options give the same model.
    pub fn run(
        &self,
        given: Vec<Example>,
        progress: &dyn Progress,
    ) -> Result<(Model, Vec<Evaluation>)> {
        let scoring = Scoring::new(&self.grammar, Vocabulary::default())?;
        let rng = &mut Rng::with_seed(self.seed);
        let samples = self.samples(given, rng, progress)?;
        let mut scorers = token_scorers::train_token_scorers(
            &samples,
            self.sequences(),
            &mut rng.clone(),
            progress,
        );
        let (decoder, report) = train_decoder(scoring, &samples, &scorers, rng, progress)?;
        Ok((Model { token_scorer: scorers.swap_remove(FOLDS), decoder }, report))
    }

    fn sequences(&self) -> usize {
        (SEQUENCES * self.effort) as usize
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
    chosen.into_iter().par_map(|sample| HeldOut::new(sample, &scorers[sample.fold])).collect()
}

fn train_decoder(
    mut scoring: Scoring,
    samples: &[Sample],
    scorers: &[TokenScorer],
    rng: &mut Rng,
    progress: &dyn Progress,
) -> Result<(Decoder, Vec<Evaluation>)> {
    progress.begin("training trees", 0);
    let mut held_out = held_out(samples, scorers, rng);
    add_span_features(&mut scoring, &held_out);
    let instances: Vec<TrainingInstance> =
        held_out.iter().par_map(|held| instances(held, &scoring)).flatten().collect();

    progress.begin("grammar", EPOCHS * (FOLDS - 1) * instances.len());
    let seeds: Vec<u64> = (0..FOLDS).map(|_| rng.u64(..)).collect();
    let train_without = |(fold, seed)| {
        let others = instances.iter().filter(|instance| instance.fold != fold).collect();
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
    let mut decoders: Vec<Decoder> = seeds.into_iter().enumerate().par_map(train_without).collect();

    progress.begin("confidence", 0);
    held_out.retain(|held| held.sample.is_original());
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
) -> Result<Evaluation> {
    let gold: Vec<Example> = held_out.iter().map(|held| held.sample.example.clone()).collect();
    let parse = |at: usize, pins: &[Pin]| {
        let sample = held_out[at].sample;
        let pins = token_pins(&sample.block.tokens, pins);
        Ok(decoders[sample.fold]
            .decode(&sample.block, &held_out[at].scores_with(&pins), &pins, &[], Search::Pruned)?
            .spans)
    };
    Evaluation::measure(name, &gold, parse)
}
