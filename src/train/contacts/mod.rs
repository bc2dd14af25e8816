//! Trains a contact model.
//!
//! 1. `corpus` joins the given examples with the committed and generated ones, in three folds.
//! 2. `token_scorers` trains the boosted trees and the network, with and without each fold.
//! 3. `held_out` scores each example by the scorers that did not see it, and `instance` makes a
//!    training tree from its labels.
//! 4. `grammar_weights` fits the grammar without each fold, first to parse and then to follow a
//!    correction. The model gets the mean weights.
//! 5. `calibrate` fits the confidence on each fold as parsed without it.
//!
//! Those same parses give cross-validated figures at no extra cost.

mod adapt;
mod calibrate;
mod compare;
mod corpus;
mod grammar_weights;
mod held_out;
mod instance;
mod suggest;
mod token_scorers;

use fastrand::Rng;

pub use crate::synth::contacts::written_examples;
pub use adapt::retrain_rules;
pub use suggest::suggest_rules;

use crate::contact::decoder::Decoder;
use crate::contact::scoring::Scoring;
use crate::contact::token_scorer::TokenScorer;
use crate::contact::{Example, Model, Pin, SHIPPED_GRAMMAR, Span};
use crate::eval::contacts::{Corrections, Figures, score, simulate_corrections};
use crate::learn::{Progress, Vocabulary};
use crate::parallel::ParallelMap;
use crate::{Error, Result};
use calibrate::calibrate;
use corpus::{FOLDS, Origin, Sample, corpus};
use grammar_weights::{train_corrections, train_first_parses};
use held_out::HeldOut;

/// How many sequences a fold's network reads at full effort.
const SEQUENCES: f32 = 220_000.0;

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
            &mut Rng::with_seed(self.seed),
            progress,
        );
        let rng = &mut Rng::with_seed(self.seed);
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
        Origin::Given => 1.0,
        Origin::Written => 1.0,
        Origin::Reserved => 1.0,
        Origin::Part => 0.25,
        Origin::Relaid => 0.1,
        Origin::Remixed => 0.15,
        Origin::Invented => 0.0,
    };
    let chosen: Vec<&Sample> =
        samples.iter().filter(|sample| rng.f32() < share(sample.origin)).collect();
    chosen.into_iter().par_map(|sample| HeldOut::new(sample, &scorers[sample.fold])).collect()
}

fn train_decoder(
    scoring: Scoring,
    samples: &[Sample],
    scorers: &[TokenScorer],
    rng: &mut Rng,
    progress: &dyn Progress,
) -> Result<(Decoder, Vec<Evaluation>)> {
    progress.begin("training trees", 0);
    let mut held_out = held_out(samples, scorers, rng);
    let mut decoders = train_first_parses(scoring, &held_out, rng, progress);
    train_corrections(&mut decoders, &held_out, rng, progress);

    progress.begin("confidence", 0);
    held_out.retain(|held| held.sample.is_original());
    calibrate(&mut decoders, &held_out);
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
    Ok((Decoder { weights, ..decoders.swap_remove(0) }, report))
}

fn cross_validate(
    name: &'static str,
    held_out: &[&HeldOut],
    decoders: &[Decoder],
) -> Result<Evaluation> {
    let gold: Vec<Example> = held_out.iter().map(|held| held.sample.example.clone()).collect();
    Evaluation::measure(name, &gold, |at, pins| {
        held_out[at].parse(&decoders[held_out[at].sample.fold], pins)
    })
}
