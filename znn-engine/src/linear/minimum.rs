//! Telling a minimum from a saddle or a maximum, all of which solve the KKT conditions.

use super::Solver;
use super::krylov::{Ending, conjugate_gradients};
use super::orthogonal::largest_column;
use crate::contract::{Routine, System};
use crate::kernel::factor_cholesky;
use crate::kernel::vector::{add_scaled, scale};
use crate::number::Real;
use crate::random::Random;

impl<T: Real> Solver<'_, T> {
    /// The second-order test for a minimum. The top left block of a KKT matrix's inverse is the
    /// inverse of the Hessian along the constraints, so it must have no negative eigenvalue.
    pub(super) fn curves_upwards(&mut self, primal: usize, n: usize) -> bool {
        let factors = &*self.series.factors;
        let size = largest_column(&factors[..primal * n], n, 0..primal);
        let hessian = largest_column(&self.dense.matrix[..primal * n], n, 0..primal);
        if hessian.is_zero() {
            return true;
        }
        let slack = T::EPSILON.sqrt() * (size + hessian.recip());
        let block = &mut self.dense.second[..primal * primal];
        for (k, column) in block.chunks_exact_mut(primal).enumerate() {
            column.copy_from_slice(&factors[k * n..][..primal]);
            column[k] += slack;
        }
        factor_cholesky(block, primal)
    }

    /// The same test for a KKT matrix with no inverse: conjugate gradients look for a direction
    /// along the constraints that curves downwards. It overwrites the decomposition.
    pub(super) fn never_curves_downwards(&mut self, system: &mut System<T>, z: &[T]) -> bool {
        let (primal, n) = (system.blueprint.primal, z.len());
        self.form_finite(system, z, n);
        let matrix = &mut self.dense.matrix[..n * n];
        let hessian = largest_column(&matrix[..primal * n], n, 0..primal);
        if !hessian.is_normal() {
            return true;
        }
        matrix.chunks_exact_mut(n).for_each(|column| column[..primal].fill(T::zero()));
        self.weigh_rows(n, core::iter::repeat_n(1, n));
        let constraints = self.dense.factor(n, n, T::RANK_THRESHOLD);

        let (dense, padded, image) =
            (&self.dense, &mut *self.memory.narrow, &mut *self.memory.tall);
        let (image, across) = image.split_at_mut(n);
        let mut keep_constraints = |x: &mut [T]| {
            across.copy_from_slice(x);
            dense.project(constraints, across);
            add_scaled(x, -T::one(), across);
        };
        let slack = T::EPSILON.sqrt().sqrt();
        let mut curvature = |x: &[T], out: &mut [T]| {
            padded.fill(T::zero());
            padded[..primal].copy_from_slice(x);
            keep_constraints(padded);
            system.map(Routine::Apply, z, padded, image);
            image[primal..].fill(T::zero());
            keep_constraints(image);
            out.copy_from_slice(&image[..primal]);
            scale(out, hessian.recip());
            add_scaled(out, slack, x);
        };
        let (probe, mut random) = (&mut self.memory.row_weights[..primal], Random::new(5));
        probe.fill_with(|| random.signed());
        conjugate_gradients(probe, self.memory.work, slack, &mut curvature) != Ending::Indefinite
    }
}
