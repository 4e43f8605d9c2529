//! The solution of the latest sample, which is what a prediction is judged against.

use super::layout::Vectors;
use super::{Tracker, vectors};
use crate::model::{Model, Routine};
use crate::number::Real;
use crate::status::StepError;

impl<'a, T: Real, M: Model<Real = T>> Tracker<'a, M> {
    /// The report of the latest good sample's own solution. Unlike a prediction for no time ahead,
    /// it is not smoothed. The run is not affected.
    pub fn report_solution(mut self) -> Result<&'a [T], StepError> {
        if !self.state.course.started {
            return Err(StepError::NotStarted);
        }
        let now = self.now();
        self.with_parts(&[], |parts, system| {
            let Vectors { solution, carried_sample, aside, .. } = &mut parts.vectors;
            solution.copy_from_slice(parts.predictor.values().at(0));
            if !carried_sample.is_empty() {
                carried_sample.copy_from_slice(parts.carried.values().at(0));
            }
            if !aside.is_empty() {
                system.t = now;
                system.map(Routine::Report, solution, carried_sample, aside);
            }
        });
        let Vectors { aside, solution, .. } = vectors(self.memory, &self.model.blueprint());
        Ok(if aside.is_empty() { solution } else { aside })
    }
}
