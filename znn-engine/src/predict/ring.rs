//! The last few values of a vector.

use crate::number::Real;
use crate::simd::{Isa, Lanes, for_each_vector};

/// Where a ring's newest value is, and how many it holds.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cursor {
    head: usize,
    pub count: usize,
}

/// Up to `CAPACITY` vectors of one length.
pub(crate) struct Ring<'a, T, const CAPACITY: usize> {
    pub cursor: &'a mut Cursor,
    values: &'a mut [T],
}

impl<'a, T: Real, const CAPACITY: usize> Ring<'a, T, CAPACITY> {
    #[inline(always)]
    pub fn new(cursor: &'a mut Cursor, values: &'a mut [T]) -> Self {
        Self { cursor, values }
    }

    /// The value from `lag` pushes ago.
    #[inline(always)]
    pub fn at(&self, lag: usize) -> &[T] {
        let len = self.values.len() / CAPACITY;
        &self.values[(self.cursor.head + lag) % CAPACITY * len..][..len]
    }

    /// The mutable form of [`at`](Self::at).
    #[inline(always)]
    pub fn at_mut(&mut self, lag: usize) -> &mut [T] {
        let len = self.values.len() / CAPACITY;
        &mut self.values[(self.cursor.head + lag) % CAPACITY * len..][..len]
    }

    /// Drops the oldest value, and returns the place of the newest for the caller to fill.
    #[inline(always)]
    pub fn push(&mut self) -> &mut [T] {
        self.cursor.head = (self.cursor.head + CAPACITY - 1) % CAPACITY;
        self.cursor.count = CAPACITY.min(self.cursor.count + 1);
        self.at_mut(0)
    }

    /// `out = Σ weights[i]·at(i)`, for weights that sum to one.
    ///
    /// It sums differences from the newest value, which keeps a constant exact.
    #[inline(always)]
    pub fn blend<I: Isa>(&self, weights: &[T], out: &mut [T]) {
        #[inline(always)]
        fn lanes<T: Real, V: Lanes<T>>(
            past: (&[T], usize, usize),
            weights: &[T],
            out: &mut [T],
            at: usize,
        ) {
            let ((values, head, capacity), len) = (past, out.len());
            let newest = V::load(values, head % capacity * len + at);
            let mut sums = [V::splat(T::neg_zero()); 2];
            for lag in (1..weights.len()).rev() {
                let change = V::load(values, (head + lag) % capacity * len + at).minus(newest);
                sums[lag % 2] = change.times_plus(V::splat(weights[lag]), sums[lag % 2]);
            }
            newest.plus(sums[0].plus(sums[1])).store(out, at);
        }
        let past = (&*self.values, self.cursor.head % CAPACITY, CAPACITY);
        for_each_vector!(I, T, out.len(), |at| lanes(past, weights, out, at));
    }
}
