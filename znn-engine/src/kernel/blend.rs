//! Weighted means of the vectors in a ring buffer: the extrapolation of every step.

use crate::number::Real;
use crate::simd::{Full, Half, Isa, Lanes, One, Pair, Quad};

/// The most whole vectors that one pass over the ring keeps in registers.
const HEIGHT: usize = 5;

/// `out = Σ weights[lag]·ring[head + lag]`, for weights that sum to one. `ring` holds `CAPACITY`
/// vectors as long as `out`, and wraps around.
///
/// It sums differences, which keeps a constant exact. They are taken from the second newest vector,
/// so that most of the work need not wait for the newest. That one is read from `out`, whose fixed
/// place lets the compiler keep it in registers.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn blend<I: Isa, T: Real, const CAPACITY: usize>(
    out: &mut [T],
    ring: &[T],
    head: usize,
    weights: &[T],
) {
    let (len, count) = (out.len(), Full::<I, T>::COUNT);
    let past = Past::<T, CAPACITY> { ring: &ring[..CAPACITY * len], len, head, weights };
    if weights.len() == 1 {
        return;
    }
    let mut start = 0;
    while len - start >= (HEIGHT + 1) * count {
        past.pass::<I>(&mut out[start..][..4 * count], start);
        start += 4 * count;
    }
    if start < len {
        past.pass::<I>(&mut out[start..], start);
    }
}

struct Past<'a, T, const CAPACITY: usize> {
    ring: &'a [T],
    len: usize,
    head: usize,
    weights: &'a [T],
}

impl<T: Real, const CAPACITY: usize> Past<'_, T, CAPACITY> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn at(&self, lag: usize) -> &[T] {
        &self.ring[self.head.wrapping_add(lag) % CAPACITY * self.len..][..self.len]
    }

    /// Blends the entries from `start` on, as many as `out` has.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pass<I: Isa>(&self, out: &mut [T], start: usize) {
        let (len, mut taken) = (out.len(), 0);
        let base = &self.at(1)[start..][..len];
        let mut full = Sums::<Full<I, T>, HEIGHT>::new(base, &mut taken);
        let mut half = Sums::<Half<I, T>, 1>::new(base, &mut taken);
        let mut quad = Sums::<Quad<I, T>, 1>::new(base, &mut taken);
        let mut pair = Sums::<Pair<I, T>, 1>::new(base, &mut taken);
        let mut one = Sums::<One<I, T>, 1>::new(base, &mut taken);
        macro_rules! each {
            ($($call:tt)*) => {{ full.$($call)*; half.$($call)*; quad.$($call)*; pair.$($call)*; one.$($call)*; }};
        }
        for lag in 2..self.weights.len() {
            each!(add(&self.at(lag)[start..][..len], self.weights[lag]));
        }
        each!(add(out, self.weights[0]));
        each!(store(out));
    }
}

/// The sums for up to `MOST` vectors of one width.
struct Sums<V, const MOST: usize> {
    start: usize,
    count: usize,
    base: [V; MOST],
    sums: [V; MOST],
}

impl<V, const MOST: usize> Sums<V, MOST> {
    /// Takes as many of the entries of `base` after those `taken` as fill whole vectors.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn new<T: Real>(base: &[T], taken: &mut usize) -> Self
    where
        V: Lanes<T>,
    {
        let (start, count) = (*taken, MOST.min((base.len() - *taken) / V::COUNT));
        let mut this =
            Self { start, count, base: [V::zero(); MOST], sums: [V::splat(T::neg_zero()); MOST] };
        for k in 0..MOST {
            if k < count {
                this.base[k] = V::load(base, start + k * V::COUNT);
            }
        }
        *taken += count * V::COUNT;
        this
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn add<T: Real>(&mut self, values: &[T], weight: T)
    where
        V: Lanes<T>,
    {
        for k in 0..MOST {
            if k < self.count {
                // In this order, the subtraction can take its operand from memory.
                let fall = self.base[k].minus(V::load(values, self.start + k * V::COUNT));
                self.sums[k] = fall.times_plus(V::splat(-weight), self.sums[k]);
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn store<T: Real>(&self, out: &mut [T])
    where
        V: Lanes<T>,
    {
        for k in 0..MOST {
            if k < self.count {
                self.base[k].plus(self.sums[k]).store(out, self.start + k * V::COUNT);
            }
        }
    }
}
