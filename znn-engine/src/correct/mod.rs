//! Turning a prediction into the solution of the latest sample.
//!
//! The distance between the two is the tracker's error, measured and not guessed, and the
//! corrected values are what the next prediction is made from.

mod descent;
mod gauge;
mod newton;
mod rate;
mod search;

use descent::Descent;
pub(crate) use gauge::{FADE, Gauge};

use crate::kernel::vector::norm;
use crate::kernel::zip;
use crate::memory::{only_if, regions};
use crate::model::{Blueprint, System};
use crate::number::Real;
use crate::solve::{Solved, Solver};

/// The most Newton iterations from a prediction.
const CORRECTION_BUDGET: usize = 12;

/// A solution this far from where its iterations began, relatively, may be on another branch.
const FAR: f64 = 0.3;

/// How many samples pass between two searches for a root that has gone missing.
const SEARCH_INTERVAL: u32 = 8;

regions! {
    pub(crate) struct CorrectorMemory(blueprint: &Blueprint) {
        e: blueprint.rows,
        step: blueprint.columns,
        /// A right-hand side.
        target: blueprint.rows,
        trial: blueprint.columns,
        trial_e: blueprint.rows,
        weights: only_if(blueprint.is_least_squares(), blueprint.rows),
        best: blueprint.columns,
        origin: blueprint.columns,
        /// The last solution that was tracked, or else the first that was found.
        anchor: blueprint.columns,
        given_start: blueprint.primal(),
        descent: Descent::len(blueprint),
    }
}

/// What the corrector remembers between samples.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct CorrectorState {
    /// Whether `given_start` replaces the model's first guess.
    pub has_given_start: bool,
    pub has_anchor: bool,
    searches: u32,
    /// For least squares that once had no residual: how many samples it has had one for.
    samples_off_root: Option<u32>,
}

/// How a correction ended.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Verdict<T> {
    /// How far the result may be from a solution, relatively.
    pub uncertainty: T,
    pub solved: Solved<T>,
}

impl<T: Real> Verdict<T> {
    pub fn failed() -> Self {
        Self { uncertainty: T::infinity(), solved: Solved::default() }
    }
}

/// Finds solutions.
pub(crate) struct Corrector<'a, T> {
    pub state: &'a mut CorrectorState,
    pub memory: CorrectorMemory<'a, T>,
    pub solver: Solver<'a, T>,
    pub gauge: Gauge<'a, T>,
    pub tolerance: T,
}

impl<T: Real> Corrector<'_, T> {
    pub fn is_solution(&self, verdict: &Verdict<T>) -> bool {
        verdict.uncertainty <= self.tolerance.max(T::SMALL_STEP).min(T::of(1e-3))
            && !verdict.solved.saddle
    }

    /// Moves `z`, a prediction at which the latest residual was taken, to the nearest solution.
    ///
    /// `last` is the previous solution, if the prediction is in doubt.
    pub fn correct(
        &mut self,
        system: &mut System<T>,
        z: &mut [T],
        last: Option<&[T]>,
    ) -> Verdict<T> {
        let blueprint = system.blueprint;
        let mut residual = norm(self.memory.e);
        if (last.is_some() || residual.is_nan()) && !blueprint.linear {
            residual = self.choose_origin(system, z, last, residual);
        }
        self.memory.origin.copy_from_slice(z);
        let mut verdict = Verdict::failed();
        if !residual.is_nan() {
            verdict = self.iterate(system, z, CORRECTION_BUDGET);
        }
        if !self.is_solution(&verdict) {
            if blueprint.linear && !residual.is_nan() {
                return verdict;
            }
            z.copy_from_slice(self.memory.origin);
            verdict = self.search(system, z, false);
        }
        zip(self.memory.trial, z, self.memory.origin, |end, start| end - start);
        let far = self.gauge.relative(self.memory.trial, z) > T::of(FAR);
        if far && blueprint.guess_follows_data && !self.state.has_given_start {
            verdict = self.ask_guess(system, z, T::infinity()).unwrap_or(verdict);
        }
        if blueprint.is_least_squares() && !blueprint.linear {
            verdict = self.look_for_lost_root(system, z, verdict);
        }
        verdict
    }

    /// Replaces `z` by `last` or the anchor where one fits the sample better. After a spike that
    /// is the anchor, which keeps the tracker on its branch.
    fn choose_origin(
        &mut self,
        system: &mut System<T>,
        z: &mut [T],
        last: Option<&[T]>,
        mut least: T,
    ) -> T {
        let anchor = self.state.has_anchor.then_some(&*self.memory.anchor);
        for candidate in [last, anchor].into_iter().flatten() {
            let residual = self.solver.residual(system, candidate, self.memory.e);
            if residual < least || least.is_nan() {
                least = residual;
                z.copy_from_slice(candidate);
            }
        }
        self.solver.residual(system, z, self.memory.e)
    }

    /// Redundant equations can lose their root to a change of rank and leave a local minimum
    /// behind, which looks like any least-squares solution. The first guess may know better.
    fn look_for_lost_root(
        &mut self,
        system: &mut System<T>,
        z: &mut [T],
        verdict: Verdict<T>,
    ) -> Verdict<T> {
        let leftover = verdict.solved.leftover / self.gauge.largest(z);
        if leftover <= T::RANK_THRESHOLD * T::of(100.0) && self.is_solution(&verdict) {
            self.state.samples_off_root = Some(0);
            return verdict;
        }
        let Some(samples) = self.state.samples_off_root else { return verdict };
        self.state.samples_off_root = Some(samples.saturating_add(1));
        if samples >= SEARCH_INTERVAL && !samples.is_multiple_of(SEARCH_INTERVAL) {
            return verdict;
        }
        let limit = norm(self.memory.e) * T::of(1e-3);
        self.ask_guess(system, z, limit).map_or(verdict, |found| Verdict {
            solved: Solved { lost_rank: true, ..found.solved },
            ..found
        })
    }
}
