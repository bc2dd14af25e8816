//! A trained contact model and its file.
//!
//! Version 1 holds, in order: the token scorers, the grammar's source, the features of the
//! grammar's weights, the weights, and the calibration.

use super::confidence::Calibration;
use super::decoder::Decoder;
use super::scoring::{COLUMNS, MEASURE_ROWS, Scoring};
use super::token_scorer::TokenScorer;
use crate::Result;
use crate::learn::{ModelReader, ModelWriter, Vocabulary};

const TASK: &str = "contacts";
const VERSION: u32 = 1;

/// Everything that training learns.
#[derive(Debug, Clone)]
pub struct Model {
    pub(super) token_scorer: TokenScorer,
    pub(super) decoder: Decoder,
}

impl Model {
    /// The model's file. Features that training gave no weight are left out.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut file = ModelWriter::new(TASK, VERSION);
        self.token_scorer.write(&mut file);
        let Decoder { scoring, weights, calibration } = &self.decoder;
        file.string(&scoring.source);
        let rows = scoring.vocabulary.features().iter().zip(weights.chunks(COLUMNS)).enumerate();
        let kept = rows.filter(|(at, (_, row))| {
            *at < MEASURE_ROWS || row.iter().any(|weight| weight.abs() > 1e-3)
        });
        let (features, rows): (Vec<_>, Vec<_>) =
            kept.map(|(_, (&feature, row))| (feature, row)).unzip();
        Vocabulary::from_iter(features).write(&mut file);
        // Measures are large, so rounding their weights would change parses.
        file.f32s(&rows[..MEASURE_ROWS].concat());
        file.coarse_rows(&rows[MEASURE_ROWS..].concat(), COLUMNS);
        calibration.write(&mut file);
        file.finish()
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Model> {
        let mut file = ModelReader::new(bytes, TASK, VERSION)?;
        let token_scorer = TokenScorer::read(&mut file)?;
        let source = file.string()?;
        let vocabulary = Vocabulary::read(&mut file)?;
        let mut weights = file.f32s()?;
        weights.extend(file.coarse_rows(COLUMNS)?);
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
