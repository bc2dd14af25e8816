//! A trained contact model and its file.
//!
//! Version 1 holds, in order: the token scorers, the grammar's source, the features of the
//! grammar's weights, the weights, and the calibration.

use super::confidence::Calibration;
use super::decoder::Decoder;
use super::features::Block;
use super::scoring::{COLUMNS, DENSE_ROWS, Scoring};
use super::soft_constraint::SoftConstraint;
use super::token_scorer::TokenScorer;
use super::{Label, Reading, Search};
use crate::Result;
use crate::learn::{ModelReader, ModelWriter, Vocabulary};

const TASK: &str = "contacts";
const VERSION: u32 = 1;

/// Everything that training learns.
#[derive(Debug, Clone)]
pub struct Model {
    pub(crate) token_scorer: TokenScorer,
    pub(crate) decoder: Decoder,
}

/// A block with what the model can work out once, whatever the pins.
#[derive(Debug, Clone)]
pub struct PreparedBlock {
    pub block: Block,
}

impl Model {
    pub(crate) fn prepare(&self, block: Block) -> PreparedBlock {
        PreparedBlock { block }
    }

    /// The best parse that obeys `pins`, which has an entry for each token. The form is left empty.
    pub(crate) fn parse(
        &self,
        prepared: &PreparedBlock,
        pins: &[Option<Label>],
        constraints: &[SoftConstraint],
        search: Search,
    ) -> Result<Reading> {
        let scores = self.token_scorer.scores(&prepared.block, pins).with_home_and_work_pooled();
        self.decoder.decode(&prepared.block, &scores, pins, constraints, search)
    }

    /// The model's file. Features that training gave no weight are left out.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut file = ModelWriter::new(TASK, VERSION);
        self.token_scorer.write(&mut file);
        let Decoder { scoring, weights, calibration } = &self.decoder;
        file.string(&scoring.source);
        let rows = scoring.vocabulary.features().iter().zip(weights.chunks(COLUMNS)).enumerate();
        let kept = rows.filter(|(at, (_, row))| {
            *at < DENSE_ROWS || row.iter().any(|weight| weight.abs() > 1e-3)
        });
        let (features, rows): (Vec<_>, Vec<_>) =
            kept.map(|(_, (&feature, row))| (feature, row)).unzip();
        Vocabulary::from_iter(features).write(&mut file);
        // Measures are large, so rounding their weights would change parses.
        file.f32s(&rows[..DENSE_ROWS].concat());
        file.quantised_rows(&rows[DENSE_ROWS..].concat(), COLUMNS);
        calibration.write(&mut file);
        file.finish()
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Model> {
        let mut file = ModelReader::new(bytes, TASK, VERSION)?;
        let token_scorer = TokenScorer::read(&mut file)?;
        let source = file.string()?;
        let vocabulary = Vocabulary::read(&mut file)?;
        let mut weights = file.f32s()?;
        weights.extend(file.quantised_rows(COLUMNS)?);
        file.ensure(
            weights.len() == vocabulary.len() * COLUMNS,
            "its weights do not match its features",
        )?;
        let scoring =
            Scoring::new(source, vocabulary).map_err(|error| error.at("the model's grammar"))?;
        weights.resize(scoring.vocabulary.len() * COLUMNS, 0.0);
        let calibration = Calibration::read(&mut file)?;
        Ok(Model { token_scorer, decoder: Decoder { scoring, weights, calibration } })
    }
}
