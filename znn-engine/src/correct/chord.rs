//! The usual correction: Newton steps on the factors at hand, and nearly always just one.

use super::{CONTRACTION, Correction, Corrector, Verdict};
use crate::contract::{Inlined, Model, Routine, Routines, System};
use crate::kernel::vector::{add_scaled, root_of};
use crate::linear::{MAX_ESTIMATE, STEP_TOLERANCE, Solved};
use crate::monitor::FAR_MISS;
use crate::number::{Real, larger, smaller};
use crate::settings::Answer;
use crate::simd::{Compact, Isa};

/// A step that has converged vouches for steps of up to this many times its size. That trust fades
/// by the second factor with each sample.
const TRUST: f64 = 4.0;
const TRUST_FADE: f64 = 0.9;

/// The most steps. Each gains more than a digit, and mostly three.
const MAX_STEPS: u32 = 12;

/// When a correction is done.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Goal<T> {
    /// The share of the miss that a solve may leave.
    share: T,
    /// The usual miss. Of a far larger one, no more may be left than of that. Zero asks for full precision.
    usual_miss: T,
    /// Whether the solution is the answer, and so needs its own residual.
    pub is_exact: bool,
}

impl<T: Real> Goal<T> {
    /// The goal for an `answer`, if the predictor can bear some share of a usual miss, or else none.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(bearable: Option<(T, T)>, answer: Answer) -> Self {
        let is_exact = answer == Answer::Current;
        let strict = (T::of(if is_exact { 1e-4 } else { STEP_TOLERANCE }), T::zero());
        let (share, usual_miss) = bearable.filter(|_| !is_exact).unwrap_or(strict);
        Self { share, usual_miss, is_exact }
    }

    /// The relative error that may be left of a first step of this `size`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn of(&self, size: T) -> T {
        let left = self.share * smaller(size, T::of(8.0) * self.usual_miss);
        // The margin is for a share that was rounded to single precision.
        larger(T::of(1.01) * left, T::of(16.0) * T::EPSILON)
    }
}

/// Why a prediction was not corrected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// The factors at hand would not do. Others may.
    Unsolved,
    /// It is too far from a regular solution for plain Newton steps.
    Irregular,
}

/// Routines that can find a Newton step.
pub(crate) trait Stepper<T: Real>: Routines<T> {
    type Isa: Isa;

    /// Writes the step for the latest residual to `step`, with a relative error near `tolerance`.
    fn step(
        corrector: &mut Corrector<T>,
        system: &mut System<T, Self>,
        z: &[T],
        tolerance: T,
    ) -> Result<Solved<T>, Refusal>;
}

impl<I: Isa, T: Real, M: Model<Real = T>> Stepper<T> for Inlined<'_, I, M> {
    type Isa = I;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step(
        corrector: &mut Corrector<T>,
        system: &mut System<T, Self>,
        z: &[T],
        tolerance: T,
    ) -> Result<Solved<T>, Refusal> {
        let Corrector { solver, memory, weights, .. } = corrector;
        let solved = solver.newton_step_inlined(
            system,
            [z, memory.e],
            [weights.largest(), tolerance],
            memory.step,
        );
        solved.ok_or(Refusal::Unsolved)
    }
}

impl<'r, T: Real> Stepper<T> for dyn Routines<T> + 'r {
    type Isa = Compact;

    fn step(
        corrector: &mut Corrector<T>,
        system: &mut System<T, Self>,
        z: &[T],
        tolerance: T,
    ) -> Result<Solved<T>, Refusal> {
        let System { routines, blueprint, t, params, inputs } = system;
        let system =
            &mut System { routines: &mut **routines as _, blueprint, t: *t, params, inputs };
        let solved = corrector.newton_step(system, z, tolerance);
        let inconsistent = !blueprint.is_least_squares()
            && solved.leftover > T::SMALL_STEP * corrector.weights.largest();
        let irregular =
            solved.lost_rank || inconsistent || corrector.solver.suspects_fold(blueprint);
        if irregular { Err(Refusal::Irregular) } else { Ok(solved) }
    }
}

