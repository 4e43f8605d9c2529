//! The engine's tracker, with its own memory and a solution to lend out.

use core::fmt;

use bytemuck::{Zeroable, cast_slice_mut};
use znn_engine::model::Model;
use znn_engine::settings::{Settings, SettingsError, Tuning};
use znn_engine::status::StepError;
use znn_engine::track::{self, Outlook, Owner, Sample, Scheme, Stamp, State};

use super::storage::{Inline, Number, Storage};

/// A model's struct of results.
pub trait Solution<T> {
    /// Takes its fields from a report, and from what goes with it.
    fn fill(&mut self, report: &[T], outlook: &Outlook<T>);
}

/// What every generated tracker wraps. Its methods are documented there.
#[derive(Clone)]
pub struct Tracker<S: Storage> {
    state: State<Number<S>>,
    storage: S,
}

#[allow(missing_docs, reason = "see the type")]
impl<S: Storage> Tracker<S> {
    #[inline]
    pub fn new(settings: Settings) -> Self {
        let mut tracker = Self { state: State::new(Tuning::DEFAULT), storage: S::zeroed() };
        // The compiler has checked these settings.
        _ = tracker.initialise(settings);
        tracker
    }

    #[inline]
    pub fn with_settings(settings: Settings) -> Result<Self, SettingsError> {
        let mut tracker = Self { state: State::new(Tuning::DEFAULT), storage: S::zeroed() };
        tracker.initialise(settings)?;
        Ok(tracker)
    }

    pub(super) fn initialise(&mut self, settings: Settings) -> Result<(), SettingsError> {
        self.tracker().initialise();
        let largest_decay = self.storage.block().model.blueprint().largest_decay();
        self.state = State::new(Tuning::new(settings, largest_decay)?);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn split(&mut self) -> (track::Tracker<'_, S::Model>, &mut S::Solution) {
        let block = self.storage.block_mut();
        let memory = cast_slice_mut(core::slice::from_mut(&mut block.memory));
        (
            track::Tracker { model: &mut block.model, state: &mut self.state, memory },
            &mut block.solution,
        )
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn step<'a, const K: usize>(
        &mut self,
        t: Option<f64>,
        inputs: impl Fn() -> [&'a [Number<S>]; K],
    ) -> Result<&S::Solution, StepError> {
        let stamp = t.map_or(Stamp::Next, |t| Stamp::At { t, clock: t });
        track::step(self, &Sample { stamp, inputs }).map(|()| self.solution())
    }

    pub fn predict(&mut self, t: f64) -> Result<&S::Solution, StepError> {
        let (tracker, solution) = self.split();
        let ahead = t - tracker.now();
        let (report, mut outlook) = tracker.report_ahead(ahead)?;
        outlook.t = t;
        solution.fill(report, &outlook);
        Ok(solution)
    }

    #[inline(always)]
    pub fn solution(&self) -> &S::Solution {
        &self.storage.block().solution
    }

    pub fn settings(&self) -> &Settings {
        self.state.settings()
    }

    pub fn scheme(&self) -> Scheme {
        self.state.outlook().scheme
    }

    pub fn set_params(&mut self, offset: usize, values: &[Number<S>]) {
        self.tracker().set_params(offset, values);
    }

    pub fn start_from(&mut self, unknowns: &[&[Number<S>]]) {
        self.tracker().start_from(unknowns);
        self.publish();
    }

    pub fn reset(&mut self) {
        self.tracker().reset();
        self.publish();
    }
}

impl<S: Storage> Owner for Tracker<S> {
    type Real = Number<S>;
    type Model = S::Model;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn tracker(&mut self) -> track::Tracker<'_, S::Model> {
        self.split().0
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn publish(&mut self) {
        let (tracker, solution) = self.split();
        let outlook = *tracker.state.outlook();
        solution.fill(tracker.report(), &outlook);
    }
}

impl<M: Zeroable, A: Zeroable, S: Zeroable> Tracker<Inline<M, A, S>>
where
    Inline<M, A, S>: Storage,
{
    /// Writes a tracker that is yet to be initialised, without passing it through the stack.
    ///
    /// # Safety
    ///
    /// `place` must be aligned, and valid for writes.
    #[allow(unsafe_code, reason = "the memory is a C caller's")]
    pub(super) unsafe fn write_blank(place: *mut Self) {
        // SAFETY: both fields are inside `place`, and a block of these types is valid as zeros.
        unsafe {
            (&raw mut (*place).storage).write_bytes(0, 1);
            (&raw mut (*place).state).write(State::new(Tuning::DEFAULT));
        }
    }
}

impl<S: Storage> fmt::Debug for Tracker<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Tracker");
        fields
            .field("settings", self.settings())
            .field("outlook", self.state.outlook())
            .finish_non_exhaustive()
    }
}
