//! An array that starts on a cache line, as a generated tracker's does.

use std::ops::{Deref, DerefMut};

use znn_engine::number::Real;

const LINE_BYTES: usize = 64;

#[derive(Debug)]
pub(super) struct Aligned<T> {
    /// The numbers, with room before them to reach a boundary.
    padded: Vec<T>,
    start: usize,
}

impl<T: Real> Aligned<T> {
    pub fn zeros(len: usize) -> Self {
        let spare = LINE_BYTES / size_of::<T>();
        let mut padded = vec![T::zero(); len + spare];
        let start = padded.as_ptr().align_offset(LINE_BYTES).min(spare);
        padded.truncate(start + len);
        Self { padded, start }
    }
}

impl<T> Deref for Aligned<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.padded[self.start..]
    }
}

impl<T> DerefMut for Aligned<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.padded[self.start..]
    }
}