impl<T: Real> Corrector<'_, T> {
    /// Moves `z`, which is `prediction` at first, to the solution beside it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn chord<R: Stepper<T> + ?Sized>(
        &mut self,
        system: &mut System<T, R>,
        (z, prediction): (&mut [T], &[T]),
        goal: Goal<T>,
    ) -> Result<Correction<T>, Refusal> {
        let (is_linear, contraction) = (system.blueprint.linear, T::of(CONTRACTION));
        let (mut steps, mut residuals, mut verdict) = (0, [T::zero(); 2], Verdict::failed());
        let (mut miss, mut size, mut allowed) = (T::zero(), T::zero(), T::zero());
        self.state.trusted_step =
            larger(self.state.trusted_step * T::of(TRUST_FADE), T::SMALL_STEP);
        loop {
            let residual =
                root_of(system.evaluate(Routine::Residual, z, self.memory.e), self.memory.e);
            if residual.is_nan() {
                return Err(Refusal::Irregular);
            } else if steps == 0 {
                residuals[0] = residual;
            } else if residual <= contraction * residuals[1] {
                let ratio = residual / residuals[1];
                if !verdict.converged {
                    self.state.trusted_step =
                        size * smaller(T::of(1.5 * CONTRACTION) / ratio, T::of(TRUST));
                }
                if verdict.solved.accuracy > T::of(MAX_ESTIMATE) && !goal.is_exact {
                    // So large an estimate is only a bound, and this is a measurement.
                    verdict.uncertainty = smaller(size * larger(ratio, size), verdict.uncertainty);
                }
                verdict.converged = true;
            }
            residuals[1] = residual;
            let is_done = verdict.converged && verdict.uncertainty <= allowed;
            if steps > 0 && (is_done || self.state.is_spent() || steps == MAX_STEPS) {
                break;
            } else if self.state.is_spent() {
                return Err(Refusal::Irregular);
            }

            self.solver.leave_point();
            let tolerance =
                if steps == 0 { goal.share } else { smaller(goal.share, T::of(STEP_TOLERANCE)) };
            let solved = R::step(self, system, z, tolerance)?;
            if steps == 0 {
                // Until now the last sample's sizes have served, for which the solve need not wait.
                self.weights.measure::<R::Isa>(z);
            }
            (self.state.iterations, steps) = (self.state.iterations + 1, steps + 1);
            let ([own, whole], last) = (self.weights.relative::<R::Isa>(self.memory.step), size);
            let is_sound = solved.accuracy <= contraction;
            let shrinks = steps > 1 && whole <= contraction * last && is_sound;
            let stalls = steps > 1 && !shrinks;
            if whole > T::of(FAR_MISS)
                || solved.saddle
                || (stalls && (whole > T::SMALL_STEP || !is_sound))
            {
                return Err(Refusal::Irregular);
            } else if steps == 1 {
                (miss, allowed) = (own, goal.of(whole));
            } else if shrinks && !verdict.converged {
                self.state.trusted_step = last * T::of(TRUST);
            }
            add_scaled(z, T::one(), self.memory.step);

            size = whole;
            let curvature = if is_linear { T::zero() } else { size };
            let seen = if steps > 1 { size / last } else { T::zero() };
            verdict = Verdict {
                uncertainty: size
                    * smaller(larger(larger(solved.accuracy, curvature), seen), T::one()),
                converged: shrinks || (is_sound && (is_linear || size <= self.state.trusted_step)),
                solved,
                ..verdict
            };
            // Steps that have stopped shrinking are rounding.
            allowed = if stalls { size } else { allowed };
            if verdict.converged && verdict.uncertainty <= allowed && !goal.is_exact {
                break;
            }
        }
        verdict.converged &= verdict.uncertainty <= larger(allowed, self.state.limit);
        if steps > 1 {
            miss = self.distance::<R::Isa>(z, prediction);
        }
        Ok(Correction { verdict, miss, residuals, resolved: false })
    }
}
