//! Retrains chosen rules of a model on a new source, and leaves the rest as it is.
//!
//! This is the paper's Canadian example: the addresses of a new country differ, and its names and
//! phones do not. The token scorers are kept, so the examples must be ones that they have not seen.

use fastrand::Rng;

use super::HeldOut;
use super::corpus::corpus;
use super::grammar_weights::{EPOCHS, RATE, add_features, countable_features, train_weights};
use super::instance::TrainingInstance;
use crate::contact::scoring::COLUMNS;
use crate::contact::{Example, Model, Parser};
use crate::learn::Progress;
use crate::parallel::ParallelMap;
use crate::{Error, Result};

/// The model of `base`, with the weights of the rules and labels named in `only` retrained.
pub fn retrain_rules(
    base: &Parser,
    only: &[String],
    given: Vec<Example>,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Model> {
    let mut model = Model::clone(&base.model);
    let decoder = &mut model.decoder;
    let grammar = &decoder.scoring.grammar;
    let symbol = |name: &String| {
        grammar.symbol(name).ok_or_else(|| {
            Error::new(format!(
                "the model has no rule or label {name:?}. Use some of: {}",
                grammar.names().join(", ")
            ))
        })
    };
    let chosen: Vec<usize> = only.iter().map(symbol).collect::<Result<_>>()?;
    let rng = &mut Rng::with_seed(seed);
    let samples = corpus(given, false, 1.0, rng);
    if samples.is_empty() {
        return Err(Error::new(
            "there are no examples to retrain on. Name a file of labelled contacts.",
        ));
    }
    let held_out: Vec<HeldOut> =
        samples.iter().par_map(|sample| HeldOut::new(sample, &model.token_scorer)).collect();
    add_features(&mut decoder.scoring, &held_out, |held, out| {
        countable_features(held, held.query(), out)
    });
    decoder.weights.resize(decoder.scoring.vocabulary.len() * COLUMNS, 0.0);

    let scoring = &decoder.scoring;
    let instances: Vec<_> = held_out
        .iter()
        .par_map(|held| TrainingInstance::new(held.sample, held.query(), scoring))
        .flatten()
        .collect();
    progress.begin("chosen rules", EPOCHS * instances.len());
    let may_change =
        |symbol, weight| chosen.contains(&symbol) && scoring.is_private_to(symbol, weight);
    decoder.weights = train_weights(
        scoring,
        decoder.weights.clone(),
        instances.iter().collect(),
        may_change,
        RATE,
        rng,
        progress,
    );
    Ok(model)
}
