//! What a caller may ask between steps. None of it affects the run.

use super::layout::{Layout, Parts, Vectors, predictor_offset};
use super::{Outlook, State, Tracker};
use crate::contract::{Blueprint, Model, Routine};
use crate::number::Real;
use crate::settings::Answer;
use crate::simd::Compact;
use crate::status::StepError;

impl<'a, T: Real, M: Model<Real = T>> Tracker<'a, M> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn vectors(self) -> Vectors<'a, T> {
        let blueprint = &self.model.blueprint();
        Vectors::carve(Layout::carve(self.memory, blueprint).vectors, blueprint)
    }

    /// The report of the latest answer. It may be padded.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn report(self) -> &'a [T] {
        let is_current = self.state.tuning.settings.answer == Answer::Current;
        match self.vectors() {
            vectors if !vectors.report.is_empty() => vectors.report,
            vectors if is_current => vectors.solution,
            vectors => vectors.prediction,
        }
    }

    /// The report for the time `ahead` seconds after the latest sample.
    pub fn report_ahead(self, ahead: f64) -> Result<(&'a [T], Outlook<T>), StepError> {
        if !ahead.is_finite() {
            return Err(StepError::TimeNotFinite);
        }
        let (t, ahead) = (self.state.now + ahead, T::of(ahead / self.state.tuning.settings.tau));
        self.state.shown_ahead = ahead;
        self.report_aside(t, |Parts { vectors, predictor, carried, .. }| {
            // Nothing is built on this prediction, so it cannot run away along a free direction.
            predictor.predict::<Compact>(ahead, vectors.spare);
            if ahead == T::one() {
                vectors.spare.copy_from_slice(vectors.prediction);
            }
            if !vectors.carried.is_empty() {
                carried.predict::<Compact>(ahead, vectors.carried_aside);
            }
        })
    }

    /// The report of the latest good sample's own solution. Unlike a prediction for no time ahead,
    /// it is not smoothed.
    pub fn report_solution(self) -> Result<&'a [T], StepError> {
        let t = self.state.now;
        let report = self.report_aside(t, |Parts { vectors, predictor, carried, .. }| {
            vectors.spare.copy_from_slice(predictor.newest());
            vectors.carried_aside.copy_from_slice(carried.newest());
        });
        Ok(report?.0)
    }

    /// The report for the time `t`, of the point and the carried inputs that `write` sets aside.
    fn report_aside(
        mut self,
        t: f64,
        write: impl FnOnce(&mut Parts<T>),
    ) -> Result<(&'a [T], Outlook<T>), StepError> {
        if !self.state.started {
            return Err(StepError::NotStarted);
        }
        let mut outlook = Outlook { t, ..self.state.outlook };
        self.lend(&[], |tracker| {
            let (mut parts, mut system) = tracker.open();
            write(&mut parts);
            let vectors = parts.vectors;
            if !vectors.report.is_empty() {
                system.t = t;
                system.map(Routine::Report, vectors.spare, vectors.carried_aside, vectors.draft);
                vectors.aside.copy_from_slice(vectors.report);
                outlook.accept_report(vectors.aside, vectors.draft);
            }
        });
        let Vectors { aside, spare, .. } = self.vectors();
        Ok((if aside.is_empty() { spare } else { aside }, outlook))
    }
}

impl<T: Real> State<T> {
    /// The time derivative of each entry of `z`, per second, at the time of the last report.
    pub fn rates<'a>(
        &self,
        memory: &'a [T],
        blueprint: &Blueprint,
    ) -> impl Fn(usize) -> T + use<'a, T> {
        let memory = &memory[predictor_offset(blueprint)..];
        let per_tau = self.modules.predictor.rates(memory, blueprint.columns, self.shown_ahead);
        let tau = T::of(self.tuning.settings.tau);
        move |index| per_tau(index) / tau
    }
}
