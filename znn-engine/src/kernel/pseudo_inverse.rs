//! The Moore-Penrose inverse, by one-sided Jacobi rotations.

use super::vector::{add_scaled, inner, largest, set_identity, sum_of_squares, two_columns};
use crate::number::{Float, Real, Scalar};
use crate::simd::Portable;

const MAX_SWEEPS: usize = 40;

/// The entries of scratch memory that [`pseudo_inverse`] needs.
pub const fn pseudo_inverse_scratch([rows, columns]: [usize; 2]) -> usize {
    (rows + columns) * columns
}

/// `out = a^+`. Singular values too small to tell from rounding count as zero.
pub fn pseudo_inverse<S: Scalar>(out: &mut [S], a: &[S], shape: [usize; 2], scratch: &mut [S]) {
    let [rows, columns] = shape;
    let (rotated, rotations) = scratch.split_at_mut(rows * columns);
    let unit = largest(a).max(S::Real::min_positive_value()).recip();
    super::map(rotated, a, |entry| entry.times(unit));
    set_identity(rotations, columns);
    let negligible = sum_of_squares::<Portable, S>(rotated) * S::Real::RANK_THRESHOLD.square();
    for _ in 0..MAX_SWEEPS {
        let mut turned = false;
        for second in 1..columns {
            for first in 0..second {
                let pair = two_columns(rotated, rows, first, second);
                if let Some(rotation) = orthogonalising_rotation(pair.0, pair.1) {
                    rotate(pair, rotation);
                    rotate(two_columns(rotations, columns, first, second), rotation);
                    turned = true;
                }
            }
        }
        if !turned {
            break;
        }
    }
    // Now a * V = U * S, so a^+ is the sum of v * (u s)^H / s^2.
    out.fill(S::zero());
    for (scaled_u, v) in rotated.chunks_exact(rows).zip(rotations.chunks_exact(columns)) {
        let square = sum_of_squares::<Portable, S>(scaled_u);
        if square > negligible {
            for (column, u) in out.chunks_exact_mut(columns).zip(scaled_u) {
                add_scaled(column, u.conjugate().times(unit / square), v);
            }
        }
    }
}

/// The cosine and sine that make two columns orthogonal, unless they already are.
fn orthogonalising_rotation<S: Scalar>(a: &[S], b: &[S]) -> Option<(S::Real, S)> {
    let (one, epsilon) = (S::Real::of(1.0), S::Real::EPSILON);
    let (aa, bb) = (sum_of_squares::<Portable, S>(a), sum_of_squares::<Portable, S>(b));
    let ab = inner::<Portable, S>(a, b);
    let overlap = ab.magnitude();
    (overlap > epsilon * (aa * bb).sqrt() && aa.min(bb) > epsilon.powi(3)).then(|| {
        let cotangent = (bb - aa) / (overlap + overlap);
        let tangent = cotangent.signum() / (cotangent.abs() + cotangent.hypot(one));
        let cosine = tangent.hypot(one).recip();
        (cosine, ab.phase().times(cosine * tangent))
    })
}

fn rotate<S: Scalar>((a, b): (&mut [S], &mut [S]), (cosine, sine): (S::Real, S)) {
    for (a, b) in a.iter_mut().zip(b) {
        (*a, *b) = (a.times(cosine) - sine.conjugate() * *b, sine * *a + b.times(cosine));
    }
}
