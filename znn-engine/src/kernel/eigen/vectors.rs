//! Eigenvectors of a Schur form, by back substitution.

use super::schur::{block, eigenvalues_of_block};
use crate::kernel::vector::norm;
use crate::number::{Complex, Float, Real, Scalar, parts, parts_mut};

/// Writes the unit eigenvectors and the eigenvalues of `triangle`, in the layout of
/// [`eigenbasis`](super::eigenbasis). `scratch` holds two columns.
pub(super) fn of_schur_form<S: Scalar>(
    vectors: &mut [S],
    values: &mut [S],
    triangle: &[S],
    n: usize,
    scratch: &mut [S],
) {
    let vector: &mut [Complex<S::Real>] =
        bytemuck::cast_slice_mut(&mut parts_mut(scratch)[..2 * n]);
    let starts_pair = |k: usize| k + 1 < n && !triangle[k * n + k + 1].is_zero();
    let (mut next_pair, mut next_single) = (0, 2 * (0..n).filter(|&k| starts_pair(k)).count());
    values.fill(S::zero());
    let mut k = 0;
    while k < n {
        vector.fill(Complex::default());
        let (value, width, column) = if starts_pair(k) {
            let entries = block(triangle, n, k);
            let [value, _] = eigenvalues_of_block(entries);
            (vector[k], vector[k + 1]) = (entries[1].to_complex(), value - entries[0].to_complex());
            (value, 2, &mut next_pair)
        } else {
            vector[k].re = S::Real::of(1.0);
            (triangle[k * n + k].to_complex(), 1, &mut next_single)
        };
        substitute(vector, triangle, value, k..k + width);
        let unit = norm(parts(vector)).recip();
        for part in 0..width {
            let pick = |z: Complex<S::Real>| match part {
                0 => S::from_parts(z.re, z.im),
                _ => S::from_real(z.im),
            };
            crate::kernel::map(&mut vectors[*column * n..][..n], vector, |z| pick(z * unit));
            values[*column] = S::from_parts(value.re, value.im);
            if width == 2 {
                values[n + *column] = S::from_real(if part == 0 { value.im } else { -value.im });
            }
            *column += 1;
        }
        k += width;
    }
}

/// Completes an eigenvector upwards from its entries in `known`.
fn substitute<S: Scalar>(
    vector: &mut [Complex<S::Real>],
    triangle: &[S],
    value: Complex<S::Real>,
    mut known: core::ops::Range<usize>,
) {
    let n = vector.len();
    // A repeated eigenvalue divides by zero: by this, its vectors stay finite and independent.
    let nonzero = |divisor: Complex<S::Real>| {
        let least = S::Real::EPSILON * S::Real::of(8.0);
        if divisor.size() < least { Complex::from_real(least) } else { divisor }
    };
    while known.start > 0 {
        let end = known.start;
        for column in known {
            let solved = vector[column];
            for (entry, &coupling) in vector[..end].iter_mut().zip(&triangle[column * n..]) {
                *entry -= match S::PARTS {
                    1 => solved * coupling.to_complex().re,
                    _ => solved * coupling.to_complex(),
                };
            }
        }
        let last = end - 1;
        if last > 0 && !triangle[(last - 1) * n + last].is_zero() {
            let [a, b, c, d] = block(triangle, n, last - 1).map(S::to_complex);
            let (a, d, upper, lower) = (a - value, d - value, vector[last - 1], vector[last]);
            let reciprocal = nonzero(a * d - b * c).inv();
            vector[last - 1] = (d * upper - b * lower) * reciprocal;
            vector[last] = (a * lower - c * upper) * reciprocal;
            known = last - 1..end;
        } else {
            vector[last] /= nonzero(triangle[last * n + last].to_complex() - value);
            known = last..end;
        }
    }
}
