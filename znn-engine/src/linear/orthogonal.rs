//! The complete orthogonal decomposition: least-squares, least-norm solutions at any rank.
//!
//! Pivoted QR gives `J·Π = Q·R`. If the rank `r` is not full, a second QR of the first `r` rows of
//! `R`, transposed, gives `Z·U`. Either way there is a `W` with `J·W = Q[.., ..r]`, whose columns
//! span the row space of `J`, and `J⁺ = W·Qᵀ`.

use crate::kernel::reflector::{make_reflector, reflect};
use crate::kernel::vector::{add_scaled, dot, norm, scale, two_columns};
use crate::memory::regions;
use crate::number::Real;
use crate::simd::{Compact, Isa, Job, run_widest};

regions! {
    /// Room to decompose a matrix of up to `rows` by `columns`.
    pub(super) struct Decomposition(rows: usize, columns: usize) {
        /// The matrix, and then `R` with the reflectors of `Q` below it.
        matrix: rows * columns,
        weights: columns,
        /// `U`, with the reflectors of `Z` below it.
        second: columns * columns,
        second_weights: columns,
        /// The column that each one was exchanged with, in turn.
        exchanges: columns,
        /// What each column was multiplied by.
        scales: columns,
    }
}

/// The sizes of a decomposition.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Extent {
    pub rows: usize,
    pub rank: usize,
}

impl<T: Real> Decomposition<'_, T> {
    /// Decomposes `matrix`, which has `rows` rows. It stops at `max_rank`, or at a pivot that is
    /// below the first by the factor `threshold`.
    pub fn factor(&mut self, rows: usize, max_rank: usize, threshold: T) -> Extent {
        self.scales.fill(T::one());
        run_widest(Factor { this: self, rows, max_rank, threshold })
    }

    /// Like [`factor`](Self::factor), with each run of columns that is not negligible scaled to unit
    /// size. Unless the rank is full, solutions then have the least norm in other units.
    pub fn factor_scaled(
        &mut self,
        rows: usize,
        (runs, negligible): (impl Iterator<Item = usize>, T),
        threshold: T,
    ) -> Extent {
        self.scales.fill(T::one());
        let mut start = 0;
        for len in runs {
            let run = &mut self.matrix[start * rows..][..len * rows];
            let size = largest_column(run, rows, 0..rows);
            let weight = if size > negligible { unit_weight(size) } else { T::one() };
            scale(run, weight);
            self.scales[start..start + len].fill(weight);
            start += len;
        }
        run_widest(Factor { this: self, rows, max_rank: usize::MAX, threshold })
    }

    /// `b = Qᵀ·b`.
    pub fn rotate(&self, Extent { rows, rank }: Extent, b: &mut [T]) {
        for k in 0..rank {
            apply_reflector(self.matrix, self.weights, rows, k, b);
        }
    }

    /// `b = Q·b`.
    pub fn rotate_back(&self, Extent { rows, rank }: Extent, b: &mut [T]) {
        for k in (0..rank).rev() {
            apply_reflector(self.matrix, self.weights, rows, k, b);
        }
    }

    /// `x = W·x[..rank]`.
    pub fn expand(&self, Extent { rows, rank }: Extent, x: &mut [T]) {
        if rank == x.len() {
            solve_upper(self.matrix, rows, x);
        } else {
            let columns = x.len();
            solve_upper_transposed(self.second, columns, &mut x[..rank]);
            self.leave_row_space(rank, x);
        }
        self.exchange((0..rank).rev(), x);
        self.rescale(x);
    }

    /// `x[..rank] = Wᵀ·x`.
    pub fn contract(&self, Extent { rows, rank }: Extent, x: &mut [T]) {
        self.rescale(x);
        self.exchange(0..rank, x);
        if rank == x.len() {
            solve_upper_transposed(self.matrix, rows, x);
        } else {
            let columns = x.len();
            self.enter_row_space(rank, x);
            solve_upper(self.second, columns, &mut x[..rank]);
        }
    }

    /// `x = J⁺·J·x`.
    pub fn project(&self, Extent { rank, .. }: Extent, x: &mut [T]) {
        if rank < x.len() {
            self.exchange(0..rank, x);
            self.enter_row_space(rank, x);
            self.leave_row_space(rank, x);
            self.exchange((0..rank).rev(), x);
        }
    }

    fn rescale(&self, x: &mut [T]) {
        x.iter_mut().zip(&*self.scales).for_each(|(entry, &by)| *entry *= by);
    }

    fn enter_row_space(&self, rank: usize, x: &mut [T]) {
        for k in 0..rank {
            apply_reflector(self.second, self.second_weights, x.len(), k, x);
        }
    }

    fn leave_row_space(&self, rank: usize, x: &mut [T]) {
        x[rank..].fill(T::zero());
        for k in (0..rank).rev() {
            apply_reflector(self.second, self.second_weights, x.len(), k, x);
        }
    }

    fn exchange(&self, order: impl Iterator<Item = usize>, x: &mut [T]) {
        for k in order {
            x.swap(k, self.exchanges[k].wide() as usize);
        }
    }
}

