//! Solving with factors from an earlier sample, and deciding when to renew them.
//!
//! With `P` an old inverse of `J`, `J⁻¹·b` is the sum of the terms `(I − P·J)ᵏ·P·b`. As `J` moves
//! away the series gets longer, and new factors are due once that costs more than they do.

use core::mem::take;

use crate::contract::{Blueprint, Routine, Routines, Series, System};
use crate::kernel::vector::{dot, is_safe_square};
use crate::kernel::{fill, map};
use crate::memory::{only_if, regions};
use crate::number::Real;
use crate::random::Random;
use crate::simd::{Full, Isa, Lanes};

/// The most terms of one series.
const MAX_TERMS: u32 = 60;

/// The most that the probe may keep of its size, squared.
const CONTRACTS: f32 = 0.6;

/// For each of these that the squares of the terms fail to shrink by, a stretch is improved.
const STALE_RATES: [f32; 3] = [0.008, 0.04, 0.1];

/// An improvement that is this much too long puts the factors ahead of the flow.
const OVERSHOOT: f64 = 1.5;

/// Up to this many unknowns, the probe runs at every sample.
const ALWAYS_PROBED: usize = 24;

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) const fn shape(blueprint: &Blueprint) -> Series {
    match blueprint.series {
        Some(series) => series,
        None => Series::EMPTY,
    }
}

regions! {
    pub(super) struct SeriesMemory(blueprint: &Blueprint) {
        factors: shape(blueprint).factors,
        improved: shape(blueprint).improved,
        term: shape(blueprint).term,
        next: shape(blueprint).term,
        total: shape(blueprint).term,
        /// A unit vector that power iteration turns towards where the factors are worst.
        probe: shape(blueprint).term,
    }
}

/// What is known of the stored factors.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct JacobianAge {
    /// Whether there are factors that are worth using.
    pub usable: bool,
    /// How many series they have summed.
    solves: u32,
    /// What they have cost so far, in terms.
    spent: u32,
    /// How much the probe last shrank, squared.
    contraction: f32,
    /// Where the next stretch to improve starts, and how many are due.
    next_stretch: usize,
    stretches_due: u32,
}

impl JacobianAge {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn new(blueprint: &Blueprint) -> Self {
        Self { usable: true, spent: shape(blueprint).refresh_cost, ..Self::default() }
    }

    /// Records new factors, and starts the probe afresh.
    pub fn renew<T: Real>(&mut self, blueprint: &Blueprint, probe: &mut [T]) {
        *self = Self::new(blueprint);
        seed(probe);
    }

    /// Takes note of a series of so many `terms`, whose squares shrank by `rate`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn note_series(&mut self, blueprint: &Blueprint, terms: u32, rate: f32) {
        self.solves = self.solves.wrapping_add(1);
        if shape(blueprint).improved > 0 {
            self.stretches_due = STALE_RATES.iter().map(|&stale| u32::from(rate > stale)).sum();
        } else {
            self.spent += terms;
            self.usable = terms * self.solves <= self.spent && self.solves < 1 << 20;
        }
    }

    /// Whether the probe should run on this sample.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn probe_is_due(&self, blueprint: &Blueprint) -> bool {
        always_probed(blueprint) || self.solves % 8 == 7
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn always_probed(blueprint: &Blueprint) -> bool {
    blueprint.columns <= ALWAYS_PROBED || blueprint.has_objective()
}

/// Makes `next` the `term`, adds it to the `total`, and returns its squared size, all in one pass.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn take_term<I: Isa, T: Real>(term: &mut [T], total: &mut [T], next: &[T]) -> T {
    let (len, count) = (next.len(), Full::<I, T>::COUNT);
    let (term, total, mut at) = (&mut term[..len], &mut total[..len], 0);
    let mut squares = [Full::<I, T>::splat(T::neg_zero()); 2];
    while at + count <= len {
        let vector = Full::<I, T>::load(next, at);
        vector.store(term, at);
        vector.plus(Lanes::load(total, at)).store(total, at);
        (squares, at) = ([squares[1], vector.times_plus(vector, squares[0])], at + count);
    }
    let mut size = squares[0].plus(squares[1]).total();
    while at < len {
        (term[at], total[at]) = (next[at], total[at] + next[at]);
        (size, at) = (size + next[at] * next[at], at + 1);
    }
    size
}

fn seed<T: Real>(probe: &mut [T]) {
    let (mut random, size) = (Random::new(1), T::of(3.0 / probe.len() as f64).sqrt());
    probe.fill_with(|| size * random.signed());
}

