//! Conjugate gradients, for symmetric operators that are never formed.

use crate::kernel::vector::{add_scaled, dot, largest, scale};
use crate::kernel::{map, zip};
use crate::number::Real;
use crate::simd::Compact;

/// The most iterations of one solve.
const MAX_ITERATIONS: usize = 1000;

/// How conjugate gradients ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Converged,
    Exhausted,
    /// The operator is not positive definite. The result is the last good iterate.
    Indefinite,
}

/// Replaces `x` by the solution of `operator(solution) = x`. `work` is three times as long.
pub(crate) fn conjugate_gradients<T: Real>(
    x: &mut [T],
    work: &mut [T],
    tolerance: T,
    operator: &mut dyn FnMut(&[T], &mut [T]),
) -> Ending {
    let (len, unit) = (x.len(), largest(x));
    let (residual, work) = work.split_at_mut(len);
    let (direction, work) = work.split_at_mut(len);
    let image = &mut work[..len];
    if unit.is_zero() {
        return Ending::Converged;
    }
    map(residual, x, |entry| entry / unit);
    direction.copy_from_slice(residual);
    x.fill(T::zero());
    let mut size = dot::<Compact, T>(residual, residual);
    let goal = size * tolerance.max(T::EPSILON).powi(2);
    for _ in 0..MAX_ITERATIONS.min(3 * len + 5) {
        operator(direction, image);
        let curvature = dot::<Compact, T>(direction, image);
        if curvature.is_nan() || curvature <= T::zero() {
            return Ending::Indefinite;
        }
        add_scaled(x, unit * size / curvature, direction);
        add_scaled(residual, -size / curvature, image);
        let last = core::mem::replace(&mut size, dot::<Compact, T>(residual, residual));
        if size <= goal {
            return Ending::Converged;
        }
        scale(direction, size / last);
        zip(image, direction, residual, |old, new| old + new);
        direction.copy_from_slice(image);
    }
    Ending::Exhausted
}
