//! Where to correct from after a fault. That decides which branch the tracker comes back on.

use super::{CORRECTION_BUDGET, Corrector, Verdict};
use crate::kernel::vector::norm;
use crate::kernel::zip;
use crate::model::System;
use crate::number::Real;

/// A point that came out of a singular system, or one with no solution, has lost its branch. It
/// must fit this many times better than one that has not.
const HANDICAP: f64 = 10.0;

/// A guess that is smaller by this factor, and fits better by it too, shows that the other points
/// are left over from a sample of another scale.
const OTHER_SCALE: f64 = 1e-4;

/// A path that lasts this many samples is no longer taken for part of a fault.
const ESTABLISHED: u32 = 64;

impl<T: Real> Corrector<'_, T> {
    /// Replaces `z`, whose residual is `residual`, by the `last` solution, the anchor or the first
    /// guess, where one fits the sample better. After a spike that is the anchor.
    pub(super) fn choose_origin(
        &mut self,
        system: &mut System<T>,
        z: &mut [T],
        last: &[T],
        residual: T,
    ) -> T {
        // Factors from a sample of another scale can hide one unknown's error behind another's.
        self.solver.state.wear.usable = false;
        let mut least = residual.min(T::infinity());
        self.offer(system, z, &mut least, Some(last));
        if self.state.adrift {
            least *= T::of(HANDICAP);
        }
        if self.state.anchored {
            self.offer(system, z, &mut least, None);
        }

        self.memory.origin.copy_from_slice(z);
        self.guess(system, z);
        let (residual, n) =
            (self.solver.residual(system, z, self.memory.e), system.blueprint.primal);
        let other_scale = residual < least * T::of(OTHER_SCALE)
            && norm(&z[..n]) < norm(&self.memory.origin[..n]) * T::of(OTHER_SCALE);
        let guess_wins = other_scale || (residual < least && !self.state.anchored);
        z.copy_from_slice(self.memory.origin);
        // Where there are many solutions, a guess of zero may be one, and then fits best of all.
        if guess_wins && !(self.state.anchored && self.is_near_solution(system, z)) {
            self.guess(system, z);
            if system.blueprint.guess_follows_data {
                self.keep_signs(system, z);
            }
        }
        self.solver.residual(system, z, self.memory.e)
    }

    fn is_near_solution(&mut self, system: &mut System<T>, z: &[T]) -> bool {
        self.solver.residual(system, z, self.memory.e);
        let solved = self.newton_step(system, z);
        !solved.lost_rank && self.is_solution(&self.verdict(system, z, solved))
    }

    /// Moves `z` to `point`, or else to the anchor, if the residual there is below `least`.
    fn offer(&mut self, system: &mut System<T>, z: &mut [T], least: &mut T, point: Option<&[T]>) {
        let point = point.unwrap_or(self.memory.anchor);
        let residual = self.solver.residual(system, point, self.memory.e);
        if residual < *least {
            *least = residual;
            z.copy_from_slice(point);
        }
    }

    /// The solution `z` has `travelled` far, perhaps to another branch. This replaces it by the
    /// solution from the first guess, if that knows the branch, or by one that is nearer to where
    /// the path broke.
    pub(super) fn check_branch(
        &mut self,
        system: &mut System<T>,
        z: &mut [T],
        travelled: T,
    ) -> Option<Verdict<T>> {
        let guess_knows = system.blueprint.guess_follows_data && !self.state.has_given_start;
        if guess_knows || !self.state.anchored {
            return self.ask_guess(system, z, T::infinity());
        }
        self.state.unbroken?;
        self.memory.best.copy_from_slice(z);
        z.copy_from_slice(self.memory.haven);
        self.solver.residual(system, z, self.memory.e);
        let verdict = self.iterate(system, z, CORRECTION_BUDGET);
        zip(self.memory.trial, z, self.memory.haven, |end, start| end - start);
        if self.is_solution(&verdict) && self.gauge.relative(self.memory.trial, z) < travelled {
            return Some(verdict);
        }
        z.copy_from_slice(self.memory.best);
        self.solver.residual(system, z, self.memory.e);
        self.newton_step(system, z);
        None
    }

    /// Takes note that the path has broken off.
    pub fn note_break(&mut self) {
        if self.state.anchored && !self.memory.haven.is_empty() {
            if self.state.unbroken.is_none_or(|samples| samples >= ESTABLISHED) {
                self.memory.haven.copy_from_slice(self.memory.anchor);
            }
            self.state.unbroken = Some(0);
        }
    }

    /// Takes note that the path has gone on to `z`, in `samples` steps.
    pub fn note_progress(&mut self, z: &[T], samples: u32) {
        self.memory.anchor.copy_from_slice(z);
        self.state.anchored = true;
        self.state.unbroken = self.state.unbroken.map(|past| past.saturating_add(samples));
    }

    /// Takes note of a sample's solution. One that `continues` the path becomes the anchor.
    pub fn note_solution(&mut self, z: &[T], verdict: &Verdict<T>, continues: bool) {
        let regular = self.is_solution(verdict) && !verdict.solved.lost_rank;
        if regular && continues {
            self.note_progress(z, 1);
        } else if regular && !self.state.anchored {
            self.memory.anchor.copy_from_slice(z);
        }
        self.state.adrift = !regular;
    }
}
