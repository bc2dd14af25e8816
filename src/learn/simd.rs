//! Loops that are shaped for the compiler's vectoriser.

/// Runs `work` compiled for the widest vectors that the processor has. It must be inlined, and it
/// adds in the same order either way, so results do not depend on the processor.
#[inline(always)]
pub fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if let Some(simd) = pulp::x86::V4::try_new() {
        return simd.vectorize(work);
    } else if let Some(simd) = pulp::x86::V3::try_new() {
        return simd.vectorize(work);
    }
    work()
}

/// Turns scores into probabilities.
pub fn softmax(scores: &mut [f32]) {
    vectorised(
        #[inline(always)]
        || {
            let highest = scores
                .iter()
                .fold(f32::MIN, |most, &score| if score > most { score } else { most });
            for score in scores.iter_mut() {
                *score = small_exp(*score - highest);
            }
            let scale = scores.iter().sum::<f32>().recip();
            scores.iter_mut().for_each(|score| *score *= scale);
        },
    );
}

/// `exp(x)` for `x ≤ 0`, to three digits: a Taylor polynomial of `x / 32`, squared five times.
#[inline(always)]
fn small_exp(x: f32) -> f32 {
    let x = if x > -20.0 { x / 32.0 } else { -20.0 / 32.0 };
    let root = 1.0
        + x * (1.0
            + x * (1.0 / 2.0 + x * (1.0 / 6.0 + x * (1.0 / 24.0 + x * (1.0 / 120.0 + x / 720.0)))));
    (0..5).fold(root, |power, _| power * power)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn softmax_follows_its_definition() {
        let scores = [3.0_f32, -1.0, 2.5, -15.0];
        let mut probabilities = scores;
        softmax(&mut probabilities);
        let total: f32 = scores.iter().map(|score| score.exp()).sum();
        for (probability, score) in probabilities.iter().zip(scores) {
            assert!((probability / (score.exp() / total) - 1.0).abs() < 1e-3);
        }
    }
}
