//! The last few values of a vector.

use crate::number::Real;
use crate::simd::{Isa, Lanes, Padded};

/// Where a ring's newest value is, and how many it holds.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cursor {
    head: usize,
    pub count: usize,
}

impl Cursor {
    /// The place of the value from `lag` pushes ago.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn place<const CAPACITY: usize>(&self, lag: usize) -> usize {
        let place = self.head + lag;
        if place < CAPACITY { place } else { place - CAPACITY }
    }
}

/// Up to `CAPACITY` vectors of one padded length.
pub(crate) struct Ring<'a, T, const CAPACITY: usize> {
    pub cursor: &'a mut Cursor,
    pub values: &'a mut [T],
}

impl<T: Real, const CAPACITY: usize> Ring<'_, T, CAPACITY> {
    /// The value from `lag` pushes ago.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn at(&self, lag: usize) -> &[T] {
        let len = self.values.len() / CAPACITY;
        &self.values[self.cursor.place::<CAPACITY>(lag) * len..][..len]
    }

    /// Drops the oldest value, and returns the place of the newest for the caller to fill.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self) -> &mut [T] {
        self.cursor.head = self.cursor.place::<CAPACITY>(CAPACITY - 1);
        self.cursor.count = CAPACITY.min(self.cursor.count + 1);
        let len = self.values.len() / CAPACITY;
        &mut self.values[self.cursor.head * len..][..len]
    }

    /// `out += Σ weights[lag]·(at(lag) − centre)`, in the first `len` entries or a few more. Taking
    /// differences keeps a constant exact.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn add_differences<I: Isa>(&self, weights: &[T], centre: &[T], len: usize, out: &mut [T]) {
        let count = Padded::<I, T>::COUNT;
        for start in (0..len).step_by(count) {
            let (centre, mut sum) = (Padded::<I, T>::load(centre, start), Padded::<I, T>::zero());
            for (lag, &weight) in weights.iter().enumerate() {
                let difference = Padded::<I, T>::load(self.at(lag), start).minus(centre);
                sum = difference.times_plus(Lanes::splat(weight), sum);
            }
            sum.plus(Lanes::load(out, start)).store(out, start);
        }
    }
}
