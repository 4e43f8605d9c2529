//! The solve of a usual step, which is compiled together with the model's routines.

use bytemuck::cast_slice_mut;

use super::mixed::MixedMemory;
use super::{Method, Solved, Solver, largest_estimate};
use crate::contract::{Columns, Inlined, Model, Routine, System};
use crate::kernel::may;
use crate::kernel::vector::scale;
use crate::number::Real;
use crate::simd::Isa;

/// In single precision a step is counted in this share of the solution. Then the squares of all
/// steps are in range, from rounding up to the whole solution.
const STEP_UNIT: f64 = 1.5e-8;

impl<T: Real> Solver<'_, T> {
    /// Writes `−J⁺·e` for the latest residual `e`, with a relative error near `tolerance`, if the
    /// factors at hand are good for that. `size` is about that of `z`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn newton_step_inlined<I: Isa, M: Model<Real = T>>(
        &mut self,
        system: &mut System<T, Inlined<I, M>>,
        [z, e]: [&[T]; 2],
        [size, tolerance]: [T; 2],
        out: &mut [T],
    ) -> Option<Solved<T>> {
        let blueprint = system.blueprint;
        let accuracy =
            if may!(M::BLUEPRINT, |known| known.mixed.is_some()) && blueprint.mixed.is_some() {
                self.in_mixed_precision(system, [z, e], [size, tolerance], out)?
            } else if may!(M::BLUEPRINT, |known| known.mixed.is_none()) {
                let accuracy = if blueprint.closed_form {
                    system.map(Routine::Solve, z, e, out)
                } else {
                    let age = &mut self.state.age;
                    let usable = blueprint.series.is_some() && age.usable;
                    (usable && self.series.check_and_sum::<I>(system, age, [z, e], tolerance, out))
                        .then_some(tolerance)?
                };
                scale(out, -T::one());
                accuracy
            } else {
                return None;
            };
        let method = if blueprint.closed_form { Method::ClosedForm } else { Method::Series };
        self.state.method = Some(method);
        let saddle = blueprint.has_objective() && self.state.saddle;
        (!blueprint.closed_form || accuracy <= largest_estimate(blueprint)).then_some(Solved {
            saddle,
            accuracy,
            ..Solved::default()
        })
    }

    /// Returns the step's relative error.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn in_mixed_precision<I: Isa, M: Model<Real = T>>(
        &mut self,
        system: &mut System<T, Inlined<I, M>>,
        [z, e]: [&[T]; 2],
        [size, tolerance]: [T; 2],
        out: &mut [T],
    ) -> Option<T> {
        let (blueprint, state) = (system.blueprint, &mut self.state.mixed);
        if !state.is_ready(blueprint) {
            return None;
        }
        let estimate = system.evaluate(Routine::Narrow, z, self.mixed);
        if may!(M::BLUEPRINT, |known| known.rank < known.columns)
            && blueprint.rank < blueprint.columns
        {
            // The projection comes after it.
            system.run_with(Routine::Setup, z, [&[], self.series.factors], &mut []);
        }
        let unit = size * T::of(STEP_UNIT);
        let unit = if unit >= T::min_positive_value() { unit } else { T::one() };
        let memory = MixedMemory::carve(cast_slice_mut(self.mixed), blueprint);
        let accuracy = if may!(M::BLUEPRINT, |known| known.uses_newton_schulz())
            && blueprint.uses_newton_schulz()
        {
            memory.by_newton_schulz::<I, T, Columns<M>>(blueprint.places, (e, unit, tolerance), out)
        } else if may!(M::BLUEPRINT, |known| !known.uses_newton_schulz()) {
            let model = &mut *system.routines.0;
            memory.by_routines::<I, T, M>((model, blueprint), state, (e, unit, tolerance), out)
        } else {
            None
        };
        state.record(accuracy.is_some());
        // Factors that have lain unused would not show what defeated this solve.
        self.state.age.usable &= accuracy.is_some();
        accuracy.map(|accuracy| T::of(accuracy.into()).max(estimate))
    }
}
