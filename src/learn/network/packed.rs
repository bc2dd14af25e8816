//! Products in 16-bit integers, for a network that has finished training.
//!
//! They are about twice as fast as in floating point, because a processor multiplies and adds two
//! neighbouring pairs in one instruction and the weights take half the cache.

use super::matrix::LANES;

/// The most rows that a packed matrix may have, and the largest integer that stands for a value.
/// Together they keep every sum within 32 bits.
const TALLEST: usize = 256;
const LARGEST: f32 = 2047.0;

/// Columns are stored in strips of at most this many cells, each small enough for the fastest cache.
const STRIP: usize = 4;

// With these instructions the compiler fuses each multiplication with its addition.
#[cfg(target_arch = "x86_64")]
pulp::simd_type!({
    struct Vnni {
        bytes: f!("avx512bw"),
        doubles: f!("avx512dq"),
        short_vectors: f!("avx512vl"),
        fused: f!("avx512vnni"),
    }
});

/// Two rows of some columns, interleaved. It fills one cache line.
#[derive(Debug, Clone, Copy, PartialEq)]
#[repr(align(64))]
struct Cell([[i16; 2]; LANES]);

/// A matrix of even height, strip by strip.
#[derive(Debug, Clone, PartialEq)]
pub struct Packed {
    height: usize,
    width: usize,
    cells: Vec<Cell>,
    step: f32,
}

impl Packed {
    /// Nothing, for a height that cannot be packed.
    pub fn new(values: &[f32], width: usize) -> Option<Packed> {
        let height = values.len() / width;
        if height % 2 == 1 || height > TALLEST {
            return None;
        }
        let mut rounded = vec![0; values.len()];
        let step = round_into(values, &mut rounded);
        let mut cells = Vec::with_capacity(values.len() / (2 * LANES));
        for first in (0..width).step_by(STRIP * LANES) {
            for rows in rounded.chunks(2 * width) {
                let cell = |column: usize| {
                    Cell(std::array::from_fn(|at| [rows[column + at], rows[width + column + at]]))
                };
                cells.extend((first..width).step_by(LANES).take(STRIP).map(cell));
            }
        }
        Some(Packed { height, width, cells, step })
    }

    /// `sum += left × self`. The result is the same on every processor.
    pub fn add_product(&self, sum: &mut [f32], left: &[f32]) {
        #[cfg(target_arch = "x86_64")]
        if let Some(simd) = pulp::x86::V4::try_new() {
            let multiply_add = typed(
                #[inline(always)]
                move |totals, pair, cell| {
                    let pair = pulp::cast(simd.splat_i32x16(pulp::cast(pair)));
                    let products =
                        simd.multiply_wrapping_add_adjacent_i16x32(pair, pulp::cast(cell.0));
                    pulp::cast(simd.wrapping_add_i32x16(pulp::cast(totals), products))
                },
            );
            return match Vnni::try_new() {
                Some(vnni) => vnni.vectorize(
                    #[inline(always)]
                    || self.add_product_with::<4>(sum, left, multiply_add),
                ),
                None => simd.vectorize(
                    #[inline(always)]
                    || self.add_product_with::<4>(sum, left, multiply_add),
                ),
            };
        } else if let Some(simd) = pulp::x86::V3::try_new() {
            return simd.vectorize(
                #[inline(always)]
                || {
                    self.add_product_with::<1>(
                        sum,
                        left,
                        #[inline(always)]
                        |totals, pair, cell| {
                            let pair = pulp::cast(simd.splat_i32x8(pulp::cast(pair)));
                            let [low, high] = pulp::cast::<_, [_; 2]>(cell.0);
                            let [first, second] = pulp::cast::<_, [_; 2]>(totals);
                            let low = simd.multiply_wrapping_add_adjacent_i16x16(pair, low);
                            let high = simd.multiply_wrapping_add_adjacent_i16x16(pair, high);
                            pulp::cast([
                                simd.wrapping_add_i32x8(first, low),
                                simd.wrapping_add_i32x8(second, high),
                            ])
                        },
                    );
                },
            );
        }
        self.add_product_with::<1>(sum, left, multiply_add);
    }

    /// `ROWS` is how many rows the processor has the registers to multiply at once.
    #[inline(always)]
    fn add_product_with<const ROWS: usize>(
        &self,
        sum: &mut [f32],
        left: &[f32],
        multiply_add: impl MultiplyAdd,
    ) {
        let mut sums = sum.chunks_exact_mut(ROWS * self.width);
        let mut lefts = left.chunks_exact(ROWS * self.height);
        for (sum, left) in sums.by_ref().zip(lefts.by_ref()) {
            self.add_rows::<ROWS>(sum, left, multiply_add);
        }
        let lefts = lefts.remainder().chunks_exact(self.height);
        for (sum, left) in sums.into_remainder().chunks_exact_mut(self.width).zip(lefts) {
            self.add_rows::<1>(sum, left, multiply_add);
        }
    }

