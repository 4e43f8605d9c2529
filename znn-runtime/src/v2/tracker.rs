//! The engine's tracker, with its own memory and a solution to lend out.
#![allow(unsafe_code, reason = "a tracker is made in place")]

use core::fmt;
use core::mem::MaybeUninit;

use bytemuck::{cast_slice, cast_slice_mut};
use znn_engine::contract::{Blueprint, Model, Packing};
use znn_engine::number::{Scalar, parts_mut};
use znn_engine::settings::{Settings, SettingsError, Tuning};
use znn_engine::status::StepError;
use znn_engine::track::{self, Outlook, Owner, Sample, Scheme, Stamp, State};

use super::storage::{Number, Storage};
use super::values::Value;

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
        // The compiler has checked these settings.
        Self::with_tuning(Self::tune(settings).unwrap_or(Tuning::DEFAULT))
    }

    #[inline]
    pub fn with_settings(settings: Settings) -> Result<Self, SettingsError> {
        Ok(Self::with_tuning(Self::tune(settings)?))
    }

    /// Every generated model has one.
    const BLUEPRINT: Blueprint<'static> = S::Model::BLUEPRINT.unwrap();

    pub(super) fn tune(settings: Settings) -> Result<Tuning, SettingsError> {
        Tuning::new(settings, Self::BLUEPRINT.largest_decay())
    }

    #[inline(always)]
    fn with_tuning(tuning: Tuning) -> Self {
        let mut place = MaybeUninit::uninit();
        Self::write(&mut place, tuning);
        // SAFETY: `write` has initialised it.
        unsafe { place.assume_init() }
    }

    /// Makes a tracker in `place`. As one call, it lets the compiler hand over the final place, so
    /// that the stack never holds two trackers.
    #[inline(never)]
    pub(super) fn write(place: &mut MaybeUninit<Self>, tuning: Tuning) {
        let tracker = place.as_mut_ptr();
        // SAFETY: both fields are inside `place`, and are initialised before the whole is borrowed.
        let tracker = unsafe {
            S::write_zeroed(&mut *(&raw mut (*tracker).storage).cast());
            (&raw mut (*tracker).state).write(State::new(tuning, &Self::BLUEPRINT));
            &mut *tracker
        };
        tracker.tracker().initialise();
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
        let ahead = t - tracker.state.now();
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
        self.state.scheme()
    }

    pub fn estimated_error(&self) -> Number<S> {
        self.state.outlook().error
    }

    pub fn iterations(&self) -> u32 {
        self.state.iterations()
    }

    /// Writes the rate of the unknown that starts at `offset` in `z`, and has so many `rows`.
    pub fn fill_rate<V: Value<Entry: Scalar<Real = Number<S>>>>(
        &self,
        out: &mut V,
        (offset, packing): (usize, Packing),
        rows: usize,
    ) {
        let rate = self.rate(offset, packing, [rows, V::Entry::PARTS]);
        parts_mut(out.entries_mut())
            .iter_mut()
            .enumerate()
            .for_each(|(index, out)| *out = rate(index));
    }

    /// Each real number of that rate, column by column.
    pub(super) fn rate(
        &self,
        offset: usize,
        packing: Packing,
        shape: [usize; 2],
    ) -> impl Fn(usize) -> Number<S> {
        let block = self.storage.block();
        let memory = cast_slice(core::slice::from_ref(&block.memory));
        let rates = self.state.rates(memory, &block.model.blueprint());
        move |index| packing.unpack(index, shape, |packed| rates(offset + packed))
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

impl<S: Storage> fmt::Debug for Tracker<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Tracker");
        fields
            .field("settings", self.settings())
            .field("outlook", self.state.outlook())
            .finish_non_exhaustive()
    }
}
