//! The sizes against which errors in the unknowns are measured.
//!
//! Each unknown has its own, so that its units do not matter, and that size is a slowly fading
//! peak, so that passing through zero does not make a small error look large.

use crate::kernel::vector::{norm, scale};
use crate::number::Real;

/// What is left of a peak after one sample.
pub(crate) const FADE: f64 = 0.997;

/// The recent size of each unknown.
pub(crate) struct Gauge<'a, T> {
    pub peaks: &'a mut [T],
    pub unknowns: &'a [usize],
    /// No size counts as less than this.
    pub floor: T,
}

impl<T: Real> Gauge<'_, T> {
    fn norms(&self, mut x: &[T]) -> impl Iterator<Item = T> {
        self.unknowns.iter().map(move |&len| {
            let block;
            (block, x) = x.split_at(len);
            norm(block)
        })
    }

    fn own_sizes(&self, z: &[T]) -> impl Iterator<Item = T> {
        self.norms(z).zip(&*self.peaks).map(|(now, &peak)| now.max(peak))
    }

    /// The size of the largest unknown.
    pub fn largest(&self, z: &[T]) -> T {
        self.own_sizes(z).fold(self.floor.max(T::min_positive_value()), T::max)
    }

    /// The size of each unknown. One that stays at zero borrows a size from the others.
    pub fn sizes(&self, z: &[T]) -> impl Iterator<Item = T> {
        let rounding = T::of(1e5) * T::EPSILON;
        let least =
            (self.largest(z) * rounding.max(T::of(1e-4))).max(rounding * norm(self.rest(z)));
        self.own_sizes(z).map(move |size| size.max(least).max(self.floor))
    }

    /// The slacks or multipliers in `z`.
    fn rest<'x>(&self, z: &'x [T]) -> &'x [T] {
        &z[self.unknowns.iter().sum()..]
    }

    /// The largest relative change that `x` makes to an unknown. It is infinite if `x` is not
    /// finite.
    pub fn relative(&self, x: &[T], z: &[T]) -> T {
        self.norms(x).zip(self.sizes(z)).map(|(x, size)| x / size).fold(T::zero(), worse)
    }

    /// Like [`relative`](Self::relative), counting the slacks and multipliers too.
    pub fn relative_step(&self, x: &[T], z: &[T]) -> T {
        let rest = norm(self.rest(x)) / norm(self.rest(z)).max(self.largest(z));
        worse(self.relative(x, z), rest)
    }

    /// Takes note of a solution that was tracked.
    pub fn follow(&mut self, z: &[T]) {
        self.update(z, |peak, now| {
            // An unknown that rests at zero has only its past to measure rounding against.
            if now < peak * T::EPSILON.sqrt() { peak } else { now.max(peak * T::of(FADE)) }
        });
    }

    /// Lets `samples` pass unseen.
    pub fn fade(&mut self, samples: u32) {
        scale(self.peaks, T::of(FADE).powi(samples as i32));
    }

    /// Takes note of an upset, after which the earlier sizes may be far too large.
    pub fn restart(&mut self, z: &[T]) {
        self.update(z, |peak, now| if now < peak * T::EPSILON { peak } else { now.min(peak) });
    }

    fn update(&mut self, mut z: &[T], rule: impl Fn(T, T) -> T) {
        for (peak, &len) in self.peaks.iter_mut().zip(self.unknowns) {
            let block;
            (block, z) = z.split_at(len);
            *peak = rule(*peak, norm(block));
        }
    }
}

/// The larger error, where NaN is the largest of all.
fn worse<T: Real>(a: T, b: T) -> T {
    if a.is_nan() || b.is_nan() { T::infinity() } else { a.max(b) }
}
