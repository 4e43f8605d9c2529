//! Step 7: the tracker, which takes each sample and predicts the solution at the next.

mod assess;
mod careful;
mod clock;
mod cruise;
mod fixed;
mod health;
mod hindsight;
mod layout;
mod parts;
mod permit;

use clock::Clock;
pub use clock::Stamp;
use cruise::{Cruise, Permit};
use fixed::EulerStart;
use health::Health;
use layout::{Layout, Vectors};
use parts::Parts;

use crate::correct::CorrectorState;
use crate::model::{Blueprint, Call, Model, Outlined, Routine, Routines, System};
use crate::number::Real;
use crate::predict::PredictorState;
pub use crate::predict::Scheme;
use crate::predict::look_ahead::FixedState;
use crate::settings::{Settings, Tuning};
use crate::simd::run_usual;
use crate::solve::SolverState;
use crate::status::{Status, StepError};

/// What goes with a prediction.
#[non_exhaustive]
#[derive(Clone, Copy, Debug)]
pub struct Outlook<T> {
    /// The time that it is for.
    pub t: f64,
    /// `‖E‖` on the latest good sample, at what had been predicted for it.
    pub residual: T,
    /// The relative error of the last prediction that was measured. While a tracker cruises, it
    /// only checks that the error stays of this order.
    pub error: T,
    /// How far it can be trusted.
    pub status: Status,
    /// How it was made.
    pub scheme: Scheme,
}

/// How a run is going.
#[derive(Clone, Copy, Debug, Default)]
struct Course<T> {
    /// Whether a sample has been taken.
    started: bool,
    /// The time since the last good sample, in units of `tau`.
    elapsed: f64,
    euler: Option<EulerStart<T>>,
    /// For how many more samples a fault may still be going on, for all that a fixed formula knows.
    aftermath: u32,
    /// The recent peak of the error.
    usual_error: T,
    /// For how many samples running a fixed scheme has been able to predict.
    fixed_run: u32,
    health: Health,
}

/// All that a tracker remembers, apart from its arrays.
#[derive(Clone, Debug)]
pub struct State<T> {
    permit: Permit<T>,
    clock: Clock,
    outlook: Outlook<T>,
    tuning: Tuning,
    course: Course<T>,
    solver: SolverState,
    corrector: CorrectorState,
    predictor: PredictorState,
    carried: PredictorState,
    fixed: FixedState,
}

impl<T: Real> State<T> {
    /// The state before the first sample.
    pub fn new(tuning: Tuning) -> Self {
        let (predictor, zero) = (PredictorState::default(), T::zero());
        let (status, scheme) = (Status::Settling, predictor.scheme());
        Self {
            permit: Permit::default(),
            clock: Clock::default(),
            outlook: Outlook { t: 0.0, residual: zero, error: zero, status, scheme },
            tuning,
            course: Course::default(),
            solver: SolverState::default(),
            corrector: CorrectorState::default(),
            predictor,
            carried: predictor,
            fixed: FixedState::default(),
        }
    }

    /// What goes with the latest prediction.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn outlook(&self) -> &Outlook<T> {
        &self.outlook
    }

    /// The settings in use.
    pub fn settings(&self) -> &Settings {
        &self.tuning.settings
    }
}

/// A model, with the state and the memory to track it. It owns nothing, so that its caller decides
/// where they live.
pub struct Tracker<'a, M: Model> {
    /// The model.
    pub model: &'a mut M,
    /// The state.
    pub state: &'a mut State<M::Real>,
    /// [`Blueprint::memory_len`] numbers, all zero at first.
    pub memory: &'a mut [M::Real],
}

impl<'a, T: Real, M: Model<Real = T>> Tracker<'a, M> {
    /// Gives the parameters their defaults. It must come before anything else.
    pub fn initialise(&mut self) {
        let params = vectors(self.memory, &self.model.blueprint()).params;
        Outlined(self.model).run(Routine::Defaults, Call::new(params));
        self.set_params(0, &[]);
    }

    /// Overwrites the parameters from `offset` on.
    pub fn set_params(&mut self, offset: usize, values: &[T]) {
        let params = vectors(self.memory, &self.model.blueprint()).params;
        params[offset..][..values.len()].copy_from_slice(values);
        Outlined(self.model).run(Routine::Prepare, Call { params, ..Call::new(&mut []) });
        self.state.permit.samples = 0;
    }

