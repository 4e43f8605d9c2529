//! Turning a prediction into the solution of the latest sample.
//!
//! The distance between the two is the tracker's error, measured and not guessed, and the
//! corrected values are what the next prediction is made from.

mod descent;
mod fold;
mod gauge;
mod newton;
mod origin;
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
        /// The last regular solution that continued the path.
        anchor: blueprint.columns,
        /// The anchor as it was before the path broke.
        haven: only_if(!blueprint.linear, blueprint.columns),
        given_start: blueprint.primal,
        descent: Descent::len(blueprint),
    }
}

/// What the corrector remembers between samples.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct CorrectorState {
    /// Whether `given_start` replaces the model's first guess.
    pub has_given_start: bool,
    /// Whether a path has been followed, so that the anchor is more than one sample's solution.
    anchored: bool,
    /// Whether the last sample was singular or had no solution.
    adrift: bool,
    /// For how many samples the path has been unbroken, if it ever broke.
    unbroken: Option<u32>,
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
    /// `last` is the previous solution, which may be nearer if the prediction is `in_doubt`.
    pub fn correct(
        &mut self,
        system: &mut System<T>,
        z: &mut [T],
        last: &[T],
        in_doubt: bool,
    ) -> Verdict<T> {
        let blueprint = system.blueprint;
        let mut residual = norm(self.memory.e);
        if in_doubt || residual.is_nan() || self.state.adrift || !self.state.anchored {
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
            if verdict.solved.saddle {
                // A saddle fits as well as a minimum does, so it may have been chosen as the origin.
                self.memory.origin.copy_from_slice(last);
            }
            z.copy_from_slice(self.memory.origin);
            verdict = self.search(system, z, false);
        }
        zip(self.memory.trial, z, self.memory.origin, |end, start| end - start);
        let travelled = self.gauge.relative(self.memory.trial, z);
        if travelled > T::of(FAR) && !blueprint.linear {
            verdict = self.check_branch(system, z, travelled).unwrap_or(verdict);
        }
        if blueprint.is_least_squares() && !blueprint.linear {
            verdict = self.look_for_lost_root(system, z, verdict);
        }
        verdict
    }

    /// Where the solution `z` has fallen far below its past, iterates on until it has digits of its
    /// own. Tells whether it has, which a root at zero never does.
    pub fn resolve(&mut self, system: &mut System<T>, z: &mut [T]) -> bool {
        if !self.gauge.has_fallen(z) {
            return true;
        }
        self.gauge.forgetful = true;
        self.solver.residual(system, z, self.memory.e);
        let verdict = self.iterate(system, z, CORRECTION_BUDGET);
        self.gauge.forgetful = false;
        self.is_solution(&verdict)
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
