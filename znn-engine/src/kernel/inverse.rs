//! Inverses and determinants, by elimination with pivoting.

use super::precompiled::Kernels;
use super::product::Product;
use super::vector::{add_scaled, scale, two_columns};
use crate::number::{Float, Real, Scalar};
use crate::simd::{Isa, Job, run_widest};

/// Columns eliminated together, so that most of the work is a matrix product.
const PANEL: usize = 8;

/// The entries of scratch memory that [`inverse`] needs.
pub const fn inverse_scratch(n: usize) -> usize {
    (2 + PANEL) * n
}

/// `out = a^-1`, for `a` of order `n`. A singular `a` gives huge or non-finite entries.
#[inline]
pub fn inverse<S: Scalar>(out: &mut [S], a: &[S], n: usize, scratch: &mut [S]) {
    out.copy_from_slice(a);
    S::Kernels::invert(out, n, scratch);
}

pub(super) fn invert_in_place<S: Scalar>(matrix: &mut [S], n: usize, scratch: &mut [S]) {
    run_widest(GaussJordan { matrix, n, scratch });
}

struct GaussJordan<'a, S> {
    matrix: &'a mut [S],
    n: usize,
    scratch: &'a mut [S],
}

impl<S: Scalar> Job for GaussJordan<'_, S> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self) {
        let Self { matrix, n, scratch } = self;
        let (row_weights, scratch) = scratch.split_at_mut(n);
        let (pivots, saved_rows) = scratch.split_at_mut(n);
        weigh_rows(row_weights, matrix);
        let panel = if n <= 2 * PANEL { n } else { PANEL };
        for start in (0..n).step_by(panel) {
            let width = panel.min(n - start);
            let (before, rest) = matrix.split_at_mut(start * n);
            let (columns, after) = rest.split_at_mut(width * n);
            eliminate_panel(columns, n, start, row_weights, pivots);
            for others in [before, after] {
                apply_panel(others, columns, n, start, pivots, saved_rows);
            }
        }
        for k in (0..n).rev() {
            let pivot = as_index(pivots[k]);
            if pivot != k {
                let (a, b) = two_columns(matrix, n, k, pivot);
                a.swap_with_slice(b);
            }
        }
    }
}

/// Finds the reciprocal size of each row, so that the choice of pivots ignores the rows' units.
#[inline(always)]
fn weigh_rows<S: Scalar>(weights: &mut [S], matrix: &[S]) {
    weights.fill(S::zero());
    for column in matrix.chunks_exact(weights.len()) {
        for (weight, entry) in weights.iter_mut().zip(column) {
            *weight += S::from_real(entry.size());
        }
    }
    for weight in weights {
        *weight = S::from_real(weight.size().recip());
    }
}

/// Replaces the columns from `start` by those of the matrix that eliminates them.
#[inline(always)]
fn eliminate_panel<S: Scalar>(
    panel: &mut [S],
    n: usize,
    start: usize,
    row_weights: &mut [S],
    pivots: &mut [S],
) {
    let width = panel.len() / n;
    for column in 0..width {
        let k = start + column;
        let (mut pivot, mut largest) = (k, S::Real::of(0.0));
        for row in k..n {
            let size = panel[column * n + row].size() * row_weights[row].to_complex().re;
            if size > largest {
                (pivot, largest) = (row, size);
            }
        }
        pivots[k] = S::from_real(S::Real::of(pivot as f64));
        if pivot != k {
            row_weights.swap(k, pivot);
            for other in 0..width {
                panel.swap(other * n + k, other * n + pivot);
            }
        }
        let reciprocal = S::one() / panel[column * n + k];
        for other in (0..width).filter(|&other| other != column) {
            let (target, source) = two_columns(panel, n, other, column);
            let factor = target[k] * reciprocal;
            add_scaled(target, -factor, source);
            target[k] = factor;
        }
        scale(&mut panel[column * n..][..n], -reciprocal);
        panel[column * n + k] = reciprocal;
    }
}

/// Repeats a panel's row exchanges and eliminations on `others`.
#[inline(always)]
fn apply_panel<S: Scalar>(
    others: &mut [S],
    panel: &[S],
    n: usize,
    start: usize,
    pivots: &[S],
    saved_rows: &mut [S],
) {
    let (width, columns) = (panel.len() / n, others.len() / n);
    if columns == 0 {
        return;
    }
    for (column, saved) in others.chunks_exact_mut(n).zip(saved_rows.chunks_exact_mut(width)) {
        for (k, saved) in (start..).zip(saved) {
            column.swap(k, as_index(pivots[k]));
            *saved = core::mem::replace(&mut column[k], S::zero());
        }
    }
    Product::new(others, panel, saved_rows, [n, width, columns]).accumulate();
}

#[inline(always)]
fn as_index<S: Scalar>(stored: S) -> usize {
    stored.to_complex().re.wide() as u32 as usize
}

/// The determinant of `a`, of order `n`. `scratch` has as many entries as `a`.
pub fn determinant<S: Scalar>(a: &[S], n: usize, scratch: &mut [S]) -> S {
    scratch.copy_from_slice(a);
    let mut determinant = S::one();
    for k in 0..n {
        let size = |column: usize| scratch[column * n + k].size();
        let pivot = (k..n).fold(k, |best, next| if size(next) > size(best) { next } else { best });
        if pivot != k {
            let (a, b) = two_columns(scratch, n, k, pivot);
            a.swap_with_slice(b);
            determinant = -determinant;
        }
        let diagonal = scratch[k * n + k];
        if diagonal.is_zero() {
            return diagonal;
        }
        determinant *= diagonal;
        for column in k + 1..n {
            let (target, source) = two_columns(scratch, n, column, k);
            let factor = target[k] / diagonal;
            add_scaled(&mut target[k..], -factor, &source[k..]);
        }
    }
    determinant
}
