//! Finding a solution with no good prediction to start from: start-up and recovery.
//!
//! A search is a sequence of attempts, each a run of iterations from one point. It stops where the
//! budget ends, and goes on at the next sample.

mod attempt;
mod descent;
mod origin;
mod plan;
#[cfg(test)]
mod tests;

use attempt::{Attempt, Search};
use descent::DescentMemory;

use crate::contract::{Blueprint, Routine, System};
use crate::correct::{Correction, Corrector, Verdict};
use crate::kernel::vector::{all_finite, root_of};
use crate::memory::{only_if, regions};
use crate::monitor::FAR_MISS;
use crate::number::Real;
use crate::simd::Compact;

/// A path that lasts this many samples is no longer taken for part of a fault.
const ESTABLISHED: u32 = 64;

/// A search is given up when the last accepted point fits this many times better than it did.
const RETURNED: f64 = 10.0;

regions! {
    pub(crate) struct RecoveryMemory(blueprint: &Blueprint) {
        /// The iterate of a search that is to go on, and the best of its results.
        point: blueprint.columns,
        best: blueprint.columns,
        /// Where the search began.
        origin: blueprint.columns,
        /// The last regular solution that continued the path, and what that was before the path broke.
        accepted: blueprint.columns,
        before_break: only_if(!blueprint.linear, blueprint.columns),
        given_start: blueprint.primal,
        descent: DescentMemory::len(blueprint),
    }
}

/// What is remembered of the path, and of a search.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct RecoveryState<T> {
    /// Whether the last sample was regular, and near its prediction.
    on_path: bool,
    /// Whether it was singular or had no solution.
    adrift: bool,
    /// Whether a path has been followed, so that the accepted point is more than one sample's solution.
    has_path: bool,
    /// How many samples there have been, and how many there were when the path last broke.
    samples: u32,
    broke_at: Option<u32>,
    /// Whether `given_start` replaces the model's first guess.
    has_given_start: bool,
    /// How many starting points have been drawn.
    draws: u32,
    /// How many searches running have failed, and the first sample on which another may begin.
    failures: u32,
    next_search: u32,
    /// For least squares that once had no residual: the last sample known to have none.
    root_at: Option<u32>,
    search: Option<Search<T>>,
}

impl<T: Real> RecoveryState<T> {
    /// Counts a sample, and tells whether its prediction is worth a plain correction.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn admit(&mut self) -> bool {
        self.samples = self.samples.wrapping_add(1);
        self.on_path
    }
}

/// Searches for solutions.
pub(crate) struct Recovery<'a, T> {
    pub state: &'a mut RecoveryState<T>,
    pub memory: RecoveryMemory<'a, T>,
    pub corrector: Corrector<'a, T>,
}

impl<T: Real> Recovery<'_, T> {
    /// Takes the `unknowns`, which are not yet packed, as the first guess.
    pub fn adopt(&mut self, system: &mut System<T>, unknowns: &[T]) {
        system.map(Routine::Adopt, &[], unknowns, self.memory.given_start);
        self.state.has_given_start = true;
    }

    /// Writes the sample's solution to `z`, or the best point so far. `last` is the last sample's, if
    /// there was one. It gives `None` if the equations have no finite value.
    pub fn solve(
        &mut self,
        system: &mut System<T>,
        z: &mut [T],
        (prediction, last): (&[T], Option<&[T]>),
    ) -> Option<Correction<T>> {
        if let Some(last) = last.filter(|_| self.state.on_path) {
            self.memory.accepted.copy_from_slice(last);
            self.state.has_path = true;
        }
        let first_residual = self.residual(system, prediction);
        let fit = if self.state.has_path { self.residual_at_accepted(system) } else { T::nan() };
        let returned = |search: Search<T>| fit * T::of(RETURNED) < search.accepted_fit;
        let mut search = match self.state.search.take() {
            Some(search) if !returned(search) => {
                z.copy_from_slice(self.memory.point);
                search
            }
            _ => {
                z.copy_from_slice(prediction);
                self.begin_search(system, z, last, fit)
            }
        };
        let verdict = self.pursue(system, z, last, &mut search);
        if verdict.is_none() {
            self.memory.point.copy_from_slice(z);
            if search.best.is_some() {
                z.copy_from_slice(self.memory.best);
            }
            self.state.search = Some(search);
        }
        let e = &mut *self.corrector.memory.e;
        // This leaves the solver as it is, which knows the free directions.
        let residual = root_of(system.evaluate(Routine::Residual, z, e), e);
        if residual.is_nan() || !all_finite(z) {
            return None;
        }
        let verdict = verdict.unwrap_or(Verdict::failed());
        let miss = self.corrector.distance::<Compact>(z, prediction);
        self.note(z, verdict.is_regular(), last.is_some() && miss <= T::of(FAR_MISS));
        Some(Correction {
            verdict,
            miss,
            residuals: [first_residual, residual],
            resolved: search.resolved,
        })
    }

    /// Runs attempts until the search has its verdict, or the budget ends.
    fn pursue(
        &mut self,
        system: &mut System<T>,
        z: &mut [T],
        last: Option<&[T]>,
        search: &mut Search<T>,
    ) -> Option<Verdict<T>> {
        loop {
            let verdict = self.run(system, z, search)?;
            match self.conclude(system, (z, last), search, verdict) {
                Ok(verdict) => return Some(verdict),
                Err(attempt) => self.begin(system, z, search, attempt),
            }
        }
    }

    fn begin_search(
        &mut self,
        system: &mut System<T>,
        z: &mut [T],
        last: Option<&[T]>,
        accepted_fit: T,
    ) -> Search<T> {
        let has_local_minima = system.blueprint.is_least_squares() && !system.blueprint.linear;
        let attempt = match last {
            Some(_) => Attempt::Nearest,
            None if has_local_minima => Attempt::Origin,
            None => Attempt::Guess,
        };
        if let Some(last) = last {
            self.choose_origin(system, z, last);
        }
        self.memory.origin.copy_from_slice(z);
        let mut search = Search::new(last.is_none(), accepted_fit);
        self.begin(system, z, &mut search, attempt);
        search
    }

    /// Takes note of a sample's solution `z`, which may be `near` to its prediction.
    fn note(&mut self, z: &[T], regular: bool, near: bool) {
        let state = &mut *self.state;
        if !near && state.has_path && !self.memory.before_break.is_empty() {
            if state.broke_at.is_none_or(|sample| state.samples.wrapping_sub(sample) >= ESTABLISHED)
            {
                self.memory.before_break.copy_from_slice(self.memory.accepted);
            }
            state.broke_at = Some(state.samples);
        }
        if regular && !state.has_path {
            self.memory.accepted.copy_from_slice(z);
        }
        (state.on_path, state.adrift) = (regular && near, !regular);
    }

    fn residual(&mut self, system: &mut System<T>, z: &[T]) -> T {
        self.corrector.solver.residual(system, z, self.corrector.memory.e)
    }

    fn residual_at_accepted(&mut self, system: &mut System<T>) -> T {
        self.corrector.solver.residual(system, self.memory.accepted, self.corrector.memory.e)
    }
}
