//! The activation functions.

use crate::number::Real;

/// The `F` of `Ė = −η·F(E)`, applied entry by entry.
///
/// No discrete formula survives an unbounded slope, so the gain `F(e)/e` is capped inside the
/// formula's stable range.
#[non_exhaustive]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Activation {
    /// `e`.
    Linear,
    /// `e³` for `|e| ≥ 1`, and otherwise `tanh(2e)/tanh(2)`.
    PowerSigmoid,
    /// `sinh(e)`.
    Sinh,
    /// `sign(e)·(√|e| + e²)/2`.
    SignBiPower,
}

impl Activation {
    /// `F(e)/e`, which may be infinite.
    pub(crate) fn gain<T: Real>(self, e: T) -> T {
        let (e, two) = (e.abs().max(T::min_positive_value()), T::of(2.0));
        match self {
            Self::Linear => T::one(),
            Self::PowerSigmoid if e >= T::one() => e * e,
            Self::PowerSigmoid => (two * e).tanh() / (two.tanh() * e),
            Self::Sinh => e.sinh() / e,
            Self::SignBiPower => (e.sqrt().recip() + e) / two,
        }
    }

    /// The gain that the default decay allows for: the slope at zero, where that is finite.
    pub(super) fn usual_gain(self) -> f64 {
        match self {
            Self::SignBiPower => 2.0,
            _ => self.gain(0.0),
        }
    }
}
