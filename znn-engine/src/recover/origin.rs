//! Points to search from. After a fault, they decide which branch the tracker comes back on.

use super::Recovery;
use crate::contract::{Routine, System};
use crate::kernel::map;
use crate::kernel::vector::{dot, largest, norm, scale};
use crate::number::Real;
use crate::random::Random;
use crate::simd::Compact;

/// A point that came out of a singular system, or one with no solution, has lost its branch. It
/// must fit this many times better than one that has not.
const HANDICAP: f64 = 10.0;

/// A guess that is smaller by this factor, and fits better by it too, shows that the other points
/// are left over from a sample of another scale.
const OTHER_SCALE: f64 = 1e-4;

/// The most points that are drawn to find one where the equations are defined.
const MAX_DRAWS: usize = 24;

impl<T: Real> Recovery<'_, T> {
    /// Replaces the prediction `z` by the `last` solution, the last accepted point or the first
    /// guess, where one fits the sample better. After a spike that is the accepted point.
    pub(super) fn choose_origin(&mut self, system: &mut System<T>, z: &mut [T], last: &[T]) {
        // Factors from a sample of another scale can hide one unknown's error behind another's.
        self.corrector.solver.discard_factors();
        let mut least = self.residual(system, z).min(T::infinity());
        let residual = self.residual(system, last);
        if residual < least {
            least = residual;
            z.copy_from_slice(last);
        }
        least *= T::of(if self.state.adrift { HANDICAP } else { 1.0 });
        let residual =
            if self.state.has_path { self.residual_at_accepted(system) } else { T::nan() };
        if residual < least {
            least = residual;
            z.copy_from_slice(self.memory.accepted);
        }

        self.memory.origin.copy_from_slice(z);
        self.guess(system, z);
        let (residual, n) = (self.residual(system, z), system.blueprint.primal);
        let other_scale = residual < least * T::of(OTHER_SCALE)
            && norm(&z[..n]) < norm(&self.memory.origin[..n]) * T::of(OTHER_SCALE);
        // Where there are many solutions, a guess of zero may be one, and then fits best of all.
        let guess_wins = match self.state.has_path {
            true => {
                other_scale && !self.corrector.appraise(system, self.memory.origin).is_regular()
            }
            false => residual < least,
        };
        if !guess_wins {
            z.copy_from_slice(self.memory.origin);
        } else if system.blueprint.guess_follows_data {
            self.keep_signs(system, z);
        }
    }

    /// Writes the first guess to `z`: the caller's if there is one, or else the model's.
    pub fn guess(&mut self, system: &mut System<T>, z: &mut [T]) {
        let primal = &mut z[..system.blueprint.primal];
        if self.state.has_given_start {
            primal.copy_from_slice(&self.memory.given_start[..primal.len()]);
        } else {
            system.evaluate(Routine::Guess, &[], primal);
        }
        self.complete(system, z);
    }

    /// Gives the unknowns in `z` fresh slacks or multipliers.
    pub(super) fn complete(&mut self, system: &mut System<T>, z: &mut [T]) {
        let (primal, rest) = z.split_at_mut(system.blueprint.primal);
        rest.fill(T::zero());
        if !rest.is_empty() && !system.blueprint.has_objective() {
            system.evaluate(Routine::Complete, primal, rest);
        }
    }

    /// Moves `z` by about `reach` times its size, differently each time, and farther if the
    /// equations are not defined so near.
    pub(super) fn perturb(&mut self, system: &mut System<T>, z: &mut [T], reach: T) {
        let n = system.blueprint.primal;
        let centre = &mut self.corrector.memory.step[..n];
        map(centre, &z[..n], |entry| if entry.is_finite() { entry } else { T::zero() });
        let mut radius = reach * if largest(centre).is_zero() { T::one() } else { largest(centre) };
        for _ in 0..MAX_DRAWS {
            self.state.draws = self.state.draws.wrapping_add(1);
            let mut random = Random::new(self.state.draws.into());
            for (entry, &centre) in z[..n].iter_mut().zip(&*self.corrector.memory.step) {
                // A function that is not defined everywhere mostly wants all entries on one side.
                let offset: T = match self.state.draws % 4 {
                    1 => random.unit(),
                    3 => -random.unit::<T>(),
                    _ => random.signed(),
                };
                *entry = centre + radius * offset;
            }
            self.complete(system, z);
            if self.residual(system, z).is_finite() {
                return;
            }
            radius *= T::of(2.0);
        }
    }

    /// Turns each unknown towards its last value, where its sign is a matter of choice.
    pub(super) fn keep_signs(&mut self, system: &mut System<T>, z: &mut [T]) {
        let residual = self.residual(system, z);
        let mut start = 0;
        for &len in system.blueprint.unknowns {
            let block = start..start + len;
            if dot::<Compact, T>(&z[block.clone()], &self.memory.accepted[block.clone()])
                < T::zero()
            {
                scale(&mut z[block.clone()], -T::one());
                let flipped = self.residual(system, z);
                if flipped.is_nan() || flipped > residual * T::of(2.0) {
                    scale(&mut z[block], -T::one());
                }
            }
            start += len;
        }
    }
}
