//! A small recurrent network that classifies the tokens of a text with lines.
//!
//! A token's vector is the sum of its features' embeddings and a projection of its pretrained
//! vector. One BiLSTM reads the tokens. Each line
//! takes the maximum of its tokens' states, and a second BiLSTM reads the lines, which is how a
//! token learns what stands far above or below it. A hidden layer joins the two views.
//!
//! `matrix` and `packed` have the arithmetic, `embeddings` and `layers` the passes through each layer,
//! and `train` the optimiser.

mod embeddings;
mod layers;
mod matrix;
mod packed;
mod train;

use fastrand::Rng;

use super::simd::{softmax, vectorised};
use super::{Bags, ModelReader, ModelWriter};
use crate::Result;
use embeddings::{EMBEDDING, Embeddings};
use layers::{Affine, Backward, BiLstm, Shapes, Trace};
use matrix::{LANES, Matrix, add};

const TOKEN_STATE: usize = 64;
const LINE_STATE: usize = 48;
const HIDDEN: usize = 96;
/// Brings the pretrained vectors to about the size of the learnt embeddings.
const VECTOR_UNIT: f32 = 1.0 / 48.0;

/// A text as the network sees it.
#[derive(Debug, Clone, Default)]
pub struct Sequence {
    pub tokens: Bags,
    /// A pretrained vector for each token, one after the other, in units of [`VECTOR_UNIT`].
    pub vectors: Vec<i8>,
    /// The line of each token: 0 for the first, rising by one at each new line.
    pub lines: Vec<usize>,
    /// For each token, the group of classes that it is known to be in. Empty if nothing is known.
    pub pinned_groups: Vec<Option<usize>>,
}

/// The sizes of a network's task.
#[derive(Debug, Clone, Copy)]
pub struct Dimensions {
    pub features: usize,
    /// The width of a pretrained vector, or 0 for a network that reads none.
    pub vector: usize,
    pub classes: usize,
    /// A class is in the group of its number modulo this.
    pub groups: usize,
}

impl Sequence {
    /// The embeddings that make up a token's vector. The groups' follow the features'.
    #[inline(always)]
    fn inputs(&self, token: usize, dimensions: Dimensions) -> impl Iterator<Item = usize> {
        let pinned_groups = self
            .pinned_groups
            .get(token)
            .copied()
            .flatten()
            .map(|group| dimensions.features + group);
        self.tokens.get(token).iter().map(|&id| id as usize).chain(pinned_groups)
    }
}

#[derive(Debug, Clone, Copy)]
struct Layers {
    tokens: BiLstm,
    lines: BiLstm,
    from_token: Affine,
    from_line: Affine,
    output: Affine,
    from_vector: Option<Affine>,
}

impl Layers {
    fn new(Dimensions { vector, classes, .. }: Dimensions) -> (Layers, Shapes) {
        let mut shapes = Shapes::default();
        let layers = Layers {
            tokens: BiLstm::new(&mut shapes, EMBEDDING, TOKEN_STATE),
            lines: BiLstm::new(&mut shapes, 2 * TOKEN_STATE, LINE_STATE),
            from_token: Affine::new(&mut shapes, 2 * TOKEN_STATE, HIDDEN),
            from_line: Affine::new(&mut shapes, 2 * LINE_STATE, HIDDEN),
            output: Affine::new(&mut shapes, HIDDEN, classes.next_multiple_of(LANES)),
            from_vector: (vector > 0).then(|| Affine::new(&mut shapes, vector, EMBEDDING)),
        };
        (layers, shapes)
    }
}

/// A trained network.
#[derive(Debug, Clone)]
pub struct Network {
    pub dimensions: Dimensions,
    layers: Layers,
    embeddings: Embeddings,
    matrices: Vec<Matrix>,
}

/// Everything that a forward pass computed.
struct Activations {
    vectors: Matrix,
    inputs: Matrix,
    token_traces: [Trace; 2],
    token_states: Matrix,
    pooled: Matrix,
    line_traces: [Trace; 2],
    line_states: Matrix,
    hidden: Matrix,
    probabilities: Matrix,
}

impl Network {
    pub fn untrained(dimensions: Dimensions, rng: &mut Rng) -> Network {
        let (layers, shapes) = Layers::new(dimensions);
        let random = |&(height, width): &(usize, usize)| {
            let bound = if height == 1 { 0.0 } else { (3.0 / height as f32).sqrt() };
            Matrix::new(
                width,
                (0..height * width).map(|_| (2.0 * rng.f32() - 1.0) * bound).collect(),
            )
        };
        Network {
            dimensions,
            layers,
            embeddings: Embeddings::Exact(Matrix::zeros(
                dimensions.features + dimensions.groups,
                EMBEDDING,
            )),
            matrices: shapes.0.iter().map(random).collect(),
        }
    }

    /// The probability of each class for each token, token by token.
    pub fn classify(&self, sequence: &Sequence) -> Vec<f32> {
        let probabilities = self.forward(sequence, false, |_| ()).probabilities;
        let rows = probabilities.values.chunks(probabilities.width);
        rows.map(|row| &row[..self.dimensions.classes]).collect::<Vec<_>>().concat()
    }

