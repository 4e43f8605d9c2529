//! Systems too large to form: conjugate gradients on the normal equations.

use super::krylov::{Ending, conjugate_gradients};
use super::{Method, SecondOrder, Solved, Solver};
use crate::contract::{Routine, System};
use crate::kernel::vector::{add_scaled, norm};
use crate::number::Real;
use crate::random::Random;

impl<T: Real> Solver<'_, T> {
    /// Solves `(JᵀJ + S + damping²·I)·out = Jᵀ·b + twist`, with `J` scaled to about unit size.
    /// Starting from zero keeps the result in the row space, so it has the least norm.
    pub(super) fn solve_iterative(
        &mut self,
        system: &mut System<T>,
        [z, b]: [&[T]; 2],
        (second_order, damping): (Option<SecondOrder<T>>, T),
        tolerance: T,
        out: &mut [T],
    ) -> Solved<T> {
        self.linearise(system, z);
        self.state.method = Some(Method::Iterative);
        let blueprint = system.blueprint;
        let (image, narrow) = (&mut self.memory.tall[..b.len()], &mut *self.memory.narrow);

        let mut random = Random::new(3);
        narrow.fill_with(|| random.signed());
        system.map(Routine::Apply, z, narrow, image);
        let unit_weight =
            |rows: &[T]| norm(narrow) / norm(rows).max(T::min_positive_value().sqrt());
        let (weight, row_weights) = (unit_weight(image), &mut *self.memory.row_weights);
        row_weights.fill(weight);
        if self.state.seeks_root {
            let mut start = 0;
            for equation in blueprint.equations {
                let own = start..start + equation.len;
                row_weights[own.clone()].fill(unit_weight(&image[own]));
                start += equation.len;
            }
        }
        let weigh = |rows: &mut [T]| {
            rows.iter_mut().zip(&*row_weights).for_each(|(entry, &by)| *entry = *entry * by * by);
        };

        image.copy_from_slice(b);
        weigh(image);
        system.map(Routine::Adjoint, z, image, out);
        if let Some(second_order) =
            second_order.filter(|second_order| !second_order.twist.is_empty())
        {
            add_scaled(out, weight * weight, second_order.twist);
        }
        let mut operator = |x: &[T], result: &mut [T]| {
            system.map(Routine::Apply, z, x, image);
            weigh(image);
            system.map(Routine::Adjoint, z, image, result);
            if let Some(second_order) = second_order.filter(|_| !blueprint.linear) {
                system.run_with(Routine::Curvature, z, [x, second_order.weights], narrow);
                add_scaled(result, weight * weight, narrow);
            }
            add_scaled(result, damping * damping, x);
        };
        // The normal equations hide the error along small singular values, hence the margin.
        let margin = T::of(1e-3);
        let ending = conjugate_gradients(out, self.memory.work, tolerance * margin, &mut operator);

        system.map(Routine::Apply, z, out, image);
        add_scaled(image, -T::one(), b);
        let unsolved = norm(image);
        let inconsistent = blueprint.rank == blueprint.rows && unsolved > T::of(0.01) * norm(b);
        let stalled = ending != Ending::Converged && unsolved > tolerance.sqrt() * norm(b);
        let (lost_rank, leftover) = (inconsistent || stalled, unsolved * weight);
        Solved { lost_rank, saddle: false, leftover, accuracy: tolerance }
    }
}
