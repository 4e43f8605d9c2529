//! Damped Newton iterations, with Levenberg-Marquardt steps where they stall. They stop where the
//! budget ends, and can go on from there on a later sample.

use super::{CONTRACTION, Corrector, Verdict};
use crate::contract::{Routine, System};
use crate::kernel::vector::{add_scaled, all_finite, norm};
use crate::kernel::{map, zip};
use crate::linear::{MAX_ESTIMATE, STEP_TOLERANCE, SecondOrder, Solved};
use crate::monitor::FAR_MISS;
use crate::number::Real;

/// The most halvings of one step, and the most rises of the damping.
const MAX_RETREATS: u32 = 10;

/// The most further cuts, each by a factor of 32, of a step that still dwarfs the unknowns.
const MAX_DEEP_RETREATS: u32 = 20;

/// A relative step below this is taken untested, as rounding may hide what it gains.
pub(super) const SAFE_STEP: f64 = 1e-3;

/// The most steps of a run of iterations, and the most that are not whole Newton steps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub steps: u32,
    pub setbacks: u32,
}

/// A run of iterations.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Newton<T> {
    left: Limits,
    damping: T,
    last_size: T,
    /// How many more dampings to try before the next Newton step.
    retreats: u32,
    looked_again: bool,
    /// What the latest step says of the iterate.
    pub verdict: Verdict<T>,
    /// Whether that step converged as Newton's method should.
    pub is_converging: bool,
}

impl<T: Real> Newton<T> {
    pub fn new(left: Limits) -> Self {
        let (damping, last_size, verdict) = (T::of(0.03), T::infinity(), Verdict::failed());
        Self {
            left,
            damping,
            last_size,
            retreats: 0,
            looked_again: false,
            verdict,
            is_converging: false,
        }
    }
}

