//! The paper's vectorised system: `J` in full, inverted or decomposed.

use core::iter::{once, repeat_n};

use super::krylov::{Ending, conjugate_gradients};
use super::orthogonal::{largest_column, unit_weight};
use super::{Method, SecondOrder, Solved, Solver};
use crate::contract::{Routine, System};
use crate::kernel::vector::{add_scaled, all_finite, norm};
use crate::kernel::{inverse, zip};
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

    /// Forms `J` for a decomposition. An infinite slope says only that its unknown need not move.
    pub(super) fn form_finite(&mut self, system: &mut System<T>, z: &[T], rows: usize) {
        self.form(system, z, rows);
        let matrix = &mut self.dense.matrix[..rows * z.len()];
        if !all_finite(matrix) {
            matrix
                .iter_mut()
                .filter(|entry| !entry.is_finite())
                .for_each(|entry| *entry = T::zero());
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
            self.state.saddle = !self.curves_upwards(system.blueprint.primal, n);
        }
        condition
    }

    /// Decomposes `J`, with each equation scaled to unit size, and with `damping·I` below it.
    pub(super) fn decompose(
        &mut self,
        system: &mut System<T>,
        z: &[T],
        damping: T,
        limit: (usize, T),
    ) {
        let (blueprint, columns, damped) = (system.blueprint, z.len(), !damping.is_zero());
        if blueprint.has_objective() && !damped {
            self.state.saddle = !self.never_curves_downwards(system, z);
        }
        let rows = blueprint.rows + if damped { columns } else { 0 };
        self.factor_by_equations(system, z, (rows, damping), limit);
        if self.state.extent.rank < columns && limit.0 == columns && !damped {
            // The units may be all that is wrong. But they define the least norm, so they stay
            // unless the solution is unique without them.
            self.factor_without_units(system, z, limit.1);
            if self.state.extent.rank < columns {
                self.factor_by_equations(system, z, (rows, damping), limit);
            }
        }
        self.state.method = Some(Method::Decomposition);
    }

    fn factor_by_equations(
        &mut self,
        system: &mut System<T>,
        z: &[T],
        (rows, damping): (usize, T),
        (max_rank, threshold): (usize, T),
    ) {
        let blueprint = system.blueprint;
        self.form_finite(system, z, rows);
        if blueprint.is_least_squares() && !self.state.seeks_root {
            // Weights would change a least-squares solution, so there all rows share one.
            self.weigh_rows(rows, once(blueprint.rows));
        } else {
            self.weigh_rows(rows, blueprint.equations.iter().map(|equation| equation.len));
        }
        for k in 0..rows - blueprint.rows {
            self.dense.matrix[k * rows + blueprint.rows + k] = damping;
        }
        self.state.extent = self.dense.factor(rows, max_rank, threshold);
    }

    fn factor_without_units(&mut self, system: &mut System<T>, z: &[T], threshold: T) {
        let (blueprint, rows) = (system.blueprint, system.blueprint.rows);
        self.form_finite(system, z, rows);
        let together = if blueprint.is_least_squares() { rows } else { 1 };
        self.weigh_rows(rows, repeat_n(together, rows / together));
        let may_degenerate =
            blueprint.learns_rank || (blueprint.is_least_squares() && !blueprint.linear);
        self.state.extent = if may_degenerate {
            // A column may be rounding alone, as along a free phase, and must not be blown up.
            let unknowns = blueprint.unknowns.iter().copied();
            self.dense.factor_scaled(rows, (unknowns, T::of(1e3) * T::EPSILON), threshold)
        } else {
            self.dense.factor_scaled(rows, (repeat_n(1, z.len()), T::zero()), threshold)
        };
    }

    /// Scales each run of rows of the formed matrix to unit size, and notes the weights.
    pub(super) fn weigh_rows(&mut self, rows: usize, runs: impl Iterator<Item = usize>) {
        let matrix = &mut self.dense.matrix[..rows * self.memory.narrow.len()];
        let mut start = 0;
        for len in runs {
            let weight = unit_weight(largest_column(matrix, rows, start..start + len));
            self.memory.row_weights[start..start + len].fill(weight);
            start += len;
        }
        for column in matrix.chunks_exact_mut(rows) {
            column.iter_mut().zip(&*self.memory.row_weights).for_each(|(entry, &by)| *entry *= by);
        }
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
    pub(super) fn solve_second_order(
        &mut self,
        system: &mut System<T>,
        [z, b]: [&[T]; 2],
        second_order: SecondOrder<T>,
        out: &mut [T],
    ) -> T {
        let leftover = self.rotate(b, out);
        let (extent, dense, narrow) = (self.state.extent, &self.dense, &mut *self.memory.narrow);
        let (rank, weight) = (extent.rank, self.memory.row_weights[0].square());
        if !second_order.twist.is_empty() {
            narrow.copy_from_slice(second_order.twist);
            dense.contract(extent, narrow);
            add_scaled(&mut out[..rank], weight, narrow);
        }
        if !system.blueprint.linear {
            let (image, plain) = self.memory.tall.split_at_mut(z.len());
            plain[..rank].copy_from_slice(&out[..rank]);
            let mut operator = |y: &[T], result: &mut [T]| {
                narrow[..rank].copy_from_slice(y);
                dense.expand(extent, narrow);
                system.run_with(Routine::Curvature, z, [narrow, second_order.weights], image);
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
            short && (!blueprint.has_objective() || self.frees_an_unknown(blueprint.primal));
        Solved { lost_rank, saddle: self.state.saddle, leftover, accuracy: T::SMALL_STEP }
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
