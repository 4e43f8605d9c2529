//! The sizes against which errors in the unknowns are measured.
//!
//! Each unknown has its own, so that its units do not matter, and that size is a slowly fading
//! peak, so that passing through zero does not make a small error look large. An unknown that is
//! zero but for rounding has no size of its own. What tells it from one that is merely small is
//! that rounding cannot be predicted.

use crate::kernel::vector::norm;
use crate::number::Real;

/// What is left of a peak after one sample.
pub(crate) const FADE: f64 = 0.997;

/// An unknown that was predicted to a tenth of its size this many times running is no rounding.
const PROVEN: f64 = 12.0;

/// An unknown has fallen when it is below this share of its peak.
const FALLEN: f64 = 0.01;

/// The recent size of each unknown.
pub(crate) struct Gauge<'a, T> {
    pub peaks: &'a mut [T],
    /// For how many samples running each unknown was predictable. It stays at [`PROVEN`].
    pub credits: &'a mut [T],
    pub unknowns: &'a [usize],
    /// No size counts as less than this.
    pub floor: T,
    /// Whether to measure as if there were no past.
    pub forgetful: bool,
}

impl<T: Real> Gauge<'_, T> {
    fn own_sizes(&self, z: &[T]) -> impl Iterator<Item = T> {
        let size = |(now, &peak): (T, &T)| if self.forgetful { now } else { now.max(peak) };
        norms(self.unknowns, z).zip(&*self.peaks).map(size)
    }

    /// The size of the largest unknown.
    pub fn largest(&self, z: &[T]) -> T {
        self.own_sizes(z).fold(self.floor.max(T::min_positive_value()), T::max)
    }

    /// The size of each unknown. One that may be mere rounding borrows a size from the others.
    pub fn sizes(&self, z: &[T]) -> impl Iterator<Item = T> {
        let borrowed = (self.largest(z) * rounding::<T>().max(T::of(1e-4)))
            .max(rounding::<T>() * norm(self.rest(z)));
        self.own_sizes(z).zip(&*self.credits).map(move |(size, &credit)| {
            let proven = credit >= T::of(PROVEN) && !self.forgetful;
            let own = proven || size > borrowed * T::of(1e-3);
            if own { size } else { borrowed }.max(self.floor).max(T::min_positive_value())
        })
    }

    /// The slacks or multipliers in `z`.
    fn rest<'x>(&self, z: &'x [T]) -> &'x [T] {
        &z[self.unknowns.iter().sum()..]
    }

    /// The largest relative change that `x` makes to an unknown. It is infinite if `x` is not
    /// finite.
    pub fn relative(&self, x: &[T], z: &[T]) -> T {
        norms(self.unknowns, x).zip(self.sizes(z)).map(|(x, size)| x / size).fold(T::zero(), worse)
    }

    /// Like [`relative`](Self::relative), counting the slacks and multipliers too.
    pub fn relative_step(&self, x: &[T], z: &[T]) -> T {
        let rest = norm(self.rest(x)) / norm(self.rest(z)).max(self.largest(z));
        worse(self.relative(x, z), rest)
    }

    /// Whether some unknown is far below its peak.
    pub fn has_fallen(&self, z: &[T]) -> bool {
        norms(self.unknowns, z).zip(&*self.peaks).any(|(now, &peak)| now < peak * T::of(FALLEN))
    }

    /// Takes note that the prediction of the solution `z` was off by `miss`.
    pub fn credit(&mut self, miss: &[T], z: &[T]) {
        let noise = rounding::<T>() * norms(self.unknowns, z).fold(T::zero(), T::max);
        let errors = norms(self.unknowns, miss).zip(norms(self.unknowns, z));
        for ((credit, peak), (miss, now)) in
            self.credits.iter_mut().zip(&mut *self.peaks).zip(errors)
        {
            if *credit >= T::of(PROVEN) {
                continue;
            }
            // Rounding can repeat itself exactly, and a good prediction can be exact by luck, so an
            // exact one of a small unknown proves nothing either way.
            let telling = miss > T::zero() || now > noise.max(*peak * rounding());
            let gain = if telling { T::one() } else { T::zero() };
            *credit = if miss < now / T::of(10.0) { *credit + gain } else { T::zero() };
            if *credit >= T::of(PROVEN) && is_residue(now, *peak) {
                *peak = now;
            }
        }
    }

    /// Takes note of a solution that was tracked, `samples` after the last.
    pub fn follow(&mut self, z: &[T], samples: u32) {
        let [fade, rise] = [FADE, 2.0].map(|factor| T::of(factor).powi(samples as i32));
        for (peak, now) in self.peaks.iter_mut().zip(norms(self.unknowns, z)) {
            if peak.is_zero() {
                *peak = now;
            } else if now >= *peak * T::EPSILON.sqrt() {
                // A brief spike must not leave its size behind, and an unknown that rests at zero
                // has only its past to measure rounding against.
                *peak = now.min(*peak * rise).max(*peak * fade);
            }
        }
    }

    /// Takes note of an upset, after which the earlier sizes may be far too large. Unless `z` is
    /// `resolved` to digits of its own, what has fallen is taken to rest at zero.
    pub fn restart(&mut self, z: &[T], resolved: bool) {
        let records = self.peaks.iter_mut().zip(&mut *self.credits);
        for ((peak, credit), now) in records.zip(norms(self.unknowns, z)) {
            if now < *peak * T::of(FALLEN) {
                *credit = T::zero();
            }
            let vanishes = now * T::EPSILON < T::min_positive_value();
            if resolved && !vanishes && !is_residue(now, *peak) {
                *peak = now.min(*peak);
            }
        }
    }
}

/// The share of a result that rounding can account for, where the system is ill-conditioned.
fn rounding<T: Real>() -> T {
    T::of(1e5) * T::EPSILON
}

/// Whether `now` is what numbers of the size `peak` leave when they cancel, here or in the caller's
/// double precision.
fn is_residue<T: Real>(now: T, peak: T) -> bool {
    (T::of(1e-4 * f64::EPSILON)..T::of(4.0) * T::EPSILON).contains(&(now / peak))
}

fn norms<T: Real>(unknowns: &[usize], mut x: &[T]) -> impl Iterator<Item = T> {
    unknowns.iter().map(move |&len| {
        let block;
        (block, x) = x.split_at(len);
        norm(block)
    })
}

/// The larger error, where NaN is the largest of all.
fn worse<T: Real>(a: T, b: T) -> T {
    if a.is_nan() || b.is_nan() { T::infinity() } else { a.max(b) }
}
