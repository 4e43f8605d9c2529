//! Finding a solution with no good prediction to start from: start-up and recovery.

use super::descent::Descent;
use super::{Corrector, Verdict};
use crate::kernel::map;
use crate::kernel::vector::{dot, largest, norm, scale};
use crate::model::{Routine, System};
use crate::number::Real;
use crate::random::Random;
use crate::simd::Portable;

/// The most Newton iterations from one starting point.
const SEARCH_BUDGET: usize = 60;

/// How many points around the guess are tried on the first sample. Later searches try one.
const FIRST_SCATTERS: i32 = 6;

/// The most points that are drawn to find one where the equations are defined.
const MAX_DRAWS: usize = 24;

/// A least-squares solution whose relative residual is below this counts as a root.
const NEAR_ROOT: f64 = 1e-4;

impl<T: Real> Corrector<'_, T> {
    /// Writes the first guess to `z`: the caller's if there is one, or else the model's.
    pub fn guess(&mut self, system: &mut System<T>, z: &mut [T]) {
        let primal = &mut z[..system.blueprint.primal];
        if self.state.has_given_start {
            primal.copy_from_slice(&self.memory.given_start[..primal.len()]);
        } else {
            system.evaluate(Routine::Guess, &[], primal);
        }
        self.complete(system, z);
    }

    /// Gives the unknowns in `z` fresh slacks or multipliers.
    fn complete(&mut self, system: &mut System<T>, z: &mut [T]) {
        let (primal, rest) = z.split_at_mut(system.blueprint.primal);
        rest.fill(T::zero());
        if !rest.is_empty() && !system.blueprint.has_objective() {
            system.evaluate(Routine::Complete, primal, rest);
        }
    }

    /// Searches from `z`, then from the first guess if `z` is not that, and then from points
    /// around the guess. It leaves the best of the results in `z`.
    pub fn search(&mut self, system: &mut System<T>, z: &mut [T], z_is_guess: bool) -> Verdict<T> {
        let (mut best, mut least) = (Verdict::failed(), T::nan());
        let scatters = if z_is_guess { FIRST_SCATTERS } else { 1 };
        let has_local_minima = system.blueprint.is_least_squares() && !system.blueprint.linear;
        for attempt in i32::from(z_is_guess && !has_local_minima)..2 + scatters {
            // A least-squares solution may be a maximum or a saddle, which a nudge rolls off.
            let nudging = attempt == 2 && self.is_solution(&best);
            if nudging {
                z.copy_from_slice(self.memory.best);
                self.scatter(system, z, T::of(0.01));
            } else if attempt > 0 {
                self.guess(system, z);
                if attempt >= 2 {
                    self.scatter(system, z, T::of(1.5).powi(attempt - 2));
                }
            }
            let verdict = self.search_from(system, z, has_local_minima && attempt > 0 && !nudging);
            if self.is_solution(&verdict) && (!z_is_guess || self.is_root(system, z, &verdict)) {
                // A minimum that has turned into a saddle still fits, but is no place to return to.
                self.state.anchored &= !best.solved.saddle;
                return verdict;
            }
            // A later start must be clearly better, so that a hopeless case does not wander and
            // the guess keeps its say among local minima.
            let share = match [&best, &verdict].map(|verdict| self.is_solution(verdict)) {
                [true, true] if nudging || best.solved.lost_rank => T::one() - T::SMALL_STEP,
                [true, _] => T::zero(),
                [false, true] => T::infinity(),
                [false, false] if verdict.solved.lost_rank && !best.solved.lost_rank => T::zero(),
                [false, false] => T::of(0.5),
            };
            let residual = self.solver.residual(system, z, self.memory.e);
            if residual < least * share || least.is_nan() {
                (best, least) = (verdict, residual);
                self.memory.best.copy_from_slice(z);
            }
        }
        z.copy_from_slice(self.memory.best);
        self.solver.residual(system, z, self.memory.e);
        self.newton_step(system, z);
        best
    }

    /// Whether no other start could beat the solution `z`, as one may beat a local least residual.
    fn is_root(&self, system: &System<T>, z: &[T], verdict: &Verdict<T>) -> bool {
        system.blueprint.linear
            || !system.blueprint.is_least_squares()
            || verdict.solved.leftover <= T::of(NEAR_ROOT) * self.gauge.largest(z)
    }

    /// Moves `z` by about `reach` times its size, differently each time, and farther if the
    /// equations are not defined so near.
    fn scatter(&mut self, system: &mut System<T>, z: &mut [T], reach: T) {
        let n = system.blueprint.primal;
        let centre = &mut self.memory.step[..n];
        map(centre, &z[..n], |entry| if entry.is_finite() { entry } else { T::zero() });
        let mut radius = reach * if largest(centre).is_zero() { T::one() } else { largest(centre) };
        for _ in 0..MAX_DRAWS {
            self.state.searches = self.state.searches.wrapping_add(1);
            let mut random = Random::new(self.state.searches.into());
            for (entry, &centre) in z[..n].iter_mut().zip(&*self.memory.step) {
                // A function that is not defined everywhere mostly wants all entries on one side.
                let offset: T = match self.state.searches % 4 {
                    1 => random.unit(),
                    3 => -random.unit::<T>(),
                    _ => random.signed(),
                };
                *entry = centre + radius * offset;
            }
            self.complete(system, z);
            if self.solver.residual(system, z, self.memory.e).is_finite() {
                return;
            }
            radius *= T::of(2.0);
        }
    }

    /// `warily` starts with steps that weigh all equations alike, so that the large ones cannot
    /// drag a least-squares problem into a local minimum.
    fn search_from(&mut self, system: &mut System<T>, z: &mut [T], warily: bool) -> Verdict<T> {
        let blueprint = system.blueprint;
        self.complete(system, z);
        if self.solver.residual(system, z, self.memory.e).is_nan() {
            return Verdict::failed();
        }
        // A root at zero has no size of its own for its steps to be small against.
        self.gauge.floor = norm(z) * T::EPSILON;
        if blueprint.has_objective() && !blueprint.linear {
            Descent::carve(self.memory.descent, blueprint).run(system, z);
            self.solver.state.wear.usable = false;
            self.solver.residual(system, z, self.memory.e);
        }
        let learning = self.solver.must_learn_rank(blueprint);
        if learning || warily {
            self.creep(system, z);
        }
        let mut verdict = self.iterate(system, z, SEARCH_BUDGET);
        // Only at a root is a low rank the model's own, and not a sign of a degenerate point.
        if learning && self.is_solution(&verdict) && self.is_root(system, z, &verdict) {
            self.solver.learn_rank(system, z);
            self.solver.residual(system, z, self.memory.e);
            verdict = self.iterate(system, z, SEARCH_BUDGET);
        }
        self.gauge.floor = T::zero();
        verdict
    }

    /// Approaches a solution by damped steps alone, which need not know its rank.
    fn creep(&mut self, system: &mut System<T>, z: &mut [T]) {
        let mut damping = T::of(0.01);
        self.solver.state.seeks_root = true;
        for _ in 0..SEARCH_BUDGET {
            let moved = self.damped_step(system, z, &mut damping);
            let size = self.gauge.relative_step(self.memory.step, z);
            if !moved || size < T::of(64.0) * T::EPSILON {
                break;
            }
            // Singular values as small as the error must stay damped.
            damping = damping.max(size.min(T::of(0.01)));
        }
        self.solver.state.seeks_root = false;
    }

    /// Solves from the first guess, and takes that solution in place of `z` if its residual is at
    /// most `limit`.
    pub(super) fn ask_guess(
        &mut self,
        system: &mut System<T>,
        z: &mut [T],
        limit: T,
    ) -> Option<Verdict<T>> {
        self.memory.best.copy_from_slice(z);
        self.guess(system, z);
        let verdict = self.search_from(system, z, false);
        let better =
            self.solver.residual(system, z, self.memory.e) <= limit && self.is_solution(&verdict);
        if better {
            self.keep_signs(system, z);
        } else {
            z.copy_from_slice(self.memory.best);
        }
        self.solver.residual(system, z, self.memory.e);
        self.newton_step(system, z);
        better.then_some(verdict)
    }

    /// Turns each unknown towards its last value, where its sign is a matter of choice.
    pub(super) fn keep_signs(&mut self, system: &mut System<T>, z: &mut [T]) {
        let residual = self.solver.residual(system, z, self.memory.e);
        let mut start = 0;
        for &len in system.blueprint.unknowns {
            let block = start..start + len;
            if dot::<Portable, T>(&z[block.clone()], &self.memory.anchor[block.clone()]) < T::zero()
            {
                scale(&mut z[block.clone()], -T::one());
                let flipped = self.solver.residual(system, z, self.memory.e);
                if flipped.is_nan() || flipped > residual * T::of(2.0) {
                    scale(&mut z[block], -T::one());
                }
            }
            start += len;
        }
    }
}
