//! All that a tracker does off its fast path, compiled once in this crate for each precision.
//!
//! Left generic, it would be compiled again in every crate that holds a model.

use super::layout::{Partition, Vectors};
use super::parts::Parts;
use super::{Outlook, Stamp, State};
use crate::kernel::precompiled::Precompiled;
use crate::model::{Blueprint, Routine, Routines, System};
use crate::number::Real;
use crate::status::StepError;

/// A tracker whose model is behind a pointer.
pub struct Lent<'a, T> {
    pub(super) state: &'a mut State<T>,
    pub(super) memory: &'a mut [T],
    pub(super) routines: &'a mut (dyn Routines<T> + 'a),
    pub(super) blueprint: &'a Blueprint<'a>,
    pub(super) partition: Partition,
    /// The sample, for the errands that have one.
    pub(super) inputs: &'a [&'a [T]],
}

/// The errands in the precision `T`.
pub trait Errands<T> {
    /// Takes a sample with every care.
    fn step(tracker: Lent<T>, stamp: Stamp) -> Result<(), StepError>;
    /// Makes new factors at the prediction, and tells whether they are fit to cruise with.
    fn refresh(tracker: Lent<T>) -> bool;
    /// Decides whether to stride.
    fn review(tracker: Lent<T>);
    /// Goes back to solving every sample.
    fn stop_striding(tracker: Lent<T>);
    /// Sets aside the report for `ahead` seconds after the latest sample.
    fn look_ahead(tracker: Lent<T>, ahead: f64) -> Outlook<T>;
    /// Sets aside the report of the latest sample's own solution.
    fn look_back(tracker: Lent<T>);
    /// Takes `unknowns` as the first guess.
    fn adopt(tracker: Lent<T>, unknowns: &[&[T]]);
}

macro_rules! precompile {
    ($($real:ty),*) => {$(
        impl Errands<$real> for Precompiled {
            #[inline(never)]
            fn step(tracker: Lent<$real>, stamp: Stamp) -> Result<(), StepError> {
                let (mut parts, mut system) = Parts::new(tracker);
                parts.step(&mut system, stamp)
            }
            #[inline(never)]
            fn refresh(tracker: Lent<$real>) -> bool {
                let (mut parts, mut system) = Parts::new(tracker);
                parts.refresh(&mut system)
            }
            #[inline(never)]
            fn review(tracker: Lent<$real>) {
                let (mut parts, system) = Parts::new(tracker);
                parts.review(system.blueprint);
            }
            #[inline(never)]
            fn stop_striding(tracker: Lent<$real>) {
                Parts::new(tracker).0.stop_striding();
            }
            #[inline(never)]
            fn look_ahead(tracker: Lent<$real>, ahead: f64) -> Outlook<$real> {
                let (mut parts, mut system) = Parts::new(tracker);
                parts.look_ahead(&mut system, ahead)
            }
            #[inline(never)]
            fn look_back(tracker: Lent<$real>) {
                let (mut parts, mut system) = Parts::new(tracker);
                parts.look_back(&mut system);
            }
            #[inline(never)]
            fn adopt(tracker: Lent<$real>, unknowns: &[&[$real]]) {
                let (mut parts, mut system) = Parts::new(tracker);
                parts.adopt(&mut system, unknowns);
            }
        }
    )*};
}

precompile!(f32, f64);

impl<T: Real> Parts<'_, T> {
    fn refresh(&mut self, system: &mut System<T>) -> bool {
        system.t = self.outlook.t;
        let solver = &mut self.corrector.solver;
        solver.refresh(system, self.vectors.prediction);
        // The careful step must find a fold for itself, by making the factors again.
        solver.state.wear.usable &= !solver.suspects_fold(system.blueprint);
        solver.state.wear.usable && !solver.state.saddle
    }

    fn look_back(&mut self, system: &mut System<T>) {
        let Vectors { solution, carried_sample, aside, .. } = &mut self.vectors;
        if self.strider.state.is_striding() {
            self.strider.blend(&[T::one()], solution);
        } else {
            solution.copy_from_slice(self.predictor.values().at(0));
        }
        if !carried_sample.is_empty() {
            carried_sample.copy_from_slice(self.carried.values().at(0));
        }
        if !aside.is_empty() {
            system.t = self.clock.time(0.0, self.tuning.settings.tau);
            system.map(Routine::Report, solution, carried_sample, aside);
        }
    }

    fn adopt(&mut self, system: &mut System<T>, unknowns: &[&[T]]) {
        let values = unknowns.iter().copied().flatten();
        self.vectors.unpacked.iter_mut().zip(values).for_each(|(entry, &value)| *entry = value);
        system.map(Routine::Adopt, &[], self.vectors.unpacked, self.corrector.memory.given_start);
        self.corrector.state.has_given_start = true;
    }
}
