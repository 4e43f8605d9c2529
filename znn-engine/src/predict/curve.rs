//! The curve through the nodes of a [`Strider`](super::stride::Strider), as weights on them.
//!
//! It is a polynomial over a fixed denominator of degree six, whose roots lie off the middle of the
//! nodes, where a solution's own poles tend to be. It is exact for polynomials of degree seven, and
//! near the longest stride it errs about a quarter as much as the polynomial through all the nodes.

use super::pace::LONGEST;
use super::weights::lagrange;
use crate::kernel::zip;
use crate::number::Real;
use crate::simd::{Isa, Job};

/// How many nodes the curve goes through.
pub(super) const NODES: usize = 14;

/// How far the roots are from the real axis, in spans of the nodes.
const POLE_DISTANCE: f64 = 1.9;

/// The denominator at `time`, for nodes whose times run from zero back to `oldest`.
#[inline(always)]
fn denominator<T: Real>(time: T, oldest: T) -> T {
    let factor = (time + time - oldest).square() + (oldest * T::of(2.0 * POLE_DISTANCE)).square();
    factor * factor * factor
}

/// The weights that give the curve's value at `target`.
pub(super) fn weights_at<T: Real>(times: &[T; NODES], target: T) -> [T; NODES] {
    let below = |time: T| denominator(time, times[NODES - 1]);
    core::array::from_fn(|k| lagrange(times, k, target) * (below(times[k]) / below(target)))
}

/// Writes the weights for each sample of the next stride to a table, each set twice over.
pub(super) struct Weigh<'a, T> {
    pub times: [T; NODES],
    pub stride: usize,
    pub table: &'a mut [T],
}

impl<T: Real> Job for Weigh<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self) {
        let Self { times, stride, table } = self;
        let targets: [T; LONGEST] = core::array::from_fn(|k| T::of(k as f64 + 1.0));
        let mut above = targets.map(|target| denominator(target, times[NODES - 1]).recip());
        let mut below = times.map(|time| denominator(time, times[NODES - 1]).recip());
        for other in times {
            for (product, target) in above.iter_mut().zip(targets) {
                *product *= target - other;
            }
            for (product, time) in below.iter_mut().zip(times) {
                *product *= if time == other { T::one() } else { time - other };
            }
        }
        let columns = table.chunks_exact_mut(2 * NODES).take(stride);
        for ((column, above), target) in columns.zip(above).zip(targets) {
            let mut weights = [T::zero(); NODES];
            zip(&mut weights, &times, &below, |time, below| above / ((target - time) * below));
            column[..NODES].copy_from_slice(&weights);
            column[NODES..].copy_from_slice(&weights);
            // Rounding would otherwise scale the whole solution.
            let newest = weights[1..].iter().fold(T::one(), |rest, &weight| rest - weight);
            (column[0], column[NODES]) = (newest, newest);
        }
    }
}

#[test]
fn the_curve_is_exact_to_degree_seven_on_uneven_nodes() {
    let times: [f64; NODES] = core::array::from_fn(|k| -((3 * k + k.min(5)) as f64));
    let polynomial = |t: f64| (0..8).fold(0.0, |total, k| total * t / 40.0 + f64::from(k) - 2.5);
    let table = &mut [0.0; 2 * NODES * LONGEST];
    crate::simd::run_widest(Weigh { times, stride: 4, table });
    for (column, target) in table.chunks(2 * NODES).zip([1.0, 2.0, 3.0, 4.0]) {
        for weights in [&column[..NODES], &column[NODES..], &weights_at(&times, target)] {
            let value: f64 = weights.iter().zip(times).map(|(w, t)| w * polynomial(t)).sum();
            assert!((value - polynomial(target)).abs() < 1e-10, "{value} at {target}");
        }
    }
}
