//! Solving for a correction in single precision.
//!
//! A correction is tiny and needs three digits, so only the residual must be computed in full
//! precision. A system too ill-conditioned for this soon shows it, and is then left to full
//! precision for ever longer spells.

use core::marker::PhantomData;

use bytemuck::cast_slice_mut;

use super::doubling::DoublingMemory;
use super::series::{SeriesMemory, Wear};
use crate::kernel::{Follower, KnownPlaces, LARGEST_FOLLOWED, map, may, padded_rows};
use crate::memory::{Aligned, only_if, regions};
use crate::model::{Blueprint, Model, Narrowed, Rough, Routine, Series, System};
use crate::number::Real;
use crate::simd::Isa;

/// The largest condition number of factors in single precision.
const MAX_CONDITION: f32 = 1e5;

/// A spell this long shows that single precision suits the system.
const PROVEN: u32 = 64;

/// The blueprint of the solver's own system.
#[cfg_attr(not(debug_assertions), inline(always))]
const fn narrowed<'a>(blueprint: &Blueprint<'a>) -> Blueprint<'a> {
    let series =
        if let Some(Rough::Series(series)) = blueprint.rough { Some(series) } else { None };
    Blueprint { series, ..*blueprint }
}

#[cfg_attr(not(debug_assertions), inline(always))]
const fn followed(blueprint: &Blueprint) -> usize {
    only_if(blueprint.follows_inverse(), padded_rows(blueprint.columns) * blueprint.columns)
}

#[cfg_attr(not(debug_assertions), inline(always))]
const fn doubled(blueprint: &Blueprint) -> Series {
    if let Some(Rough::Doubling(series)) = blueprint.rough { series } else { Series::EMPTY }
}

regions! {
    pub(crate) struct RoughMemory(blueprint: &Blueprint) {
        /// What [`Routine::Narrow`] writes.
        values: blueprint.narrowed.next_multiple_of(16),
        b: only_if(blueprint.rough.is_some(), blueprint.rows.next_multiple_of(16)),
        x: only_if(blueprint.rough.is_some(), blueprint.columns.next_multiple_of(16)),
        series: SeriesMemory::len(&narrowed(blueprint)),
        doubling: DoublingMemory::len(&doubled(blueprint)),
        inverse: followed(blueprint),
        identity: followed(blueprint),
        defect: followed(blueprint),
        spare: followed(blueprint),
    }
}

/// How single precision has fared.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct RoughState {
    pub wear: Wear,
    /// How often the latest doubling series squared its ratios.
    squarings: u32,
    /// For how many more samples it is not to be used.
    rest: u32,
    successes: u32,
    failures: u32,
}

impl RoughState {
    /// The solver for the next sample, if that is in single precision.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn solver(&self, blueprint: &Blueprint) -> Option<Rough> {
        blueprint.rough.filter(|_| self.rest == 0)
    }

    /// Whether there is such a solver, but the next sample is not for it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn rests(&self, blueprint: &Blueprint) -> bool {
        blueprint.rough.is_some() && self.rest > 0
    }

    /// Notes how a sample went.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn record(&mut self, success: bool) {
        if self.rest > 0 {
            self.rest -= 1;
        } else if success {
            self.successes = self.successes.saturating_add(1);
        } else {
            self.failures = if self.successes < PROVEN { (self.failures + 1).min(16) } else { 0 };
            (self.rest, self.successes) = (16 * ((1 << self.failures) - 1), 0);
            self.wear.usable = false;
        }
    }
}

impl<'a> RoughMemory<'a, f32> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn within<T: Real>(memory: &'a mut [T], blueprint: &Blueprint) -> Self {
        Self::carve(cast_slice_mut(memory), blueprint)
    }

    /// Starts following a small inverse from one that was made in full precision.
    pub fn adopt<T: Real>(&mut self, inverse: &[T], n: usize) {
        let columns = self.inverse.chunks_exact_mut(padded_rows(n)).zip(inverse.chunks_exact(n));
        for (k, (column, source)) in columns.enumerate() {
            map(&mut column[..n], source, narrow);
            self.identity[k * padded_rows(n) + k] = 1.0;
        }
    }

    /// Writes `−J⁻¹·e` to `out`, which is expected to be of about the given size, and tells whether
    /// that worked. `Narrow` must have written `J`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn follow<I: Isa, T: Real, N: KnownPlaces>(
        self,
        places: &[u8],
        e: &[T],
        size: T,
        out: &mut [T],
    ) -> bool {
        let Self { values, inverse, identity, defect, spare, .. } = self;
        let [b, x] = &mut Aligned([[0.0; LARGEST_FOLLOWED]; 2]).0;
        let (b, factor) = (&mut b[..e.len()], -size.recip());
        map(b, e, |entry| narrow(entry * factor));
        let solved =
            Follower { inverse, identity, defect, spare }.solve::<I, N>((values, places), b, x);
        map(out, x, |entry| T::of(entry.into()) * size);
        solved
    }

    /// The same by the model's own routines.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn solve<I: Isa, T: Real, M: Model>(
        self,
        (model, blueprint): (&mut M, &Blueprint),
        RoughState { wear, squarings, .. }: &mut RoughState,
        (e, size, tolerance): (&[T], T, T),
        out: &mut [T],
    ) -> bool {
        let Self { values, b, x, series, doubling, .. } = self;
        let (b, x, factor) = (&mut b[..e.len()], &mut x[..out.len()], -size.recip());
        map(b, e, |entry| narrow(entry * factor));
        let (routines, blueprint) = (&mut Narrowed(model, PhantomData::<I>), &narrowed(blueprint));
        let system = &mut System { routines, blueprint, t: 0.0, params: &[], inputs: &[] };
        let (worn, tolerance) = (!core::mem::replace(&mut wear.usable, true), narrow(tolerance));
        if worn {
            system.evaluate(Routine::Prepare, values, &mut []);
        }
        let solved = match blueprint.rough {
            Some(Rough::Series(_))
                if may!(M::BLUEPRINT, |known| matches!(known.rough, Some(Rough::Series(_)))) =>
            {
                let mut series = SeriesMemory::carve(series, blueprint);
                if worn {
                    series.renew(system, wear, values, MAX_CONDITION);
                }
                wear.usable && series.check_and_sum::<I>(system, wear, [values, b], tolerance, x)
            }
            Some(Rough::Doubling(series))
                if may!(M::BLUEPRINT, |known| matches!(known.rough, Some(Rough::Doubling(_)))) =>
            {
                let memory = DoublingMemory::carve(doubling, &series);
                memory.solve::<I>(system, squarings, [values, b], tolerance, x)
            }
            _ => {
                system.map(Routine::Quick, values, b, x);
                true
            }
        };
        map(out, x, |entry| T::of(entry.into()) * size);
        solved
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn narrow<T: Real>(value: T) -> f32 {
    value.wide() as f32
}
