//! The step that can deal with anything: start-up, noise, uneven stamps, faults, fixed formulas.
//!
//! It is compiled once for all models, and reaches them through [`System`].

use super::cruise::Permit;
use super::parts::Parts;
use super::{Stamp, gather_carried};
use crate::correct::{FADE, Verdict};
use crate::formula::Formula;
use crate::kernel::vector::{add_scaled, all_finite, norm};
use crate::kernel::zip;
use crate::model::System;
use crate::number::Real;
use crate::predict::Scheme;
use crate::settings::Start;
use crate::solve::Method;
use crate::status::{Status, StepError};

/// The most samples between two careful steps.
pub(super) const CRUISE_SAMPLES: u32 = 500;

/// An Euler start-up gives way to Newton's method once its residual has not halved in this many
/// time constants, as happens where its path meets a singular system.
const EULER_PATIENCE: f64 = 4.0;

/// The progress of the paper's start-up.
#[derive(Clone, Copy, Debug)]
pub(super) struct EulerStart<T> {
    least_residual: T,
    samples_since: u32,
}

impl<T: Real> Parts<'_, T> {
    pub fn step(&mut self, system: &mut System<T>, stamp: Stamp) -> Result<(), StepError> {
        let tau = self.tuning.settings.tau;
        let gap = self.clock.admit(stamp, tau)?;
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
                self.foresee(system, self.course.elapsed + 1.0);
                self.vectors.prediction.copy_from_slice(self.vectors.solution);
            }
        }
        self.publish(system);
        taken
    }

    fn take_sample(&mut self, system: &mut System<T>) -> Result<(), StepError> {
        let (blueprint, formula, gap) =
            (system.blueprint, self.tuning.formula, self.course.elapsed);
        let first = !self.course.started;
        if first {
            self.corrector.guess(system, self.vectors.prediction);
            let euler = EulerStart { least_residual: T::infinity(), samples_since: 0 };
            self.course.euler = (self.tuning.settings.start == Start::Euler).then_some(euler);
        } else if gap != 1.0 {
            self.foresee(system, gap);
            self.vectors.prediction.copy_from_slice(self.vectors.solution);
        }
        if first || gap != 1.0 {
            *self.fixed.state = Default::default();
        }
        let residual = self.corrector.solver.residual(
            system,
            self.vectors.prediction,
            self.corrector.memory.e,
        );
        let needs_rates =
            formula != Formula::Auto || self.course.euler.is_some() || blueprint.has_exact_rates();
        let has_rates = needs_rates
            && self.fixed.sample(blueprint, system.inputs, formula, self.tuning.settings.tau);

        self.watch_euler_start(residual);
        let fixed = self
            .fixed_scheme(has_rates)
            .filter(|&scheme| !residual.is_nan() && self.drive(system, scheme));
        if fixed.is_none() {
            self.course.euler = None;
        }
        let verdict = self.find_solution(system, first);
        if !all_finite(self.vectors.solution) || !all_finite(self.corrector.memory.e) {
            *self.fixed.state = Default::default();
            return Err(StepError::Undefined);
        }

        let Self { vectors, corrector, .. } = self;
        zip(vectors.spare, vectors.solution, vectors.prediction, |solution, predicted| {
            solution - predicted
        });
        let mut error = corrector.gauge.relative(vectors.spare, vectors.solution);
        let solved = corrector.is_solution(&verdict);
        if !solved {
            error = error.max(verdict.uncertainty);
        }
        let good = !first && solved && error <= corrector.tolerance;
        self.outlook.status = self.course.health.assess(good, verdict.solved.lost_rank);
        // A prediction outside the equations' domain is no closer than any other.
        self.outlook.residual = if residual.is_nan() { T::max_value() } else { residual };
        self.outlook.error = error.min(T::max_value());

        let upset = self.remember(system, has_rates && solved && !verdict.solved.lost_rank);
        self.keep_bearings(good, solved, upset);
        let fixed =
            fixed.filter(|_| self.course.euler.is_some() || good || !(upset || error > T::one()));
        self.predict(system, fixed);
        (self.course.started, self.course.elapsed) = (true, 0.0);
        if self.outlook.status == Status::Tracking && self.course.euler.take().is_none() {
            *self.permit = self.cruise_terms(system).unwrap_or_default();
        }
        Ok(())
    }

    /// Ends an Euler start-up that is getting nowhere.
    fn watch_euler_start(&mut self, residual: T) {
        let Some(euler) = &mut self.course.euler else { return };
        euler.samples_since += 1;
        if residual < euler.least_residual / T::of(2.0) {
            *euler = EulerStart { least_residual: residual, samples_since: 0 };
        } else if f64::from(euler.samples_since) * self.tuning.h.min(self.tuning.start_h)
            > EULER_PATIENCE
        {
            self.course.euler = None;
        }
    }

    /// The fixed scheme that makes this prediction, unless the predictor must stand in.
    fn fixed_scheme(&self, has_rates: bool) -> Option<Scheme> {
        match self.tuning.formula {
            Formula::LookAhead(formula) if has_rates && self.fixed.is_ready_for(&formula) => {
                Some(Scheme::LookAhead)
            }
            Formula::LookAhead(_) => self.course.euler.map(|_| Scheme::EulerStart),
            // The other schemes correct in full, which is safe once the solution is near.
            _ if self.course.started && self.outlook.error < T::of(0.05) => None,
            _ => self.course.euler.map(|_| Scheme::EulerStart),
        }
    }

    /// Writes `τ·ż` at the prediction to `push`, and tells whether it is finite.
    fn drive(&mut self, system: &mut System<T>, scheme: Scheme) -> bool {
        let Self { corrector, vectors, tuning, fixed, .. } = self;
        let rates = &*fixed.memory.input_rates;
        let h = if scheme == Scheme::EulerStart { tuning.start_h } else { tuning.h };
        corrector.rate(
            system,
            [vectors.prediction, rates],
            T::of(tuning.settings.tau),
            vectors.push,
        );
        corrector.newton_step(system, vectors.prediction);
        add_scaled(vectors.push, T::one(), corrector.pull(system, vectors.prediction, tuning, h));
        all_finite(vectors.push)
    }

    /// Writes the solution of this sample to `solution`.
    fn find_solution(&mut self, system: &mut System<T>, first: bool) -> Verdict<T> {
        let Self { corrector, vectors, .. } = self;
        vectors.solution.copy_from_slice(vectors.prediction);
        if self.course.euler.is_some() {
            // The paper's start-up does not iterate, so one step must do as the estimate.
            let solved = corrector.newton_step(system, vectors.prediction);
            add_scaled(vectors.solution, T::one(), corrector.memory.step);
            return corrector.verdict(system, vectors.solution, solved);
        }
        if first {
            return corrector.search(system, vectors.solution, true);
        }
        let values = self.predictor.values();
        let in_doubt = self.outlook.status != Status::Tracking;
        corrector.correct(system, vectors.solution, in_doubt.then(|| values.at(0)))
    }

    /// Adds the solution and the carried inputs to their histories. Tells if that was an upset.
    fn remember(&mut self, system: &mut System<T>, has_rates: bool) -> bool {
        let Self { corrector, vectors, .. } = self;
        let (blueprint, gap) = (system.blueprint, self.course.elapsed);
        let with_rate = has_rates
            && self.course.euler.is_none()
            && !matches!(self.tuning.formula, Formula::LookAhead(_));
        if with_rate {
            corrector.solver.residual(system, vectors.solution, corrector.memory.e);
            let (rates, tau) = (&*self.fixed.memory.input_rates, T::of(self.tuning.settings.tau));
            corrector.rate(system, [vectors.solution, rates], tau, vectors.spare);
        }
        if !vectors.carried.is_empty() {
            gather_carried(blueprint, system.inputs, vectors.carried_sample);
            self.carried.observe([vectors.carried_sample, &[]], None, gap);
        }
        self.predictor.prefers_rates = corrector.solver.has_free_directions(blueprint);
        let predicted = if self.course.started { &*vectors.prediction } else { &*vectors.solution };
        self.predictor.observe(
            [vectors.solution, predicted],
            with_rate.then_some(vectors.spare),
            gap,
        )
    }

    /// Updates the sizes that errors are measured against, and the point to recover from.
    fn keep_bearings(&mut self, good: bool, solved: bool, upset: bool) {
        let (corrector, z) = (&mut self.corrector, &*self.vectors.solution);
        if good {
            corrector.gauge.follow(z);
        } else if upset {
            corrector.gauge.restart(z);
        }
        if good || (solved && !corrector.state.has_anchor) {
            corrector.memory.anchor.copy_from_slice(z);
            corrector.state.has_anchor = true;
        }
    }

    /// Replaces the prediction by the next.
    fn predict(&mut self, system: &mut System<T>, fixed: Option<Scheme>) {
        if let Formula::LookAhead(formula) = self.tuning.formula {
            if fixed.is_none() && self.outlook.scheme == Scheme::LookAhead {
                *self.fixed.state = Default::default();
            }
            let own =
                if fixed.is_some() { &*self.vectors.prediction } else { &*self.vectors.solution };
            self.fixed.trail().push().copy_from_slice(own);
            if fixed == Some(Scheme::LookAhead) {
                self.fixed.advance(&formula, self.vectors.push, self.vectors.prediction);
            }
        }
        if fixed == Some(Scheme::EulerStart) {
            add_scaled(self.vectors.prediction, T::one(), self.vectors.push);
        }
        self.foresee(system, 1.0);
        if fixed.is_none() || !all_finite(self.vectors.prediction) {
            self.vectors.prediction.copy_from_slice(self.vectors.solution);
        }
        self.outlook.scheme = fixed.unwrap_or(self.predictor.state.scheme());
    }

    /// The terms on which the next samples may take the fast path, if they may.
    fn cruise_terms(&mut self, system: &System<T>) -> Option<Permit<T>> {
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
}
