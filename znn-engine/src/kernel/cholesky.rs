//! The Cholesky factorisation.

use super::vector::{add_scaled, scale, two_columns};
use crate::number::{Float, Real, Scalar};

/// The lower triangular `out` with `out * out^H = a`, or NaN if `a` is not positive definite.
pub fn cholesky<S: Scalar>(out: &mut [S], a: &[S], n: usize) {
    out.copy_from_slice(a);
    if !factor_cholesky(out, n) {
        out.fill(S::from_real(S::Real::nan()));
    }
}

/// Factors `matrix` in place, reading its lower triangle, and tells whether it was positive
/// definite.
pub(crate) fn factor_cholesky<S: Scalar>(matrix: &mut [S], n: usize) -> bool {
    for k in 0..n {
        for earlier in 0..k {
            let (target, source) = two_columns(matrix, n, k, earlier);
            add_scaled(&mut target[k..], -source[k].conjugate(), &source[k..]);
        }
        let (above, column) = matrix[k * n..][..n].split_at_mut(k);
        let pivot = column[0].to_complex().re;
        if pivot.is_nan() || pivot <= S::Real::of(0.0) {
            return false;
        }
        above.fill(S::zero());
        scale(column, S::from_real(pivot.sqrt().recip()));
        column[0] = S::from_real(pivot.sqrt());
    }
    true
}
