//! The two terms of the neural network `ż = v + η·n`.

use super::Corrector;
use crate::contract::{Routine, System};
use crate::kernel::map;
use crate::kernel::vector::{add_scaled, scale};
use crate::linear::SecondOrder;
use crate::number::Real;
use crate::settings::Tuning;

impl<T: Real> Corrector<'_, T> {
    /// Writes `τ·v = −τ·J⁺·∂E/∂t` at `z`.
    pub fn rate(
        &mut self,
        system: &mut System<T>,
        [z, input_rates]: [&[T]; 2],
        tau: T,
        out: &mut [T],
    ) {
        let Self { solver, memory, .. } = self;
        let blueprint = system.blueprint;
        solver.residual(system, z, memory.e);
        system.map(Routine::Drift, z, input_rates, memory.target);
        scale(memory.target, -tau);
        let (zb, tolerance) = ([z, &*memory.target], T::of(64.0) * T::EPSILON);
        solver.solve(system, zb, tolerance, out);
        // A nonlinear model's own formula is accepted only where the residual vanishes.
        let no_residual = solver.used_closed_form() && !blueprint.linear;
        if blueprint.is_least_squares() && !no_residual {
            // The stationarity condition moves with `J` too, or the solution would lag.
            solver.solve_at_any_rank(system, zb, None, tolerance, out);
            solver.leftover(memory.e, memory.weights);
            system.run_with(Routine::Twist, z, [input_rates, memory.weights], memory.trial);
            scale(memory.trial, -tau);
            let terms = Some(SecondOrder { weights: memory.weights, twist: memory.trial });
            solver.solve_at_any_rank(system, zb, terms, tolerance, out);
        }
    }

    /// Adds `h·n = −h·J⁺·F(E)` at `z` to `out`, with each equation's own decay.
    pub fn pull(
        &mut self,
        system: &mut System<T>,
        z: &[T],
        (tuning, h): (&Tuning, f64),
        out: &mut [T],
    ) {
        self.solver.residual(system, z, self.memory.e);
        self.newton_step(system, z, T::SMALL_STEP);
        let Self { solver, memory, .. } = self;
        let (blueprint, activation) = (system.blueprint, tuning.settings.activation);
        let decay = blueprint.largest_decay();
        if blueprint.is_least_squares() {
            // Gains on a residual that must remain would move the solution.
            system.evaluate(Routine::Linearise, z, &mut []);
            system.map(Routine::Apply, z, memory.step, memory.target);
        } else {
            map(memory.target, memory.e, |entry| -entry);
        }
        let mut rest = &mut *memory.target;
        for equation in blueprint.equations {
            let block;
            (block, rest) = rest.split_at_mut(equation.len);
            let (own, cap) = (T::of(h * equation.decay), T::of(tuning.capped_h.max(h * decay)));
            for entry in block {
                *entry *= (own * activation.gain(*entry)).min(cap);
            }
        }
        solver.solve(system, [z, memory.target], T::SMALL_STEP, memory.trial);
        add_scaled(out, T::one(), memory.trial);
    }
}
