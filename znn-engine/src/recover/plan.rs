//! What a search makes of an attempt, and what it tries next.

use super::Recovery;
use super::attempt::{Attempt, Search};
use crate::contract::System;
use crate::correct::Verdict;
use crate::number::Real;
use crate::simd::Compact;

/// How many points around the guess are tried on the first sample. Later searches try one.
const FIRST_MULTISTARTS: i32 = 6;

/// The most samples between two searches that fail.
const LONGEST_REST: u32 = 16;

/// A solution this far from where its iterations began, relatively, may be on another branch.
const FAR: f64 = 0.3;

/// How many samples pass between two searches for a root that has gone missing.
const SEARCH_INTERVAL: u32 = 8;

/// The verdict of a search that has ended, or else its next attempt.
type Next<T> = Result<Verdict<T>, Attempt>;

impl<T: Real> Recovery<'_, T> {
    /// Whether it is too soon after a search that failed for another.
    pub(super) fn is_resting(&self) -> bool {
        self.state.failures > 0
            && self.state.next_search.wrapping_sub(self.state.samples).wrapping_sub(1)
                < LONGEST_REST
    }

    /// Takes the result of an attempt, which has left its point in `z`.
    pub(super) fn conclude(
        &mut self,
        system: &mut System<T>,
        (z, last): (&mut [T], Option<&[T]>),
        search: &mut Search<T>,
        mut verdict: Verdict<T>,
    ) -> Next<T> {
        // An attempt that the budget cut short while it converged is as good as found.
        let found = !verdict.solved.saddle && (verdict.converged || verdict.is_converging);
        match search.attempt {
            Attempt::Nearest | Attempt::Restore if found => {}
            Attempt::Nearest => {
                let is_final = system.blueprint.linear || self.is_resting();
                if is_final && verdict.uncertainty.is_finite() {
                    return Ok(verdict);
                } else if let Some(last) = last.filter(|_| verdict.solved.saddle) {
                    // A saddle fits as well as a minimum does, so it may have been chosen as the origin.
                    self.memory.origin.copy_from_slice(last);
                }
                return Err(Attempt::Origin);
            }
            Attempt::Restore => {
                self.state.failures +=
                    u32::from(verdict.uncertainty.is_finite() && self.state.failures < 4);
                self.state.next_search = self.state.samples.wrapping_add(1 << self.state.failures);
                return Ok(verdict);
            }
            Attempt::Origin | Attempt::Guess | Attempt::Multistart(_) | Attempt::Nudge => {
                if !found || (search.is_first && !self.is_root(system, z, &verdict)) {
                    return Err(self.rank_start(system, z, search, verdict));
                }
                // A minimum that has turned into a saddle still fits, but is no place to return to.
                self.state.has_path &= !search.best.is_some_and(|best| best.solved.saddle);
            }
            Attempt::Resolve => {
                search.resolved = found;
                return Ok(search.best.unwrap_or(verdict));
            }
            check => {
                if !found || !self.beats_best(system, z, check) {
                    return Err(Attempt::Restore);
                }
                verdict.solved.lost_rank |= check == Attempt::LostRoot;
            }
        }
        self.state.failures = 0;
        match self.next_check(system, z, search, &verdict) {
            Some(check) => {
                self.keep(z, search, verdict);
                Err(check)
            }
            None => Ok(verdict),
        }
    }

    fn keep(&mut self, z: &[T], search: &mut Search<T>, verdict: Verdict<T>) {
        self.memory.best.copy_from_slice(z);
        search.best = Some(verdict);
    }

    fn residual_at_best(&mut self, system: &mut System<T>) -> T {
        self.corrector.solver.residual(system, self.memory.best, self.corrector.memory.e)
    }

    /// Keeps the result of a start that has not ended the search, if it is the best, and returns the
    /// next start.
    fn rank_start(
        &mut self,
        system: &mut System<T>,
        z: &[T],
        search: &mut Search<T>,
        verdict: Verdict<T>,
    ) -> Attempt {
        // A later start must be clearly better, so that a hopeless case does not wander and the guess
        // keeps its say among local minima.
        let is_better = search.best.is_none_or(|best| {
            let share = match [best, verdict].map(|verdict| verdict.is_solution()) {
                [true, true] if search.attempt == Attempt::Nudge || best.solved.lost_rank => {
                    T::one() - T::SMALL_STEP
                }
                [true, _] => T::zero(),
                [false, true] => T::infinity(),
                [false, false] if verdict.solved.lost_rank && !best.solved.lost_rank => T::zero(),
                [false, false] => T::of(0.5),
            };
            let least = self.residual_at_best(system);
            least.is_nan() || self.residual(system, z) < least * share
        });
        if is_better {
            self.keep(z, search, verdict);
        }
        let round = match search.attempt {
            Attempt::Origin => return Attempt::Guess,
            Attempt::Guess if search.best.is_some_and(|best| best.is_solution()) => {
                return Attempt::Nudge;
            }
            Attempt::Guess => 0,
            Attempt::Multistart(round) => round + 1,
            _ => 1,
        };
        if round < if search.is_first { FIRST_MULTISTARTS } else { 1 } {
            Attempt::Multistart(round)
        } else {
            Attempt::Restore
        }
    }

    /// The next attempt that might better the solution `z`.
    fn next_check(
        &mut self,
        system: &mut System<T>,
        z: &[T],
        search: &mut Search<T>,
        verdict: &Verdict<T>,
    ) -> Option<Attempt> {
        let (blueprint, is_later) = (system.blueprint, !search.is_first);
        loop {
            search.checks += 1;
            match search.checks {
                1 if is_later && !blueprint.linear && self.travel(z) > T::of(FAR) => {
                    if !self.state.has_path
                        || (blueprint.guess_follows_data && !self.state.has_given_start)
                    {
                        return Some(Attempt::BranchOfGuess);
                    } else if self.state.broke_at.is_some() {
                        return Some(Attempt::BranchOfPath);
                    }
                }
                2 if self.seeks_lost_root(system, z, verdict) => return Some(Attempt::LostRoot),
                3 if is_later && self.has_fallen(z) => return Some(Attempt::Resolve),
                3.. => return None,
                _ => {}
            }
        }
    }

    fn travel(&mut self, z: &[T]) -> T {
        self.corrector.distance::<Compact>(z, self.memory.origin)
    }

    fn has_fallen(&mut self, z: &[T]) -> bool {
        self.corrector.largest(z);
        self.corrector.weights.has_fallen()
    }

    /// Whether the solution `z` that a `check` has found is to replace the best.
    fn beats_best(&mut self, system: &mut System<T>, z: &mut [T], check: Attempt) -> bool {
        if check == Attempt::BranchOfPath {
            let travelled =
                self.corrector.distance::<Compact>(self.memory.best, self.memory.origin);
            return self.corrector.distance::<Compact>(z, self.memory.before_break) < travelled;
        }
        let wins = check == Attempt::BranchOfGuess
            || self.residual(system, z) <= self.residual_at_best(system) * T::of(1e-3);
        if wins {
            self.keep_signs(system, z);
        }
        wins
    }

    /// Redundant equations can lose their root to a change of rank and leave a local minimum
    /// behind, which looks like any least-squares solution. The first guess may know better. This
    /// tells whether to ask it.
    pub fn seeks_lost_root(&mut self, system: &System<T>, z: &[T], verdict: &Verdict<T>) -> bool {
        if !system.blueprint.is_least_squares() || system.blueprint.linear {
            return false;
        }
        if verdict.solved.leftover <= T::RANK_THRESHOLD * T::of(100.0) * self.corrector.largest(z) {
            self.state.root_at = Some(self.state.samples);
        }
        let since = self.state.root_at.map_or(0, |sample| self.state.samples.wrapping_sub(sample));
        since > 0 && (since <= SEARCH_INTERVAL || since.is_multiple_of(SEARCH_INTERVAL))
    }
}
