//! Handing samples over to the fast path, and taking them back.

use super::parts::Parts;
use crate::correct::FADE;
use crate::formula::Formula;
use crate::kernel::vector::norm;
use crate::model::System;
use crate::number::Real;
use crate::solve::Method;

/// The most samples between two careful steps, usually and where the error is far below the
/// tolerance.
const SHORT_CRUISE: u32 = 500;
const LONG_CRUISE: u32 = 2500;

/// The terms on which a tracker may cruise.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Permit<T> {
    /// For how many samples in all, and for how many more.
    pub granted: u32,
    pub samples: u32,
    /// The largest squared correction of the unknowns, and of the slacks and multipliers.
    pub limit: T,
    pub rest_limit: T,
    /// The most that a review may raise the first to.
    pub ceiling: T,

    /// The largest squared error in predicting the carried inputs.
    pub carried_limit: T,
}

impl<T: Real> Parts<'_, T> {
    /// The terms on which the next samples may take the fast path, if they may.
    pub fn cruise_terms(&mut self, system: &System<T>) -> Option<Permit<T>> {
        let blueprint = system.blueprint;
        let method = if blueprint.quick { Method::Quick } else { Method::Series };
        if self.tuning.formula != Formula::Auto
            || blueprint.has_exact_rates()
            || self.corrector.solver.state.method != Some(method)
        {
            return None;
        }
        let carries = !self.vectors.carried.is_empty();
        let carried_limit = if carries { self.carried.calm_limit()? } else { T::zero() };
        let calm = self.predictor.calm_limit()?;
        Some(self.terms(calm, carried_limit)).filter(|permit| permit.limit.is_normal())
    }

    /// The permit for a flow whose squared corrections should stay below `calm`.
    fn terms(&self, calm: T, carried_limit: T) -> Permit<T> {
        let (gauge, z) = (&self.corrector.gauge, &*self.vectors.prediction);
        let size = gauge.sizes(z).fold(T::infinity(), T::min);
        // The limit must stay within the tolerance while the sizes fade, unseen.
        let allowed = |samples: u32| {
            let share = self.corrector.tolerance * T::of(FADE).powi(samples as i32);
            (size * share.min(T::SMALL_STEP * T::of(4.0))).square()
        };
        let samples = if calm <= allowed(LONG_CRUISE) { LONG_CRUISE } else { SHORT_CRUISE };
        let (ceiling, rest) = (allowed(samples), norm(z).max(gauge.largest(z)) * T::SMALL_STEP);
        let limit = calm.min(ceiling);
        Permit { granted: samples, samples, limit, rest_limit: rest * rest, ceiling, carried_limit }
    }

    /// Grants the permit again. Striding needs no careful step to show that the flow is still
    /// smooth, as it would not keep within its budget otherwise.
    pub fn renew_permit(&mut self) {
        *self.permit = self.terms(self.permit.limit, self.permit.carried_limit);
    }

    /// Catches up on what cruising does not keep up to date.
    pub fn count_samples(&mut self) {
        let samples = self.permit.granted - self.permit.samples;
        self.permit.granted = self.permit.samples;
        self.corrector.note_progress(self.vectors.prediction, samples);
        self.corrector.gauge.follow(self.vectors.prediction, samples);
    }

    /// Withdraws any permit.
    pub fn end_cruise(&mut self) {
        if self.strider.state.is_striding() {
            self.stop_striding();
        }
        if self.permit.limit > T::zero() {
            self.count_samples();
            (*self.permit, self.review.limit) = (Permit::default(), T::zero());
        }
    }
}
