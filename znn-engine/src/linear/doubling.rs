//! Summing `Y + U·Y·V + U²·Y·V² + …` by R. A. Smith's doubling (SIAM J. Appl. Math. 16, 1968).
//!
//! Each round squares the *ratios* `U` and `V`, and doubles the terms that the sum holds. The ratios
//! are brought up to date at every solve, so unlike stored factors they never grow stale.

use core::mem::swap;

use super::series::take_term;
use crate::contract::{Routine, Routines, Series, System};
use crate::kernel::fill;
use crate::kernel::vector::{dot, is_safe_square};
use crate::memory::regions;
use crate::simd::Isa;

/// The most steps that bring the ratios up to date, and the estimate from which they do not converge.
const MAX_STEPS: usize = 6;
const LOST: f32 = 0.6;

/// The most rounds. After a thousand terms, rounding in the ratios has spoilt the sum.
const MAX_ROUNDS: u32 = 10;

/// A bound on the squared norm of `Y ↦ U·Y·V` that proves the system regular.
const CONTRACTS: f32 = 0.6;

regions! {
    pub(super) struct DoublingMemory(series: &Series) {
        /// The ratios at the latest solve, and what they are expected to be at the next.
        latest: series.factors,
        expected: series.factors,
        powers: series.factors,
        spare: series.factors,
        term: series.term,
        next: series.term,
        total: series.term,
    }
}

impl DoublingMemory<'_, f32> {
    /// Writes `J⁻¹·b` to `out`, with a relative error near `tolerance`, or tells that the series
    /// does not converge. `squarings` is how many the latest solve took.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn solve<I: Isa>(
        mut self,
        system: &mut System<f32, impl Routines<f32>>,
        squarings: &mut u32,
        [z, b]: [&[f32]; 2],
        tolerance: f32,
        out: &mut [f32],
    ) -> bool {
        // An error in the ratios counts once for each term. The estimate sums it over all directions.
        let terms = (1 << squarings.saturating_sub(2)) as f32;
        let directions = (1 << (self.latest.len().ilog2() / 4)) as f32;
        self.refine(system, z, tolerance * directions / terms)
            && self.sum::<I>(system, squarings, [z, b], tolerance, out)
    }

    /// Writes this sample's ratios to `powers`, and tells whether their estimate is within `limit`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn refine(
        &mut self,
        system: &mut System<f32, impl Routines<f32>>,
        z: &[f32],
        limit: f32,
    ) -> bool {
        let mut made_anew = false;
        for _ in 0..MAX_STEPS {
            system.run_with(Routine::Setup, z, [&[], self.expected], &mut []);
            let estimate = system.map(Routine::Refine, z, self.expected, self.powers);
            if estimate <= limit {
                extrapolate(self.expected, self.latest, self.powers);
                return true;
            } else if estimate < LOST {
                self.expected.copy_from_slice(self.powers);
            } else if core::mem::replace(&mut made_anew, true) {
                break;
            } else {
                system.evaluate(Routine::Factor, z, self.expected);
                self.latest.copy_from_slice(self.expected);
            }
        }
        false
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn sum<I: Isa>(
        self,
        system: &mut System<f32, impl Routines<f32>>,
        squarings: &mut u32,
        [z, b]: [&[f32]; 2],
        tolerance: f32,
        out: &mut [f32],
    ) -> bool {
        let Self { mut powers, mut spare, term, next, total, .. } = self;
        system.run_with(Routine::First, z, [b, powers], total);
        let first = dot::<I, f32>(total, total);
        if !is_safe_square(first) {
            fill(out, 0.0);
            return b.iter().all(|&entry| entry == 0.0);
        }
        let (goal, mut last, mut repeats) = (first * tolerance * tolerance, first, false);
        *squarings = 0;
        for _ in 0..MAX_ROUNDS {
            let source = if repeats { &*term } else { &*total };
            let bound = system.run_with(Routine::Next, z, [source, powers], next);
            let size = take_term::<I, f32>(term, total, next);
            // What is left is about the next term, if they keep shrinking at this rate.
            let (rate, contracts) = (size / last, bound < CONTRACTS);
            if contracts && (size * rate <= goal || size == 0.0) {
                system.map(Routine::Finish, z, total, out);
                return true;
            }
            // Where one more term will do, it costs less by the same powers.
            repeats |= contracts && size * rate * rate <= goal;
            if repeats {
                last = size;
            } else {
                system.map(Routine::Square, z, powers, spare);
                swap(&mut powers, &mut spare);
                *squarings += 1;
            }
        }
        false
    }
}

/// As a function, this tells the compiler that the three do not overlap.
#[cfg_attr(not(debug_assertions), inline(always))]
fn extrapolate(expected: &mut [f32], latest: &mut [f32], new: &[f32]) {
    for ((expected, latest), &new) in expected.iter_mut().zip(latest).zip(new) {
        (*expected, *latest) = (new + (new - *latest), new);
    }
}
