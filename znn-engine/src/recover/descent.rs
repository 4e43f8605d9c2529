//! Descending to a constrained minimum, by the augmented Lagrangian method.
//!
//! Newton's method finds any stationary point, a maximum as gladly as a minimum. This brings it
//! near a minimum first. With the constraints `c = 0` and `g ≤ 0`, it lowers
//! `f + (‖λ + ρ·c‖² + ‖max(0, μ + ρ·g)‖²) / 2ρ`, whose gradient is the Lagrangian's at those
//! shifted multipliers.

use crate::contract::{Blueprint, Problem, Routine, System};
use crate::correct::CorrectorState;
use crate::kernel::vector::{add_scaled, dot, norm, scale};
use crate::kernel::{map, zip};
use crate::linear::krylov::{Ending, conjugate_gradients};
use crate::memory::{only_if, regions};
use crate::number::Real;
use crate::random::Random;
use crate::simd::Compact;

const MAX_ROUNDS: usize = 12;
const MAX_STEPS: usize = 20;
const MAX_HALVINGS: usize = 30;

/// The relative change that ends a descent which has outlasted a sample. Its minimum moves, so no
/// step is ever small.
const MOVING_TOLERANCE: f64 = 0.1;

regions! {
    pub(super) struct DescentMemory(blueprint: &Blueprint) {
        /// The unknowns, with the shifted multipliers.
        shifted: len(blueprint),
        merit: len(blueprint) + 1,
        gradient: len(blueprint),
        direction: len(blueprint),
        origin: len(blueprint),
        padded: len(blueprint),
        image: len(blueprint),
        work: 3 * len(blueprint),
    }
}

const fn len(blueprint: &Blueprint) -> usize {
    only_if(blueprint.has_objective(), blueprint.columns)
}

/// Where each part of `z` starts.
#[derive(Clone, Copy)]
struct Parts {
    multipliers: usize,
    inequalities: usize,
}

/// A descent under way.
#[derive(Clone, Copy, Debug)]
pub(super) struct Descent<T> {
    rounds: usize,
    /// The steps of this round.
    steps: usize,
    penalty: T,
    last_violation: T,
    /// The least relative change that counts.
    floor: T,
}

impl<T: Real> Descent<T> {
    pub fn new() -> Self {
        Self {
            rounds: 0,
            steps: 0,
            penalty: T::zero(),
            last_violation: T::infinity(),
            floor: T::zero(),
        }
    }
}

