//! The sizes against which errors in the unknowns are measured.
//!
//! Each unknown has its own, so that its units do not matter, and that size is a slowly fading
//! peak, so that passing through zero does not make a small error look large. An unknown that is
//! zero but for rounding has no size of its own. What tells it from one that is merely small is
//! that rounding cannot be predicted.

use crate::kernel::vector::norm_on;
use crate::memory::regions;
use crate::number::{Real, larger, smaller};
use crate::simd::Isa;

/// What is left of a peak after one sample.
const FADE: f64 = 0.997;

/// An unknown that was predicted to a tenth of its size this many times running is no rounding.
const PROVEN: f64 = 12.0;

/// An unknown has fallen when it is below this share of its peak.
const FALLEN: f64 = 0.01;

regions! {
    /// One number for each unknown.
    pub(crate) struct WeightsMemory(unknowns: usize) {
        peaks: unknowns,
        /// For how many samples running it was predictable. This stays at [`PROVEN`].
        credits: unknowns,
        /// At the point that was last measured: its norm, and its size. After the sizes come the
        /// largest of them, and that of the slacks or multipliers.
        norms: unknowns,
        sizes: unknowns + 2,
        /// Its norm in the change that was last measured.
        changes: unknowns,
    }
}

/// The recent size of each unknown.
pub(crate) struct ErrorWeights<'a, T> {
    memory: WeightsMemory<'a, T>,
    lens: &'a [usize],
    /// No size counts as less than this.
    pub floor: T,
    /// Whether to measure as if there were no past.
    pub forgetful: bool,
}

impl<'a, T: Real> ErrorWeights<'a, T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(memory: &'a mut [T], lens: &'a [usize]) -> Self {
        Self {
            memory: WeightsMemory::carve(memory, lens.len()),
            lens,
            floor: T::zero(),
            forgetful: false,
        }
    }

    /// Finds the sizes at `z`. An unknown that may be mere rounding borrows one from the others.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn measure<I: Isa>(&mut self, z: &[T]) {
        let WeightsMemory { peaks, credits, norms, sizes, .. } = &mut self.memory;
        let (count, least) = (self.lens.len(), larger(self.floor, T::min_positive_value()));
        let (rest, mut largest) = (block_norms::<I, T>(self.lens, z, norms), least);
        for k in 0..count {
            sizes[k] = if self.forgetful { norms[k] } else { larger(norms[k], peaks[k]) };
            largest = larger(sizes[k], largest);
        }
        let borrowed = larger(largest * rounding::<T>().max(T::of(1e-4)), rounding::<T>() * rest);
        for k in 0..count {
            let proven = credits[k] >= T::of(PROVEN) && !self.forgetful;
            let own = proven || sizes[k] > borrowed * T::of(1e-3);
            sizes[k] = larger(if own { sizes[k] } else { borrowed }, least);
        }
        (sizes[count], sizes[count + 1]) = (largest, larger(rest, largest));
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn sizes(&self) -> &[T] {
        &self.memory.sizes[..self.lens.len()]
    }

    /// The size of the largest unknown.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn largest(&self) -> T {
        self.memory.sizes[self.lens.len()]
    }

    /// The largest relative change that `x` makes to an unknown, and the same counting the slacks and
    /// multipliers too. They are infinite if `x` is not finite.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn relative<I: Isa>(&mut self, x: &[T]) -> [T; 2] {
        let WeightsMemory { sizes, changes, .. } = &mut self.memory;
        let (rest, mut own) = (block_norms::<I, T>(self.lens, x, changes), T::zero());
        for (&change, &size) in changes.iter().zip(&**sizes) {
            own = larger(smaller(change / size, T::infinity()), own);
        }
        if x.len() == self.lens.iter().sum() {
            return [own; 2];
        }
        [own, larger(smaller(rest / sizes[self.lens.len() + 1], T::infinity()), own)]
    }

    /// Whether some unknown is far below its peak.
    pub fn has_fallen(&self) -> bool {
        self.memory
            .norms
            .iter()
            .zip(&*self.memory.peaks)
            .any(|(&now, &peak)| now < peak * T::of(FALLEN))
    }

    /// Takes note that the change that was last measured is the miss of a prediction.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn credit(&mut self) {
        let WeightsMemory { peaks, credits, norms, changes, .. } = &mut self.memory;
        for k in 0..self.lens.len() {
            let (credit, peak, miss, now) = (&mut credits[k], &mut peaks[k], changes[k], norms[k]);
            if *credit >= T::of(PROVEN) {
                continue;
            }
            // Rounding can repeat itself exactly, and a good prediction can be exact by luck, so an
            // exact one of a small unknown proves nothing either way.
            let around = norms.iter().fold(*peak, |largest, &norm| larger(norm, largest));
            let gain =
                if miss > T::zero() || now > around * rounding() { T::one() } else { T::zero() };
            *credit = if miss < now / T::of(10.0) { *credit + gain } else { T::zero() };
            if *credit >= T::of(PROVEN) && is_residue(now, *peak) {
                *peak = now;
            }
        }
    }

    /// Takes note that the point that was last measured goes on along the path.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn follow(&mut self) {
        for (peak, &now) in self.memory.peaks.iter_mut().zip(&*self.memory.norms) {
            if peak.is_zero() {
                *peak = now;
            } else if now >= *peak * T::EPSILON.sqrt() {
                // A brief spike must not leave its size behind, and an unknown that rests at zero
                // has only its past to measure rounding against.
                *peak = larger(smaller(now, *peak + *peak), *peak * T::of(FADE));
            }
        }
    }

    /// Takes note of a discontinuity, after which the earlier sizes may be far too large. Unless the
    /// point is `resolved` to digits of its own, what has fallen is taken to rest at zero.
    #[cold]
    #[inline(never)]
    pub fn restart(self, resolved: bool) {
        let resolved = resolved || !self.has_fallen();
        let WeightsMemory { peaks, credits, norms, changes, .. } = self.memory;
        for (((peak, credit), &now), &miss) in
            peaks.iter_mut().zip(credits).zip(&*norms).zip(&*changes)
        {
            if now < *peak * T::of(FALLEN) {
                *credit = T::zero();
            }
            let vanishes = now * T::EPSILON < T::min_positive_value();
            if resolved && !vanishes && !is_residue(now, peak.max(miss)) {
                *peak = now.min(*peak);
            }
        }
    }
}

/// The share of a result that rounding can account for, where the system is ill-conditioned.
#[cfg_attr(not(debug_assertions), inline(always))]
fn rounding<T: Real>() -> T {
    T::of(1e5) * T::EPSILON
}

/// Whether `now` is what numbers of the size `peak` leave when they cancel, here or in the caller's
/// double precision.
fn is_residue<T: Real>(now: T, peak: T) -> bool {
    (T::of(1e-4 * f64::EPSILON)..T::EPSILON).contains(&(now / peak))
}

/// Writes the norms of the first blocks of `x`, and returns that of the rest.
#[cfg_attr(not(debug_assertions), inline(always))]
fn block_norms<I: Isa, T: Real>(lens: &[usize], mut x: &[T], out: &mut [T]) -> T {
    for (&len, norm) in lens.iter().zip(out) {
        let block;
        (block, x) = x.split_at(len);
        *norm = norm_on::<I, T>(block);
    }
    if x.is_empty() { T::zero() } else { norm_on::<I, T>(x) }
}