    /// `drop_out` may zero some of the inputs, the token states and the line states, in that order.
    /// Only a pass that `is_traced` can be followed backward.
    fn forward(
        &self,
        sequence: &Sequence,
        is_traced: bool,
        mut drop_out: impl FnMut(&mut Matrix),
    ) -> Activations {
        let (layers, matrices) = (self.layers, self.matrices.as_slice());
        let vectors = sequence.vectors.iter().map(|&level| f32::from(level) * VECTOR_UNIT);
        let vectors = Matrix::new(self.dimensions.vector, vectors.collect());
        let mut inputs = match layers.from_vector {
            Some(layer) => layer.forward(matrices, &vectors),
            None => Matrix::zeros(sequence.tokens.len(), EMBEDDING),
        };
        vectorised(
            #[inline(always)]
            || {
                for token in 0..sequence.tokens.len() {
                    let mut sum = [0.0; EMBEDDING];
                    for feature in sequence.inputs(token, self.dimensions) {
                        self.embeddings.add_to(&mut sum, feature);
                    }
                    add(inputs.row_mut(token), &sum);
                }
            },
        );
        drop_out(&mut inputs);
        let (mut token_states, token_traces) = layers.tokens.forward(matrices, &inputs, is_traced);
        drop_out(&mut token_states);

        let mut pooled =
            Matrix::zeros(sequence.lines.last().map_or(0, |last| last + 1), token_states.width);
        pooled.values.fill(f32::MIN);
        for (token, &line) in sequence.lines.iter().enumerate() {
            pooled
                .row_mut(line)
                .iter_mut()
                .zip(token_states.row(token))
                .for_each(|(most, &state)| *most = if state > *most { state } else { *most });
        }
        let (mut line_states, line_traces) = layers.lines.forward(matrices, &pooled, is_traced);
        drop_out(&mut line_states);

        let mut hidden = layers.from_token.forward(matrices, &token_states);
        let from_lines = layers.from_line.forward(matrices, &line_states);
        sequence
            .lines
            .iter()
            .enumerate()
            .for_each(|(token, &line)| add(hidden.row_mut(token), from_lines.row(line)));
        hidden.values.iter_mut().for_each(|value| *value = value.max(0.0));
        let mut probabilities = layers.output.forward(matrices, &hidden);
        (0..sequence.lines.len()).for_each(|token| {
            softmax(&mut probabilities.row_mut(token)[..self.dimensions.classes])
        });
        Activations {
            vectors,
            inputs,
            token_traces,
            token_states,
            pooled,
            line_traces,
            line_states,
            hidden,
            probabilities,
        }
    }

    /// Adds the gradients of the cross-entropy to `pass`, and returns those of the token vectors.
    /// `drop_out` is given the gradients of what it saw on the way forward, in reverse order.
    fn backward(
        &self,
        sequence: &Sequence,
        targets: &[u8],
        seen: Activations,
        pass: &mut Backward,
        mut drop_out: impl FnMut(&mut Matrix),
    ) -> Matrix {
        let layers = self.layers;
        let mut error = seen.probabilities;
        for (token, &target) in targets.iter().enumerate() {
            error.row_mut(token)[usize::from(target)] -= 1.0;
            error.row_mut(token)[self.dimensions.classes..].fill(0.0);
        }
        let mut hidden = layers.output.backward(pass, &seen.hidden, &error);
        hidden
            .values
            .iter_mut()
            .zip(&seen.hidden.values)
            .for_each(|(gradient, &value)| *gradient = if value > 0.0 { *gradient } else { 0.0 });

        let mut from_lines = Matrix::zeros(seen.pooled.height(), HIDDEN);
        sequence
            .lines
            .iter()
            .enumerate()
            .for_each(|(token, &line)| add(from_lines.row_mut(line), hidden.row(token)));
        let mut line_states = layers.from_line.backward(pass, &seen.line_states, &from_lines);
        drop_out(&mut line_states);
        let pooled = layers.lines.backward(pass, &seen.pooled, seen.line_traces, &line_states);

        let mut token_states = layers.from_token.backward(pass, &seen.token_states, &hidden);
        for (token, &line) in sequence.lines.iter().enumerate() {
            let won = seen
                .token_states
                .row(token)
                .iter()
                .zip(seen.pooled.row(line))
                .map(|(state, most)| state == most);
            for ((gradient, &through_line), won) in
                token_states.row_mut(token).iter_mut().zip(pooled.row(line)).zip(won)
            {
                *gradient += if won { through_line } else { 0.0 };
            }
        }
        drop_out(&mut token_states);
        let mut inputs =
            layers.tokens.backward(pass, &seen.inputs, seen.token_traces, &token_states);
        drop_out(&mut inputs);
        layers.from_vector.inspect(|layer| layer.backward_to_weights(pass, &seen.vectors, &inputs));
        inputs
    }

    pub fn write(&self, file: &mut ModelWriter) {
        self.embeddings.write(file);
        for matrix in &self.matrices {
            file.quantised_rows(&matrix.values, matrix.width);
        }
    }

    pub fn read(file: &mut ModelReader, dimensions: Dimensions) -> Result<Network> {
        let embeddings = Embeddings::read(file, dimensions.features + dimensions.groups)?;
        let mut read = |&(height, width): &(usize, usize)| {
            let values = file.quantised_rows(width)?;
            file.ensure(values.len() == height * width, "its network has the wrong shape")?;
            Ok(Matrix::new(width, values))
        };
        let (layers, shapes) = Layers::new(dimensions);
        Ok(Network {
            dimensions,
            layers,
            embeddings,
            matrices: shapes
                .0
                .iter()
                .map(|shape| read(shape).map(Matrix::frozen))
                .collect::<Result<_>>()?,
        })
    }
}