impl<T: Real> DescentMemory<'_, T> {
    /// Moves `z` to near a local minimum, with its multipliers. Tells whether the descent has ended,
    /// and not just the `budget`.
    pub fn run(
        &mut self,
        system: &mut System<T>,
        z: &mut [T],
        run: &mut Descent<T>,
        budget: &mut CorrectorState<T>,
    ) -> bool {
        let Problem::Optimum { equalities } = system.blueprint.problem else { return true };
        let n = system.blueprint.primal;
        let parts = Parts { multipliers: n, inequalities: n + equalities };
        if run.penalty.is_zero() {
            run.penalty = self.first_penalty(system, z, n);
        }
        while run.rounds < MAX_ROUNDS {
            if !budget.spend() {
                run.floor = T::of(MOVING_TOLERANCE);
                return false;
            } else if run.steps == 0 {
                self.origin.copy_from_slice(z);
            }
            let goes_on = self.step(system, z, parts, run);
            let runs_away = norm(&z[..n]) >= T::of(1e8) * norm(&self.origin[..n]).max(T::one());
            run.steps += 1;
            if goes_on && !runs_away && run.steps < MAX_STEPS {
                continue;
            }
            (run.rounds, run.steps) = (run.rounds + 1, 0);
            if !self.value(system, z, parts, run.penalty).is_finite() || runs_away {
                // The objective falls faster than so weak a penalty rises.
                z.copy_from_slice(self.origin);
                run.penalty *= T::of(100.0);
                continue;
            }
            zip(self.image, self.shifted, z, |new, old| new - old);
            z.copy_from_slice(self.shifted);
            let change = norm(self.image);
            if !goes_on && change <= run.floor.max(T::of(1e-4)) * norm(&z[n..]) {
                break;
            }
            let violation = change / run.penalty;
            if violation > core::mem::replace(&mut run.last_violation, violation) / T::of(4.0) {
                run.penalty *= T::of(10.0);
            }
        }
        true
    }

    /// A penalty whose curvature is about ten times the objective's.
    fn first_penalty(&mut self, system: &mut System<T>, z: &[T], n: usize) -> T {
        let mut random = Random::new(4);
        self.padded.fill(T::zero());
        self.padded[..n].fill_with(|| random.signed());
        scale(self.padded, norm(self.padded).recip());
        system.evaluate(Routine::Residual, z, self.gradient);
        system.evaluate(Routine::Linearise, z, &mut []);
        system.map(Routine::Adjoint, z, self.padded, self.image);
        let curvature = norm(&self.image[..n]) + norm(&self.gradient[..n]) / norm(z).max(T::one());
        let penalty = T::of(10.0) * curvature / norm(&self.image[n..]).square();
        if penalty.is_normal() { penalty } else { T::of(10.0) }
    }

    /// The augmented Lagrangian at `z`. It leaves the shifted multipliers in `shifted`.
    fn value(&mut self, system: &mut System<T>, z: &[T], parts: Parts, penalty: T) -> T {
        let n = parts.multipliers;
        let merit = &mut self.merit[..z.len() - n + 1];
        system.evaluate(Routine::Merit, z, merit);
        self.shifted.copy_from_slice(z);
        add_scaled(&mut self.shifted[n..], penalty, &merit[1..]);
        for multiplier in self.shifted[parts.inequalities..].iter_mut().filter(|m| **m < T::zero())
        {
            *multiplier = T::zero();
        }
        merit[0] + norm(&self.shifted[n..]).square() / (penalty + penalty)
    }

    /// Takes one truncated Newton step, and tells whether more would help.
    fn step(
        &mut self,
        system: &mut System<T>,
        z: &mut [T],
        parts: Parts,
        run: &Descent<T>,
    ) -> bool {
        let (n, penalty) = (parts.multipliers, run.penalty);
        let before = self.value(system, z, parts, penalty);
        let Self { shifted, gradient, direction, padded, image, work, merit, .. } = self;
        system.evaluate(Routine::Residual, shifted, gradient);
        system.evaluate(Routine::Linearise, shifted, &mut []);
        let (gradient, direction) = (&gradient[..n], &mut direction[..n]);
        let mut hessian = |x: &[T], out: &mut [T]| {
            padded.fill(T::zero());
            padded[..n].copy_from_slice(x);
            system.map(Routine::Adjoint, shifted, padded, image);
            out.copy_from_slice(&image[..n]);
            image[..n].fill(T::zero());
            for k in n..image.len() {
                let active = k < parts.inequalities || shifted[k] > T::zero();
                image[k] *= if active { penalty } else { T::zero() };
            }
            system.map(Routine::Apply, shifted, image, &mut merit[..image.len()]);
            add_scaled(out, T::one(), merit);
        };
        map(direction, gradient, |slope| -slope);
        let convex =
            conjugate_gradients(direction, work, T::of(1e-8), &mut hessian) != Ending::Indefinite;
        let size = norm(&z[..n]).max(T::one());
        if !convex {
            // Curvature gives no length here, so go downhill by a length like the unknowns'.
            add_scaled(direction, -size / (T::of(2.0) * norm(gradient)), gradient);
        }
        let length = norm(direction);
        scale(direction, (T::of(10.0) * size / length).min(T::one()));
        let slope = dot::<Compact, T>(gradient, direction);

        self.padded.copy_from_slice(z);
        let mut share = T::one();
        for _ in 0..MAX_HALVINGS {
            zip(&mut z[..n], self.padded, self.direction, |x, step| x + share * step);
            if self.value(system, z, parts, penalty) < before + T::of(1e-4) * share * slope {
                return length > run.floor.max(T::SMALL_STEP) * norm(&z[..n]);
            }
            share /= T::of(2.0);
        }
        z.copy_from_slice(self.padded);
        false
    }
}
