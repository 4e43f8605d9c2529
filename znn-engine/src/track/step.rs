//! The one path that every sample takes.
//!
//! It is compiled together with the model's routines and constant sizes. What seldom runs is in
//! [`outlined`](super::outlined), and is compiled once for all models.

use core::marker::PhantomData;

use super::layout::Parts;
use super::outlined::{Precision, Task};
use super::{Inputs, Stamp, State, Tracker};
use crate::contract::{Blueprint, Inlined, Model, Routine, System};
use crate::correct::{Correction, Goal, Refusal};
use crate::kernel::vector::all_finite_by_vectors;
use crate::kernel::{map, zip};
use crate::monitor::{Continuity, ErrorLevel, FAR_MISS, Finding};
use crate::number::{Real, larger, smaller};
use crate::paper::Evidence;
use crate::predict::{Observation, Predictor};
use crate::scheme::Scheme;
use crate::settings::Answer;
use crate::simd::Isa;
use crate::status::{Status, StepError};

/// A tracker, with a sample and an instruction set.
pub(super) struct Step<'a, I, M: Model, S> {
    pub tracker: Tracker<'a, M>,
    pub blueprint: &'a Blueprint<'a>,
    /// They are sliced anew for each use. Slices that a call had seen would lose their constant lengths.
    pub inputs: &'a S,
    pub isa: PhantomData<I>,
}

/// Lends the `$parts` of a step and its `$system`, until the end of the block.
macro_rules! lend {
    ($step:ident, $parts:pat, $system:pat) => {
        let inputs = $step.inputs.slices();
        let parts =
            Parts::new(&mut $step.tracker.state.modules, $step.tracker.memory, $step.blueprint);
        let (routines, t) =
            (&mut Inlined(&mut *$step.tracker.model, $step.isa), $step.tracker.state.now);
        let $system = &mut System {
            routines,
            blueprint: $step.blueprint,
            t,
            params: parts.params,
            inputs: inputs.as_ref(),
        };
        let $parts = parts;
    };
}
pub(super) use lend;

