//! The network's layers, each with its forward and backward pass.
//!
//! A layer holds only indices into the network's list of matrices, so that the optimiser and the
//! model file can treat all weights alike.

use super::matrix::{Matrix, add, add_product, sigmoid, tanh};
use crate::learn::simd::vectorised;

/// What a backward pass reads and writes, for each of the network's matrices.
pub struct Backward {
    pub transposes: Vec<Matrix>,
    pub gradients: Vec<Matrix>,
}

/// Hands out places in the list of matrices, and remembers their heights and widths.
#[derive(Default)]
pub struct Shapes(pub Vec<(usize, usize)>);

impl Shapes {
    fn add(&mut self, height: usize, width: usize) -> usize {
        self.0.push((height, width));
        self.0.len() - 1
    }
}

/// `input × weights + bias`
#[derive(Debug, Clone, Copy)]
pub struct Affine {
    weights: usize,
    bias: usize,
}

impl Affine {
    pub fn new(shapes: &mut Shapes, inputs: usize, outputs: usize) -> Affine {
        Affine { weights: shapes.add(inputs, outputs), bias: shapes.add(1, outputs) }
    }

    pub fn forward(self, matrices: &[Matrix], input: &Matrix) -> Matrix {
        let mut output = matrices[self.bias].select(std::iter::repeat_n(0, input.height()));
        add_product(&mut output.values, &input.values, &matrices[self.weights]);
        output
    }

    /// Adds the gradients of the weights to `pass`, and returns that of the input.
    pub fn backward(self, pass: &mut Backward, input: &Matrix, gradient: &Matrix) -> Matrix {
        self.backward_to_weights(pass, input, gradient);
        gradient.times(&pass.transposes[self.weights])
    }

    pub fn backward_to_weights(self, pass: &mut Backward, input: &Matrix, gradient: &Matrix) {
        (0..gradient.height())
            .for_each(|row| add(&mut pass.gradients[self.bias].values, gradient.row(row)));
        add_product(&mut pass.gradients[self.weights].values, &input.transposed().values, gradient);
    }
}

/// Two LSTMs that read a sequence in opposite directions. An output row is their states side by side.
#[derive(Debug, Clone, Copy)]
pub struct BiLstm {
    size: usize,
    /// For each direction, the map from the input to the gates and the one from the last state.
    directions: [(Affine, usize); 2],
}

/// What one direction computed. The gates are input, forget, output and candidate.
pub struct Trace {
    gates: Matrix,
    cells: Matrix,
    previous_states: Matrix,
}

impl BiLstm {
    pub fn new(shapes: &mut Shapes, inputs: usize, size: usize) -> BiLstm {
        BiLstm {
            size,
            directions: [(); 2]
                .map(|()| (Affine::new(shapes, inputs, 4 * size), shapes.add(size, 4 * size))),
        }
    }

    /// The traces are empty unless the pass `is_traced`.
    pub fn forward(
        self,
        matrices: &[Matrix],
        input: &Matrix,
        is_traced: bool,
    ) -> (Matrix, [Trace; 2]) {
        let (size, length) = (self.size, input.height());
        let mut output = Matrix::zeros(length, 2 * size);
        let traces = [0, 1].map(|direction| {
            let (from_input, from_state) = self.directions[direction];
            let mut gates = from_input.forward(matrices, input);
            let mut cells = Matrix::zeros(if is_traced { length } else { 0 }, size);
            let mut previous_states = cells.clone();
            let (mut state, mut cell) = (vec![0.0; size], vec![0.0; size]);
            for at in (0..length).map(|step| position(step, length, direction)) {
                if is_traced {
                    previous_states.row_mut(at).copy_from_slice(&state);
                }
                add_product(gates.row_mut(at), &state, &matrices[from_state]);
                advance(gates.row_mut(at), &mut cell, &mut state);
                if is_traced {
                    cells.row_mut(at).copy_from_slice(&cell);
                }
                output.row_mut(at)[direction * size..][..size].copy_from_slice(&state);
            }
            Trace {
                gates: if is_traced { gates } else { Matrix::default() },
                cells,
                previous_states,
            }
        });
        (output, traces)
    }

