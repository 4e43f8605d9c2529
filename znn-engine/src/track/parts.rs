//! A tracker's state and memory, joined up for the careful step.

use super::clock::Clock;
use super::errands::Lent;
use super::layout::Vectors;
use super::permit::Permit;
use super::review::Review;
use super::{Course, Outlook};
use crate::correct::{Corrector, CorrectorMemory, Gauge};
use crate::formula::Formula;
use crate::kernel::vector::{add_scaled, all_finite};
use crate::kernel::zip;
use crate::model::{Routine, System};
use crate::number::Real;
use crate::predict::Predictor;
use crate::predict::look_ahead::{Fixed, FixedMemory};
use crate::predict::stride::Strider;
use crate::settings::Tuning;
use crate::solve::Solver;
use crate::status::Status;

pub(super) struct Parts<'a, T> {
    pub tuning: &'a Tuning,
    pub clock: &'a mut Clock,
    pub course: &'a mut Course<T>,
    pub outlook: &'a mut Outlook<T>,
    pub permit: &'a mut Permit<T>,
    pub review: &'a mut Review<T>,
    pub vectors: Vectors<'a, T>,
    pub corrector: Corrector<'a, T>,
    pub predictor: Predictor<'a, T>,
    pub strider: Strider<'a, T>,
    /// The predictor of the inputs that reports need.
    pub carried: Predictor<'a, T>,
    pub fixed: Fixed<'a, T>,
}

impl<'a, T: Real> Parts<'a, T> {
    #[inline(never)]
    pub fn new(tracker: Lent<'a, T>) -> (Self, System<'a, T>) {
        let Lent { state, memory, routines, blueprint, partition, inputs } = tracker;
        let layout = partition.carve(memory);
        let mut vectors = Vectors::carve(layout.vectors, blueprint);
        let [peaks, credits] = [&mut vectors.peaks, &mut vectors.credits].map(core::mem::take);
        let carried = vectors.carried.len();
        let mut strider = Strider::new(&mut state.stride, layout.stride, blueprint.strided());
        if strider.state.is_striding() {
            vectors.prediction.copy_from_slice(strider.prediction());
        }
        let parts = Self {
            tuning: &state.tuning,
            clock: &mut state.clock,
            course: &mut state.course,
            outlook: &mut state.outlook,
            permit: &mut state.permit,
            review: &mut state.review,
            strider,
            vectors,
            corrector: Corrector {
                state: &mut state.corrector,
                memory: CorrectorMemory::carve(layout.corrector, blueprint),
                solver: Solver::new(&mut state.solver, layout.solver, blueprint),
                gauge: Gauge {
                    peaks,
                    credits,
                    unknowns: blueprint.unknowns,
                    floor: T::zero(),
                    forgetful: false,
                },
                tolerance: T::of(state.tuning.settings.tolerance),
            },
            predictor: Predictor {
                scored: blueprint.primal,
                pinned_steps: match state.tuning.formula {
                    Formula::Adams(steps) => Some(steps.into()),
                    _ => None,
                },
                ..Predictor::new(&mut state.predictor, layout.predictor, blueprint.columns, true)
            },
            carried: Predictor::new(&mut state.carried, layout.carried, carried, false),
            fixed: Fixed {
                state: &mut state.fixed,
                memory: FixedMemory::carve(layout.fixed, blueprint),
            },
        };
        (parts, System { routines, blueprint, t: 0.0, params: layout.params, inputs })
    }

    /// Writes `z` for `horizon` samples after the last good one to `solution`, and the carried
    /// inputs for the same time to `carried`.
    pub fn foresee(&mut self, system: &mut System<T>, horizon: f64) {
        let used_rates = self.extrapolate(horizon);
        let Self { vectors, corrector, predictor, .. } = self;
        // No correction reaches a free direction, so extrapolation along one would run away.
        let free = corrector.solver.has_free_directions(system.blueprint);
        if free && !used_rates && !self.course.health.is_briefly_singular() {
            let (values, memory) = (predictor.values(), &mut corrector.memory);
            zip(vectors.spare, vectors.solution, values.at(0), |next, last| next - last);
            corrector.solver.project(system, vectors.spare, [memory.trial, memory.trial_e]);
            vectors.solution.copy_from_slice(values.at(0));
            add_scaled(vectors.solution, T::one(), vectors.spare);
        }
    }

    /// Like [`foresee`](Self::foresee), in every direction alike. Tells whether it used rates.
    fn extrapolate(&mut self, horizon: f64) -> bool {
        if !self.vectors.carried.is_empty() {
            self.carried.extrapolate(horizon, self.vectors.carried);
        }
        if self.strider.state.is_striding() {
            let (row, weights) = self.predictor.weights(horizon);
            self.strider.blend(&weights[..row.window], self.vectors.solution);
            return false;
        }
        self.predictor.extrapolate(horizon, self.vectors.solution)
    }

    /// Writes the report for `ahead` seconds after the latest sample to `aside`.
    pub fn look_ahead(&mut self, system: &mut System<T>, ahead: f64) -> Outlook<T> {
        let tau = self.tuning.settings.tau;
        let mut outlook = Outlook { t: self.clock.time(0.0, tau) + ahead, ..*self.outlook };
        self.vectors.carried_sample.copy_from_slice(self.vectors.carried);
        // Nothing is built on this prediction, so it cannot run away along a free direction.
        self.extrapolate(self.course.elapsed + ahead / tau);
        if ahead == tau {
            self.vectors.solution.copy_from_slice(self.vectors.prediction);
        }
        let vectors = &mut self.vectors;
        vectors.carried.swap_with_slice(vectors.carried_sample);
        if !vectors.report.is_empty() {
            system.t = outlook.t;
            system.map(Routine::Report, vectors.solution, vectors.carried_sample, vectors.draft);
            vectors.aside.copy_from_slice(vectors.report);
            outlook.accept_report(vectors.aside, vectors.draft);
        }
        outlook
    }

    /// Writes the report of the prediction.
    pub fn publish(&mut self, system: &mut System<T>) {
        let vectors = &mut self.vectors;
        if !self.course.started {
            vectors.prediction.fill(T::zero());
        } else if !vectors.report.is_empty() {
            system.t = self.outlook.t;
            system.map(Routine::Report, vectors.prediction, vectors.carried, vectors.draft);
            self.outlook.accept_report(vectors.report, vectors.draft);
        }
    }
}

impl<T: Real> Outlook<T> {
    /// Copies the finite entries of `draft`. An output with no value keeps its last, and that is
    /// not tracking.
    pub(super) fn accept_report(&mut self, report: &mut [T], draft: &[T]) {
        for (entry, &new) in report.iter_mut().zip(draft).filter(|(_, new)| new.is_finite()) {
            *entry = new;
        }
        if self.status == Status::Tracking && !all_finite(draft) {
            self.status = Status::Settling;
        }
    }
}
