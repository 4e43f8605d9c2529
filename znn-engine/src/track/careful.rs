//! The step that can deal with anything: start-up, noise, uneven stamps, faults, fixed formulas.
//!
//! It is compiled once for all models, and reaches them through [`System`].

use super::parts::Parts;
use super::{Stamp, gather_carried};
use crate::correct::Verdict;
use crate::formula::Formula;
use crate::kernel::vector::{add_scaled, all_finite};
use crate::model::System;
use crate::number::Real;
use crate::predict::{DROPOUT, Turn};
use crate::status::{Status, StepError};

/// A prediction is in doubt after a relative error above this, or when its residual is this many
/// times the last.
const DOUBTFUL_ERROR: f64 = 0.01;
const DOUBTFUL_RISE: f64 = 100.0;

impl<T: Real> Parts<'_, T> {
    pub fn step(&mut self, system: &mut System<T>, stamp: Stamp) -> Result<(), StepError> {
        let tau = self.tuning.settings.tau;
        let gap = self.clock.admit(stamp, tau)?;
        self.end_cruise();
        system.t = self.clock.time(0.0, tau);
        // A new timeline has no known distance from the old, so the last solution is its start.
        self.course.elapsed = gap.map_or(f64::INFINITY, |gap| self.course.elapsed + gap);
        let mut inputs = system.blueprint.inputs.iter().zip(system.inputs);
        let taken = match inputs.find(|(_, values)| !all_finite(values)) {
            Some((input, _)) => Err(StepError::NotFinite { input: input.name }),
            None => self.take_sample(system),
        };
        self.outlook.t = self.clock.time(1.0, tau);
        if taken.is_err() {
            self.outlook.status = Status::Gap;
            if self.course.started {
                self.predict_for(system, self.course.elapsed + 1.0);
            }
        }
        self.publish(system);
        taken
    }

    fn take_sample(&mut self, system: &mut System<T>) -> Result<(), StepError> {
        if !self.course.started {
            self.corrector.guess(system, self.vectors.prediction);
        } else if self.course.elapsed != 1.0 {
            self.predict_for(system, self.course.elapsed);
        }
        let Self { corrector, vectors, .. } = self;
        let residual = corrector.solver.residual(system, vectors.prediction, corrector.memory.e);
        let has_rates = self.estimate_input_rates(system);
        let fixed = self.prepare_fixed(system, residual, has_rates);

        let verdict = self.find_solution(system, residual);
        if !all_finite(self.vectors.solution) || !all_finite(self.corrector.memory.e) {
            self.fixed.forget();
            return Err(StepError::Undefined);
        }
        gather_carried(system.blueprint, system.inputs, self.vectors.carried_sample);
        let finding = self.assess(system, verdict, residual);
        let turn = self.remember(system, has_rates && finding.regular);
        self.keep_bearings(&finding, turn);

        let fixed = self.advance_fixed(fixed, turn);
        self.foresee(system, 1.0);
        if fixed.is_none() || !all_finite(self.vectors.prediction) {
            self.vectors.prediction.copy_from_slice(self.vectors.solution);
        }
        self.outlook.scheme = fixed.unwrap_or(self.predictor.state.scheme());
        (self.course.started, self.course.elapsed) = (true, 0.0);
        if self.outlook.status == Status::Tracking && self.course.euler.take().is_none() {
            *self.permit = self.cruise_terms(system).unwrap_or_default();
        }
        Ok(())
    }

    /// Replaces the prediction by one for `horizon` after the last good sample.
    fn predict_for(&mut self, system: &mut System<T>, horizon: f64) {
        self.foresee(system, horizon);
        self.vectors.prediction.copy_from_slice(self.vectors.solution);
    }

    /// Writes the solution of this sample to `solution`, given the prediction's `residual`.
    fn find_solution(&mut self, system: &mut System<T>, residual: T) -> Verdict<T> {
        let Self { corrector, vectors, course, outlook, .. } = self;
        vectors.solution.copy_from_slice(vectors.prediction);
        if course.euler.is_some() {
            // The paper's start-up does not iterate, so one step must do as the estimate.
            let solved = corrector.newton_step(system, vectors.prediction);
            add_scaled(vectors.solution, T::one(), corrector.memory.step);
            return corrector.verdict(system, vectors.solution, solved);
        }
        if !course.started {
            return corrector.search(system, vectors.solution, true);
        }
        let in_doubt = outlook.error > T::of(DOUBTFUL_ERROR)
            || residual > outlook.residual * T::of(DOUBTFUL_RISE)
            || course.elapsed > DROPOUT * self.predictor.state.pace;
        corrector.correct(system, vectors.solution, self.predictor.values().at(0), in_doubt)
    }

    /// Adds the solution and the carried inputs to their histories.
    fn remember(&mut self, system: &mut System<T>, has_rates: bool) -> Turn {
        let Self { corrector, vectors, .. } = self;
        let gap = self.course.elapsed;
        let with_rate = has_rates
            && self.course.euler.is_none()
            && !matches!(self.tuning.formula, Formula::LookAhead(_));
        if with_rate {
            corrector.solver.residual(system, vectors.solution, corrector.memory.e);
            let (rates, tau) = (&*self.fixed.memory.input_rates, T::of(self.tuning.settings.tau));
            corrector.rate(system, [vectors.solution, rates], tau, vectors.spare);
        }
        if !vectors.carried.is_empty() {
            self.carried.observe([vectors.carried_sample, &[]], None, gap);
        }
        self.predictor.prefers_rates = corrector.solver.has_free_directions(system.blueprint);
        let predicted = if self.course.started { &*vectors.prediction } else { &*vectors.solution };
        let rate = with_rate.then_some(&*vectors.spare);
        self.predictor.observe([vectors.solution, predicted], rate, gap)
    }
}
