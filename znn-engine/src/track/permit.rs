//! Handing samples over to the fast path, and taking them back.

use super::cruise::Permit;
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

impl<T: Real> Parts<'_, T> {
    /// The terms on which the next samples may take the fast path, if they may.
    pub fn cruise_terms(&mut self, system: &System<T>) -> Option<Permit<T>> {
        let blueprint = system.blueprint;
        let method = if blueprint.quick { Method::Quick } else { Method::Series };
        if self.tuning.formula != Formula::Auto
            || self.corrector.solver.state.method != Some(method)
        {
            return None;
        }
        let (gauge, z) = (&self.corrector.gauge, &*self.vectors.prediction);
        let (size, calm) =
            (gauge.sizes(z).fold(T::infinity(), T::min), self.predictor.calm_limit()?);
        // The limit must stay within the tolerance while the sizes fade, unseen.
        let allowed = |samples: u32| {
            let share = self.corrector.tolerance * T::of(FADE).powi(samples as i32);
            (size * share.min(T::SMALL_STEP * T::of(4.0))).square()
        };
        let samples = if calm <= allowed(LONG_CRUISE) { LONG_CRUISE } else { SHORT_CRUISE };
        let rest = norm(z).max(gauge.largest(z)) * T::SMALL_STEP;
        let carries = !self.vectors.carried.is_empty();
        Some(Permit {
            granted: samples,
            samples,
            limit: Some(calm.min(allowed(samples))).filter(|limit| limit.is_normal())?,
            rest_limit: rest * rest,
            carried_limit: if carries { self.carried.calm_limit()? } else { T::zero() },
        })
    }

    /// Withdraws any permit, and catches up on what cruising does not keep up to date.
    pub fn end_cruise(&mut self) {
        if self.permit.limit > T::zero() {
            let (values, corrector) = (self.predictor.values(), &mut self.corrector);
            let samples = self.permit.granted - self.permit.samples;
            corrector.note_progress(values.at(0), samples);
            corrector.gauge.follow(values.at(0), samples);
            *self.permit = Permit::default();
        }
    }
}
