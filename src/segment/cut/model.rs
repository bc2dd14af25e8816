//! The score of a run, which is a sum of regression trees, and its file.

use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use super::analysis::{Analysis, running_totals};
use super::features::{Describer, FEATURES, LEVELS, Row};
use super::lattice::{Core, Cut, marginals};
use super::piece::Piece;
use crate::Result;
use crate::learn::{ModelReader, ModelWriter, read_model_file};
use crate::parallel::ParallelMap;
use crate::segment::details::DetailKind;

const TASK: &str = "cuts";
const VERSION: u32 = 2;

pub const DEPTH: usize = 6;
pub const LEAVES: usize = 1 << DEPTH;
/// The first trees score every run. The others score only the runs that these leave a chance.
pub const COARSE_TREES: usize = 24;
pub const LEAST_CHANCE: f32 = 1e-4;
/// The runs of this many pieces are described at a time, which bounds the memory.
const BATCH: usize = 128;

/// A complete binary tree. Node `n` has the children `2n` and `2n + 1`, and the root is 1.
#[derive(Debug, Clone)]
pub struct Tree {
    /// A feature and a level for each node. A run goes right if its feature is above the level.
    pub tests: [(u16, u8); LEAVES],
    pub scores: [f32; LEAVES],
}

impl Tree {
    #[inline]
    pub fn score(&self, row: &Row) -> f32 {
        let (mut node, mut depth) = (1, 0);
        while depth < DEPTH {
            let (feature, level) = self.tests[node % LEAVES];
            (node, depth) = (2 * node + usize::from(row[usize::from(feature)] > level), depth + 1);
        }
        self.scores[node % LEAVES]
    }
}

/// Chooses where contacts begin and end. It is cheap to clone.
#[derive(Debug, Clone)]
pub struct CutModel(pub(crate) Arc<[Tree]>);

fn sum(trees: &[Tree], row: &Row) -> f32 {
    trees.iter().map(|tree| tree.score(row)).sum()
}

impl CutModel {
    /// The model that is built into the library.
    pub fn shipped() -> CutModel {
        static SHIPPED: LazyLock<CutModel> = LazyLock::new(|| {
            CutModel::from_bytes(include_bytes!("../../../assets/cuts.model"))
                .expect("the shipped model is sound")
        });
        SHIPPED.clone()
    }

    pub fn from_file(path: &Path) -> Result<CutModel> {
        read_model_file(path, CutModel::from_bytes)
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<CutModel> {
        let mut file = ModelReader::new(bytes, TASK, VERSION)?;
        let (tests, scores) = (file.bytes()?.as_chunks::<2>().0, file.quantised_rows(LEAVES)?);
        // Version 1 has a byte each for the feature and the level. Version 2 has 12 bits and 4.
        let unpacked = |&bytes: &[u8; 2]| match (file.version(), u16::from_le_bytes(bytes)) {
            (1, _) => (bytes[0].into(), bytes[1].min(LEVELS as u8 - 1)),
            (_, test) => (test / LEVELS as u16, (test % LEVELS as u16) as u8),
        };
        let tests: Vec<(u16, u8)> = tests.iter().map(unpacked).collect();
        let is_sound =
            tests.len() == scores.len() && tests.iter().all(|test| usize::from(test.0) < FEATURES);
        file.ensure(is_sound, "its trees have the wrong shape")?;
        let trees = tests.as_chunks::<LEAVES>().0.iter().zip(scores.as_chunks::<LEAVES>().0);
        Ok(CutModel(trees.map(|(&tests, &scores)| Tree { tests, scores }).collect()))
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let mut file = ModelWriter::new(TASK, VERSION);
        let tests = self.0.iter().flat_map(|tree| tree.tests);
        let packed = tests.map(|(feature, level)| feature * LEVELS as u16 + u16::from(level));
        file.bytes(&packed.flat_map(u16::to_le_bytes).collect::<Vec<_>>());
        file.quantised_rows(
            &self.0.iter().flat_map(|tree| tree.scores).collect::<Vec<_>>(),
            LEAVES,
        );
        file.finish()
    }

    /// The contacts of a text.
    pub fn cut(&self, text: &Analysis) -> Cut {
        let (length, describer) = (text.pieces.len(), Describer::new(text));
        let (coarse, fine) = self.0.split_at(COARSE_TREES.min(self.0.len()));
        let score_batch = |start: usize| {
            // The runs that start in the batches on either side compete with this one's.
            let window = start.saturating_sub(BATCH / 4)..length.min(start + BATCH + BATCH / 4);
            let all = describer.candidates(window.clone());
            let scores: Vec<f32> = all.rows.iter().map(|row| sum(coarse, row)).collect();
            let shifted: Vec<_> =
                all.runs.iter().map(|it| it.start - window.start..it.end - window.start).collect();
            let (chances, _) =
                marginals(shifted.iter().map(|run| run.end).max().unwrap_or(0), &shifted, &scores);
            let is_kept = |&at: &usize| {
                (start..start + BATCH).contains(&all.runs[at].start) && chances[at] >= LEAST_CHANCE
            };
            let kept = (0..scores.len()).filter(is_kept);
            kept.map(|at| (all.runs[at].clone(), scores[at] + sum(fine, &all.rows[at])))
                .collect::<Vec<_>>()
        };
        let (runs, scores): (Vec<_>, Vec<_>) =
            (0..length).step_by(BATCH).par_map(score_batch).flatten().unzip();
        let has_detail =
            |piece: &Piece| piece.details.iter().any(|it| it.kind != DetailKind::Number);
        let details = running_totals(text.pieces.iter().map(has_detail).map(usize::from));
        let core = |run: &Range<usize>| match details[run.start]..details[run.end] {
            details if details.is_empty() => Core::Start(run.start),
            details => Core::Details(details),
        };
        let has_person =
            |run: &Range<usize>| text.pieces[run.clone()].iter().any(|it| it.fields.is_person());
        // A long list of signatures has short lines too, but it is no page: it has no menus.
        let is_in_contact = |&at: &usize| text.chance_in_contact(at) > 0.5;
        let is_list =
            text.page().is_none() && (0..length).filter(is_in_contact).count() * 3 > length * 2;
        let is_page = text.is_whole_page() && !is_list;
        let mut cut = Cut::choose(length, &runs, &scores, core, has_person, is_page);
        text.stated_contacts()
            .for_each(|stated| cut.unite(stated, |at| text.pieces[at].has_detail()));
        cut
    }
}
