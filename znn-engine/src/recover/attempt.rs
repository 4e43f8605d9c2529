//! One attempt of a search: where it starts, and the stages that it runs through.

use super::Recovery;
use super::descent::{Descent, DescentMemory};
use crate::contract::System;
use crate::correct::{Limits, Newton, Verdict};
use crate::kernel::vector::norm;
use crate::number::Real;

/// The limits from a point that should be near, from any other, from those after a search has
/// failed, and between two searches.
const NEAR: Limits = Limits { steps: 12, setbacks: 12 };
const THOROUGH: Limits = Limits { steps: 60, setbacks: 60 };
const AGAIN: Limits = Limits { steps: 60, setbacks: 4 };
const BRIEF: Limits = Limits { steps: 12, setbacks: 1 };

/// A least-squares solution whose relative residual is below this counts as a root.
const NEAR_ROOT: f64 = 1e-4;

/// Where an attempt starts, and why.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Attempt {
    /// From the origin, by Newton's method alone.
    Nearest,
    /// From the origin, by every means.
    Origin,
    Guess,
    /// From a point around the guess, the farther the later.
    Multistart(i32),
    /// From beside the best, which rolls off a maximum or a saddle of the residual.
    Nudge,
    /// From the guess, or from where the path broke, as a solution may be on another branch.
    BranchOfGuess,
    BranchOfPath,
    /// From the guess, as a least-squares solution may have left a root behind.
    LostRoot,
    /// From the best, to return to it.
    Restore,
    /// From a solution that has fallen far below its past, until it has digits of its own.
    Resolve,
}

#[derive(Clone, Copy, Debug)]
enum Stage<T> {
    Descent(Descent<T>),
    Damped(Newton<T>),
    Newton(Newton<T>),
}

/// A search under way.
#[derive(Clone, Copy, Debug)]
pub(super) struct Search<T> {
    pub attempt: Attempt,
    stage: Stage<T>,
    /// The least size of an unknown. A root at zero has none of its own for its steps to be small against.
    floor: T,
    /// The verdict on the best point so far.
    pub best: Option<Verdict<T>>,
    pub is_first: bool,
    /// The residual at the last accepted point when the search began.
    pub accepted_fit: T,
    /// How many of the checks of a solution are done.
    pub checks: u8,
    pub resolved: bool,
}

impl<T: Real> Search<T> {
    pub fn new(is_first: bool, accepted_fit: T) -> Self {
        let (attempt, stage) = (Attempt::Nearest, Stage::Newton(Newton::new(NEAR)));
        Self {
            attempt,
            stage,
            floor: T::zero(),
            best: None,
            is_first,
            accepted_fit,
            checks: 0,
            resolved: false,
        }
    }
}

