//! Handing samples over to the fast path, and taking them back.

use super::cruise::Permit;
use super::parts::Parts;
use crate::correct::FADE;
use crate::formula::Formula;
use crate::kernel::vector::norm;
use crate::model::System;
use crate::number::Real;
use crate::solve::Method;

/// The most samples between two careful steps.
const CRUISE_SAMPLES: u32 = 500;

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
        let allowed = self.corrector.tolerance * T::of(FADE).powi(CRUISE_SAMPLES as i32);
        let limit =
            gauge.sizes(z).fold(T::infinity(), T::min) * allowed.min(T::SMALL_STEP * T::of(4.0));
        let rest = norm(z).max(gauge.largest(z)) * T::SMALL_STEP;
        let carries = !self.vectors.carried.is_empty();
        Some(Permit {
            samples: CRUISE_SAMPLES,
            limit: Some(self.predictor.calm_limit()?.min(limit * limit))
                .filter(|limit| limit.is_normal())?,
            rest_limit: rest * rest,
            carried_limit: if carries { self.carried.calm_limit()? } else { T::zero() },
        })
    }

    /// Withdraws any permit, and catches up on what cruising does not keep up to date.
    pub fn end_cruise(&mut self) {
        if self.permit.limit > T::zero() {
            let (values, corrector) = (self.predictor.values(), &mut self.corrector);
            let samples = CRUISE_SAMPLES - self.permit.samples;
            corrector.note_progress(values.at(0), samples);
            corrector.gauge.follow(values.at(0), samples);
            *self.permit = Permit::default();
        }
    }
}
