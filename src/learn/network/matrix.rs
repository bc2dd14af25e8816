//! The dense arithmetic that the network needs.

use super::packed::Packed;

/// A matrix's width is a multiple of this.
pub const LANES: usize = 16;

/// Rows of equal width.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Matrix {
    pub width: usize,
    pub values: Vec<f32>,
    /// The same values for faster products, once they no longer change.
    packed: Option<Packed>,
}

impl Matrix {
    pub fn new(width: usize, values: Vec<f32>) -> Matrix {
        Matrix { width, values, packed: None }
    }

    pub fn frozen(self) -> Matrix {
        Matrix { packed: Packed::new(&self.values, self.width), ..self }
    }

    pub fn zeros(height: usize, width: usize) -> Matrix {
        Matrix::new(width, vec![0.0; height * width])
    }

    pub fn height(&self) -> usize {
        self.values.len() / self.width
    }

    pub fn row(&self, row: usize) -> &[f32] {
        &self.values[row * self.width..][..self.width]
    }

    pub fn row_mut(&mut self, row: usize) -> &mut [f32] {
        &mut self.values[row * self.width..][..self.width]
    }

    /// A matrix of the given rows of this one.
    pub fn select(&self, rows: impl ExactSizeIterator<Item = usize>) -> Matrix {
        let mut values = Vec::with_capacity(rows.len() * self.width);
        rows.for_each(|row| values.extend_from_slice(self.row(row)));
        Matrix::new(self.width, values)
    }

    pub fn transposed(&self) -> Matrix {
        let height = self.height();
        let mut result = Matrix::zeros(self.width, height);
        for (row, values) in self.values.chunks_exact(self.width).enumerate() {
            result.values[row..]
                .iter_mut()
                .step_by(height)
                .zip(values)
                .for_each(|(to, from)| *to = *from);
        }
        result
    }

    pub fn times(&self, right: &Matrix) -> Matrix {
        let mut product = Matrix::zeros(self.height(), right.width);
        add_product(&mut product.values, &self.values, right);
        product
    }
}

#[inline(always)]
pub fn add(sum: &mut [f32], term: &[f32]) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += term);
}

/// `sum += left × right`, where `sum` and `left` hold the same number of rows.
pub fn add_product(sum: &mut [f32], left: &[f32], right: &Matrix) {
    if let Some(packed) = &right.packed {
        return packed.add_product(sum, left);
    }
    #[cfg(target_arch = "x86_64")]
    if let Some(simd) = pulp::x86::V4::try_new() {
        return simd.vectorize(
            #[inline(always)]
            || {
                add_product_with::<16, 4>(
                    sum,
                    left,
                    right,
                    #[inline(always)]
                    |totals, factor, part| {
                        let factor = simd.splat_f32x16(factor);
                        pulp::cast(simd.mul_add_f32x16(
                            factor,
                            pulp::cast(part),
                            pulp::cast(totals),
                        ))
                    },
                );
            },
        );
    } else if let Some(simd) = pulp::x86::V3::try_new() {
        return simd.vectorize(
            #[inline(always)]
            || {
                add_product_with::<8, 2>(
                    sum,
                    left,
                    right,
                    #[inline(always)]
                    |totals, factor, part| {
                        let factor = simd.splat_f32x8(factor);
                        pulp::cast(simd.mul_add_f32x8(factor, pulp::cast(part), pulp::cast(totals)))
                    },
                );
            },
        );
    }
    add_product_with::<8, 2>(sum, left, right, |totals, factor, part| {
        std::array::from_fn(|at| factor.mul_add(part[at], totals[at]))
    });
}

/// Adds a multiple of a register's `N` values to `N` totals.
trait MultiplyAdd<const N: usize>: Fn([f32; N], f32, [f32; N]) -> [f32; N] + Copy {}
impl<const N: usize, F: Fn([f32; N], f32, [f32; N]) -> [f32; N] + Copy> MultiplyAdd<N> for F {}

/// Every total adds its terms in the same order whatever the tile, so the result is the same on
/// every processor. Four rows share tiles of `WIDE` registers each.
#[inline(always)]
fn add_product_with<const N: usize, const WIDE: usize>(
    sum: &mut [f32],
    left: &[f32],
    right: &Matrix,
    multiply_add: impl MultiplyAdd<N>,
) {
    let (inner, width) = (right.height(), right.width);
    let (mut sums, mut lefts) = (sum.chunks_exact_mut(4 * width), left.chunks_exact(4 * inner));
    for (sum, left) in sums.by_ref().zip(lefts.by_ref()) {
        let done = add_tiles::<N, 4, WIDE>(sum, left, right, 0, multiply_add);
        let done = add_tiles::<N, 4, 2>(sum, left, right, done, multiply_add);
        add_tiles::<N, 4, 1>(sum, left, right, done, multiply_add);
    }
    for (sum, left) in
        sums.into_remainder().chunks_exact_mut(width).zip(lefts.remainder().chunks_exact(inner))
    {
        let done = add_tiles::<N, 1, 8>(sum, left, right, 0, multiply_add);
        let done = add_tiles::<N, 1, 4>(sum, left, right, done, multiply_add);
        add_tiles::<N, 1, 1>(sum, left, right, done, multiply_add);
    }
}

/// Computes the product from `column` on, in tiles that stay in registers, for as long as one fits.
/// Returns the first column that is left.
#[inline(always)]
fn add_tiles<const N: usize, const ROWS: usize, const REGISTERS: usize>(
    sum: &mut [f32],
    left: &[f32],
    right: &Matrix,
    mut column: usize,
    multiply_add: impl MultiplyAdd<N>,
) -> usize {
    let inner = left.len() / ROWS;
    let lefts: [&[f32]; ROWS] = std::array::from_fn(|row| &left[row * inner..][..inner]);
    while column + N * REGISTERS <= right.width {
        let mut tile = [[[0.0; N]; REGISTERS]; ROWS];
        for (k, right_row) in (0..inner).zip(right.values.chunks_exact(right.width)) {
            let parts = right_row[column..][..N * REGISTERS].as_chunks().0;
            for row in 0..ROWS {
                for register in 0..REGISTERS {
                    tile[row][register] =
                        multiply_add(tile[row][register], lefts[row][k], parts[register]);
                }
            }
        }
        for (row, totals) in tile.iter().enumerate() {
            add(&mut sum[row * right.width + column..][..N * REGISTERS], totals.as_flattened());
        }
        column += N * REGISTERS;
    }
    column
}

/// A Padé approximation, within 0.0002 of the true value, that vectorises.
#[inline(always)]
pub fn tanh(x: f32) -> f32 {
    let x = x.clamp(-4.9, 4.9);
    let square = x * x;
    x * (135_135.0 + square * (17_325.0 + square * (378.0 + square)))
        / (135_135.0 + square * (62_370.0 + square * (3150.0 + square * 28.0)))
}

#[inline(always)]
pub fn sigmoid(x: f32) -> f32 {
    0.5 + 0.5 * tanh(0.5 * x)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tiled_products_equal_the_definition() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut random = |height, width| {
            Matrix::new(width, (0..height * width).map(|_| rng.f32() - 0.5).collect())
        };
        let (left, right) = (random(7, 5), random(5, 80));
        let (product, columns) = (left.times(&right), right.transposed());
        for (at, value) in product.values.iter().enumerate() {
            let expected: f32 =
                left.row(at / 80).iter().zip(columns.row(at % 80)).map(|(a, b)| a * b).sum();
            assert!((value - expected).abs() < 1e-5);
        }
    }
}
