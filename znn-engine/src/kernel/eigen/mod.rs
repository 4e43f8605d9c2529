//! Eigenvalues and eigenvectors, by way of the Schur form.

mod hessenberg;
mod schur;
mod vectors;

use super::inverse::{inverse, inverse_scratch};
use super::precompiled::Kernels;
use super::vector::{largest, norm, scale, two_columns};
use super::{map, product};
use crate::number::{Float, Real, Scalar, parts};
use crate::random::Random;
use crate::simd::Compact;

/// The entries of scratch memory that [`eigenbasis`] and [`eigenpairs`] need.
pub const fn eigen_scratch(n: usize) -> usize {
    2 * n * n + inverse_scratch(n)
}

/// Diagonalises `a`, or a matrix very near it, as `V * D * W` with `W = V^-1`.
///
/// `out` receives `V`, `W` and two more columns, which sum to the eigenvalues as `first + i *
/// second`. A real `a` gets a real basis: a conjugate pair takes two columns, the real and the
/// imaginary part of one eigenvector, and the pairs come first.
///
/// A defective matrix has no such basis, but almost every neighbour has. The result only serves
/// as a preconditioner, so the neighbour's will do.
pub fn eigenbasis<S: Scalar>(out: &mut [S], a: &[S], n: usize, scratch: &mut [S]) {
    S::Kernels::eigenbasis(out, a, n, scratch);
}

pub(super) fn find_basis<S: Scalar>(out: &mut [S], a: &[S], n: usize, scratch: &mut [S]) {
    let (basis, rest) = out.split_at_mut(n * n);
    let (dual, values) = rest.split_at_mut(n * n);
    let nudge = S::Real::EPSILON.cbrt();
    for nudge in [S::Real::of(0.0), nudge] {
        let size = nudge * largest(a);
        let mut random = Random::new(n as u64);
        for (nudged, &entry) in scratch.iter_mut().zip(a) {
            *nudged = entry + S::from_real(size * random.signed());
        }
        decompose(basis, values, dual, n, scratch, false);
        inverse(dual, basis, n, scratch);
        if norm(parts(dual)) * S::Real::EPSILON.cbrt() < S::Real::of(n as f64) {
            return;
        }
    }
}

/// Writes the unit eigenvectors of `a` to `out`, and its eigenvalues as one more column, ascending
/// by real part. The largest entry of each vector is real and positive.
///
/// A real `a` must be symmetric. Hermitian matrices get orthonormal vectors.
pub fn eigenpairs<S: Scalar>(out: &mut [S], a: &[S], n: usize, scratch: &mut [S]) {
    S::Kernels::eigenpairs(out, a, n, scratch);
}

pub(super) fn find_pairs<S: Scalar>(out: &mut [S], a: &[S], n: usize, scratch: &mut [S]) {
    let (vectors, values) = out.split_at_mut(n * n);
    let (spare, scratch) = scratch.split_at_mut(n * n);
    let (work, both_parts) = scratch.split_at_mut(n * n + 2 * n);
    let slack = S::Real::of(16.0) * S::Real::EPSILON * largest(a);
    let mirrors = |k: usize| (a[k] - a[k % n * n + k / n].conjugate()).size() <= slack;
    let hermitian = S::PARTS == 1 || (0..n * n).all(mirrors);
    work[..n * n].copy_from_slice(a);
    decompose(vectors, &mut both_parts[..2 * n], spare, n, work, hermitian);
    values.copy_from_slice(&both_parts[..n]);
    for k in 0..n {
        let re = |k: usize| values[k].to_complex().re;
        let least = (k..n).fold(k, |least, next| if re(next) < re(least) { next } else { least });
        if least != k {
            values.swap(k, least);
            let (a, b) = two_columns(vectors, n, k, least);
            a.swap_with_slice(b);
        }
        let vector = &mut vectors[k * n..][..n];
        let peak = vector.iter().fold(S::zero(), |peak, &entry| {
            // The margin keeps rounding from deciding between entries of equal size.
            if entry.square() > peak.square() * S::Real::of(1.0001) { entry } else { peak }
        });
        scale(vector, peak.phase().conjugate());
    }
}

/// Finds the eigenvectors and eigenvalues of the matrix at the start of `work`, which has room for
/// two more columns. `spare` is one more square matrix of scratch.
fn decompose<S: Scalar>(
    vectors: &mut [S],
    values: &mut [S],
    spare: &mut [S],
    n: usize,
    work: &mut [S],
    hermitian: bool,
) {
    let (triangle, columns) = work.split_at_mut(n * n);
    let size = largest(triangle).max(S::Real::min_positive_value());
    scale(triangle, S::from_real(size.recip()));
    schur::reduce(triangle, spare, n, columns);
    if hermitian {
        vectors.copy_from_slice(spare);
        values.fill(S::zero());
        for k in 0..n {
            values[k] = S::from_real(triangle[k * n + k].to_complex().re);
        }
    } else {
        vectors::of_schur_form(vectors, values, triangle, n, columns);
        product::<Compact, S>(triangle, spare, vectors, [n, n, n]);
        map(vectors, triangle, |entry| entry);
    }
    scale(values, S::from_real(size));
}
