//! Solving Sylvester and Stein equations whose coefficients are diagonal.
//!
//! In the real basis of [`eigenbasis`](super::eigenbasis), a conjugate pair of eigenvalues is a
//! 2×2 block on rows `k` and `k ^ 1`. Each entry of the solution then mixes four entries of the
//! right-hand side, and the arithmetic stays real.

use crate::number::{Complex, Real, Scalar, parts, parts_mut};
use crate::simd::{Isa, Lanes, for_each_vector};

/// An operator on `Y`, made of two diagonal matrices `L` and `R`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Pencil {
    /// `L*Y + Y*R`.
    Sum,
    /// `L*Y*R + Y`.
    Product,
}

/// Prepares the coefficients with which [`spectral_divide`] inverts `pencil`.
///
/// `left` and `right` hold eigenvalues as `eigenbasis` lays them out. `out` has one entry for each
/// of `Y` if they are complex, and four if they are real.
pub fn spectral_reciprocals<S: Scalar>(out: &mut [S], pencil: Pencil, left: &[S], right: &[S]) {
    let (rows, columns) = (left.len() / 2, right.len() / 2);
    let eigenvalue = |values: &[S], k: usize| {
        values[k].to_complex() + values[values.len() / 2 + k].to_complex() * Complex::i()
    };
    let reciprocal = |left: Complex<S::Real>, right: Complex<S::Real>| match pencil {
        Pencil::Sum => (left + right).inv(),
        Pencil::Product => (left * right + S::Real::of(1.0)).inv(),
    };
    for column in 0..columns {
        for row in 0..rows {
            let (left, right) = (eigenvalue(left, row), eigenvalue(right, column));
            let direct = reciprocal(left, right);
            if S::PARTS == 2 {
                out[column * rows + row] = S::from_parts(direct.re, direct.im);
                continue;
            }
            let crossed = reciprocal(left, right.conj());
            let half = S::Real::of(0.5);
            let (mean, spread) = ((direct + crossed) * half, (direct - crossed) * half);
            for (k, value) in [mean.re, mean.im, -spread.im, spread.re].into_iter().enumerate() {
                out[(4 * column + k) * rows + row] = S::from_real(value);
            }
        }
    }
}

/// Solves the equation that `reciprocals` were prepared for, with the right-hand side `b`. Unless
/// `minuend` is empty, `out` gets that minus the solution.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn spectral_divide<I: Isa, S: Scalar>(
    out: &mut [S],
    reciprocals: &[S],
    [b, minuend]: [&[S]; 2],
    rows: usize,
) {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn mix<T: Real, V: Lanes<T>>(out: &mut [T], weights: &[T], b: [&[T]; 3], at: usize) {
        let rows = out.len();
        let (own, partner) = (V::load(b[0], at), V::load(b[1], at));
        let near = own.times(V::load(weights, at));
        let near = own.swap_pairs().times_plus(V::load(weights, rows + at), near);
        let far = partner.times(V::load(weights, 2 * rows + at));
        let solution =
            near.plus(partner.swap_pairs().times_plus(V::load(weights, 3 * rows + at), far));
        if b[2].is_empty() { solution } else { V::load(b[2], at).minus(solution) }.store(out, at);
    }

    if S::PARTS == 2 {
        super::zip(out, reciprocals, b, |reciprocal, b| reciprocal * b);
        return out.iter_mut().zip(minuend).for_each(|(entry, &minuend)| *entry = minuend - *entry);
    }
    let (out, reciprocals, b, minuend) =
        (parts_mut(out), parts(reciprocals), parts(b), parts(minuend));
    let columns = out.len() / rows;
    for column in 0..columns {
        let partner = (column ^ 1).min(columns - 1);
        let out = &mut out[column * rows..][..rows];
        let weights = &reciprocals[4 * column * rows..][..4 * rows];
        let minuend = if minuend.is_empty() { minuend } else { &minuend[column * rows..][..rows] };
        let b = [&b[column * rows..][..rows], &b[partner * rows..][..rows], minuend];
        for_each_vector!(I, S::Real, rows, |at| mix(out, weights, b, at));
    }
}
