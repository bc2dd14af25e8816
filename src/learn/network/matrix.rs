//! The dense arithmetic that the network needs.
//!
//! The loops are shaped for the compiler's vectoriser, and a wider version is picked at run time
//! where the processor has one. Every version adds in the same order, so results do not depend on it.

use multiversion::multiversion;

/// A matrix's width is a multiple of this.
pub const LANES: usize = 16;

/// Rows of equal width.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Matrix {
    pub width: usize,
    pub values: Vec<f32>,
}

impl Matrix {
    pub fn zeros(height: usize, width: usize) -> Matrix {
        Matrix { width, values: vec![0.0; height * width] }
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
        Matrix { width: self.width, values }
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

pub fn add(sum: &mut [f32], term: &[f32]) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += term);
}

/// `sum += left × right`, where `sum` and `left` hold the same number of rows.
#[multiversion(targets("x86_64+avx2"))]
pub fn add_product(sum: &mut [f32], left: &[f32], right: &Matrix) {
    let (inner, width) = (right.height(), right.width);
    let (mut sums, mut lefts) = (sum.chunks_exact_mut(4 * width), left.chunks_exact(4 * inner));
    for (sum, left) in sums.by_ref().zip(lefts.by_ref()) {
        for column in (0..width).step_by(LANES) {
            add_tile::<4, LANES>(sum, left, right, column);
        }
    }
    for (sum, left) in
        sums.into_remainder().chunks_exact_mut(width).zip(lefts.remainder().chunks_exact(inner))
    {
        let wide_part = width - width % 64;
        for column in (0..wide_part).step_by(64) {
            add_tile::<1, 64>(sum, left, right, column);
        }
        for column in (wide_part..width).step_by(LANES) {
            add_tile::<1, LANES>(sum, left, right, column);
        }
    }
}

/// Computes a part of the product that is small enough to stay in registers.
#[inline(always)]
fn add_tile<const ROWS: usize, const COLUMNS: usize>(
    sum: &mut [f32],
    left: &[f32],
    right: &Matrix,
    column: usize,
) {
    let inner = left.len() / ROWS;
    let lefts: [&[f32]; ROWS] = std::array::from_fn(|row| &left[row * inner..][..inner]);
    let mut tile = [[0.0_f32; COLUMNS]; ROWS];
    for (k, right_row) in (0..inner).zip(right.values.chunks_exact(right.width)) {
        let right_part = &right_row[column..column + COLUMNS];
        for row in 0..ROWS {
            for lane in 0..COLUMNS {
                tile[row][lane] += lefts[row][k] * right_part[lane];
            }
        }
    }
    for (row, part) in tile.iter().enumerate() {
        add(&mut sum[row * right.width + column..][..COLUMNS], part);
    }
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
        let mut random = |height, width| Matrix {
            width,
            values: (0..height * width).map(|_| rng.f32() - 0.5).collect(),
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