    #[inline(always)]
    fn add_rows<const ROWS: usize>(
        &self,
        sum: &mut [f32],
        left: &[f32],
        multiply_add: impl MultiplyAdd,
    ) {
        let mut rows = [([0; TALLEST], 0.0); ROWS];
        for (left, (rounded, step)) in left.chunks_exact(self.height).zip(&mut rows) {
            *step = round_into(left, rounded) * self.step;
        }
        let (pairs, width) = (self.height / 2, self.width);
        for (number, strip) in self.cells.chunks(STRIP * pairs).enumerate() {
            let sum = &mut sum[number * STRIP * LANES..];
            match width / LANES - number * STRIP {
                1 => add_strip::<ROWS, 1>(sum, width, &rows, strip, multiply_add),
                2 => add_strip::<ROWS, 2>(sum, width, &rows, strip, multiply_add),
                3 => add_strip::<ROWS, 3>(sum, width, &rows, strip, multiply_add),
                _ => add_strip::<ROWS, STRIP>(sum, width, &rows, strip, multiply_add),
            }
        }
    }
}

/// Writes `values` as multiples of a step, and returns the step.
#[inline(always)]
fn round_into(values: &[f32], rounded: &mut [i16]) -> f32 {
    // The bits of positive numbers sort as the numbers do, and comparing them vectorises.
    let (whole, rest) = values.as_chunks::<LANES>();
    let mut most = [1e-9_f32.to_bits(); LANES];
    for values in whole {
        most = std::array::from_fn(|at| most[at].max(values[at].abs().to_bits()));
    }
    let all = most.into_iter().chain(rest.iter().map(|value| value.abs().to_bits()));
    let largest = f32::from_bits(all.fold(0, u32::max));
    // Adding 1.5 × 2²³ leaves the nearest integer in the low bits.
    let scale = LARGEST / largest;
    let round = |value: f32| (value * scale + 12_582_912.0).to_bits() as i16;
    let (rounded, rounded_rest) = rounded[..values.len()].as_chunks_mut::<LANES>();
    for (rounded, values) in rounded.iter_mut().zip(whole) {
        *rounded = std::array::from_fn(|at| round(values[at]));
    }
    rounded_rest.iter_mut().zip(rest).for_each(|(rounded, &value)| *rounded = round(value));
    largest / LARGEST
}

/// Multiplies rounded `rows`, each with its step, by a strip that is `CELLS` wide.
#[inline(always)]
fn add_strip<const ROWS: usize, const CELLS: usize>(
    sum: &mut [f32],
    width: usize,
    rows: &[([i16; TALLEST], f32); ROWS],
    strip: &[Cell],
    multiply_add: impl MultiplyAdd,
) {
    let mut totals = [[[0; LANES]; CELLS]; ROWS];
    for (at, cells) in (0..TALLEST / 2).zip(strip.as_chunks::<CELLS>().0) {
        for row in 0..ROWS {
            let pair = rows[row].0.as_chunks().0[at];
            for cell in 0..CELLS {
                totals[row][cell] = multiply_add(totals[row][cell], pair, &cells[cell]);
            }
        }
    }
    for (row, totals) in totals.iter().enumerate() {
        let sums = sum[row * width..][..CELLS * LANES].iter_mut().zip(totals.as_flattened());
        sums.for_each(|(sum, &total)| *sum += total as f32 * rows[row].1);
    }
}

/// Adds to each total the dot product of a pair with its own two weights.
trait MultiplyAdd: Fn([i32; LANES], [i16; 2], &Cell) -> [i32; LANES] + Copy {}
impl<F: Fn([i32; LANES], [i16; 2], &Cell) -> [i32; LANES] + Copy> MultiplyAdd for F {}

/// Gives a closure the signature of a [`MultiplyAdd`].
#[cfg(target_arch = "x86_64")]
fn typed<F: Fn([i32; LANES], [i16; 2], &Cell) -> [i32; LANES] + Copy>(closure: F) -> F {
    closure
}

fn multiply_add(totals: [i32; LANES], [a, b]: [i16; 2], cell: &Cell) -> [i32; LANES] {
    let product = |x: i16, y: i16| i32::from(x) * i32::from(y);
    std::array::from_fn(|at| {
        totals[at].wrapping_add(product(a, cell.0[at][0])).wrapping_add(product(b, cell.0[at][1]))
    })
}

#[cfg(test)]
mod tests {
    use super::super::matrix::Matrix;
    use super::*;

    #[test]
    fn both_versions_agree_and_stay_near_the_true_product() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut random = |height, width| {
            Matrix::new(width, (0..height * width).map(|_| rng.f32() - 0.5).collect())
        };
        for width in [16, 96, 112] {
            let (left, right) = (random(5, 18), random(18, width));
            let packed = Packed::new(&right.values, width).unwrap();
            let (mut fastest, mut portable) = (vec![0.0; 5 * width], vec![0.0; 5 * width]);
            packed.add_product(&mut fastest, &left.values);
            packed.add_product_with::<1>(&mut portable, &left.values, multiply_add);
            assert_eq!(fastest, portable);
            assert!(
                fastest
                    .iter()
                    .zip(left.times(&right).values)
                    .all(|(near, exact)| (near - exact).abs() < 1e-3)
            );
        }
    }
}
