//! The last few values of a vector.

use crate::kernel::blend;
use crate::number::Real;
use crate::simd::Isa;

/// Where a ring's newest value is, and how many it holds.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cursor {
    head: usize,
    pub count: usize,
}

impl Cursor {
    /// The newest of the vectors of `len` entries in `values`.
    pub fn newest<T>(self, values: &[T], len: usize) -> &[T] {
        &values[self.head * len..][..len]
    }
}

/// Up to `CAPACITY` vectors of one length.
pub(crate) struct Ring<'a, T, const CAPACITY: usize> {
    pub cursor: &'a mut Cursor,
    values: &'a mut [T],
}

impl<'a, T: Real, const CAPACITY: usize> Ring<'a, T, CAPACITY> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(cursor: &'a mut Cursor, values: &'a mut [T]) -> Self {
        Self { cursor, values }
    }

    /// The value from `lag` pushes ago.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn at(&self, lag: usize) -> &[T] {
        let len = self.values.len() / CAPACITY;
        &self.values[(self.cursor.head + lag) % CAPACITY * len..][..len]
    }

    /// The mutable form of [`at`](Self::at).
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn at_mut(&mut self, lag: usize) -> &mut [T] {
        let len = self.values.len() / CAPACITY;
        &mut self.values[(self.cursor.head + lag) % CAPACITY * len..][..len]
    }

    /// Drops the oldest value, and returns the place of the newest for the caller to fill.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self) -> &mut [T] {
        self.cursor.head = (self.cursor.head + CAPACITY - 1) % CAPACITY;
        self.cursor.count = CAPACITY.min(self.cursor.count + 1);
        self.at_mut(0)
    }

    /// `out = Σ weights[i]·at(i)`, for weights that sum to one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn blend<I: Isa>(&self, weights: &[T], out: &mut [T]) {
        out.copy_from_slice(self.at(0));
        self.blend_in_place::<I>(weights, out);
    }

    /// The same, for an `out` that holds the newest value already.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn blend_in_place<I: Isa>(&self, weights: &[T], out: &mut [T]) {
        blend::<I, T, CAPACITY>(out, self.values, self.cursor.head, weights);
    }
}