impl<T: Real> Corrector<'_, T> {
    /// Iterates from `z`, where the latest residual was taken. Tells whether the run has ended, and
    /// not just the budget.
    pub fn iterate(&mut self, system: &mut System<T>, z: &mut [T], run: &mut Newton<T>) -> bool {
        while run.left.steps > 0 || run.retreats > 0 {
            if !self.state.spend() {
                return false;
            }
            run.is_converging = false;
            if run.retreats > 0 {
                let moved = self.damped_step(system, z, (&mut run.damping, false));
                run.retreats = if moved { 0 } else { run.retreats - 1 };
                if !moved && run.retreats == 0 {
                    break;
                }
            } else if self.newton_iteration(system, z, run) {
                break;
            }
        }
        true
    }

    /// Takes one Newton step, or part of one, and tells whether the run has ended.
    fn newton_iteration(
        &mut self,
        system: &mut System<T>,
        z: &mut [T],
        run: &mut Newton<T>,
    ) -> bool {
        run.left.steps -= 1;
        let solved = self.newton_step(system, z, T::of(STEP_TOLERANCE));
        if let Some(verdict) = self.settle_on_fold(system, z, solved) {
            run.verdict = verdict;
            return true;
        }
        let (size, before) = (self.step_size(z), norm(self.memory.e));
        let ratio = size / core::mem::replace(&mut run.last_size, size);
        let is_rounding = size <= T::of(SAFE_STEP) && ratio > T::of(0.9);
        if size <= T::SMALL_STEP || (is_rounding && self.is_linear_along_step(system, z)) {
            let left =
                if ratio > T::of(CONTRACTION) { T::one() } else { solved.accuracy.max(size) };
            run.verdict = self.verdict(system, size * left.min(T::one()), solved);
            add_scaled(z, T::one(), self.memory.step);
            if !solved.saddle || core::mem::replace(&mut run.looked_again, true) {
                return true;
            }
            // Beside a valley of minima the curvature has either sign, so judge on it.
            self.solver.discard_factors();
            self.solver.residual(system, z, self.memory.e);
            return false;
        }
        run.verdict = Verdict { converged: false, ..self.verdict(system, size, solved) };
        let length = self.search_line(system, z, size);
        if length == T::one() {
            let (size, shrinks) =
                (self.step_size(z), ratio > T::zero() && ratio < T::of(CONTRACTION));
            let contraction = if shrinks { ratio } else { norm(self.memory.e) / before };
            let curvature = if system.blueprint.linear { T::zero() } else { size };
            run.is_converging = contraction < T::of(CONTRACTION) && curvature <= T::of(FAR_MISS);
            if run.is_converging {
                run.verdict = self.verdict(
                    system,
                    size * contraction.max(solved.accuracy).max(curvature),
                    solved,
                );
            }
            return false;
        }
        run.left.setbacks -= 1;
        run.retreats = if length.is_zero() && run.left.setbacks > 0 { MAX_RETREATS } else { 0 };
        run.left.setbacks == 0
    }

    /// Whether a step that has stopped shrinking is rounding. If it is the way round a minimum that
    /// is no root, the residual curves away within a few such steps.
    fn is_linear_along_step(&mut self, system: &mut System<T>, z: &[T]) -> bool {
        if system.blueprint.linear || system.blueprint.is_least_squares() {
            return true;
        }
        self.try_step(system, z, T::of(4.0));
        add_scaled(self.memory.trial_e, T::of(3.0), self.memory.e);
        let is_linear = norm(self.memory.trial_e) < T::of(3.0) * norm(self.memory.e);
        system.evaluate(Routine::Residual, z, self.memory.e);
        is_linear
    }

    /// Approaches a solution by damped steps alone, which need not know its rank, and which weigh all
    /// equations alike. Tells whether the run has ended.
    pub fn levenberg_marquardt(
        &mut self,
        system: &mut System<T>,
        z: &mut [T],
        run: &mut Newton<T>,
    ) -> bool {
        while run.left.steps > 0 && run.retreats < MAX_RETREATS {
            if !self.state.spend() {
                return false;
            }
            if !self.damped_step(system, z, (&mut run.damping, true)) {
                run.retreats += 1;
                continue;
            }
            let size = self.step_size(z);
            run.left.steps = if size < T::of(64.0) * T::EPSILON { 0 } else { run.left.steps - 1 };
            // Singular values as small as the error must stay damped.
            (run.damping, run.retreats) = (run.damping.max(size.min(T::of(0.01))), 0);
        }
        true
    }

    /// The verdict on a point of this `uncertainty`, whose size was the last to be measured.
    pub(super) fn verdict(
        &self,
        system: &System<T>,
        mut uncertainty: T,
        solved: Solved<T>,
    ) -> Verdict<T> {
        if !system.blueprint.is_least_squares() {
            uncertainty = uncertainty.max(solved.leftover / self.weights.largest());
        }
        Verdict {
            uncertainty,
            converged: uncertainty <= self.state.limit,
            is_converging: false,
            solved,
        }
    }

    /// Writes the Newton step at `z` to `step`, and returns what its size says of `z`.
    pub fn appraise(&mut self, system: &mut System<T>, z: &[T]) -> Verdict<T> {
        if self.solver.residual(system, z, self.memory.e).is_nan() || !self.state.spend() {
            self.memory.step.fill(T::zero());
            return Verdict::failed();
        }
        let solved = self.newton_step(system, z, T::SMALL_STEP);
        let size = self.step_size(z);
        self.verdict(system, size, solved)
    }

    /// Writes the Newton step at `z` to `step`.
    pub(super) fn newton_step(
        &mut self,
        system: &mut System<T>,
        z: &[T],
        tolerance: T,
    ) -> Solved<T> {
        let curved = system.blueprint.is_least_squares() && !system.blueprint.linear;
        let negligible = if curved { T::RANK_THRESHOLD * self.largest(z) } else { T::infinity() };
        let Self { solver, memory, .. } = self;
        map(memory.target, memory.e, |entry| -entry);
        let solved = solver.solve(system, [z, memory.target], tolerance, memory.step);
        if solved.accuracy > T::of(MAX_ESTIMATE) && solver.used_closed_form() {
            // The formula was ventured, and stands only if it plainly works.
            let works = self.try_step(system, z, T::one()) < norm(self.memory.e) / T::of(4.0);
            let Self { solver, memory, .. } = self;
            solver.residual(system, z, memory.e);
            if !works {
                return solver.solve_at_any_rank(
                    system,
                    [z, memory.target],
                    None,
                    tolerance,
                    memory.step,
                );
            }
        } else if solved.leftover > negligible && !solver.used_closed_form() {
            solver.leftover(memory.e, memory.weights);
            let terms = Some(SecondOrder { weights: memory.weights, twist: &[] });
            solver.solve_at_any_rank(system, [z, memory.target], terms, tolerance, memory.step);
        }
        solved
    }

    /// Moves `z` along `step` as far as helps, and returns that share of it.
    fn search_line(&mut self, system: &mut System<T>, z: &mut [T], size: T) -> T {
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
                self.accept(z);
                return length;
            }
            if after.is_finite()
                && !blueprint.is_least_squares()
                && self.state.spend()
                && self.shortens_step(system, z, length)
            {
                self.try_step(system, z, length);
                self.accept(z);
                return length;
            }
            length /= T::of(if deep { 32.0 } else { 2.0 });
        }
        T::zero()
    }

    /// Deuflhard's test, which unlike `‖E‖` ignores the equations' units: whether the old system
    /// sees a shorter way to go from the trial point.
    fn shortens_step(&mut self, system: &mut System<T>, z: &[T], length: T) -> bool {
        let Self { solver, memory, .. } = self;
        solver.residual(system, z, memory.e);
        let tolerance = T::of(STEP_TOLERANCE);
        let solved = solver.solve(system, [z, memory.trial_e], tolerance, memory.trial);
        let regular = !solved.lost_rank && !solver.has_free_directions(system.blueprint);
        regular && norm(memory.trial) < norm(memory.step) * (T::one() - length / T::of(2.0))
    }

    /// Takes a Levenberg-Marquardt step if it helps, and adapts the damping.
    fn damped_step(
        &mut self,
        system: &mut System<T>,
        z: &mut [T],
        (damping, seeks_root): (&mut T, bool),
    ) -> bool {
        self.find_damped_step(system, z, (*damping, seeks_root));
        let before = self.solver.weighted_norm(self.memory.e);
        self.try_step(system, z, T::one());
        let helps =
            self.solver.weighted_norm(self.memory.trial_e) < before * (T::one() - T::EPSILON);
        if helps {
            *damping /= T::of(3.0);
            self.accept(z);
        } else {
            *damping *= T::of(4.0);
            self.solver.residual(system, z, self.memory.e);
        }
        helps
    }

    /// Takes the residual at `z`, and writes the Levenberg-Marquardt step there to `step`.
    pub(super) fn find_damped_step(&mut self, system: &mut System<T>, z: &[T], damping: (T, bool)) {
        let Self { solver, memory, .. } = self;
        solver.residual(system, z, memory.e);
        map(memory.target, memory.e, |entry| -entry);
        solver.solve_damped(system, [z, memory.target], damping, memory.step);
    }

    pub(super) fn try_step(&mut self, system: &mut System<T>, z: &[T], length: T) -> T {
        zip(self.memory.trial, z, self.memory.step, |z, step| z + length * step);
        self.solver.residual(system, self.memory.trial, self.memory.trial_e)
    }

    pub(super) fn accept(&mut self, z: &mut [T]) {
        z.copy_from_slice(self.memory.trial);
        self.memory.e.copy_from_slice(self.memory.trial_e);
    }
}
