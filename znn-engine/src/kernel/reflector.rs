//! Householder reflections `I - weight * v * v^H`, with the first entry of `v` an implicit one.

use super::vector::{add_scaled, inner, norm, scale};
use crate::number::{Real, Scalar, parts};
use crate::simd::Isa;

/// Finds the reflection that takes `column` to a multiple of the first unit vector.
///
/// The multiple replaces the first entry and the tail of `v` the rest. Returns the weight.
pub(crate) fn make_reflector<S: Scalar>(column: &mut [S]) -> S::Real {
    let length = norm(parts(column));
    let (head, tail) = column.split_at_mut(1);
    if tail.iter().all(|entry| entry.is_zero()) {
        return S::Real::of(0.0);
    }
    let (phase, reach) = (head[0].phase(), head[0].magnitude() + length);
    scale(tail, phase.conjugate().times(S::Real::of(1.0) / reach));
    head[0] = -phase.times(length);
    reach / length
}

/// Applies a reflection to `column`.
#[inline(always)]
pub(crate) fn reflect<I: Isa, S: Scalar>(column: &mut [S], tail: &[S], weight: S::Real) {
    let (head, rest) = column.split_at_mut(1);
    let amount = (head[0] + inner::<I, S>(tail, rest)).times(weight);
    head[0] -= amount;
    add_scaled(rest, -amount, tail);
}
