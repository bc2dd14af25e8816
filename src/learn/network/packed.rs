//! Products in 16-bit integers, for a network that has finished training.
//!
//! They are about twice as fast as in floating point, because a processor multiplies and adds two
//! neighbouring pairs in one instruction and the weights take half the cache.

/// The most rows that a packed matrix may have, and the largest integer that stands for a value.
/// Together they keep every sum within 32 bits.
const TALLEST: usize = 256;
const LARGEST: f32 = 2047.0;

/// Columns are stored in strips of at most this many, each small enough for the fastest cache.
const STRIP: usize = 64;

/// A matrix of even height, strip by strip, with each two rows interleaved.
#[derive(Debug, Clone, PartialEq)]
pub struct Packed {
    width: usize,
    pairs: Vec<i16>,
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
        let mut pairs = Vec::with_capacity(values.len());
        for first in (0..width).step_by(STRIP) {
            for rows in rounded.chunks(2 * width) {
                pairs.extend(
                    (first..width.min(first + STRIP))
                        .flat_map(|column| [rows[column], rows[width + column]]),
                );
            }
        }
        Some(Packed { width, pairs, step })
    }
}

/// Writes `values` as multiples of a step, and returns the step.
#[inline(always)]
fn round_into(values: &[f32], rounded: &mut [i16]) -> f32 {
    // The bits of positive numbers sort as the numbers do, and comparing them vectorises.
    let largest = f32::from_bits(
        values.iter().fold(1e-9_f32.to_bits(), |most, value| most.max(value.abs().to_bits())),
    );
    // Adding 1.5 × 2²³ leaves the nearest integer in the low bits.
    let scale = LARGEST / largest;
    rounded
        .iter_mut()
        .zip(values)
        .for_each(|(rounded, value)| *rounded = (value * scale + 12_582_912.0).to_bits() as i16);
    largest / LARGEST
}

impl Packed {
    /// `sum += left × self`. The result is the same on every processor.
    pub fn add_product(&self, sum: &mut [f32], left: &[f32]) {
        #[cfg(target_arch = "x86_64")]
        if let Some(simd) = pulp::x86::V3::try_new() {
            return simd.vectorize(
                #[inline(always)]
                || {
                    self.add_product_with(
                        sum,
                        left,
                        #[inline(always)]
                        |totals, pair, part| {
                            let pair = pulp::cast(simd.splat_i32x8(pulp::cast(pair)));
                            let products =
                                simd.multiply_wrapping_add_adjacent_i16x16(pair, pulp::cast(part));
                            pulp::cast(simd.wrapping_add_i32x8(pulp::cast(totals), products))
                        },
                    );
                },
            );
        }
        self.add_product_with(sum, left, multiply_add);
    }

    #[inline(always)]
    fn add_product_with(&self, sum: &mut [f32], left: &[f32], multiply_add: impl MultiplyAdd) {
        const ROWS: usize = 16;
        let (inner, width) = (self.pairs.len() / self.width, self.width);
        let mut rounded = vec![0; left.len().min(ROWS * inner)];
        for (sum, left) in sum.chunks_mut(ROWS * width).zip(left.chunks(ROWS * inner)) {
            let mut steps = [0.0; ROWS];
            for ((left, rounded), step) in
                left.chunks_exact(inner).zip(rounded.chunks_exact_mut(inner)).zip(&mut steps)
            {
                *step = round_into(left, rounded) * self.step;
            }
            for (number, strip) in self.pairs.chunks(STRIP * inner).enumerate() {
                for ((sum, left), step) in
                    sum.chunks_exact_mut(width).zip(rounded.chunks_exact(inner)).zip(steps)
                {
                    let sum = &mut sum[number * STRIP..];
                    match sum.len() {
                        64.. => add_strip::<8>(sum, left, strip, step, multiply_add),
                        48.. => add_strip::<6>(sum, left, strip, step, multiply_add),
                        32.. => add_strip::<4>(sum, left, strip, step, multiply_add),
                        _ => add_strip::<2>(sum, left, strip, step, multiply_add),
                    }
                }
            }
        }
    }
}

/// Multiplies one row by a strip of eight columns for each register.
#[inline(always)]
fn add_strip<const REGISTERS: usize>(
    sum: &mut [f32],
    left: &[i16],
    strip: &[i16],
    step: f32,
    multiply_add: impl MultiplyAdd,
) {
    let mut totals = [[0; 8]; REGISTERS];
    for (&pair, parts) in
        left.as_chunks().0.iter().zip(strip.as_chunks().0.as_chunks::<REGISTERS>().0)
    {
        for register in 0..REGISTERS {
            totals[register] = multiply_add(totals[register], pair, parts[register]);
        }
    }
    let sum = &mut sum[..8 * REGISTERS];
    sum.iter_mut().zip(totals.as_flattened()).for_each(|(sum, &total)| *sum += total as f32 * step);
}

/// Adds to each of eight totals the dot product of a pair with its own two weights.
trait MultiplyAdd: Fn([i32; 8], [i16; 2], [i16; 16]) -> [i32; 8] + Copy {}
impl<F: Fn([i32; 8], [i16; 2], [i16; 16]) -> [i32; 8] + Copy> MultiplyAdd for F {}

fn multiply_add(totals: [i32; 8], [a, b]: [i16; 2], part: [i16; 16]) -> [i32; 8] {
    let product = |x: i16, y: i16| i32::from(x) * i32::from(y);
    std::array::from_fn(|at| {
        totals[at].wrapping_add(product(a, part[2 * at])).wrapping_add(product(b, part[2 * at + 1]))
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
            let (left, right) = (random(3, 10), random(10, width));
            let packed = Packed::new(&right.values, width).unwrap();
            let (mut fastest, mut portable) = (vec![0.0; 3 * width], vec![0.0; 3 * width]);
            packed.add_product(&mut fastest, &left.values);
            packed.add_product_with(&mut portable, &left.values, multiply_add);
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