impl<T: Real> Recovery<'_, T> {
    /// Moves `z` to where `attempt` starts.
    pub(super) fn begin(
        &mut self,
        system: &mut System<T>,
        z: &mut [T],
        search: &mut Search<T>,
        attempt: Attempt,
    ) {
        match attempt {
            Attempt::Nearest | Attempt::Origin => z.copy_from_slice(self.memory.origin),
            Attempt::Nudge | Attempt::Restore => z.copy_from_slice(self.memory.best),
            Attempt::BranchOfPath => z.copy_from_slice(self.memory.before_break),
            Attempt::Resolve => {}
            _ => self.guess(system, z),
        }
        let limits = match attempt {
            Attempt::Nearest if self.is_resting() => BRIEF,
            Attempt::Restore if !search.best.is_some_and(|best| best.is_solution()) => {
                Limits { steps: 1, ..BRIEF }
            }
            Attempt::Nearest | Attempt::BranchOfPath | Attempt::Restore | Attempt::Resolve => NEAR,
            _ => self.thorough(),
        };
        (search.attempt, search.stage, search.floor) =
            (attempt, Stage::Newton(Newton::new(limits)), T::zero());
        if limits.steps < THOROUGH.steps {
            return;
        }
        match attempt {
            Attempt::Multistart(round) => self.perturb(system, z, T::of(1.5).powi(round)),
            Attempt::Nudge => self.perturb(system, z, T::of(0.01)),
            _ => self.complete(system, z),
        }
        search.floor = norm(z) * T::EPSILON;
        let descends = system.blueprint.has_objective() && !system.blueprint.linear;
        search.stage = if descends {
            Stage::Descent(Descent::new())
        } else {
            self.after_descent(system, attempt)
        };
    }

    fn thorough(&self) -> Limits {
        if self.state.failures > 0 { AGAIN } else { THOROUGH }
    }

    /// Damped steps come first where the rank is not known, and where large equations could drag a
    /// least-squares problem into a local minimum.
    fn after_descent(&self, system: &System<T>, attempt: Attempt) -> Stage<T> {
        let blueprint = system.blueprint;
        let is_wary = blueprint.is_least_squares()
            && !blueprint.linear
            && matches!(attempt, Attempt::Guess | Attempt::Multistart(_));
        let run = Newton::new(self.thorough());
        if is_wary || self.corrector.solver.must_learn_rank(blueprint) {
            Stage::Damped(run)
        } else {
            Stage::Newton(run)
        }
    }

    /// Goes on with the attempt from `z`, and returns its verdict unless the budget ends first.
    pub(super) fn run(
        &mut self,
        system: &mut System<T>,
        z: &mut [T],
        search: &mut Search<T>,
    ) -> Option<Verdict<T>> {
        let weights = &mut self.corrector.weights;
        (weights.floor, weights.forgetful) = (search.floor, search.attempt == Attempt::Resolve);
        let verdict = self.run_stages(system, z, search);
        (self.corrector.weights.floor, self.corrector.weights.forgetful) = (T::zero(), false);
        verdict
    }

    fn run_stages(
        &mut self,
        system: &mut System<T>,
        z: &mut [T],
        search: &mut Search<T>,
    ) -> Option<Verdict<T>> {
        let blueprint = system.blueprint;
        loop {
            if self.residual(system, z).is_nan() {
                return Some(Verdict::failed());
            }
            search.stage = match &mut search.stage {
                Stage::Descent(descent) => {
                    let mut memory = DescentMemory::carve(self.memory.descent, blueprint);
                    memory.run(system, z, descent, self.corrector.state).then_some(())?;
                    self.corrector.solver.discard_factors();
                    self.after_descent(system, search.attempt)
                }
                Stage::Damped(run) => {
                    self.corrector.levenberg_marquardt(system, z, run).then_some(())?;
                    Stage::Newton(Newton::new(THOROUGH))
                }
                Stage::Newton(run) => {
                    run.is_converging = false;
                    let ended = self.corrector.iterate(system, z, run);
                    // The solution moves between samples, so with a small budget no step is ever small.
                    let verdict = (ended || run.is_converging)
                        .then_some(Verdict { is_converging: !ended, ..run.verdict })?;
                    // Only at a root is a low rank the model's own, and not a sign of a degenerate point.
                    let learns = self.corrector.solver.must_learn_rank(blueprint)
                        && search.attempt != Attempt::Nearest;
                    if !(learns && verdict.is_solution() && self.is_root(system, z, &verdict)) {
                        return Some(verdict);
                    }
                    self.corrector.solver.learn_rank(system, z);
                    Stage::Newton(Newton::new(THOROUGH))
                }
            };
        }
    }

    /// Whether no other start could beat the solution `z`, as one may beat a local least residual.
    pub(super) fn is_root(&mut self, system: &System<T>, z: &[T], verdict: &Verdict<T>) -> bool {
        system.blueprint.linear
            || !system.blueprint.is_least_squares()
            || verdict.solved.leftover <= T::of(NEAR_ROOT) * self.corrector.largest(z)
    }
}
