//! Step 7: the tracker, which takes each sample and predicts the solution at the next.

mod clock;
mod dispatch;
mod formula;
mod layout;
mod outlined;
mod query;
mod step;
#[cfg(test)]
mod tests;

use clock::Clock;
pub use clock::Stamp;
pub use dispatch::{Inputs, Owner, Sample, step};
use layout::{Layout, Parts};
use outlined::Lent;
pub use outlined::Precision;

use crate::contract::{Blueprint, Call, Model, Outlined, Routine};
use crate::correct::CorrectorState;
use crate::kernel::vector::all_finite;
use crate::linear::SolverState;
use crate::memory::padded;
use crate::monitor::{ErrorLevel, Health};
use crate::number::Real;
use crate::paper::PaperState;
use crate::predict::PredictorState;
use crate::recover::RecoveryState;
pub use crate::scheme::Scheme;
use crate::settings::{Settings, Tuning};
use crate::simd::Compact;
use crate::status::Status;

/// What goes with an answer.
#[non_exhaustive]
#[derive(Clone, Copy, Debug, Default)]
// The order keeps the numbers apart. Side by side they are read in one load, which must wait for
// the latest store to leave the processor.
#[repr(C)]
pub struct Outlook<T> {
    /// The time that it is for.
    pub t: f64,
    /// How far it can be trusted.
    pub status: Status,
    /// `‖E‖` on the latest good sample, at the answer for that sample.
    pub residual: T,
    /// The relative error that the status was judged on.
    pub error: T,
}

impl<T: Real> Outlook<T> {
    /// Copies the finite entries of `draft`. An output with no value keeps its last, and that is
    /// not tracking.
    #[cold]
    fn accept_report(&mut self, report: &mut [T], draft: &[T]) {
        for (entry, &new) in report.iter_mut().zip(draft).filter(|(_, new)| new.is_finite()) {
            *entry = new;
        }
        if matches!(self.status, Status::Tracking | Status::Noisy) && !all_finite(draft) {
            self.status = Status::Settling;
        }
    }
}

/// The states of the modules that have memory of their own.
#[derive(Clone, Debug)]
struct Modules<T> {
    solver: SolverState,
    corrector: CorrectorState<T>,
    recovery: RecoveryState<T>,
    predictor: PredictorState<T>,
    /// The predictor of the inputs that a report needs.
    carried: PredictorState<T>,
    paper: PaperState<T>,
}

/// All that a tracker remembers, apart from its arrays.
#[derive(Clone, Debug)]
pub struct State<T> {
    tuning: Tuning,
    tolerance: T,
    clock: Clock,
    /// The time of the latest sample.
    now: f64,
    /// Whether a sample has been taken.
    started: bool,
    outlook: Outlook<T>,
    /// How far after the latest sample the last report was for, in units of `tau`.
    shown_ahead: T,
    health: Health,
    /// The usual errors of the two predictors.
    level: ErrorLevel<T>,
    carried_level: ErrorLevel<T>,
    modules: Modules<T>,
}

impl<T: Real> State<T> {
    /// The state before the first sample.
    pub fn new(tuning: Tuning, blueprint: &Blueprint) -> Self {
        Self {
            tuning,
            tolerance: T::of(tuning.settings.tolerance),
            clock: Clock::default(),
            now: 0.0,
            started: false,
            outlook: Outlook::default(),
            shown_ahead: T::zero(),
            health: Health::default(),
            level: ErrorLevel::default(),
            carried_level: ErrorLevel::default(),
            modules: Modules {
                solver: SolverState::default(),
                corrector: CorrectorState::new(&tuning.settings),
                recovery: RecoveryState::default(),
                predictor: PredictorState::new(),
                carried: PredictorState::new(),
                paper: PaperState::new(&tuning, blueprint),
            },
        }
    }

    /// What goes with the latest answer.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn outlook(&self) -> &Outlook<T> {
        &self.outlook
    }

    /// The settings in use.
    pub fn settings(&self) -> &Settings {
        &self.tuning.settings
    }

    /// How the latest prediction was made.
    pub fn scheme(&self) -> Scheme {
        self.modules.paper.scheme().unwrap_or_else(|| self.modules.predictor.scheme())
    }

    /// How many iterations the latest step took.
    pub fn iterations(&self) -> u32 {
        self.modules.corrector.iterations()
    }

    /// The time of the latest sample.
    pub fn now(&self) -> f64 {
        self.now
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

impl<T: Real, M: Model<Real = T>> Tracker<'_, M> {
    /// Gives the parameters their defaults. It must come before anything else.
    #[inline]
    pub fn initialise(&mut self) {
        let params = Layout::carve(self.memory, &self.model.blueprint()).params;
        self.model.run::<Compact>(Routine::Defaults, Call::new(params));
        self.set_params(0, &[]);
    }

    /// Overwrites the parameters from `offset` on.
    #[inline]
    pub fn set_params(&mut self, offset: usize, values: &[T]) {
        let params = Layout::carve(self.memory, &self.model.blueprint()).params;
        params[offset..][..values.len()].copy_from_slice(values);
        let call = Call { params, ..Call::new(&mut []) };
        self.model.run::<Compact>(Routine::Prepare, call);
    }

    /// Forgets the run. The settings and the parameters stay.
    pub fn reset(&mut self) {
        let blueprint = self.model.blueprint();
        self.memory[padded(blueprint.params)..].fill(T::zero());
        *self.state = State::new(self.state.tuning, &blueprint);
    }

    /// Starts again at the next sample, from these unknowns. Time goes on.
    pub fn start_from(&mut self, unknowns: &[&[T]]) {
        let (clock, now) = (self.state.clock, self.state.now);
        self.reset();
        (self.state.clock, self.state.now) = (clock, now);
        self.lend(&[], |tracker| {
            let (Parts { vectors, mut recovery, .. }, mut system) = tracker.open();
            let values = unknowns.iter().copied().flatten();
            vectors.unpacked.iter_mut().zip(values).for_each(|(entry, &value)| *entry = value);
            recovery.adopt(&mut system, vectors.unpacked);
        });
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn lend<R>(&mut self, inputs: &[&[T]], task: impl FnOnce(Lent<T>) -> R) -> R {
        let blueprint = &self.model.blueprint();
        let routines = &mut Outlined(&mut *self.model);
        task(Lent { state: self.state, memory: self.memory, routines, blueprint, inputs })
    }
}
