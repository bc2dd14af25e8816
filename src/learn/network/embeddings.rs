//! The learnt vector of each feature.

use super::matrix::{Matrix, add};
use crate::Result;
use crate::learn::{ModelReader, ModelWriter};

pub const EMBEDDING: usize = 64;
/// Embeddings are most of a model's file, and dropout has made the network blind to finer steps.
const LEVELS: i8 = 15;

#[derive(Debug, Clone)]
pub enum Embeddings {
    /// While they are trained.
    Exact(Matrix),
    /// As in a file, with a step for each row. A quarter of the memory is quicker to load and to read.
    Rounded { steps: Vec<f32>, multiples: Vec<[u8; EMBEDDING]> },
}

impl Embeddings {
    #[inline(always)]
    pub fn add_to(&self, sum: &mut [f32; EMBEDDING], feature: usize) {
        match self {
            Embeddings::Exact(matrix) => add(sum, &matrix.row(feature)[..EMBEDDING]),
            Embeddings::Rounded { steps, multiples } => {
                let (step, multiples) = (steps[feature], &multiples[feature]);
                *sum = std::array::from_fn(|at| sum[at] + f32::from(multiples[at] as i8) * step);
            }
        }
    }

    fn to_matrix(&self) -> Matrix {
        match self {
            Embeddings::Exact(matrix) => matrix.clone(),
            Embeddings::Rounded { steps, .. } => {
                let row = |feature| {
                    let mut row = [0.0; EMBEDDING];
                    self.add_to(&mut row, feature);
                    row
                };
                Matrix::new(EMBEDDING, (0..steps.len()).flat_map(row).collect())
            }
        }
    }

    /// The embeddings in the form that can be changed.
    pub fn exact(&mut self) -> &mut Matrix {
        if let Embeddings::Rounded { .. } = self {
            *self = Embeddings::Exact(self.to_matrix());
        }
        let Embeddings::Exact(matrix) = self else { unreachable!("they were just made exact") };
        matrix
    }

    pub fn write(&self, file: &mut ModelWriter) {
        file.rows_in_levels(&self.to_matrix().values, EMBEDDING, LEVELS);
    }

    pub fn read(file: &mut ModelReader, features: usize) -> Result<Embeddings> {
        let (steps, multiples) = file.rows_as_stored(EMBEDDING)?;
        file.ensure(steps.len() == features, "its network has the wrong shape")?;
        Ok(Embeddings::Rounded { steps, multiples: multiples.as_chunks().0.to_vec() })
    }
}
