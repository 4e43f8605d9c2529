//! Finding a solution with no good prediction to start from: start-up and recovery.

use super::descent::Descent;
use super::{Corrector, Verdict};
use crate::kernel::vector::{all_finite, dot, largest, norm, scale};
use crate::model::{Routine, System};
use crate::number::Real;
use crate::random::Random;
use crate::simd::Portable;

/// The most Newton iterations from one starting point.
const SEARCH_BUDGET: usize = 60;

impl<T: Real> Corrector<'_, T> {
    /// Writes the first guess to `z`: the caller's if there is one, or else the model's.
    pub fn guess(&mut self, system: &mut System<T>, z: &mut [T]) {
        let primal = &mut z[..system.blueprint.primal()];
        if self.state.has_given_start {
            primal.copy_from_slice(&self.memory.given_start[..primal.len()]);
        } else {
            system.evaluate(Routine::Guess, &[], primal);
        }
        self.complete(system, z);
    }

    /// Gives the unknowns in `z` fresh slacks or multipliers.
    fn complete(&mut self, system: &mut System<T>, z: &mut [T]) {
        let (primal, rest) = z.split_at_mut(system.blueprint.primal());
        rest.fill(T::zero());
        if !rest.is_empty() && !system.blueprint.has_objective() {
            system.evaluate(Routine::Complete, primal, rest);
        }
    }

    /// Searches from `z`, then from the first guess if `z` is not that, and then from a point
    /// near the guess. It leaves the best of the results in `z`.
    pub fn search(&mut self, system: &mut System<T>, z: &mut [T], z_is_guess: bool) -> Verdict<T> {
        let (mut best, mut least) = (Verdict::failed(), T::nan());
        for attempt in usize::from(z_is_guess)..3 {
            if attempt > 0 {
                self.guess(system, z);
            }
            if attempt == 2 {
                self.scatter(&mut z[..system.blueprint.primal()]);
            }
            let verdict = self.search_from(system, z);
            if self.is_solution(&verdict) {
                return verdict;
            }
            let residual = self.solver.residual(system, z, self.memory.e);
            // A later start must be clearly better, so that a hopeless case does not wander.
            if residual < least / T::of(2.0) || least.is_nan() {
                (best, least) = (verdict, residual);
                self.memory.best.copy_from_slice(z);
            }
        }
        z.copy_from_slice(self.memory.best);
        self.solver.residual(system, z, self.memory.e);
        best
    }

    /// Moves off a guess that leads nowhere, differently each time.
    fn scatter(&mut self, x: &mut [T]) {
        self.state.searches = self.state.searches.wrapping_add(1);
        let mut random = Random::new(self.state.searches.into());
        if !all_finite(x) {
            x.fill(T::zero());
        }
        let size = if largest(x).is_zero() { T::one() } else { largest(x) };
        // Most functions that are not defined everywhere are defined for positive numbers.
        let positive = self.state.searches % 2 == 1;
        for entry in x {
            *entry += size * if positive { random.unit() } else { random.signed() };
        }
    }

    fn search_from(&mut self, system: &mut System<T>, z: &mut [T]) -> Verdict<T> {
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
        if learning {
            self.creep(system, z);
        }
        let mut verdict = self.iterate(system, z, SEARCH_BUDGET);
        if learning && self.is_solution(&verdict) {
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
        for _ in 0..SEARCH_BUDGET {
            let moved = self.damped_step(system, z, &mut damping);
            let size = self.gauge.relative_step(self.memory.step, z);
            if !moved || size < T::of(64.0) * T::EPSILON {
                break;
            }
            // Singular values as small as the error must stay damped.
            damping = damping.max(size.min(T::of(0.01)));
        }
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
        let verdict = self.search_from(system, z);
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
    fn keep_signs(&mut self, system: &mut System<T>, z: &mut [T]) {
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
