//! Damped Newton iterations, with Levenberg-Marquardt steps where they stall.

use super::{Corrector, Verdict};
use crate::kernel::vector::{add_scaled, all_finite, norm};
use crate::kernel::{map, zip};
use crate::model::{Fallback, Routine, System};
use crate::number::Real;
use crate::solve::{Bend, CORRECTION_TOLERANCE, MAX_DOUBT, Method, Solved};

/// The most halvings of one step, and the most rises of the damping.
const MAX_RETREATS: usize = 10;

/// The most further cuts, each by a factor of 32, of a step that still dwarfs the unknowns.
const MAX_DEEP_RETREATS: usize = 20;

/// The most steps by a formula that is in doubt, and the most doubt.
const MAX_VENTURES: usize = 4;
const MAX_VENTURED_DOUBT: f64 = 10.0;

/// A relative step below this is taken untested, as rounding may hide what it gains.
pub(super) const SAFE_STEP: f64 = 1e-3;

impl<T: Real> Corrector<'_, T> {
    /// Iterates from `z`, where the latest residual was taken, towards a solution.
    pub(super) fn iterate(
        &mut self,
        system: &mut System<T>,
        z: &mut [T],
        budget: usize,
    ) -> Verdict<T> {
        let mut verdict = Verdict::failed();
        let (mut damping, mut last_size) = (T::of(0.03), T::infinity());
        let mut looked_again = false;
        if system.blueprint.quick && system.blueprint.fallback == Fallback::Iterative {
            self.venture(system, z);
        }
        for _ in 0..budget {
            let solved = self.newton_step(system, z);
            if let Some(verdict) = self.settle_on_fold(system, z, solved) {
                return verdict;
            }
            let size = self.gauge.relative_step(self.memory.step, z);
            let stagnant = size > core::mem::replace(&mut last_size, size) * T::of(0.9);
            verdict = self.verdict(system, z, solved);
            if size <= T::SMALL_STEP || (size <= T::of(SAFE_STEP) && stagnant) {
                add_scaled(z, T::one(), self.memory.step);
                if solved.saddle && !core::mem::replace(&mut looked_again, true) {
                    // Beside a valley of minima the curvature has either sign, so judge on it.
                    self.solver.state.wear.usable = false;
                    self.solver.residual(system, z, self.memory.e);
                    continue;
                }
                break;
            }
            if !self.search_line(system, z, size) && !self.damped_step(system, z, &mut damping) {
                break;
            }
        }
        verdict
    }

    /// Takes steps by the model's formula where it is in doubt, for as long as they plainly work. The
    /// doubt is a bound, which grows with the size, and the alternative may take a thousand iterations.
    fn venture(&mut self, system: &mut System<T>, z: &mut [T]) {
        for _ in 0..MAX_VENTURES {
            let before = norm(self.memory.e);
            if before <= T::SMALL_STEP * self.gauge.largest(z) {
                return;
            }
            let doubt = system.map(Routine::Quick, z, self.memory.e, self.memory.step);
            if !(doubt > T::of(MAX_DOUBT) && doubt < T::of(MAX_VENTURED_DOUBT)) {
                return;
            }
            if self.try_step(system, z, -T::one()) < before / T::of(4.0) {
                self.accept(z);
            } else {
                self.solver.residual(system, z, self.memory.e);
                return;
            }
        }
    }

    /// What the latest Newton step says of `z`.
    pub fn verdict(&self, system: &System<T>, z: &[T], solved: Solved<T>) -> Verdict<T> {
        let mut uncertainty = self.gauge.relative_step(self.memory.step, z);
        if !system.blueprint.is_least_squares() {
            uncertainty = uncertainty.max(solved.leftover / self.gauge.largest(z));
        }
        Verdict { uncertainty, solved }
    }

    /// Writes the Newton step at `z` to `step`.
    pub(crate) fn newton_step(&mut self, system: &mut System<T>, z: &[T]) -> Solved<T> {
        let Self { solver, memory, gauge, .. } = self;
        let tolerance = T::of(CORRECTION_TOLERANCE);
        map(memory.target, memory.e, |entry| -entry);
        let solved = solver.solve(system, [z, memory.target], tolerance, memory.step);
        let curved = system.blueprint.is_least_squares() && !system.blueprint.linear;
        let leftover = solved.leftover > T::RANK_THRESHOLD * gauge.largest(z);
        if curved && leftover && solver.state.method != Some(Method::Quick) {
            solver.leftover(memory.e, memory.weights);
            let bend = Some(Bend { weights: memory.weights, twist: &[] });
            solver.solve_at_any_rank(system, [z, memory.target], bend, tolerance, memory.step);
        }
        solved
    }

    /// Moves `z` along `step` as far as helps, and tells whether any distance did.
    fn search_line(&mut self, system: &mut System<T>, z: &mut [T], size: T) -> bool {
        let blueprint = system.blueprint;
        let before = norm(self.memory.e);
        // Where no step can remove all of `E`, a gain of any size is progress.
        let demand = T::of(if blueprint.is_least_squares() { 0.0 } else { 0.3 });
        let mut length = T::one();
        for retreats in 0..MAX_RETREATS + MAX_DEEP_RETREATS {
            let deep = retreats >= MAX_RETREATS;
            if !all_finite(self.memory.step) || (deep && size * length < T::one()) {
                break;
            }
            let after = self.try_step(system, z, length);
            let safe = size * length <= T::of(SAFE_STEP) && length == T::one();
            if after < before * (T::one() - demand * length) || (safe && after.is_finite()) {
                return self.accept(z);
            }
            if after.is_finite()
                && !blueprint.is_least_squares()
                && self.shortens_step(system, z, length)
            {
                self.try_step(system, z, length);
                return self.accept(z);
            }
            length /= T::of(if deep { 32.0 } else { 2.0 });
        }
        false
    }

    /// Deuflhard's test, which unlike `‖E‖` ignores the equations' units: whether the old system
    /// sees a shorter way to go from the trial point.
    fn shortens_step(&mut self, system: &mut System<T>, z: &[T], length: T) -> bool {
        let Self { solver, memory, .. } = self;
        solver.residual(system, z, memory.e);
        let tolerance = T::of(CORRECTION_TOLERANCE);
        let solved = solver.solve(system, [z, memory.trial_e], tolerance, memory.trial);
        let regular = !solved.lost_rank && !solver.has_free_directions(system.blueprint);
        regular && norm(memory.trial) < norm(memory.step) * (T::one() - length / T::of(2.0))
    }

    /// Takes a Levenberg-Marquardt step, if one helps, and adapts the damping.
    pub(super) fn damped_step(
        &mut self,
        system: &mut System<T>,
        z: &mut [T],
        damping: &mut T,
    ) -> bool {
        for _ in 0..MAX_RETREATS {
            self.find_damped_step(system, z, *damping);
            let before = self.solver.weighted_norm(self.memory.e);
            self.try_step(system, z, T::one());
            if self.solver.weighted_norm(self.memory.trial_e) < before * (T::one() - T::EPSILON) {
                *damping /= T::of(3.0);
                return self.accept(z);
            }
            *damping *= T::of(4.0);
        }
        self.solver.residual(system, z, self.memory.e);
        false
    }

    /// Takes the residual at `z`, and writes the Levenberg-Marquardt step there to `step`.
    pub(super) fn find_damped_step(&mut self, system: &mut System<T>, z: &[T], damping: T) {
        let Self { solver, memory, .. } = self;
        solver.residual(system, z, memory.e);
        map(memory.target, memory.e, |entry| -entry);
        solver.solve_damped(system, [z, memory.target], damping, memory.step);
    }

    pub(super) fn try_step(&mut self, system: &mut System<T>, z: &[T], length: T) -> T {
        zip(self.memory.trial, z, self.memory.step, |z, step| z + length * step);
        self.solver.residual(system, self.memory.trial, self.memory.trial_e)
    }

    pub(super) fn accept(&mut self, z: &mut [T]) -> bool {
        z.copy_from_slice(self.memory.trial);
        self.memory.e.copy_from_slice(self.memory.trial_e);
        true
    }
}
