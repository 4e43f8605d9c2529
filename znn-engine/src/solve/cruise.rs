//! The one solve of a cruising step, which is inlined with the model's routines.

use core::marker::PhantomData;

use super::rough::RoughMemory;
use super::series::SeriesMemory;
use super::{CORRECTION_TOLERANCE, SolverMemory, SolverState};
use crate::kernel::vector::scale;
use crate::model::{
    Blueprint, Inlined, Model, Narrowed, Outlined, Rough, Routine, Routines, System,
};
use crate::number::Real;
use crate::simd::Isa;

/// The vectors of a correction.
pub(crate) struct Correction<'a, T> {
    pub z: &'a [T],
    /// The residual, which must be the latest.
    pub e: &'a [T],
    /// The size that the correction should be below.
    pub size: T,

    pub out: &'a mut [T],
}

impl SolverState {
    /// Whether a step can cruise with the factors that there are.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_ready(&self, blueprint: &Blueprint) -> bool {
        match self.rough.solver(blueprint) {
            Some(Rough::Inverse) => self.rough.wear.usable,
            Some(_) => true,
            None => blueprint.quick || self.wear.usable,
        }
    }

    /// Writes `−J⁺·e`, or tells that it takes more care.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn correct<I: Isa, T: Real, M: Model<Real = T>>(
        &mut self,
        system: &mut System<T, Inlined<I, M>>,
        memory: &mut [T],
        correction: Correction<T>,
    ) -> bool {
        let System { blueprint, t, params, inputs, .. } = *system;
        let SolverMemory { series, rough, .. } = SolverMemory::carve(memory, blueprint);
        let series = SeriesMemory::carve(series, blueprint);
        match (self.rough.solver(blueprint), blueprint.rough) {
            (Some(_), _) => {
                let Correction { z, e, size, out, .. } = correction;
                let doubt = system.evaluate(Routine::Narrow, z, rough);
                if blueprint.rank < blueprint.columns {
                    system.run_with(Routine::Setup, z, [&[], series.factors], &mut []);
                }
                let routines = &mut Narrowed(&mut *system.routines.0, PhantomData::<I>);
                let memory = RoughMemory::within(rough, blueprint);
                let solved = memory.solve::<I, T>(
                    (routines, blueprint),
                    &mut self.rough.wear,
                    (e, size),
                    out,
                );
                solved && doubt <= T::of(CORRECTION_TOLERANCE)
            }
            (None, None | Some(Rough::Inverse)) => {
                self.correct_in_full::<I, T>(system, series, correction)
            }
            // A large model gains little from having this rare path inlined too.
            (None, _) => {
                let routines = &mut Outlined(&mut *system.routines.0);
                self.correct_in_full::<I, T>(
                    &mut System { routines, blueprint, t, params, inputs },
                    series,
                    correction,
                )
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn correct_in_full<I: Isa, T: Real>(
        &mut self,
        system: &mut System<T, impl Routines<T>>,
        mut series: SeriesMemory<T>,
        Correction { z, e, out, .. }: Correction<T>,
    ) -> bool {
        let tolerance = T::of(CORRECTION_TOLERANCE);
        let solved = if system.blueprint.quick {
            system.map(Routine::Quick, z, e, out) <= tolerance
        } else {
            system.blueprint.series.is_some()
                && series.check_and_sum::<I>(system, &mut self.wear, [z, e], tolerance, out)
        };
        scale(out, -T::one());
        solved
    }
}
