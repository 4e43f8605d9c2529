//! Vouching for a sample from its residual alone, with no solve.
//!
//! The error is at most `‖J⁺‖·‖E‖`. A solve with a random right-hand side measures `‖J⁺‖` now and
//! then, and that stays true for as long as the inputs that `J` is made of move smoothly.

use crate::memory::{only_if, regions};
use crate::model::Blueprint;
use crate::number::Real;
use crate::random::Random;
use crate::simd::{Isa, Job, Lanes, Portable, Quad, run_widest};

/// The share of the tolerance that the bound on the error may reach. The rest is for the luck of
/// the probe, and for what `J` does between two probes.
const MARGIN: f64 = 0.01;

/// The inputs are steady while the third difference of their size is below this share of it.
const STEADY: f64 = 1e-4;

/// Of an input this long, only a sample is read, in runs of so many picks.
const SPARSELY_READ: usize = 1024;
const RUN: usize = 8;

regions! {
    pub(super) struct WatchMemory(blueprint: &Blueprint) {
        /// The inputs' latest size, and two differences of it.
        trend: only_if(blueprint.strides, 3),
        /// What makes each input count alike in that size, whatever its units.
        weights: only_if(blueprint.strides, blueprint.inputs.len()),
    }
}

/// Watches the inputs that `J` is made of.
pub(super) struct Watch<'a, T> {
    pub blueprint: &'a Blueprint<'a>,
    pub memory: WatchMemory<'a, T>,
}

impl<T: Real> Watch<'_, T> {
    /// Takes note of a sample, and tells whether it goes on as the last three did.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn are_steady<I: Isa>(&mut self, inputs: &[&[T]]) -> bool {
        let (mut sizes, mut any) = (Quad::<I, T>::splat(T::neg_zero()), false);
        for (k, input) in self.blueprint.inputs.iter().enumerate() {
            if input.steers {
                let squares: Quad<I, T> = squares(&inputs[k][..input.len]);
                (sizes, any) =
                    (squares.times_plus(Lanes::splat(self.memory.weights[k]), sizes), true);
            }
        }
        if !any {
            return true;
        }
        let size = sizes.total();
        let mut change = size;
        for last in &mut self.memory.trend[..3] {
            change -= core::mem::replace(last, change);
        }
        change.abs() <= size * T::of(STEADY)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn weigh_inputs(&mut self, inputs: &[&[T]]) {
        for (k, input) in self.blueprint.inputs.iter().enumerate() {
            if input.steers {
                self.memory.weights[k] = weight_of(inputs[k]);
            }
        }
    }
}

#[inline(never)]
fn weight_of<T: Real>(values: &[T]) -> T {
    squares::<T, Quad<Portable, T>>(values).total().max(T::min_positive_value()).recip()
}

/// Sums of the squares of some of the `values`. A few may count twice, so that every step must
/// use vectors of one length.
#[cfg_attr(not(debug_assertions), inline(always))]
fn squares<T: Real, V: Lanes<T>>(values: &[T]) -> V {
    let (len, mut sums) = (values.len(), [V::splat(T::neg_zero()); 2]);
    if len < V::COUNT {
        return V::splat(values.iter().fold(T::zero(), |total, &value| total + value * value));
    }

    if len >= SPARSELY_READ {
        return V::splat(sampled_squares(values));
    }
    for k in 0..len.div_ceil(V::COUNT) {
        add_squares(&mut sums, V::load(values, (k * V::COUNT).min(len - V::COUNT)));
    }
    sums[0].plus(sums[1])
}

/// The sum of the squares of four entries in every few, which still meets each column of a square matrix.
#[inline(never)]
fn sampled_squares<T: Real>(values: &[T]) -> T {
    run_widest(Sampled(values))
}

struct Sampled<'a, T>(&'a [T]);

impl<T: Real> Job for Sampled<'_, T> {
    type Output = T;

    #[inline(always)]
    fn run<I: Isa>(self) -> T {
        match self.0.len() {
            ..4096 => by_runs::<T, Quad<I, T>, 28>(self.0),
            4096..16384 => by_runs::<T, Quad<I, T>, 60>(self.0),
            _ => by_runs::<T, Quad<I, T>, 124>(self.0),
        }
    }
}

#[inline(always)]
fn by_runs<T: Real, V: Lanes<T>, const GAP: usize>(values: &[T]) -> T {
    let (span, mut sums) = ((RUN - 1) * GAP + 4, [V::zero(); 4]);
    let (last, mut start, mut turn) = (values.len() - span, 0, 0u32);
    while start < values.len() {
        // The golden ratio spreads the runs evenly over the rows of a matrix of any height.
        let shift = (turn >> 24) as usize * GAP / 256;
        let run = &values[(start + shift).min(last)..][..span];
        for pick in 0..RUN {
            let vector = V::load(run, pick * GAP);
            sums[pick % 4] = vector.times_plus(vector, sums[pick % 4]);
        }
        (start, turn) = (start + RUN * GAP, turn.wrapping_add(0x9e37_79b9));
    }
    sums[0].plus(sums[1]).plus(sums[2].plus(sums[3])).total()
}

/// The two sums take turns.
#[inline(always)]
fn add_squares<T: Real, V: Lanes<T>>(sums: &mut [V; 2], vector: V) {
    *sums = [sums[1], vector.times_plus(vector, sums[0])];
}

/// Fills `probe` with entries of either sign, none of them far from `size`.
#[inline(never)]
pub(super) fn make_probe<T: Real>(probe: &mut [T], size: T) {
    let mut random = Random::new(2);
    probe.fill_with(|| {
        let value = random.signed::<T>();
        size * (value + T::of(0.5).copysign(value))
    });
}

/// The largest squared residual that proves an error to be within `allowed`, given the squared
/// `gain` from one entry of a probe to its solution.
pub(super) fn residual_bound<T: Real>(allowed: T, gain: T) -> T {
    let bound = (allowed * T::of(MARGIN)).square() / gain;
    if bound.is_normal() { bound } else { T::zero() }
}
