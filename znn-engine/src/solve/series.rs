//! Solving with factors from an earlier sample, and deciding when to renew them.
//!
//! With `P` an old inverse of `J`, `J⁻¹·b` is the sum of the terms `(I − P·J)ᵏ·P·b`. As `J` moves
//! away the series gets longer, and new factors are due once that costs more than they do.

use crate::kernel::vector::{dot, is_safe_square};
use crate::kernel::{fill, map};
use crate::memory::{only_if, regions};
use crate::model::{Blueprint, Routine, Routines, Series, System};
use crate::number::Real;
use crate::random::Random;
use crate::simd::{Full, Isa, Lanes};

/// The most terms of one series.
const MAX_TERMS: u32 = 60;

/// The most that the probe may keep of its size, squared.
const CONTRACTS: f32 = 0.6;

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
    pub(crate) struct SeriesMemory(blueprint: &Blueprint) {
        factors: shape(blueprint).factors,
        improved: only_if(shape(blueprint).improves, shape(blueprint).factors),
        term: shape(blueprint).term,
        next: shape(blueprint).term,
        total: shape(blueprint).term,
        /// A unit vector that power iteration turns towards where the factors are worst.
        probe: shape(blueprint).term,
    }
}

/// What is known of the stored factors.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Wear {
    /// Whether there are factors that are worth using.
    pub usable: bool,
    /// How many series they have summed.
    age: u32,
    /// What they have cost so far, in terms.
    spent: u32,
    /// How much the probe last shrank, squared.
    contraction: f32,
}

impl Wear {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn new(blueprint: &Blueprint) -> Self {
        Self { usable: true, spent: shape(blueprint).refresh_cost, ..Self::default() }
    }

    /// Records new factors, and starts the probe afresh.
    pub fn renew<T: Real>(&mut self, blueprint: &Blueprint, probe: &mut [T]) {
        *self = Self::new(blueprint);
        seed(probe);
    }

    /// Whether the probe should run on this sample.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn probe_is_due(&self, blueprint: &Blueprint) -> bool {
        always_probed(blueprint) || self.age % 8 == 7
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

/// Moves `factors` to `improved` and half as far again, which puts them ahead of the flow.
#[cfg_attr(not(debug_assertions), inline(always))]
fn overshoot<T: Real>(factors: &mut [T], improved: &[T]) {
    for (factor, &improved) in factors.iter_mut().zip(improved) {
        *factor = improved + (improved - *factor) * T::of(0.5);
    }
}

fn seed<T: Real>(probe: &mut [T]) {
    let (mut random, size) = (Random::new(1), T::of(3.0 / probe.len() as f64).sqrt());
    probe.fill_with(|| size * random.signed());
}

impl<T: Real> SeriesMemory<'_, T> {
    /// Brings the factors up to date: from themselves if the model can, or else from nothing, with
    /// a condition number that must be below `limit`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn renew(
        &mut self,
        system: &mut System<T, impl Routines<T>>,
        wear: &mut Wear,
        z: &[T],
        limit: T,
    ) {
        let improved = !self.improved.is_empty()
            && wear.contraction < CONTRACTS
            && system.run_with(Routine::Improve, z, [&[], self.factors], self.improved)
                < T::of(0.8);
        if improved {
            overshoot(self.factors, self.improved);
            *wear = Wear { contraction: wear.contraction, ..Wear::new(system.blueprint) };
        } else {
            let condition = system.evaluate(Routine::Factor, z, self.factors);
            wear.renew(system.blueprint, self.probe);
            wear.usable = condition < limit;
        }
    }

    /// Like [`sum`](Self::sum), with the setup and any probe that is due.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn check_and_sum<I: Isa>(
        &mut self,
        system: &mut System<T, impl Routines<T>>,
        wear: &mut Wear,
        [z, b]: [&[T]; 2],
        tolerance: T,
        out: &mut [T],
    ) -> bool {
        system.run_with(Routine::Setup, z, [&[], self.factors], &mut []);
        let fits = !wear.probe_is_due(system.blueprint) || self.probe::<I>(system, wear, z);
        let solved = fits && self.sum::<I>(system, wear, [z, b], tolerance, out);
        wear.usable &= solved;
        solved
    }

    /// Writes `J⁻¹·b` to `out`, with a relative error near `tolerance`, or tells that the series
    /// does not converge. `Setup` must have run.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn sum<I: Isa>(
        &mut self,
        system: &mut System<T, impl Routines<T> + ?Sized>,
        wear: &mut Wear,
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
                wear.age += 1;
                wear.spent += terms;
                wear.usable = terms * wear.age <= wear.spent && wear.age < 1 << 20;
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
        wear: &mut Wear,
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
        let sudden = contraction > 3.0 * wear.contraction + 0.01 && always_probed(system.blueprint);
        wear.contraction = contraction;
        contraction < CONTRACTS && !sudden
    }
}