    /// Takes a sample, which has a slice of the right length for each input.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn step(&mut self, stamp: Stamp, inputs: &[&[T]]) -> Result<(), StepError> {
        let state = &*self.state;
        let on_time = match stamp {
            Stamp::Next => true,
            Stamp::At { t, .. } => {
                t.is_finite() && state.clock.gap(stamp, state.tuning.settings.tau) == 1.0
            }
        };
        if state.permit.samples > 0 && on_time {
            let ready = state.solver.is_ready(&self.model.blueprint()) || self.refresh(inputs);
            let Self { model, state, memory } = self;
            if ready
                && run_usual(Cruise { model: &mut **model, state, memory, inputs, stamp })
                    == Some(true)
            {
                return Ok(());
            }
        }
        self.step_carefully(stamp, inputs)
    }

    #[inline(never)]
    fn refresh(&mut self, inputs: &[&[T]]) -> bool {
        self.with_parts(inputs, |parts, system| {
            system.t = parts.outlook.t;
            let solver = &mut parts.corrector.solver;
            solver.refresh(system, parts.vectors.prediction) && !solver.state.saddle
        })
    }

    #[inline(never)]
    fn step_carefully(&mut self, stamp: Stamp, inputs: &[&[T]]) -> Result<(), StepError> {
        self.with_parts(inputs, |parts, system| parts.step(system, stamp))
    }

    /// The report of the latest prediction.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn report(self) -> &'a [T] {
        let Vectors { report, prediction, .. } = vectors(self.memory, &self.model.blueprint());
        if report.is_empty() { prediction } else { report }
    }

    /// The report for the time `ahead` seconds after the latest sample. The run is not affected.
    pub fn report_ahead(mut self, ahead: f64) -> Result<(&'a [T], Outlook<T>), StepError> {
        if !ahead.is_finite() {
            return Err(StepError::TimeNotFinite);
        }
        if !self.state.course.started {
            return Err(StepError::NotStarted);
        }
        let outlook = self.with_parts(&[], |parts, system| parts.look_ahead(system, ahead));
        let Vectors { aside, solution, .. } = vectors(self.memory, &self.model.blueprint());
        Ok((if aside.is_empty() { solution } else { aside }, outlook))
    }

    /// The time of the latest sample.
    pub fn now(&self) -> f64 {
        self.state.clock.time(0.0, self.state.tuning.settings.tau)
    }

    /// Forgets the run. The settings and the parameters stay.
    pub fn reset(&mut self) {
        let blueprint = self.model.blueprint();
        let kept = crate::memory::padded(blueprint.params);
        self.memory[kept..].fill(T::zero());
        *self.state = State::new(self.state.tuning);
    }

    /// Starts again at the next sample, from these unknowns. Time goes on.
    pub fn start_from(&mut self, unknowns: &[&[T]]) {
        let clock = self.state.clock;
        self.reset();
        self.state.clock = clock;
        self.with_parts(&[], |parts, system| {
            let values = unknowns.iter().copied().flatten();
            parts
                .vectors
                .unpacked
                .iter_mut()
                .zip(values)
                .for_each(|(entry, &value)| *entry = value);
            system.map(
                Routine::Adopt,
                &[],
                parts.vectors.unpacked,
                parts.corrector.memory.given_start,
            );
            parts.corrector.state.has_given_start = true;
        });
    }

    fn with_parts<R>(
        &mut self,
        inputs: &[&[T]],
        work: impl FnOnce(&mut Parts<T>, &mut System<T>) -> R,
    ) -> R {
        let (blueprint, routines) = (self.model.blueprint(), &mut Outlined(&mut *self.model));
        let (mut parts, system) = Parts::new(self.state, self.memory, routines, &blueprint);
        work(&mut parts, &mut System { inputs, ..system })
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn vectors<'a, T>(memory: &'a mut [T], blueprint: &Blueprint) -> Vectors<'a, T> {
    Vectors::carve(Layout::carve(memory, blueprint).vectors, blueprint)
}

/// Copies the carried inputs to `out`, one after another.
#[cfg_attr(not(debug_assertions), inline(always))]
fn gather_carried<T: Real>(blueprint: &Blueprint, inputs: &[&[T]], out: &mut [T]) {
    let mut start = 0;
    for (input, values) in blueprint.inputs.iter().zip(inputs) {
        if input.carried {
            out[start..start + input.len].copy_from_slice(&values[..input.len]);
            start += input.len;
        }
    }
}
