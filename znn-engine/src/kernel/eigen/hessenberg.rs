//! Reduction to upper Hessenberg form.

use crate::kernel::reflector::{make_reflector, reflect};
use crate::kernel::vector::{add_scaled, set_identity};
use crate::number::Scalar;
use crate::simd::Isa;

/// Overwrites `matrix` with `H` and `basis` with the unitary `Q`, where `matrix = Q * H * Q^H`.
/// `scratch` holds two columns.
#[inline(always)]
pub(super) fn reduce<I: Isa, S: Scalar>(
    matrix: &mut [S],
    basis: &mut [S],
    n: usize,
    scratch: &mut [S],
) {
    set_identity(basis, n);
    let (direction, image) = scratch.split_at_mut(n);
    for k in 0..n.saturating_sub(2) {
        let (done, rest) = matrix.split_at_mut((k + 1) * n);
        let below = &mut done[k * n + k + 1..];
        let weight = make_reflector(below);
        let direction = &mut direction[..below.len()];
        direction.copy_from_slice(below);
        direction[0] = S::one();
        below[1..].fill(S::zero());
        for column in rest.chunks_exact_mut(n) {
            reflect::<I, S>(&mut column[k + 1..], &direction[1..], weight);
        }
        for columns in [rest, &mut basis[(k + 1) * n..]] {
            let image = &mut image[..n];
            image.fill(S::zero());
            for (column, &entry) in columns.chunks_exact(n).zip(&*direction) {
                add_scaled(image, entry, column);
            }
            for (column, entry) in columns.chunks_exact_mut(n).zip(&*direction) {
                add_scaled(column, -entry.conjugate().times(weight), image);
            }
        }
    }
}
