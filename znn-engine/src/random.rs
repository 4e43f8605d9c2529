//! Repeatable noise, for first guesses, probes and perturbations.

use crate::number::Real;

/// The SplitMix64 generator. Its output is part of a model's behaviour (`from random`), so it is
/// written out here, where no dependency's upgrade can change it.
#[derive(Clone, Copy, Debug)]
pub struct Random(u64);

impl Random {
    /// Starts the sequence that `seed` names.
    pub const fn new(seed: u64) -> Self {
        Self(seed)
    }

    /// The next number, uniform in `[0, 1)`.
    pub fn unit<T: Real>(&mut self) -> T {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut bits = self.0;
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        T::of(((bits ^ (bits >> 31)) >> 11) as f64 / (1u64 << 53) as f64)
    }

    /// The next number, uniform in `[-1, 1)`.
    pub fn signed<T: Real>(&mut self) -> T {
        self.unit::<T>() * T::of(2.0) - T::one()
    }
}
