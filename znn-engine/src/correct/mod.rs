//! Turning a prediction into the solution of the latest sample, within a budget of linear solves.
//!
//! The distance between the two is the tracker's error, measured and not guessed, and the
//! corrected values are what the next prediction is made from.

mod chord;
mod fold;
mod newton;
mod rate;
#[cfg(test)]
mod tests;

pub(crate) use chord::{Goal, Refusal};
pub(crate) use newton::{Limits, Newton};

use crate::contract::Blueprint;
use crate::kernel::zip;
use crate::linear::{Solved, Solver};
use crate::memory::{only_if, regions};
use crate::monitor::ErrorWeights;
use crate::number::Real;
use crate::settings::Settings;
use crate::simd::{Compact, Isa};

/// A nonlinear system that has a root nearby shrinks its residual to below a quarter in one Newton
/// step (Kantorovich). One that has none can come just as close to that.
const CONTRACTION: f64 = 0.2;

regions! {
    pub(crate) struct CorrectorMemory(blueprint: &Blueprint) {
        e: blueprint.rows,
        step: blueprint.columns,
        /// A right-hand side.
        target: blueprint.rows,
        trial: blueprint.columns,
        trial_e: blueprint.rows,
        weights: only_if(blueprint.is_least_squares(), blueprint.rows),
    }
}

/// What the corrector remembers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CorrectorState<T> {
    /// The linear solves of this step, and the most that it may have.
    iterations: u32,
    budget: u32,
    /// The largest relative error of a solution.
    limit: T,
    /// A relative step up to this has lately been seen to converge.
    trusted_step: T,
}

impl<T: Real> CorrectorState<T> {
    pub fn new(settings: &Settings) -> Self {
        let limit = T::of(settings.tolerance).max(T::SMALL_STEP).min(T::of(1e-3));
        Self {
            iterations: 0,
            budget: settings.budget.unwrap_or(u32::MAX),
            limit,
            trusted_step: T::zero(),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn begin_step(&mut self) {
        self.iterations = 0;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn iterations(&self) -> u32 {
        self.iterations
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_spent(&self) -> bool {
        self.iterations >= self.budget
    }

    /// Counts an iteration, if the budget allows it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn spend(&mut self) -> bool {
        let allowed = !self.is_spent();
        self.iterations += u32::from(allowed);
        allowed
    }
}

/// What is known of a point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Verdict<T> {
    /// How far it may be from a solution, relatively.
    pub uncertainty: T,
    /// Whether iterations converge there, and are near enough to their limit.
    pub converged: bool,
    /// Whether they converge there, but were cut short by the budget.
    pub is_converging: bool,
    pub solved: Solved<T>,
}

impl<T: Real> Verdict<T> {
    pub fn failed() -> Self {
        Self {
            uncertainty: T::infinity(),
            converged: false,
            is_converging: false,
            solved: Solved::default(),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_solution(&self) -> bool {
        self.converged && !self.solved.saddle
    }

    /// Whether it is a solution at full rank.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_regular(&self) -> bool {
        self.is_solution() && !self.solved.lost_rank
    }
}

/// How a sample was corrected. The error weights have measured the miss last.
#[derive(Clone, Copy, Debug)]
pub struct Correction<T> {
    pub(crate) verdict: Verdict<T>,
    /// The relative distance from the prediction.
    pub(crate) miss: T,
    /// `‖E‖` at the prediction, and the last that was taken.
    pub(crate) residuals: [T; 2],
    /// Whether a solution that has fallen far below its past has digits of its own.
    pub(crate) resolved: bool,
}

/// Finds solutions.
pub(crate) struct Corrector<'a, T> {
    pub state: &'a mut CorrectorState<T>,
    pub memory: CorrectorMemory<'a, T>,
    pub solver: Solver<'a, T>,
    pub weights: ErrorWeights<'a, T>,
}

impl<T: Real> Corrector<'_, T> {
    /// The relative distance of the unknowns in `z` from those in `origin`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn distance<I: Isa>(&mut self, z: &[T], origin: &[T]) -> T {
        zip(self.memory.trial, z, origin, |end, start| end - start);
        self.weights.measure::<I>(z);
        self.weights.relative::<I>(self.memory.trial)[0]
    }

    /// The relative size of the latest step, at `z`.
    #[inline(never)]
    fn step_size(&mut self, z: &[T]) -> T {
        self.weights.measure::<Compact>(z);
        self.weights.relative::<Compact>(self.memory.step)[1]
    }

    /// The size of the largest unknown in `z`.
    #[inline(never)]
    pub fn largest(&mut self, z: &[T]) -> T {
        self.weights.measure::<Compact>(z);
        self.weights.largest()
    }
}
