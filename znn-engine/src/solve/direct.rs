//! The paper's vectorised system: `J` in full, inverted or decomposed.

use super::krylov::{Ending, conjugate_gradients};
use super::orthogonal::largest_column;
use super::{Bend, Method, Solved, Solver};
use crate::kernel::vector::{add_scaled, all_finite, norm};
use crate::kernel::{factor_cholesky, inverse, zip};
use crate::model::{Routine, System};
use crate::number::Real;
use crate::random::Random;

impl<T: Real> Solver<'_, T> {
    /// Writes `J` to the top of a matrix of `rows` rows, column by column.
    fn form(&mut self, system: &mut System<T>, z: &[T], rows: usize) {
        self.linearise(system, z);
        let (unit, height) = (&mut *self.memory.narrow, system.blueprint.rows);
        unit.fill(T::zero());
        for (k, column) in self.dense.matrix.chunks_exact_mut(rows).take(z.len()).enumerate() {
            unit[k] = T::one();
            system.map(Routine::Apply, z, unit, &mut column[..height]);
            column[height..].fill(T::zero());
            unit[k] = T::zero();
        }
    }

    /// Stores `J⁻¹` as the factors, and returns a condition number that ignores units.
    pub(super) fn invert(&mut self, system: &mut System<T>, z: &[T]) -> T {
        let n = z.len();
        self.form(system, z, n);
        let (matrix, factors) = (&self.dense.matrix[..n * n], &mut *self.series.factors);
        inverse(factors, matrix, n, self.memory.work);
        let mut condition = T::zero();
        for column in 0..n {
            for row in 0..n {
                condition += (factors[column * n + row] * matrix[row * n + column]).abs();
            }
        }
        if system.blueprint.has_objective() {
            self.state.saddle = !self.curves_upwards(system.blueprint.primal(), n);
        }
        condition
    }

    /// The second-order test for a minimum. The top left block of a KKT matrix's inverse is the
    /// inverse of the Hessian along the constraints, so it must have no negative eigenvalue.
    fn curves_upwards(&mut self, primal: usize, n: usize) -> bool {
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

    /// Decomposes `J`, with each equation scaled to unit size, and with `damping·I` below it.
    pub(super) fn decompose(
        &mut self,
        system: &mut System<T>,
        z: &[T],
        damping: T,
        limit: (usize, T),
    ) {
        let (blueprint, columns) = (system.blueprint, z.len());
        let rows = blueprint.rows + if damping.is_zero() { 0 } else { columns };
        self.form(system, z, rows);
        let matrix = &mut self.dense.matrix[..rows * columns];
        if !all_finite(matrix) {
            // An infinite slope says only that its unknown need not move.
            for entry in matrix.iter_mut().filter(|entry| !entry.is_finite()) {
                *entry = T::zero();
            }
        }
        let mut start = 0;
        for equation in blueprint.equations {
            // Weights would change a least-squares solution, so there all rows share one.
            let own = start..start + equation.len;
            let span = if blueprint.is_least_squares() { 0..blueprint.rows } else { own.clone() };
            let weight = largest_column(matrix, rows, span).recip();
            self.memory.row_weights[own].fill(if weight.is_finite() { weight } else { T::one() });
            start += equation.len;
        }
        for (k, column) in matrix.chunks_exact_mut(rows).enumerate() {
            let (top, bottom) = column.split_at_mut(blueprint.rows);
            top.iter_mut().zip(&*self.memory.row_weights).for_each(|(entry, &by)| *entry *= by);
            if let Some(diagonal) = bottom.get_mut(k) {
                *diagonal = damping;
            }
        }
        self.state.extent = self.dense.factor(rows, limit.0, limit.1);
        self.state.method = Some(Method::Direct);
    }

    /// Solves with the decomposition.
    pub(super) fn solve_direct(&mut self, b: &[T], out: &mut [T]) -> T {
        let leftover = self.rotate(b, out);
        self.dense.expand(self.state.extent, out);
        leftover
    }

    /// Leaves `Qᵀ·b` in `tall` and its solvable part in `out`; returns the size of the rest.
    fn rotate(&mut self, b: &[T], out: &mut [T]) -> T {
        let (extent, tall) = (self.state.extent, &mut *self.memory.tall);
        tall.fill(T::zero());
        zip(&mut tall[..b.len()], b, self.memory.row_weights, |entry, weight| entry * weight);
        self.dense.rotate(extent, tall);
        out[..extent.rank].copy_from_slice(&tall[..extent.rank]);
        norm(&tall[extent.rank..extent.rows])
    }

    /// The part of `e` that no step can remove, to first order.
    pub(super) fn unreachable_part(&mut self, e: &[T], out: &mut [T]) {
        let (extent, tall) = (self.state.extent, &mut *self.memory.tall);
        tall[..e.len()].copy_from_slice(e);
        self.dense.rotate(extent, tall);
        tall[..extent.rank].fill(T::zero());
        self.dense.rotate_back(extent, tall);
        out.copy_from_slice(&tall[..e.len()]);
    }

    /// Solves `(JᵀJ + S)·out = Jᵀ·b + twist`, where `S` is the curvature, without squaring `J`.
    pub(super) fn solve_bent(
        &mut self,
        system: &mut System<T>,
        [z, b]: [&[T]; 2],
        bend: Bend<T>,
        out: &mut [T],
    ) -> T {
        let leftover = self.rotate(b, out);
        let (extent, dense, narrow) = (self.state.extent, &self.dense, &mut *self.memory.narrow);
        let (rank, weight) = (extent.rank, self.memory.row_weights[0].square());
        if !bend.twist.is_empty() {
            narrow.copy_from_slice(bend.twist);
            dense.contract(extent, narrow);
            add_scaled(&mut out[..rank], weight, narrow);
        }
        if !system.blueprint.linear {
            let (image, plain) = self.memory.tall.split_at_mut(z.len());
            plain[..rank].copy_from_slice(&out[..rank]);
            let mut operator = |y: &[T], result: &mut [T]| {
                narrow[..rank].copy_from_slice(y);
                dense.expand(extent, narrow);
                system.run_with(Routine::Curvature, z, [narrow, bend.weights], image);
                dense.contract(extent, image);
                zip(result, y, image, |y, bent| y + weight * bent);
            };
            let tolerance = T::of(16.0) * T::EPSILON;
            let y = &mut out[..rank];
            if conjugate_gradients(y, self.memory.work, tolerance, &mut operator)
                == Ending::Indefinite
            {
                // Far from a minimum, the Gauss-Newton step still descends.
                y.copy_from_slice(&plain[..rank]);
            }
        }
        dense.expand(extent, out);
        leftover
    }

    /// What the decomposition says of the system.
    pub(super) fn judge_direct(&mut self, system: &System<T>, leftover: T) -> Solved<T> {
        let blueprint = system.blueprint;
        let short = self.state.extent.rank < self.expected_rank(blueprint);
        let lost_rank =
            short && (!blueprint.has_objective() || self.frees_an_unknown(blueprint.primal()));
        Solved { lost_rank, saddle: false, leftover }
    }

    /// Whether the null space reaches the unknowns. Redundant constraints only free multipliers.
    fn frees_an_unknown(&mut self, primal: usize) -> bool {
        let (x, mut random) = (&mut *self.memory.narrow, Random::new(2));
        x.fill(T::zero());
        x[..primal].fill_with(|| random.signed());
        let length = norm(x);
        self.dense.project(self.state.extent, x);
        T::one() - norm(x) / length > T::EPSILON.sqrt()
    }
}
