//! The one solve of a cruising step, which is inlined with the model's routines.

use bytemuck::cast_slice_mut;

use super::rough::RoughMemory;
use super::series::SeriesMemory;
use super::{SolverMemory, SolverState};
use crate::kernel::may;
use crate::kernel::vector::scale;
use crate::model::{Blueprint, Columns, Inlined, Model, Rough, Routine, Routines, System};
use crate::number::Real;
use crate::simd::Isa;

/// The vectors of a correction.
pub(crate) struct Correction<'a, T> {
    pub z: &'a [T],
    /// The residual, which must be the latest.
    pub e: &'a [T],
    /// The size that the correction should be below.
    pub size: T,
    /// The relative error allowed in it.
    pub tolerance: T,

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

    /// Lets [`Routine::Project`] run on a sample that a series has not solved.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn prepare_projection<I: Isa, T: Real, M: Model<Real = T>>(
        &self,
        system: &mut System<T, Inlined<I, M>>,
        memory: &mut [T],
        z: &[T],
    ) {
        let series = SolverMemory::carve_whole(memory, system.routines.0.partition().solver).series;
        let factors = SeriesMemory::carve(series, system.blueprint).factors;
        system.run_with(Routine::Setup, z, [&[], factors], &mut []);
    }

    /// Writes `−J⁺·e`, or tells that it takes more care.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn correct<I: Isa, T: Real, M: Model<Real = T>>(
        &mut self,
        system: &mut System<T, Inlined<I, M>>,
        memory: &mut [T],
        correction: Correction<T>,
    ) -> bool {
        let blueprint = system.blueprint;
        let partition = system.routines.0.partition();
        let SolverMemory { series, rough, .. } =
            SolverMemory::carve_whole(memory, partition.solver);
        if may!(M::BLUEPRINT, |known| known.rough.is_some()) && blueprint.rough.is_some() {
            let Correction { z, e, size, tolerance, out } = correction;
            let doubt = system.evaluate(Routine::Narrow, z, rough);
            if may!(M::BLUEPRINT, |known| known.rank < known.columns)
                && blueprint.rank < blueprint.columns
            {
                let factors = SeriesMemory::carve(series, blueprint).factors;
                system.run_with(Routine::Setup, z, [&[], factors], &mut []);
            }
            let memory = RoughMemory::carve_to(cast_slice_mut(rough), partition.rough);
            if may!(M::BLUEPRINT, |known| known.follows_inverse()) && blueprint.follows_inverse() {
                return memory.follow::<I, T, Columns<M>>(blueprint.places, e, size, out);
            }
            let (model, goal) = (&mut *system.routines.0, (e, size, tolerance));
            may!(M::BLUEPRINT, |known| !known.follows_inverse())
                && memory.solve::<I, T, M>((model, blueprint), &mut self.rough, goal, out)
                && doubt <= tolerance
        } else {
            may!(M::BLUEPRINT, |known| known.rough.is_none())
                && self.correct_in_full::<I, T>(
                    system,
                    SeriesMemory::carve(series, blueprint),
                    correction,
                )
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn correct_in_full<I: Isa, T: Real>(
        &mut self,
        system: &mut System<T, impl Routines<T>>,
        mut series: SeriesMemory<T>,
        Correction { z, e, tolerance, out, .. }: Correction<T>,
    ) -> bool {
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
