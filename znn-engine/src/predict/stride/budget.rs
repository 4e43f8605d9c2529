//! How much error a [`Strider`](super::Strider) may make for the sake of speed.

use crate::kernel::vector::dot;
use crate::number::Real;
use crate::simd::Portable;

/// The budget is a share of the error that interpolating this many consecutive solutions would
/// make. That is the order of `4_5`, whose own error is about five times as large.
pub(super) const YARDSTICK: usize = 6;
const SHARE: f64 = 0.4;

/// From this many unknowns on, a solve is dear enough to have a larger share.
const MANY_UNKNOWNS: usize = 32;
const LARGE_SHARE: f64 = 0.7;

/// The most that the weights usually make of the nodes' rounding, in units of their last place.
const ROUNDING: f64 = 2e4;

/// Squared errors.
#[derive(Clone, Copy, Debug)]
pub(super) struct Budget<T> {
    /// The largest to aim for.
    pub error: T,
    /// The least that this becomes once striding has begun, as rounding alone may reach it.
    pub floor: T,
}

impl<T: Real> Budget<T> {
    /// For `unknowns` whose difference of the yardstick's order has this squared size. `cap` is the
    /// most that it may be.
    pub fn new(unknowns: &[T], difference: T, cap: T) -> Self {
        let size = dot::<Portable, T>(unknowns, unknowns);
        let floor = cap.min(size * (T::EPSILON * T::of(ROUNDING)).square());
        let share = if unknowns.len() < MANY_UNKNOWNS { SHARE } else { LARGE_SHARE };
        Self { error: cap.min(difference * T::of(share * share)), floor }
    }
}
