//! Weighted means of the vectors in a ring buffer: the extrapolation of every step.

use crate::number::Real;
use crate::simd::{Full, Half, Isa, Lanes, One, Pair};

/// `out = Σ weights[lag]·ring[head + lag]`, for weights that sum to one. `ring` holds `CAPACITY`
/// vectors as long as `out`, and wraps around.
///
/// It sums differences from the newest vector, which keeps a constant exact.
#[inline(always)]
pub(crate) fn blend<I: Isa, T: Real, const CAPACITY: usize>(
    out: &mut [T],
    ring: &[T],
    head: usize,
    weights: &[T],
) {
    let mut blend =
        Blend::<T, CAPACITY> { ring: &ring[..CAPACITY * out.len()], out, head, weights };
    let mut at = blend.bands::<Full<I, T>, 4>(0);
    at = blend.bands::<Full<I, T>, 2>(at);
    at = blend.bands::<Full<I, T>, 1>(at);
    at = blend.bands::<Half<I, T>, 1>(at);
    at = blend.bands::<Pair<I, T>, 1>(at);
    blend.bands::<One<I, T>, 1>(at);
}

struct Blend<'a, T, const CAPACITY: usize> {
    out: &'a mut [T],
    ring: &'a [T],
    head: usize,
    weights: &'a [T],
}

impl<T: Real, const CAPACITY: usize> Blend<'_, T, CAPACITY> {
    /// Covers as many entries from `at` as bands of `HEIGHT` vectors can, and returns the next.
    #[inline(always)]
    fn bands<V: Lanes<T>, const HEIGHT: usize>(&mut self, mut at: usize) -> usize {
        let (len, band) = (self.out.len(), HEIGHT * V::COUNT);
        let end = len - (len - at) % band;
        while at < end {
            let load = |lag: usize| -> [V; HEIGHT] {
                let start = (self.head + lag) % CAPACITY * len + at;
                bytemuck::pod_read_unaligned(bytemuck::cast_slice(&self.ring[start..][..band]))
            };
            let (newest, mut sums) = (load(0), [V::splat(T::neg_zero()); HEIGHT]);
            for lag in 1..self.weights.len() {
                let (past, weight) = (load(lag), V::splat(self.weights[lag]));
                for i in 0..HEIGHT {
                    sums[i] = past[i].minus(newest[i]).times_plus(weight, sums[i]);
                }
            }
            for i in 0..HEIGHT {
                newest[i].plus(sums[i]).store(self.out, at + i * V::COUNT);
            }
            at += band;
        }
        end
    }
}