    pub fn backward(
        self,
        pass: &mut Backward,
        input: &Matrix,
        traces: [Trace; 2],
        gradient: &Matrix,
    ) -> Matrix {
        let (size, length) = (self.size, input.height());
        let mut input_gradient = Matrix::zeros(length, input.width);
        for (direction, mut trace) in traces.into_iter().enumerate() {
            let (from_input, from_state) = self.directions[direction];
            let (mut state, mut cell, empty) = (vec![0.0; size], vec![0.0; size], vec![0.0; size]);
            for step in (0..length).rev() {
                let at = position(step, length, direction);
                let earlier = if step == 0 {
                    &empty
                } else {
                    trace.cells.row(position(step - 1, length, direction))
                };
                add(&mut state, &gradient.row(at)[direction * size..]);
                retreat(trace.gates.row_mut(at), trace.cells.row(at), earlier, &state, &mut cell);
                state.fill(0.0);
                add_product(&mut state, trace.gates.row(at), &pass.transposes[from_state]);
            }
            add_product(
                &mut pass.gradients[from_state].values,
                &trace.previous_states.transposed().values,
                &trace.gates,
            );
            add(&mut input_gradient.values, &from_input.backward(pass, input, &trace.gates).values);
        }
        input_gradient
    }
}

fn position(step: usize, length: usize, direction: usize) -> usize {
    if direction == 0 { step } else { length - 1 - step }
}

#[inline(always)]
fn quarters(gates: &mut [f32], size: usize) -> [&mut [f32]; 4] {
    let (input, rest) = gates.split_at_mut(size);
    let (forget, rest) = rest.split_at_mut(size);
    let (output, rest) = rest.split_at_mut(size);
    [input, forget, output, &mut rest[..size]]
}

/// One step of an LSTM. The gates come in as scores and are left as activations.
fn advance(gates: &mut [f32], cell: &mut [f32], state: &mut [f32]) {
    vectorised(
        #[inline(always)]
        || {
            let size = cell.len();
            let ([input, forget, output, candidate], state) =
                (quarters(gates, size), &mut state[..size]);
            for k in 0..size {
                input[k] = sigmoid(input[k]);
                // The offset makes an untrained cell remember.
                forget[k] = sigmoid(forget[k] + 1.0);
                output[k] = sigmoid(output[k]);
                candidate[k] = tanh(candidate[k]);
                cell[k] = forget[k] * cell[k] + input[k] * candidate[k];
                state[k] = output[k] * tanh(cell[k]);
            }
        },
    );
}

/// The reverse of [`advance`]. The gates come in as activations and are left as their scores' gradients.
fn retreat(
    gates: &mut [f32],
    cell: &[f32],
    earlier_cell: &[f32],
    state_gradient: &[f32],
    cell_gradient: &mut [f32],
) {
    vectorised(
        #[inline(always)]
        || {
            let size = cell_gradient.len();
            let [input, forget, output, candidate] = quarters(gates, size);
            let (cell, earlier_cell, state_gradient) =
                (&cell[..size], &earlier_cell[..size], &state_gradient[..size]);
            for k in 0..size {
                let (i, f, o, c, squashed) =
                    (input[k], forget[k], output[k], candidate[k], tanh(cell[k]));
                let through_cell =
                    cell_gradient[k] + state_gradient[k] * o * (1.0 - squashed * squashed);
                input[k] = through_cell * c * i * (1.0 - i);
                forget[k] = through_cell * earlier_cell[k] * f * (1.0 - f);
                output[k] = state_gradient[k] * squashed * o * (1.0 - o);
                candidate[k] = through_cell * i * (1.0 - c * c);
                cell_gradient[k] = through_cell * f;
            }
        },
    );
}
