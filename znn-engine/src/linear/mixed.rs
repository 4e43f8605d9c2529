//! Mixed-precision refinement: solving for a correction in single precision.
//!
//! A correction is small and needs three digits at most, so only the residual must be computed in full
//! precision. A system too ill-conditioned for this soon shows it, and is then left to full
//! precision for ever longer spells.

use core::marker::PhantomData;

use bytemuck::cast_slice_mut;

use super::doubling::DoublingMemory;
use super::series::{JacobianAge, SeriesMemory};
use crate::contract::{Blueprint, Mixed, Model, Narrowed, Routine, Series, System};
use crate::kernel::{KnownPlaces, LARGEST_NEWTON_SCHULZ, NewtonSchulz, map, may, padded_rows};
use crate::memory::{Aligned, only_if, regions};
use crate::number::Real;
use crate::simd::Isa;

/// The largest condition number of factors in single precision.
const MAX_CONDITION: f32 = 1e5;

/// The most accuracy that is asked of single precision.
const LEAST_TOLERANCE: f32 = 2e-4;

/// A spell this long shows that single precision suits the system.
const PROVEN: u32 = 64;

/// The blueprint of the solver's own system.
#[cfg_attr(not(debug_assertions), inline(always))]
const fn narrowed<'a>(blueprint: &Blueprint<'a>) -> Blueprint<'a> {
    let series =
        if let Some(Mixed::Series(series)) = blueprint.mixed { Some(series) } else { None };
    Blueprint { series, ..*blueprint }
}

#[cfg_attr(not(debug_assertions), inline(always))]
const fn inverse_len(blueprint: &Blueprint) -> usize {
    only_if(blueprint.uses_newton_schulz(), padded_rows(blueprint.columns) * blueprint.columns)
}

#[cfg_attr(not(debug_assertions), inline(always))]
const fn doubled(blueprint: &Blueprint) -> Series {
    if let Some(Mixed::Doubling(series)) = blueprint.mixed { series } else { Series::EMPTY }
}

regions! {
    pub(super) struct MixedMemory(blueprint: &Blueprint) {
        /// What [`Routine::Narrow`] writes.
        values: blueprint.narrowed.next_multiple_of(16),
        b: only_if(blueprint.mixed.is_some(), blueprint.rows.next_multiple_of(16)),
        x: only_if(blueprint.mixed.is_some(), blueprint.columns.next_multiple_of(16)),
        series: SeriesMemory::len(&narrowed(blueprint)),
        doubling: DoublingMemory::len(&doubled(blueprint)),
        inverse: inverse_len(blueprint),
        identity: inverse_len(blueprint),
        defect: inverse_len(blueprint),
        spare: inverse_len(blueprint),
    }
}

/// How single precision has fared.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct MixedState {
    pub age: JacobianAge,
    /// How often the latest doubling series squared its ratios.
    squarings: u32,
    /// For how many more samples it is not to be used.
    rest: u32,
    successes: u32,
    failures: u32,
}

impl MixedState {
    /// Whether to try the solver. Each time that it is passed over shortens its rest.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_ready(&mut self, blueprint: &Blueprint) -> bool {
        if self.rest > 0 {
            self.rest -= 1;
            return false;
        }
        self.age.usable || !blueprint.uses_newton_schulz()
    }

    /// Notes how a solve went.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn record(&mut self, success: bool) {
        if success {
            self.successes = self.successes.saturating_add(1);
        } else {
            self.failures = if self.successes < PROVEN { (self.failures + 1).min(12) } else { 0 };
            (self.rest, self.successes) = ((1 << self.failures) / 2, 0);
            self.age.usable = false;
        }
    }
}

impl<'a> MixedMemory<'a, f32> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn within<T: Real>(memory: &'a mut [T], blueprint: &Blueprint) -> Self {
        Self::carve(cast_slice_mut(memory), blueprint)
    }

    /// Starts the Newton-Schulz inverse from one that was made in full precision.
    pub fn adopt<T: Real>(&mut self, inverse: &[T], n: usize) {
        let columns = self.inverse.chunks_exact_mut(padded_rows(n)).zip(inverse.chunks_exact(n));
        for (k, (column, source)) in columns.enumerate() {
            map(&mut column[..n], source, narrow);
            self.identity[k * padded_rows(n) + k] = 1.0;
        }
    }

    /// Writes `−J⁻¹·e` to `out`, working in multiples of `unit`, and returns its relative error if
    /// that is within `tolerance`. `Narrow` must have written `J`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn by_newton_schulz<I: Isa, T: Real, N: KnownPlaces>(
        self,
        places: &[u8],
        (e, unit, tolerance): (&[T], T, T),
        out: &mut [T],
    ) -> Option<f32> {
        let Self { values, inverse, identity, defect, spare, .. } = self;
        let [b, x] = &mut Aligned([[0.0; LARGEST_NEWTON_SCHULZ]; 2]).0;
        let (b, factor) = (&mut b[..e.len()], -unit.recip());
        map(b, e, |entry| narrow(entry * factor));
        let mut solver = NewtonSchulz { inverse, identity, defect, spare };
        let accuracy = solver.solve::<I, N>((values, places), b, narrow(tolerance), x);
        map(out, x, |entry| T::of(entry.into()) * unit);
        accuracy
    }

    /// The same by the model's own routines.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn by_routines<I: Isa, T: Real, M: Model>(
        self,
        (model, blueprint): (&mut M, &Blueprint),
        MixedState { age, squarings, .. }: &mut MixedState,
        (e, unit, tolerance): (&[T], T, T),
        out: &mut [T],
    ) -> Option<f32> {
        let Self { values, b, x, series, doubling, .. } = self;
        let (b, x, factor) = (&mut b[..e.len()], &mut x[..out.len()], -unit.recip());
        map(b, e, |entry| narrow(entry * factor));
        let (routines, blueprint) = (&mut Narrowed(model, PhantomData::<I>), &narrowed(blueprint));
        let system = &mut System { routines, blueprint, t: 0.0, params: &[], inputs: &[] };
        let stale = !core::mem::replace(&mut age.usable, true);
        let tolerance = narrow(tolerance).max(LEAST_TOLERANCE);
        if stale {
            system.evaluate(Routine::Prepare, values, &mut []);
        }
        let solved = match blueprint.mixed {
            Some(Mixed::Series(_))
                if may!(M::BLUEPRINT, |known| matches!(known.mixed, Some(Mixed::Series(_)))) =>
            {
                let mut series = SeriesMemory::carve(series, blueprint);
                if stale {
                    series.renew(system, age, values, MAX_CONDITION);
                }
                series.improve(system, age, values);
                age.usable && series.check_and_sum::<I>(system, age, [values, b], tolerance, x)
            }
            Some(Mixed::Doubling(series))
                if may!(M::BLUEPRINT, |known| matches!(known.mixed, Some(Mixed::Doubling(_)))) =>
            {
                let memory = DoublingMemory::carve(doubling, &series);
                memory.solve::<I>(system, squarings, [values, b], tolerance, x)
            }
            _ => {
                system.map(Routine::Solve, values, b, x);
                map(out, x, |entry| T::of(entry.into()) * unit);
                return Some(LEAST_TOLERANCE);
            }
        };
        map(out, x, |entry| T::of(entry.into()) * unit);
        solved.then_some(tolerance)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn narrow<T: Real>(value: T) -> f32 {
    value.wide() as f32
}