struct Factor<'a, 'b, T> {
    this: &'a mut Decomposition<'b, T>,
    rows: usize,
    max_rank: usize,
    threshold: T,
}

impl<T: Real> Job for Factor<'_, '_, T> {
    type Output = Extent;

    #[inline(always)]
    fn run<I: Isa>(self) -> Extent {
        let Self { this, rows, max_rank, threshold } = self;
        let columns = this.weights.len();
        let matrix = &mut this.matrix[..rows * columns];
        let (mut rank, mut negligible) = (0, T::zero());
        while rank < max_rank.min(rows).min(columns) {
            let (mut pivot, mut largest) = (rank, T::zero());
            for column in rank..columns {
                let rest = &matrix[column * rows..][rank..rows];
                let size = dot::<I, T>(rest, rest);
                if size > largest {
                    (pivot, largest) = (column, size);
                }
            }
            if largest <= negligible {
                break;
            }
            negligible = negligible.max(largest * threshold * threshold);
            this.exchanges[rank] = T::of(pivot as f64);
            if pivot != rank {
                let (a, b) = two_columns(matrix, rows, rank, pivot);
                a.swap_with_slice(b);
            }
            this.weights[rank] = eliminate::<I, T>(matrix, rows, rank);
            rank += 1;
        }
        if rank < columns {
            let second = &mut this.second[..rank * columns];
            for (row, target) in second.chunks_exact_mut(columns).enumerate() {
                for (column, entry) in target.iter_mut().enumerate() {
                    *entry = if column < row { T::zero() } else { matrix[column * rows + row] };
                }
            }
            for k in 0..rank {
                this.second_weights[k] = eliminate::<I, T>(second, columns, k);
            }
        }
        Extent { rows, rank }
    }
}

/// Clears column `k` below the diagonal by a reflection, and returns its weight.
#[inline(always)]
fn eliminate<I: Isa, T: Real>(matrix: &mut [T], rows: usize, k: usize) -> T {
    let (column, later) = matrix[k * rows..].split_at_mut(rows);
    let weight = make_reflector(&mut column[k..]);
    for other in later.chunks_exact_mut(rows) {
        reflect::<I, T>(&mut other[k..], &column[k + 1..], weight);
    }
    weight
}

fn apply_reflector<T: Real>(matrix: &[T], weights: &[T], rows: usize, k: usize, b: &mut [T]) {
    reflect::<Compact, T>(&mut b[k..rows], &matrix[k * rows..][k + 1..rows], weights[k]);
}

fn solve_upper<T: Real>(matrix: &[T], rows: usize, x: &mut [T]) {
    for k in (0..x.len()).rev() {
        x[k] /= matrix[k * rows + k];
        let solved = x[k];
        add_scaled(&mut x[..k], -solved, &matrix[k * rows..]);
    }
}

fn solve_upper_transposed<T: Real>(matrix: &[T], rows: usize, x: &mut [T]) {
    for k in 0..x.len() {
        x[k] = (x[k] - dot::<Compact, T>(&x[..k], &matrix[k * rows..])) / matrix[k * rows + k];
    }
}

/// What scales `size` to one, if anything does.
pub(super) fn unit_weight<T: Real>(size: T) -> T {
    if size.is_normal() { size.recip() } else { T::one() }
}

/// The largest norm of a column of `matrix` within the given rows.
pub(super) fn largest_column<T: Real>(
    matrix: &[T],
    rows: usize,
    within: core::ops::Range<usize>,
) -> T {
    let sizes = matrix.chunks_exact(rows).map(|column| norm(&column[within.clone()]));
    sizes.fold(T::zero(), T::max)
}
