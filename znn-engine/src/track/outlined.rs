//! The parts of a step that seldom run, or that need the solver in full.
//!
//! They are compiled once in this crate for each precision. Left generic, they would be compiled again
//! in every crate that holds a model.

use super::State;
use super::layout::Parts;
use crate::contract::{Blueprint, Routine, Routines, System};
use crate::correct::{Correction, Refusal};
use crate::kernel::vector::{add_scaled, all_finite, norm};
use crate::number::Real;
use crate::simd::Compact;
use crate::status::StepError;

/// A tracker whose model is behind a pointer.
pub struct Lent<'a, T> {
    pub(super) state: &'a mut State<T>,
    pub(super) memory: &'a mut [T],
    pub(super) routines: &'a mut (dyn Routines<T> + 'a),
    pub(super) blueprint: &'a Blueprint<'a>,
    pub(super) inputs: &'a [&'a [T]],
}

/// Something to do to the vector `rate`.
#[derive(Clone, Copy, Debug)]
pub enum Task {
    /// Write `τ·v` at the solution, or at what had been predicted for it.
    RateAtSolution,
    RateAtPrediction,
    /// Add `h·n` at that prediction.
    Pull {
        at_start: bool,
    },
    /// Remove the free directions.
    Project,
}

/// A precision that trackers work in: `f32` or `f64`.
pub trait Precision: Real {
    #[doc(hidden)]
    fn solve(tracker: Lent<Self>, refusal: Refusal) -> Result<Correction<Self>, StepError>;
    #[doc(hidden)]
    fn assist(tracker: Lent<Self>, task: Task) -> bool;
}

macro_rules! precompile {
    ($($real:ty),*) => {$(
        impl Precision for $real {
            #[inline(never)]
            fn solve(tracker: Lent<Self>, refusal: Refusal) -> Result<Correction<Self>, StepError> {
                tracker.solve(refusal)
            }
            #[inline(never)]
            fn assist(tracker: Lent<Self>, task: Task) -> bool {
                tracker.assist(task)
            }
        }
    )*};
}

precompile!(f32, f64);

impl<'a, T: Real> Lent<'a, T> {
    #[inline(never)]
    pub(super) fn open(self) -> (Parts<'a, T>, System<'a, T>) {
        let Self { state, memory, routines, blueprint, inputs } = self;
        let mut parts = Parts::new(&mut state.modules, memory, blueprint);
        let params = core::mem::take(&mut parts.params);
        (parts, System { routines, blueprint, t: state.now, params, inputs })
    }

    /// Solves a sample that the factors at hand have not.
    fn solve(self, refusal: Refusal) -> Result<Correction<T>, StepError> {
        if let Some(index) = self.inputs.iter().position(|values| !all_finite(values)) {
            return Err(StepError::NotFinite { input: self.routines.input(index).name });
        }
        let (goal, started, columns) =
            (self.state.goal(), self.state.started, self.blueprint.columns);
        let (Parts { vectors, mut recovery, predictor, paper: (paper, _), .. }, mut system) =
            self.open();
        let system = &mut system;
        let (z, prediction) =
            (&mut vectors.solution[..columns], &mut vectors.prediction[..columns]);
        if !started {
            recovery.guess(system, prediction);
        }
        z.copy_from_slice(prediction);
        if paper.is_far() {
            // The paper's start-up does not iterate, so one step must do as the estimate.
            let corrector = &mut recovery.corrector;
            let mut verdict = corrector.appraise(system, prediction);
            add_scaled(z, T::one(), corrector.memory.step);
            if verdict.uncertainty.is_finite() && all_finite(z) {
                let (miss, residual) =
                    (corrector.distance::<Compact>(z, prediction), norm(corrector.memory.e));
                verdict.uncertainty = (verdict.uncertainty - miss).max(T::zero());
                return Ok(Correction { verdict, miss, residuals: [residual; 2], resolved: false });
            }
            paper.abandon_start();
        } else if refusal == Refusal::Unsolved
            && let Ok(correction) = recovery.corrector.chord(system, (z, prediction), goal)
            && !recovery.seeks_lost_root(system, z, &correction.verdict)
        {
            return Ok(correction);
        }

        let last = started.then(|| &predictor.newest()[..columns]);
        let Some(mut correction) = recovery.solve(system, z, (prediction, last)) else {
            if !started {
                prediction.fill(T::zero());
            }
            return Err(StepError::Undefined);
        };
        if goal.is_exact && correction.verdict.is_regular() {
            let found = &mut vectors.spare[..columns];
            found.copy_from_slice(z);
            match recovery.corrector.chord(system, (z, found), goal) {
                Ok(polished) if polished.verdict.is_solution() => {
                    (correction.verdict, correction.residuals[1]) =
                        (polished.verdict, polished.residuals[1]);
                }
                _ => z.copy_from_slice(found),
            }
            recovery.corrector.distance::<Compact>(z, prediction);
        }
        Ok(correction)
    }

    /// Tells whether the result is finite.
    fn assist(self, task: Task) -> bool {
        let (tuning, columns) = (self.state.tuning, self.blueprint.columns);
        let (Parts { vectors, recovery, paper: (paper, _), .. }, mut system) = self.open();
        let (mut corrector, system, tau) =
            (recovery.corrector, &mut system, T::of(tuning.settings.tau));
        let (former, rate) = (&vectors.spare[..columns], &mut vectors.rate[..columns]);
        match task {
            Task::RateAtSolution => {
                corrector.rate(system, [&vectors.solution[..columns], &[]], tau, rate)
            }
            Task::RateAtPrediction => {
                // Sampled inputs need this in an Euler start-up alone, where a first difference will do.
                let factor = if paper.has_even_gap() { tau.recip() } else { T::zero() };
                system.gather(|input| input.sampled, vectors.input_rates);
                for (rate, last) in vectors.input_rates.iter_mut().zip(vectors.last_sample) {
                    (*rate, *last) = ((*rate - *last) * factor, *rate);
                }
                corrector.rate(system, [former, vectors.input_rates], tau, rate);
            }
            Task::Pull { at_start } => {
                corrector.pull(
                    system,
                    former,
                    (&tuning, if at_start { tuning.start_h } else { tuning.h }),
                    rate,
                );
            }
            Task::Project => corrector.solver.project(
                system,
                rate,
                [corrector.memory.trial, corrector.memory.trial_e],
            ),
        }
        all_finite(rate)
    }

    /// A report keeps the unknowns within bounds that are themselves predicted. This is how far that
    /// would have put the solution from where the sampled bounds do, relatively.
    #[inline(never)]
    pub(super) fn miss_by_bounds(self) -> T {
        let (Parts { vectors, recovery, .. }, mut system) = self.open();
        system.map(Routine::Report, vectors.solution, vectors.carried, vectors.draft);
        system.map(Routine::Report, vectors.solution, vectors.carried_sample, vectors.aside);
        add_scaled(vectors.draft, -T::one(), vectors.aside);
        norm(&vectors.draft[..system.blueprint.unpacked]) / recovery.corrector.weights.largest()
    }
}
