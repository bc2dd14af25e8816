//! A trained contact model and its file.
//!
//! The file holds, in order: the token scorers, the grammar's source, the features of the
//! grammar's weights, the weights, and the calibration. Version 2 adds word vectors to the network.

use super::confidence::Calibration;
use super::decoder::Decoder;
use super::evidence::{DENSE_FEATURES, Query};
use super::features::Block;
use super::scoring::{COLUMNS, Scoring};
use super::token_scorer::{TokenScorer, TokenScores, sequence};
use crate::Result;
use crate::learn::{ModelReader, ModelWriter, Sequence, Vocabulary, append_rows};

const TASK: &str = "contacts";
const VERSION: u32 = 2;
/// A row of weights is stored in this many steps, and not at all if none reaches `LEAST_WEIGHT`.
const WEIGHT_LEVELS: i8 = 31;
const LEAST_WEIGHT: f32 = 0.01;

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
    pub sequence: Sequence,
    /// Without pins.
    pub scores: TokenScores,
}

impl PreparedBlock {
    pub fn new(block: Block, scorer: &TokenScorer) -> PreparedBlock {
        let sequence = sequence(&block, &scorer.vocabulary);
        PreparedBlock {
            scores: scorer.scores(&sequence).with_home_and_work_pooled(),
            sequence,
            block,
        }
    }

    pub fn query(&self) -> Query<'_> {
        Query::new(&self.block, &self.scores)
    }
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
            *at < DENSE_FEATURES || row.iter().any(|weight| weight.abs() > LEAST_WEIGHT)
        });
        let (features, rows): (Vec<_>, Vec<_>) =
            kept.map(|(_, (&feature, row))| (feature, row)).unzip();
        Vocabulary::from_iter(features).write(&mut file);
        // The real-valued features come first and are large, so rounding their weights would change parses.
        file.f32s(&rows[..DENSE_FEATURES].concat());
        file.rows_in_levels(&rows[DENSE_FEATURES..].concat(), COLUMNS, WEIGHT_LEVELS);
        calibration.write(&mut file);
        file.finish()
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Model> {
        let mut file = ModelReader::new(bytes, TASK, VERSION)?;
        let token_scorer = TokenScorer::read(&mut file)?;
        let source = file.string()?;
        let vocabulary = Vocabulary::read(&mut file)?;
        let (exact, (steps, multiples)) = (file.f32s()?, file.rows_as_stored(COLUMNS)?);
        file.ensure(
            exact.len() + multiples.len() == vocabulary.len() * COLUMNS,
            "its weights do not match its features",
        )?;
        let scoring =
            Scoring::new(source, vocabulary).map_err(|error| error.at("the model's grammar"))?;
        // The table is made in one piece, since copying it would take a tenth of a cold start.
        let mut weights = Vec::with_capacity(scoring.vocabulary.len() * COLUMNS);
        weights.extend(exact);
        append_rows(&mut weights, &steps, multiples);
        weights.resize(scoring.vocabulary.len() * COLUMNS, 0.0);
        let calibration = Calibration::read(&mut file)?;
        Ok(Model { token_scorer, decoder: Decoder { scoring, weights, calibration } })
    }
}

impl TokenScorer {
    /// The scorer with its weights rounded as in a file, which is how the grammar will meet it.
    pub fn as_stored(&self) -> TokenScorer {
        let mut file = ModelWriter::new(TASK, VERSION);
        self.write(&mut file);
        let bytes = file.finish();
        let read = ModelReader::new(&bytes, TASK, VERSION)
            .and_then(|mut file| TokenScorer::read(&mut file));
        read.expect("what was just written can be read")
    }
}
