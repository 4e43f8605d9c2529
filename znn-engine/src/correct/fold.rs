//! A sample that falls on a double root, where two branches cross.
//!
//! Newton's step there divides the residual's rounding by almost nothing, and moves a good
//! prediction away by the square root of the precision, or more.

use super::newton::SAFE_STEP;
use super::{Corrector, Verdict};
use crate::contract::System;
use crate::linear::{STEP_TOLERANCE, Solved};
use crate::number::Real;

/// A residual within this many roundings of the unknowns has nothing more to tell.
const ROUNDINGS: f64 = 16.0;

/// How many times smaller a residual must be for the difference not to be chance.
const MARGIN: f64 = 4.0;

impl<T: Real> Corrector<'_, T> {
    /// Takes a slightly damped step in place of the latest Newton step, if that one is in doubt and
    /// this one leaves only rounding. Otherwise the Newton step stands.
    pub(super) fn settle_on_fold(
        &mut self,
        system: &mut System<T>,
        z: &mut [T],
        solved: Solved<T>,
    ) -> Option<Verdict<T>> {
        let damping = T::EPSILON.sqrt();
        if !self.solver.suspects_fold(system.blueprint) || solved.lost_rank {
            return None;
        }
        let newton_size = self.step_size(z);
        if newton_size > T::of(SAFE_STEP) || !self.state.spend() {
            return None;
        }

        self.try_step(system, z, T::one());
        self.find_damped_step(system, z, (damping, false));
        let after_newton = self.solver.weighted_norm(self.memory.trial_e);
        self.try_step(system, z, T::one());
        let after = self.solver.weighted_norm(self.memory.trial_e);
        let rounding = T::of(ROUNDINGS) * T::EPSILON * self.largest(z);
        // A step whose square is below the rounding leaves no trace in the residual.
        if after <= rounding && (newton_size < damping || after * T::of(MARGIN) < after_newton) {
            let size = self.step_size(z);
            self.accept(z);
            return Some(self.verdict(system, size, solved));
        }
        self.solver.residual(system, z, self.memory.e);
        self.newton_step(system, z, T::of(STEP_TOLERANCE));
        None
    }
}