impl<'s, I: Isa, T: Precision, M: Model<Real = T>, S: Inputs<'s, T>> Step<'_, I, M, S> {
    /// Takes the sample.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take(&mut self, stamp: Stamp) -> Result<(), StepError> {
        self.advance(stamp)?;
        let correction = self.correct();
        match &correction {
            Ok(correction) => {
                let continuity = self.judge(correction);
                self.update(correction, continuity);
            }
            Err(_) => self.coast(),
        }
        self.report();
        correction.map(drop)
    }

    /// Moves the clock and the predictions to the stamp.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance(&mut self, stamp: Stamp) -> Result<(), StepError> {
        let state = &mut *self.tracker.state;
        let tau = state.tuning.settings.tau;
        // A new timeline has no known distance from the old, so the last solution is its start.
        let gap = state.clock.admit(stamp, tau)?.map_or(T::infinity(), T::of);
        state.now = state.clock.time(0.0, tau);
        state.modules.corrector.begin_step();
        state.modules.predictor.elapse(gap);
        state.modules.carried.elapse(gap);
        if gap != T::one() && state.started {
            self.predict(T::zero());
        }
        Ok(())
    }

    /// Writes the predictions for `ahead` of now. No fixed formula has one for such a time.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn predict(&mut self, ahead: T) {
        lend!(self, Parts { vectors, mut predictor, mut carried, paper: (paper, _), .. }, _);
        if paper.is_used() {
            paper.interrupt();
            predictor.pin(None, true);
        }
        predictor.predict::<I>(ahead, vectors.prediction);
        if !vectors.carried.is_empty() {
            carried.predict::<I>(ahead, vectors.carried);
        }
        self.take_least_step();
    }

    /// Finds the sample's solution.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn correct(&mut self) -> Result<Correction<T>, StepError> {
        let (goal, columns) = (self.tracker.state.goal(), self.blueprint.columns);
        let mut is_usual = self.tracker.state.modules.recovery.admit();
        for (index, values) in self.inputs.slices().as_ref().iter().enumerate() {
            let input = self.tracker.model.input(index);
            assert!(values.len() == input.len);
            is_usual &= !input.screened || all_finite_by_vectors::<I, T>(values);
        }
        let mut refusal = Refusal::Irregular;
        if is_usual {
            lend!(self, Parts { vectors, mut recovery, .. }, system);
            map(vectors.solution, vectors.prediction, |entry| entry);
            let points = (&mut vectors.solution[..columns], &vectors.prediction[..columns]);
            match recovery.corrector.chord(system, points, goal) {
                Ok(correction) => return Ok(correction),
                Err(reason) => refusal = reason,
            }
        }
        self.tracker.lend(self.inputs.slices().as_ref(), |tracker| T::solve(tracker, refusal))
    }

    /// Sets the error, the residual and the status.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn judge(&mut self, correction: &Correction<T>) -> Continuity {
        let Correction { verdict, miss, residuals, resolved } = *correction;
        let (solved, beyond_bounds) = (verdict.is_solution(), self.carry());
        let state = &mut *self.tracker.state;
        let Parts { vectors, recovery, mut predictor, paper: (paper, _), .. } =
            Parts::new(&mut state.modules, self.tracker.memory, self.blueprint);
        let (mut weights, missed) = (recovery.corrector.weights, miss + verdict.uncertainty);
        let continuity = continue_or_restart(&mut predictor, &mut state.level, missed);

        let is_current = state.tuning.settings.answer == Answer::Current;
        let error = if is_current { verdict.uncertainty } else { larger(beyond_bounds, missed) };
        let is_noise =
            continuity == Continuity::Smooth && solved && predictor.state.is_bound_by_noise();
        let finding = if solved && error <= state.tolerance && (state.started || is_current) {
            Finding::WithinTolerance
        } else if is_noise && !is_current {
            Finding::Scattered
        } else if paper.is_starting() {
            Finding::Converging
        } else {
            Finding::Missed
        };
        state.outlook.status = state.health.status(finding, verdict.solved.lost_rank);
        // A prediction outside the equations' domain is no closer than any other.
        state.outlook.residual = smaller(residuals[usize::from(is_current)], T::max_value());
        state.outlook.error = smaller(error, T::max_value());

        if solved && state.started {
            weights.credit();
        }
        let is_far = missed > T::of(FAR_MISS) && !is_noise;
        predictor.weigh(self.blueprint.unknowns, weights.sizes(), is_far);
        if solved && !is_far && (continuity == Continuity::Smooth || missed <= state.tolerance) {
            weights.follow();
        } else if is_far || continuity != Continuity::Smooth {
            weights.measure::<I>(&vectors.solution[..self.blueprint.columns]);
            weights.restart(resolved);
        }
        continuity
    }

    /// Predicts the inputs that a report needs. Where they are bounds, a report can be wrong although
    /// the prediction is right, and this returns by how much.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn carry(&mut self) -> T {
        let (len, has_bounds) =
            (self.blueprint.carried, self.blueprint.columns > self.blueprint.primal);
        if len == 0 {
            return T::zero();
        }
        lend!(self, Parts { vectors, recovery, carried_weights: mut weights, .. }, system);
        system.gather(|input| input.carried, vectors.carried_sample);
        zip(vectors.carried_aside, vectors.carried_sample, vectors.carried, |sample, next| {
            sample - next
        });
        weights.measure::<I>(&vectors.carried_sample[..len]);
        let miss = weights.relative::<I>(&vectors.carried_aside[..len])[0];
        let allowed =
            T::of(0.1) * self.tracker.state.tolerance * recovery.corrector.weights.largest();
        let matters = has_bounds && miss * weights.largest() > allowed;
        let beyond = if matters {
            self.tracker.lend(self.inputs.slices().as_ref(), |it| it.miss_by_bounds())
        } else {
            T::zero()
        };

        lend!(self, Parts { vectors, mut carried, carried_weights: mut weights, .. }, _);
        let level = &mut self.tracker.state.carried_level;
        let continuity = continue_or_restart(&mut carried, level, miss);
        carried.weigh(&[len], weights.sizes(), miss > T::of(FAR_MISS));
        if continuity == Continuity::Smooth && miss <= T::of(FAR_MISS) {
            weights.follow()
        } else {
            weights.restart(miss > T::one())
        }
        let value = &*vectors.carried_sample;
        carried.observe::<I>(
            Observation { value, rate: None, has_free_directions: false },
            vectors.carried,
        );
        beyond
    }

    /// Adds the solution to the history, and predicts the next.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn update(&mut self, correction: &Correction<T>, continuity: Continuity) {
        let paper = &self.tracker.state.modules.paper;
        let has_rate = self.blueprint.has_exact_rates()
            && correction.verdict.is_regular()
            && !matches!(paper.scheme(), Some(Scheme::LookAhead | Scheme::EulerStart))
            && self.assist(Task::RateAtSolution);
        self.tracker.state.started = true;

        lend!(self, Parts { vectors, recovery, mut predictor, paper: (paper, _), .. }, _);
        let is_fixed = paper.is_used();
        if is_fixed {
            map(vectors.spare, vectors.prediction, |entry| entry);
        }
        let has_free_directions = recovery.corrector.solver.has_free_directions(self.blueprint);
        let rate = has_rate.then_some(&*vectors.rate);
        let relieved = predictor.observe::<I>(
            Observation { value: vectors.solution, rate, has_free_directions },
            vectors.prediction,
        );
        let (error, is_tracking) =
            (correction.miss, self.tracker.state.outlook.status == Status::Tracking);
        let evidence = Evidence {
            continuity,
            error,
            residual: correction.residuals[0],
            is_tracking,
            relieved,
        };
        if !(is_fixed && self.follow_formula(evidence, has_rate)) {
            self.take_least_step();
        }
    }

    /// Runs on through a sample that could not be used.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn coast(&mut self) {
        self.tracker.state.outlook.status = Status::Gap;
        lend!(self, Parts { vectors, .. }, _);
        map(vectors.solution, vectors.prediction, |entry| entry);
        map(vectors.carried_sample, vectors.carried, |entry| entry);
        if self.tracker.state.started {
            self.predict(T::one());
        }
    }

    /// Keeps the prediction from moving along the directions that the equations leave free. No
    /// correction reaches them, so extrapolation along one would run away.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_least_step(&mut self) {
        let state = &*self.tracker.state;
        let is_kept = state.modules.predictor.uses_rates() || state.health.is_briefly_singular();
        lend!(self, Parts { vectors, recovery, predictor, .. }, _);
        if recovery.corrector.solver.has_free_directions(self.blueprint) && !is_kept {
            zip(vectors.rate, vectors.prediction, predictor.newest(), |next, last| next - last);
            self.project_rate();
            lend!(self, Parts { vectors, predictor, .. }, _);
            zip(vectors.prediction, predictor.newest(), vectors.rate, |last, change| last + change);
        }
    }

    /// Removes the free directions from `rate`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn project_rate(&mut self) {
        lend!(self, Parts { vectors, mut recovery, .. }, system);
        if !recovery
            .corrector
            .solver
            .project_by_formula(system, &mut vectors.rate[..self.blueprint.columns])
        {
            self.assist(Task::Project);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn assist(&mut self, task: Task) -> bool {
        self.tracker.lend(self.inputs.slices().as_ref(), |tracker| T::assist(tracker, task))
    }

    /// Writes the time and the report of the answer.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn report(&mut self) {
        let state = &mut *self.tracker.state;
        let is_current = state.tuning.settings.answer == Answer::Current;
        let t =
            if is_current { state.now } else { state.clock.time(1.0, state.tuning.settings.tau) };
        (state.outlook.t, state.shown_ahead) = (t, if is_current { T::zero() } else { T::one() });
        if self.blueprint.report > 0 && state.started {
            lend!(self, Parts { vectors, .. }, system);
            let (z, carried) = match is_current {
                true => (vectors.solution, vectors.carried_sample),
                false => (vectors.prediction, vectors.carried),
            };
            system.t = t;
            system.map(Routine::Report, z, carried, vectors.draft);
            if all_finite_by_vectors::<I, T>(vectors.draft) {
                map(vectors.report, vectors.draft, |entry| entry);
            } else {
                self.tracker.state.outlook.accept_report(vectors.report, vectors.draft);
            }
        }
    }
}

/// Judges a predictor's `miss` against its usual `level`, and restarts it at a discontinuity.
#[cfg_attr(not(debug_assertions), inline(always))]
fn continue_or_restart<T: Real>(
    predictor: &mut Predictor<T>,
    level: &mut ErrorLevel<T>,
    miss: T,
) -> Continuity {
    let mut continuity = level.observe(miss);
    if predictor.state.is_outdated() {
        level.forget();
        continuity = Continuity::Broken;
    }
    if continuity != Continuity::Smooth {
        predictor.reborrow().restart(continuity == Continuity::Slight);
    }
    continuity
}

impl<T: Real> State<T> {
    /// How well the next sample must be solved.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn goal(&self) -> Goal<T> {
        let share = match self.modules.paper.interpolation() {
            Some((_, share)) => (!self.modules.paper.is_wary()).then_some(share),
            None => self.modules.predictor.tolerance(),
        };
        Goal::new(share.map(|share| (share, self.level.usual())), self.tuning.settings.answer)
    }
}