impl<T: Real> SeriesMemory<'_, T> {
    /// Makes new factors, whose condition number must be below `limit`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn renew(
        &mut self,
        system: &mut System<T, impl Routines<T>>,
        age: &mut JacobianAge,
        z: &[T],
        limit: T,
    ) {
        let condition = system.evaluate(Routine::Factor, z, self.factors);
        age.renew(system.blueprint, self.probe);
        age.usable = condition < limit;
    }

    /// Brings the next stretches of the factors up to date, if the last series showed the need.
    /// This spreads the cost of new factors over many samples.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn improve(
        &mut self,
        system: &mut System<T, impl Routines<T>>,
        age: &mut JacobianAge,
        z: &[T],
    ) {
        let len = self.improved.len();
        for _ in 0..only_if(len > 0, take(&mut age.stretches_due) as usize) {
            let start = age.next_stretch.min(self.factors.len() - len);
            let arguments = [&self.factors[start..][..len], self.factors];
            system.run_with(Routine::Improve, z, arguments, self.improved);
            for (factor, &improved) in self.factors[start..].iter_mut().zip(&*self.improved) {
                *factor += T::of(OVERSHOOT) * (improved - *factor);
            }
            age.next_stretch = (start + len) % self.factors.len();
        }
    }

    /// Like [`sum`](Self::sum), with the setup and any probe that is due.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn check_and_sum<I: Isa>(
        &mut self,
        system: &mut System<T, impl Routines<T>>,
        age: &mut JacobianAge,
        [z, b]: [&[T]; 2],
        tolerance: T,
        out: &mut [T],
    ) -> bool {
        system.run_with(Routine::Setup, z, [&[], self.factors], &mut []);
        let fits = !age.probe_is_due(system.blueprint) || self.probe::<I>(system, age, z);
        let solved = fits && self.sum::<I>(system, age, [z, b], tolerance, out);
        age.usable &= solved;
        solved
    }

    /// Writes `J⁻¹·b` to `out`, with a relative error near `tolerance`, or tells that the series
    /// does not converge. `Setup` must have run.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn sum<I: Isa>(
        &mut self,
        system: &mut System<T, impl Routines<T> + ?Sized>,
        age: &mut JacobianAge,
        [z, b]: [&[T]; 2],
        tolerance: T,
        out: &mut [T],
    ) -> bool {
        system.run_with(Routine::First, z, [b, self.factors], self.term);
        map(self.total, self.term, |entry| entry);
        let mut last = dot::<I, T>(self.term, self.term);
        if !is_safe_square(last) {
            fill(out, T::zero());
            return b.iter().all(|entry| entry.is_zero());
        }
        let (first, goal) = (last, last * tolerance * tolerance);
        for terms in 2..=MAX_TERMS {
            system.run_with(Routine::Next, z, [self.term, self.factors], self.next);
            let size = take_term::<I, T>(self.term, self.total, self.next);
            // What is left is about the next term, if they keep shrinking at this rate.
            if size * (size / last) <= goal {
                if shape(system.blueprint).finishes {
                    system.run_with(Routine::Finish, z, [self.total, self.factors], out);
                } else {
                    map(out, self.total, |entry| entry);
                }
                age.note_series(system.blueprint, terms, (size / last).to_f32().unwrap_or(1.0));
                return true;
            }
            // One early term may grow, as the operator need not be normal.
            let shrinks = size < last * T::of(0.6) || (terms == 2 && size < first * T::of(4.0));
            if !shrinks {
                break;
            }
            last = size;
        }
        false
    }

    /// Tells whether the factors still fit in every direction.
    ///
    /// A series only tests the directions that its right-hand side has, and a system that has lost
    /// rank often has none along the direction that it lost.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn probe<I: Isa>(
        &mut self,
        system: &mut System<T, impl Routines<T> + ?Sized>,
        age: &mut JacobianAge,
        z: &[T],
    ) -> bool {
        system.run_with(Routine::Next, z, [self.probe, self.factors], self.next);
        let size = dot::<I, T>(self.next, self.next);
        let contraction = size.to_f32().unwrap_or(f32::NAN);
        if contraction > 1e-8 {
            let factor = size.sqrt().recip();
            map(self.probe, self.next, |entry| entry * factor);
        }
        // One iteration sees only a share of a new null direction, but it sees it as a sudden rise.
        let sudden = contraction > 3.0 * age.contraction + 0.01 && always_probed(system.blueprint);
        age.contraction = contraction;
        contraction < CONTRACTS && !sudden
    }
}
