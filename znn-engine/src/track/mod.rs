//! Step 7: the tracker, which takes each sample and predicts the solution at the next.

mod assess;
mod careful;
mod clock;
mod cruise;
pub(crate) mod errands;
mod fixed;
mod health;
mod layout;
mod parts;
mod permit;
mod review;
mod step;
mod verify;
mod watch;

use clock::Clock;
pub use clock::Stamp;
use errands::{Errands, Lent};
use fixed::EulerStart;
use health::Health;
pub use layout::Partition;
use layout::Vectors;
use permit::Permit;
use review::Review;
pub use step::{Inputs, Owner, Sample, step};

use crate::correct::CorrectorState;
use crate::model::{Blueprint, Call, Model, Outlined, Routine, Routines};
use crate::number::Real;
use crate::predict::PredictorState;
pub use crate::predict::Scheme;
use crate::predict::look_ahead::FixedState;
use crate::predict::stride::StrideState;
use crate::settings::{Settings, Tuning};
use crate::solve::SolverState;
use crate::status::{Status, StepError};

/// What goes with a prediction.
#[non_exhaustive]
#[derive(Clone, Copy, Debug)]
// The order keeps the numbers apart. Side by side they are read in one load, which must wait for
// the latest store to leave the processor.
#[repr(C)]
pub struct Outlook<T> {
    /// The time that it is for.
    pub t: f64,
    /// How far it can be trusted.
    pub status: Status,
    /// `‖E‖` on the latest good sample, at what had been predicted for it.
    pub residual: T,
    /// How it was made.
    pub scheme: Scheme,
    /// The relative error of the last prediction that was measured. While a tracker cruises, it
    /// only checks that the error stays of this order.
    pub error: T,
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
    review: Review<T>,
    stride: StrideState<T>,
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
            review: Review::default(),
            stride: StrideState::default(),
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
    #[inline(always)]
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
        let params = self.model.partition().carve(self.memory).params;
        Routines::run(&mut Outlined(self.model), Routine::Defaults, Call::new(params));
        self.set_params(0, &[]);
    }

    /// Overwrites the parameters from `offset` on.
    pub fn set_params(&mut self, offset: usize, values: &[T]) {
        let params = self.model.partition().carve(self.memory).params;
        params[offset..][..values.len()].copy_from_slice(values);
        let call = Call { params, ..Call::new(&mut []) };
        Routines::run(&mut Outlined(self.model), Routine::Prepare, call);
        self.state.permit.samples = 0;
    }

    /// The report of the latest prediction.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn report(self) -> &'a [T] {
        let blueprint = &self.model.blueprint();
        let layout = self.model.partition().carve(self.memory);
        if blueprint.report > 0 {
            Vectors::carve(layout.vectors, blueprint).report
        } else if blueprint.strides && self.state.stride.is_striding() {
            &layout.stride[self.state.stride.place_of_prediction(blueprint.columns)..]
                [..blueprint.columns]
        } else {
            Vectors::carve(layout.vectors, blueprint).prediction
        }
    }

    /// The report for the time `ahead` seconds after the latest sample. The run is not affected.
    pub fn report_ahead(mut self, ahead: f64) -> Result<(&'a [T], Outlook<T>), StepError> {
        if !ahead.is_finite() {
            return Err(StepError::TimeNotFinite);
        }
        if !self.state.course.started {
            return Err(StepError::NotStarted);
        }
        let outlook = self.lend(&[], |tracker| T::Errands::look_ahead(tracker, ahead));
        Ok((self.report_set_aside(), outlook))
    }

    /// The report of the latest good sample's own solution. Unlike a prediction for no time ahead,
    /// it is not smoothed. For a sample that needed no solve, it is the prediction. The run is not
    /// affected.
    pub fn report_solution(mut self) -> Result<&'a [T], StepError> {
        if !self.state.course.started {
            return Err(StepError::NotStarted);
        }
        self.lend(&[], T::Errands::look_back);
        Ok(self.report_set_aside())
    }

    fn report_set_aside(self) -> &'a [T] {
        let Vectors { aside, solution, .. } = vectors(self.memory, self.model);
        if aside.is_empty() { solution } else { aside }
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
        self.lend(&[], |tracker| T::Errands::adopt(tracker, unknowns));
    }

    fn lend<R>(&mut self, inputs: &[&[T]], errand: impl FnOnce(Lent<T>) -> R) -> R {
        let (blueprint, partition) = (&self.model.blueprint(), self.model.partition());
        let routines = &mut Outlined(&mut *self.model);
        errand(Lent {
            state: self.state,
            memory: self.memory,
            routines,
            blueprint,
            partition,
            inputs,
        })
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn vectors<'a, T>(memory: &'a mut [T], model: &impl Model) -> Vectors<'a, T> {
    Vectors::carve(model.partition().carve(memory).vectors, &model.blueprint())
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
