//! The end of a step under a fixed formula or an Euler start-up: gathering `τ·ż` for Step 6.

use super::Inputs;
use super::layout::Parts;
use super::outlined::{Precision, Task};
use super::step::{Step, lend};
use crate::contract::{Inlined, Model, System};
use crate::kernel::map;
use crate::kernel::vector::all_finite_by_vectors;
use crate::paper::Evidence;
use crate::scheme::Scheme;
use crate::simd::Isa;

impl<'s, I: Isa, T: Precision, M: Model<Real = T>, S: Inputs<'s, T>> Step<'_, I, M, S> {
    /// Replaces the predictor's prediction by a fixed scheme's, and tells whether one was ready.
    /// The former prediction is in `spare`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn follow_formula(&mut self, evidence: Evidence<T>, has_rate: bool) -> bool {
        lend!(self, Parts { vectors, mut predictor, paper: (paper, _), .. }, _);
        let (former_scheme, was_far) = (paper.scheme(), paper.is_far());
        if former_scheme.is_none() && !paper.is_starting() {
            // A formula takes over from the solution, and so inherits no error of its stand-in.
            map(vectors.spare, vectors.solution, |entry| entry);
        }
        let (scheme, keeps_rates) = (paper.choose(evidence), paper.keeps_rates());
        let changed =
            predictor.pin(paper.interpolation().map(|(degree, _)| degree), paper.is_wary());
        if changed || former_scheme.is_some() != scheme.is_some() {
            // A change of scheme changes the error, which is no discontinuity.
            self.tracker.state.level.forget();
        }

        match scheme {
            _ if keeps_rates && has_rate => {}
            _ if keeps_rates => self.difference_solutions(),
            Some(scheme) => self.find_push(scheme, was_far),
            None => {}
        }
        lend!(self, Parts { vectors, mut predictor, paper: (paper, memory), .. }, _);
        paper.advance::<I>(
            memory,
            [vectors.spare, vectors.solution, vectors.rate],
            vectors.prediction,
        );
        let fails = scheme.is_some() && !all_finite_by_vectors::<I, T>(vectors.prediction);
        if fails {
            paper.abandon_start();
            paper.interrupt();
        }
        if fails || (changed && scheme.is_none()) {
            predictor.reborrow().predict_at(T::one(), vectors.prediction);
        }
        scheme.is_some() && !fails
    }

    /// Writes `τ·ż = τ·v + h·n` at the former prediction to `rate`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn find_push(&mut self, scheme: Scheme, is_far: bool) {
        if self.blueprint.has_exact_rates() || is_far {
            self.assist(Task::RateAtPrediction);
        } else {
            self.difference_solutions();
        }
        lend!(self, Parts { vectors, paper: (paper, _), .. }, _);
        let Some(h) = paper.decay(scheme) else {
            self.assist(Task::Pull { at_start: scheme == Scheme::EulerStart });
            return;
        };
        for ((push, &solution), &former) in
            vectors.rate.iter_mut().zip(&*vectors.solution).zip(&*vectors.spare)
        {
            *push += h * (solution - former);
        }
    }

    /// Writes `τ·v` to `rate`, as a backward difference of the solutions. That has the order of one of
    /// the inputs, and needs no second solve.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn difference_solutions(&mut self) {
        lend!(self, Parts { vectors, recovery, predictor, .. }, _);
        map(vectors.rate, predictor.slope(), |entry| entry);
        if recovery.corrector.solver.has_free_directions(self.blueprint) {
            self.project_rate();
        }
    }
}
